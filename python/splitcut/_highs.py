"""A problem from a `highspy.Highs`, and cuts into it and out again, through its public interface.

SciPy has a copy of highspy with enums of its own, so those are told by their names.
"""

from __future__ import annotations

import contextlib
import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _modellers
from . import _library as c
from ._errors import Error, InputError
from ._result import Cut, compressed

if TYPE_CHECKING:
    import highspy

# Cuts are proved as a solver stores them that drops entries up to this size.
_DROPPED = 1e-9


@dataclass(frozen=True)
class AddedRow:
    """A row has no handle, and its index changes when others are deleted. So it is known by its name or its entries."""

    name: str | None
    cut: Cut


def tolerance(highs: highspy.Highs) -> float:
    return highs.getOptions().mip_feasibility_tolerance


def problem(highs: highspy.Highs) -> c.Handle:
    return problem_of(highs, highs.getLp())


def problem_of(highs: highspy.Highs, lp: highspy.HighsLp) -> c.Handle:
    """For a caller that has `lp` already, since HiGHS copies it for each call."""
    kinds = [kind.name for kind in lp.integrality_] or ["kContinuous"]
    _modellers.refuse(
        {
            "quadratic objectives": highs.getHessianNumNz(),
            "objectives from addLinearObjective": getattr(highs, "getNumLinearObjectives", int)(),
            "semi-continuous and semi-integer columns": {"kSemiContinuous", "kSemiInteger"} & set(kinds),
        }
    )
    if highs.getOptions().small_matrix_value > _DROPPED:
        raise InputError(f"with small_matrix_value above {_DROPPED}, HiGHS would drop entries that a cut needs")
    return _arrays.problem(
        lp.col_cost_,
        (lp.col_lower_, lp.col_upper_),
        [kind == "kInteger" for kind in kinds],
        (lp.row_lower_, lp.row_upper_),
        _by_rows(lp),
        maximize=lp.sense_.name == "kMaximize",
        constant=lp.offset_,
    )


def _by_rows(lp: highspy.HighsLp) -> tuple[ArrayLike, ArrayLike, ArrayLike]:
    matrix = lp.a_matrix_
    starts = np.asarray(matrix.start_, dtype=int)
    indices, values = np.asarray(matrix.index_, dtype=int)[: starts[-1]], np.asarray(matrix.value_)[: starts[-1]]
    if matrix.format_.name != "kColwise":
        return starts, indices, values
    order = np.argsort(indices, kind="stable")
    columns = np.repeat(np.arange(lp.num_col_), np.diff(starts))
    return np.searchsorted(indices[order], np.arange(lp.num_row_ + 1)), columns[order], values[order]


@contextlib.contextmanager
def _solution_kept(highs: highspy.Highs) -> Iterator[None]:
    """A change of the rows makes HiGHS forget its solution, which is the start of the next run."""
    old = highs.getSolution()
    values = list(old.col_value) if old.value_valid else None
    yield
    if values is not None:
        start = type(old)()
        start.col_value, start.value_valid = values, True
        highs.setSolution(start)


def add_rows(highs: highspy.Highs, cuts: list[Cut]) -> list[AddedRow]:
    """Names the rows `split_1`, `split_2`, … if the model names its own."""
    first, taken = highs.getNumRow(), set(highs.getLp().row_names_)
    starts, indices, values = compressed(cut.alpha for cut in cuts)
    with _solution_kept(highs):
        status = highs.addRows(
            len(cuts),
            np.array([cut.beta for cut in cuts]),
            np.full(len(cuts), np.inf),
            len(values),
            np.array(starts[:-1], dtype=np.int32),
            np.array(indices, dtype=np.int32),
            np.array(values),
        )
    if status.name == "kError":
        raise Error("HiGHS refused the cuts")
    if not any(taken):
        return [AddedRow(None, cut) for cut in cuts]
    free = (name for number in itertools.count(1) if (name := f"split_{number}") not in taken)
    names = list(itertools.islice(free, len(cuts)))
    for row, name in enumerate(names, first):
        highs.passRowName(row, name)
    return [AddedRow(name, cut) for name, cut in zip(names, cuts, strict=True)]


def remove_rows(highs: highspy.Highs, added: list[AddedRow]) -> None:
    lp = highs.getLp()
    names, (starts, indices, values) = lp.row_names_, map(np.asarray, _by_rows(lp))
    rows_by_sides = defaultdict(list)
    for row, sides in enumerate(zip(lp.row_lower_, lp.row_upper_, strict=True)):
        rows_by_sides[sides].append(row)

    def is_same(row: int, ours: AddedRow) -> bool:
        if names and names[row] == ours.name:
            return True
        span = slice(starts[row], starts[row + 1])
        return dict(zip(indices[span].tolist(), values[span].tolist(), strict=True)) == ours.cut.alpha

    found = []
    for ours in added:
        candidates = rows_by_sides[ours.cut.beta, np.inf]
        if (match := next((row for row in reversed(candidates) if is_same(row, ours)), None)) is not None:
            candidates.remove(match)
            found.append(match)
    with _solution_kept(highs):
        status = highs.deleteRows(len(found), np.array(sorted(found), dtype=np.int32))
    if status.name == "kError":
        raise Error("HiGHS refused to delete the cuts")
    if missing := len(added) - len(found):
        raise InputError(f"{missing} of {len(added)} cuts were deleted or changed since; any that were changed remain")
