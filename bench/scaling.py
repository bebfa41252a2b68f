"""How a round's time and the memory grow with the model."""

from collections.abc import Callable, Iterator
from functools import partial

from generated import lot_sizing, set_cover
from runner import Runner, write_text
from tables import markdown

FAMILIES: list[tuple[str, Callable[[int], str], int]] = [("Lot sizing", lot_sizing, 30), ("Set cover", set_cover, 150)]
SIZES = [1, 10]


def _rows(runner: Runner, work: float) -> Iterator[list[str]]:
    model = runner.out / "generated.lp"
    for name, family, smallest in FAMILIES:
        for size in SIZES:
            write_text(model, family(smallest * size))
            run = partial(runner.result, "strengthen", model, "--threads=1", *runner.options)
            first, whole = (
                runner.once("scaling", (name, size, limit), partial(run, f"--work-limit={limit}"))
                for limit in (0, work * size)
            )
            round_seconds = (whole["seconds"] - first["seconds"]) / max(1, len(whole["trace"]))
            yield [
                f"{name} × {size}",
                *(f"{x:.0f}" for x in (1e3 * first["seconds"], 1e3 * round_seconds, whole["mib"])),
            ]


def table(runner: Runner, work: float) -> str:
    """Each run gets `work` times its size, on one thread."""
    return markdown(["Model", "First LP, ms", "A round, ms", "Peak MiB"], _rows(runner, work))
