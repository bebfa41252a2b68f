"""The C ABI, the C++ wrapper and the generator for Cbc, through the programs of tests/c."""

import json
import subprocess

import highspy
import pytest
from installed import (
    DATA,
    ROOT,
    build_with_pkg_config,
    cbc,
    figure,
    knapsacks,
    needs_cbc,
    needs_data,
    needs_pkg_config,
    prefix,
    run,
)

pytestmark = needs_pkg_config


def program(name):
    return build_with_pkg_config(ROOT / "tests/c" / name)


def test_the_c_abi_passes_its_checks_in_silence(tmp_path):
    done = subprocess.run([program("abi.c")], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.stdout, done.stderr, done.returncode) == ("", "", 0)


def test_the_wrapper_passes_its_checks_and_writes_files_that_others_accept(tmp_path):
    model, output, certificate = knapsacks()[0], tmp_path / "strong.lp", tmp_path / "proof.json"
    result = json.loads(run(program("wrapper.cpp"), model, output, certificate))
    verdict = json.loads(run(prefix() / "bin/splitcut", "verify", model, certificate, "--json"))
    assert verdict["valid"] and verdict["cuts"] == result["cuts"]
    highs = highspy.Highs()
    highs.readModel(str(output))
    highs.setOptionValue("solve_relaxation", True)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(result["bound"])


@needs_cbc
@pytest.mark.parametrize("sense", ["min", "max"])
def test_cbc_with_its_own_cuts_gains_root_bound_in_either_sense(sense):
    model, _, optimum = knapsacks()
    (alone, _), (bound, objective) = cbc(model, sense, 0), cbc(model, sense, 0.3)
    assert alone < bound <= optimum + 1e-6
    assert objective == pytest.approx(optimum)


@needs_cbc
@needs_data
@pytest.mark.parametrize(
    ("name", "optimum"), [("p0033", 3089), ("lseu", 1120), ("egout", 568.1007), ("flugpl", 1201500), ("misc03", 3360)]
)
def test_cbc_reaches_the_published_optimum(name, optimum):
    _, objective = cbc(DATA / f"miplib3/{name}.mps.gz", "min", 0.2)
    assert objective == pytest.approx(optimum)


@needs_cbc
def test_the_generator_leaves_cbc_the_time_to_solve_its_model():
    model, _, optimum = knapsacks()
    output = run(program("cbc.cpp"), model, "min", "inf", "8")
    assert figure(output, "objective ") == pytest.approx(optimum)
