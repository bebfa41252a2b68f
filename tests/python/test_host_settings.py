"""The user's settings and limits in a host hold, and the result says what they did."""

import json
import signal
import subprocess

import highspy
import pyscipopt
import pytest
import splitcut
from conda import SOLVERS, needs_conda
from experiments import market_split, rows
from installed import DATA, needs_data
from test_goal import HIGHS, MAY_RESTART, SCIP, alone, search, write_blocks
from test_modelling_page import in_tool
from test_modelling_tools import needs
from workbench import SPLITCUT, each_scip, result_of, run, summaries, write_knapsacks, write_set_cover


@pytest.mark.parametrize("limit", ["maxroundsroot", "maxcutsroot", "maxruns"])
def test_scip_gets_no_cuts_and_no_restart_where_it_may_separate_none(limit, tmp_path):
    solve = "solve", write_blocks(tmp_path / "blocks.lp", 14), *SCIP, MAY_RESTART, "--set=limits/totalnodes=1000"
    solve += ("--effort=0.2",)
    assert result_of(*solve)["cuts_found"] > 0
    result = result_of(*solve, ban := f"--set=separating/{limit}=0")
    assert result["cuts_found"] == 0 and search(result) == search(alone(*solve, ban))
    assert summaries(result["log"]) == [f"splitcut: did not run: separating/{limit} allows no cuts"]


@pytest.mark.parametrize(
    ("host", "blocks", "ban"),
    [
        (SCIP, 14, "separating/maxrounds=0"),
        ((*HIGHS, "--threads=2", "--set=mip_allow_restart=false"), 80, "mip_allow_cut_separation_at_nodes=false"),
    ],
    ids=["scip", "highs"],
)
def test_a_tree_gets_none_where_only_the_root_may(host, blocks, ban, tmp_path):
    limit = "limits/totalnodes=3000" if host == SCIP else "mip_max_nodes=500"
    result = result_of("solve", write_blocks(tmp_path / "blocks.lp", blocks), *host, "--set", ban, "--set", limit)
    assert result["nodes"] > 100 and all(decision["nodes"] <= 1 for decision in result["decisions"])


def test_a_block_does_not_switch_on_what_the_user_has_switched_off(tmp_path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(write_knapsacks(tmp_path / "model.lp")))
    scip.setSeparating(pyscipopt.SCIP_PARAMSETTING.OFF)
    with splitcut.enabled(goal="bound") as reports:
        scip.optimize()
    assert reports[0].cuts_found == 0 and "switched off" in reports[0].summary


@pytest.mark.parametrize("arm", ["--no-splitcut", "--work-limit=0.05"])
def test_highs_calls_no_solution_beyond_its_objective_bound_optimal(arm, tmp_path):
    solve = "solve", write_knapsacks(tmp_path / "model.lp", 30, 5), *HIGHS, arm
    optimum = result_of(*solve)["objective"]
    # HiGHS takes the bound for the objective turned into one to minimise.
    for beyond in 1, 5, 500:
        result = result_of(*solve, f"--set=objective_bound={-optimum - beyond}")
        assert (result["status"], result["objective"]) == ("objective_limit", None)
        assert result["dual_bound"] == pytest.approx(optimum + beyond) and result["root_bound"] > optimum
    result = result_of(*solve, f"--set=objective_bound={-optimum + 1}")
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(optimum))


@needs_data
@pytest.mark.parametrize(("bound", "expected"), [(1000, None), (1100, None), (1200, pytest.approx(1120))])
def test_nor_on_lseu(bound, expected):
    result = result_of("solve", DATA / "miplib3/lseu.mps.gz", "--host=highs", f"--set=objective_bound={bound}")
    assert result["objective"] == expected and (result["status"] == "optimal") == (expected is not None)


def test_a_relaxation_that_was_asked_for_gives_no_warning(tmp_path):
    result = result_of("solve", write_knapsacks(tmp_path / "model.lp"), *HIGHS, "-q", "--set=solve_relaxation=true")
    assert (result["status"], result["fails_once_rounded"], result["log"]) == ("optimal", False, "")


@pytest.mark.parametrize("host", [["--set=limits/time=0.5"], [*HIGHS, "--set=time_limit=0.5"]], ids=["scip", "highs"])
def test_a_time_out_in_the_root_is_named(host, tmp_path):
    result = result_of("solve", write_set_cover(tmp_path / "large.lp", 10000, 6000, 30), *host)
    [summary] = summaries(result["log"])
    assert result["status"] == "time_limit" and "stopped (time limit) before" in summary


def test_and_reported_to_python(tmp_path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(write_set_cover(tmp_path / "large.lp", 10000, 6000, 30)))
    scip.setParam("limits/time", 0.5)
    splitcut.include(scip)
    scip.optimize()
    assert "SCIP stopped (time limit)" in splitcut.report(scip).summary


