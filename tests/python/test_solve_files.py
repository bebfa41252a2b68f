"""The files of `splitcut solve`: the solution that it writes, and the host's settings that it reads."""

import highspy
import pyscipopt
import pytest
from installed import ROOT
from workbench import assert_refused, each_scip, result_of, run, write_knapsacks

PLANT = ROOT / "examples/plant.lp"
each_host = pytest.mark.parametrize("host", ["scip", "highs"])


def checked_objective(model, solution):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(model))
    point = scip.readSolFile(str(solution))
    assert scip.checkSol(point, original=True)
    return scip.getSolObjVal(point)


@each_host
def test_the_solution_is_feasible_and_has_the_objective(host, tmp_path):
    file = tmp_path / "plant.sol"
    result = result_of("solve", PLANT, "--host", host, "--solution", file, "--quiet", "--work-limit", 0.1)
    label, value = file.read_text().splitlines()[0].split()
    assert (label, float(value)) == ("=obj=", result["objective"])
    assert checked_objective(PLANT, file) == pytest.approx(711) and list(tmp_path.iterdir()) == [file]


@each_scip
def test_each_scip_reads_the_solution_of_a_model_that_only_it_can_read(version, scip_lib, tmp_path):
    model = write_knapsacks(tmp_path / "model.lp", sections="SOS\n s: S1:: x0:1 x1:2 x2:3\n")
    file = tmp_path / "model.sol"
    result = result_of("solve", model, "--scip-lib", scip_lib, "--solution", file, "--quiet")
    assert checked_objective(model, file) == pytest.approx(result["objective"])
    shell = run("scip", "--scip-lib", scip_lib, "-c", f"read {model} read {file} quit")
    assert "accepted as candidate" in shell.stdout and "WARNING" not in shell.stdout + shell.stderr


@each_host
def test_without_a_solution_the_file_stays_and_a_warning_says_so(host, tmp_path):
    model, file = tmp_path / "model.lp", tmp_path / "model.sol"
    model.write_text("Minimize\n x\nSubject To\n 2 x = 1\nGenerals\n x\nEnd\n")
    file.write_text("old")
    log = result_of("solve", model, "--host", host, "--solution", file, "--quiet")["log"]
    assert file.read_text() == "old" and "was not written, since there is no solution (status infeasible)" in log


def test_a_solution_that_cannot_be_written_is_refused_before_the_solve(tmp_path):
    model = write_knapsacks(tmp_path / "model.lp")
    assert_refused(run("solve", model, "--solution", model), "same file")
    assert_refused(run("solve", model, "--solution", tmp_path / "absent/x.sol"), "folder does not exist")
    spaced = tmp_path / "spaced.mps"
    spaced.write_text("NAME\nROWS\n N  obj\nCOLUMNS\n    my x      obj                1.0\nRHS\nENDATA\n")
    assert_refused(run("solve", spaced, "--solution", tmp_path / "x.sol"), "has a space")


@pytest.mark.parametrize(("host", "limit"), [("scip", "limits/time"), ("highs", "time_limit")])
def test_settings_are_read_and_flags_override_them(host, limit, tmp_path):
    file = tmp_path / "settings"
    file.write_bytes(f"# at once\r\n\r\n{limit} = 0\r\n".encode())
    solve = "solve", PLANT, "--host", host, "--settings", file, "--quiet"
    assert result_of(*solve)["status"] == "time_limit"
    assert result_of(*solve, "--set", f"{limit}=600")["status"] == "optimal"


def test_scips_settings_can_hold_our_options(tmp_path):
    file = tmp_path / "scip.set"
    ours = 'goal = "bound"', "worklimit = 0.05", 'finders = "tableau"'
    file.write_text("".join(f"separating/splitcut/{line}\n" for line in ours))
    assert list(result_of("solve", PLANT, "--settings", file, "--root-only")["finders"]) == ["tableau"]


@each_host
def test_a_file_of_all_defaults_as_the_host_writes_it_is_taken(host, tmp_path):
    file = tmp_path / "all.txt"
    if host == "scip":
        pyscipopt.Model().writeParams(str(file), onlychanged=False, verbose=False)
    else:
        highspy.Highs().writeOptions(str(file))
    result = result_of("solve", PLANT, "--host", host, "--settings", file, "--quiet")
    assert result["objective"] == pytest.approx(711)
    assert all("has no option" in line for line in result["log"].splitlines())


@pytest.mark.parametrize(
    ("host", "text", "cause"),
    [
        ("scip", "limits/time = soon", "limits/time"),
        ("scip", "limits/time 3", "line 1"),
        ("scip", "limits/time = -4", "range"),
        ("scip", None, "cannot open"),
        ("highs", "time_limit = soon", "time_limit"),
        ("highs", "threads = 1\ntime_limit 3", "settings:2: expected NAME = VALUE"),
        ("highs", "solution_file = x.sol", "cannot be used"),
        ("highs", None, "settings"),
    ],
)
def test_bad_settings_are_refused_with_their_cause(host, text, cause, tmp_path):
    file = tmp_path / "settings"
    if text is not None:
        file.write_text(text + "\n")
    assert_refused(run("solve", PLANT, "--host", host, "--settings", file), cause)


@each_host
def test_a_misspelt_setting_is_warned_of_even_when_quiet(host, tmp_path):
    file = tmp_path / "settings"
    file.write_text("time_limt = 3\n")
    assert "time_limt" in result_of("solve", PLANT, "--host", host, "--settings", file, "--quiet")["log"]
