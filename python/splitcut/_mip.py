"""A problem from a `mip.Model` of python-mip, and cuts into it and out again. Its files would round the data."""

import math
from typing import NamedTuple

import mip

from . import _arrays, _modellers
from . import _library as c
from ._result import Cut, compressed


class _Row(NamedTuple):
    lower: float
    upper: float
    entries: dict[int, float]


def tolerance(model: mip.Model) -> float:
    factor = _modellers.CBC_TOLERANCE_FACTOR if model.solver_name.upper() == mip.CBC else 1
    return float(factor * model.infeas_tol)


def problem(model: mip.Model) -> c.Handle:
    columns, rows = list(model.vars), [_row(model, row) for row in model.constrs]
    return _arrays.problem(
        [column.obj for column in columns],
        ([column.lb for column in columns], [column.ub for column in columns]),
        [_is_integer(model, column) for column in columns],
        ([row.lower for row in rows], [row.upper for row in rows]),
        compressed(row.entries for row in rows),
        maximize=model.sense == mip.MAXIMIZE,
        constant=model.objective_const,
    )


def _is_integer(model: mip.Model, column: mip.Var) -> bool:
    if column.var_type != mip.CONTINUOUS or model.solver_name.upper() != mip.HIGHS.upper():
        return bool(column.var_type != mip.CONTINUOUS)
    # python-mip calls every column continuous that HiGHS has read from a file, though HiGHS solves it as an integer.
    from mip.highs import ffi

    kind = ffi.new("int *")
    model.solver._lib.Highs_getColIntegrality(model.solver._model, column.idx, kind)
    return bool(kind[0] == model.solver._var_type_map[mip.INTEGER])


def _row(model: mip.Model, row: mip.Constr) -> _Row:
    try:
        sum_ = row.expr
    except (ValueError, AssertionError):
        # python-mip has no expression for a row with two sides or none, which only a file can give it.
        return (_row_in_cbc if model.solver_name.upper() == mip.CBC else _row_in_highs)(model, row.idx)
    lower = -math.inf if sum_.sense == mip.LESS_OR_EQUAL else -sum_.const
    upper = math.inf if sum_.sense == mip.GREATER_OR_EQUAL else -sum_.const
    return _Row(lower, upper, {column.idx: value for column, value in sum_.expr.items()})


def _row_in_cbc(model: mip.Model, index: int) -> _Row:
    from mip.cbc import cbclib, ffi

    ffi.cdef("double Cbc_getRowLB(Cbc_Model *, int); double Cbc_getRowUB(Cbc_Model *, int);", override=True)
    row = model.solver._model, index
    columns, values = cbclib.Cbc_getRowIndices(*row), cbclib.Cbc_getRowCoeffs(*row)
    entries = {columns[at]: values[at] for at in range(cbclib.Cbc_getRowNz(*row))}
    return _Row(cbclib.Cbc_getRowLB(*row), cbclib.Cbc_getRowUB(*row), entries)


def _row_in_highs(model: mip.Model, index: int) -> _Row:
    from mip.highs import ffi

    rows, length, start, lower, upper = map(ffi.new, ["int *"] * 3 + ["double *"] * 2)
    columns, values = ffi.new("int[]", model.num_cols), ffi.new("double[]", model.num_cols)
    row = model.solver._model, index, index
    model.solver._lib.Highs_getRowsByRange(*row, rows, lower, upper, length, start, columns, values)
    return _Row(lower[0], upper[0], {columns[at]: values[at] for at in range(length[0])})


def add_rows(model: mip.Model, cuts: list[Cut]) -> list[mip.Constr]:
    def inequality(cut: Cut) -> mip.LinExpr:
        columns = [model.vars[j] for j in cut.alpha]
        return mip.LinExpr(columns, list(cut.alpha.values()), -cut.beta, mip.GREATER_OR_EQUAL)

    return [model.add_constr(inequality(cut)) for cut in cuts]


def remove_rows(model: mip.Model, added: list[mip.Constr]) -> None:
    present = set(map(id, model.constrs))
    model.remove([row for row in added if id(row) in present])
