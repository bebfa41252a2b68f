"""The options `start` and `save`: an earlier proof makes a run quicker, and no file can make it wrong."""

import json
import random
import sys

import pyscipopt
import pytest
import splitcut
from installed import run as run_program
from manual import run_commands, snippets
from workbench import ROOT, assert_refused, knapsacks, result_of, run

COLUMNS, ROWS = 30, 4

# Enough to take a start's cuts in, and far too little to find them.
LITTLE = 0.04


def write_day(path, *, profit=0, capacity=0, weight=0, columns=range(COLUMNS), rows=range(ROWS)):
    """A packing problem whose numbers are moved by up to the amounts given, with these of its columns and rows."""
    (profits, limits), draw = knapsacks(COLUMNS + 2, ROWS + 1), random.Random(path.name).randint

    def linear(values, change):
        return " + ".join(f"{max(1, values[j] + draw(-change, change))} x{j}" for j in columns)

    lines = [f" r{i}: {linear(limits[i][0], weight)} <= {limits[i][1] + draw(-capacity, capacity)}" for i in rows]
    names = " ".join(f"x{j}" for j in columns)
    path.write_text(
        "\n".join(["Maximize", f" obj: {linear(profits, profit)}", "Subject To", *lines, "Binaries", names, "End\n"])
    )
    return path


def optimum(path):
    return result_of("solve", path, "--no-splitcut", "-q")["objective"]


def strengthen_and_verify(model, start, *flags):
    proof = model.with_suffix(".json")
    result = result_of("strengthen", model, "--start", start, "--work-limit", LITTLE, "--certificate", proof, *flags)
    assert result_of("verify", model, proof)["bound"] >= optimum(model) - 1e-6
    return result


@pytest.fixture(scope="module")
def yesterday(tmp_path_factory):
    folder = tmp_path_factory.mktemp("yesterday")
    proof = folder / "proof.json"
    return proof, result_of("strengthen", write_day(folder / "model.lp"), "--work-limit", 1, "--certificate", proof)


def test_the_same_model_in_another_order_gets_its_bound_back_at_once(yesterday, tmp_path):
    proof, earlier = yesterday
    model = write_day(tmp_path / "model.lp", columns=range(COLUMNS)[::-1], rows=range(ROWS)[::-1])
    result, cold = strengthen_and_verify(model, proof), result_of("strengthen", model, "--work-limit", LITTLE)
    assert [result["start"][field] for field in ("cuts", "matched", "proved")] == [earlier["cuts"]] * 3
    assert result["bound"] <= earlier["bound"] + 1e-3 < cold["bound"] and cold["start"] is None
    assert (
        f"start        {earlier['cuts']} cuts, of which"
        in run("strengthen", model, "--start", proof, "--work-limit", 0).stdout
    )


@pytest.mark.parametrize(
    "change",
    [
        {"profit": 2},
        {"capacity": 3},
        {"weight": 1},
        {"weight": 60},
        {"columns": range(2, COLUMNS + 2)},
        {"rows": range(1, ROWS + 1)},
    ],
    ids=str,
)
def test_a_changed_model_keeps_its_optimum(change, yesterday, tmp_path):
    start = strengthen_and_verify(write_day(tmp_path / "model.lp", **change), yesterday[0])["start"]
    assert (start["matched"] < start["cuts"]) == bool({"columns", "rows"} & set(change))
    assert start["proved"] > 0 or not {"profit", "capacity"} & set(change)


@pytest.mark.parametrize("seed", range(8))
def test_false_proofs_cost_only_strength(seed, yesterday, tmp_path):
    draw = random.Random(seed)

    def falsify(text):
        value = float(text)
        return draw.choice([-value, value + 0.5, 1e300, 1e-300, 0]) if draw.random() < 0.2 / (1 + seed) ** 2 else value

    certificate = json.loads(yesterday[0].read_text())
    cuts = json.loads(json.dumps(certificate["cuts"]), parse_float=falsify, parse_int=falsify)
    (tmp_path / "false.json").write_text(json.dumps({**certificate, "cuts": [{**cut, "beta": 1e6} for cut in cuts]}))
    result = strengthen_and_verify(write_day(tmp_path / "model.lp"), tmp_path / "false.json")
    assert result["bound"] < result["lp_bound"] and result["log"] == ""


def test_the_proof_of_another_model_is_of_no_use_and_does_no_harm(yesterday):
    command = ["strengthen", ROOT / "examples/plant.lp", "--work-limit", 0.1]
    result = result_of(*command, "--start", yesterday[0])
    assert result["start"] == {"cuts": yesterday[1]["cuts"], "matched": 0, "proved": 0, "binding": 0}
    assert result["bound"] == result_of(*command)["bound"]


