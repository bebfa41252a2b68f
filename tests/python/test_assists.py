"""What a solve gets besides rows under the goal `time`: a bound and solutions.

`SPLITCUT_ASSISTS=0..2000 pytest tests/python/test_assists.py -k whatever -n 2 -rP` tries that range of seeds.
"""

import json
import os
import random
import re
import signal
import subprocess
from collections import Counter

import pyscipopt
import pytest
import splitcut
from installed import DATA, needs_data
from unit_models import Column, Model, generalised_assignment
from workbench import SPLITCUT, each_scip, result_of, seeds_for, summaries

SEEDS = range(*map(int, os.environ.get("SPLITCUT_ASSISTS", "0..6").split("..")))
# Short solves would get nothing by default.
EAGER = "--goal=time", "--effort=30", "--work-limit=0.3"
HIGHS = "--host=highs", "--set=threads=1"

each_host = pytest.mark.parametrize("host", [(), HIGHS], ids=["scip", "highs"])


def assignment(draw, agents=4, jobs=22):
    """Agents do unequal parts of a job. That keeps the Lagrangian tree out, which would leave nothing to our LP."""
    model = generalised_assignment(draw, agents, jobs)
    for column in model.columns.values():
        column.cost += draw.random()
    model.rows[:agents] = [(row, relation, 1.6 * side) for row, relation, side in model.rows[:agents]]
    model.rows[agents:] = [({name: draw.choice([2, 3, 5]) for name in row}, ">=", 5) for row, *_ in model.rows[agents:]]
    return model


def production(draw, products=30, machines=4):
    """General integers, and overtime as a continuous column."""
    model = Model({f"over{i}": Column(draw.uniform(2, 4)) for i in range(machines)})
    hours = [{f"x{j}": draw.randint(20, 99) for j in range(products)} for _ in range(machines)]
    for name in hours[0]:
        model.columns[name] = Column(-sum(row[name] for row in hours) / machines - draw.uniform(0, 30), 3, True)
    model.rows = [(row | {f"over{i}": -1}, "<=", sum(row.values())) for i, row in enumerate(hours)]
    return model


def write(path, seed, maximises=False):
    """The objective has a constant. To maximise, the costs change sign."""
    model, sign = [assignment, production][seed % 2](random.Random(seed)), -1 if maximises else 1
    for column in model.columns.values():
        column.cost *= sign
    text = model.write(path).read_text().replace("\nSubject To", f" {100 * sign:+}\nSubject To")
    path.write_text(text.replace("Minimize", "Maximize") if maximises else text)
    return path


def node_limit(host, nodes):
    return f"--set={'mip_max_nodes' if host else 'limits/totalnodes'}={nodes}"


def took_bound(result):
    return result["summary"].startswith("splitcut: raised the bound to ")


def ended_by_bound(result):
    return ", which meets the limit, with its " in result["summary"]


def assert_reports_our_bound(result, sign=1):
    """The host has taken it, or it stands beside the host's own."""
    assert result["dual_bound"] == pytest.approx(result["proved_bound"], abs=1e-6)
    is_beside = sign * (result["dual_bound"] - result["host_dual_bound"]) > 1e-6
    assert "where the host has" in result["summary"] if is_beside else took_bound(result)
    assert [line for line in summaries(result["log"]) if "(goal " in line] == [result["summary"]]


def assert_right(host, seeds, folder):
    """Returns in how many solves the host got each kind of help."""
    got = Counter()
    for seed in seeds:
        sign = -1 if seed % 4 > 1 else 1
        solve = "solve", write(folder / "model.lp", seed, sign < 0), *host, "--gap=0", "--quiet"
        optimum = result_of(*solve, "--no-splitcut")["objective"]
        # A small work limit leaves no room for a long search of the core.
        result = result_of(*solve, *(EAGER if seed % 3 else ["--effort=2"]), "--threads", 1 + (seed % 5 == 0))
        assert (result["status"], result["objective"]) == ("optimal", pytest.approx(optimum)), seed
        assert result["dual_bound"] == pytest.approx(optimum), seed
        assert result["proved_bound"] is None or sign * (result["proved_bound"] - optimum) <= 1e-6 * abs(optimum), seed
        got.update(solutions=result["solutions"] > 0, bound=result["proved_bound"] is not None)
    print(f"of {len(seeds)} solves, these got help: {dict(got)}")
    return got


@each_scip
def test_whatever_scip_gets_its_optimum_stays(version, scip_lib, tmp_path):
    assert min(assert_right(("--scip-lib", scip_lib), seeds_for(version, SEEDS), tmp_path).values()) > 0


def test_whatever_highs_gets_its_optimum_stays(tmp_path):
    assert min(assert_right(HIGHS, SEEDS, tmp_path).values()) > 0


