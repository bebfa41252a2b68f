"""The gap that `splitcut strengthen` closes. Every run's certificate is verified."""

import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from runner import Fault, Runner
from sets import Model


@dataclass(frozen=True)
class Closure:
    name: str
    # A run that gave no bound, or withheld its cuts, has closed 0.
    gap_closed: float
    seconds: float
    work: float
    parallelism: float
    mib: float
    # Of the disjunctions, over the rounds.
    mean_support: float
    mean_coefficient: float
    # The seconds and the gap closed after each round.
    curve: list[tuple[float, float]]

    def gap_after(self, seconds: float) -> float:
        return max((gap for time, gap in self.curve if time <= seconds), default=0.0)


def measure(runner: Runner, model: Model, options: list[str]) -> Closure:
    if (optimum := model.optimum) is None:
        raise Fault(f"{model.name} has no known optimum")
    result = runner.once(model.name, (model, options), lambda: verified(runner, model, options))
    if result["cuts_withheld"]:
        result |= {"gap_closed": None, "trace": []}
    lp_bound, trace = result["lp_bound"], result["trace"]
    return Closure(
        name=model.name,
        gap_closed=result["gap_closed"] or 0.0,
        seconds=result["seconds"],
        work=result["work"],
        parallelism=result["parallelism"],
        mib=result["mib"],
        mean_support=fmean([each["mean_support"] for each in trace] or [0]),
        mean_coefficient=fmean([each["mean_coefficient"] for each in trace] or [0]),
        curve=[(each["seconds"], 100 * (each["bound"] - lp_bound) / (optimum - lp_bound)) for each in trace],
    )


def verified(runner: Runner, model: Model, options: list[str]) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        file, proof = (str(model.path), *model.flags), Path(folder) / "proof.json"
        flags = [*([] if model.optimum is None else [f"--optimum={model.optimum}"]), *options, *runner.options]
        result = runner.result("strengthen", *file, "--certificate", proof, *flags)
        proved = runner.result("verify", *file, proof)["bound"]
    if result["contradiction"]:
        raise Fault(f"{model.name}: {result['contradiction']}")
    if proved != result["bound"]:
        raise Fault(f"{model.name}: the bound is {result['bound']}, but the certificate proves {proved}")
    closed = result["bound"] if model.optimum is None else f"{result['gap_closed'] or 0:.2f} %"
    print(f"{model.name}: {closed} in {result['seconds']:.1f} s, verified", file=sys.stderr)
    return result
