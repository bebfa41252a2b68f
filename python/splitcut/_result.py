"""What `strengthen` returns: plain data, which can be pickled."""

from __future__ import annotations

import ctypes
import json
import logging
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from . import _library as c

if TYPE_CHECKING:
    from scipy.optimize import LinearConstraint


@dataclass(frozen=True)
class Cut:
    """αx ≥ β, which holds where πx ≤ π0 and where πx ≥ π0 + 1. α and π map columns, from 0, to their non-zeros."""

    alpha: dict[int, float]
    beta: float
    pi: dict[int, int]
    pi0: int
    assumes_bound: bool


class Finder(TypedDict):
    calls: int
    cuts: int
    binding: int
    seconds: float


class Round(TypedDict):
    seconds: float
    bound: float
    cuts: int
    mean_support: float
    mean_coefficient: float


class Stall(TypedDict):
    grid_spacing: float
    width_bound: float


class Start(TypedDict):
    cuts: int
    matched: int
    proved: int
    binding: int


@dataclass(frozen=True)
class Result:
    """The fields of `splitcut strengthen --json`, and in `rows` the cuts themselves, over `columns` columns."""

    sense: Literal["minimize", "maximize"]
    status: Literal["integral", "stalled", "work_limit", "time_limit", "interrupted", "infeasible", "unbounded"]
    lp_bound: float | None
    bound: float | None
    optimum: float | None
    gap_closed: float | None
    cuts: int
    seconds: float
    work: float
    parallelism: float = field(repr=False)
    stall: Stall | None = field(repr=False)
    finders: dict[str, Finder] = field(repr=False)
    trace: list[Round] = field(repr=False)
    rows: list[Cut] = field(repr=False)
    columns: int = field(repr=False)
    contradiction: str | None = field(default=None, repr=False)
    start: Start | None = field(default=None, repr=False)
    cuts_withheld: int = field(default=0, repr=False)

    def as_constraint(self) -> LinearConstraint:
        """The cuts as one more constraint for `scipy.optimize.milp`."""
        from scipy.optimize import LinearConstraint
        from scipy.sparse import csr_array

        starts, indices, values = compressed(cut.alpha for cut in self.rows)
        matrix = csr_array((values, indices, starts), shape=(self.cuts, self.columns), dtype=float)
        return LinearConstraint(matrix, lb=[cut.beta for cut in self.rows])


def compressed(rows: Iterable[Mapping[int, float]]) -> tuple[list[int], list[int], list[float]]:
    """The starts, indices and values of compressed sparse rows."""
    starts, indices, values = [0], list[int](), list[float]()
    for row in rows:
        indices.extend(row)
        values.extend(row.values())
        starts.append(len(indices))
    return starts, indices, values


def read(result: c.Handle, columns: int, optimum: float | None) -> Result:
    summary = ctypes.POINTER(c.Summary)()
    c.result_summary(result, ctypes.byref(summary))
    cuts, fields = summary.contents.cuts, json.loads(summary.contents.json)
    gap_closed = math.nan if optimum is None else c.result_gap_closed(result, optimum)
    contradiction = None if optimum is None else _contradiction(fields, optimum)
    if contradiction:
        logging.getLogger("splitcut").warning(contradiction)
    fields |= {
        "optimum": optimum,
        "contradiction": contradiction,
        "gap_closed": None if math.isnan(gap_closed) else gap_closed,
        "rows": [_cut(cuts, index) for index in range(c.cuts_count(cuts))],
        "columns": columns,
    }
    return Result(**{name: fields[name] for name in Result.__dataclass_fields__})


def _contradiction(fields: dict[str, Any], optimum: float) -> str | None:
    bound, sign = fields["bound"], 1 if fields["sense"] == "minimize" else -1
    if fields["status"] == "infeasible":
        claim = "the model is infeasible"
    elif bound is not None and sign * (bound - optimum) > 1e-6 * max(1.0, abs(optimum)):
        claim = f"the bound {bound} is beyond it"
    else:
        return None
    return f"the result contradicts the given optimum {optimum}: {claim}"


def _cut(cuts: int, index: int) -> Cut:
    pointer = ctypes.POINTER(c.Cut)()
    c.cuts_get(cuts, index, ctypes.byref(pointer))
    cut = pointer.contents
    pi = {j: int(value) for j, value in _entries(cut.pi).items()}
    return Cut(_entries(cut.alpha), cut.beta, pi, int(cut.pi0), bool(cut.assumes_bound))


def _entries(vector: c.Vector) -> dict[int, float]:
    return dict(zip(vector.indices[: vector.length], vector.values[: vector.length], strict=True))
