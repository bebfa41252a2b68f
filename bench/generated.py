"""Two families of models in any size, as LP files."""

import random


def lp_file(costs: list[str], rows: list[str], binaries: list[str]) -> str:
    lines = ["Minimize", " + ".join(costs), "Subject To", *rows, "Binaries", *binaries, "End"]
    return "\n".join(lines) + "\n"


def lot_sizing(items: int) -> str:
    """Items with set-up costs that share one machine over 20 periods: sparse, with fixed charges."""
    draw, periods = random.Random(items).randint, range(20)
    costs, rows = [], []
    for i in range(items):
        demands, setup = [draw(20, 180) for _ in periods], draw(200, 800)
        for t in periods:
            costs += [f"{setup} y{i}_{t}", f"{draw(1, 3)} s{i}_{t}"]
            rows.append(f"x{i}_{t} - s{i}_{t}{f' + s{i}_{t - 1}' if t else ''} = {demands[t]}")
            rows.append(f"x{i}_{t} - {sum(demands[t:])} y{i}_{t} <= 0")
    rows += [" + ".join(f"x{i}_{t} + 20 y{i}_{t}" for i in range(items)) + f" <= {140 * items}" for t in periods]
    return lp_file(costs, rows, [f"y{i}_{t}" for i in range(items) for t in periods])


def set_cover(rows: int) -> str:
    """Random rows of 12 columns each: one block, whose bases and cuts are dense."""
    draw, columns = random.Random(rows), [f"x{j}" for j in range(10 * rows // 3)]
    covers = [" + ".join(draw.sample(columns, 12)) + " >= 1" for _ in range(rows)]
    return lp_file([f"{draw.randint(10, 30)} {column}" for column in columns], covers, columns)
