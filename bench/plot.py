"""The manual's plots, as SVG."""

import io
from statistics import fmean

import matplotlib
from hosts import HOSTS, Solves
from matplotlib.figure import Figure
from tables import Closures, in_paper, title

FIRST_SECOND = 0.05
STEPS = 60


def _as_svg(figure: Figure) -> str:
    figure.legend(loc="outside right center", frameon=False)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    text = io.StringIO()
    # Without a salt and a date, the same results give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": ""}):
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()


def gap_closed(groups: Closures, seconds: float) -> str:
    """The mean gap closed over time, with a line for each set."""
    times = [FIRST_SECOND * (seconds / FIRST_SECOND) ** (step / STEPS) for step in range(STEPS + 1)]
    figure = Figure(figsize=(8, 3.4), layout="constrained")
    axes = figure.subplots()
    for index, (group, runs) in enumerate(groups.items()):
        gaps = [fmean(run.gap_after(time) for run in runs) for time in times]
        axes.plot(times, gaps, color=f"C{index}", label=title(group))
        if (paper := in_paper(runs)) is not None:
            axes.axhline(paper, color=f"C{index}", linestyle="--", linewidth=0.8)
    axes.plot([], [], color="grey", linestyle="--", linewidth=0.8, label="The paper, in hours")
    axes.set(xscale="log", xlabel="Seconds", ylabel="Mean gap closed, %", xlim=(times[0], times[-1]), ylim=(0, 100))
    axes.xaxis.set_major_formatter("{x:g}")
    return _as_svg(figure)


def solve_times(results: dict[tuple[str, str], list[Solves]]) -> str:
    """A panel for each host, with a point for each model. Those below the diagonal are solved sooner with splitcut."""
    groups = list(dict.fromkeys(group for _, group in results))
    runs = [run for own in results.values() for each in own for run in each.alone + each.with_splitcut]
    span = FIRST_SECOND / 1.5, 1.5 * max([1.0, *(run.seconds for run in runs)])
    figure = Figure(figsize=(9, 3.9), layout="constrained")
    for panel, (host, name) in enumerate(HOSTS.items()):
        axes = figure.add_subplot(1, len(HOSTS), panel + 1)
        axes.plot(span, span, color="grey", linewidth=0.8)
        for index, group in enumerate(groups):
            arms = zip(*((each.alone, each.with_splitcut) for each in results[host, group]), strict=True)
            x, y = ([max(fmean(run.seconds for run in seeds), FIRST_SECOND) for seeds in arm] for arm in arms)
            axes.scatter(x, y, s=18, alpha=0.8, color=f"C{index}", label=None if panel else group)
        axes.set(xscale="log", yscale="log", xlim=span, ylim=span)
        axes.set(xlabel=f"Seconds in {name} alone", ylabel="Seconds with splitcut")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:g}")
    return _as_svg(figure)