@pytest.fixture
def hard(tmp_path):
    return assignment(random.Random(0), agents=8, jobs=30).write(tmp_path / "hard.lp")


@pytest.fixture
def led(tmp_path):
    """Here our bound stays far ahead of the host's, though too little work is allowed to end the solve."""
    model = generalised_assignment(random.Random(0), agents=20, jobs=100).write(tmp_path / "led.lp")
    return model, "--goal=time", "--work-limit=0.3"


@pytest.mark.parametrize(("host", "sign"), [((), 1), ((), -1), (HIGHS, -1)], ids=["scip-min", "scip-max", "highs-max"])
def test_at_a_node_limit_the_solve_reports_the_better_bound(host, sign, led):
    model, *flags = led
    if sign < 0:
        head, rest = model.read_text().split("Subject To")
        model.write_text(head.replace("Minimize", "Maximize").replace("+", "-") + "Subject To" + rest)
    solve = "solve", model, *host, node_limit(host, 2)
    own, result = result_of(*solve, "--no-splitcut"), result_of(*solve, *flags)
    assert result["status"] == own["status"] and sign * result["proved_bound"] > sign * own["dual_bound"]
    assert_reports_our_bound(result, sign)


def test_and_at_scips_stall_limit(led):
    result = result_of("solve", *led, "--set=limits/stallnodes=3", "--set=separating/maxroundsroot=2")
    assert result["status"] == "node_limit"
    assert_reports_our_bound(result)


def test_and_at_that_of_highs(tmp_path):
    model = generalised_assignment(random.Random(0), agents=5, jobs=30).write(tmp_path / "model.lp")
    slow = [f"--set=mip_heuristic_run_{name}=false" for name in ("rens", "rins", "root_reduced_cost")]
    slow += "--set=mip_pscost_minreliable=0", "--set=mip_max_stall_nodes=1"
    result = result_of("solve", model, *HIGHS, *slow, "--gap=0", "--effort=30", "--work-limit=0.005")
    assert result["status"] == "solution_limit" and result["dual_bound"] > result["host_dual_bound"]
    assert_reports_our_bound(result)


