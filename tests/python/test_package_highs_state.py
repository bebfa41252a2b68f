"""After a served solve the user's `Highs` is in a true state: whatever is asked of it next, a plain one agrees."""

import json
import logging
import math
import os
import re
import subprocess
import sys
from pathlib import Path

import highspy
import pytest
import splitcut
from highs_sequences import MODELS, START, plain_data, state
from installed import ROOT, figure
from splitcut import _answer, _bundled
from splitcut._highs_options import defaults
from test_modelling_page import PROFITS, ROWS
from test_modelling_tools import SITE, needs
from test_package_highs import Status, read

OLDEST = ROOT / ".tools/oldest-highspy"
needs_oldest = pytest.mark.skipif(not OLDEST.is_dir(), reason="the oldest highspy is missing; `make test` installs it")

# By enumeration: x0 and x1 in the model `optimal`.
OPTIMUM = 10.13 + 13.29
Compiled = highspy._core._Highs


@pytest.fixture
def small(tmp_path):
    """Reads one of the small models. Presolve would solve it."""

    def make(name="optimal", **options):
        (path := tmp_path / f"{name}.lp").write_text(MODELS[name])
        return read(path, **{"presolve": "off", "mip_heuristic_run_feasibility_jump": False, **options})

    return make


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(_answer, "_NONZEROS", 0)


def serve(highs):
    """What `run` returns, and the summary."""
    splitcut.include(highs)
    return highs.run(), splitcut.report(highs).summary


def python(*arguments, site="", given=None):
    """The standard output."""
    environment = os.environ | {"PYTHONPATH": f"{ROOT}/python:{site}"}
    done = subprocess.run([sys.executable, *arguments], input=given, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("module", "site", "share"),
    [
        pytest.param("highspy", "", 1, id="highspy"),
        pytest.param("highspy", OLDEST, 0.1, id="oldest", marks=needs_oldest),
        pytest.param("scipy.optimize._highspy._core", "", 0.1, id="scipy"),
    ],
)
def test_every_method_after_each_kind_of_result_agrees_with_a_plain_highs(module, site, share):
    output = python(Path(__file__).with_name("highs_sequences.py"), module, "0", str(share), site=site)
    assert figure(output, "calls ") > 800 * share


@pytest.mark.parametrize(("model", "status"), [("optimal", Status.kOptimal), ("infeasible", Status.kInfeasible)])
def test_highs_itself_holds_the_status(model, status, small, monkeypatch):
    monkeypatch.setattr(_answer, "_SECONDS", 1e3)
    serve(highs := small(model))
    assert Compiled.getModelStatus(highs) == status


@pytest.mark.parametrize("method", ["getPrimalRay", "getDualRay", "presolve"])
@pytest.mark.parametrize("nonzeros", [0, math.inf], ids=["large", "small"])
def test_a_ray_or_presolve_leaves_the_optimum(method, nonzeros, small, monkeypatch):
    monkeypatch.setattr(_answer, "_NONZEROS", nonzeros)
    serve(highs := small())
    getattr(highs, method)()
    assert highs.getModelStatus() == Compiled.getModelStatus(highs) == Status.kOptimal
    assert highs.getSolution().col_value == pytest.approx([1, 1, 0, 0, 0, 0])
    assert [highs.getObjectiveValue(), highs.getInfo().mip_dual_bound] == pytest.approx([OPTIMUM, OPTIMUM])


def test_reading_the_result_of_a_large_model_costs_no_lp(small, as_if_large, tmp_path):
    """These are the calls that linopy makes after a solve."""
    serve(highs := small())
    highs.writeSolution(str(tmp_path / "out.sol"), 0)
    highs.stopCallback(highspy.cb.HighsCallbackType.kCallbackMipInterrupt)
    assert state(highs)[:2] == ["kOptimal", "23.42"] and "Optimal" in (tmp_path / "out.sol").read_text()
    assert Compiled.getInfo(highs).simplex_iteration_count == 0 < highs.getInfo().simplex_iteration_count


def test_what_the_user_does_in_between_does_not_reach_the_later_run(small, as_if_large, tmp_path):
    highs = small(threads=1)
    highs.HandleUserInterrupt = True
    serve(highs)
    highs.cancelSolve()
    later = {"solve_relaxation": True, "time_limit": 0.0, "threads": 3, "solution_file": str(tmp_path / "out.sol")}
    for name, value in later.items():
        highs.setOptionValue(name, value)
    highs.getPrimalRay()
    assert state(highs)[:2] == ["kOptimal", "23.42"] and not (tmp_path / "out.sol").exists()
    assert {name: highs.getOptionValue(name)[1] for name in later} == later


