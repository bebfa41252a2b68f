"""The option `goal`, and what splitcut does for the shortest solve. Limits are in nodes, so that the solves repeat."""

import json
import os
import random
import re

import pyscipopt
import pytest
import splitcut
from installed import DATA, needs_data
from workbench import assert_refused, each_scip, result_of, run, summaries, write_knapsacks

SWITCH_ON = "--set=separating/splitcut/freq=0"
SCIP = "--set=separating=off", "--set=presolving=off", SWITCH_ON
HIGHS = "--host", "highs", "--set", "threads=1", "--set", "mip_rel_gap=0"
MAY_RESTART = "--set=presolving/maxrestarts=-1"
SEARCH = "status", "nodes", "dual_bound", "objective"

each_host = pytest.mark.parametrize("host", [SCIP, HIGHS], ids=["scip", "highs"])


def write_blocks(path, blocks, size=4, rows=4):
    """Small covering problems side by side. Their trees multiply, while their cuts are short and add up."""
    draw = random.Random(0).randint
    names = [[f"x{block}_{j}" for j in range(size)] for block in range(blocks)]

    def linear(columns):
        return " + ".join(f"{draw(10, 99)} {name}" for name in columns)

    constraints = [f"{linear(block)} >= {draw(300, 900)}" for block in names for _ in range(rows)]
    columns = [name for block in names for name in block]
    path.write_text("\n".join(["Minimize", linear(columns), "Subject To", *constraints, "Generals", *columns, "End\n"]))
    return path


def optimum_of(path):
    """SCIP's presolve solves the blocks one by one."""
    return alone("solve", path)["objective"]


def alone(*arguments):
    return result_of(*(argument for argument in arguments if argument != SWITCH_ON), "--no-splitcut")


def search(result):
    return [result[field] for field in SEARCH]


def node_limit(host, nodes):
    return "--set", f"{'limits/totalnodes' if host == SCIP else 'mip_max_nodes'}={nodes}"


@each_host
@pytest.mark.parametrize(
    ("flags", "goal"),
    [
        ((), "time"),
        (("--work-limit", 0.05), "time"),
        (("--time-limit", 0.05), "time"),
        (("--root-only", "--finders", "tableau"), "bound"),
        (("--goal", "bound", "--finders", "tableau"), "bound"),
        (("--goal", "bound", "--work-limit", 0.05), "bound"),
    ],
    ids=str,
)
def test_the_goal_is_time_unless_there_is_only_a_root(flags, goal, host, tmp_path):
    result = result_of("solve", write_knapsacks(tmp_path / "model.lp", columns=24, rows=4), *host, *flags)
    assert (result["goal"], result["cuts_found"] > 0) == (goal, goal == "bound")


def test_an_unknown_goal_is_refused(tmp_path):
    assert_refused(run("solve", write_knapsacks(tmp_path / "model.lp"), "--goal", "speed"), "bound, time or auto")


@each_host
def test_a_short_solve_costs_nothing(host, tmp_path):
    solve = "solve", write_knapsacks(tmp_path / "model.lp"), *host
    result = result_of(*solve)
    assert search(result) == search(alone(*solve)) and (result["splitcut_seconds"], result["decisions"]) == (0, [])
    [summary] = summaries(result["log"])
    assert summary == "splitcut: did not run: the solve was too short to repay a search for cuts (goal time)"


@pytest.mark.parametrize("host", [(), HIGHS], ids=["scip", "highs"])
def test_long_weak_cuts_are_withheld_and_the_search_is_the_hosts_own(host, tmp_path):
    model = write_knapsacks(tmp_path / "model.lp", columns=60, rows=20)
    # In a long cut loop of SCIP's, they would take the place of its own cuts, which are as long.
    solve = "solve", model, *(host or ["--set=separating/maxroundsroot=3"]), *node_limit(host or SCIP, 400)
    result = result_of(*solve, "--effort=0.1")
    own = alone(*solve)
    assert [result[field] for field in ("nodes", "iterations", "objective")] == [
        own["nodes"],
        own["iterations"],
        own["objective"],
    ]
    assert result["dual_bound"] <= own["dual_bound"] and result["cuts_found"] == 0
    assert result["decisions"] and not any(decision["handed_over"] for decision in result["decisions"])
    *decisions, summary = summaries(result["log"])
    assert re.match(
        r"splitcut: \d+ cuts not worth their cost: \d+ % of the gap closed, \d+ non-zeros added", decisions[0]
    )
    assert "(goal time" in summary and "gave the host" not in summary


@needs_data
@each_scip
def test_scip_calls_its_own_separators_in_the_order_that_it_would_alone(version, scip_lib):
    """Two of them have the same priority, and this model's root depends on which comes first."""
    solve = "solve", next(DATA.glob("*/ic97_tension.mps*")), "--scip-lib", scip_lib, *node_limit(SCIP, 2)
    result, own = result_of(*solve, "--set=separating/splitcut/freq=-1"), alone(*solve)
    assert (result["root_bound"], search(result)) == (own["root_bound"], search(own))


