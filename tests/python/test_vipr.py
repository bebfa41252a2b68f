"""`verify --vipr`. Each file is checked by our small reader, and some by VIPR's own checker."""

import json
import os
import re
import subprocess
from fractions import Fraction

import pytest
import reference_checker
from manual import run_commands
from test_files import DATA, needs_data, rewrite
from vipr_checker import Proof, RejectedError
from workbench import ROOT, assert_refused, result_of, run, write_knapsacks

STORED = ROOT / "tests/data/certificate-v1"


needs_viprchk = pytest.mark.skipif("VIPRCHK" not in os.environ, reason="VIPRCHK does not name VIPR's own checker")


def is_accepted_by_viprchk(path):
    return subprocess.run([os.environ["VIPRCHK"], path], capture_output=True, check=False).returncode == 0


def export(model, certificate, folder):
    verdict = result_of("verify", model, certificate, "--vipr", folder / "proof.vipr")
    proof = Proof((folder / "proof.vipr").read_text())
    assert sum(line.name.startswith("cut:") for line in proof.all) == verdict["cuts"]
    return verdict, proof


def strengthen_and_export(model, folder, *flags):
    result_of("strengthen", model, "--work-limit", 0.3, "--certificate", folder / "proof.json", *flags)
    verdict, proof = export(model, folder / "proof.json", folder)
    assert verdict["cuts"] > 0 and proof.bound == Fraction(verdict["bound"])
    return proof


def by_hand(folder, model, *cuts, **fields):
    nothing = {"split": 0, "rows": {}}
    cuts = [
        {"name": f"c{at}", "pi": {}, "pi0": 0, "down": nothing, "up": nothing, **cut} for at, cut in enumerate(cuts)
    ]
    (folder / "model.lp").write_text(model)
    (folder / "proof.json").write_text(
        json.dumps({"format": "splitcut-certificate", "version": 1, "cuts": cuts, **fields})
    )
    return export(folder / "model.lp", folder / "proof.json", folder)


def test_the_manuals_example_runs(tmp_path):
    run_commands("docs/certificate.md", "Export to VIPR", tmp_path)
    assert 711 <= Proof((tmp_path / "proof.vipr").read_text()).bound < 730


@pytest.mark.parametrize("version", ["certificate-v1", "certificate-v2", "certificate-v3"])
def test_a_range_a_constant_a_maximum_and_the_box(version, tmp_path):
    verdict, proof = export(STORED / "model.mps", STORED.with_name(version) / "certificate.json", tmp_path)
    assert (proof.sense, proof.bound) == (-1, Fraction(verdict["bound"]))
    assert proof.objective[proof.variables.index("objective:constant")] == 10
    stated = {line.name: (line.sense, line.side) for line in proof.model}
    assert [stated[name] for name in ("range:lower:mix", "range:upper:mix", "lower:x", "stock")] == [
        (1, -10),
        (-1, Fraction(3, 2)),
        (1, Fraction(-1, 2)),
        (0, 0),
    ]
    assumed = {name: line for name, line in stated.items() if name.startswith("assumed:")}
    assert verdict["vipr"] == {"proves": "bound", "assumed_constraints": len(assumed)}
    assert all(abs(side) == 10**7 for _, side in assumed.values())
    assert bool(assumed) == ("constraints to the model, for the assumed bound" in verdict["log"])
    assert "assumed:upper:f" in assumed or version != "certificate-v1"


def test_an_implied_bound_rests_on_a_rounded_one(tmp_path):
    model = "Maximize\n obj: z\nSubject To\n a: 3 y - x <= 0\n b: z - 5 y <= 0\nBounds\n x <= 3.5\nGeneral\n x\nEnd\n"
    implied = [("y", 1, "a"), ("y", 2, "a"), ("z", 5, "b")]
    implied = [{"column": column, "side": "upper", "value": value, "row": row} for column, value, row in implied]
    _, proof = by_hand(tmp_path, model, implied_bounds=implied, objective={"bound": 5})
    derived = [(line.name, line.side) for line in proof.all[len(proof.model) :] if "scaled" not in line.name]
    assert derived == [("rounded:upper:x", 3), ("implied:0", 1), ("implied:1", 5), ("objective:bound", 5)]


HALF = "Minimize\n obj: x\nSubject To\n half: 2 x = 1\nGeneral\n x\nEnd\n"
TRIVIAL = {"alpha": {"x": 1}, "beta": 0}


def test_an_empty_cut_proves_infeasibility_and_comes_last(tmp_path):
    sides = {"down": {"split": 2, "rows": {"half": 1}}, "up": {"split": 2, "rows": {"half": -1}}}
    verdict, proof = by_hand(tmp_path, HALF, {"alpha": {}, "beta": 1, "pi": {"x": 1}, **sides}, TRIVIAL)
    assert (verdict["vipr"]["proves"], proof.is_infeasible, proof.all[-1].name) == ("infeasible", True, "cut:c0")


def test_a_certificate_without_a_bound_gets_a_warning(tmp_path):
    verdict, proof = by_hand(tmp_path, HALF, TRIVIAL)
    assert (verdict["vipr"]["proves"], proof.bound) == ("nothing", None) and "may skip the cuts" in verdict["log"]


