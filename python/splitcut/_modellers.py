"""The models of other packages that gain cuts as rows. Each has a module here, which is imported on demand."""

import importlib
import sys
from typing import Any, Protocol

from . import _library as c
from ._errors import InputError
from ._result import Cut

DEFAULT_TOLERANCE = 1e-6

# Cbc accepts a solution that misses a row by this multiple of its LP solver's tolerance.
CBC_TOLERANCE_FACTOR = 200

_ROWS = "_splitcut_rows"

NAMES = "a highspy.Highs, a mip.Model, a pywraplp.Solver, or a model of gurobipy, cplex or docplex"

# A package, its class of models, and our module for it.
_ADAPTERS = [
    ("highspy", "Highs", "._highs"),
    ("mip", "Model", "._mip"),
    ("ortools.linear_solver.pywraplp", "Solver", "._ortools"),
    ("gurobipy", "Model", "._gurobi"),
    ("cplex", "Cplex", "._cplex"),
    ("docplex.mp.model", "Model", "._docplex"),
]


class Adapter(Protocol):
    """One whose solver has a pool of user cuts also has `add_user_cuts`, like `add_rows`."""

    def tolerance(self, model: Any, /) -> float:
        """By how much the model's solver lets a solution miss a row."""

    def problem(self, model: Any, /) -> c.Handle: ...

    def add_rows(self, model: Any, cuts: list[Cut], /) -> list[Any]:
        """Returns what `remove_rows` needs to find each row again."""

    def remove_rows(self, model: Any, added: list[Any], /) -> None: ...


def adapter(model: object) -> Adapter | None:
    # Nobody has a model without having imported its package.
    for package, kind, ours in _ADAPTERS:
        if isinstance(model, getattr(sys.modules.get(package), kind, ())):
            return importlib.import_module(ours, __package__)
    return None


def added_rows(model: object) -> list[Any]:
    """The model keeps this list, since a row's handle may keep its model alive."""
    rows: list[Any] = getattr(model, _ROWS, [])
    setattr(model, _ROWS, rows)
    return rows


def refuse(features: dict[str, object]) -> None:
    """Names the first of these that a model has. Without it the cuts would hold, but not the status."""
    for name in (name for name, is_present in features.items() if is_present):
        raise InputError(f"{name} are not supported")
