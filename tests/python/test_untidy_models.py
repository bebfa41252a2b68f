"""Models as modelling tools write them: with bounds as rows, aliases, noise in the data, and a few odd columns."""

import json
import random

import highspy
import pytest
import reference_checker
import unit_models
from installed import DATA, needs_data
from unit_models import Column, Model
from workbench import result_of

QUICK = ("--work-limit", 0.2, "--threads", 1)


def lots(items=1):
    model, draw = Model(), random.Random(1)
    for item in range(items):
        own = unit_models.lots(draw)
        model.columns |= {f"{name}_{item}": column for name, column in own.columns.items()}
        model.rows += [({f"{name}_{item}": a for name, a in row.items()}, *rest) for row, *rest in own.rows]
    return model


def with_aliases(model):
    """Each continuous column has a twin that pays its cost, and a bound that is a row."""
    untidy = Model(dict(model.columns), list(model.rows))
    for name, column in model.columns.items():
        if not column.is_integer:
            untidy.columns |= {name: Column(0), f"twin_{name}": Column(column.cost / 3)}
            untidy.rows += [({f"twin_{name}": 1, name: -3}, "=", 0), ({f"twin_{name}": 2}, "<=", 5000)]
    return untidy


def cuts_in(path):
    return {name: row for name, row in reference_checker.read_model(path).rows.items() if name.startswith("split_")}


def lp_bound_in_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.setOptionValue("solve_relaxation", True)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def test_aliases_change_no_bound_and_the_proofs_are_in_the_models_own_rows(tmp_path):
    expected = result_of("solve", lots(3).write(tmp_path / "tidy.lp"), "--no-splitcut", "--quiet")["objective"]
    path, out, proof = with_aliases(lots(3)).write(tmp_path / "model.lp"), tmp_path / "out.mps", tmp_path / "proof.json"
    result = result_of("strengthen", path, "-o", out, "--certificate", proof, *QUICK)
    assert result["lp_bound"] == pytest.approx(lp_bound_in_highs(path), rel=1e-9)
    assert result["bound"] == pytest.approx(lp_bound_in_highs(out), rel=1e-8)
    assert expected * 0.99 < result["bound"] <= expected
    certificate = reference_checker.read_certificate(proof.read_text())
    verdict = reference_checker.check(reference_checker.read_model(path), certificate)
    assert (verdict["cuts"], verdict["bound"]) == (result["cuts"], result["bound"])


def test_saved_cuts_serve_again_though_presolve_has_removed_rows_of_their_proofs(tmp_path):
    path, saved = with_aliases(lots(3)).write(tmp_path / "model.lp"), tmp_path / "saved.json"
    first = result_of("strengthen", path, "--save", saved, *QUICK)
    again = result_of("strengthen", path, "--start", saved, "--finders", "tableau", "--work-limit", 0.02)
    assert again["start"]["proved"] >= 0.9 * first["cuts"] and again["bound"] == pytest.approx(first["bound"], rel=0.01)


def test_a_large_penalty_takes_nothing_off_the_bound(tmp_path):
    """Within the tolerance, the row would let the shortage be negative, and that would earn 10."""
    model, proof = lots(), tmp_path / "proof.json"
    model.columns["shortage"] = Column(1e5)
    model.rows.append(({"shortage": 1, "s0_0": 1e-3}, ">=", 100))
    path = model.write(tmp_path / "model.lp")
    result = result_of("strengthen", path, "--work-limit", 0, "--certificate", proof)
    assert result["bound"] == pytest.approx(lp_bound_in_highs(path), rel=1e-12)
    verdict = result_of("verify", path, proof)
    assert verdict["bound"] == result["bound"] and verdict["bound_as_given"]
    assert json.loads(proof.read_text())["version"] == 3


def test_a_large_constant_in_the_objective_does_not_end_the_run_early(tmp_path):
    """The first LP has y = 0.001, and rounding that gives the solution z = 1."""
    text = "Minimize\n x + 100 y + 150 z + {}\nSubject To\n x + z >= 1\n x - 1000 y <= 0\nBinary\n y\nEnd\n"
    bounds = []
    for constant in (0, 1e12):
        (path := tmp_path / "model.lp").write_text(text.format(constant))
        result = result_of("strengthen", path, *QUICK)
        bounds.append(result["bound"] - constant)
    assert bounds == pytest.approx([101, 101], abs=0.01)


def test_a_demand_that_is_a_rounding_error_sets_no_unit(tmp_path):
    model = lots()
    model.columns |= {"dust": Column(1), "angle": Column(0)}
    model.rows += [({"dust": 1}, "=", 7e-18), ({"dust": 1, "angle": -4e6, "y0_0": 5e4}, "<=", 5e4)]
    result = result_of("strengthen", model.write(tmp_path / "model.lp"), *QUICK)
    assert result["cuts"] > 0 and result["bound"] > 1.1 * result["lp_bound"]


def test_a_part_in_tiny_units_costs_only_its_own_cuts(tmp_path):
    model, out = lots(30), tmp_path / "out.mps"
    tiny = {name for name, column in model.columns.items() if name.endswith("_0") and not column.is_integer}
    model.columns |= {name: Column(model.columns[name].cost * 1e5) for name in tiny}
    model.rows = [
        ({name: a * 1e5 if name in tiny else a for name, a in row.items()}, *rest) for row, *rest in model.rows
    ]
    result = result_of("strengthen", model.write(tmp_path / "model.lp"), "-o", out, *QUICK)
    assert result["cuts_withheld"] == 0 and result["bound"] == pytest.approx(lp_bound_in_highs(out), rel=1e-7)
    touched = {name for row in cuts_in(out).values() for name in row}
    assert {name[-1] for name in touched} > {"1", "2", "3"} and not touched & tiny


@needs_data
def test_no_written_cut_spans_more_than_nine_powers_of_ten(tmp_path):
    out = tmp_path / "out.mps"
    result = result_of("strengthen", DATA / "faults/cost266-UUE.mps.gz", "--work-limit=8", "--threads=2", "-o", out)
    sizes = [[abs(a) for a in row.values()] for row in cuts_in(out).values()]
    assert max(max(row) / min(row) for row in sizes) <= 1.001e9
    assert lp_bound_in_highs(out) == pytest.approx(result["bound"], rel=1e-7)


@needs_data
@pytest.mark.parametrize(
    ("name", "least_rise"), [("energy/switching-1803", 0), ("energy/genx-storage", 6), ("miplib3/arki001", 600)]
)
def test_the_reported_models_get_cuts_and_a_bound_that_is_not_below_the_lp(name, least_rise):
    result = result_of("strengthen", DATA / f"{name}.mps.gz", "--work-limit=1", "--threads=1")
    assert result["cuts"] > 0 == result["cuts_withheld"]
    assert result["bound"] - result["lp_bound"] >= least_rise - 1e-8 * result["lp_bound"]