@each_scip
@pytest.mark.parametrize("limit", ["gap 0.02", "time 0.3", "solutions 2", "nodes 5"])
def test_our_summary_comes_before_scips_last_lines(limit, version, scip_lib, tmp_path):
    model = write_knapsacks(tmp_path / "model.lp", 60, 20)
    log = run("scip", "--scip-lib", scip_lib, "-c", f"set limits {limit} read {model} optimize quit").stdout
    before, after = log.split("SCIP Status")
    assert "interrupted" in after and summaries(before) and not summaries(after)


@needs("pyomo")
def test_pyomo_gets_the_bounds_of_a_solve_that_a_limit_has_ended(tmp_path):
    code = """
solver = pyomo.environ.SolverFactory("scip", executable="splitcut-scip")
for limit in {"limits/gap": 0.2}, {"limits/solutions": 5}:
    result = solver.solve(model, options=limit).solver
    assert result.primal_bound < result.dual_bound and result.gap > 0"""
    done = in_tool("pyomo", code, tmp_path)
    assert done.returncode == 0, done.stderr


def terminated(*arguments, once):
    """The output of a command that gets SIGTERM twice, as from `timeout`, when its log has a line with `once`."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen([SPLITCUT, *map(str, arguments)], **pipes) as process:
        assert any(once in line for line in process.stdout)
        process.send_signal(signal.SIGTERM)
        process.send_signal(signal.SIGTERM)
        output = process.stdout.read()
    assert process.returncode == 0, output
    return output


@pytest.mark.parametrize(("host", "once"), [("scip", "%|"), ("highs", " L  ")])
def test_sigterm_ends_a_solve_with_its_result_and_its_solution(host, once, tmp_path):
    model, file = write_knapsacks(tmp_path / "model.lp", 200, 30), tmp_path / "best.sol"
    result = json.loads(
        terminated("solve", model, "--host", host, "--json", "--solution", file, once=once).splitlines()[-1]
    )
    assert result["status"] == "interrupted" and float(file.read_text().split()[1]) == result["objective"]


def test_and_scips_shell_goes_on_with_its_next_command(tmp_path):
    model, file = market_split(tmp_path / "model.lp"), tmp_path / "best.sol"
    assert "interrupt" in terminated("scip", "-c", f"read {model} optimize write solution {file} quit", once="s|")
    assert file.read_text().startswith("solution status")


@pytest.mark.parametrize(("host", "gap"), [("scip", "limits/gap"), ("highs", "mip_rel_gap")])
def test_an_experiment_does_not_call_a_value_within_the_gap_limit_proved(host, gap, tmp_path):
    model = write_knapsacks(tmp_path / "model.lp", 60, 20)
    done = run("ab", model, "--full", "--host", host, f"--set={gap}=0.05", "--out", tmp_path)
    assert rows(tmp_path)["model"]["optimum_source"] == "best_found" and "host proved" not in done.stdout


def highs_with(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    return highs


def test_an_objective_that_is_not_in_the_columns_is_refused_by_name(tmp_path):
    highs, objective = highs_with(write_knapsacks(tmp_path / "model.lp")), highspy.HighsLinearObjective()
    objective.weight, objective.coefficients = -1, [1.0] * highs.getNumCol()
    highs.addLinearObjective(objective)
    with pytest.raises(splitcut.InputError, match="addLinearObjective"):
        splitcut.strengthen(highs)


@pytest.mark.parametrize("given", [20, 15], ids=["whole", "partial"])
@pytest.mark.parametrize("removes", [False, True])
def test_a_start_outlasts_the_cuts(given, removes, tmp_path):
    solved, highs = (highs_with(write_knapsacks(tmp_path / "model.lp")) for _ in range(2))
    solved.run()
    highs.setSolution(given, list(range(given)), solved.getSolution().col_value[:given])
    assert splitcut.strengthen(highs, work_limit=0.05).cuts > 0
    if removes:
        splitcut.remove_cuts(highs)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("mip_max_nodes", 0)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(solved.getObjectiveValue())


@needs("mip")
@pytest.mark.parametrize("solver", ["CBC", pytest.param("HiGHS", marks=needs_conda)])
def test_python_mip_may_have_read_a_range(solver, tmp_path, monkeypatch):
    monkeypatch.setenv("PMIP_HIGHS_LIBRARY", str(SOLVERS / "lib/libhighs.so"))
    monkeypatch.setenv("LD_LIBRARY_PATH", str(SOLVERS / "lib") if solver == "HiGHS" else "")
    (tmp_path / "range.mps").write_text(
        "NAME r\nROWS\n N obj\n L band\nCOLUMNS\n M1 'MARKER' 'INTORG'\n x obj 1 band 2\n y obj 1 band 2\n"
        " M2 'MARKER' 'INTEND'\nRHS\n R band 9\nRANGES\n R band 4\nBOUNDS\n UP B x 9\n UP B y 9\nENDATA\n"
    )
    code = f"""
import mip
model.optimize()
ranged = mip.Model(solver_name="{solver}")
ranged.read("range.mps")
result = splitcut.strengthen(ranged, work_limit=0.1)
assert (result.lp_bound, round(result.bound, 3)) == (2.5, 3), result"""
    done = in_tool("mip", code, tmp_path)
    assert done.returncode == 0, done.stderr
