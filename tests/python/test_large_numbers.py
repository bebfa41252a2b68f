"""Objectives whose last digits matter: beside a large penalty or constant, and within the hosts' tolerances.

`SPLITCUT_LARGE=0..400 pytest tests/python/test_large_numbers.py -k exact` tries that range of seeds.
"""

import math
import os
import random
from fractions import Fraction

import pytest
from installed import DATA, needs_data
from unit_models import Column, Model, generalised_assignment
from workbench import result_of, run

SEEDS = range(*map(int, os.environ.get("SPLITCUT_LARGE", "0..5").split("..")))
HIGHS = "--host=highs", "--set=threads=1"
US_ALONE = "--set=separating=off", "--set=separating/splitcut/freq=0", "--set=heuristics=off"

each_host = pytest.mark.parametrize("host", [(), HIGHS], ids=["scip", "highs"])


def values_in(path):
    return {name: float(value) for name, value in (line.split()[:2] for line in path.read_text().splitlines()[1:])}


def large_model(seed):
    """The model and its constant. Its costs are whole, in cents, in thirds or real, or whole with a penalty."""
    draw = random.Random(seed)
    model, kind = generalised_assignment(draw, 3, 15), seed % 5
    for name, column in model.columns.items():
        # The first job has a penalty with each agent, so no solution avoids it.
        penalties = 1 + int(name[1]) if name.endswith("_0") else draw.random() < 0.05
        cost = column.cost
        column.cost = [cost, cost / 100, cost / 3, cost + draw.random(), cost + 1e12 * penalties][kind]
    return model, 0 if kind == 4 else draw.choice([3e13, -1e11 - 0.7, 1e9])


@each_host
def test_the_solution_is_no_worse_than_the_hosts_own_in_exact_arithmetic(host, tmp_path):
    path, solution, proofs = tmp_path / "model.lp", tmp_path / "model.sol", 0
    for seed in SEEDS:
        model, constant = large_model(seed)
        path.write_text(model.write(path).read_text().replace("\nSubject To", f" {constant:+.17g}\nSubject To"))
        costs = []
        for arm in "--no-splitcut", "--work-limit=0.05":
            result = result_of("solve", path, *host, "--gap=0", "--effort=30", arm, "--solution", solution)
            assert result["status"] == "optimal", seed
            costs.append(sum(Fraction(model.columns[name].cost) * round(x) for name, x in values_in(solution).items()))
        optimum = float(min(costs) + Fraction(constant))
        assert costs[1] <= costs[0] + Fraction(1, 10**6), seed
        assert result["proved_bound"] is None or result["proved_bound"] <= optimum + 4 * math.ulp(optimum) + 1e-6, seed
        proofs += "proved optimality" in result["summary"]
    assert proofs > len(SEEDS) / 3


@needs_data
@each_host
@pytest.mark.parametrize(
    ("name", "optimum"),
    [("large-penalty", 1000000000517), ("large-offset", 30000000000012.96), ("large-offset-highs", -99999999514.033)],
)
def test_these_models_keep_their_optimum(host, name, optimum):
    result = result_of("solve", DATA / f"faults/{name}.lp", *host, "--gap=0")
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(optimum, abs=0.004, rel=0))
    assert result["proved_bound"] <= result["objective"]


def test_the_objective_is_that_of_the_solution_also_where_scips_presolve_has_rounded_the_costs(tmp_path):
    """It takes the three costs of the first job for equal."""
    model, solution = generalised_assignment(random.Random(14), 3, 15), tmp_path / "model.sol"
    for agent in range(3):
        model.columns[f"x{agent}_0"].cost += 1e12
    result = result_of("solve", model.write(tmp_path / "model.lp"), "--effort=30", "--solution", solution)
    cost = sum(model.columns[name].cost * x for name, x in values_in(solution).items())
    assert result["proved_bound"] <= result["dual_bound"] <= result["objective"] == cost


def test_a_large_objective_is_printed_with_its_last_digits(tmp_path):
    (model := tmp_path / "model.lp").write_text("Minimize\n x + 1000000000516.25\nSubject To\n x >= 1\nEnd\n")
    assert "objective    1000000000517.25\n" in run("solve", model, "--quiet").stdout


def soft_knapsacks(draw):
    model = Model({f"x{j}": Column(-draw.randint(30, 99), 1, True) for j in range(14)})
    weights = [{name: draw.uniform(20, 99) for name in model.columns} for _ in range(3)]
    model.columns |= {f"over{i}": Column(1.5) for i in range(3)}
    model.rows = [(row | {f"over{i}": -1}, "<=", sum(row.values()) / 2) for i, row in enumerate(weights)]
    return model


@each_host
def test_a_solution_found_with_our_cuts_has_exact_integers_and_meets_the_rows(host, tmp_path):
    """The cuts give way by the tolerance, which leaves the vertices of the host's LP a little off the integers."""
    solution, helped = tmp_path / "model.sol", 0
    for seed in range(4):
        model = soft_knapsacks(random.Random(seed))
        flags = "--goal=bound", "--work-limit=0.05", "--solution", solution, *([] if host else US_ALONE)
        if result_of("solve", model.write(tmp_path / "model.lp"), *host, *flags)["cuts_found"]:
            helped, x = helped + 1, values_in(solution)
            assert all(value == round(value) for name, value in x.items() if model.columns[name].is_integer), seed
            for row, _, side in model.rows:
                assert sum(a * x.get(name, 0) for name, a in row.items()) <= side * (1 + 1e-6), seed
    assert helped > 0


@needs_data
def test_so_has_one_that_scip_finds_just_off_our_own(tmp_path):
    solve = "solve", DATA / "faults/almost-integral.lp", "--effort=20", "--seed=7", "--solution", tmp_path / "model.sol"
    assert result_of(*solve)["objective"] == pytest.approx(1767.84, abs=1e-9, rel=0)
    assert all(value == pytest.approx(round(value), abs=1e-12) for value in values_in(tmp_path / "model.sol").values())
