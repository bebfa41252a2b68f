"""What the tests of `ab` and `report` share: the command, and models whose answers come from SciPy."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

ROOT = Path(__file__).resolve().parents[2]
SPLITCUT = os.environ.get("SPLITCUT_BIN", str(ROOT / "target/release/splitcut"))
STORED = ROOT / "tests/data/ab-v1"
LITTLE_WORK = ["--work-limit", "0.02"]


def splitcut(*arguments, status=0):
    done = subprocess.run([SPLITCUT, *map(str, arguments)], capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    return done


def results(folder):
    return json.loads((folder / "results.json").read_text())


def rows(folder):
    return {row["name"]: row for row in results(folder)["models"]}


def terms(coefficients):
    return " ".join(f"{value:+d} x{index}" for index, value in enumerate(coefficients))


def write_binary_program(path, objective, constraints, columns):
    names = " ".join(f"x{index}" for index in range(columns))
    path.write_text("\n".join([objective, "Subject To", *constraints, "Binary", names, "End\n"]))


def knapsack(path, seed, maximize=True):
    """Writes a knapsack with five rows, and returns its LP bound and its optimum."""
    weights = np.random.RandomState(seed).randint(10, 100, (5, 18))
    sign = 1 if maximize else -1
    profits, capacities = weights.sum(axis=0) + np.arange(18), weights.sum(axis=1) // 2
    objective = f"{'Maximize' if maximize else 'Minimize'}\n obj: {terms(sign * profits)}"
    constraints = [f" {terms(row)} <= {capacity}" for row, capacity in zip(weights, capacities, strict=True)]
    write_binary_program(path, objective, constraints, 18)
    problem = {"constraints": LinearConstraint(weights, ub=capacities), "bounds": Bounds(0, 1)}
    return [-sign * milp(-profits, integrality=kind, options={"mip_rel_gap": 0}, **problem).fun for kind in (0, 1)]


def market_split(path):
    """Writes a model of Cornuéjols and Dawande's kind, which no host solves in hours."""
    weights = np.random.RandomState(0).randint(0, 100, (8, 70))
    write_binary_program(path, "Minimize\n obj: x0", [f" {terms(row)} = {row.sum() // 2}" for row in weights], 70)
    return path


def write_solu(path, optima):
    path.write_text("".join(f"=opt= {name} {value}\n" for name, value in optima.items()))
    return path
