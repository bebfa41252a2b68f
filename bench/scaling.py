"""How a round's time and the memory grow with the model, beside the LP solves, on two generated families."""

import random
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from runs import run_json
from tables import Cell, markdown

SIZES = [1, 3, 10]


def lp_file(costs: list[str], rows: list[str], binaries: list[str]) -> str:
    lines = ["Minimize", " + ".join(costs), "Subject To", *rows, "Binaries", *binaries, "End"]
    return "\n".join(lines) + "\n"


def lot_sizing(size: int) -> str:
    """Items with set-up costs that share one machine over 20 periods: sparse, with fixed charges."""
    draw, items, periods = random.Random(size).randint, range(30 * size), range(20)
    costs, rows = [], []
    for i in items:
        demands, setup = [draw(20, 180) for _ in periods], draw(200, 800)
        for t in periods:
            costs += [f"{setup} y{i}_{t}", f"{draw(1, 3)} s{i}_{t}"]
            rows.append(f"x{i}_{t} - s{i}_{t}{f' + s{i}_{t - 1}' if t else ''} = {demands[t]}")
            rows.append(f"x{i}_{t} - {sum(demands[t:])} y{i}_{t} <= 0")
    rows += [" + ".join(f"x{i}_{t} + 20 y{i}_{t}" for i in items) + f" <= {140 * len(items)}" for t in periods]
    return lp_file(costs, rows, [f"y{i}_{t}" for i in items for t in periods])


def set_cover(size: int) -> str:
    """Random rows of 12 columns each: one block, whose bases and cuts are dense."""
    draw, columns = random.Random(size), [f"x{j}" for j in range(500 * size)]
    rows = [" + ".join(draw.sample(columns, 12)) + " >= 1" for _ in range(150 * size)]
    return lp_file([f"{draw.randint(10, 30)} {column}" for column in columns], rows, columns)


FAMILIES: dict[str, Callable[[int], str]] = {"Lot sizing": lot_sizing, "Set cover": set_cover}


def measure(splitcut: str, model: Path, work: float) -> list[Cell]:
    """On one thread, so that the finders' seconds and the rest add up. The rest is the master LP and the pool."""
    command = [splitcut, "strengthen", str(model), "--threads", "1", "--work-limit"]
    first, _ = run_json(*command, "0")
    result, memory = run_json(*command, str(work))
    rounds, seconds = max(1, len(result["trace"])), result["seconds"] - first["seconds"]
    searching = sum(finder["seconds"] for finder in result["finders"].values())
    times = [1000 * first["seconds"], 1000 * (seconds - searching) / rounds, 1000 * seconds / rounds]
    return [str(rounds), *times, max(memory)[1]]


def rows(splitcut: str, work: float) -> Iterator[list[Cell]]:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "model.lp"
        for name, family in FAMILIES.items():
            for size in SIZES:
                model.write_text(family(size))
                yield [name, f"{size}×", *measure(splitcut, model, work * size)]


def table(splitcut: str, work: float) -> str:
    """Each run gets `work` times its size."""
    times = ["First LP, ms", "Master LP in a round, ms", "Whole round, ms"]
    return markdown(["Family", "Size", "Rounds", *times, "Peak MiB"], rows(splitcut, work))
