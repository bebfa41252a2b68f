"""The wheel, installed where there is no compiler. `make wheel` differs only in its compiler, which takes long."""

import fnmatch
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pyscipopt
import pytest
from conda import SOLVERS, needs_conda
from installed import ROOT, knapsacks, run

JOB = """
import pyscipopt, splitcut, sys
model = pyscipopt.Model()
model.hideOutput()
model.readProblem(sys.argv[1])
splitcut.include(model, goal="bound", work_limit=0.1)
model.optimize()
assert splitcut.report(model).cuts_applied > 0 and splitcut.__file__.startswith(sys.prefix)
print(model.getObjVal())
"""


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """SPLITCUT_WHEEL names one that is built already."""
    if "SPLITCUT_WHEEL" in os.environ:
        return Path(os.environ["SPLITCUT_WHEEL"]).resolve()
    if "LIBCLANG_PATH" not in os.environ:
        pytest.skip("outside `make test`, the wheel's build would compile HiGHS anew")
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, ROOT / "tools/build_wheel.py", "--out", folder)
    [file] = folder.iterdir()
    return file


def test_auditwheel_agrees_with_the_tag(wheel):
    verdict = run(sys.executable, "-m", "auditwheel", "show", wheel)
    assert "-py3-none-manylinux" in wheel.name and verdict.split('"')[1] in wheel.name


def test_the_binaries_search_no_folder_of_the_build(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        for name in ("splitcut/splitcut", "splitcut/libsplitcut.so"):
            assert "PATH" not in run("readelf", "--dynamic", archive.extract(name, tmp_path))


def test_the_wheel_carries_the_licences_of_its_parts(wheel):
    with zipfile.ZipFile(wheel) as archive:
        for pattern in ("*/highs-sys-*/HiGHS/LICENSE.txt", "*/rayon-[0-9]*/LICENSE-MIT"):
            [name] = fnmatch.filter(archive.namelist(), pattern)
            assert b"Permission is hereby granted" in archive.read(name)


@pytest.mark.parametrize("base", ["venv", pytest.param("conda", marks=needs_conda)])
def test_the_wheel_does_the_main_job(base, wheel, tmp_path):
    def bare(program, *arguments):
        return subprocess.check_output([tmp_path / "bin" / program, *arguments], env={"PATH": "/absent"}, text=True)

    if base == "conda":
        run(SOLVERS / "bin/python", "-m", "venv", "--without-pip", "--system-site-packages", tmp_path)
    else:
        run(sys.executable, "-m", "venv", "--without-pip", tmp_path)
        [site] = tmp_path.glob("lib/python3*/site-packages")
        for package in ["pyscipopt", "pyscipopt.libs", "numpy", "numpy.libs"]:
            (site / package).symlink_to(Path(pyscipopt.__file__).parents[1] / package)
    run(sys.executable, "-m", "pip", "--python", tmp_path / "bin/python", "install", "--no-index", wheel)

    model, _, optimum = knapsacks()
    assert float(bare("python", "-c", JOB, model)) == pytest.approx(optimum)
    assert bare("splitcut-scip", "--version").startswith("SCIP version 10.")
    for host in ("scip", "highs"):
        result = json.loads(
            bare("splitcut", "solve", model, "--host", host, "--goal=bound", "--work-limit=0.1", "--json", "--quiet")
        )
        assert result["objective"] == pytest.approx(optimum) and result["cuts_applied"] > 0
