"""`splitcut solve` and `splitcut scip`, on each supported SCIP."""

import json
import os
import re
import signal
import subprocess

import pytest
from workbench import (
    SPLITCUT,
    assert_refused,
    each_scip,
    result_of,
    run,
    summaries,
    wait_until_separating,
    write_knapsacks,
)

QUICK = ("--goal=bound", "--work-limit", 0.3)
AT_LIMIT = "(goal bound, stopped by one of the host's limits)"
US_ALONE = ("--set", "separating=off", "--set", "separating/splitcut/freq=0", "--set", "presolving=off")


@pytest.fixture
def model(tmp_path):
    return write_knapsacks(tmp_path / "model.lp", columns=24, rows=4)


@each_scip
@pytest.mark.parametrize("options", [(), ("--base", "lp"), ("--finders", "pmilp", "--work-limit", 1)], ids=str)
def test_scip_applies_our_cuts_and_its_root_bound_moves(options, version, scip_lib, model):
    solve = "solve", model, "--scip-lib", scip_lib, "--root-only"
    alone = result_of(*solve, "--no-splitcut")
    result = result_of(*solve, "--statistics", *options, *(() if "pmilp" in options else QUICK))
    assert (result["host"], result["host_version"][: len(version)]) == ("scip", version)
    assert (alone["cuts_found"], alone["cuts_applied"], summaries(alone["log"])) == (0, 0, [])
    assert result["cuts_found"] > 0 and result["cuts_applied"] > 0 and result["splitcut_seconds"] > 0
    assert result["root_bound"] < alone["root_bound"] - 1e-3
    assert re.search(r"^  splitcut +: .* [1-9]", result["log"], re.MULTILINE)
    [summary] = summaries(result["log"])
    assert summary.startswith(f"splitcut: {result['cuts_found']} cuts in ")
    if "pmilp" in options:
        assert list(result["finders"]) == ["pmilp"]


@each_scip
@pytest.mark.parametrize("base", ["model", "lp"])
def test_a_full_solve_keeps_its_optimum_and_has_one_summary(base, version, scip_lib, model):
    alone = result_of("solve", model, "--scip-lib", scip_lib, "--no-splitcut")
    result = result_of("solve", model, "--scip-lib", scip_lib, "--base", base, *QUICK)
    assert result["status"] == alone["status"] == "optimal" and result["cuts_applied"] > 0
    assert result["objective"] == result["dual_bound"] == pytest.approx(alone["objective"])
    assert len(summaries(result["log"])) == 1


@each_scip
@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("--set", "separating/splitcut/freq=-1"), "switched off"),
        (("--set", "separating=off"), "switched off"),
        (("--set", "lp/solvefreq=-1"), "no LP"),
        (("--set", "separating/maxroundsroot=0"), "allows no cuts"),
        (("--set", "separating/splitcut/worklimit=0"), "limit is zero"),
        (("--time-limit", 0), "limit is zero"),
    ],
    ids=str,
)
def test_the_summary_says_why_splitcut_did_not_run(arguments, reason, version, scip_lib, model):
    result = result_of("solve", model, "--scip-lib", scip_lib, "--root-only", *arguments)
    [summary] = summaries(result["log"])
    assert summary.startswith("splitcut: did not run: ") and reason in summary and result["cuts_found"] == 0


@each_scip
@pytest.mark.parametrize(
    ("rows", "status", "objective"),
    [
        ("a: 2 x + 2 y <= 3", "optimal", 1),
        ("a: 2 x + 2 y = 3", "infeasible", None),
        ("a: x + y <= 9\nBounds\n 0.2 <= x <= 0.8", "infeasible", None),
        ("a: x - y <= 0.5", "unbounded", None),
    ],
)
def test_a_model_that_presolve_settles_is_a_result(rows, status, objective, version, scip_lib, tmp_path):
    model = tmp_path / "model.lp"
    model.write_text(f"Maximize\n x + y\nSubject To\n {rows}\nGenerals\n x y\nEnd\n")
    result = result_of("solve", model, "--scip-lib", scip_lib)
    assert (result["status"], result["objective"], result["dual_bound"]) == (status, objective, objective)
    assert summaries(result["log"]) == ["splitcut: did not run: presolve solved the problem"]


def test_the_summary_names_exact_mode(model):
    done = run("scip", "-c", f"set exact enable TRUE read {model} set limits nodes 1 optimize quit", input="")
    if "exact/enable = TRUE" not in done.stdout:
        pytest.skip("this SCIP was built without exact mode; SPLITCUT_SCIP_LIB can name another")
    [summary] = summaries(done.stdout)
    assert "did not run: SCIP is in exact mode" in summary


def test_the_summary_names_a_concurrent_solve(model):
    done = run("scip", "-c", f"set parallel maxnthreads 2 read {model} concurrentopt quit")
    [summary] = summaries(done.stdout)
    assert "did not run: the solve is concurrent" in summary


def test_quiet_means_quiet(model):
    assert result_of("solve", model, "--quiet", *QUICK)["log"] == ""
    assert result_of("solve", model, "--set", "display/verblevel=0", *QUICK)["log"] == ""


