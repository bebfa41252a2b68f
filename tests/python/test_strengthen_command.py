"""`splitcut strengthen` and `splitcut verify`: their results, and their answers to bad input."""

import json
import os
import re

import highspy
import pytest
from installed import DATA, needs_data
from workbench import assert_refused, result_of, run, write_knapsacks, write_set_cover

QUICK = ("--work-limit", 0.1)


@pytest.fixture
def model(tmp_path):
    return write_knapsacks(tmp_path / "model.lp")


def optimum(path, relaxed=False):
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "solve_relaxation": relaxed}.items():
        highs.setOptionValue(option, value)
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()


def test_the_json_tells_what_highs_finds_in_the_output_and_what_the_verifier_proves(model, tmp_path):
    out, proof, best = tmp_path / "out.lp", tmp_path / "proof.json", optimum(model)
    result = result_of("strengthen", model, "-o", out, "--certificate", proof, "--optimum", best, *QUICK)
    assert result["log"] == ""
    assert result["lp_bound"] == pytest.approx(optimum(model, relaxed=True))
    assert result["lp_bound"] > result["bound"] == pytest.approx(optimum(out, relaxed=True))
    assert optimum(out) == pytest.approx(best)
    closed = (result["bound"] - result["lp_bound"]) / (best - result["lp_bound"])
    assert result["gap_closed"] == pytest.approx(100 * closed)
    assert list(result["finders"]) == ["tableau", "aggregate", "membership", "pmilp"]
    assert all({"calls", "cuts", "binding", "seconds"} <= set(finder) for finder in result["finders"].values())
    assert sum(finder["binding"] for finder in result["finders"].values()) == result["cuts"] > 0
    assert {"seconds", "bound", "cuts", "mean_support", "mean_coefficient"} <= set(result["trace"][0])
    assert result["trace"][-1]["bound"] == result["bound"] and result["trace"][-1]["seconds"] <= result["seconds"]

    verdict = result_of("verify", model, proof)
    assert (verdict["valid"], verdict["cuts"], verdict["cuts_assuming_bound"]) == (True, result["cuts"], 0)
    assert verdict["bound"] == pytest.approx(result["bound"]) and not verdict["bound_assumes_box"]


@pytest.mark.parametrize(
    ("rows", "integers", "status", "lp_bound", "bound"),
    [
        ("a: x + y <= 1\n b: x + y >= 2", "x y", "infeasible", None, None),
        ("a: 2 x + 2 y = 3", "x y", "infeasible", 1.5, None),
        ("a: x + y <= 1\nBounds\n 0.2 <= x <= 0.8", "x y", "infeasible", 1, None),
        ("a: x + y <= 1\nBounds\n 2 <= x <= 1", "x y", "infeasible", None, None),
        ("a: x - y <= 0.5", "x y", "unbounded", None, None),
        ("a: 2 x + 2 y <= 3", "", "integral", 1.5, 1.5),
        ("a: x + y <= 3", "x y", "integral", 3, 3),
        ("a: 2 x + 2 y <= 3", "x y", "integral", 1.5, 1),
    ],
)
def test_each_kind_of_relaxation_is_a_result_with_its_status(rows, integers, status, lp_bound, bound, tmp_path):
    model, proof = tmp_path / "model.lp", tmp_path / "proof.json"
    model.write_text(f"Maximize\n x + y\nSubject To\n {rows}\nGenerals\n {integers}\nEnd\n")
    result = result_of("strengthen", model, "-o", tmp_path / "out.mps", "--certificate", proof)
    assert result["status"] == status
    for key, value in {"lp_bound": lp_bound, "bound": bound}.items():
        assert result[key] == (value and pytest.approx(value, rel=2e-6))
    assert result["gap_closed"] is None
    assert result_of("verify", model, proof)["bound"] == result["bound"]
    assert run("strengthen", model).stdout.split()[:2] == ["status", status]


def test_a_run_that_stalls_claims_no_more_than_its_grid(tmp_path):
    # The example of Cook, Kannan and Schrijver, in which no finite number of split closures brings t down to 0.
    model = tmp_path / "model.lp"
    rows = "a: x - t >= 0\n b: y - t >= 0\n c: x + y + t <= 2"
    model.write_text(f"Maximize\n t\nSubject To\n {rows}\nGenerals\n x y\nEnd\n")
    result = result_of("strengthen", model)
    assert result["status"] == "stalled" and 0.1 < result["bound"] < result["lp_bound"]
    assert result["stall"]["grid_spacing"] == pytest.approx(1 / 160)
    text = run("strengthen", model).stdout
    assert "stalled: no cut found on this grid" in text and "closure" not in text


@pytest.mark.parametrize(
    ("objective", "row", "given", "claim"),
    [
        ("Minimize", "2 x >= 3", 1.6, "the bound 2 is beyond it"),
        ("Maximize", "2 x <= 3", 1.4, "the bound 1 is beyond it"),
        ("Maximize", "2 x <= 3", 7, "the bound 1 is beyond it"),
        ("Minimize", "2 x = 3", 2, "the model is infeasible"),
    ],
)
def test_a_result_that_contradicts_the_given_optimum_says_so(objective, row, given, claim, tmp_path):
    model = tmp_path / "model.lp"
    model.write_text(f"{objective}\n x\nSubject To\n {row}\nGenerals\n x\nEnd\n")
    result, text = (
        result_of("strengthen", model, "--optimum", given),
        run("strengthen", model, "--optimum", given).stdout,
    )
    assert result["gap_closed"] is None and result["contradiction"].endswith(claim)
    assert result["contradiction"] in result["log"] and result["contradiction"] in text and "%" not in text


