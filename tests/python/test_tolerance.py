"""On rounded data the answer is never worse than the one that the host gives alone, wherever the cuts go."""

import json
import math

import highspy
import pytest
import reference_checker
import splitcut
from installed import DATA, cbc, needs_cbc, needs_data, needs_pkg_config
from rounded_models import write_rounded
from test_files import rewrite
from workbench import each_scip, result_of

QUICK = ("--goal=bound", "--work-limit", 0.1)
EXACT = ("--feasibility-tolerance", 0)
HOSTS = {"scip": (), "highs": ("--host", "highs", "--set", "threads=1", "--set", "mip_rel_gap=0")}


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    """Rounded to 6 to 12 digits, and each with a planted point that all hosts tolerate."""
    folder = tmp_path_factory.mktemp("rounded")
    planted = (write_rounded(folder / f"rounded{seed}.lp", seed) for seed in range(24))
    return [model for model in planted if model.violation < 1e-6]


def optimum(path, *arguments):
    """Infinite for a model that the host finds infeasible."""
    result = result_of("solve", path, "--quiet", *arguments)
    assert result["status"] in ("optimal", "infeasible") and not result["fails_once_rounded"]
    return math.inf if result["status"] == "infeasible" else result["objective"]


def assert_no_worse_answer(alone, with_cuts):
    """A better one is a tolerated point that the host alone has lost to its own cuts, which are exact."""
    assert [(old, new) for old, new in zip(alone, with_cuts, strict=True) if new > old * (1 + 1e-5)] == []


@pytest.mark.parametrize("host", HOSTS.values(), ids=HOSTS)
def test_a_host_gives_no_worse_an_answer_with_splitcut_unless_that_reads_exactly(host, models):
    alone = [optimum(model.path, *host, "--no-splitcut") for model in models]
    with_cuts = [optimum(model.path, *host, "--goal=bound") for model in models]
    assert_no_worse_answer(alone, with_cuts)
    assert any(optimum(model.path, *host, *QUICK, *EXACT) > old + 0.1 for model, old in zip(models, alone, strict=True))


@pytest.mark.parametrize(
    ("host", "parameter"), [("scip", "numerics/feastol=1e-4"), ("highs", "mip_feasibility_tolerance=1e-4")]
)
def test_the_default_is_the_hosts_own_tolerance(host, parameter, models):
    def bounds(*option):
        result = result_of("solve", models[0].path, *HOSTS[host], "--root-only", "--set", parameter, *QUICK, *option)
        return [round["bound"] for round in result["trace"]]

    assert bounds("--feasibility-tolerance", 1e-4) == bounds() != bounds("--feasibility-tolerance", 1e-6)


@each_scip
def test_the_log_says_when_cuts_are_withheld(version, scip_lib, models):
    results = (result_of("solve", model.path, "--scip-lib", scip_lib, *QUICK) for model in models)
    assert any("the model has equations with rounded data" in result["log"] for result in results)


@pytest.mark.parametrize("host", HOSTS.values(), ids=HOSTS)
@pytest.mark.parametrize("seed", [14, 70])
def test_rounded_equations_are_recognised_before_a_run_meets_a_bad_point(host, seed, tmp_path):
    model, out = write_rounded(tmp_path / "model.lp", seed), tmp_path / "out.lp"
    alone = optimum(model.path, *host, "--no-splitcut")
    assert optimum(model.path, *host, "--goal=bound") == alone
    result = result_of("strengthen", model.path, "-o", out, "--work-limit=0.002")
    assert result["cuts"] == 0 and result["bound"] <= model.objective and "split_" not in out.read_text()


@needs_data
@pytest.mark.parametrize("flags", [("--time-limit=2",), ("--goal=bound",), ("--goal=bound", "--time-limit=2")])
def test_scip_solves_the_reported_rounded_model(flags):
    assert optimum(DATA / "faults/rounded-equations.lp", *flags) == pytest.approx(706)


def test_highs_keeps_a_solution_whose_rounding_errors_its_presolve_has_multiplied(tmp_path):
    model = write_rounded(tmp_path / "model.lp", 96)
    assert optimum(model.path, *HOSTS["highs"], *QUICK) == pytest.approx(model.objective)