@pytest.mark.parametrize("style", range(5))
@pytest.mark.parametrize("model", ["optimal", "infeasible"])
def test_the_solution_file_of_a_large_model_has_the_status(model, style, small, as_if_large, tmp_path):
    paths = [tmp_path / f"{name}.sol" for name in ("plain", "served", "later")]
    small(model, solution_file=str(paths[0]), write_solution_style=style).run()
    serve(small(model, solution_file=str(paths[1]), write_solution_style=style))
    serve(highs := small(model))
    highs.writeSolution(str(paths[2]), style)
    plain, served, later = (re.findall(r"[A-Za-z]{3,}| [ofnu] ", path.read_text()) for path in paths)
    assert plain == served == later


@pytest.mark.parametrize(("sense", "bound"), [("kMinimize", math.inf), ("kMaximize", -math.inf)])
def test_the_bound_of_an_infeasible_model_is_the_worst_value(sense, bound, small, as_if_large):
    highs = small("infeasible")
    highs.changeObjectiveSense(getattr(highspy.ObjSense, sense))
    serve(highs)
    assert highs.getModelStatus() == Status.kInfeasible and highs.getInfo().mip_dual_bound == bound


def falsify(monkeypatch, change):
    """Lets `change` spoil the result of the real solve in splitcut's copy."""
    solve = _bundled.solve
    monkeypatch.setattr(_bundled, "solve", lambda *arguments: change(*solve(*arguments)))


def fail(*_):
    raise splitcut.Error("HiGHS failed: std::bad_alloc")


def call_infeasible(solve, _):
    return solve | {"status": "infeasible", "objective": None, "dual_bound": None}, None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda solve, values: (solve | {"status": "node_limit"}, [1.0] * len(values)), "splitcut's solution"),
        (lambda solve, values: (solve | {"objective": 30.0, "dual_bound": 30.0}, values), "splitcut's solution"),
        (lambda solve, values: (solve | {"status": "interrupted"}, values), "status interrupted"),
        (lambda solve, values: (solve | {"status": "memory_limit"}, values), "status memory_limit"),
        (call_infeasible, "status infeasible"),
        (fail, "bad_alloc"),
    ],
)
def test_the_users_highs_solves_if_the_result_fails_its_check(change, cause, small, monkeypatch):
    monkeypatch.setattr(_answer, "_SECONDS", 1e3)
    falsify(monkeypatch, change)
    plain, served = small(), small()
    outcome, summary = serve(served)
    assert (outcome, state(served)) == (plain.run(), state(plain)) and cause in summary


def test_so_it_does_with_a_warning_if_the_check_comes_later(small, as_if_large, monkeypatch, caplog):
    falsify(monkeypatch, call_infeasible)
    serve(highs := small())
    highs.getDualRay()
    assert state(highs)[:2] == ["kOptimal", "23.42"] and "solved the model again" in caplog.text


def test_another_number_of_threads_is_an_error_that_leaves_the_earlier_result(small, as_if_large):
    plain, served = small(threads=1), small(threads=1)
    plain.run()
    serve(served)
    for highs in (plain, served):
        highs.setOptionValue("threads", 2)
        assert highs.run() == highspy.HighsStatus.kError
    assert state(served) == state(plain) and "threads" in splitcut.report(served).summary
    assert serve(fresh := small(threads=2))[0] == highspy.HighsStatus.kError and state(fresh)[0] == "kNotset"


@pytest.mark.parametrize(
    ("package", "solve"),
    [
        pytest.param(
            "pyomo",
            "pyomo.environ.SolverFactory('highs').solve(model, options={'threads': threads})",
            marks=needs("pyomo"),
        ),
        pytest.param("cvxpy", "problem.solve(solver='HIGHS', threads=threads)", marks=needs("cvxpy")),
    ],
)
def test_a_modelling_tool_raises_that_error(package, solve):
    code = f"""
with splitcut.enabled():
    for threads in (1, 2):
        try:
            {solve}
            print("solved with", threads)
        except Exception:
            print("failed with", threads)"""
    output = python(
        Path(__file__).with_name("modelled.py"), package, code, site=SITE, given=json.dumps([PROFITS, ROWS])
    )
    assert re.findall(r"\w+ with \d", output) == ["solved with 1", "failed with 2"]


