"""Solves the model of a user's HiGHS in splitcut's own copy, which can take cuts during its search."""

import ctypes
import functools
import json
from collections.abc import Mapping
from typing import Any

from . import _library as c
from ._highs_options import changed_options, option
from ._options import OptionsHandle

# The user's HiGHS acts on these when it takes the result.
_LEFT_TO_THE_USERS = {"solution_file", "write_model_file"}


def solve(highs: Any, kind: type, run: Any, texts: Mapping[str, str]) -> tuple[dict[str, Any], list[float] | None]:
    """The JSON of `splitcut solve`, and the solution. `kind` is the compiled class of `highs`, and `run` its method.

    Raises InputError, before any solve, for what only the user's HiGHS can do.
    """
    # NumPy is imported only for a model that needs it.
    from . import _highs, _obstacles

    _obstacles.check_solver(highs, kind, run)
    _obstacles.check_model(highs, lp := highs.getLp())
    problem, options, old = _highs.problem_of(highs, lp), OptionsHandle(texts), highs.getSolution()
    columns, changed = highs.getNumCol(), changed_options(highs, kind)
    has_start = old.value_valid and changed.get("use_warm_start", True)
    start = (ctypes.c_double * columns)(*old.col_value) if has_start else None
    # The log starts last, so that an option that our copy lacks leaves no line in it.
    kept = {name: value for name, value in changed.items() if name not in {*_LEFT_TO_THE_USERS, "output_flag"}}
    words = _words(kept | {"output_flag": option(highs, "output_flag")})

    def is_cancelled() -> bool:
        """What `cancelSolve` has asked for."""
        return getattr(highs, "HandleUserInterrupt", False) and getattr(highs, "_Highs__solver_should_stop", False)

    _skip_banner()
    arguments = problem, start, words, options
    handle = options.interruptibly(c.solve_free, c.solve_highs_from, *arguments, is_cancelled=is_cancelled)
    report = ctypes.POINTER(c.SolveReport)()
    c.solve_report(handle, ctypes.byref(report))
    values = report.contents.solution
    return json.loads(report.contents.json), values[:columns] if values else None


def _words(options: Mapping[str, object]) -> Any:
    """Names and values in turn, and a null pointer."""
    words = [str(word).encode() for pair in options.items() for word in pair]
    return (ctypes.c_char_p * (len(words) + 1))(*words)


@functools.cache
def _skip_banner() -> None:
    """The user's HiGHS has a banner of its own. Our copy logs one once in a process, so let that log go nowhere."""
    from . import _arrays

    empty = _arrays.problem([], ([], []), [], ([], []), ([0], [], []))
    words = _words({"threads": 1, "log_to_console": False, "output_flag": True})
    c.Handle(c.solve_free, c.solve_highs_from, empty, None, words, None)
