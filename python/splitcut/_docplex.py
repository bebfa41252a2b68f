"""A problem from a docplex model, as its CPLEX has it, and cuts into it and out again."""

from docplex.mp.constr import LinearConstraint
from docplex.mp.model import Model

from . import _cplex
from . import _library as c
from ._result import Cut


def tolerance(model: Model) -> float:
    return float(model.parameters.simplex.tolerances.feasibility.get())


def problem(model: Model) -> c.Handle:
    return _cplex.problem(model.get_cplex())


def _inequalities(model: Model, cuts: list[Cut]) -> list[LinearConstraint]:
    sums = (model.scal_prod(list(map(model.get_var_by_index, cut.alpha)), list(cut.alpha.values())) for cut in cuts)
    return [model.ge_constraint(terms, cut.beta) for terms, cut in zip(sums, cuts, strict=True)]


def add_rows(model: Model, cuts: list[Cut]) -> list[LinearConstraint]:
    return list(model.add_constraints(_inequalities(model, cuts)))


def add_user_cuts(model: Model, cuts: list[Cut]) -> list[LinearConstraint]:
    rows = _inequalities(model, cuts)
    model.add_user_cut_constraints(rows)
    return rows


def remove_rows(model: Model, added: list[LinearConstraint]) -> None:
    ours, pool = set(map(id, added)), list(model.iter_user_cut_constraints())
    model.remove_constraints([row for row in model.iter_linear_constraints() if id(row) in ours])
    if any(id(row) in ours for row in pool):
        model.clear_user_cut_constraints()
        model.add_user_cut_constraints([row for row in pool if id(row) not in ours])
