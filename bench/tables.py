"""The records as Markdown tables."""

import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import fmean, geometric_mean, median

from instances import read_rows
from peers import CGL, HOSTS
from records import MAIN, Record

Cell = str | float | None

# The arms of the study of the finders.
ALL_FINDERS = "all finders"
WITHOUT = "without "

# The arms of the study of the threads.
THREADS = ["1 thread", "2 threads"]

MARKS = [1, 10, 60]

# A peer's bound counts as reached within this many points.
TOLERANCE = 0.01


def markdown(head: list[str], rows: Iterable[list[Cell]]) -> str:
    """Empty if there is no row."""

    def text(cell: Cell) -> str:
        if isinstance(cell, str):
            return re.sub(r"([\\|<>*`\[\]&])", r"\\\1", cell)
        return "" if cell is None or math.isnan(cell) else f"{round(cell, 2) + 0.0:.2f}"

    lines = ["| " + " | ".join(map(text, row)) + " |" for row in rows]
    return "\n".join([f"| {' | '.join(head)} |", "|---" * len(head) + "|", *lines]) if lines else ""


def mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def by_group(records: list[Record], arm: str) -> dict[str, list[Record]]:
    """The arm's records of the models with a gap."""
    own = [record for record in records if record.arm == arm and record.gap_closed is not None]
    return {group: [each for each in own if each.group == group] for group in dict.fromkeys(r.group for r in own)}


def summary(records: list[Record]) -> str:
    def rows() -> Iterator[list[Cell]]:
        for arm, group in dict.fromkeys((record.arm, record.group) for record in records):
            own = [record for record in records if (record.arm, record.group) == (arm, group)]
            gaps = [record.gap_closed for record in own if record.gap_closed is not None]
            yield [arm, group, str(len(gaps)), mean(gaps), fmean(record.seconds for record in own)]

    return markdown(["Run", "Group", "Models with a gap", "Mean gap closed, %", "Mean seconds"], rows())