@pytest.mark.parametrize("command", [["strengthen"], ["solve"], ["solve", "--host", "highs"]], ids=" ".join)
def test_a_bad_file_is_refused_and_nothing_is_overwritten(command, tmp_path):
    model, bad = write_day(tmp_path / "model.lp"), tmp_path / "bad.json"
    bad.write_text('{"format": "splitcut-certificate", "version": 1, "cuts": [{')
    done = run(*command, model, "--start", bad, "--save", bad)
    assert done.returncode == 2 and "bad.json: malformed certificate" in done.stderr and bad.read_text().endswith("[{")
    assert_refused(run(*command, model, "--start", tmp_path / "absent.json"), "absent.json")
    assert_refused(run(*command, model, "--save", tmp_path / "no/folder.json"), "cannot write")
    assert_refused(run(*command, model, "--save", model), "model.lp")


def test_an_experiment_cannot_save(tmp_path):
    assert_refused(
        run("ab", ROOT / "examples/plant.lp", "--out", tmp_path / "out", "--save", tmp_path / "a.json"), "--save"
    )


def test_a_series_keeps_more_than_one_days_cuts_in_a_file_of_bounded_size(tmp_path):
    kept, sizes, binding = tmp_path / "kept.json", [], []
    for day in range(8):
        model = write_day(tmp_path / f"day{day}.lp", profit=3)
        binding.append(result_of("strengthen", model, "--work-limit", 0.1, "--start", kept, "--save", kept)["cuts"])
        sizes.append(len(json.loads(kept.read_text())["cuts"]))
    assert max(binding) < sizes[-1] <= 2 * max(binding) and sizes == sorted(sizes)


@pytest.mark.parametrize("host", ["scip", "highs"])
def test_a_solve_saves_and_the_next_starts_from_it(host, tmp_path):
    kept = tmp_path / "kept.json"
    flags = ["--host", host, "--goal=bound", "--start", kept, "--save", kept]
    assert result_of("solve", write_day(tmp_path / "one.lp"), *flags, "--work-limit", 0.5)["start"]["cuts"] == 0
    assert {name[0] for cut in json.loads(kept.read_text())["cuts"] for name in cut["alpha"]} == {"x"}
    model = write_day(tmp_path / "two.lp", profit=1)
    result = result_of("solve", model, *flags, "--work-limit", 0.1)
    assert result["start"]["proved"] == result["start"]["cuts"] > 0 and "; start: " in result["log"]
    assert result["objective"] == pytest.approx(optimum(model))


def test_a_solve_without_a_run_passes_its_start_on(yesterday, tmp_path):
    model = tmp_path / "easy.lp"
    model.write_text("Maximize\n obj: x\nSubject To\n c: 2 x <= 3\nGeneral\n x\nEnd\n")
    result_of("solve", model, "--start", yesterday[0], "--save", tmp_path / "next.json")
    assert len(json.loads((tmp_path / "next.json").read_text())["cuts"]) == yesterday[1]["cuts"]


@pytest.mark.parametrize("command", [["strengthen"], ["solve"], ["solve", "--host", "highs"]])
def test_a_saved_file_outlasts_a_call_that_finds_no_cuts(command, yesterday, tmp_path):
    model, kept = tmp_path / "integral.lp", tmp_path / "kept.json"
    model.write_text("Maximize\n obj: x\nSubject To\n c: x <= 3\nGeneral\n x\nEnd\n")
    result_of(*command, model, "--save", kept)
    assert json.loads(kept.read_text())["cuts"] == []
    kept.write_bytes(yesterday[0].read_bytes())
    result_of(*command, model, "--save", kept)
    assert kept.read_bytes() == yesterday[0].read_bytes()


def test_python_takes_paths_and_refuses_bad_files_before_the_solve(yesterday, tmp_path):
    path = write_day(tmp_path / "model.lp")
    assert splitcut.strengthen(path, start=yesterday[0], work_limit=LITTLE).start["proved"] == yesterday[1]["cuts"]
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    with pytest.raises(splitcut.FileError, match=r"absent\.json"):
        splitcut.include(model, start=tmp_path / "absent.json")
    with pytest.raises(splitcut.InputError, match="malformed certificate"):
        splitcut.include(model, start=path)
    splitcut.include(model, start=yesterday[0], goal="bound", work_limit=0.1)
    model.optimize()
    assert splitcut.report(model).start["cuts"] == yesterday[1]["cuts"]
    assert model.getObjVal() == pytest.approx(optimum(path))


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    assert "were proved again" in run_commands("docs/series.md", None, tmp_path)
    monkeypatch.chdir(tmp_path)
    code = "\n".join(snippets("docs/series.md", "python"))
    run_program(sys.executable, "-c", code, PYTHONPATH=str(ROOT / "python"))
    code = code.replace("include(model,", "include(model, goal='bound',")
    assert "'proved'" in run_program(sys.executable, "-c", code, PYTHONPATH=str(ROOT / "python"))
    assert json.loads((tmp_path / "plant.json").read_text())["cuts"]
