"""The mean gap closed over time, with a panel for each group."""

from pathlib import Path
from statistics import fmean

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from peers import CGL, HOSTS
from records import Record
from tables import Tables, marks, mean

FIRST_SECOND = 0.05
STEPS = 80
PEERS = dict(zip([CGL, *HOSTS], [("Cgl", "s"), ("SCIP", "^"), ("HiGHS", "D")], strict=True))


def draw_panel(axes: Axes, own: list[Record], tables: Tables) -> None:
    def gap_after(seconds: float) -> float:
        return fmean(each.gap_after(seconds) for each in own)

    end = max(1.0, *(each.seconds for each in own))
    times = [FIRST_SECOND * (end / FIRST_SECOND) ** (step / STEPS) for step in range(STEPS + 1)]
    axes.plot(times, [gap_after(time) for time in times], color="C0", label="splitcut")
    for mark in (mark for mark in marks(own) if mark <= end):
        place = float(mark), gap_after(mark)
        axes.plot(*place, "o", color="C0")
        axes.annotate(f"{place[1]:.1f}", place, (0, 6), textcoords="offset points", ha="right", color="C0")
    if (paper := mean(tables.paper(each.name) for each in own)) is not None:
        axes.axhline(paper, color="grey", linestyle="--", label="The paper, in hours")
    for at, (peer, (label, marker)) in enumerate(PEERS.items(), 1):
        if theirs := [tables.index[peer, each.name] for each in own if (peer, each.name) in tables.index]:
            place = fmean(each.seconds for each in theirs), fmean(each.gap_closed or 0.0 for each in theirs)
            axes.plot(*place, marker, color=f"C{at}", label=f"{label}, at its mean time")
    axes.set(xscale="log", xlabel="Seconds", ylim=(0, 108))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)


def draw(tables: Tables, path: Path) -> None:
    # Without a salt and a date, the same records give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "", "text.parse_math": False}):
        figure = Figure(figsize=(max(6.0, 2.4 * len(tables.groups)), 3.6), layout="constrained")
        panels = figure.subplots(1, len(tables.groups), sharey=True, squeeze=False)[0]
        legend: dict[str, Artist] = {}
        for axes, (group, own) in zip(panels, tables.groups.items(), strict=True):
            draw_panel(axes, own, tables)
            axes.set_title(f"{group} ({len(own)})")
            legend |= {label: line for line, label in zip(*axes.get_legend_handles_labels(), strict=True)}
        panels[0].set_ylabel("Mean gap closed, %")
        figure.legend(handles=legend.values(), loc="outside lower center", ncols=5, frameon=False)
        partial = path.with_suffix(".partial")
        figure.savefig(partial, format="svg", metadata={"Date": None, "Creator": None})
        partial.replace(path)