@needs_cbc
@needs_pkg_config
def test_cbc_finds_the_same_optimum_with_the_generator(models, tmp_path):
    plain = [rewrite(model.path, tmp_path / f"{model.path.stem}.mps") for model in models[:12]]
    assert_no_worse_answer(*([cbc(path, "min", work)[1] for path in plain] for work in (0, 0.1)))


def test_the_cuts_and_the_bound_hold_at_the_planted_point_and_both_checkers_prove_that(models, tmp_path):
    proof, cuts = tmp_path / "proof.json", 0
    for model in models:
        result = result_of("strengthen", model.path, "--certificate", proof, *QUICK)
        assert result["bound"] <= model.objective * (1 + 1e-6), model.path.name
        verdict = result_of("verify", model.path, proof)
        assert verdict["feasibility_tolerance"] == 1e-6 and verdict["bound"] <= model.objective
        certificate = reference_checker.read_certificate(proof.read_text())
        proved = reference_checker.check(reference_checker.read_model(model.path), certificate)["cuts"]
        assert proved == result["cuts"] + result["cuts_withheld"]
        for cut in certificate["cuts"]:
            activity = sum(a * model.point[column] for column, a in cut["alpha"].items())
            assert activity >= cut["beta"] - 1e-12, (model.path.name, cut["name"])
        cuts += proved
    assert cuts > len(models)


def test_a_highs_that_python_strengthens_keeps_its_optimum(models):
    def solved(path, work):
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(path))
        highs.setOptionValue("mip_rel_gap", 0.0)
        splitcut.strengthen(highs, work_limit=work)
        highs.run()
        return highs.getObjectiveValue()

    assert_no_worse_answer(*([solved(model.path, work) for model in models[8:]] for work in (0, 0.1)))


@pytest.mark.parametrize(
    ("rows", "tolerant", "exact"),
    [
        pytest.param("a: 0.0333332 x >= 0.1", 3, 4, id="a rounded coefficient"),
        pytest.param("a: 0.0333332 x = 0.1", 3, None, id="infeasible with a cut"),
        pytest.param("a: 0.0333332 x >= 0.1\n b: x <= 3", 3, None, id="infeasible at once"),
        pytest.param("a: 0.0333332 x + y >= 0.1\n b: y <= 0", 3, 4, id="with a continuous column"),
        pytest.param("a: 3 x >= 9.000006", 3, 4, id="integers with a rounded side"),
        pytest.param("a: 0.03333 x >= 0.1", 4, 4, id="beyond the tolerance"),
    ],
)
def test_a_tolerance_of_0_reads_the_model_exactly_and_writes_version_1(rows, tolerant, exact, tmp_path):
    model, proof = tmp_path / "model.lp", tmp_path / "proof.json"
    model.write_text(f"Minimize\n x\nSubject To\n {rows}\nGenerals\n x\nEnd\n")
    bound = result_of("strengthen", model, "--certificate", proof)["bound"]
    assert bound == pytest.approx(tolerant, abs=1e-4) and result_of("verify", model, proof)["bound"] <= tolerant
    assert json.loads(proof.read_text())["version"] == 2

    result = result_of("strengthen", model, "--certificate", proof, *EXACT)
    assert result["status"] == "infeasible" if exact is None else 3.00001 < result["bound"] <= exact
    assert json.loads(proof.read_text())["version"] == 1 and result_of("verify", model, proof)["valid"]


def test_rows_of_integers_over_integer_columns_give_nothing_away(tmp_path):
    model = tmp_path / "model.lp"
    model.write_text("Maximize\n 5 x + 4 y\nSubject To\n 6 x + 4 y <= 25\n 3 x + 7 y <= 20\nGenerals\n x y\nEnd\n")
    for name, options in [("tolerant.lp", ()), ("exact.lp", EXACT)]:
        assert result_of("strengthen", model, "-o", tmp_path / name, *options)["cuts"] > 0
    assert (tmp_path / "tolerant.lp").read_text() == (tmp_path / "exact.lp").read_text()
