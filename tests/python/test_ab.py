"""The runs of `splitcut ab`, in real hosts."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from experiments import LITTLE_WORK, SPLITCUT, knapsack, market_split, results, rows, splitcut, write_solu
from scipy import stats

needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="finds a process's children in /proc")


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    """A folder of three models, and an experiment on them."""
    folder, out = tmp_path_factory.mktemp("models"), tmp_path_factory.mktemp("out")
    answers = {f"k{seed}": knapsack(folder / f"k{seed}.lp", seed, maximize=seed != 1) for seed in range(3)}
    solu = write_solu(folder / "optima.solu", {name: optimum for name, (_, optimum) in answers.items()})
    flags = ["--solu", solu, *LITTLE_WORK]
    splitcut("ab", folder, "--out", out, "--seeds", 2, "--jobs", 2, *flags)
    return SimpleNamespace(folder=folder, answers=answers, flags=flags, out=out)


def records(out):
    return {path.name: json.loads(path.read_text()) for path in (out / "runs").glob("*.json")}


def bounds(out):
    cells = [(name, arm, cell) for name, row in rows(out).items() for arm, cell in row["arms"].items()]
    return {(name, arm): [run["root_bound"] for run in cell["runs"]] for name, arm, cell in cells}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def proc(pid, name):
    try:
        return Path(f"/proc/{pid}/{name}").read_text(errors="replace")
    except OSError:
        return ""


def child_solving(parent, model):
    def is_it(pid):
        command = proc(pid, "cmdline").split("\0")
        return f"\nPPid:\t{parent.pid}\n" in proc(pid, "status") and "solve" in command and str(model) in command

    return wait_for(lambda: next((int(pid) for pid in os.listdir("/proc") if pid.isdigit() and is_it(pid)), None))


@pytest.fixture
def start():
    """Starts commands that end with the test at the latest."""
    started = []

    def command(*arguments):
        started.append(subprocess.Popen([SPLITCUT, *map(str, arguments)]))
        return started[-1]

    yield command
    for process in started:
        process.kill()
        process.wait()


def test_gap_closed_is_measured_from_the_lp_bound_in_either_sense(suite):
    assert list(rows(suite.out)) == list(suite.answers)
    for name, row in rows(suite.out).items():
        lp_bound, optimum = suite.answers[name]
        assert (row["lp_bound"], row["optimum"]) == pytest.approx((lp_bound, optimum))
        for cell in row["arms"].values():
            closed = [100 * (run["root_bound"] - lp_bound) / (optimum - lp_bound) for run in cell["runs"]]
            assert cell["gap_closed"] == pytest.approx(sum(closed) / 2, abs=1e-4)
            assert cell["host_seconds"] + cell["splitcut_seconds"] == pytest.approx(cell["seconds"], abs=1e-3)
        assert row["arms"]["scip"]["splitcut_seconds"] == 0 < row["arms"]["splitcut"]["splitcut_seconds"]


def test_the_interval_is_that_of_a_paired_t_test_over_the_models(suite):
    closed = {arm: [row["arms"][arm]["gap_closed"] for row in rows(suite.out).values()] for arm in ("splitcut", "scip")}
    versus = results(suite.out)["arms"][1]["versus_host"]
    assert versus["difference"]["interval"] == pytest.approx(stats.ttest_rel(*closed.values()).confidence_interval())
    assert versus["wins"] == sum(ours > theirs + 0.1 for ours, theirs in zip(*closed.values(), strict=True))
    assert versus["wins"] + versus["ties"] + versus["losses"] == 3


def test_a_run_gives_the_bound_of_solve_under_its_seed(suite):
    seed = ["--set", "randomization/randomseedshift=1", "--set", "randomization/permutationseed=1"]
    for arm, flags in (("scip", ["--no-splitcut"]), ("splitcut", LITTLE_WORK)):
        solve = ["solve", suite.folder / "k0.lp", "--root-only", "--json", *flags]
        expected = [json.loads(splitcut(*solve, *more).stdout)["root_bound"] for more in ([], seed)]
        assert bounds(suite.out)["k0", arm] == expected


def test_shards_add_up_to_the_unsharded_result(suite, tmp_path):
    shards = [tmp_path / "1", tmp_path / "2"]
    for shard in shards:
        splitcut("ab", suite.folder, "--out", shard, "--seeds", 2, "--shard", f"{shard.name}/2", *suite.flags)
    assert [(list(rows(shard)), results(shard)["pending"]) for shard in shards] == [
        (["k0", "k2"], ["k1"]),
        (["k1"], ["k0", "k2"]),
    ]
    splitcut("report", *shards, "--out", tmp_path / "all")
    assert bounds(tmp_path / "all") == bounds(suite.out)
    merged, whole = (results(out)["arms"][1]["versus_host"] for out in (tmp_path / "all", suite.out))
    assert merged["difference"] == whole["difference"]


def test_only_runs_whose_settings_or_file_changed_are_repeated(tmp_path):
    model, out = tmp_path / "k.lp", tmp_path / "out"
    knapsack(model, 0)

    def repeated(*flags):
        progress = splitcut("ab", model, "--out", out, *flags).stderr.splitlines()
        return [line.split()[2].rstrip(":") for line in progress if line.startswith("[")]

    everything = ["relaxation", "reference", "scip-0", "splitcut-0"]
    assert repeated(*LITTLE_WORK) == everything
    assert repeated(*LITTLE_WORK) == []
    assert repeated("--work-limit", 0) == ["splitcut-0"]
    assert rows(out)["k"]["arms"]["splitcut"]["runs"][0]["cuts_found"] == 0
    assert repeated("--work-limit", 0, "--set", "presolving=off") == ["scip-0", "splitcut-0"]
    next((out / "runs").glob("k.relaxation.*")).write_text("{")
    assert repeated(*LITTLE_WORK) == ["relaxation"]
    lp_bound, _ = knapsack(model, 1)
    assert repeated(*LITTLE_WORK) == everything
    assert rows(out)["k"]["lp_bound"] == pytest.approx(lp_bound)


def test_without_an_optimum_an_extra_solve_stands_in_and_the_report_says_so(suite, tmp_path):
    done = splitcut("ab", suite.folder / "k1.lp", "--out", tmp_path, *LITTLE_WORK)
    row = rows(tmp_path)["k1"]
    assert (row["optimum"], row["optimum_source"]) == (pytest.approx(suite.answers["k1"][1]), "solved")
    assert "No optimum was given" in done.stdout and "not proved optimal" not in done.stdout


def test_the_table_does_not_call_an_unproved_value_the_optimum(suite, tmp_path):
    solu = tmp_path / "best.solu"
    solu.write_text(f"=best= k1 {suite.answers['k1'][1]}\n")
    table = splitcut("ab", suite.folder / "k1.lp", "--out", tmp_path, "--solu", solu, *LITTLE_WORK).stdout
    [heading] = (line for line in table.splitlines() if "LP bound  " in line)
    assert "best value" in heading and "optimum" not in heading
    assert f"{suite.answers['k1'][1]:.0f}*" in table and "* The best solution known or found" in table


@pytest.mark.parametrize("name", ["k0", "k1"])
def test_a_bound_beyond_the_optimum_comes_first_and_fails(suite, tmp_path, name):
    solu = write_solu(tmp_path / "wrong.solu", {name: suite.answers[name][0]})
    done = splitcut("ab", suite.folder / f"{name}.lp", "--out", tmp_path, "--solu", solu, *LITTLE_WORK, status=1)
    assert done.stdout.startswith(f"CONTRADICTION {name}: the bound")
    page = (tmp_path / "report.html").read_text()
    assert page.index("beyond the known optimum") < page.index("<h1>")


def test_arms_that_disagree_on_the_optimum_fail(tmp_path):
    # With this tolerance SCIP takes solutions that break a row.
    sloppy = "sloppy=--no-splitcut --set numerics/feastol=1e-3"
    model = tmp_path / "near.lp"
    model.write_text("Maximize\n x + y\nSubject To\n 1.0002 x + 1.0001 y <= 2\nBinary\n x y\nEnd\n")
    done = splitcut("ab", model, "--out", tmp_path, "--full", "--arm", sloppy, *LITTLE_WORK, status=1)
    assert "the bound 1 of scip (seed 0) is beyond the solution 2 that sloppy (seed 0) found" in done.stdout


def test_further_arms_take_their_own_flags_on_top_of_the_shared_ones(suite, tmp_path):
    arms = ["--arm", "gomory=--finders tableau", "--arm", "none=--no-splitcut --set separating=off"]
    splitcut("ab", suite.folder / "k0.lp", "--out", tmp_path, "--finders", "aggregate", *arms, *suite.flags)
    cells = rows(tmp_path)["k0"]["arms"]
    called = {arm: [name for name, finder in cell["finders"].items() if finder["calls"]] for arm, cell in cells.items()}
    assert called == {"scip": [], "splitcut": ["aggregate"], "gomory": ["tableau"], "none": []}
    assert cells["none"]["gap_closed"] < cells["scip"]["gap_closed"]


@pytest.mark.parametrize("host", ["scip", "highs"])
def test_full_solves_give_shifted_geometric_means(suite, tmp_path, host):
    models = [suite.folder / "k0.lp", suite.folder / "k1.lp"]
    splitcut("ab", *models, "--out", tmp_path, "--host", host, "--full", "--seeds", 2, "--jobs", 2, *suite.flags)
    assert [arm["name"] for arm in results(tmp_path)["arms"]] == [host, "splitcut"]
    for arm in results(tmp_path)["arms"]:
        runs = [run for row in rows(tmp_path).values() for run in row["arms"][arm["name"]]["runs"]]
        assert (arm["full"]["runs"], arm["full"]["solved"]) == (4, 4)
        assert arm["full"]["seconds"] == pytest.approx(stats.gmean([run["seconds"] + 1 for run in runs]) - 1)
        assert arm["full"]["nodes"] == pytest.approx(stats.gmean([run["nodes"] + 100 for run in runs]) - 100)
    assert "Performance profile" in (tmp_path / "report.html").read_text()


def test_an_unreadable_model_is_a_row_and_the_others_go_on(suite, tmp_path):
    (tmp_path / "broken.mps").write_text("not a model\n")
    splitcut("ab", tmp_path / "broken.mps", suite.folder / "k0.lp", "--out", tmp_path, *suite.flags)
    run = rows(tmp_path)["broken"]["arms"]["scip"]["runs"][0]
    assert run["status"] == "bad_input" and "line 1" in run["error"]
    assert results(tmp_path)["arms"][1]["versus_host"]["models"] == 1
    assert "every run failed" in splitcut("ab", tmp_path / "broken.mps", "--out", tmp_path / "new", status=1).stderr
    assert "is kept" in splitcut("ab", tmp_path / "broken.mps", "--out", tmp_path, status=1).stderr
    assert "k0" in rows(tmp_path)


def test_a_warning_of_a_run_reaches_the_report(tmp_path):
    model = tmp_path / "twice.lp"
    model.write_text("Maximize\n x\nSubject To\n c: x + x <= 3\nGeneral\n x\nEnd\n")
    assert "A run gave a warning" in splitcut("ab", model, "--out", tmp_path).stdout
    assert "a row names a column twice" in (tmp_path / "report.html").read_text()


def test_models_of_one_name_stay_apart(suite, tmp_path):
    other = shutil.copy(suite.folder / "k1.lp", tmp_path / "k0.lp")
    splitcut("ab", suite.folder / "k0.lp", other, other, "--out", tmp_path, *LITTLE_WORK)
    expected = {str(suite.folder / "k0.lp"): suite.answers["k0"][0], str(other): suite.answers["k1"][0]}
    assert {name: row["lp_bound"] for name, row in rows(tmp_path).items()} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("flag", "status", "has_bound"), [("--host-time-limit", "time_limit", True), ("--kill-after", "timed_out", False)]
)
def test_a_run_that_takes_too_long_is_a_row(tmp_path, flag, status, has_bound):
    model = market_split(tmp_path / "hard.lp")
    splitcut("ab", model, "--out", tmp_path, "--full", "--jobs", 2, flag, 1, *LITTLE_WORK, status=int(not has_bound))
    run = rows(tmp_path)["hard"]["arms"]["scip"]["runs"][0]
    assert (run["status"], run["root_bound"] is not None) == (status, has_bound)


@needs_proc
def test_a_crash_counts_as_nothing_closed_and_is_tried_again(tmp_path, start):
    model = market_split(tmp_path / "hard.lp")
    solu = write_solu(tmp_path / "hard.solu", {"hard": 1})
    command = ["ab", model, "--out", tmp_path, "--solu", solu, "--full", "--host-time-limit", 2, *LITTLE_WORK]
    parent = start(*command)
    os.kill(child_solving(parent, model), signal.SIGKILL)
    assert parent.wait() == 0
    crashed, other = (cell["runs"][0] for cell in rows(tmp_path)["hard"]["arms"].values())
    assert (crashed["status"], crashed["gap_closed"], other["status"]) == ("crashed", 0, "time_limit")
    assert "SIGKILL" in crashed["error"]
    assert any("no bound, which counts as 0 %" in note for note in results(tmp_path)["notes"])
    assert "2 done before, 1 to do" in splitcut(*command).stderr


@needs_proc
def test_after_kill_9_no_child_lives_on_and_the_same_command_resumes(tmp_path, start):
    knapsack(tmp_path / "easy.lp", 0)
    hard, out = market_split(tmp_path / "hard.lp"), tmp_path / "out"
    command = ["ab", tmp_path, "--out", out, "--full", *LITTLE_WORK]
    parent = start(*command)
    child = child_solving(parent, hard)
    parent.kill()
    wait_for(lambda: not proc(child, "cmdline"))
    before = records(out)
    assert len(before) == 4

    splitcut("report", out)
    assert (list(rows(out)), results(out)["pending"]) == (["easy"], ["hard"])
    child_solving(start(*command), hard)
    assert records(out) == before


@needs_proc
def test_ctrl_c_says_how_to_resume(tmp_path):
    hard, out = market_split(tmp_path / "hard.lp"), tmp_path / "out"
    command = [SPLITCUT, "ab", hard, "--out", out, "--full"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as parent:
        child = child_solving(parent, hard)
        os.killpg(parent.pid, signal.SIGINT)
        assert f"kept in {out}. The same command resumes" in parent.stderr.read()
    assert parent.returncode == -signal.SIGINT
    wait_for(lambda: not proc(child, "cmdline"))


@pytest.mark.parametrize("maximize", [True, False])
@pytest.mark.parametrize(
    ("before", "text"),
    [("End\n", "SOS\n s: S2:: x0:1 x1:2\n"), ("Binary\n", " i: x0 = 1 -> x1 + x2 <= 2\n")],
    ids=["sos", "indicator"],
)
def test_a_model_that_only_scip_reads_has_a_gap(before, text, maximize, tmp_path):
    """The further constraint removes no point, so the answers are those of the plain model."""
    model = tmp_path / "k.lp"
    answers = knapsack(model, 0, maximize)
    model.write_text(model.read_text().replace(before, text + before))
    splitcut("strengthen", model, status=2)
    splitcut("ab", model, "--out", tmp_path, "--work-limit", 0.1)
    row = rows(tmp_path)["k"]
    assert [row["lp_bound"], row["optimum"]] == pytest.approx(answers)
    assert 0 <= row["arms"]["scip"]["gap_closed"] < row["arms"]["splitcut"]["gap_closed"] <= 100


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--set", "no/such=1"], "no/such"),
        (["--arm", "splitcut=--base lp"], "two arms"),
        (["--arm", "x=--finders nothing"], "nothing"),
        (["--arm", "--base lp"], "--base"),
        (["--shard", "0/2"], "from 1 to N"),
        (["--seeds", "0"], "--seeds"),
        (["--solu", __file__], "test_ab.py:1"),
        (["absent.mps"], "absent.mps"),
    ],
)
def test_a_bad_argument_is_named_before_any_run(suite, tmp_path, flags, cause):
    assert cause in splitcut("ab", suite.folder, "--out", tmp_path / "out", *flags, status=2).stderr
    assert not (tmp_path / "out").exists()


def test_paired_runs_start_together_and_the_report_splits_them_by_difficulty(suite, start, tmp_path):
    hard, out = market_split(tmp_path / "hard.lp"), tmp_path / "out"
    process = start("ab", suite.folder, hard, "--out", out, "--full", "--paired", "--host-time-limit", 2, *suite.flags)

    def solves():
        commands = (proc(pid, "cmdline").split("\0") for pid in os.listdir("/proc") if pid.isdigit())
        return sum("solve" in command and str(hard) in command for command in commands)

    wait_for(lambda: solves() == 2)
    assert process.wait() == 0
    [arm] = [arm for arm in results(out)["arms"] if arm["name"] == "splitcut"]
    brackets = [(each["name"], each["models"], each["solved"]) for each in arm["full"]["by_difficulty"]]
    assert brackets == [("under 10 s", 3, 3), ("unsolved", 1, 0)]


def test_paired_runs_warn_when_their_threads_outnumber_the_cores(suite, tmp_path):
    threads = os.cpu_count()
    run = splitcut("ab", suite.folder / "k0.lp", "--out", tmp_path, "--paired", "--threads", threads, *suite.flags)
    assert f"{threads + 1} threads at a time will share" in run.stderr
