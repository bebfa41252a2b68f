"""The results as Markdown tables."""

import math
from collections.abc import Iterable
from pathlib import Path
from statistics import fmean, geometric_mean

from gap import Closure
from hosts import HOSTS, Solves
from scipy import stats
from sets import read_rows

# The results of Balas and Saxena, by model.
PAPER = {row["name"]: row for row in read_rows(Path(__file__).with_name("paper.csv"))}

TITLES = {"mixed": "MIPLIB 3, mixed", "pure": "MIPLIB 3, pure", "later": "Later MIPLIBs"}

THREADS = [1, 2, 16]

Closures = dict[str, list[Closure]]


def markdown(head: list[str], rows: Iterable[list[str]]) -> str:
    return "\n".join([f"| {' | '.join(head)} |", "|---" * len(head) + "|", *(f"| {' | '.join(r)} |" for r in rows)])


def title(group: str) -> str:
    return TITLES.get(group, group.capitalize())


def mean(values: Iterable[float]) -> str:
    return f"{fmean(values):.1f}"


def in_paper(runs: list[Closure]) -> float | None:
    return fmean(float(PAPER[run.name]["gap_closed"]) for run in runs) if all(r.name in PAPER for r in runs) else None


def means(groups: Closures) -> str:
    rows = [
        ["Gap closed, %", *(f"{fmean(run.gap_closed for run in runs):.2f}" for runs in groups.values())],
        ["Mean seconds", *(mean(run.seconds for run in runs) for runs in groups.values())],
    ]
    return markdown(["", *map(title, groups)], rows)


def over_time(groups: Closures, seconds: float) -> str:
    def row(group: str, runs: list[Closure]) -> list[str]:
        ours = mean(run.gap_after(1) for run in runs), mean(run.gap_closed for run in runs)
        paper = "" if (gap := in_paper(runs)) is None else f"{gap:.1f}"
        return [title(group), str(len(runs)), *ours, paper, f"{max(run.mib for run in runs):.0f}"]

    head = ["Set", "Models", "In 1 s", f"In {seconds:g} s", "The paper, in hours", "Peak MiB"]
    return markdown(head, (row(*each) for each in groups.items()))


def threads(models: list[list[Closure]]) -> str:
    """Each model has a run for each of `THREADS`. Those of under a second say little of the pace."""

    def row(at: int) -> list[str]:
        long = [runs for runs in models if runs[0].seconds >= 1] or models
        pace = fmean(runs[at].work / runs[at].seconds / (runs[0].work / runs[0].seconds) for runs in long)
        figures = mean(runs[at].gap_closed for runs in models), mean(runs[at].parallelism for runs in long)
        return [str(THREADS[at]), *figures, f"{pace:.2f}"]

    head = ["Threads", "Gap closed, %", "Work over span", "Work a second on two cores, over one thread's"]
    return markdown(head, map(row, range(len(THREADS)) if models else []))


def by_model(groups: Closures) -> str:
    """The paper's Tables 1, 3, 5 to 8 and 12."""

    def row(run: Closure) -> list[str]:
        ours = (run.gap_after(1), run.gap_closed, run.seconds, run.mean_support, run.mean_coefficient)
        paper = (PAPER.get(run.name, {}).get(key, "") for key in ("gap_closed", "support", "coefficient"))
        return [run.name, *(f"{value:.2f}" for value in ours), *paper]

    head = ["Model", "In 1 s", "At the end", "Seconds", "Support", "Coefficient", "The paper", "Support", "Coefficient"]
    return markdown(head, (row(run) for runs in groups.values() for run in runs))


def roots(results: dict[tuple[str, str], list[list[tuple[float, float]]]]) -> str:
    def row(host: str, group: str) -> list[str]:
        arms = list(zip(*results[host, group], strict=True))
        means = (" → ".join(mean(run[at] for run in arm) for arm in arms) for at in (0, 1))
        return [HOSTS[host], title(group), *means]

    return markdown(["Host", "Set", "Gap closed, %", "Mean seconds"], (row(*key) for key in results))


def time_ratio(results: list[Solves]) -> str:
    """Student's 95 % interval is over the models, whose seeds are averaged first."""
    logs = [each.log_time_ratio() for each in results]
    if len(logs) < 5:
        return f"{math.exp(fmean(logs)):.2f}"
    lower, upper = map(math.exp, stats.ttest_1samp(logs, 0).confidence_interval())
    return f"{math.exp(fmean(logs)):.2f} ({lower:.2f} to {upper:.2f})"


def solves(results: dict[tuple[str, str], list[Solves]]) -> str:
    """A row for each group. A cell has the time ratio, the runs solved, and the gap left where a model never ends."""

    def cells(own: list[Solves]) -> list[str]:
        arms = [run for each in own for run in each.alone], [run for each in own for run in each.with_splitcut]
        unsolved = [pair for pair in zip(*arms, strict=True) if not any(run.is_solved for run in pair)]
        gaps = (f"{geometric_mean(1 + run.gap for run in arm) - 1:.2f}" for arm in zip(*unsolved, strict=True))
        return [time_ratio(own), " → ".join(str(sum(run.is_solved for run in arm)) for arm in arms), " → ".join(gaps)]

    head = ["Host", "Set", "Models", "Time ratio", "Runs solved", "Gap left, %"]
    return markdown(head, ([HOSTS[host], group, str(len(own)), *cells(own)] for (host, group), own in results.items()))
