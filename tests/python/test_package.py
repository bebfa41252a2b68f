"""The Python package, on the library and the binary that `make build` links into python/splitcut."""

import json
import logging
import os
import pickle
import signal
import subprocess
import sys
import threading

import highspy
import numpy as np
import pyscipopt
import pytest
import splitcut
from installed import ROOT, knapsacks, run
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

BAKERY = ROOT / "tests/data/bakery.lp"
BRIEFLY = {"goal": "bound", "work_limit": 0.05}

# Maximise y with 3x + 2y <= 6 and 2y - 3x <= 0: 1.5 in the relaxation, and 1 in integers.
COST, MATRIX, UPPER = [0, -1], np.array([[3, 2], [-3, 2]]), [6, 0]


def python(*arguments, **environment):
    return run(sys.executable, *arguments, PYTHONPATH=str(ROOT / "python"), **environment)


def command(*arguments, **environment):
    return json.loads(python("-m", "splitcut", *arguments, "--json", **environment))


def in_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    return highs


def solved(highs, *, relaxed):
    highs.setOptionValue("solve_relaxation", relaxed)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    return highs.getObjectiveValue()


def in_scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    return model


def test_a_path_gives_what_the_command_gives():
    model, lp_bound, optimum = knapsacks()
    result = splitcut.strengthen(model, optimum=optimum, **BRIEFLY)
    expected = command("strengthen", model, "--work-limit", "0.05", f"--optimum={optimum}")
    for name in expected.keys() - {"format", "version", "model", "seconds", "finders", "trace"}:
        assert getattr(result, name) == expected[name], name
    assert result.finders.keys() == expected["finders"].keys()
    assert [record["bound"] for record in result.trace] == [record["bound"] for record in expected["trace"]]
    assert result.lp_bound == pytest.approx(lp_bound) and result.gap_closed > 0
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_files_written_hold_the_cuts_and_their_proofs(tmp_path):
    model, output, certificate = knapsacks()[0], tmp_path / "strong.mps", tmp_path / "proof.json"
    result = splitcut.strengthen(model, output=output, certificate=certificate, **BRIEFLY)
    assert solved(in_highs(output), relaxed=True) == pytest.approx(result.bound)
    assert command("verify", model, certificate)["cuts"] == result.cuts == len(result.rows)


def test_a_highs_gains_named_rows_and_keeps_its_optimum():
    model, lp_bound, optimum = knapsacks()
    highs = in_highs(model)
    highs.passRowName(0, "split_1")
    result = splitcut.strengthen(highs, **BRIEFLY)
    assert highs.getLp().row_names_[5:] == [f"split_{number + 2}" for number in range(result.cuts)]
    assert lp_bound < result.bound == pytest.approx(solved(highs, relaxed=True))
    assert solved(highs, relaxed=False) == pytest.approx(optimum)


def test_a_highs_built_row_by_row_is_read_with_its_sense_and_constant():
    highs = highspy.Highs()
    highs.silent()
    x, y = highs.addIntegral(), highs.addIntegral()
    highs.addConstrs(3 * x + 2 * y <= 6, 2 * y - 3 * x <= 0)
    highs.setObjective(y + 10, highspy.ObjSense.kMaximize)
    result = splitcut.strengthen(highs)
    assert (result.lp_bound, result.bound, solved(highs, relaxed=True)) == pytest.approx((11.5, 11, 11))


def test_an_empty_highs_gains_nothing():
    highs = highspy.Highs()
    assert splitcut.strengthen(highs).cuts == highs.getNumRow() == 0


def test_a_semi_continuous_column_is_refused():
    highs = in_highs(knapsacks()[0])
    highs.changeColIntegrality(0, highspy.HighsVarType.kSemiContinuous)
    with pytest.raises(splitcut.InputError, match="semi-continuous"):
        splitcut.strengthen(highs)


