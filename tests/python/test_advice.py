"""From a slow solve to a decision: the advice of `ab`, its budget, the gap, and the hints of a solve without cuts."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys

import pytest
from experiments import LITTLE_WORK, ROOT, SPLITCUT, knapsack, market_split, results, rows, splitcut
from workbench import assert_refused, result_of, run, write_knapsacks, write_set_cover

each_host = pytest.mark.parametrize("host", ["scip", "highs"])
ARMS = ["--arm", "bound=--goal bound --work-limit 0.2 --set heuristics=off --set limits/nodes=5000"]


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """A real experiment, with three models, three arms and three seeds."""
    folder = tmp_path_factory.mktemp("solved")
    for seed in range(3):
        knapsack(folder / f"k{seed}.lp", seed)
    splitcut("ab", folder, "--out", folder / "out", "--full", "--seeds", 3, "--jobs", 2, *ARMS)
    return folder / "out"


def advised(solved, folder, seconds, gaps=None, seeds=3):
    """The report on that experiment, with each arm's times replaced. The k-th seed on model m takes `[m + k]`."""
    shutil.copytree(solved, folder, dirs_exist_ok=True)
    plan = json.loads((folder / "plan.json").read_text())
    for index, model in enumerate(plan["models"]):
        model["runs"] = [each for each in model["runs"] if each["seed"] < seeds]
        for each in model["runs"]:
            path, times = folder / "runs" / each["file"], seconds[each["arm"]]
            record = json.loads(path.read_text())
            record["result"]["seconds"] = times[(index + each["seed"]) % len(times)]
            record["result"] |= {"status": "time_limit", "gap": gaps[each["arm"]]} if gaps else {}
            path.write_text(json.dumps(record))
    (folder / "plan.json").write_text(json.dumps(plan))
    return splitcut("report", folder).stdout, results(folder)["advice"]


@pytest.mark.parametrize(
    ("splitcut_seconds", "bound_seconds", "decision", "arm"),
    [
        ([5, 6, 7], [20], "use", "splitcut"),
        ([11, 12], [3, 4], "use", "bound"),
        ([5], [4.9], "use", "splitcut"),
        ([10.1, 10.2], [20, 25], "leave_off", "splitcut"),
        ([4, 9, 18], [20, 25], "undecided", "splitcut"),
    ],
)
def test_the_report_opens_with_the_advice(solved, tmp_path, splitcut_seconds, bound_seconds, decision, arm):
    text, advice = advised(solved, tmp_path, {"scip": [10], "splitcut": splitcut_seconds, "bound": bound_seconds})
    assert (advice["decision"], advice["arm"]) == (decision, arm)
    assert (
        text.startswith(advice["headline"])
        and f"<h1>{advice['headline'][:18]}" in (tmp_path / "report.html").read_text()
    )
    assert (advice["paste"] is None) == (decision == "leave_off") and bool(advice["more_runs"]) == (
        decision == "undecided"
    )


def test_three_sure_wins_of_different_sizes_are_advised_once_a_second_seed_shows_them_sure(solved, tmp_path):
    shutil.copytree(solved, tmp_path / "steady")
    for path in (tmp_path / "steady/runs").glob("k?.[sb]*"):
        record = json.loads(path.read_text())
        ours = [9, 6, 1][int(path.name[1])] + int(record["recipe"]["label"][-1]) / 10
        record["result"]["seconds"] = ours if ".splitcut" in path.name else 10
        path.write_text(json.dumps(record))
    splitcut("report", tmp_path / "steady")
    report = results(tmp_path / "steady")
    assert report["advice"]["decision"] == "use" and report["arms"][1]["full"]["time_ratio"]["interval"][1] > 1
    one_seed = advised(solved, tmp_path / "once", {"scip": [10], "splitcut": [9, 6, 1], "bound": [10]}, seeds=1)[1]
    assert (one_seed["decision"], one_seed["more_runs"]) == ("undecided", 6)


