"""Solves the model of a user's HiGHS in splitcut's own copy, which can take cuts during its search."""

import contextlib
import ctypes
import functools
import json
import re
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from . import _library as c
from ._errors import InputError
from ._options import OptionsHandle

# The user's HiGHS acts on these when it takes the result.
_LEFT_TO_THE_USERS = {"solution_file", "write_model_file"}

# Our copy cannot give back what these make, or treats them in another way.
_NOT_SERVED = {
    "solve_relaxation",
    "objective_bound",
    "mip_improving_solution_save",
    "mip_improving_solution_file",
}


def option(highs: Any, name: str) -> Any:
    return highs.getOptionValue(name)[1]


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
def _defaults(kind: type) -> dict[str, Any]:
    """Of each option of that version. Neither its file of options nor its class for them has all the names."""
    highs = kind()
    with tempfile.TemporaryDirectory() as folder, options_set(highs, output_flag=False):
        highs.writeOptions(str(path := Path(folder) / "options.txt"))
        names = {*re.findall(r"^(\w+) =", path.read_text(), flags=re.MULTILINE), *dir(highs.getOptions())}
        known = [name for name in sorted(names) if highs.getOptionType(name)[0].name == "kOk"]
    return {name: option(highs, name) for name in known}


def _changed_options(highs: Any, kind: type) -> dict[str, Any]:
    changed = {name: value for name, default in _defaults(kind).items() if (value := option(highs, name)) != default}
    for name in _NOT_SERVED & changed.keys():
        raise InputError(f"the option {name} needs your own HiGHS")
    # The log starts last, so that an option that our copy lacks leaves no line in it.
    kept = {name: value for name, value in changed.items() if name not in {*_LEFT_TO_THE_USERS, "output_flag"}}
    return kept | {"output_flag": option(highs, "output_flag")}


def solve(highs: Any, kind: type, texts: Mapping[str, str]) -> tuple[dict[str, Any], list[float] | None]:
    """The JSON of `splitcut solve`, and the solution. `kind` is the compiled class of `highs`.

    Raises InputError, before any solve, for what only the user's HiGHS can do.
    """
    # NumPy is imported only for a model that needs it.
    from . import _highs

    if not any(each.name != "kContinuous" for each in highs.getLp().integrality_):
        raise InputError("no column has to be integer")
    if kind.__module__.startswith("highspy") and _highs.hides_objectives(highs):
        raise InputError("this version of highspy does not tell whether a model has several objectives; upgrade it")
    words = [str(word).encode() for pair in _changed_options(highs, kind).items() for word in pair]
    problem, options, old = _highs.problem(highs), OptionsHandle(texts), highs.getSolution()
    columns = highs.getNumCol()
    start = (ctypes.c_double * columns)(*old.col_value) if old.value_valid else None

    def is_cancelled() -> bool:
        """What `cancelSolve` has asked for."""
        return getattr(highs, "HandleUserInterrupt", False) and getattr(highs, "_Highs__solver_should_stop", False)

    arguments = problem, start, (ctypes.c_char_p * (len(words) + 1))(*words), options
    handle = options.interruptibly(c.solve_free, c.solve_highs_from, *arguments, is_cancelled=is_cancelled)
    report = ctypes.POINTER(c.SolveReport)()
    c.solve_report(handle, ctypes.byref(report))
    values = report.contents.solution
    return json.loads(report.contents.json), values[:columns] if values else None
