"""Models with a planted solution whose data are rounded, so that it meets the rows only within a tolerance."""

import random
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path


@dataclass
class Planted:
    path: Path
    point: dict[str, float]
    objective: float
    # The point's largest violation of a row.
    violation: float


def write_rounded(path, seed, digits=None):
    """Equations of thirds, sevenths and ninths, in rows of any scale, and at times with continuous columns in them."""
    draw = random.Random(seed)
    digits = digits or draw.randint(6, 12)
    integers = {f"x{j}": Fraction(draw.randint(0, 9)) for j in range(draw.randint(7, 10))}
    continuous = {f"y{j}": Fraction(draw.choice([0, 1, 2, 3]), 6) for j in range(draw.choice([0, 1, 2, 4]))}
    point = integers | continuous
    costs = {name: draw.randint(5, 20) for name in point}
    equations, is_scaled = draw.randint(2, 5), draw.random() < 0.5
    rows, violation = [], 0.0
    for i in range(equations + 2):
        scale = Fraction(10) ** draw.randint(-1, 2) if is_scaled else 1
        names = [name for name in point if draw.random() < (0.8 if name in integers else 0.3)] or ["x0"]
        exact = {name: scale * Fraction(draw.randint(1, 40), draw.choice([3, 7, 9])) for name in names}
        relation = "=" if i < equations else draw.choice(["<=", ">="])
        side = f"{float(sum(a * point[name] for name, a in exact.items())):.{digits}f}"
        typed = {name: f"{float(a):.{digits}f}" for name, a in exact.items()}
        excess = sum(Fraction(a) * point[name] for name, a in typed.items()) - Fraction(side)
        violation = max(violation, {"=": abs(excess), "<=": excess, ">=": -excess}[relation])
        rows.append(f" r{i}: {' + '.join(f'{a} {name}' for name, a in typed.items())} {relation} {side}\n")
    objective = " + ".join(f"{cost} {name}" for name, cost in costs.items())
    bounds = "".join(f" {name} <= {9 if name in integers else 0.5}\n" for name in point)
    path.write_text(
        f"Minimize\n obj: {objective}\nSubject To\n{''.join(rows)}Bounds\n{bounds}General\n {' '.join(integers)}\nEnd\n"
    )
    value = sum(costs[name] * value for name, value in point.items())
    return Planted(path, {name: float(value) for name, value in point.items()}, float(value), float(violation))
