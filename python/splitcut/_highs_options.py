"""The options of a user's HiGHS. `kind` is always the compiled class of `highs`."""

import contextlib
import functools
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# HiGHS lists its advanced options nowhere, in some versions or in all. These are the ones that reach its MIP solver.
_UNLISTED = {
    "solve_relaxation",
    "use_warm_start",
    "presolve_pivot_threshold",
    "presolve_reduction_limit",
    "presolve_remove_slacks",
    "presolve_rule_off",
    "presolve_substitution_maxfillin",
    "restart_presolve_reduction_limit",
}


def option(highs: Any, name: str) -> Any:
    return highs.getOptionValue(name)[1]


def version(highs: Any) -> tuple[int, int]:
    return highs.versionMajor(), highs.versionMinor()


@contextlib.contextmanager
def options_set(highs: Any, **values: object) -> Iterator[None]:
    own = {name: option(highs, name) for name in values}
    for name, value in values.items():
        highs.setOptionValue(name, value)
    try:
        yield
    finally:
        for name in reversed(own):
            highs.setOptionValue(name, own[name])


@functools.cache
def defaults(kind: type) -> dict[str, Any]:
    """Of each option of that version. Neither its file of options nor its class for them has all the names."""
    highs = kind()
    with tempfile.TemporaryDirectory() as folder, options_set(highs, output_flag=False):
        highs.writeOptions(str(path := Path(folder) / "options.txt"))
        names = {*re.findall(r"^(\w+) =", path.read_text(), flags=re.MULTILINE), *dir(highs.getOptions())}
        known = [name for name in sorted(names | _UNLISTED) if highs.getOptionType(name)[0].name == "kOk"]
    return {name: option(highs, name) for name in known}


def changed_options(highs: Any, kind: type) -> dict[str, Any]:
    return {name: value for name, default in defaults(kind).items() if (value := option(highs, name)) != default}


def has_its_threads(highs: Any, kind: type, run: Any) -> bool:
    """HiGHS refuses to run with another number of threads than it has started. `run` is the own method of `kind`."""
    if not (threads := option(highs, "threads")):
        return True
    empty = kind()
    with options_set(empty, output_flag=False, threads=threads):
        return bool(run(empty).name != "kError")