def test_a_limit_is_a_result(model):
    spent = result_of("strengthen", model, "--work-limit", 0)
    assert (spent["status"], spent["cuts"], spent["bound"]) == ("work_limit", 0, spent["lp_bound"])
    assert result_of("strengthen", model, "--time-limit", 0)["status"] == "time_limit"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("strengthen", "<MODEL>"),
        ("strenghten model.lp", "strenghten"),
        ("strengthen absent.lp", "absent.lp"),
        ("strengthen .", "."),
        ("strengthen garbage.mps", "garbage.mps"),
        ("strengthen model.lp --time-limt 1", "--time-limt"),
        ("strengthen model.lp --time-limit -1", "time_limit"),
        ("strengthen model.lp --work-limit nan", "work_limit"),
        ("strengthen model.lp --threads 0", "threads"),
        ("strengthen model.lp --finders tableau,gomory", "gomory"),
        ("strengthen model.lp --grid 0.7", "0.7"),
        ("strengthen model.lp --max-support 1.5", "max_support"),
        ("strengthen model.lp --optimum inf", "--optimum"),
        ("strengthen model.lp -o out.txt", "out.txt"),
        ("strengthen model.lp -o absent/out.lp", "absent/out.lp"),
        ("strengthen model.lp --certificate absent/proof.json", "absent/proof.json"),
        ("strengthen model.lp -o out.lp --certificate out.lp", "out.lp"),
        ("verify model.lp absent.json", "absent.json"),
        ("verify model.lp garbage.mps", "garbage.mps"),
        ("solve absent.lp", "absent.lp"),
        ("solve model.lp --host cplex", "cplex"),
        ("solve model.lp --set limits/time", "NAME=VALUE"),
    ],
)
def test_bad_input_gets_one_line_that_names_it_and_status_2(arguments, cause, model, tmp_path):
    (tmp_path / "garbage.mps").write_text("Dear diary,\n")
    assert_refused(run(*arguments.split(), cwd=tmp_path), cause)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["garbage.mps", "model.lp"]


def test_a_line_break_in_a_files_name_does_not_break_the_line(tmp_path):
    assert_refused(run("strengthen", tmp_path / "two\nlines.lp"), "lines.lp")


def test_verify_fails_a_false_cut_and_refuses_another_model(model, tmp_path):
    proof = tmp_path / "proof.json"
    result_of("strengthen", model, "--certificate", proof, *QUICK)
    assert_refused(run("verify", write_knapsacks(tmp_path / "other.lp", seed=1), proof), "another model")
    certificate = json.loads(proof.read_text())
    certificate["cuts"][0]["beta"] += 0.001
    proof.write_text(json.dumps(certificate))
    done = run("verify", model, proof)
    assert done.returncode == 1 and "INVALID" in done.stdout
    [line] = done.stderr.splitlines()
    assert '"split_1"' in line and " side" in line and "by 1.000e-3" in line


@pytest.mark.parametrize("finders", ["tableau,aggregate,membership", "pmilp"])
@pytest.mark.parametrize(
    ("option", "statistic"), [("--max-support", "mean_support"), ("--max-coefficient", "mean_coefficient")]
)
def test_the_disjunctions_of_each_round_keep_to_a_limit(option, statistic, finders, model):
    def largest(*limit):
        trace = result_of("strengthen", model, "--finders", finders, "--work-limit", 0.5, *limit)["trace"]
        return max(round[statistic] for round in trace)

    assert largest(option, 1) == 1 < largest()


@pytest.mark.parametrize("finders", ["tableau,aggregate,membership,pmilp", "pmilp"])
def test_a_run_writes_the_same_bytes_again_on_any_number_of_threads(finders, tmp_path):
    model = write_knapsacks(tmp_path / "model.lp", columns=40, rows=8)

    def written(threads):
        files = tmp_path / "out.mps.gz", tmp_path / "proof.json"
        options = "--threads", threads, "--finders", finders, "--work-limit", 0.3
        assert result_of("strengthen", model, "-o", files[0], "--certificate", files[1], *options)["cuts"] > 0
        return [file.read_bytes() for file in files]

    assert all(written(threads) == written(threads) for threads in (1, 2, 7))


@pytest.mark.parametrize(
    "shape", [pytest.param((20000, 60, 900), id="most columns idle"), pytest.param((900, 500, 14), id="dense bases")]
)
def test_large_lps_give_the_true_bound_and_the_same_cuts_each_time(shape, tmp_path):
    model, proof = write_set_cover(tmp_path / "model.lp", *shape), tmp_path / "proof.json"
    outputs = {attempt: tmp_path / f"out{attempt}.mps" for attempt in (1, 2)}
    for out in outputs.values():
        options = "--threads", 2, "--work-limit", 1.5
        result = result_of("strengthen", model, "-o", out, "--certificate", proof, *options)
    assert outputs[1].read_bytes() == outputs[2].read_bytes()
    assert result["lp_bound"] == pytest.approx(optimum(model, relaxed=True))
    assert result["lp_bound"] < result["bound"] == pytest.approx(optimum(out, relaxed=True))
    assert result_of("verify", model, proof)["bound"] == pytest.approx(result["bound"])


@needs_data
def test_a_dual_degenerate_master_lp_does_not_stall():
    assert len(result_of("strengthen", DATA / "later/csched008.mps.gz", "--work-limit=4", "--threads=2")["trace"]) > 15


def test_the_debug_log_has_a_line_for_each_separator(model):
    done = run("strengthen", model, *QUICK, env={**os.environ, "SPLITCUT_LOG": "debug"})
    families = set(re.findall(r"^debug: (\w+): .*binding", done.stderr, flags=re.MULTILINE))
    assert families == {"Gomory", "Mir", "ImpliedBounds", "CutSets", "Lagrangian", "LiftAndProject", "Pmilp"}
