"""A problem from a `highspy.Highs`, and cuts into it, through its public interface."""

import itertools

import highspy
import numpy as np
from numpy.typing import ArrayLike

from . import _arrays
from . import _library as c
from ._errors import Error, InputError
from ._result import Cut, compressed

# Cuts are proved as a solver stores them that drops entries up to this size.
_DROPPED = 1e-9


def problem(highs: highspy.Highs) -> c.Handle:
    lp, kind = highs.getLp(), highspy.HighsVarType
    kinds = lp.integrality_ or [kind.kContinuous]
    if highs.getHessianNumNz() > 0:
        raise InputError("quadratic objectives are not supported")
    if kind.kSemiContinuous in kinds or kind.kSemiInteger in kinds:
        raise InputError("semi-continuous and semi-integer columns are not supported")
    if highs.getOptions().small_matrix_value > _DROPPED:
        raise InputError(f"with small_matrix_value above {_DROPPED}, HiGHS would drop entries that a cut needs")
    return _arrays.problem(
        lp.col_cost_,
        (lp.col_lower_, lp.col_upper_),
        [one == kind.kInteger for one in kinds],
        (lp.row_lower_, lp.row_upper_),
        _by_rows(lp),
        maximize=lp.sense_ == highspy.ObjSense.kMaximize,
        constant=lp.offset_,
    )


def _by_rows(lp: highspy.HighsLp) -> tuple[ArrayLike, ArrayLike, ArrayLike]:
    matrix = lp.a_matrix_
    starts = np.asarray(matrix.start_, dtype=int)
    indices, values = np.asarray(matrix.index_, dtype=int)[: starts[-1]], np.asarray(matrix.value_)[: starts[-1]]
    if matrix.format_ != highspy.MatrixFormat.kColwise:
        return starts, indices, values
    order = np.argsort(indices, kind="stable")
    columns = np.repeat(np.arange(lp.num_col_), np.diff(starts))
    return np.searchsorted(indices[order], np.arange(lp.num_row_ + 1)), columns[order], values[order]


def add_rows(highs: highspy.Highs, cuts: list[Cut]) -> None:
    """Names the rows `split_1`, `split_2`, … if the model names its own."""
    first, taken = highs.getNumRow(), set(highs.getLp().row_names_)
    starts, indices, values = compressed(cuts)
    status = highs.addRows(
        len(cuts),
        np.array([cut.beta for cut in cuts]),
        np.full(len(cuts), np.inf),
        len(values),
        np.array(starts[:-1], dtype=np.int32),
        np.array(indices, dtype=np.int32),
        np.array(values),
    )
    if status == highspy.HighsStatus.kError:
        raise Error("HiGHS refused the cuts")
    if any(taken):
        names = (name for number in itertools.count(1) if (name := f"split_{number}") not in taken)
        for row in range(first, first + len(cuts)):
            highs.passRowName(row, next(names))
