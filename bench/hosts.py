"""Roots and solves in SCIP and HiGHS, alone and with splitcut, by `splitcut ab`.

`ab` keeps the runs of a host alone across builds, but the machine's speed drifts. So a short calibration solve
stands beside each run, and a kept time is scaled by the ratio of the two calibrations.
"""

import json
import math
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from generated import lot_sizing
from runner import Runner, read_json, write_text
from sets import Model

HOSTS = {"scip": "SCIP", "highs": "HiGHS"}
ONE_THREAD = {"scip": [], "highs": ["--set=threads=1"]}
SOLVED = ("optimal", "gap_limit", "infeasible", "unbounded")
ROOT_SECONDS = 10

# SCIP's own benchmarks shift times by this.
TIME_SHIFT = 1.0


@dataclass(frozen=True)
class Run:
    seconds: float
    is_solved: bool
    # The host's own, in percent. A run without a solution has 100.
    gap: float
    calibration: float
    arguments: list[str]


@dataclass(frozen=True)
class Solves:
    """Of one model in one host, seed by seed."""

    model: Model
    host: str
    alone: list[Run]
    with_splitcut: list[Run]

    def log_time_ratio(self) -> float:
        def of(alone: Run, ours: Run) -> float:
            drift = ours.calibration / alone.calibration if alone.is_solved else 1.0
            return math.log((ours.seconds + TIME_SHIFT) / (drift * alone.seconds + TIME_SHIFT))

        return fmean(map(of, self.alone, self.with_splitcut))


def _ab(runner: Runner, model: Model, host: str, folder: Path, flags: list[str]) -> None:
    """`ab` fails if a bound or a solution contradicts the optimum."""
    known = f"=unkn= {model.name}" if model.optimum is None else f"=best= {model.name} {model.optimum}"
    write_text(folder / "optimum.solu", f"{known}\n")
    flags = [f"--host={host}", *ONE_THREAD[host], *model.flags, *flags, *runner.options]
    runner.run("ab", model.path, "--out", folder, "--solu", folder / "optimum.solu", *flags)


def root(runner: Runner, model: Model, host: str) -> list[tuple[float, float]]:
    """The gap closed and the seconds, alone and with splitcut."""
    folder = runner.out / "roots" / host / model.name
    _ab(runner, model, host, folder, [f"--host-time-limit={ROOT_SECONDS}"])
    [row] = read_json(folder / "results.json")["models"]
    print(f"{model.name}: {HOSTS[host]}'s root", file=sys.stderr)
    return [(arm["gap_closed"] or 0.0, arm["seconds"]) for arm in row["arms"].values()]


def calibrate(runner: Runner, host: str) -> float:
    """The seconds of the host's root on a fixed model."""
    flags = [f"--host={host}", *ONE_THREAD[host], "--no-splitcut", "--root-only", "--quiet"]
    return float(runner.result("solve", runner.out / "calibration.lp", *flags)["seconds"])


def prepare(runner: Runner) -> None:
    write_text(runner.out / "calibration.lp", lot_sizing(items=10))


def solves(runner: Runner, model: Model, host: str, seeds: int, limit: float) -> Solves:
    folder, before = runner.out / f"solves-{limit:g}" / host / model.name, calibrate(runner, host)
    _ab(runner, model, host, folder, ["--full", "--gap=0.01%", f"--seeds={seeds}", f"--host-time-limit={limit}"])
    [planned] = read_json(folder / "plan.json")["models"]
    table = folder / "calibrations.json"
    calibrations = read_json(table) if table.exists() else {}
    if new := [run["file"] for run in planned["runs"] if run["file"] not in calibrations]:
        calibrations |= dict.fromkeys(new, (before + calibrate(runner, host)) / 2)
        write_text(table, json.dumps(calibrations))

    def read(file: str) -> Run:
        record = read_json(folder / "runs" / file)
        result = record.get("result", {"seconds": limit, "status": "failed", "gap": None})
        gap = 100.0 if result["gap"] is None else min(100.0, 100 * result["gap"])
        return Run(
            result["seconds"], result["status"] in SOLVED, gap, calibrations[file], record["recipe"]["arguments"]
        )

    alone, ours = ([read(run["file"]) for run in planned["runs"] if run["arm"] == arm] for arm in (host, "splitcut"))
    times = (" ".join(f"{run.seconds:.1f}" for run in runs) for runs in (alone, ours))
    print(f"{model.name} in {HOSTS[host]}: {' s alone, '.join(times)} s with splitcut", file=sys.stderr)
    return Solves(model, host, alone, ours)


def carrying_error(runner: Runner, solves: Solves) -> float:
    """Runs the host alone again, and returns the time that the calibration predicts over the true one."""
    kept, before = solves.alone[0], calibrate(runner, solves.host)
    seconds = json.loads(runner.run(*kept.arguments, "--", solves.model.path)[0])["seconds"]
    return float(kept.seconds * (before + calibrate(runner, solves.host)) / 2 / kept.calibration / seconds)
