"""Splitcut in highspy's solves. The caller notices nothing but the time, so each is compared with a plain one."""

import logging
import math
import os
import re
import signal
import subprocess
import sys
import threading

import highspy
import pytest
import splitcut
from experiments import market_split
from installed import ROOT, knapsacks
from test_goal import write_blocks
from workbench import write_knapsacks

BRIEFLY = {"goal": "bound", "work_limit": 0.05}
Status, Kind = highspy.HighsModelStatus, highspy.HighsVarType


def read(path=None, **options):
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    highs.readModel(str(path or knapsacks()[0]))
    return highs


def seen(highs, outcome):
    """What does not depend on the path of the search."""
    info, solution, lp = highs.getInfo(), highs.getSolution(), highs.getLp()
    options = [highs.getOptionValue(name)[1] for name in ("time_limit", "presolve", "output_flag")]
    flags = info.valid, info.primal_solution_status, solution.value_valid, solution.dual_valid
    return outcome, highs.getModelStatus(), flags, options, lp.num_row_, lp.row_names_


def both(make):
    """A plain solve, and one in a block, which is read after the block."""
    plain, served = make(), make()
    expected = seen(plain, plain.run())
    with splitcut.enabled(**BRIEFLY) as reports:
        outcome = served.run()
    assert seen(served, outcome) == expected and reports == [splitcut.report(served)]
    return plain, served, reports[0]


def test_an_optimal_solve_gets_cuts_and_looks_the_same():
    plain, served, report = both(lambda: read(mip_rel_gap=0))
    assert (
        report.cuts_applied > 0 and isinstance(served, highspy.Highs) and served.getRunTime() >= report.splitcut_seconds
    )
    for part in ("col_value", "row_value"):
        assert getattr(served.getSolution(), part) == pytest.approx(getattr(plain.getSolution(), part), abs=1e-6)
    for name in ("objective_function_value", "mip_dual_bound", "mip_gap"):
        assert getattr(served.getInfo(), name) == served.getInfoValue(name)[1]
        assert getattr(served.getInfo(), name) == pytest.approx(getattr(plain.getInfo(), name), abs=1e-6)
    assert served.getInfo().mip_node_count > 0 and served.getInfo().simplex_iteration_count > 0
    assert served.getInfo().primal_dual_integral > 0


@pytest.mark.parametrize("rows", ["2 x + 2 y = 3", "x + y >= 3\n x + y <= 2", "x - y <= 0.5", "x + y <= 3"])
@pytest.mark.parametrize("presolve", ["on", "off"])
def test_infeasible_unbounded_and_trivial_models_do_too(rows, presolve, tmp_path):
    (tmp_path / "m.lp").write_text(f"Maximize\n x + y\nSubject To\n {rows}\nGeneral\n x y\nEnd\n")
    plain, served, _ = both(lambda: read(tmp_path / "m.lp", presolve=presolve))
    assert served.getObjectiveValue() == plain.getObjectiveValue()


@pytest.mark.parametrize(
    "limit",
    [
        {"mip_max_nodes": 1},
        {"mip_max_improving_sols": 1},
        {"mip_max_leaves": 1},
        {"objective_target": 100.0},
        {"mip_rel_gap": 0.1},
    ],
    ids=str,
)
def test_so_does_a_solve_that_ends_at_a_limit(limit, tmp_path):
    model = write_knapsacks(tmp_path / "k.lp", 60, 10)
    _, served, _ = both(lambda: read(model, **limit))
    info = served.getInfo()
    assert info.mip_gap == pytest.approx(info.mip_dual_bound / info.objective_function_value - 1)


def test_and_one_that_has_no_solution_at_its_time_limit(tmp_path):
    _, served, _ = both(lambda: read(market_split(tmp_path / "hard.lp"), time_limit=0.5))
    assert served.getModelStatus() == Status.kTimeLimit and served.getInfo().mip_gap == math.inf


@pytest.mark.parametrize("is_partial", [False, True])
def test_a_start_is_used(is_partial):
    solved = read(mip_rel_gap=0)
    solved.run()
    values = solved.getSolution().col_value
    highs = read(mip_max_nodes=0)
    count = len(values) - 3 * is_partial
    highs.setSolution(count, list(range(count)), values[:count])
    splitcut.include(highs)
    highs.run()
    assert (
        highs.getObjectiveValue() == pytest.approx(knapsacks()[2]) and "your own" not in splitcut.report(highs).summary
    )


@pytest.mark.parametrize("style", range(5))
def test_solution_files_are_the_same(style, tmp_path):
    files = iter([tmp_path / "plain.sol", tmp_path / "served.sol"])
    _, served, _ = both(lambda: read(mip_rel_gap=0, solution_file=str(next(files)), write_solution_style=style))
    served.writeSolution(str(tmp_path / "later.sol"), style)
    words = [re.findall(r"[A-Za-z]{3,}| [of] ", path.read_text()) for path in sorted(tmp_path.glob("*.sol"))]
    assert words[0] == words[1] == words[2]


