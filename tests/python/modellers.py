"""Writes one model with a modelling tool: python modellers.py TOOL PATH

The least 7 x + 11 y with 2 x + 3 y >= 7.5 over integers is 28. The other columns are in no row and cost nothing.
Each tool gets a process of its own, since several bring a HiGHS or a Cbc that clashes with another's.
"""

import sys

# Each column's lower bound, upper bound and integrality.
COLUMNS = {"x": (0, 9, True), "y": (0, 9, True), "spare": (1, 5, True), "flag": (0, 1, True), "idle": (-2, 3.5, False)}


def objective(v):
    return 7 * v["x"] + 11 * v["y"]


def row(v):
    return 2 * v["x"] + 3 * v["y"] >= 7.5


def with_ortools(path):
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("SCIP")
    v = {name: solver.Var(*column, name) for name, column in COLUMNS.items()}
    solver.Add(row(v))
    solver.Minimize(objective(v))
    with open(path, "w") as file:
        is_lp = path.endswith(".lp")
        file.write(solver.ExportModelAsLpFormat(False) if is_lp else solver.ExportModelAsMpsFormat(False, False))


def with_highs(path):
    import highspy

    highs, kinds = highspy.Highs(), [highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger]
    v = {name: highs.addVariable(lb, ub, type=kinds[kind], name=name) for name, (lb, ub, kind) in COLUMNS.items()}
    highs.addConstr(row(v), name="need")
    highs.setObjective(objective(v))
    highs.writeModel(path)


def with_scip(path):
    import pyscipopt

    scip = pyscipopt.Model()
    v = {name: scip.addVar(name, "CI"[kind], lb, ub) for name, (lb, ub, kind) in COLUMNS.items()}
    scip.addCons(row(v))
    scip.setObjective(objective(v))
    scip.writeProblem(path)


def with_mip(path):
    import mip

    model = mip.Model(solver_name="CBC")
    v = {name: model.add_var(name, lb, ub, var_type="CI"[kind]) for name, (lb, ub, kind) in COLUMNS.items()}
    model += row(v)
    model.objective = objective(v)
    model.write(path)


def with_pulp(path):
    import pulp

    problem, kinds = pulp.LpProblem("model"), [pulp.LpContinuous, pulp.LpInteger]
    v = {name: problem.add_variable(name, lb, ub, kinds[kind]) for name, (lb, ub, kind) in COLUMNS.items()}
    problem.addVariables(v.values())
    problem += objective(v)
    problem += row(v)
    (problem.writeLP if path.endswith(".lp") else problem.writeMPS)(path)


def with_pyomo(path):
    import pyomo.environ as pyomo

    model, kinds = pyomo.ConcreteModel(), [pyomo.Reals, pyomo.Integers]
    v = {name: pyomo.Var(bounds=(lb, ub), within=kinds[kind]) for name, (lb, ub, kind) in COLUMNS.items()}
    for name, variable in v.items():
        model.add_component(name, variable)
    model.need, model.cost = pyomo.Constraint(expr=row(v)), pyomo.Objective(expr=objective(v))
    keep_unused = {"include_all_variable_bounds": True} if path.endswith(".mps") else {}
    model.write(path, io_options={"symbolic_solver_labels": True, **keep_unused})


if __name__ == "__main__":
    globals()[f"with_{sys.argv[1]}"](sys.argv[2])
