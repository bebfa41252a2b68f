"""`splitcut solve --host highs`. The optima come from highspy or from MIPLIB."""

import csv
import json
import random
import re
import signal
import subprocess

import highspy
import pytest
from installed import DATA, ROOT, knapsacks, needs_data, prefix

EXACT = ["--set", "mip_rel_gap=0"]
SUMMARY = r"splitcut: [1-9]\d* cuts in"


def command(model, *arguments):
    return [prefix() / "bin/splitcut", "solve", model, "--host", "highs", "--json", "--set", "threads=1", *arguments]


def solve(model, *arguments, work=0.1):
    """The report and the log."""
    flags = "--goal=bound", f"--work-limit={work}"
    result = subprocess.run(command(model, *flags, *arguments), capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout), result.stderr


def save(highs, path):
    """Writes the model, and returns its optimum."""
    highs.writeModel(str(path))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    return highs.getObjectiveValue()


def test_the_cuts_move_the_root_bound_and_the_log_says_so():
    model, _, optimum = knapsacks()
    (alone, plain_log), (report, log) = solve(model, "--root-only", "--no-splitcut"), solve(model, "--root-only")
    assert alone["root_bound"] < report["root_bound"] <= optimum
    assert 0 == alone["cuts_applied"] < report["cuts_applied"] <= report["cuts_found"]
    assert (report["host"], report["status"], report["nodes"]) == ("highs", "node_limit", 1)
    assert len(re.findall(SUMMARY, log)) == 1
    assert "splitcut:" not in plain_log


def test_without_cuts_the_two_arms_search_the_same_tree():
    model, _, _ = knapsacks()
    (alone, _), (idle, log) = solve(model, "--no-splitcut"), solve(model, work=0)
    assert all(alone[field] == idle[field] for field in ["root_bound", "dual_bound", "objective", "nodes"])
    assert "splitcut: did not run: its work or time limit is zero" in log


def test_quiet_leaves_the_log_out():
    assert solve(ROOT / "examples/plant.lp", "--quiet")[1] == ""


def test_a_bad_option_of_highs_is_one_line_and_status_2():
    result = subprocess.run(command(knapsacks()[0], "--set", "presolve=maybe"), capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr == 'error: HiGHS\'s option presolve cannot be "maybe"\n'


@pytest.mark.parametrize("presolve", ["on", "off"])
def test_continuous_columns_that_highs_rescales_keep_their_optimum(tmp_path, presolve):
    """Ship in units that differ for each route, from depots that cost something to open."""
    draw, highs = random.Random(3), highspy.Highs()
    highs.silent()
    depots = [highs.addBinary(obj=draw.randint(200, 400)) for _ in range(14)]
    units = [[2.0 ** draw.randint(-6, 6) for _ in range(12)] for _ in depots]
    flows = [[unit * highs.addVariable(obj=unit * draw.randint(1, 9)) for unit in row] for row in units]
    for depot, row in zip(depots, flows, strict=True):
        highs.addConstr(sum(row) <= draw.randint(30, 90) * depot)
    for column in zip(*flows, strict=True):
        highs.addConstr(sum(column) >= draw.randint(10, 40))
    optimum = save(highs, tmp_path / "depots.mps")
    report, _ = solve(tmp_path / "depots.mps", *EXACT, "--set", f"presolve={presolve}")
    assert report["cuts_applied"] > 0
    assert report["objective"] == pytest.approx(optimum)


def test_it_separates_again_after_a_restart_and_keeps_the_optimum(tmp_path, monkeypatch):
    """The first good solution comes after our cuts, and fixes columns. The finders stall with budget to spare."""
    monkeypatch.setenv("SPLITCUT_LOG", "debug")
    late_solution, logs = ["--set", "mip_heuristic_run_feasibility_jump=false"], []
    for seed in (0, 2, 5):
        draw, highs = random.Random(seed), highspy.Highs()
        highs.silent()
        items = [highs.addBinary(obj=-draw.randint(60, 99)) for _ in range(50)]
        for _ in range(6):
            highs.addConstr(sum(draw.randint(10, 60) * item for item in items) <= 500)
        optimum = save(highs, tmp_path / "sacks.mps")
        report, log = solve(tmp_path / "sacks.mps", *EXACT, *late_solution, "--finders=tableau,membership", work=1)
        assert report["objective"] == pytest.approx(optimum)
        assert len(re.findall(SUMMARY, log)) == 1
        logs.append(log)
    assert any(re.search("Gomory: .*[Rr]estarting.*Gomory: ", log, re.DOTALL) for log in logs)


def test_the_time_limit_of_highs_ends_a_separation_without_one():
    report, _ = solve(knapsacks()[0], "--set", "time_limit=0.5", "--set", "mip_max_nodes=1", work=1e6)
    assert report["status"] in ("time_limit", "node_limit")


def test_ctrl_c_ends_the_solve_with_a_report():
    arguments = command(knapsacks()[0], "--goal=bound", "--work-limit=1e6")
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("Solving MIP model"))
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate()
    assert (process.returncode, json.loads(output)["status"]) == (0, "interrupted")


@needs_data
@pytest.mark.parametrize("presolve", ["on", "off"])
@pytest.mark.parametrize("name", ["lseu", "flugpl", "p0282", "vpm2"])
def test_miplib_keeps_its_optimum(name, presolve):
    with open(DATA / "instances.csv") as table:
        [row] = [row for row in csv.DictReader(table) if row["name"] == name]
    report, _ = solve(DATA / row["file"], *EXACT, "--set", f"presolve={presolve}")
    assert report["cuts_applied"] > 0
    assert (report["status"], report["objective"]) == ("optimal", pytest.approx(float(row["optimum"])))