def test_the_log_is_where_the_user_wants_it_and_says_which_highs_has_run(tmp_path, capfd):
    highs = read(log_file=str(tmp_path / "log"), log_to_console=False, output_flag=True)
    splitcut.include(highs, **BRIEFLY)
    highs.solve()
    log = (tmp_path / "log").read_text()
    assert "splitcut's own copy of HiGHS" in log and re.findall(r"Status +(.*)", log) == ["Optimal"]
    assert splitcut.report(highs).summary in log and capfd.readouterr() == ("", "")


def test_a_change_of_the_model_ends_the_answer_and_later_runs_are_right():
    plain, served, _ = both(lambda: read(mip_rel_gap=0))
    for block in (splitcut.enabled(**BRIEFLY), open(os.devnull)):
        for highs in (plain, served):
            highs.changeRowBounds(0, -math.inf, 2 * highs.getLp().row_upper_[0])
            highs.changeColCost(0, 3 * highs.getLp().col_cost_[0])
        assert served.getModelStatus() == Status.kNotset
        plain.run()
        with block:
            served.run()
        assert served.getObjectiveValue() == pytest.approx(plain.getObjectiveValue())


def call_back(highs):
    highs.setCallback(lambda *_: None, None)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackMipSolution)


def add_objective(highs):
    objective = highspy.HighsLinearObjective()
    objective.weight, objective.coefficients = 1.0, list(highs.getLp().col_cost_)
    highs.addLinearObjective(objective)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda highs: [highs.changeColIntegrality(j, Kind.kContinuous) for j in range(20)], "no integer columns"),
        (lambda highs: highs.changeColIntegrality(0, Kind.kSemiContinuous), "semi-continuous"),
        (lambda highs: highs.cbMipSolution.subscribe(lambda _: None), "callbacks"),
        (lambda highs: highs.passHessian(20, 1, 1, [0] + [1] * 19, [0], [1.0]), "quadratic"),
        (call_back, "callbacks"),
        (add_objective, "addLinearObjective"),
        (lambda highs: highs.setOptionValue("user_bound_scale", 1), "user_bound_scale"),
        (lambda highs: highs.setOptionValue("objective_bound", -1e3), "objective_bound"),
    ],
)
def test_what_splitcut_cannot_serve_goes_to_the_users_highs(change, cause, caplog):
    plain, served = read(), read()
    change(plain)
    expected = seen(plain, plain.run())
    with splitcut.enabled() as reports:
        change(served)
        assert seen(served, served.run()) == expected
    assert cause in reports[0].summary and served.getObjectiveValue() == plain.getObjectiveValue()
    assert [(each.levelno, cause in each.message) for each in caplog.records] == [(logging.WARNING, True)]


def test_cancel_solve_ends_the_solve(tmp_path):
    highs = read(market_split(tmp_path / "hard.lp"), time_limit=60.0)
    highs.HandleUserInterrupt = True
    splitcut.include(highs)
    highs.startSolve()
    threading.Timer(0.3, highs.cancelSolve).start()
    assert highs.wait() == (True, highspy.HighsStatus.kWarning) and highs.getModelStatus() == Status.kInterrupt
    assert "your own" not in splitcut.report(highs).summary


def test_ctrl_c_ends_the_solve(tmp_path, request):
    # A job in the background ignores the signal.
    own = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, own))
    highs = read(market_split(tmp_path / "hard.lp"), time_limit=60.0)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt), splitcut.enabled():
        highs.run()


def test_nothing_stays_patched_and_a_solver_is_imported_only_by_the_user():
    code = f"""
import sys, splitcut
with splitcut.enabled(goal="bound") as reports:
    assert not {{"highspy", "pyscipopt", "scipy"}} & sys.modules.keys()
    import highspy
    highs = highspy.Highs()
    highs.readModel("{ROOT}/examples/plant.lp")
    highs.run()
assert len(reports) == 1 and round(highs.getObjectiveValue()) == 711
assert highspy._core._Highs.run.__module__ == "highspy._core"
assert not any("splitcut" in repr(f) for f in sys.meta_path)"""
    subprocess.run([sys.executable, "-c", code], env=os.environ | {"PYTHONPATH": str(ROOT / "python")}, check=True)


def test_late_cuts_finish_a_parallel_search(tmp_path):
    """It needs a process of its own, since HiGHS keeps the number of threads of its first solve."""
    code = f"""
import highspy, splitcut
highs = highspy.Highs()
highs.readModel("{write_blocks(tmp_path / "blocks.lp", 80)}")
for name, value in {{"threads": 4, "parallel": "on", "mip_rel_gap": 0.0}}.items():
    highs.setOptionValue(name, value)
splitcut.include(highs, effort=0.1)
highs.run()
given = [each for each in splitcut.report(highs).decisions if each["handed_over"]]
assert highs.getModelStatus().name == "kOptimal" and given[0]["nodes"] > 1, given"""
    environment = os.environ | {"PYTHONPATH": str(ROOT / "python")}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True, timeout=200)