def test_runs_that_end_at_the_limit_are_ranked_by_their_gap(solved, tmp_path):
    seconds, gaps = dict.fromkeys(["scip", "splitcut", "bound"], [60]), {"scip": 0.04, "splitcut": None, "bound": 0.01}
    text, advice = advised(solved, tmp_path, seconds, gaps)
    assert (advice["decision"], advice["arm"], advice["cost_ratio"]["mean"]) == ("use", "bound", pytest.approx(2 / 5))
    assert "solves 0 of 9 runs instead of 0" in advice["reason"] and "gap on 3 of 3 models" in advice["reason"]
    [total] = (line.split()[2:] for line in text.splitlines() if line.startswith("all models"))
    assert total == ["0/9", "60.00"] * 3, "no model has a final gap in every arm"
    assert next(line.split() for line in text.splitlines() if line.startswith("k2")) == [
        "k2",
        "0/3",
        "60.00",
        "4.00",
        "0/3",
        "60.00",
        "-",
        "0/3",
        "60.00",
        "1.00",
    ]


def test_the_plot_shows_final_gaps_if_no_run_is_solved(solved, tmp_path):
    arms = ["scip", "splitcut", "bound"]
    advised(solved, tmp_path, dict.fromkeys(arms, [60]), dict(zip(arms, [0.04, 0.02, 0.01], strict=True)))
    assert re.findall("<figcaption>(.*?)<", (tmp_path / "report.html").read_text())[0] == "Final gap"
    assert [arm["full"]["gap"] for arm in results(tmp_path)["arms"]] == pytest.approx([0.04, 0.02, 0.01])


def test_the_page_shows_the_advice_one_table_and_one_plot_and_folds_the_rest(solved, tmp_path):
    text, _ = advised(solved, tmp_path, {"scip": [10], "splitcut": [5, 6, 7], "bound": [20]})
    page = (tmp_path / "report.html").read_text()
    shown = page[page.index("<body>") : page.index("<details")]
    assert re.findall(r'id="(\w+)"', shown) == ["advice", "models", "notes", "overview"]
    assert re.findall("<figcaption>(.*?)<", shown) == ["Solve time"] and "closed" not in shown + text
    own = "splitcut (goal=bound, work_limit=0.2, heuristics=off, limits/nodes=5000)"
    assert [arm["label"] for arm in results(tmp_path)["arms"]] == ["SCIP alone", "splitcut (defaults)", own]


@pytest.mark.parametrize("kind", ["python", "scip", "command_line"])
def test_the_lines_to_paste_run_with_the_arms_settings(solved, tmp_path, kind):
    text, advice = advised(solved, tmp_path, {"scip": [10], "splitcut": [11], "bound": [3]})
    line = advice["paste"][kind]
    assert line in text
    shutil.copy(ROOT / "examples/plant.lp", tmp_path)
    reading = "import pyscipopt, splitcut\nmodel = pyscipopt.Model()\nmodel.readProblem('plant.lp')"
    program = f"{reading}\n{line}\nmodel.optimize()"
    command = [sys.executable, "-c", program] if kind == "python" else ["sh", "-ec", line.replace("MODEL", "plant.lp")]
    environment = os.environ | {
        "PYTHONPATH": str(ROOT / "python"),
        "PATH": f"{os.path.dirname(SPLITCUT)}:{os.environ['PATH']}",
    }
    log = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True, stderr=subprocess.STDOUT)
    assert re.search(r"splitcut: [1-9]\d* cuts in .* root bound", log) and "optimal solution found" in log
    assert "trivial heuristic" not in log


