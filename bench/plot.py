"""The mean gap closed over time, with a line for each set."""

import io
from statistics import fmean

import matplotlib
from matplotlib.figure import Figure
from tables import Closures, in_paper, title

FIRST_SECOND = 0.05
STEPS = 60


def as_svg(groups: Closures, seconds: float) -> str:
    times = [FIRST_SECOND * (seconds / FIRST_SECOND) ** (step / STEPS) for step in range(STEPS + 1)]
    # Without a salt and a date, the same results give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": ""}):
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
        axes.spines[["top", "right"]].set_visible(False)
        figure.legend(loc="outside right center", frameon=False)
        text = io.StringIO()
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()