@each_scip
@pytest.mark.parametrize(
    ("feature", "sections"),
    [
        ("SOS", "SOS\n s: S1:: x0:1 x1:2 x2:3 x3:4\n"),
        ("semi-continuous", "Bounds\n 2.5 <= y <= 40\nSemi-continuous\n y\n"),
    ],
    ids=["sos", "semi-continuous"],
)
def test_a_model_beyond_our_reader_goes_through_scips_own(feature, sections, version, scip_lib, tmp_path):
    model = write_knapsacks(tmp_path / "model.lp", sections=sections)
    model.write_text(model.read_text().replace(" obj: ", " obj: - 0.5 y + ").replace(" r0: ", " r0: - y + "))
    assert_refused(run("strengthen", model), feature)
    alone = result_of("solve", model, "--scip-lib", scip_lib, "--no-splitcut")
    result = result_of("solve", model, "--scip-lib", scip_lib, "--goal=bound", "--work-limit", 0.1)
    assert result["objective"] == pytest.approx(alone["objective"]) and result["cuts_applied"] > 0


@each_scip
@pytest.mark.parametrize(
    "setting",
    [
        "limits/tme=1",
        "limits/time=soon",
        "limits/nodes=-7",
        "separating/splitcut/threads=0",
        "separating/splitcut/worklimit=-0.5",
        "separating/splitcut/finders=gomory",
    ],
)
def test_a_bad_parameter_gets_one_line_that_names_it(setting, version, scip_lib, model):
    assert_refused(run("solve", model, "--scip-lib", scip_lib, "--set", setting), setting.split("=")[0])


@pytest.mark.parametrize("command", ["solve", "scip"])
def test_a_missing_or_unsupported_scip_gets_one_line(command, model, tmp_path):
    def refuse(cause, **environment):
        assert_refused(run(command, model, env={"PATH": "", **environment}), cause)

    refuse("absent.so", SPLITCUT_SCIP_LIB=str(tmp_path / "absent.so"))
    refuse("model.lp", SPLITCUT_SCIP_LIB=str(model))
    refuse("is not SCIP", SPLITCUT_SCIP_LIB="libm.so.6")
    for major, cause in [(7, "SCIP 7 is not supported"), (11, "SCIP 11 is not supported"), (10, "does not export")]:
        source = f"int SCIPmajorVersion(void) {{ return {major}; }}"
        subprocess.run(["cc", "-shared", "-xc", "-", "-o", tmp_path / "old.so"], input=source.encode(), check=True)
        refuse(cause, SPLITCUT_SCIP_LIB=str(tmp_path / "old.so"))
    if run(command, "--version", env={"PATH": ""}).stdout.startswith("SCIP version"):
        pytest.skip("this machine has a SCIP of its own")
    refuse("pip install pyscipopt")


@each_scip
def test_scips_shell_has_the_separator_and_its_parameters(version, scip_lib, model, tmp_path):
    ours = "set separating splitcut goal bound set separating splitcut worklimit 0.3"
    script = f"{ours} read {model} optimize set save all.set quit"
    done = run("scip", "--scip-lib", scip_lib, "-c", script, cwd=tmp_path)
    assert done.returncode == 0 and f"SCIP version {version}" in done.stdout and "optimal solution found" in done.stdout
    [summary] = summaries(done.stdout)
    assert re.match(r"splitcut: [1-9]\d* cuts", summary)
    saved = dict(re.findall(r"^separating/splitcut/(\w+) = (.*)", (tmp_path / "all.set").read_text(), re.MULTILINE))
    options = "timelimit worklimit threads seed finders base maxsupport maxcoefficient grid sigma assumedbound"
    assert {*options.split(), "feasibilitytolerance", "goal"} <= set(saved) and saved["worklimit"] == "0.3"
    again = run("scip", "--scip-lib", scip_lib, "-s", "all.set", "-f", model, cwd=tmp_path)
    assert again.stderr == "" and summaries(again.stdout)[0].split()[1] == summary.split()[1]


@each_scip
def test_we_leave_scip_the_time_to_use_our_cuts_and_solve_its_model(version, scip_lib, tmp_path):
    solve = "solve", write_knapsacks(tmp_path / "model.lp", columns=30, rows=5), "--scip-lib", scip_lib
    result = result_of(*solve, "--goal=bound", "--work-limit", "inf", "--set", "limits/time=8", *US_ALONE)
    [summary] = summaries(result["log"])
    assert summary.endswith(AT_LIMIT) and result["status"] == "optimal" and result["cuts_applied"] > 0
    assert result["root_bound"] <= result["trace"][-1]["bound"] + 1e-3


@each_scip
@pytest.mark.parametrize(
    ("stop", "status"),
    [("--set=limits/time=1.5", "time_limit"), ("--set=limits/time=600", "interrupted"), ("--root-only", "interrupted")],
)
def test_scips_time_limit_and_ctrl_c_end_our_milps(stop, status, version, scip_lib, tmp_path):
    model = write_knapsacks(tmp_path / "model.lp", columns=100, rows=30)
    options = "--goal=bound", "--finders", "pmilp", "--work-limit", "inf", stop, *US_ALONE
    command = [SPLITCUT, "solve", model, "--scip-lib", scip_lib, "--json", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        if status == "interrupted":
            wait_until_separating(process.pid, lambda: process.poll() is None)
            os.kill(process.pid, signal.SIGINT)
        output, log = process.communicate()
    assert (process.returncode, json.loads(output)["status"]) == (0, status)
    [summary] = summaries(log)
    assert summary.endswith("(goal bound, interrupted)" if status == "interrupted" else AT_LIMIT)


@each_scip
def test_a_full_solve_reports_the_bound_at_which_its_root_ended(version, scip_lib, model):
    solve = "solve", model, "--scip-lib", scip_lib, "--no-splitcut"
    full = result_of(*solve, "--set", "heuristics=off", "--set", "branching/pscost/priority=1000000")
    assert full["status"] == "optimal" and full["root_bound"] > full["objective"] + 1
    assert full["root_bound"] == pytest.approx(result_of(*solve, "--root-only")["root_bound"])
