"""Solves a packing problem in a modelling tool, by the code in its argument: python modelled.py TOOL CODE

The code sees what a reader of docs/modelling.md has. The output ends with the objective and the cuts applied.
"""

import json
import sys
from functools import partial
from types import SimpleNamespace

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


def in_highspy():
    import highspy

    highs = highspy.Highs()
    x = [highs.addBinary() for _ in PROFITS]
    highs.addConstrs(dot(weights, x) <= capacity for weights, capacity in ROWS)
    highs.setObjective(dot(PROFITS, x), highspy.ObjSense.kMaximize)
    return {"highs": highs}, highs.getObjectiveValue


def in_scipy():
    import scipy.optimize

    rows = [weights for weights, _ in ROWS], 0, [capacity for _, capacity in ROWS]
    arrays = {"c": [-profit for profit in PROFITS], "integrality": 1, "bounds": (0, 1), "constraints": rows}
    names = {"scipy": scipy, "arrays": arrays}
    return names, lambda: -names["result"].fun


def in_pypsa():
    """Each item is a unit that earns its profit if it is committed."""
    import pypsa

    network, units = pypsa.Network(), [f"unit{j}" for j in range(len(PROFITS))]
    network.add("Bus", "bus")
    network.add("Generator", units, bus="bus", committable=True, p_nom=1, stand_by_cost=[-each for each in PROFITS])
    network.add("Load", "load", bus="bus", p_set=0)

    def pack(network, _):
        status = [network.model["Generator-status"].sel(name=unit, drop=True) for unit in units]
        for weights, capacity in ROWS:
            network.model.add_constraints(dot(weights, status) <= capacity)

    names = {"network": SimpleNamespace(optimize=partial(network.optimize, extra_functionality=pack))}
    return names, lambda: -network.objective


def in_gurobipy():
    import gurobipy

    model = gurobipy.Model()
    x = [model.addVar(vtype="B") for _ in PROFITS]
    model.setObjective(dot(PROFITS, x), gurobipy.GRB.MAXIMIZE)
    rows = [model.addConstr(dot(weights, x) <= capacity) for weights, capacity in ROWS]

    def relax():
        for row in rows:
            row.RHS *= 2

    return {"model": model, "relax": relax, "count_rows": lambda: model.NumConstrs}, lambda: model.ObjVal


def in_cplex():
    import cplex

    model, columns = cplex.Cplex(), list(range(len(PROFITS)))
    model.objective.set_sense(model.objective.sense.maximize)
    model.variables.add(obj=PROFITS, types="B" * len(PROFITS))
    rows, capacities = model.linear_constraints, [capacity for _, capacity in ROWS]
    rows.add([[columns, weights] for weights, _ in ROWS], "R" * len(ROWS), capacities, [-each for each in capacities])

    def relax():
        rows.set_rhs([(row, 2 * capacity) for row, capacity in enumerate(capacities)])
        rows.set_range_values([(row, -2 * capacity) for row, capacity in enumerate(capacities)])

    names = {"model": model, "relax": relax, "count_rows": lambda: rows.get_num() + rows.advanced.get_num_user_cuts()}
    return names, model.solution.get_objective_value


def in_docplex():
    from docplex.mp.model import Model

    model = Model()
    x = model.binary_var_list(len(PROFITS))
    model.maximize(dot(PROFITS, x))
    rows = [model.add_constraint(dot(weights, x) <= capacity) for weights, capacity in ROWS]

    def relax():
        for row, (_, capacity) in zip(rows, ROWS, strict=True):
            row.rhs = 2 * capacity

    def count_rows():
        return model.number_of_constraints + model.number_of_user_cut_constraints

    return {"model": model, "relax": relax, "count_rows": count_rows}, lambda: model.objective_value


if __name__ == "__main__":
    names, objective = globals()[f"in_{sys.argv[1]}"]()
    names["splitcut"] = splitcut
    exec(sys.argv[2], names)
    in_solve = sum(report.cuts_applied for report in names.get("reports", []))
    as_rows = names["count_rows"]() - len(ROWS) if "count_rows" in names else 0
    print(f"\nobjective {objective()}\ncuts applied {in_solve + as_rows}", flush=True)