@each_host
def test_a_budget_tries_the_sensible_settings_and_adds_seeds_until_it_is_decided(host, tmp_path):
    model, out = write_knapsacks(tmp_path / "k.lp"), tmp_path / "out"
    splitcut("ab", model, "--out", out, "--budget", 60, "--host", host)
    report, cells = results(out), rows(out)["k"]["arms"]
    assert list(cells) == [host, "splitcut", "bound", "spare-core"][: 3 + (len(os.sched_getaffinity(0)) > 1)]
    assert report["setup"]["full"] and report["setup"]["host_time_limit"] == pytest.approx(30 / len(cells))
    assert 1 < len(cells[host]["runs"]) == max(len(cell["runs"]) for cell in cells.values())
    assert report["advice"]["decision"] != "undecided" or report["setup"]["seeds"] == 30

    again = splitcut("ab", model, "--out", out, "--budget", 600, "--host", host)
    assert again.stderr.strip().endswith(" 0 to do") and results(out)["advice"] == report["advice"]


def test_a_budget_adds_no_seed_that_would_pass_it(tmp_path):
    model = market_split(tmp_path / "hard.lp")
    flags = ["--budget", 2, "--host-time-limit", 1, "--goal", "time", "--threads", 1]
    assert "about 2 more runs would decide" in splitcut("ab", model, "--out", tmp_path, *flags).stdout
    assert [len(cell["runs"]) for cell in rows(tmp_path)["hard"]["arms"].values()] == [1, 1]


@each_host
@pytest.mark.parametrize("gap", ["0.05", "5%", "5 %"])
def test_a_solve_ends_at_the_gap_and_reports_it(host, gap, tmp_path):
    result = result_of("solve", write_knapsacks(tmp_path / "k.lp", 40, 8), "--host", host, "--gap", gap)
    assert result["status"] == {"scip": "gap_limit", "highs": "optimal"}[host] and result["cpu_seconds"] > 0
    assert (
        1e-3 < result["gap"] == pytest.approx(result["dual_bound"] / result["objective"] - 1) and result["gap"] <= 0.05
    )


@pytest.mark.parametrize("gap", ["1", "-0.1", "0,5%", "nan"])
def test_a_gap_that_could_be_misread_is_refused(gap):
    assert_refused(run("solve", ROOT / "examples/plant.lp", f"--gap={gap}"), "such as 0.005")


@each_host
def test_an_experiment_counts_a_run_within_the_gap_as_solved(host, tmp_path):
    model = write_knapsacks(tmp_path / "k.lp", 40, 8)
    splitcut("ab", model, "--out", tmp_path, "--host", host, "--full", "--gap", "5%", *LITTLE_WORK)
    assert [arm["full"]["solved"] for arm in results(tmp_path)["arms"]] == [1, 1]
    lines = list(csv.DictReader((tmp_path / "results.csv").open()))
    assert all(1e-3 < float(line["gap"]) <= 0.05 and float(line["cpu_seconds"]) > 0 for line in lines)


@each_host
def test_only_a_solve_without_cuts_ends_with_what_to_try(host, tmp_path):
    solve = "solve", write_knapsacks(tmp_path / "k.lp"), "--host", host
    done = run(*solve)
    assert re.match(r"to try +goal=bound", done.stdout.splitlines()[-1])
    assert done.stderr.count("splitcut's hint: goal=bound") == 1
    for flags in (["--goal=bound"], ["--no-splitcut"]):
        result = result_of(*solve, *flags)
        assert result["hint"] is None and "hint" not in result["log"]


def test_a_long_strengthen_writes_its_progress_to_a_file_and_not_to_a_pipe(tmp_path):
    command = [
        SPLITCUT,
        "strengthen",
        write_set_cover(tmp_path / "c.lp", 600, 300, 12),
        "--time-limit=7",
        "--threads=1",
    ]
    with (tmp_path / "log").open("w") as log, subprocess.Popen(command, stderr=log):
        assert subprocess.run(command, capture_output=True, check=True).stderr == b""
    assert re.fullmatch(r"after \d s: round \d+: bound [\d.]+, .*\n", (tmp_path / "log").read_text())
