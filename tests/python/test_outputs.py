"""An output replaces only an earlier one of its kind, and never one with cuts by one without."""

import gzip
import shutil
import threading

import highspy
import pyscipopt
import pytest
import splitcut
from experiments import LITTLE_WORK, STORED, results
from workbench import (
    ROOT,
    assert_refused,
    result_of,
    run,
    write_knapsacks,
)

QUICK = "--work-limit", 0.05
INFEASIBLE = "Minimize\n x\nSubject To\n x >= 2\n x <= 1\nEnd\n"
FOREIGN = {
    "a model": (ROOT / "examples/plant.lp").read_bytes(),
    "a packed model": gzip.compress((ROOT / "tests/data/bakery.mps").read_bytes()),
    "JSON": b'{"budget": 3}',
    "notes": b"Monday: ask about the budget.\nTuesday: 3 trucks.\n",
    "binary": bytes(range(256)),
}


@pytest.fixture
def model(tmp_path):
    return write_knapsacks(tmp_path / "model.lp")


@pytest.fixture
def outputs(model, tmp_path):
    """A file of each kind, by the flag that has written it."""
    names = {"-o": "s.mps", "--certificate": "s.json", "--vipr": "s.vipr", "--solution": "s.sol"}
    files = {flag: tmp_path / name for flag, name in names.items()}
    result_of("strengthen", model, *QUICK, "-o", files["-o"], "--certificate", files["--certificate"])
    result_of("verify", model, files["--certificate"], "--vipr", files["--vipr"])
    result_of("solve", model, "--host=highs", "--solution", files["--solution"])
    return files


def test_each_output_replaces_its_own_kind_and_no_other(model, outputs, tmp_path):
    commands = {
        "-o": ("strengthen", model, *QUICK),
        "--certificate": ("strengthen", model, *QUICK),
        "--save": ("strengthen", model, *QUICK),
        "--vipr": ("verify", model, outputs["--certificate"]),
        "--solution": ("solve", model, "--host=highs"),
    }
    for flag, command in commands.items():
        own = outputs["--certificate" if flag == "--save" else flag]
        target = tmp_path / f"target{own.suffix}"
        for contents in [*FOREIGN.values(), *(file.read_bytes() for file in outputs.values() if file != own)]:
            target.write_bytes(contents)
            assert_refused(run(*command, flag, target), "that splitcut wrote")
            assert target.read_bytes() == contents
        for contents in b"", own.read_bytes():
            target.write_bytes(contents)
            before = target.stat().st_ino
            assert run(*command, flag, target).returncode == 0 and target.stat().st_ino != before


@pytest.mark.parametrize("name", ["s.mps", "s.lp"])
def test_a_strengthened_model_without_our_comment_is_still_ours(name, model, tmp_path):
    result_of("strengthen", model, *QUICK, "-o", out := tmp_path / name)
    out.write_text("".join(line for line in out.read_text().splitlines(True) if "Written by" not in line))
    result_of("strengthen", model, *QUICK, "-o", out)


def test_python_refuses_before_the_run(model, tmp_path):
    (other := tmp_path / "other.lp").write_bytes(FOREIGN["a model"])
    for keyword in "output", "certificate", "save":
        with pytest.raises(splitcut.Error, match="that splitcut wrote"):
            splitcut.strengthen(model, **{keyword: other})
    assert other.read_bytes() == FOREIGN["a model"]


def test_save_spares_the_model_that_scip_has_read(model):
    text, scip = model.read_text(), pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(model))
    splitcut.include(scip, save=model, work_limit=0.05)
    scip.optimize()
    done = run("scip", "-c", f"set separating splitcut save {model}", "-c", f"read {model} optimize quit")
    assert "that splitcut wrote" in done.stderr and scip.getStatus() == "optimal" and model.read_text() == text


def test_highs_writes_no_log_over_the_model(model):
    assert_refused(run("solve", model, "--host=highs", f"--set=log_file={model}"), "same file")


@pytest.mark.parametrize("limit", ["--work-limit", "--time-limit"])
def test_a_run_without_cuts_keeps_those_of_the_same_model_and_says_so(limit, model, outputs):
    out, proof = outputs["-o"], outputs["--certificate"]
    before = out.read_text(), proof.read_text()
    log = result_of("strengthen", model, limit, 0, "--start", proof, "--certificate", proof, "-o", out)["log"]
    assert log.count("is kept because this run found no cuts") == 2
    splitcut.strengthen(model, work_limit=0, output=out, certificate=proof)
    assert (out.read_text(), proof.read_text()) == before


