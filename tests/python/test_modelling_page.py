"""The code of docs/modelling.md, in the real tools."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from installed import ROOT, figure, prefix
from scipy.optimize import milp
from test_modelling_tools import SITE, needs
from workbench import knapsacks

PROFITS, ROWS = knapsacks(20, 4)
PAGE = (ROOT / "docs/modelling.md").read_text()
LINES = re.findall(r"^\| (\S+) \| (.*) \| (.*) \| `(.*)` \|$", PAGE, flags=re.MULTILINE)


def package_of(tool):
    return tool.lower().removeprefix("python-").replace("-", "")


def optimum(capacity_factor=1):
    rows = [weights for weights, _ in ROWS], 0, [capacity_factor * capacity for _, capacity in ROWS]
    costs = [-profit for profit in PROFITS]
    return -milp(costs, integrality=1, bounds=(0, 1), constraints=rows, options={"mip_rel_gap": 0}).fun


def in_tool(package, code, folder):
    path = os.pathsep.join([str(prefix() / "bin"), str(Path(sys.executable).parent), os.environ["PATH"]])
    return subprocess.run(
        [sys.executable, Path(__file__).with_name("modelled.py"), package, code],
        input=json.dumps([PROFITS, ROWS]),
        env=os.environ | {"PYTHONPATH": f"{ROOT}/python:{SITE}", "PATH": path},
        cwd=folder,
        capture_output=True,
        text=True,
        check=False,
    )


@pytest.mark.parametrize(
    ("tool", "way", "code"),
    [
        pytest.param(tool, way, code, id=f"{tool}-{solver}", marks=needs(package_of(tool)))
        for tool, solver, way, code in LINES
    ],
)
def test_the_line_reaches_splitcut_and_keeps_the_optimum(tool, way, code, tmp_path):
    """So small a model gets cuts in a solve only under the goal `bound`."""
    block = "with splitcut.enabled(goal='bound', work_limit=0.1) as reports:\n    " if way == "block" else ""
    done = in_tool(package_of(tool), block + code, tmp_path)
    assert done.returncode == 0, done.stderr
    assert figure(done.stdout, "objective ") == pytest.approx(optimum())
    if "splitcut-scip" in code:
        assert re.search(r"splitcut: did not run: the solve was too short", done.stdout)
    else:
        assert figure(done.stdout, "cuts applied ") > 0


@pytest.mark.parametrize(
    ("package", "name", "solve", "user_cuts"),
    [
        pytest.param("mip", "model", "optimize", False, marks=needs("mip")),
        pytest.param("ortools", "solver", "Solve", False, marks=needs("ortools")),
        *(
            pytest.param(package, "model", solve, user_cuts, marks=needs(package))
            for package, solve in [("gurobipy", "optimize"), ("cplex", "solve"), ("docplex", "solve")]
            for user_cuts in (False, True)
        ),
    ],
)
def test_a_model_can_be_relaxed_once_the_cuts_are_removed(package, name, solve, user_cuts, tmp_path):
    code = f"""
assert splitcut.strengthen({name}, work_limit=0.1, user_cuts={user_cuts}).cuts > 0
{name}.{solve}()
splitcut.remove_cuts({name})
relax()
{name}.{solve}()"""
    done = in_tool(package, code, tmp_path)
    assert done.returncode == 0, done.stderr
    assert figure(done.stdout, "objective ") == pytest.approx(optimum(2))


@pytest.mark.parametrize(
    ("package", "feature"),
    [
        pytest.param("gurobipy", "model.update(); model.addSOS(1, model.getVars()[:2])", marks=needs("gurobipy")),
        pytest.param("cplex", "model.SOS.add('1', [[0, 1], [1, 2]])", marks=needs("cplex")),
        pytest.param("docplex", "model.add_sos1(list(model.iter_variables())[:2])", marks=needs("docplex")),
    ],
)
def test_a_feature_beyond_rows_is_refused_by_name(package, feature, tmp_path):
    assert "InputError: SOS" in in_tool(package, f"{feature}; splitcut.strengthen(model)", tmp_path).stderr


@pytest.mark.parametrize(
    ("package", "call", "kind"),
    [
        pytest.param("pyomo", "strengthen(model)", "ConcreteModel", marks=needs("pyomo")),
        pytest.param("pyomo", "include(model)", "ConcreteModel", marks=needs("pyomo")),
        pytest.param("pulp", "strengthen(problem)", "LpProblem", marks=needs("pulp")),
    ],
)
def test_a_model_that_cannot_be_taken_is_named(package, call, kind, tmp_path):
    error = in_tool(package, f"splitcut.{call}", tmp_path).stderr.splitlines()[-1]
    assert re.match(rf"TypeError: .* not {package}\.\S*{kind}\. .*docs/modelling.md", error), error
