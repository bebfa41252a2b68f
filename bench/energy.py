"""Large models without a known optimum: `splitcut strengthen` beside the bundled HiGHS's LP and its root."""

import math
from dataclasses import dataclass
from statistics import geometric_mean, median
from typing import Any

import gap
from runner import Runner
from sets import Model
from tables import markdown

SECONDS, ROOT_SECONDS = 10, 25

# Times of a first LP are compared with this added to each.
LP_SHIFT = 0.1

# Two solves of one LP may differ by this share.
NOISE = 1e-8


@dataclass(frozen=True)
class Comparison:
    name: str
    # The results of HiGHS on the LP and at its root, and ours with no work beyond the first LP and with the time limit.
    lp: Any
    root: Any
    first: Any
    ours: Any

    def rise(self, bound: float | None) -> float:
        """Over the LP bound. A run that ends before it has that has none."""
        lp_bound, sign = self.first["lp_bound"], 1 if self.first["sense"] == "minimize" else -1
        rise = 0.0 if bound is None else sign * (bound - lp_bound)
        return rise if abs(rise) > NOISE * abs(lp_bound) else 0.0

    def root_rise(self) -> float:
        return max(self.rise(self.root["root_bound"]), 0.0)

    def lp_ratio(self) -> float:
        return float((self.first["seconds"] + LP_SHIFT) / (self.lp["seconds"] + LP_SHIFT))

    def seconds_to_root(self) -> float:
        reached = (each["seconds"] for each in self.ours["trace"] if self.rise(each["bound"]) >= self.root_rise())
        return math.inf if self.ours["cuts_withheld"] else float(next(reached, math.inf))


def compare(runner: Runner, model: Model, scale: float) -> Comparison:
    def in_highs(*flags: str) -> Any:
        return runner.result("solve", model.path, "--host=highs", "--no-splitcut", "--set=threads=1", "--quiet", *flags)

    def measure() -> list[Any]:
        return [
            in_highs("--set=solve_relaxation=true"),
            in_highs("--root-only", f"--set=time_limit={ROOT_SECONDS * scale}"),
            runner.result("strengthen", model.path, "--work-limit=0", "--threads=2"),
            gap.verified(runner, model, [f"--time-limit={SECONDS * scale}", "--threads=2"]),
        ]

    return Comparison(model.name, *runner.once(model.name, (model, "energy", scale), measure))


def table(comparisons: list[Comparison]) -> str:
    def row(each: Comparison) -> list[str]:
        seconds = each.seconds_to_root() if each.root_rise() else math.inf
        return [
            each.name,
            f"{each.lp['seconds']:.2f} → {each.first['seconds']:.2f}",
            f"{each.root_rise():,.1f} → {each.rise(each.ours['bound']):,.1f}",
            f"{each.root['seconds']:.1f} → {f'{seconds:.1f}' if math.isfinite(seconds) else 'not reached'}"
            if each.root_rise()
            else "",
            f"{each.root['mib']:.0f} → {each.ours['mib']:.0f}",
        ]

    head = ["Model", "First LP, seconds", "Rise over the LP bound", "Seconds to HiGHS's root bound", "Peak MiB"]
    return "\n\n".join([markdown(head, map(row, comparisons)), *([_summary(comparisons)] if comparisons else [])])


def _summary(comparisons: list[Comparison]) -> str:
    ratios = [each.lp_ratio() for each in comparisons]
    times = [each.seconds_to_root() / each.root["seconds"] for each in comparisons if each.root_rise()]
    middle = median(times or [math.inf])
    return (
        f"With {LP_SHIFT} s added to each, our first LP takes {geometric_mean(ratios):.2f} times as long as HiGHS's "
        f"in the geometric mean, and at worst {max(ratios):.2f} times. Splitcut reaches HiGHS's root bound on "
        f"{sum(map(math.isfinite, times))} of the {len(times)} models where that is above the LP bound."
    ) + (f" The median of its time to that bound over HiGHS's is {middle:.2f}." if math.isfinite(middle) else "")