@pytest.mark.parametrize(
    "constraints",
    [
        LinearConstraint(MATRIX, ub=UPPER),
        LinearConstraint(sparse.csc_array(MATRIX), ub=UPPER),
        (MATRIX, -np.inf, UPPER),
        [LinearConstraint(MATRIX[0], ub=6), (MATRIX[1], -np.inf, 0)],
        [LinearConstraint(row, ub=side) for row, side in [*zip(MATRIX, UPPER, strict=True), ([1, 1], 9)]],
    ],
)
def test_arrays_are_taken_as_milp_takes_them(constraints):
    result = splitcut.strengthen(COST, integrality=1, constraints=constraints)
    assert (result.lp_bound, result.bound) == pytest.approx((-1.5, -1))
    relaxation = milp(COST, constraints=[LinearConstraint(MATRIX, ub=UPPER), result.as_constraint()])
    assert relaxation.fun == pytest.approx(-1)


def test_the_certificate_for_arrays_verifies_against_the_plain_model(tmp_path):
    model, certificate = tmp_path / "plain.lp", tmp_path / "proof.json"
    arrays = {"integrality": 1, "constraints": (MATRIX, -np.inf, UPPER)}
    splitcut.strengthen(COST, **arrays, work_limit=0, output=model)
    splitcut.strengthen(COST, **arrays, certificate=certificate)
    assert command("verify", model, certificate)["bound"] == pytest.approx(-1)


def test_a_model_without_an_optimum_has_a_status_and_no_bound():
    assert splitcut.strengthen(COST, integrality=1).status == "unbounded"
    result = splitcut.strengthen(COST, bounds=Bounds(3, 4), constraints=(MATRIX, -np.inf, UPPER), optimum=0)
    assert (result.status, result.bound, result.gap_closed) == ("infeasible", None, None)
    assert result.as_constraint().A.shape == (0, 2)


@pytest.mark.parametrize(
    ("model", "arguments", "error", "words"),
    [
        ("absent.mps", {}, splitcut.FileError, "absent.mps"),
        (f"{BAKERY}\0.gz", {}, splitcut.InputError, "null byte"),
        (BAKERY, {"timelimit": 1}, splitcut.InputError, "timelimit"),
        (BAKERY, {"finders": ["tableau", "magic"]}, splitcut.InputError, "magic"),
        (BAKERY, {"certificate": BAKERY}, splitcut.InputError, "must be different files"),
        (BAKERY, {"output": "strong.txt"}, splitcut.InputError, "must end in"),
        (BAKERY, {"output": "absent/strong.lp"}, splitcut.FileError, "folder"),
        (BAKERY, {"integrality": 1}, TypeError, "vector of costs"),
        (None, {}, TypeError, "NoneType"),
        ([1, np.nan], {}, splitcut.InputError, "cost of column 1"),
        (COST, {"integrality": [1, 1, 1]}, splitcut.InputError, "integrality"),
        (COST, {"integrality": [1, 2]}, splitcut.InputError, "semi-continuous"),
        (COST, {"constraints": LinearConstraint([[1, 2, 3]])}, splitcut.InputError, "3 columns"),
    ],
)
def test_bad_input_is_an_exception_that_names_the_cause(model, arguments, error, words):
    with pytest.raises(error, match=words):
        splitcut.strengthen(model, **arguments)


def test_a_bound_beyond_the_given_optimum_is_a_warning_and_closes_no_gap(caplog):
    result = splitcut.strengthen(COST, integrality=1, constraints=LinearConstraint(MATRIX, ub=UPPER), optimum=-1.4)
    assert result.gap_closed is None and "the given optimum -1.4" in result.contradiction in caplog.text


def test_warnings_and_progress_go_to_logging_and_nowhere_else(tmp_path, caplog, capfd):
    model = tmp_path / "odd.mps"
    model.write_text(
        knapsacks()[0].read_text().replace("ENDATA", " UP BOUND item0 1\nENDATA").replace("ROWS\n", "ROWS\n N  first\n")
    )
    capfd.readouterr()
    with caplog.at_level(logging.DEBUG, logger="splitcut"):
        splitcut.strengthen(model, **BRIEFLY)
        splitcut.strengthen(knapsacks()[0], **BRIEFLY)
    assert any(record.levelno == logging.WARNING and "odd.mps" in record.message for record in caplog.records)
    assert any(record.levelno == logging.DEBUG and "bound" in record.message for record in caplog.records)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("receiver", ["process", "thread"])
