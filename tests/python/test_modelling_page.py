"""The code of docs/modelling.md, in the real tools."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from installed import ROOT, figure, prefix
from manual import snippets
from scipy.optimize import milp
from test_modelling_tools import SITE, needs
from workbench import knapsacks

PROFITS, ROWS = knapsacks(20, 4)
PACKAGES = {
    "PuLP": "pulp",
    "Pyomo": "pyomo",
    "CVXPY": "cvxpy",
    "linopy": "linopy",
    "python-mip": "mip",
    "OR-Tools": "ortools",
}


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
    ("package", "code"),
    [
        pytest.param(package, code, id=f"{tool}-{number}", marks=needs(package))
        for tool, package in PACKAGES.items()
        for number, code in enumerate(snippets("docs/modelling.md", "python", tool))
    ],
)
def test_the_snippet_reaches_splitcut_and_keeps_the_optimum(package, code, tmp_path):
    """So small a model gets cuts in SCIP only under the goal `bound`."""
    done = in_tool(package, code.replace("enabled()", "enabled(goal='bound')"), tmp_path)
    assert done.returncode == 0, done.stderr
    assert figure(done.stdout, "objective ") == pytest.approx(optimum())
    if "splitcut-scip" in code:
        assert re.search(r"splitcut: did not run: the solve was too short", done.stdout)
    else:
        assert figure(done.stdout, "cuts applied ") > 0


@pytest.mark.parametrize(
    ("package", "name", "solve"),
    [
        pytest.param("mip", "model", "optimize", marks=needs("mip")),
        pytest.param("ortools", "solver", "Solve", marks=needs("ortools")),
    ],
)
def test_a_model_can_be_relaxed_once_the_cuts_are_removed(package, name, solve, tmp_path):
    code = f"""
assert splitcut.strengthen({name}, work_limit=0.1).cuts > 0
{name}.{solve}()
splitcut.remove_cuts({name})
relax()
{name}.{solve}()"""
    done = in_tool(package, code, tmp_path)
    assert done.returncode == 0, done.stderr
    assert figure(done.stdout, "objective ") == pytest.approx(optimum(2))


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
