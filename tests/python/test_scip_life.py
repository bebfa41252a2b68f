"""`tests/c/scip_life.c`, a C program that links SCIP and libsplitcut.so, on each SCIP and under valgrind."""

import os
import shutil
import subprocess

import pytest
from workbench import LIBRARY, ROOT, each_scip, write_knapsacks

VALGRIND = ["valgrind", "--quiet", "--error-exitcode=9", "--leak-check=full", "--show-leak-kinds=definite,indirect"]


def run_life(scip_lib, folder, *wrapper):
    program, path = folder / "scip_life", f"{LIBRARY.parent}:{scip_lib.parent}"
    flags = ["-std=c11", "-g", "-Wall", "-Wextra", "-Werror", "-pthread", f"-I{ROOT / 'include'}"]
    environment = {**os.environ, "LD_LIBRARY_PATH": path}
    source = ROOT / "tests/c/scip_life.c"
    subprocess.run(["cc", *flags, source, LIBRARY, scip_lib, "-lm", "-o", program], env=environment, check=True)
    command = [*wrapper, program, write_knapsacks(folder / "model.lp", columns=14, rows=3)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@each_scip
def test_the_optimum_survives_stops_restarts_emphases_and_threads(version, scip_lib, tmp_path):
    run_life(scip_lib, tmp_path)


@each_scip
@pytest.mark.skipif(not shutil.which("valgrind"), reason="valgrind is not installed")
def test_valgrind_finds_no_bad_access_and_no_leak(version, scip_lib, tmp_path):
    if version != "10.0" and "SPLITCUT_HUNT" not in os.environ:
        pytest.skip("valgrind is slow; SPLITCUT_HUNT runs it on each SCIP")
    run_life(scip_lib, tmp_path, *VALGRIND, "--errors-for-leak-kinds=definite,indirect")
