"""conda-forge's solvers, which need a newer libstdc++ than the system's, with no variable for the loader."""

import json
import os
import re
import subprocess

import pytest
from conda import SOLVERS, each_conda_scip, needs_conda
from installed import ROOT, SCIP, WARNINGS, cmake_examples, figure, knapsacks, needs_pkg_config, prefix, run
from manual import snippets
from workbench import SPLITCUT, assert_refused
from workbench import run as run_splitcut

pytestmark = needs_conda


def solve(**environment):
    """With nothing else in the environment, and so with no Python."""
    arguments = "solve", knapsacks()[0], "--json", "--quiet", "--goal=bound", "--work-limit=0.1"
    return run_splitcut(*arguments, env={"PATH": "/absent"} | {name: str(value) for name, value in environment.items()})


def assert_solved_by(version, done):
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert result["host_version"].startswith(version) and result["cuts_applied"] > 0
    assert result["objective"] == pytest.approx(knapsacks()[2])


@each_conda_scip
def test_the_scip_of_the_active_environment_is_found(version, environment):
    assert_solved_by(version, solve(CONDA_PREFIX=environment))


def test_the_scip_of_condas_pyscipopt_is_found():
    assert_solved_by("10.0", solve(PATH=SOLVERS / "bin"))


@pytest.mark.parametrize("name", ["libscip.so.10.1", "libscip.so.10.1.7", "libscip.so.9.3"])
def test_scip_is_found_on_the_loaders_path_under_any_version(name, tmp_path):
    (tmp_path / name).symlink_to(SCIP)
    assert_solved_by("10.0", solve(LD_LIBRARY_PATH=f"{tmp_path}:{SCIP.parent}"))


def test_a_library_that_fails_to_load_gives_the_loaders_message(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/libscip.so.10.1").symlink_to(SOLVERS / "lib/libscip.so")
    assert_refused(solve(CONDA_PREFIX=tmp_path), "cannot open shared object file")
    other = solve(CONDA_PREFIX=tmp_path, PATH=SOLVERS / "bin")
    assert_solved_by("10.0", other)
    assert re.match(r"warning: cannot load SCIP from .*libscip.so.10.1: .*cannot open shared.*; using", other.stderr)


@pytest.mark.parametrize("file", [SPLITCUT, SPLITCUT.with_name("libsplitcut.so")], ids=lambda file: file.name)
def test_splitcut_brings_no_libstdcxx_into_the_process(file):
    needed = run("readelf", "--dynamic", file)
    assert "libc.so" in needed and "libstdc++" not in needed


@each_conda_scip
@pytest.mark.parametrize("libraries", ["-lsplitcut -lscip", "-lscip -lsplitcut"])
def test_the_scip_example_links_in_either_order(libraries, version, environment, tmp_path):
    folders = [f"-isystem{root}/include -L{root}/lib -Wl,-rpath,{root}/lib" for root in (prefix(), environment)]
    flags = " ".join(["-std=c99 -DHAVE_SCIP_HEADERS", *WARNINGS, *folders, libraries]).split()
    run("cc", ROOT / "examples/scip.c", "-o", tmp_path / "scip", *flags)
    output = run(tmp_path / "scip", knapsacks()[0])
    assert re.search(r"splitcut: .*\(goal time", output)
    assert figure(output, "objective ") == pytest.approx(knapsacks()[2])


@needs_pkg_config
def test_cmake_builds_every_example_beside_the_real_packages(tmp_path):
    cmake_examples(tmp_path, CMAKE_PREFIX_PATH=f"{prefix()};{SOLVERS}")
    model, _, optimum = knapsacks()
    assert ">= -1, since " in run(tmp_path / "separate")
    assert figure(run(tmp_path / "solve", model), "objective ") == pytest.approx(optimum)
    for name, library in [("scip", "libscip"), ("highs", "libhighs"), ("cbc", "libCbc")]:
        assert f"{SOLVERS}/lib/{library}" in run("ldd", tmp_path / name)
        assert figure(run(tmp_path / name, model), "objective ") == pytest.approx(optimum)


@needs_pkg_config
def test_the_manuals_compile_line_works_with_condas_cbc(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    script = snippets("docs/cbc.md", "sh")[0]
    search = {"PKG_CONFIG_PATH": f"{prefix()}/lib/pkgconfig:{SOLVERS}/lib/pkgconfig"}
    environment = os.environ | search | {"PATH": f"{prefix()}/bin:{os.environ['PATH']}"}
    output = subprocess.check_output(["sh", "-ec", script], cwd=tmp_path, env=environment, text=True)
    assert figure(output, "objective ") == pytest.approx(711)
    assert f"{SOLVERS}/lib/libCbc" in run("ldd", tmp_path / "cbc-splitcut")