class Tables:
    def __init__(self, records: list[Record]) -> None:
        self.records = records
        self.index = {(record.arm, record.name): record for record in records}
        self.groups = by_group(records, MAIN)
        self.papers = {row["name"]: row for row in read_rows(Path(__file__).with_name("paper.csv"))}

    def all(self) -> dict[str, str]:
        """By title. Those without data are empty."""
        return {
            "All runs": summary(self.records),
            "Gap closed over time": self.over_time(),
            "Time to each peer's bound, over the peer's own": self.time_to_peers(),
            "Gap closed without each finder": self.without_finders(),
            "Work of two threads over that of one": self.threads(),
            "Peak memory, MiB": self.memory(),
            "Disjunctions": self.disjunctions(),
            **{f"Each model: {group}": self.each_model(own) for group, own in self.groups.items()},
        }

    def paper(self, name: str, column: str = "gap_closed") -> float | None:
        cell = self.papers.get(name, {}).get(column)
        return float(cell) if cell else None

    def gap(self, arm: str, name: str) -> float | None:
        record = self.index.get((arm, name))
        return record.gap_closed if record else None

    def over_time(self) -> str:
        def row(group: str, own: list[Record]) -> list[Cell]:
            gaps = [mean(each.gap_after(mark) for each in own) if mark in marks(own) else None for mark in MARKS]
            least = min(each.gap_closed or 0.0 for each in own)
            return [group, str(len(own)), *gaps, least, mean(self.paper(each.name) for each in own)]

        head = ["Group", "Models", *(f"{mark} s" for mark in MARKS), "Least at the end", "The paper"]
        return markdown(head, (row(*each) for each in self.groups.items()))

    def time_to_peers(self) -> str:
        """Over the models on which the peer closes anything. The median counts a bound never reached as infinite."""

        def rows() -> Iterator[list[Cell]]:
            for peer in CGL, *HOSTS:
                for group, theirs in by_group(self.records, peer).items():
                    ratios = [
                        self.index[MAIN, each.name].seconds_to(gap - TOLERANCE) / max(each.seconds, 1e-3)
                        for each in theirs
                        if (MAIN, each.name) in self.index and (gap := each.gap_closed or 0.0) > TOLERANCE
                    ]
                    if reached := [ratio for ratio in ratios if math.isfinite(ratio)]:
                        yield [peer, group, f"{len(reached)} of {len(ratios)}", geometric_mean(reached), median(ratios)]

        return markdown(["Peer", "Group", "Reached", "Geometric mean where reached", "Median of all"], rows())

    def without_finders(self) -> str:
        groups = by_group(self.records, ALL_FINDERS)

        def row(arm: str) -> list[Cell]:
            pairs = ((self.gap(arm, each.name), each) for own in groups.values() for each in own)
            loss, name = min((gap - (each.gap_closed or 0.0), each.name) for gap, each in pairs if gap is not None)
            means = [mean(self.gap(arm, each.name) for each in own) for own in groups.values()]
            return [arm, *means, "" if arm == ALL_FINDERS else f"{name} {loss:+.1f}"]

        arms = sorted({each.arm for each in self.records if each.arm == ALL_FINDERS or each.arm.startswith(WITHOUT)})
        return markdown(["Run", *groups, "Largest loss"], map(row, arms if groups else []))

    def threads(self) -> str:
        """Work for each second, over the models that keep two threads busy up to the time limit."""

        def rows() -> Iterator[list[Cell]]:
            for group, own in by_group(self.records, THREADS[1]).items():
                pairs = ((self.index.get((THREADS[0], two.name)), two) for two in own if two.status == "time_limit")
                ratios = [two.work / two.seconds / (one.work / one.seconds) for one, two in pairs if one and one.work]
                if ratios:
                    yield [group, str(len(ratios)), fmean(ratios), min(ratios), max(ratios)]

        return markdown(["Group", "Models", "Mean", "Least", "Most"], rows())

    def memory(self) -> str:
        """Halves of a run are compared only where it lasted to its time limit."""

        def row(group: str, own: list[Record]) -> list[Cell]:
            peak, name = max((each.memory_after(math.inf), each.name) for each in own)
            long = [each for each in own if each.status == "time_limit"]
            means = [mean(each.memory_after(share * each.seconds) for each in long) for share in (0.25, 0.5, 1.0)]
            return [group, f"{peak:.0f} ({name})", *means]

        head = ["Group", "Largest", "Mean after a quarter of the time", "After half", "At the end"]
        return markdown(head, (row(*each) for each in self.groups.items()))

    def disjunctions(self) -> str:
        """The paper's Tables 5 to 8."""

        def row(each: Record) -> list[Cell]:
            support, coefficient = (self.paper(each.name, column) for column in ("support", "coefficient"))
            return [each.name, support, each.mean_support, coefficient, each.mean_coefficient]

        listed = (each for own in self.groups.values() for each in own if self.paper(each.name, "support"))
        head = ["Model", "Support in the paper", "Ours", "Coefficient in the paper", "Ours"]
        return markdown(head, map(row, listed))

    def each_model(self, own: list[Record]) -> str:
        """The paper's Tables 1, 3, 11 and 12."""
        arms = [CGL, *(arm for host in HOSTS for arm in (host, f"{host} with splitcut"))]
        arms = [arm for arm in arms if any((arm, each.name) in self.index for each in own)]
        shown = marks(own)

        def row(each: Record) -> list[Cell]:
            peers = (self.gap(arm, each.name) for arm in arms)
            return [each.name, self.paper(each.name), *map(each.gap_after, shown), each.seconds, *peers]

        return markdown(["Model", "The paper", *(f"{mark} s" for mark in shown), "Seconds", *arms], map(row, own))


def marks(records: list[Record]) -> list[int]:
    """The times of `MARKS` at which no run had been stopped by its limit yet."""
    end = min((record.seconds for record in records if record.status.endswith("_limit")), default=math.inf)
    return [mark for mark in MARKS if mark <= end]