@needs_data
def test_on_a_network_cuts_reach_scip_in_the_middle_of_its_cut_loop():
    result = result_of("solve", next(DATA.glob("*/beasleyC1.mps*")), "--set=heuristics=off")
    assert (result["objective"], result["cuts_applied"] > 0) == (pytest.approx(85), True)
    later_rounds = re.findall(r"s\| +1 \| +0 \|", result["log"].split("cuts handed over")[1])
    assert later_rounds


@needs_data
@pytest.mark.parametrize(("has_sos", "seed"), [(False, 0), (False, 1), (False, 2), (True, 0)])
def test_where_scip_has_no_solution_our_own_point_shows_the_gain_if_the_rows_are_the_whole_model(has_sos, seed):
    """The cuts close all of this network's gap. The guess that stands in for a solution leaves half of it at least."""
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(next(DATA.glob("*/beasleyC1.mps*"))))
    if has_sos:
        model.addConsSOS1([model.addVar(ub=1, obj=-1e-3) for _ in range(2)])
    model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.setParam("limits/totalnodes", 1)
    splitcut.include(model, goal="time", effort=1, seed=seed)
    model.optimize()
    most = max(decision["gap_closed"] for decision in splitcut.report(model).decisions)
    assert most < 51 if has_sos else most > 60


def assert_late_cuts_finish(model, *arguments):
    result = result_of("solve", model, *arguments)
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(optimum_of(model)))
    given = [decision for decision in result["decisions"] if decision["handed_over"]]
    assert given[0]["nodes"] > 1 and given[0]["time_ratio"] < 1
    assert 0 < result["cuts_applied"] <= result["cuts_found"] == sum(decision["cuts"] for decision in given)
    return result


@each_scip
def test_short_strong_cuts_reach_scip_in_its_tree(version, scip_lib, tmp_path):
    model = write_blocks(tmp_path / "blocks.lp", 14)
    assert_late_cuts_finish(model, "--scip-lib", scip_lib, *SCIP)


def test_on_one_thread_scip_waits_for_them_and_needs_fewer_nodes(tmp_path):
    model = write_blocks(tmp_path / "blocks.lp", 14)
    result = assert_late_cuts_finish(model, *SCIP)
    assert result["splitcut_seconds"] > 0
    assert alone("solve", model, *SCIP, *node_limit(SCIP, result["nodes"] + 1))["status"] != "optimal"


def test_what_the_tolerance_allows_in_large_rows_does_not_hide_their_gain(tmp_path):
    """The two rows cancel in the objective, but the tolerance on them is worth more than the gap."""
    model = write_blocks(tmp_path / "blocks.lp", 14)
    model.write_text(model.read_text().replace("Subject To", "+ a + b - c - d\nSubject To\na + b >= 3e7\nc + d <= 3e7"))
    assert_late_cuts_finish(model, *SCIP)


def restarts(result):
    return sum(decision["restarted"] for decision in result["decisions"])


@each_scip
def test_scip_restarts_with_cuts_whose_bound_passes_that_of_its_tree(version, scip_lib, tmp_path):
    solve = write_blocks(tmp_path / "blocks.lp", 20), "--scip-lib", scip_lib, *SCIP
    result = assert_late_cuts_finish(*solve, MAY_RESTART)
    assert restarts(result) == result["log"].count("; restarting, since their bound passes the tree's") == 1
    assert "performing user restart" in result["log"].split("; restarting")[1]


@pytest.mark.parametrize(
    "setting",
    [
        "presolving/maxrestarts=0",
        "limits/restarts=0",
        "limits/nodes=1000000",
        "limits/stallnodes=1000000",
        "estimation/restarts/restartpolicy=n",
        "estimation/restarts/restartlimit=0",
    ],
)
def test_but_not_against_the_users_settings(setting, tmp_path):
    result = assert_late_cuts_finish(write_blocks(tmp_path / "blocks.lp", 20), *SCIP, MAY_RESTART, "--set", setting)
    assert restarts(result) == 0 and "user restart" not in result["log"]


def test_they_reach_highs_and_on_one_thread_the_solve_repeats(tmp_path):
    model = write_blocks(tmp_path / "blocks.lp", 80)
    first, second = (assert_late_cuts_finish(model, *HIGHS) for _ in range(2))
    assert search(first) == search(second) and first["cuts_found"] == second["cuts_found"]


@needs_data
@pytest.mark.parametrize(("host", "name", "optimum"), [("scip", "lseu", 1120), ("highs", "pp08aCUTS", 7350)])
def test_our_cuts_survive_a_restart_of_the_host(host, name, optimum):
    solve = "solve", next(DATA.glob(f"*/{name}.mps*")), f"--host={host}", "--effort=0.5", "--json"
    done = run(*solve, env=os.environ | {"SPLITCUT_LOG": "debug"})
    assert json.loads(done.stdout)["objective"] == pytest.approx(optimum, rel=1e-4)
    assert re.search(r"Stored: FinderRecord \{ calls: \d+, cuts: [1-9]", done.stderr)