def test_another_thread_runs_during_a_search_and_its_ctrl_c_ends_it(receiver, caplog):
    searching = threading.Event()

    def note(record):
        searching.set()
        return True

    def press_ctrl_c():
        searching.wait()
        if receiver == "process":
            os.kill(os.getpid(), signal.SIGINT)
        else:
            signal.raise_signal(signal.SIGINT)

    model, threads = knapsacks()[0], threading.active_count()
    caplog.handler.addFilter(note)
    presser = threading.Thread(target=press_ctrl_c, daemon=True)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with caplog.at_level(logging.DEBUG, logger="splitcut"), pytest.raises(KeyboardInterrupt):
            presser.start()
            splitcut.strengthen(model, work_limit=30)
    finally:
        signal.signal(signal.SIGINT, handler)
        caplog.handler.removeFilter(note)
    presser.join()
    assert threading.active_count() == threads
    assert len(caplog.records) < len(splitcut.strengthen(model, work_limit=4).trace)


def test_include_sets_scips_parameters_and_keeps_the_optimum(tmp_path):
    path, _, optimum = knapsacks()
    model = in_scip(path)
    splitcut.include(
        model,
        goal="bound",
        work_limit=0.1,
        seed=3,
        finders=("tableau", "membership"),
        assumed_bound=np.inf,
        threads=None,
    )
    values = [model.getParam(f"separating/splitcut/{name}") for name in ("worklimit", "seed", "finders")]
    assert values == [0.1, 3, "tableau,membership"]
    model.optimize()
    assert model.getObjVal() == pytest.approx(optimum)
    model.writeStatisticsJson(str(tmp_path / "statistics.json"))
    assert (
        json.loads((tmp_path / "statistics.json").read_text())["separator"]["plugins"]["splitcut"]["cuts_applied"] > 0
    )


def test_include_refuses_a_bad_option_a_second_call_and_a_late_one():
    model, late = in_scip(knapsacks()[0]), in_scip(knapsacks()[0])
    with pytest.raises(splitcut.InputError, match="threads"):
        splitcut.include(model, threads=0)
    splitcut.include(model)
    with pytest.raises(splitcut.InputError, match="already"):
        splitcut.include(model)
    late.presolve()
    with pytest.raises(splitcut.InputError, match="before"):
        splitcut.include(late)


@pytest.mark.parametrize("order", ["splitcut, pyscipopt, highspy", "highspy, pyscipopt, splitcut"])
def test_both_hosts_work_in_one_process_in_either_order_of_import(order):
    path, _, optimum = knapsacks()
    script = f"""
import sys, {order}
highs, scip = highspy.Highs(), pyscipopt.Model()
highs.silent(), scip.hideOutput()
highs.readModel(sys.argv[1]), scip.readProblem(sys.argv[1])
assert splitcut.strengthen(highs, work_limit=0.05).cuts > 0
splitcut.include(scip, work_limit=0.05)
highs.run(), scip.optimize()
print(highs.getObjectiveValue(), scip.getObjVal())
"""
    assert [float(word) for word in python("-c", script, path).split()[-2:]] == pytest.approx([optimum, optimum])


def test_the_command_finds_the_scip_of_its_own_environment_without_a_path():
    report = command("solve", BAKERY, "--quiet", PATH="", SPLITCUT_SCIP_LIB="")
    assert (report["host"], report["status"]) == ("scip", "optimal")


def test_the_command_keeps_the_binarys_exit_status():
    done = subprocess.run(
        [sys.executable, "-m", "splitcut", "strengthen", "absent.mps"], cwd=ROOT / "python", check=False
    )
    assert done.returncode == 2
