"""What splitcut did in a solve: plain data, which can be pickled."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypedDict

from ._result import Finder, Round, Start


class Decision(TypedDict):
    seconds: float
    nodes: int
    cuts: int
    nonzeros: int
    gap_closed: float
    growth: float
    time_ratio: float
    handed_over: bool
    restarted: bool


@dataclass(frozen=True)
class Report:
    """Splitcut's own fields of `splitcut solve --json`. `summary` is its last line in the log, once it has one."""

    summary: str | None
    goal: Literal["bound", "time"] | None
    cuts_found: int
    cuts_applied: int
    splitcut_seconds: float
    decisions: list[Decision] = field(repr=False)
    finders: dict[str, Finder] = field(repr=False)
    trace: list[Round] = field(repr=False)
    start: Start | None = field(default=None, repr=False)
    hint: str | None = None
    solutions: int = 0
    fixings: int = 0
    proved_bound: float | None = None

    @classmethod
    def of(cls, solve: dict[str, Any]) -> "Report":
        return cls(**{each.name: solve[each.name] for each in fields(cls)})

    @classmethod
    def without_cuts(cls, cause: object | None) -> "Report":
        """For a solve that splitcut has left alone, or before any solve."""
        summary = None if cause is None else f"splitcut: did not run: {cause}"
        return cls(summary, None, 0, 0, 0.0, [], {}, [])
