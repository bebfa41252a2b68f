"""The tree that `make install` leaves, the programs built against it, and a model to run them on."""

import atexit
import functools
import os
import random
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import highspy
import pyscipopt
import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("SPLITCUT_DATA", "absent"))
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]
SCIP = next(Path(pyscipopt.__file__).parents[1].glob("pyscipopt.libs/libscip-*"))

HAS_PKG_CONFIG = shutil.which("pkg-config") is not None
HAS_CBC = HAS_PKG_CONFIG and subprocess.run(["pkg-config", "--exists", "cbc"], check=False).returncode == 0

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="SPLITCUT_DATA is not set")
needs_pkg_config = pytest.mark.skipif(not HAS_PKG_CONFIG, reason="pkg-config is not installed")
needs_cbc = pytest.mark.skipif(not HAS_CBC, reason="Cbc is not installed (Debian: coinor-libcbc-dev)")


def run(*command, **environment) -> str:
    """The standard output of a command that must succeed."""
    result = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@functools.cache
def scratch() -> Path:
    folder = tempfile.mkdtemp(prefix="splitcut-test-")
    atexit.register(shutil.rmtree, folder)
    return Path(folder)


@functools.cache
def prefix() -> Path:
    """Staged with DESTDIR, so whatever works from here does not depend on where it was meant to go."""
    run("make", "-C", ROOT, "--assume-old=build", "install", "PREFIX=/opt/splitcut", f"DESTDIR={scratch()}")
    return scratch() / "opt/splitcut"


def pkg_config(*arguments) -> list[str]:
    search = os.pathsep.join(filter(None, [str(prefix() / "lib/pkgconfig"), os.environ.get("PKG_CONFIG_PATH")]))
    return shlex.split(run("pkg-config", *arguments, PKG_CONFIG_PATH=search))


def own_highs() -> Path:
    """The HiGHS that Cargo built and installed, which serves as a program's own."""
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
    return next(target.glob("release/build/highs-sys-*/out/lib*/libhighs.a")).parent


def host_flags(source: Path) -> list[str]:
    """The flags for the solver that a program is named after. Its headers' warnings are not ours."""
    if source.stem == "highs":
        return [f"-isystem{own_highs().parent}/include/highs", str(own_highs() / "libhighs.a"), "-ldl"]
    if source.stem == "cbc":
        return [flag.replace("-I", "-isystem", 1) for flag in pkg_config("--cflags", "--libs", "cbc")]
    return [str(SCIP), f"-Wl,-rpath,{SCIP.parent}"] if source.stem == "scip" else []


@functools.cache
def build_with_pkg_config(source: Path, linkage: str = "shared") -> Path:
    program = scratch() / f"{source.parent.name}-{source.stem}-{linkage}"
    compiler = ["cc", "-std=c99"] if source.suffix == ".c" else ["c++", "-std=c++17"]
    [libdir] = pkg_config("--variable=libdir", "splitcut")
    if linkage == "shared":
        libraries = [*pkg_config("--libs", "splitcut"), f"-Wl,-rpath,{libdir}"]
    else:
        libraries = [f"{libdir}/libsplitcut.a", "-Wl,--as-needed", *pkg_config("--static", "--libs", "splitcut")]
    flags = [*WARNINGS, "-pthread", *pkg_config("--cflags", "splitcut")]
    run(*compiler, *flags, source, "-o", program, *host_flags(source), *libraries, "-lm")
    return program


def cmake_examples(folder: Path, **settings) -> Path:
    """Builds the examples in `folder`, and returns it."""
    cmake = shutil.which("cmake") or Path(sys.executable).with_name("cmake")
    settings |= {"CMAKE_C_FLAGS": " ".join(WARNINGS), "CMAKE_CXX_FLAGS": " ".join(WARNINGS)}
    run(cmake, "-S", ROOT / "examples", "-B", folder, *(f"-D{name}={value}" for name, value in settings.items()))
    run(cmake, "--build", folder, "--parallel", "2")
    return folder


@functools.cache
def build_examples_with_cmake(linkage: str) -> Path:
    return cmake_examples(
        scratch() / f"cmake-{linkage}",
        CMAKE_PREFIX_PATH=prefix(),
        SCIP_LIBRARY=SCIP,
        highs_DIR=own_highs() / "cmake/highs",
        SPLITCUT_TARGET="splitcut::splitcut" if linkage == "shared" else "splitcut::static",
    )


@functools.cache
def knapsacks() -> tuple[Path, float, float]:
    """An MPS file with a gap that the solvers' own cuts leave open, and its LP bound and optimum by HiGHS."""
    draw, highs, path = random.Random(1), highspy.Highs(), scratch() / "knapsacks.mps"
    highs.silent()
    weights = [[draw.randint(1, 99) for _ in range(20)] for _ in range(5)]
    profits = [sum(column) // 5 + draw.randint(0, 20) for column in zip(*weights, strict=True)]
    items = [highs.addBinary(obj=-profit, name=f"item{j}") for j, profit in enumerate(profits)]
    for i, row in enumerate(weights):
        highs.addConstr(sum(w * item for w, item in zip(row, items, strict=True)) <= sum(row) // 2, name=f"sack{i}")
    highs.writeModel(str(path))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    optimum = highs.getObjectiveValue()
    highs.setOptionValue("solve_relaxation", True)
    highs.run()
    return path, highs.getObjectiveValue(), optimum


def figure(output: str, label: str) -> float:
    """The number on the last line that starts with `label`."""
    return float([line for line in output.splitlines() if line.startswith(label)][-1].removeprefix(label))


def cbc(model: Path, sense: str, work_limit: float) -> tuple[float, float]:
    """Cbc's root bound and optimum, with that much work for the generator."""
    output = run(build_with_pkg_config(ROOT / "tests/c/cbc.cpp"), model, sense, str(work_limit))
    return figure(output, "root bound "), figure(output, "objective ")
