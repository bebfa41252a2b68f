"""Rows that SCIP keeps in other kinds of constraints than linear ones still give cuts."""

import random

import pyscipopt
import pytest
from pyscipopt import SCIP_PARAMSETTING
from test_scip_plugin import include
from workbench import each_scip, result_of


def write_parities(path, seed=3, columns=60, rows=40):
    """The cheapest word that meets a sparse code's parity checks, each written with an integer z as Σ x − 2 z = b."""
    draw = random.Random(seed)
    word = [draw.randint(0, 1) for _ in range(columns)]
    checks = [draw.sample(range(columns), draw.choice([4, 5])) for _ in range(rows)]
    costs = " + ".join(f"{draw.randint(1, 9)} x{j}" for j in range(columns))
    lines = [
        f" {' + '.join(f'x{j}' for j in check)} - 2 z{i} = {sum(word[j] for j in check) % 2}"
        for i, check in enumerate(checks)
    ]
    binaries, integers = " ".join(f"x{j}" for j in range(columns)), " ".join(f"z{i}" for i in range(rows))
    path.write_text(
        "\n".join(["Minimize", costs, "Subject To", *lines, "Binaries", binaries, "Generals", integers, "End"])
    )
    return path


@each_scip
def test_parity_rows_give_cuts_after_presolve_has_made_them_xor_constraints(version, scip_lib, tmp_path):
    solve = "solve", write_parities(tmp_path / "parities.lp"), "--scip-lib", scip_lib
    optimum = result_of(*solve, "--no-splitcut")["objective"]
    alone, root = (result_of(*solve, "--root-only", *arm) for arm in [("--no-splitcut",), ("--work-limit", 0.5)])
    assert "constraints of type <xor>" in root["log"] and root["cuts_found"] > 0
    assert alone["root_bound"] + 0.3 * (optimum - alone["root_bound"]) < root["root_bound"] <= optimum + 1e-6
    assert result_of(*solve, "--goal=bound", "--work-limit", 0.2)["objective"] == pytest.approx(optimum)


def xor(scip, x, draw):
    for _ in range(9):
        scip.addConsXor(draw.sample(x, 6), draw.random() < 0.5)


def conjunction(scip, x, draw):
    for k in range(25):
        scip.addConsAnd(draw.sample(x, 3), scip.addVar(f"r{k}", "B", obj=draw.choice([-9, 7])))


def disjunction(scip, x, draw):
    for k in range(25):
        scip.addConsOr(draw.sample(x, 3), scip.addVar(f"r{k}", "B", obj=draw.choice([-5, 4])))


@pytest.mark.parametrize("constrain", [xor, conjunction, disjunction])
def test_a_model_without_any_linear_constraint_gains_root_bound_and_keeps_its_optimum(constrain):
    def bound(work, nodes):
        scip, draw = pyscipopt.Model(), random.Random(1)
        scip.hideOutput()
        constrain(scip, [scip.addVar(f"x{j}", "B", obj=draw.randint(1, 4)) for j in range(14)], draw)
        include(scip)
        for switch_off in scip.setPresolve, scip.setHeuristics:
            switch_off(SCIP_PARAMSETTING.OFF)
        for name in scip.getParams():
            if name.startswith("separating/") and name.endswith("/freq") and "splitcut" not in name:
                scip.setParam(name, -1)
        scip.setParams(
            {"separating/splitcut/worklimit": work, "limits/nodes": nodes, "branching/pscost/priority": 10**6}
        )
        scip.optimize()
        return scip.getDualbound()

    assert bound(0, 1) + 0.01 < bound(0.2, 1) <= bound(0, -1) + 1e-6
    assert bound(0.2, -1) == pytest.approx(bound(0, -1))
