"""Runs of the user's HiGHS that leave it holding the result of splitcut's own copy.

HiGHS has no call that sets a status, and any change of the model clears it. So each status takes a real run on the
real model, from our solution, under options that make the run end with that status. What it then holds is checked.

A limit is reached at once. But HiGHS calls no solution optimal before it has solved the root's LP, and no model
infeasible without a proof of its own. Such a run may be cut short, and is then repeated if the status is ever needed.
"""

import contextlib
import math
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from ._errors import Error
from ._highs_options import changed_options, defaults, has_its_threads, options_set

_STATUSES = {
    "optimal": "kOptimal",
    "infeasible": "kInfeasible",
    "unbounded": "kUnbounded",
    "infeasible_or_unbounded": "kUnboundedOrInfeasible",
    "objective_limit": "kObjectiveTarget",
    "interrupted": "kInterrupt",
    "time_limit": "kTimeLimit",
    "node_limit": "kSolutionLimit",
    "solution_limit": "kSolutionLimit",
}

_NEVER = 2**31 - 1
_NO_SEARCH = {
    "presolve": "off",
    "use_warm_start": True,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_zi_round": False,
    "time_limit": math.inf,
    "mip_max_nodes": _NEVER,
    "mip_max_leaves": _NEVER,
    "mip_max_stall_nodes": _NEVER,
    "mip_max_improving_sols": _NEVER,
}
_NO_TARGET = {"objective_target": -math.inf}

# HiGHS tests for an interrupt and for its target before it counts nodes. It has to find any other status by itself,
# under the user's options.
_ENDINGS: dict[str, dict[str, Any]] = {
    "kOptimal": {**_NO_SEARCH, **_NO_TARGET, "mip_abs_gap": 1e30},
    "kObjectiveTarget": {**_NO_SEARCH, "mip_max_nodes": 0},
    "kInterrupt": {**_NO_SEARCH, **_NO_TARGET, "mip_max_nodes": 0},
    "kSolutionLimit": {**_NO_SEARCH, **_NO_TARGET, "mip_max_nodes": 0},
    "kTimeLimit": {**_NO_SEARCH, **_NO_TARGET, "time_limit": 0.0},
}

# A later run leaves these as they are by then. Setting `log_file` would start the file anew.
_OF_THE_MOMENT = {"log_file", "output_flag", "threads"}
_NO_FILES = {"solution_file": "", "write_model_file": ""}

# Two values of the objective agree within this, which is relative from 1 upwards.
_OBJECTIVE_TOLERANCE = 1e-6


class Mismatch(Error):
    """The user's HiGHS does not arrive at our result."""


class Handover:
    """`kind` is the compiled class of `highs`, and `run` its own method. Neither `highs` nor its model is kept."""

    def __init__(self, highs: Any, kind: Any, run: Any, solve: Mapping[str, Any], values: list[float] | None) -> None:
        if solve["status"] not in _STATUSES:
            raise Mismatch(f"splitcut's copy of HiGHS ended with the status {solve['status']}")
        self._kind, self._run, self._solve, self._values = kind, run, solve, values
        self._options, self._start = changed_options(highs, kind), kind.getSolution(highs)
        self.status = getattr(type(kind.getModelStatus(highs)), _STATUSES[solve["status"]])

    @property
    def can_be_slow(self) -> bool:
        """A model that is infeasible without any search is so for the user's HiGHS too."""
        has_searched = bool(self._solve["nodes"] or self._solve["iterations"])
        return bool(self.status.name == "kOptimal" or (self.status.name == "kInfeasible" and has_searched))

    def run(self, highs: Any, seconds: float = math.inf) -> Any:
        """Returns what HiGHS's `run` does. HiGHS then has our status, or is at its time limit after `seconds`."""
        ending = _ENDINGS["kTimeLimit"] if seconds == 0 else _ENDINGS.get(self.status.name, {})
        if 0 < seconds < math.inf:
            ending = ending | {"time_limit": seconds}
        with self._quietly(highs, ending), self._cancel_ignored(highs):
            self._set_start(highs, self._values)
            outcome = self._run(highs)
        self._check(highs, outcome, may_time_out=seconds < math.inf)
        return outcome

    def undo(self, highs: Any) -> None:
        """Gives HiGHS the start that the user had left in it."""
        with self._quietly(highs, {}):
            self._set_start(highs, self._start.col_value if self._start.value_valid else None)

    def finish(self, highs: Any) -> None:
        """Repeats a run that was cut short. If that raises Mismatch, HiGHS has solved the model by itself.

        By now the user may have changed the options, and HiGHS its threads.
        """
        names = {*changed_options(highs, self._kind), *self._options} - _OF_THE_MOMENT
        options = {name: self._options.get(name, defaults(self._kind)[name]) for name in names} | _NO_FILES
        if not has_its_threads(highs, self._kind, self._run):
            options["threads"] = 0
        with self._quietly(highs, options):
            try:
                self.run(highs)
            except Mismatch:
                if self.status.name in _ENDINGS:
                    self.undo(highs)
                    self._run(highs)
                raise

    @contextlib.contextmanager
    def _quietly(self, highs: Any, options: Mapping[str, Any]) -> Iterator[None]:
        known = {name: value for name, value in options.items() if name in defaults(self._kind)}
        with options_set(highs, output_flag=False, **known):
            yield

    @contextlib.contextmanager
    def _cancel_ignored(self, highs: Any) -> Iterator[None]:
        """A `cancelSolve` after the end of a solve is meant for no run of ours."""
        if self.status.name == "kInterrupt" or not getattr(highs, "HandleUserInterrupt", False):
            yield
            return
        event = sys.modules[self._kind.__module__].cb.HighsCallbackType.kCallbackMipInterrupt
        self._kind.stopCallback(highs, event)
        try:
            yield
        finally:
            self._kind.startCallback(highs, event)

    def _set_start(self, highs: Any, values: list[float] | None) -> None:
        if values is not None:
            solution = type(self._start)()
            solution.col_value = values
            self._kind.setSolution(highs, solution)
        elif self._kind.getSolution(highs).value_valid:
            self._kind.clearSolver(highs)

    def _check(self, highs: Any, outcome: Any, may_time_out: bool) -> None:
        status, info = self._kind.getModelStatus(highs), self._kind.getInfo(highs)
        if outcome.name == "kError":
            raise Mismatch("HiGHS failed to take splitcut's result")
        if status != self.status and not (may_time_out and status.name == "kTimeLimit"):
            raise Mismatch(f"HiGHS did not confirm splitcut's status {self._solve['status']}")
        has_solution = highs.solutionStatusToString(info.primal_solution_status) == "Feasible"
        if self.status.name in {"kUnbounded", "kUnboundedOrInfeasible"}:
            return
        if has_solution != (self._values is not None) or (has_solution and not self._fits(highs, info)):
            raise Mismatch("HiGHS did not confirm splitcut's solution")

    def _fits(self, highs: Any, info: Any) -> bool:
        """HiGHS may have rounded its LP's point to a better solution. That must still respect our bound."""
        sign = -1 if highs.getObjectiveSense()[1].name == "kMaximize" else 1
        found, ours, bound = info.objective_function_value, self._solve["objective"], self._solve["dual_bound"]
        slack = _OBJECTIVE_TOLERANCE * max(1.0, abs(ours))
        return bool(sign * (found - ours) <= slack and (bound is None or sign * (bound - found) <= slack))
