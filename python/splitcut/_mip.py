"""A problem from a `mip.Model` of python-mip, and cuts into it and out again. Its files would round the data."""

import math

import mip

from . import _arrays, _modellers
from . import _library as c
from ._result import Cut, compressed


def tolerance(model: mip.Model) -> float:
    factor = _modellers.CBC_TOLERANCE_FACTOR if model.solver_name.upper() == mip.CBC else 1
    return float(factor * model.infeas_tol)


def problem(model: mip.Model) -> c.Handle:
    columns, rows = list(model.vars), [row.expr for row in model.constrs]
    lower = [-math.inf if row.sense == mip.LESS_OR_EQUAL else -row.const for row in rows]
    upper = [math.inf if row.sense == mip.GREATER_OR_EQUAL else -row.const for row in rows]
    return _arrays.problem(
        [column.obj for column in columns],
        ([column.lb for column in columns], [column.ub for column in columns]),
        [column.var_type != mip.CONTINUOUS for column in columns],
        (lower, upper),
        compressed({column.idx: value for column, value in row.expr.items()} for row in rows),
        maximize=model.sense == mip.MAXIMIZE,
        constant=model.objective_const,
    )


def add_rows(model: mip.Model, cuts: list[Cut]) -> list[mip.Constr]:
    def inequality(cut: Cut) -> mip.LinExpr:
        columns = [model.vars[j] for j in cut.alpha]
        return mip.LinExpr(columns, list(cut.alpha.values()), -cut.beta, mip.GREATER_OR_EQUAL)

    return [model.add_constr(inequality(cut)) for cut in cuts]


def remove_rows(model: mip.Model, added: list[mip.Constr]) -> None:
    present = set(map(id, model.constrs))
    model.remove([row for row in added if id(row) in present])