def test_awkward_names_stay_distinct_words(tmp_path):
    result_of("strengthen", write_knapsacks(tmp_path / "plain.lp"), "--work-limit", 0, "-o", tmp_path / "plain.mps")
    names = {
        "x0": "%",
        "x1": "OBJ",
        "x2": "größe",
        "x3": "{",
        "x4": "#25",
        "r0": "%row",
        "r1": "lower:x5",
        "r2": "cut:split_1",
    }
    text = re.sub(r"\b[xr]\d+\b", lambda name: names.get(name[0], name[0]), (tmp_path / "plain.mps").read_text())
    (tmp_path / "model.mps").write_text(text)
    assert strengthen_and_export(tmp_path / "model.mps", tmp_path).variables[:5] == [
        "#25",
        "OBJ",
        "gr#C3#B6#C3#9Fe",
        "#7B",
        "#2325",
    ]


@needs_data
@pytest.mark.parametrize("name", ["bell5", "flugpl", "gesa2", "misc06", "p0033", "vpm2"])
def test_a_benchmark_model(name, tmp_path):
    assert strengthen_and_export(DATA / f"miplib3/{name}.mps.gz", tmp_path).bound is not None


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("cap L 7 ", "cap L 8 "),
        ("cut:split_1 G -3 ", "cut:split_1 G -2 "),
        ("split:up:split_1 G 4", "split:up:split_1 G 5"),
    ],
)
def test_our_checker_refuses_a_falsified_file(old, new, tmp_path):
    export(STORED / "model.mps", STORED / "certificate.json", tmp_path)
    text = (tmp_path / "proof.vipr").read_text().replace(old, new)
    with pytest.raises(RejectedError):
        Proof(text)


INFEASIBLE = {
    "rows": "Minimize\n x + y\nSubject To\n x + y >= 5\n 3 x + 3 y <= 9\nGeneral\n x\nEnd\n",
    "a maximum with a constant": "Maximize\n x + 7\nSubject To\n x - y >= 2\n y - x >= 1\nEnd\n",
    "in billions": "Minimize\n 1e-9 x\nSubject To\n x - 4e9 y <= 0\n x >= 5e9\nBinary\n y\nEnd\n",
    "with a cut": HALF,
    "with two cuts": "Minimize\n x\nSubject To\n 2 x + 2 y >= 1\n 3 x + 3 y <= 2\nGeneral\n x y\nEnd\n",
    "bounds that cross": "Minimize\n x\nSubject To\n x + y >= 1\nBounds\n 3 <= x <= 2\nEnd\n",
    "no integer within the bounds": "Minimize\n x\nSubject To\nBounds\n 0.2 <= x <= 0.8\nGeneral\n x\nEnd\n",
    "sides that cross": "Minimize\n x\nSubject To\n 3 <= x + 2 y <= 2\nEnd\n",
    "an empty row": "Minimize\n x\nSubject To\n 0 x <= -1\nEnd\n",
}


def export_infeasible(text, folder):
    (folder / "model.lp").write_text(text)
    result = result_of("strengthen", folder / "model.lp", "--certificate", folder / "proof.json")
    assert (result["status"], result["bound"]) == ("infeasible", None)
    return export(folder / "model.lp", folder / "proof.json", folder)


@pytest.mark.parametrize("text", INFEASIBLE.values(), ids=INFEASIBLE)
def test_an_infeasible_model_comes_with_its_farkas_proof(text, tmp_path):
    verdict, proof = export_infeasible(text, tmp_path)
    assert verdict["infeasible"] and proof.is_infeasible
    if text != INFEASIBLE["sides that cross"]:  # The second checker reads only MPS, which cannot say that.
        model = reference_checker.read_model(rewrite(tmp_path / "model.lp", tmp_path / "model.mps"))
        certificate = reference_checker.read_certificate((tmp_path / "proof.json").read_text())
        assert reference_checker.check(model, certificate)["infeasible"]
    assert verdict["vipr"] == {"proves": "infeasible", "assumed_constraints": 0}


@needs_viprchk
def test_viprchk_accepts_our_files_and_refuses_a_falsified_one(tmp_path):
    for number, text in enumerate(INFEASIBLE.values()):
        (folder := tmp_path / str(number)).mkdir()
        export_infeasible(text, folder)
        assert is_accepted_by_viprchk(folder / "proof.vipr"), text
    strengthen_and_export(ROOT / "examples/plant.lp", tmp_path)
    assert is_accepted_by_viprchk(file := tmp_path / "proof.vipr")
    export(STORED / "model.mps", STORED / "certificate.json", tmp_path)
    assert is_accepted_by_viprchk(file)
    file.write_text(file.read_text().replace("cut:split_1 G -3 ", "cut:split_1 G -2 "))
    assert not is_accepted_by_viprchk(file)


def test_an_invalid_certificate_writes_nothing_and_no_input_is_overwritten(tmp_path):
    certificate, target = tmp_path / "false.json", tmp_path / "proof.vipr"
    certificate.write_text((STORED / "certificate.json").read_text().replace('"beta":-3.0', '"beta":-2.5'))
    target.write_text("earlier")
    assert run("verify", STORED / "model.mps", certificate, "--vipr", target).returncode == 1
    assert target.read_text() == "earlier"
    assert_refused(run("verify", STORED / "model.mps", certificate, "--vipr", certificate), "false.json")
    assert_refused(
        run("verify", STORED / "model.mps", certificate, "--vipr", tmp_path / "no/proof.vipr"), "cannot write"
    )