@pytest.mark.parametrize("name", ["s.lp", "s.mps.gz"])
def test_it_knows_the_same_model_also_in_a_format_that_splits_its_ranges(name, model, tmp_path):
    highs, ranged, out = highspy.Highs(), tmp_path / "ranged.mps", tmp_path / name
    highs.silent()
    highs.readModel(str(model))
    highs.changeRowBounds(0, 10, highs.getLp().row_upper_[0])
    highs.writeModel(str(ranged))
    assert result_of("strengthen", ranged, *QUICK, "-o", out)["cuts"] > 0
    before = out.read_bytes()
    assert "is kept" in result_of("strengthen", ranged, "--work-limit=0", "-o", out)["log"]
    assert out.read_bytes() == before


@pytest.mark.parametrize("status", ["infeasible", "work_limit"])
def test_but_it_replaces_those_of_another_model(status, outputs, tmp_path):
    out, proof, other = outputs["-o"], outputs["--certificate"], write_knapsacks(tmp_path / "other.lp", seed=1)
    if status == "infeasible":
        other.write_text(INFEASIBLE)
    limit = QUICK if status == "infeasible" else ["--work-limit=0"]
    result = result_of("strengthen", other, *limit, "--certificate", proof, "-o", out)
    assert result["status"] == status and "is kept" not in result["log"]
    written, given = (result_of("solve", path, "--no-splitcut") for path in (out, other))
    assert (written["status"], written["objective"]) == (given["status"], pytest.approx(given["objective"]))
    assert run("verify", other, proof).returncode == 0


def test_a_model_that_needs_no_cuts_replaces_another(outputs, tmp_path):
    (easy := tmp_path / "easy.lp").write_text("Minimize\n x\nSubject To\n x >= 2\nGeneral\n x\nEnd\n")
    result_of("strengthen", easy, "-o", outputs["-o"])
    assert result_of("solve", outputs["-o"], "--host=highs")["objective"] == 2


@pytest.mark.parametrize("name", ["plan.json", "results.json", "results.csv", "report.html"])
def test_an_experiment_replaces_no_file_of_someone_elses(name, model, tmp_path):
    (out := tmp_path / "out").mkdir()
    (out / name).write_text("mine")
    assert_refused(run("ab", model, "--host=highs", "--out", out), "that splitcut wrote")
    assert [(file.name, file.read_text()) for file in out.iterdir()] == [(name, "mine")]


def test_a_report_without_results_does_not_replace_one_with(tmp_path):
    shutil.copytree(STORED, out := tmp_path / "out")
    assert run("report", out).returncode == 0 and "lagrangian" in results(out)["arms"][1]["finders"]
    before = results(out)
    (broken := tmp_path / "broken.lp").write_text("Minimize\n x +")
    done = run("ab", broken, "--host=highs", "--out", out)
    assert done.returncode == 1 and "is kept" in done.stderr and results(out) == before


def test_an_experiment_runs_again_once_its_start_has_changed(model, outputs, tmp_path):
    command = "ab", model, "--host=highs", "--out", tmp_path / "out", "--start", outputs["--certificate"], *LITTLE_WORK
    assert "4 to do" in run(*command).stderr and "0 to do" in run(*command).stderr
    result_of("strengthen", model, *QUICK, "--seed", 1, "--finders=tableau", "--certificate", outputs["--certificate"])
    assert "1 to do" in run(*command).stderr


def solve_in_scip(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    return scip


def test_each_thread_gets_the_options_and_the_reports_of_its_own_block(model, tmp_path, caplog):
    both_open, all_solved, goals = threading.Barrier(3), threading.Barrier(3), {}

    def work(goal):
        with splitcut.enabled(goal=goal, work_limit=0.05, save=tmp_path / f"{goal}.json") as reports:
            both_open.wait()
            solve_in_scip(model)
            all_solved.wait()
        goals[goal] = [report.goal for report in reports]

    threads = [threading.Thread(target=work, args=[goal]) for goal in ("bound", "time")]
    for thread in threads:
        thread.start()
    both_open.wait()
    solve_in_scip(model)
    all_solved.wait()
    for thread in threads:
        thread.join()
    assert goals == {"bound": ["bound"], "time": ["time"]} and "this thread is in none of them" in caplog.text
    assert {file.name for file in tmp_path.glob("*.json")} == {"bound.json", "time.json"}


def test_a_model_does_not_keep_a_blocks_file(model, tmp_path):
    with splitcut.enabled(save=tmp_path / "first.json"):
        scip = solve_in_scip(model)
    assert scip.getParam("separating/splitcut/save") == ""
