"""The format's description is enough to check the stored certificate, and to catch changes to it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
import reference_checker
from reference_checker import RejectedError, check, read_certificate, read_model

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


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"version":1', '"version":2', "not version 1"),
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