@each_host
def test_and_at_ctrl_c(host, led):
    command = [SPLITCUT, "solve", *led, *host, "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"SPLITCUT_LOG": "debug"}, **pipes) as process:
        turns = (re.search(r"dual bound (\S+), ours Some\((.*?)\)", line) for line in process.stderr)
        assert any(turn and float(turn[2]) > float(turn[1]) + 5 for turn in turns)
        process.send_signal(signal.SIGINT)
        log, output = process.stderr.read(), process.stdout.read()
    result = json.loads(output[output.index("{") :]) | {"log": log}
    assert result["status"] == "interrupted"
    assert_reports_our_bound(result)


def test_scips_queue_keeps_its_own_bounds_and_the_report_has_ours(led):
    """SCIP allows no call to change the bound of a leaf."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(led[0]))
    scip.setParams({"limits/nodes": 30, "separating/maxroundsroot": 2, "branching/pscost/priority": 10**6})
    splitcut.include(scip, work_limit=0.3)
    scip.optimize()
    report, leaves = splitcut.report(scip), scip.getOpenNodes()[0]
    assert len({leaf.getLowerbound() for leaf in leaves}) > 1
    assert scip.getDualbound() < report.proved_bound - 1 and "where the host has" in report.summary


@each_scip
@pytest.mark.parametrize(
    ("flags", "status", "restarts"),
    [
        (["--gap=0"], "optimal", False),
        (["--gap=1%"], "gap_limit", True),
        (["--gap=1%", "--set=presolving/maxrestarts=0"], "gap_limit", False),
    ],
    ids=["optimal", "gap", "gap without a restart"],
)
def test_our_bound_ends_scips_solve_also_once_it_has_a_queue(flags, status, restarts, version, scip_lib, tmp_path):
    model = generalised_assignment(random.Random(0), agents=3, jobs=15).write(tmp_path / "model.lp")
    # Without heuristics SCIP takes no solution of ours, and must branch until it has one that our bound meets.
    short = "separating/maxroundsroot=1", "heuristics=off", "branching/pscost/priority=1000000"
    solve = "solve", model, "--scip-lib", scip_lib
    result = result_of(*solve, *(f"--set={each}" for each in short), *EAGER[:2], "--work-limit=0.01", *flags)
    optimum = result_of(*solve, *EAGER)["objective"]
    assert result["status"] == status and result["nodes"] > 10
    assert result["host_dual_bound"] <= optimum + 1e-6 and optimum <= round(result["objective"])
    assert result["objective"] <= 1.01 * result["host_dual_bound"]
    assert result["summary"].startswith("splitcut: proved ") and ("user restart" in result["log"]) == restarts


def test_our_bound_ends_scips_solve_at_its_limit_on_the_dual_bound(led):
    short = node_limit((), 3), "--set=separating/maxroundsroot=2", "--set=branching/pscost/priority=1000000"
    solve = "solve", *led, *short, "--effort=30"
    limit = (result_of(*solve)["proved_bound"] + result_of("solve", led[0], *short, "--no-splitcut")["dual_bound"]) / 2
    result = result_of(*solve, f"--set=limits/dual={limit}")
    assert result["status"] == "objective_limit" and ended_by_bound(result) and result["host_dual_bound"] >= limit


@needs_data
def test_a_restart_of_highs_does_not_turn_our_stop_into_an_interrupt():
    result = result_of("solve", DATA / "miplib3/fixnet6.mps.gz", *HIGHS, "--threads=2", "--gap=0.136%")
    assert result["status"] == "optimal" and result["dual_bound"] <= 3983 <= result["objective"] + 1e-6
    assert result["gap"] <= 0.00136


@each_scip
def test_scip_reports_our_bound_also_where_its_time_ends_in_the_cut_loop(version, scip_lib, led):
    model, *flags = led
    endless = "--set=separating/maxstallroundsroot=-1", "--set=limits/time=4"
    result = result_of("solve", model, "--scip-lib", scip_lib, *endless, *flags)
    assert result["status"] == "time_limit"
    assert_reports_our_bound(result)


@each_host
def test_a_solve_ends_with_the_hosts_own_status_once_our_bound_meets_the_gap(host, led):
    result = result_of("solve", led[0], *host, node_limit(host, 5000), "--gap=0.4%")
    assert result["status"] == ("optimal" if host else "gap_limit") and ended_by_bound(result)
    assert 0 < result["gap"] <= 0.004


@each_host
def test_the_bound_of_our_lp_ends_a_solve_where_our_tree_does_not_apply(host, tmp_path):
    model = assignment(random.Random(0), agents=12, jobs=40).write(tmp_path / "model.lp")
    # With a second turn SCIP would get rows, and meet the gap with those.
    flags = EAGER if host else (*EAGER[:2], "--work-limit=0.1", "--set=separating/maxroundsroot=2")
    solve = "solve", model, *host, *flags, node_limit(host, 3)
    stopped = result_of(*solve)
    assert_reports_our_bound(stopped)
    assert " with its LP in " in stopped["summary"] and "Lagrangian" not in stopped["log"]
    ended = result_of(*solve, f"--gap={1.001 * stopped['gap']}")
    assert ended["status"] == ("optimal" if host else "gap_limit") != stopped["status"] and ended_by_bound(ended)
    assert ended["dual_bound"] == pytest.approx(ended["proved_bound"])


@each_host
@pytest.mark.parametrize("threads", [1, 2])
def test_near_its_time_limit_a_solve_ends_with_our_bound_and_has_kept_its_last_tenth(host, threads, tmp_path):
    """The tree leads here. Only a step that is under way when its time ends may pass that, until it has stopped."""
    model = generalised_assignment(random.Random(0), agents=20, jobs=100).write(tmp_path / "model.lp")
    limit = f"--set={'time_limit' if host else 'limits/time'}=2"
    result = result_of("solve", model, *host, limit, "--gap=0", "--effort=1", "--threads", threads)
    assert result["status"] == "time_limit" and result["splitcut_seconds"] < 0.9 * 2 + 0.1
    assert_reports_our_bound(result)


@pytest.mark.parametrize(("host", "switch"), [((), "heuristics=off"), (HIGHS, "mip_heuristic_effort=0")])
def test_a_host_whose_heuristics_are_off_gets_no_solution(host, switch, tmp_path):
    models = [write(tmp_path / f"{seed}.lp", seed) for seed in range(2)]
    counts = [
        sum(result_of("solve", model, *host, *EAGER, *flags)["solutions"] for model in models)
        for flags in ([], ["--set", switch])
    ]
    assert counts[0] > 0 == counts[1]


@each_host
@pytest.mark.parametrize(
    ("flags", "rank"),
    [
        (EAGER, "and the host's cuts"),
        ((*EAGER, "--base=model"), "for rank 1"),
        (("--goal=bound", "--work-limit=0.1"), "for rank 1"),
        (("--goal=bound", "--work-limit=0.1", "--base=lp"), "and the host's cuts"),
    ],
    ids=["time", "time on the model", "bound", "bound on the lp"],
)
def test_the_log_says_what_the_cuts_are_derived_from(host, flags, rank, hard):
    assert result_of("solve", hard, *host, node_limit(host, 5), *flags)["log"].count(f"{rank}\nsplitcut: ") == 1


@each_host
def test_a_bound_on_what_the_host_has_left_is_not_reported_beyond_its_best_solution(host, tmp_path):
    assert assert_right(host, [33], tmp_path)["bound"] == 1
