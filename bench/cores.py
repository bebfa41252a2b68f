"""What a second core gives a solve: each host alone, with splitcut on one thread, and with a spare thread."""

import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from statistics import fmean, geometric_mean
from typing import Any

from hosts import HOSTS, ONE_THREAD, SOLVED, TIME_SHIFT
from runner import Runner
from sets import Model
from tables import markdown

TIME_LIMIT = {"scip": "limits/time", "highs": "time_limit"}

# The gap at which a solve ends. A smaller one counts as this.
GAP = 1e-4

# The use of the spare thread is judged on solves of over so many seconds.
LONG = 10


@dataclass(frozen=True)
class Arms:
    """The results of one model in one host."""

    alone: Any
    one_thread: Any
    two_threads: Any


def solve(runner: Runner, model: Model, host: str, limit: float, arm: list[str]) -> Any:
    flags = [f"--host={host}", *ONE_THREAD[host], f"--set={TIME_LIMIT[host]}={limit}", f"--gap={100 * GAP}%"]
    return runner.result("solve", model.path, *model.flags, *flags, "--quiet", *arm)


def compare(runner: Runner, model: Model, host: str, limit: float) -> Arms:
    """The two runs on one thread go side by side, so that all three meet the same load."""
    run = partial(solve, runner, model, host, limit)

    def measure() -> list[Any]:
        with ThreadPoolExecutor(2) as pool:
            results = list(pool.map(run, [["--no-splitcut"], runner.options]))
        return [*results, run(["--threads=2", *runner.options])]

    results = runner.once(model.name, (model, "cores", host, limit), measure)
    figures = (f"{result['seconds']:.1f} s, gap {100 * _gap(result):.2f} %" for result in results)
    print(f"{model.name} in {HOSTS[host]}: {'; '.join(figures)}", file=sys.stderr)
    return Arms(*results)


def _gap(result: Any) -> float:
    """Over the larger of the two bounds, in both hosts. A run without a solution has 1."""
    bounds = result["objective"], result["dual_bound"]
    if None in bounds:
        return 1.0
    return float(min(max(abs(bounds[0] - bounds[1]) / max(*map(abs, bounds), GAP), GAP), 1.0))


def _time_ratio(alone: Any, ours: Any) -> float:
    return float((ours["seconds"] + TIME_SHIFT) / (alone["seconds"] + TIME_SHIFT))


def _has_gained(result: Any) -> bool:
    return bool(result["cuts_found"] or result["solutions"] or result["dual_bound"] != result["host_dual_bound"])


def _mean(ratios: Iterable[float], worst: bool = False) -> str:
    ratios = list(ratios)
    if not ratios:
        return ""
    return f"{geometric_mean(ratios):.2f} ({len(ratios)})" + (f", at worst {max(ratios):.2f}" if worst else "")


def _column(hard: list[Arms], medium: list[Arms]) -> dict[str, str]:
    unsolved = [each for each in hard if each.alone["status"] not in SOLVED]
    spare = [each.two_threads for each in hard + medium]
    busy = [100 * (run["cpu_seconds"] / run["seconds"] - 1) for run in spare if run["seconds"] > LONG]
    waits = [100 * run["splitcut_seconds"] / run["seconds"] for run in spare]
    unhelped = [each for each in medium if each.alone["status"] in SOLVED and not _has_gained(each.one_thread)]
    return {
        "Gap left, one thread": _mean((_gap(it.one_thread) / _gap(it.alone) for it in unsolved), worst=True),
        "Gap left, two threads": _mean((_gap(it.two_threads) / _gap(it.alone) for it in unsolved), worst=True),
        "Time, one thread": _mean(_time_ratio(it.alone, it.one_thread) for it in medium),
        "Time, two threads": _mean(_time_ratio(it.alone, it.two_threads) for it in medium),
        "Time of solves that get nothing, one thread": _mean(_time_ratio(it.alone, it.one_thread) for it in unhelped),
        "The host's wait, two threads, %": f"{fmean(waits):.1f}",
        "CPU of the spare thread, %": f"{fmean(busy):.0f}" if busy else "",
    }


def table(results: dict[str, tuple[list[Arms], list[Arms]]]) -> str:
    """For each host, the models that end at their time limit, and those that are solved."""
    columns = {HOSTS[host]: _column(*groups) for host, groups in results.items() if any(groups)}
    titles = next(iter(columns.values()), {})
    return markdown(["", *columns], ([title, *(column[title] for column in columns.values())] for title in titles))
