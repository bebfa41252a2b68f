"""The format's description is enough to check certificates, and a checker that follows it agrees with `verify`."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
import reference_checker
from reference_checker import RejectedError, check, read_certificate, read_model
from test_files import DATA, SPLITCUT, needs_data

FIXTURE = Path(__file__).parents[1] / "data" / "certificate-v1"
MODEL, CERTIFICATE = FIXTURE / "model.mps", FIXTURE / "certificate.json"


def test_the_reference_checker_accepts_the_stored_certificate():
    output = subprocess.check_output([sys.executable, reference_checker.__file__, MODEL, CERTIFICATE])
    assert json.loads(output) == {
        "valid": True,
        "cuts": 3,
        "cuts_assuming_bound": 1,
        "bound": 16.500000002,
        "bound_assumes_box": True,
    }


@pytest.mark.parametrize("version", [2, 3])
def test_the_reference_checker_accepts_the_stored_certificates_of_later_versions(version):
    certificate = read_certificate((FIXTURE.with_name(f"certificate-v{version}") / "certificate.json").read_text())
    assert 16.5 < check(read_model(MODEL), certificate)["bound"] < 16.5001


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"version":1', '"version":2', "not version 1"),
        ('"version":1', '"version":2,"feasibility_tolerance":1e-6', "falls short"),
        ('"sha256":"', '"sha256":"0', "another model"),
        ('"beta":-3.0', '"beta":-2.9999999999999996', "split_1, down: falls short"),
        ('"beta":-3.0', '"beta":NaN', "not a finite double"),
        ('"pi0":3', '"pi0":3.5', "not a split"),
        ('"pi":{"x":1}', '"pi":{"x":1,"s":1}', "not a split"),
        ('"split":0.5', '"split":-0.5', "negative multiplier"),
        ('"cap":-1.0', '"cap":1.0', "lacks the side"),
        ('"cap":-1.0', '"cap":-1.0,"cap":-1.0', "twice"),
        ('"mix":-1.0', '"split_1":1.0', "not a row"),
        ('"name":"split_2"', '"name":"split_1"', "share a name"),
        ('"value":3.5', '"value":3', "bound on y: falls short"),
        ('"assumed_bound":10000000.0,', "", "f lacks a bound"),
        ('"right":0.1', '"right":0.10000000001', "f lacks a bound"),
        ('"bound":16.500000002', '"bound":16.5', "objective: falls short"),
    ],
)
def test_the_reference_checker_rejects_a_changed_certificate(old, new, reason):
    text = CERTIFICATE.read_text().replace(old, new, 1)
    with pytest.raises(RejectedError, match=reason):
        check(read_model(MODEL), read_certificate(text))


@pytest.mark.parametrize(
    "model",
    [
        MODEL,
        *(
            pytest.param(DATA / "miplib3" / f"{name}.mps.gz", marks=needs_data, id=name)
            for name in ["p0033", "flugpl", "bell5", "egout", "gt2"]
        ),
    ],
)
def test_both_checkers_give_one_verdict_on_a_certificate_from_strengthen(model, tmp_path):
    certificate = tmp_path / "proof.json"
    command = [SPLITCUT, "strengthen", model, "--certificate", certificate, "--work-limit", "0.2", "--json"]
    reported = json.loads(subprocess.check_output(command))
    verdict = json.loads(subprocess.check_output([SPLITCUT, "verify", model, certificate, "--json"]))
    expected = check(read_model(model), read_certificate(certificate.read_text()))
    assert {field: verdict[field] for field in expected} == expected
    assert verdict["cuts"] == reported["cuts"] > 0
    assert verdict["bound"] == pytest.approx(reported["bound"], rel=1e-6, abs=1e-6)
