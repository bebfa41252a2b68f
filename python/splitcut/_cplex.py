"""A problem from a `cplex.Cplex`, and cuts into it and out again."""

import math
import uuid
from typing import Any

import cplex

from . import _arrays, _modellers
from . import _library as c
from ._errors import InputError
from ._result import Cut, compressed


def tolerance(model: cplex.Cplex) -> float:
    return float(model.parameters.simplex.tolerances.feasibility.get())


def problem(model: cplex.Cplex) -> c.Handle:
    columns, rows = model.variables, model.linear_constraints
    is_mip = (
        "MI" in model.problem_type[model.get_problem_type()]
        and "fixed" not in model.problem_type[model.get_problem_type()]
    )
    kinds = columns.get_types() if is_mip else ["C"] * columns.get_num()
    further = model.SOS, model.indicator_constraints, model.pwl_constraints
    _modellers.refuse(
        {
            "quadratic terms": model.objective.get_num_quadratic_nonzeros() or model.quadratic_constraints.get_num(),
            "SOS, indicator and piecewise-linear constraints": any(each.get_num() for each in further),
            "lazy constraints": is_mip and rows.advanced.get_num_lazy_constraints(),
            "several objectives": model.multiobj.get_num() > 1,
            "semi-continuous and semi-integer columns": {"S", "N"} & set(kinds),
        }
    )
    lower = [max(b, 0) if kind == "B" else b for kind, b in zip(kinds, columns.get_lower_bounds(), strict=True)]
    upper = [min(b, 1) if kind == "B" else b for kind, b in zip(kinds, columns.get_upper_bounds(), strict=True)]
    sides = list(map(_sides, rows.get_senses(), rows.get_rhs(), rows.get_range_values()))
    return _arrays.problem(
        model.objective.get_linear(),
        (lower, upper),
        [kind != "C" for kind in kinds],
        ([each[0] for each in sides], [each[1] for each in sides]),
        compressed(dict(zip(row.ind, row.val, strict=True)) for row in rows.get_rows()),
        maximize=model.objective.get_sense() == model.objective.sense.maximize,
        constant=model.objective.get_offset(),
    )


def _sides(sense: str, side: float, width: float) -> list[float]:
    return sorted([side, {"L": -math.inf, "G": math.inf, "E": side, "R": side + width}[sense]])


def _arguments(cuts: list[Cut]) -> dict[str, Any]:
    sums = [[list(cut.alpha), list(cut.alpha.values())] for cut in cuts]
    return {"lin_expr": sums, "senses": "G" * len(cuts), "rhs": [cut.beta for cut in cuts]}


def add_rows(model: cplex.Cplex, cuts: list[Cut]) -> list[str | None]:
    """Returns names that no other row has, since a row's index changes when others are deleted."""
    batch = uuid.uuid4().hex[:8]
    names: list[str | None] = [f"split_{batch}_{number}" for number in range(1, len(cuts) + 1)]
    model.linear_constraints.add(**_arguments(cuts), names=names)
    return names


def add_user_cuts(model: cplex.Cplex, cuts: list[Cut]) -> list[str | None]:
    """Returns `None` for each, since CPLEX can only empty its whole pool."""
    if cuts:
        _check_pool(model, _modellers.added_rows(model))
        model.linear_constraints.advanced.add_user_cuts(**_arguments(cuts))
    return [None] * len(cuts)


def remove_rows(model: cplex.Cplex, added: list[str | None]) -> None:
    rows, names = model.linear_constraints, set(added) - {None}
    if names and rows.get_num():
        rows.delete([index for index, name in enumerate(rows.get_names()) if name in names])
    if None in added:
        _check_pool(model, added)
        rows.advanced.free_user_cuts()


def _check_pool(model: cplex.Cplex, added: list[str | None]) -> None:
    if model.linear_constraints.advanced.get_num_user_cuts() > added.count(None):
        raise InputError("CPLEX can only remove all user cuts at once, and this model has some of your own")