@pytest.mark.parametrize("is_reset", [False, True])
@pytest.mark.parametrize(
    ("option", "value", "column", "optimum"),
    [
        ("infinite_bound", 1e30, (1, 0, 1e21, 0, [], []), 1e21),
        ("infinite_cost", 1e30, (1e21, 0, 1, 0, [], []), 1e21),
        ("small_matrix_value", 1e-12, (0, 0, 1e12, 1, [0], [1e-10]), OPTIMUM),
    ],
)
def test_a_number_beyond_the_default_limits_keeps_its_meaning(option, value, column, optimum, is_reset, small):
    plain, served = (small(presolve="on", **{option: value}) for _ in range(2))
    for highs in (plain, served):
        highs.addCol(*column)
        if is_reset:
            highs.setOptionValue(option, defaults(Compiled)[option])
    outcome, summary = serve(served)
    assert (outcome, state(served)) == (plain.run(), state(plain)) and option in summary
    assert is_reset or served.getObjectiveValue() == pytest.approx(optimum)


def other_values(name, default, folder):
    if name.endswith("_file") and isinstance(default, str):
        return [str(folder / f"{name}.lp")]
    if isinstance(default, bool):
        return [not default]
    if isinstance(default, str):
        return ["on", "off", "ipm"]
    return [1] if isinstance(default, int) else [10 * default if math.isfinite(default) else 1e3]


def test_no_option_changes_what_the_user_sees(small, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # These stop the search at a point that depends on its path.
    limits = {"mip_max_nodes", "mip_max_leaves", "mip_max_improving_sols", "mip_max_stall_nodes", "objective_target"}
    for name, default in defaults(Compiled).items():
        for value in other_values(name, default, tmp_path) if name not in limits else []:
            if value != default and read().setOptionValue(name, value) == highspy.HighsStatus.kOk:
                highspy.Highs.resetGlobalScheduler(True)
                plain, served = small(**{name: value}), small(**{name: value})
                expected = plain.run(), state(plain), plain_data(plain.getOptions())
                assert (serve(served)[0], state(served), plain_data(served.getOptions())) == expected, (name, value)


def test_a_start_is_ignored_without_use_warm_start(small):
    plain, served = (small(use_warm_start=False, mip_max_nodes=0) for _ in range(2))
    for highs in (plain, served):
        highs.setSolution(6, range(6), START)
    assert (serve(served)[0], state(served)) == (plain.run(), state(plain)) and not served.getSolution().value_valid


SOLVE_WITH = """
import highspy, splitcut
with splitcut.enabled() as reports:
    highs = highspy.Highs()
    highs.setOptionValue(*{option})
    highs.readModel("{root}/examples/plant.lp")
    highs.run()
print("gap", highs.getInfo().mip_gap)
print(reports[0].summary)"""


@needs_oldest
@pytest.mark.parametrize("option", [("solver", "ipm"), ("solve_relaxation", True)])
def test_an_old_highspy_solves_the_relaxation_where_it_does_so_alone(option):
    output = python("-c", SOLVE_WITH.format(option=option, root=ROOT), site=OLDEST)
    assert figure(output, "gap ") == math.inf and f"the option {option[0]} needs your own HiGHS" in output


@needs_oldest
def test_the_oldest_highspy_that_is_served_is_the_one_that_is_tested():
    code = "import highspy, splitcut._obstacles as ours; print(ours.version(highspy.Highs()) == ours._OLDEST)"
    assert python("-c", code, site=OLDEST) == "True\n"


def test_an_older_one_solves_by_itself(small, monkeypatch):
    highs = small()
    monkeypatch.setattr(highs, "versionMinor", lambda: 7, raising=False)
    assert "older than 1.8" in serve(highs)[1] and highs.getObjectiveValue() == pytest.approx(OPTIMUM)


def test_a_solve_has_one_banner():
    output = python("-c", SOLVE_WITH.format(option=("output_flag", True), root=ROOT))
    assert output.count("Running HiGHS") == output.count("splitcut's own copy of HiGHS") == 1


def test_progress_is_logged_at_the_level_debug(caplog):
    splitcut.include(highs := read(), goal="bound", work_limit=0.05)
    with caplog.at_level(logging.DEBUG, logger="splitcut"):
        highs.run()
    assert {record.levelno for record in caplog.records} == {logging.DEBUG}
