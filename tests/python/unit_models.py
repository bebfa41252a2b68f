"""Small networks, lot sizing models and knapsacks, and the same models in other units."""

import math
import random
from dataclasses import dataclass, field


@dataclass
class Column:
    cost: float
    upper: float = math.inf
    is_integer: bool = False


@dataclass
class Model:
    """It minimises. A row is its entries, its relation and its side."""

    columns: dict[str, Column] = field(default_factory=dict)
    rows: list[tuple[dict[str, float], str, float]] = field(default_factory=list)

    def write(self, path):
        def linear(entries):
            return " ".join(f"{a:+.17g} {name}" for name, a in entries.items())

        costs = linear({name: column.cost for name, column in self.columns.items()})
        rows = (f"r{i}: {linear(row)} {relation} {side:.17g}" for i, (row, relation, side) in enumerate(self.rows))
        bounds = (f"{name} <= {column.upper:.17g}" for name, column in self.columns.items())
        integers = (name for name, column in self.columns.items() if column.is_integer)
        path.write_text(
            "\n".join(["Minimize", costs, "Subject To", *rows, "Bounds", *bounds, "General", *integers, "End\n"])
        )
        return path


def network(draw):
    nodes, model = range(draw.randint(6, 9)), Model()
    demands = [0, *(draw.choice([0, *range(3, 31)]) for _ in nodes[1:])]
    demands[0] = -sum(demands)
    arcs = sorted({(i, (i + 1) % len(nodes)) for i in nodes} | {tuple(draw.sample(nodes, 2)) for _ in range(16)})
    for i, j in arcs:
        model.columns |= {f"x{i}_{j}": Column(draw.randint(1, 6)), f"y{i}_{j}": Column(draw.randint(50, 360), 1, True)}
        model.rows.append(({f"x{i}_{j}": 1, f"y{i}_{j}": demands[0]}, "<=", 0))
    for node in nodes:
        model.rows.append(
            ({f"x{i}_{j}": 1 if j == node else -1 for i, j in arcs if node in (i, j)}, "=", demands[node])
        )
    return model


def lots(draw):
    demands, model = [draw.randint(10, 70) for _ in range(draw.randint(6, 12))], Model()
    capacity = draw.choice([sum(demands), draw.randint(80, 160)])
    for t, demand in enumerate(demands):
        model.columns |= {f"x{t}": Column(draw.randint(1, 3)), f"s{t}": Column(draw.randint(1, 3))}
        model.columns[f"y{t}"] = Column(draw.randint(50, 400), 1, True)
        model.rows.append(({f"x{t}": 1, f"s{t}": -1} | ({f"s{t - 1}": 1} if t else {}), "=", demand))
        model.rows.append(({f"x{t}": 1, f"y{t}": -capacity}, "<=", 0))
    return model


def knapsacks(draw):
    """Rows that are hard limits, limits that can be exceeded at a price, or targets to be missed by little."""
    kind, model = draw.choice(["hard", "soft", "target"]), Model()
    sign, upper = 1 if kind == "target" else -1, draw.choice([1, 3])
    items = [f"y{j}" for j in range(draw.randint(6, 8) if upper > 1 else draw.randint(8, 12))]
    model.columns = {name: Column(sign * draw.randint(15, 99), upper, True) for name in items}
    for i in range(draw.randint(2, 3)):
        weights = {name: draw.randint(30, 99) for name in items}
        slacks = {"hard": {}, "soft": {f"over{i}": -1}, "target": {f"over{i}": -1, f"under{i}": 1}}[kind]
        model.columns |= {name: Column(draw.randint(2, 9)) for name in slacks}
        side = upper * sum(weights.values()) // 3 + 0.5
        model.rows.append((weights | slacks, "=" if kind == "target" else "<=", side))
    return model


def generalised_assignment(draw, agents, jobs):
    """A job is cheap where it is heavy, as in the hard instances. The agents' rows come first."""
    model = Model()
    for i in range(agents):
        weights = {f"x{i}_{j}": draw.randint(1, 100) for j in range(jobs)}
        model.columns |= {name: Column(111 - a + draw.randint(-10, 10), 1, True) for name, a in weights.items()}
        model.rows.append((weights, "<=", 0.8 * sum(weights.values()) // agents))
    model.rows += [({f"x{i}_{j}": 1 for i in range(agents)}, "=", 1) for j in range(jobs)]
    return model


KINDS = [network, lots, knapsacks]


def in_other_units(model, draw):
    """Returns the model with columns, rows and costs times powers of ten, and the factor on its objective.

    As in the models that people write, most exponents are small, and rows often count in the unit of their columns.
    """

    def powers(count):
        reach = draw.choice([0, 3, 6, 9])
        common, are_mixed = draw.randint(-reach, reach), draw.random() < 0.2
        return [10.0 ** (draw.randint(-reach, reach) if are_mixed else common) for _ in range(count)]

    sizes = zip(model.columns.items(), powers(len(model.columns)), strict=True)
    sizes = {name: 1 if column.is_integer else size for (name, column), size in sizes}
    factors, [price] = powers(len(model.rows)), powers(1)
    if draw.random() < 0.5:
        factors = [
            next((sizes[name] for name in row if not model.columns[name].is_integer), factor)
            for (row, _, _), factor in zip(model.rows, factors, strict=True)
        ]
    columns = {
        name: Column(price * column.cost / sizes[name], column.upper * sizes[name], column.is_integer)
        for name, column in model.columns.items()
    }
    rows = [
        ({name: factor * a / sizes[name] for name, a in row.items()}, relation, factor * side)
        for (row, relation, side), factor in zip(model.rows, factors, strict=True)
    ]
    return Model(columns, rows), price


def pair(seed):
    """A model, the same in other units, and the factor on its objective."""
    draw = random.Random(seed)
    model = KINDS[seed % len(KINDS)](draw)
    return model, *in_other_units(model, draw)
