"""A problem from a `pywraplp.Solver` of OR-Tools, and cuts into it and out again. Its files would round the data."""

import math

from ortools.linear_solver import linear_solver_pb2, pywraplp

from . import _arrays, _modellers
from . import _library as c
from ._result import Cut, compressed


def tolerance(solver: pywraplp.Solver) -> float:
    primal = float(pywraplp.MPSolverParameters.kDefaultPrimalTolerance)
    is_cbc = solver.SolverVersion().startswith("Cbc")
    return _modellers.CBC_TOLERANCE_FACTOR * primal if is_cbc else max(primal, _modellers.DEFAULT_TOLERANCE)


def problem(solver: pywraplp.Solver) -> c.Handle:
    model = linear_solver_pb2.MPModelProto()
    solver.ExportModelToProto(model)
    columns, rows = model.variable, model.constraint
    return _arrays.problem(
        [column.objective_coefficient for column in columns],
        ([column.lower_bound for column in columns], [column.upper_bound for column in columns]),
        # A solver of LPs ignores integrality.
        [column.is_integer and solver.IsMip() for column in columns],
        ([row.lower_bound for row in rows], [row.upper_bound for row in rows]),
        compressed(dict(zip(row.var_index, row.coefficient, strict=True)) for row in rows),
        maximize=model.maximize,
        constant=model.objective_offset,
    )


def add_rows(solver: pywraplp.Solver, cuts: list[Cut]) -> list[tuple[int, Cut]]:
    """Returns indices, since a row's handle dangles once the solver is cleared."""
    columns, first = solver.variables(), solver.NumConstraints()
    for cut in cuts:
        row = solver.Constraint(cut.beta, math.inf)
        for j, value in cut.alpha.items():
            row.SetCoefficient(columns[j], value)
    return list(enumerate(cuts, first))


def remove_rows(solver: pywraplp.Solver, added: list[tuple[int, Cut]]) -> None:
    """A solver cannot lose a row, so these become empty and free."""
    columns, rows = dict(enumerate(solver.variables())), solver.constraints()
    for row, cut in ((rows[index], cut) for index, cut in added if index < len(rows)):
        entries = {j: row.GetCoefficient(columns[j]) for j in cut.alpha if j in columns}
        if (row.lb(), entries) == (cut.beta, cut.alpha):
            row.Clear()
            row.SetBounds(-math.inf, math.inf)
