"""The result of splitcut's own HiGHS, as the user's HiGHS would have given it.

The user's HiGHS takes the solution and the status in a run of its own. The figures of the search, such as its bound and
its nodes, are answered from here for as long as HiGHS keeps those of that run.
"""

import math
from collections.abc import Mapping
from typing import Any

from . import _highs_files
from ._handover import Handover, Mismatch
from ._highs_options import option, version

# A run that can be slow gets these seconds, and this share of our solve's.
_SECONDS, _SHARE = 0.01, 0.02

# On a larger model it gets none, since the steps between HiGHS's looks at the clock take longer than that.
_NONZEROS = 20_000

_FIGURES = "mip_node_count", "simplex_iteration_count", "mip_dual_bound", "mip_gap", "primal_dual_integral"

# From this version on, the file of an optimal solution has the bound and the gap.
_WRITES_BOUND = 1, 16


class Answer:
    def __init__(self, highs: Any, kind: Any, run: Any, solve: Mapping[str, Any], values: list[float] | None) -> None:
        """`kind` is the compiled class of `highs`, and `run` its own method.

        Raises Mismatch if HiGHS does not take the result. It is then ready to solve by itself.
        """
        self._kind, self._solve, self._handover = kind, solve, Handover(highs, kind, run, solve, values)
        try:
            outcome = self._handover.run(highs, self._seconds_for_handover(highs))
        except Mismatch:
            self._handover.undo(highs)
            raise
        self._note(highs)
        self.outcome = type(outcome).kOk if self._is_unsettled(highs) else outcome
        self.mend_solution_file(highs, option(highs, "solution_file"))

    def is_current(self, highs: Any) -> bool:
        return self._figures_of_highs(highs) == self._mark

    def status(self, highs: Any) -> Any:
        return self._handover.status if self._is_unsettled(highs) else self._kind.getModelStatus(highs)

    def settle(self, highs: Any) -> None:
        """Makes HiGHS itself hold the status. If that raises Mismatch, it holds the result of its own solve."""
        if self._is_unsettled(highs):
            self._handover.finish(highs)
            self._note(highs)

    def mend_solution_file(self, highs: Any, path: str) -> None:
        if self._is_unsettled(highs):
            wrong, right = self._kind.getModelStatus(highs), self._handover.status
            _highs_files.mend_status(path, highs.modelStatusToString(wrong), highs.modelStatusToString(right))
        if self.status(highs).name == "kOptimal" and version(highs) >= _WRITES_BOUND:
            _highs_files.mend_bound(path, self.info["mip_dual_bound"], self.info.get("mip_gap", math.inf))

    def _seconds_for_handover(self, highs: Any) -> float:
        path, style = option(highs, "solution_file"), option(highs, "write_solution_style")
        if not self._handover.can_be_slow or (path and not _highs_files.can_mend_solution(path, style)):
            return math.inf
        return 0.0 if highs.getNumNz() > _NONZEROS else _SECONDS + _SHARE * float(self._solve["seconds"])

    def _is_unsettled(self, highs: Any) -> bool:
        """HiGHS is at the time limit of a run that we have cut short."""
        return bool(self._kind.getModelStatus(highs).name == "kTimeLimit" != self._handover.status.name)

    def _note(self, highs: Any) -> None:
        self._mark, self.info = self._figures_of_highs(highs), self._figures_of_search(highs)

    def _figures_of_highs(self, highs: Any) -> str:
        """As text, so that NaN equals itself."""
        info = self._kind.getInfo(highs)
        return repr([getattr(info, name, None) for name in ("valid", *_FIGURES)])

    def _figures_of_search(self, highs: Any) -> dict[str, float]:
        solve, status, info = self._solve, self._handover.status.name, self._kind.getInfo(highs)
        if status in {"kInfeasible", "kUnbounded", "kUnboundedOrInfeasible"} and not self._handover.can_be_slow:
            return {}
        worst = -math.inf if highs.getObjectiveSense()[1].name == "kMaximize" else math.inf
        no_bound = worst if status == "kInfeasible" else -worst
        bound = no_bound if solve["dual_bound"] is None or status == "kInfeasible" else solve["dual_bound"]
        figures = {
            "mip_node_count": solve["nodes"],
            "simplex_iteration_count": solve["iterations"],
            "mip_dual_bound": bound,
            "primal_dual_integral": math.nan if (area := solve["primal_dual_integral"]) is None else area,
        }
        # Without both ends, the gap is infinite or NaN, as that version of HiGHS has it.
        if (ours := solve["objective"]) is not None and math.isfinite(bound):
            found = info.objective_function_value
            figures["mip_gap"] = _gap(ours if math.isclose(found, ours) else found, bound)
        return {name: value for name, value in figures.items() if hasattr(info, name)}


def _gap(objective: float, bound: float) -> float:
    """As HiGHS defines it."""
    if objective == 0:
        return 0.0 if bound == 0 else math.inf
    return abs((objective - bound) / objective)
