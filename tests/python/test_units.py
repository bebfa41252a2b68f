"""Models in large or small units. Wherever a host is right alone, it is right with our cuts.

`SPLITCUT_UNITS=0..20000 pytest tests/python/test_units.py -k wherever -n 2 -rP` tries that range of seeds.
"""

import json
import os
from collections import Counter

import highspy
import pyscipopt
import pytest
import splitcut
import unit_models
from installed import DATA, needs_data
from workbench import result_of, run

SEEDS = range(*map(int, os.environ.get("SPLITCUT_UNITS", "0..150").split("..")))
BATCH, WORK = 150, 0.02
# With that effort, even the shortest solve gets a bound and solutions.
FOR_BOUND, FOR_TIME = {"goal": "bound", "work_limit": WORK}, {"goal": "time", "effort": 1e4, "work_limit": 0.1}
HIGHS = {"threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "mip_heuristic_run_feasibility_jump": False}


def in_own_highs(path):
    highs = highspy.Highs()
    highs.silent()
    for name, value in HIGHS.items():
        highs.setOptionValue(name, value)
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def help_in(report):
    return sum(report.get(field) or 0 for field in ("cuts_applied", "solutions", "proved_bound")) != 0


def in_scip(path, options=None, separates=True):
    """The optimum, and whether it got anything. Without its own separators SCIP takes ours on every model."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    if not separates:
        scip.setSeparating(pyscipopt.SCIP_PARAMSETTING.OFF)
    if options:
        splitcut.include(scip, **options)
    try:
        scip.optimize()
    except Exception:  # PySCIPOpt has no class for numerical trouble.
        return None, 0
    return scip.getObjVal() if scip.getStatus() == "optimal" else None, options and help_in(vars(splitcut.report(scip)))


def in_bundled_highs(path, options=None):
    ours = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()] if options else ["--no-splitcut"]
    flags = [*ours, *(f"--set={n}={v}" for n, v in HIGHS.items())]
    result = json.loads(run("solve", path, "--host=highs", "--quiet", "--json", *flags).stdout or "{}")
    return result["objective"] if result.get("status") == "optimal" else None, help_in(result)


def trial(seed, folder):
    """For each way in which we reach a host: whether it got anything, and whether that has made it wrong."""
    plain, model, price = unit_models.pair(seed)
    optimum = price * in_own_highs(plain.write(folder / "plain.lp"))
    path, stronger = model.write(folder / "model.lp"), folder / "stronger.lp"

    def is_right(value):
        """The feasibility tolerance may improve on the optimum a little."""
        return value is not None and -1e-3 <= (value - optimum) / abs(optimum) <= 1e-5

    stronger.unlink(missing_ok=True)
    result = splitcut.strengthen(path, output=stronger, work_limit=WORK, threads=1)
    assert result.status not in ("infeasible", "unbounded"), seed
    assert all(bound <= optimum + 1e-7 * abs(optimum) for bound in (result.lp_bound, result.bound)), seed
    ways = {
        "SCIP": lambda with_us: in_scip(path, with_us and FOR_BOUND, separates=seed % 2 == 0),
        "HiGHS": lambda with_us: in_bundled_highs(path, with_us and FOR_BOUND),
        "SCIP for time": lambda with_us: in_scip(path, with_us and FOR_TIME, separates=seed % 2 == 0),
        "HiGHS for time": lambda with_us: in_bundled_highs(path, with_us and FOR_TIME),
    }
    if result.cuts:
        ways["rows in SCIP"] = lambda with_us: (in_scip(stronger if with_us else path)[0], result.cuts)
        ways["rows in HiGHS"] = lambda with_us: (in_own_highs(stronger if with_us else path), result.cuts)
    for way, solve in ways.items():
        value, cuts = solve(True)
        yield way, cuts > 0, not is_right(value) and is_right(solve(False)[0])


@pytest.mark.parametrize("first", SEEDS[::BATCH])
def test_wherever_a_host_is_right_alone_it_is_right_with_our_cuts(first, tmp_path):
    seeds = range(first, min(first + BATCH, SEEDS.stop))
    trials = [(seed, *outcome) for seed in seeds for outcome in trial(seed, tmp_path)]
    with_cuts = Counter(way for _, way, has_cuts, _ in trials if has_cuts)
    print(f"of {len(seeds)} models, these got cuts: {dict(with_cuts)}")
    assert [(seed, way) for seed, way, _, is_spoilt in trials if is_spoilt] == []
    assert len(with_cuts) == 6 and min(with_cuts.values()) >= len(seeds) / 20


def scaled(model, column=1.0, price=1.0):
    """Its continuous columns and its rows count in another unit, and its objective in a third."""
    sizes = {name: 1 if each.is_integer else column for name, each in model.columns.items()}
    columns = {
        n: unit_models.Column(price * c.cost / sizes[n], c.upper, c.is_integer) for n, c in model.columns.items()
    }
    rows = [({n: column * a / sizes[n] for n, a in row.items()}, sense, column * b) for row, sense, b in model.rows]
    return unit_models.Model(columns, rows)


@pytest.mark.parametrize("seed", [0, 1, 3, 4])
@pytest.mark.parametrize(("column", "price"), [(1e4, 1e4), (1e9, 1), (1e9, 1e9), (1, 1e-9), (1e6, 1e-6)])
def test_the_bound_does_not_depend_on_the_units_and_is_what_verify_proves(seed, column, price, tmp_path):
    plain, proof = unit_models.pair(seed)[0], tmp_path / "proof.json"
    expected = result_of("strengthen", plain.write(tmp_path / "plain.lp"), "--work-limit", 0.3)
    path = scaled(plain, column, price).write(tmp_path / "model.lp")
    result = result_of("strengthen", path, "--work-limit", 0.3, "--certificate", proof)
    assert result["lp_bound"] / price == pytest.approx(expected["lp_bound"], rel=1e-9)
    assert result["bound"] / price == pytest.approx(expected["bound"], rel=2e-3)
    assert result_of("verify", path, proof)["bound"] == result["bound"]
    assert all(round["bound"] <= result["bound"] for round in result["trace"])


def test_where_no_cut_is_safe_a_solver_gets_none_and_the_user_is_told_why(tmp_path):
    path, out = scaled(unit_models.pair(0)[0], column=1e6).write(tmp_path / "model.lp"), tmp_path / "out.lp"
    cause = "the costs are too small compared with the values of the columns"
    result = result_of("strengthen", path, "-o", out, "--work-limit", 0.1)
    assert result["cuts"] == 0 < result["cuts_withheld"] and cause in result["log"] and "split_" not in out.read_text()
    result = result_of("solve", path, "--goal", "bound", "--set=separating=off", "--set=separating/splitcut/freq=0")
    assert result["cuts_found"] == 0 and cause in result["log"]


@pytest.mark.parametrize(
    ("rows", "optimum"),
    [
        pytest.param("x - 2 z <= 0\n 3 z - x <= 5e9", 15, id="a continuous column"),
        pytest.param("x - 2 z <= 0\n 3 z - x <= 5e9\nGeneral\n x z", 15, id="an integer column"),
        pytest.param("1e-10 x <= 1", 15, id="a coefficient that HiGHS drops"),
        pytest.param("x - z >= 0\nGeneral\n x z", None, id="a ray"),
    ],
)
def test_a_cost_within_the_dual_tolerance_still_counts(rows, optimum, tmp_path):
    (model := tmp_path / "model.lp").write_text(
        f"Maximize\n 5 a + 4 b + 1e-9 x\nSubject To\n 6 a + 4 b <= 9\n {rows}\nBinary\n a b\nEnd\n"
    )
    result = result_of("strengthen", model, "--work-limit", 0.1)
    if optimum is None:
        assert (result["status"], result["bound"]) == ("unbounded", None)
    else:
        assert result["lp_bound"] == pytest.approx(18 + 1 / 6) and optimum <= result["bound"] < 18.2
        assert result["status"] != "integral" or result["bound"] == pytest.approx(optimum, rel=1e-4)


@needs_data
@pytest.mark.parametrize(
    ("name", "optimum"), [("network-in-millions", 1318), ("network-large-flows", 1785), ("large-rows", 241.5654)]
)
def test_scip_keeps_its_optimum_on_the_reported_models(name, optimum):
    for seed in range(13):
        result = result_of("solve", DATA / f"faults/{name}.lp", "--quiet", "--goal=bound", "--seed", seed)
        assert (result["status"], result["objective"]) == ("optimal", pytest.approx(optimum))


@needs_data
@pytest.mark.parametrize(("name", "optimum"), [("lots-in-billions", 1.419e11), ("lots-small-costs", 281400)])
def test_highs_keeps_its_optimum_on_the_reported_models(name, optimum, tmp_path):
    result = result_of("strengthen", DATA / f"faults/{name}.lp", "-o", tmp_path / "out.lp", "--work-limit", 1)
    assert result["bound"] == pytest.approx(optimum, rel=1e-5) and result["bound"] <= optimum
    solved = result_of("solve", tmp_path / "out.lp", "--host=highs", "--no-splitcut", "--quiet")
    assert (solved["status"], solved["objective"]) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("seed", [392, 1267, 1360, 2525, 2583, 2608, 8645, 14115, 18413])
def test_a_few_columns_in_wild_units_bar_the_cuts_on_the_others_too(seed, tmp_path):
    assert [way for way, _, is_spoilt in trial(seed, tmp_path) if is_spoilt] == []


@pytest.mark.parametrize("seed", [5600, 7103, 12263, 16265, 19904])
def test_slacks_of_an_odd_size_are_noticed_though_they_are_unbounded_or_presolve_makes_them_integers(seed, tmp_path):
    assert [way for way, _, is_spoilt in trial(seed, tmp_path) if is_spoilt] == []
