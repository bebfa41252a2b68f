"""What the tests of the command line and of SCIP share: the binaries, the SCIPs, and models of our own making."""

import json
import os
import random
import subprocess
import time
from pathlib import Path

import pyscipopt
import pytest

ROOT = Path(__file__).resolve().parents[2]
SPLITCUT = Path(os.environ.get("SPLITCUT_BIN", ROOT / "target/release/splitcut"))
LIBRARY = SPLITCUT.with_name("libsplitcut.so")


def scip_in(site, version):
    path = next(site.glob("*.libs/libscip-*"), None)
    missing = pytest.mark.skipif(path is None, reason=f"SCIP {version} is not installed; `make test` installs it")
    return pytest.param(version, path, id=version, marks=missing)


def seeds_for(version, seeds):
    """The older versions of SCIP take the first half, since most of what they reach is the same code."""
    return seeds if version == "10.0" else seeds[: len(seeds) // 2]


each_scip = pytest.mark.parametrize(
    ("version", "scip_lib"),
    [
        scip_in(ROOT / ".tools/pyscipopt-5.0.1", "9.0"),
        scip_in(ROOT / ".tools/pyscipopt-5.5.0", "9.2"),
        scip_in(Path(pyscipopt.__file__).parents[1], "10.0"),
    ],
)


def run(*arguments, **popen):
    return subprocess.run([SPLITCUT, *map(str, arguments)], capture_output=True, text=True, check=False, **popen)


def result_of(*arguments):
    """The JSON of a command that succeeds, with its standard error as `log`."""
    done = run(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return {**json.loads(done.stdout), "log": done.stderr}


def assert_refused(done, cause, status=2):
    assert (done.returncode, done.stdout) == (status, ""), done.stderr
    [line] = done.stderr.splitlines()
    assert line.startswith("error: ") and cause in line, line


def summaries(log):
    return [line for line in log.splitlines() if line.startswith("splitcut: ")]


def wait_until_separating(pid, is_alive=lambda: True):
    """Splitcut's threads exist only while it works."""

    def name(task):
        try:
            return (task / "comm").read_text()
        except OSError:
            return ""

    while "splitcut\n" not in (name(task) for task in Path(f"/proc/{pid}/task").iterdir() if task.name != str(pid)):
        assert is_alive()
        time.sleep(0.001)


def knapsacks(columns, rows, seed=0):
    """The profits, and each row's weights and capacity, of a packing problem over binaries."""
    draw = random.Random(seed).randint
    weights = [[draw(1, 99) for _ in range(columns)] for _ in range(rows)]
    profits = [sum(column) // rows + draw(1, 30) for column in zip(*weights, strict=True)]
    return profits, [(row, sum(row) // 2) for row in weights]


def write_set_cover(path, columns, rows, length):
    draw, names = random.Random(0), [f"x{j}" for j in range(columns)]
    costs = " + ".join(f"{draw.randint(10, 30)} {name}" for name in names)
    constraints = "".join(f" {' + '.join(draw.sample(names, length))} >= 1\n" for _ in range(rows))
    path.write_text(f"Minimize\n obj: {costs}\nSubject To\n{constraints}Binaries\n {' '.join(names)}\nEnd\n")
    return path


def write_knapsacks(path, columns=20, rows=3, seed=0, sections=""):
    def linear(values):
        return " + ".join(f"{value} x{j}" for j, value in enumerate(values))

    profits, limits = knapsacks(columns, rows, seed)
    constraints = "".join(f" r{i}: {linear(row)} <= {capacity}\n" for i, (row, capacity) in enumerate(limits))
    names = " ".join(f"x{j}" for j in range(columns))
    path.write_text(f"Maximize\n obj: {linear(profits)}\nSubject To\n{constraints}Binaries\n {names}\n{sections}End\n")
    return path
