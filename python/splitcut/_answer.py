"""The result of splitcut's own HiGHS, as the user's HiGHS would have given it.

HiGHS has no call that sets a status. So it gets the solution, and a run with no time at all fills in what follows
from that. The rest is answered from here, until the model changes or is solved again.
"""

import math
import re
from pathlib import Path
from typing import Any

from ._bundled import option, options_set

_STATUSES = {
    "optimal": "kOptimal",
    "infeasible": "kInfeasible",
    "unbounded": "kUnbounded",
    "infeasible_or_unbounded": "kUnboundedOrInfeasible",
    "objective_limit": "kObjectiveTarget",
    "interrupted": "kInterrupt",
    "time_limit": "kTimeLimit",
    "iteration_limit": "kIterationLimit",
    "memory_limit": "kMemoryLimit",
    "node_limit": "kSolutionLimit",
    "solution_limit": "kSolutionLimit",
    "unknown": "kUnknown",
}
_CONCLUSIVE = {"optimal", "infeasible", "unbounded", "infeasible_or_unbounded", "objective_limit"}


class Answer:
    def __init__(self, highs: Any, kind: Any, run: Any, solve: dict[str, Any], values: list[float] | None) -> None:
        """`kind` is the compiled class of `highs`, and `run` its own method."""
        with options_set(highs, output_flag=False, time_limit=0.0, presolve="off"):
            solution = type(kind.getSolution(highs))()
            kind.clearSolver(highs)
            if values is not None:
                solution.col_value = values
                kind.setSolution(highs, solution)
            outcome = type(run(highs))
        self._kind, self._mark = kind, (kind.getModelStatus(highs), kind.getRunTime(highs))
        self.status = getattr(type(self._mark[0]), _STATUSES[solve["status"]])
        self.outcome = outcome.kOk if solve["status"] in _CONCLUSIVE else outcome.kWarning
        worst = -math.inf if highs.getObjectiveSense()[1].name == "kMaximize" else math.inf
        self.info = {
            "mip_node_count": solve["nodes"],
            "simplex_iteration_count": solve["iterations"],
            "mip_dual_bound": -worst if solve["dual_bound"] is None else solve["dual_bound"],
            "mip_gap": math.inf if solve["gap"] is None else solve["gap"],
        }
        self.mend_solution_file(highs, option(highs, "solution_file"))

    def is_current(self, highs: Any) -> bool:
        return (self._kind.getModelStatus(highs), self._kind.getRunTime(highs)) == self._mark

    def mend_solution_file(self, highs: Any, path: str) -> None:
        """Puts in the status and the bound, in HiGHS's own styles and in those of glpsol."""
        wrong, right = map(highs.modelStatusToString, (self._mark[0], self.status))
        patterns = {rf"^(Model status:?\s){wrong}$": rf"\g<1>{right}"}
        if self.status.name == "kOptimal":
            patterns |= {r"^((?:c )?Status: +INTEGER )NON-": r"\1", r"^(s mip \d+ \d+ )f": r"\1o"}
            if (highs.versionMajor(), highs.versionMinor()) >= (1, 16):
                bound, gap = self.info["mip_dual_bound"], self.info["mip_gap"]
                patterns |= {
                    r"^Objective \S+$": rf"\g<0>\nObjective_bound {bound:.15g}\nMIP_rel_gap {gap:.15g}",
                    r"^Objective value: \S+$": rf"\g<0>\nObjective bound: {bound:.15g}\nMIP rel gap: {100 * gap:.2g}%",
                }
        _mend(path, patterns)

    def mend_info_file(self, path: str) -> None:
        _mend(path, {rf"^({name} *= *).*$": rf"\g<1>{value:g}" for name, value in self.info.items()})


def _mend(path: str, patterns: dict[str, str]) -> None:
    if (file := Path(path)).is_file():
        text = file.read_bytes()
        for pattern, replacement in patterns.items():
            text = re.sub(pattern.encode(), replacement.encode(), text, count=1, flags=re.MULTILINE)
        file.write_bytes(text)
