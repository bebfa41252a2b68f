"""Solves a packing problem in a modelling tool, by the code in its argument: python modelled.py TOOL CODE

The code sees what a reader of docs/modelling.md has. The output ends with the objective and the cuts applied.
"""

import json
import sys

import splitcut

# From workbench.knapsacks. That module loads solvers that clash with those of some tools.
PROFITS, ROWS = json.load(sys.stdin)


def dot(values, columns):
    return sum(value * column for value, column in zip(values, columns, strict=True))


def in_pulp():
    import pulp

    problem = pulp.LpProblem("packing", pulp.LpMaximize)
    x = [problem.add_variable(f"x{j}", 0, 1, pulp.LpInteger) for j in range(len(PROFITS))]
    problem += dot(PROFITS, x)
    for weights, capacity in ROWS:
        problem += dot(weights, x) <= capacity
    return {"pulp": pulp, "problem": problem}, lambda: pulp.value(problem.objective)


def in_pyomo():
    import pyomo.environ

    env = pyomo.environ
    model = env.ConcreteModel()
    model.x, model.rows = env.Var(range(len(PROFITS)), within=env.Binary), env.ConstraintList()
    model.profit = env.Objective(expr=dot(PROFITS, model.x.values()), sense=env.maximize)
    for weights, capacity in ROWS:
        model.rows.add(dot(weights, model.x.values()) <= capacity)
    return {"pyomo": pyomo, "model": model}, model.profit


def in_cvxpy():
    import cvxpy

    x = cvxpy.Variable(len(PROFITS), boolean=True)
    problem = cvxpy.Problem(cvxpy.Maximize(x @ PROFITS), [x @ weights <= capacity for weights, capacity in ROWS])
    return {"problem": problem}, lambda: problem.value


def in_linopy():
    import linopy

    model = linopy.Model()
    x = [model.add_variables(name=f"x{j}", binary=True) for j in range(len(PROFITS))]
    model.add_objective(dot(PROFITS, x), sense="max")
    for weights, capacity in ROWS:
        model.add_constraints(dot(weights, x) <= capacity)
    return {"model": model}, lambda: model.objective.value


def in_mip():
    import mip

    model = mip.Model(solver_name=mip.CBC)
    x = [model.add_var(var_type=mip.BINARY) for _ in PROFITS]
    model.objective = mip.maximize(dot(PROFITS, x))
    rows = [model.add_constr(dot(weights, x) <= capacity) for weights, capacity in ROWS]

    def relax():
        for row in rows:
            row.rhs *= 2

    names = {"model": model, "relax": relax, "count_rows": lambda: model.num_rows}
    return names, lambda: model.objective_value


def in_ortools():
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("SCIP")
    x = [solver.BoolVar("") for _ in PROFITS]
    solver.Maximize(dot(PROFITS, x))
    rows = [solver.Add(dot(weights, x) <= capacity) for weights, capacity in ROWS]

    def relax():
        for row in rows:
            row.SetUb(2 * row.ub())

    names = {"solver": solver, "relax": relax, "count_rows": solver.NumConstraints}
    return names, lambda: solver.Objective().Value()


if __name__ == "__main__":
    names, objective = globals()[f"in_{sys.argv[1]}"]()
    exec(sys.argv[2], names := names | {"splitcut": splitcut})
    in_scip = sum(report.cuts_applied for report in names.get("reports", []))
    as_rows = names["count_rows"]() - len(ROWS) if "count_rows" in names else 0
    print(f"\nobjective {objective()}\ncuts applied {in_scip + as_rows}", flush=True)
