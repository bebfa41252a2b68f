"""Splitcut's own tree, for models that assign items to knapsacks, inside each host.

`SPLITCUT_TREES=0..500 pytest tests/python/test_lagrangian_tree.py -k stays -n 2 -rP` tries that range of seeds.
"""

import math
import os
import random
import re

import pytest
from installed import DATA, needs_data
from unit_models import Column, Model, generalised_assignment, in_other_units
from workbench import each_scip, result_of, seeds_for, summaries

SEEDS = range(*map(int, os.environ.get("SPLITCUT_TREES", "0..14").split("..")))
HIGHS = "--host=highs", "--set=threads=1"
EAGER = "--gap=0", "--goal=time", "--effort=30", "--work-limit=0.2"
ANNOUNCEMENT = "so a Lagrangian tree searches it too"

each_host = pytest.mark.parametrize("host", [(), HIGHS], ids=["scip", "highs"])


def location(draw, sites=6, customers=24):
    """Single-source facility location, with real distances, and with whole or decimal demands."""
    digits, has_bounds, model = draw.randint(0, 1), draw.random() < 0.5, Model()
    demands = [round(draw.uniform(5, 35), digits) for _ in range(customers)]
    homes = [(draw.random(), draw.random()) for _ in demands]
    for i in range(sites):
        site, capacity = (draw.random(), draw.random()), round(draw.uniform(1, 3) * sum(demands) / sites)
        model.columns[f"y{i}"] = Column(draw.randint(100, 300), 1, True)
        model.columns |= {f"x{i}_{j}": Column(100 * math.dist(site, home), 1, True) for j, home in enumerate(homes)}
        model.rows.append(({f"x{i}_{j}": demand for j, demand in enumerate(demands)} | {f"y{i}": -capacity}, "<=", 0))
        model.rows += [({f"x{i}_{j}": 1, f"y{i}": -1}, "<=", 0) for j in range(customers) if has_bounds]
    relation = draw.choice(["=", ">="])
    model.rows += [({f"x{i}_{j}": 1 for i in range(sites)}, relation, 1) for j in range(customers)]
    return model


def knapsacks(model):
    return [row for row in model.rows if len(row[0]) > 2 and len(set(row[0].values())) > 2]


def add_overtime(model, draw):
    is_integer, cost = draw.random() < 0.5, draw.choice([1.5, 20, 1e6])
    for i, (entries, _, _) in enumerate(knapsacks(model)):
        model.columns[f"over{i}"], entries[f"over{i}"] = Column(cost, draw.choice([9, math.inf]), is_integer), -1


def make_weights_real(model, draw):
    for entries, _, _ in knapsacks(model):
        entries |= {name: round(a - draw.random(), 5) for name, a in entries.items() if a > 1}


