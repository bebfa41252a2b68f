"""A problem from a `gurobipy.Model`, and cuts into it and out again."""

import math

import gurobipy
from gurobipy import GRB

from . import _arrays, _modellers
from . import _library as c
from ._result import Cut, compressed

# The value of a row's attribute Lazy that makes it a user cut.
_USER_CUT = -1


def tolerance(model: gurobipy.Model) -> float:
    return float(model.Params.FeasibilityTol)


def problem(model: gurobipy.Model) -> c.Handle:
    model.update()
    columns, rows = model.getVars(), [row for row in model.getConstrs() if row.Lazy != _USER_CUT]
    kinds = model.getAttr("VType", columns)
    _modellers.refuse(
        {
            "quadratic terms": model.NumQNZs or model.NumQConstrs,
            "SOS and general constraints": model.NumSOS or model.NumGenConstrs,
            "piecewise-linear objectives": model.NumPWLObjVars,
            "several objectives or scenarios": model.IsMultiObj or model.NumScenarios,
            "semi-continuous and semi-integer columns": {GRB.SEMICONT, GRB.SEMIINT} & set(kinds),
        }
    )
    lower = [max(x.LB, 0) if x.VType == GRB.BINARY else x.LB for x in columns]
    upper = [min(x.UB, 1) if x.VType == GRB.BINARY else x.UB for x in columns]
    sums = map(model.getRow, rows)
    return _arrays.problem(
        model.getAttr("Obj", columns),
        (lower, upper),
        [kind != GRB.CONTINUOUS for kind in kinds],
        (
            [-math.inf if row.Sense == GRB.LESS_EQUAL else row.RHS for row in rows],
            [math.inf if row.Sense == GRB.GREATER_EQUAL else row.RHS for row in rows],
        ),
        compressed({terms.getVar(k).index: terms.getCoeff(k) for k in range(terms.size())} for terms in sums),
        maximize=model.ModelSense == GRB.MAXIMIZE,
        constant=model.ObjCon,
    )


def add_rows(model: gurobipy.Model, cuts: list[Cut]) -> list[gurobipy.Constr]:
    columns = model.getVars()
    sums = (gurobipy.LinExpr(list(cut.alpha.values()), [columns[j] for j in cut.alpha]) for cut in cuts)
    rows = [model.addLConstr(terms, GRB.GREATER_EQUAL, cut.beta) for terms, cut in zip(sums, cuts, strict=True)]
    model.update()
    return rows


def add_user_cuts(model: gurobipy.Model, cuts: list[Cut]) -> list[gurobipy.Constr]:
    rows = add_rows(model, cuts)
    for row in rows:
        row.Lazy = _USER_CUT
    model.update()
    return rows


def remove_rows(model: gurobipy.Model, added: list[gurobipy.Constr]) -> None:
    model.update()
    model.remove([row for row in added if row.index >= 0])
    model.update()