def add_second_resource(model, draw):
    for entries, _, _ in knapsacks(model):
        sizes = {name: draw.randint(5, 40) for name, a in entries.items() if a > 0}
        model.rows.append((sizes, "<=", 0.4 * sum(sizes.values()) // 1))


def add_least_load(model, _):
    for entries, _, side in knapsacks(model):
        model.rows.append(({name: a if a > 0 else 0.7 * a for name, a in entries.items()}, ">=", 0.7 * side))


def split_jobs(model, draw):
    share = 1 if "y0" in model.columns and draw.random() < 0.7 else 0.3
    for name, column in model.columns.items():
        column.is_integer = name[0] != "x" or draw.random() > share


def add_conflicts(model, draw):
    for entries, _, _ in knapsacks(model):
        model.rows += [(dict.fromkeys(draw.sample(list(entries)[:20], 2), 1), "<=", 1) for _ in range(3)]


def make_twins(model, _):
    """Two agents or sites become the same."""
    (first, _, side), (second, relation, _) = rows = knapsacks(model)[:2]
    for name, twin in zip(first, second, strict=True):
        second[twin], model.columns[twin].cost = first[name], model.columns[name].cost
    model.rows[model.rows.index(rows[1])] = second, relation, side


CHANGES = [make_twins, add_second_resource, split_jobs, make_weights_real, add_least_load, add_overtime, add_conflicts]


def write(path, seed):
    """Of both kinds, with everyday changes, in both senses, in other units, and with a constant."""
    draw, sign = random.Random(seed), -1 if seed % 4 > 1 else 1
    model = location(draw, 5, 20) if seed % 2 else generalised_assignment(draw, 3, 20)
    for change in CHANGES:
        if change is CHANGES[seed % len(CHANGES)] or draw.random() < 0.15:
            change(model, draw)
    model = in_other_units(model, draw)[0] if seed % 3 == 0 else model
    for column in model.columns.values():
        column.cost *= sign
    text = model.write(path).read_text().replace("\nSubject To", " +0.3\nSubject To")
    path.write_text(text.replace("Minimize", "Maximize") if sign < 0 else text)
    return path, sign


def assert_right(host, seeds, folder):
    searched = 0
    for seed in seeds:
        model, sign = write(folder / "model.lp", seed)
        own = result_of("solve", model, *host, "--gap=0", "--no-splitcut")
        result = result_of("solve", model, *host, *EAGER, "--threads", 1 + (seed % 5 == 0))
        assert result["status"] == own["status"], seed
        if own["status"] == "infeasible":
            continue
        assert result["objective"] == pytest.approx(own["objective"], rel=1e-7), seed
        # With tiny costs, HiGHS stops at its absolute tolerance. SCIP leaves no gap.
        allowed = 1.001e-6 if host == HIGHS else 0
        assert result["dual_bound"] == pytest.approx(own["objective"], rel=1e-7, abs=allowed), seed
        bound = result["proved_bound"]
        assert bound is None or sign * (bound - own["objective"]) <= 1e-6 * max(1, abs(bound)), seed
        searched += ANNOUNCEMENT in result["log"]
    print(f"the tree searched {searched} of {len(seeds)} models")
    assert searched > len(seeds) / 3


@each_scip
def test_scips_optimum_stays(version, scip_lib, tmp_path):
    assert_right(("--scip-lib", scip_lib), seeds_for(version, SEEDS), tmp_path)


def test_highss_optimum_stays(tmp_path):
    assert_right(HIGHS, SEEDS, tmp_path)


@pytest.fixture(params=["assignment", "location"])
def hard(request, tmp_path):
    draw = random.Random(0)
    model = generalised_assignment(draw, 5, 80) if request.param == "assignment" else location(draw, 15, 80)
    return model.write(tmp_path / "hard.lp")


@each_host
def test_by_default_it_ends_a_solve_at_a_gap_of_zero_within_a_few_of_the_hosts_nodes(host, hard):
    solve = "solve", hard, *host, "--gap=0", f"--set={'mip_max_nodes' if host else 'limits/totalnodes'}=10"
    own, result, again = result_of(*solve, "--no-splitcut"), result_of(*solve), result_of(*solve)
    assert (own["status"], result["status"]) == ("node_limit", "optimal")
    assert result["solutions"] > 0
    [summary] = (line for line in summaries(result["log"]) if "(goal " in line)
    assert re.match(r"splitcut: proved optimality with its Lagrangian tree in [\d.]+ s \(goal time\)", summary)
    assert summary == result["summary"]
    assert own["dual_bound"] <= result["objective"] <= own["objective"] + 1e-6
    assert [again[field] for field in ("nodes", "iterations")] == [result[field] for field in ("nodes", "iterations")]


@pytest.mark.parametrize("limit", ["--time-limit=60", "--work-limit=60"])
def test_a_limit_that_is_not_reached_changes_nothing(limit, hard):
    solve = "solve", hard, "--set=limits/totalnodes=10"
    result = result_of(*solve, limit)
    assert result["status"] == "optimal" and result["iterations"] == result_of(*solve)["iterations"]


@pytest.mark.parametrize(("host", "switch"), [((), "heuristics=off"), (HIGHS, "mip_heuristic_effort=0")])
def test_without_heuristics_the_host_gets_only_the_bound(host, switch, tmp_path):
    solve = "solve", generalised_assignment(random.Random(4), 4, 20).write(tmp_path / "model.lp"), *host, *EAGER
    plain, result = result_of(*solve), result_of(*solve, "--set", switch)
    assert plain["solutions"] > 0 == result["solutions"]
    assert result["proved_bound"] == pytest.approx(plain["objective"]) == result["objective"]


@each_host
def test_the_goal_bound_has_no_tree(host, hard):
    result = result_of("solve", hard, *host, "--root-only", "--work-limit=0.2")
    assert result["cuts_found"] > 0 and ANNOUNCEMENT not in result["log"]


@needs_data
def test_tight_capacities_and_many_customers_need_little_work():
    model = DATA / "applications/location-yang1.mps.gz"
    result = result_of("solve", model, "--gap=0.01%", "--work-limit=3", "--threads=1", "--set=limits/totalnodes=10")
    assert result["objective"] == pytest.approx(30181, rel=1e-4)
    assert result["proved_bound"] == pytest.approx(30181, rel=1e-4)


@each_host
def test_split_customers_end_a_solve_at_a_gap_of_zero_too(host, tmp_path):
    model = location(random.Random(1), 20, 60)
    model.rows = [row for row in model.rows if len(row[0]) > 2]
    for name, column in model.columns.items():
        column.is_integer = name[0] == "y"
    solve = "solve", model.write(tmp_path / "model.lp"), *host, "--gap=0"
    result = result_of(*solve)
    assert result["summary"].startswith("splitcut: proved optimality with its Lagrangian tree")
    assert result["objective"] == pytest.approx(result_of(*solve, "--no-splitcut")["objective"])
