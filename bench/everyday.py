"""Further kinds of models for the Lagrangian tree, as LP files, and the tables of its solves."""

import math
import random
from collections.abc import Callable, Iterable
from functools import partial
from statistics import fmean
from typing import Any

import cores
from generated import lp_file
from hosts import HOSTS, SOLVED, Run, Solves
from runner import Fault, Runner
from sets import Model
from tables import markdown


def total(terms: list[str]) -> str:
    return " + ".join(terms)


def bin_packing(items: int, seed: int = 0) -> str:
    """Items of 25 to 55 in identical bins of 100, of which there are a tenth more than their weight needs."""
    draw = random.Random(seed)
    weights = [draw.randint(25, 55) for _ in range(items)]
    bins = range(math.ceil(1.1 * sum(weights) / 100))
    rows = [total([f"x{b}_{j}" for b in bins]) + " = 1" for j in range(items)]
    rows += [total([f"{weight} x{b}_{j}" for j, weight in enumerate(weights)]) + f" - 100 y{b} <= 0" for b in bins]
    return lp_file(
        [f"y{b}" for b in bins], rows, [f"y{b}" for b in bins] + [f"x{b}_{j}" for b in bins for j in range(items)]
    )


def p_median(points: int, medians: int, seed: int = 0) -> str:
    """So many of the points serve all of them, and fill nine tenths of their capacity."""
    draw, each = random.Random(seed), range(points)
    places, demands = [(draw.uniform(0, 100), draw.uniform(0, 100)) for _ in each], [draw.randint(1, 20) for _ in each]
    capacity = math.ceil(sum(demands) / medians / 0.9)
    costs = [f"{round(math.dist(places[i], places[j]))} x{i}_{j}" for i in each for j in each]
    rows = [total([f"x{i}_{j}" for i in each]) + " = 1" for j in each]
    rows += [total([f"{demands[j]} x{i}_{j}" for j in each]) + f" - {capacity} y{i} <= 0" for i in each]
    rows.append(total([f"y{i}" for i in each]) + f" = {medians}")
    return lp_file(costs, rows, [f"y{i}" for i in each] + [f"x{i}_{j}" for i in each for j in each])


def cutting_stock(widths: int, seed: int = 0) -> str:
    """Kantorovich's model: a general integer counts the pieces of each width that each roll gives."""
    draw = random.Random(seed)
    orders = [(width, draw.randint(2, 10)) for width in draw.sample(range(150, 600), widths)]
    rolls = range(math.ceil(1.15 * sum(width * count for width, count in orders) / 1000))
    rows = [total([f"x{r}_{j}" for r in rolls]) + f" >= {count}" for j, (_, count) in enumerate(orders)]
    rows += [total([f"{width} x{r}_{j}" for j, (width, _) in enumerate(orders)]) + f" - 1000 y{r} <= 0" for r in rolls]
    pieces = [f"x{r}_{j}" for r in rolls for j in range(widths)]
    return lp_file([f"y{r}" for r in rolls], rows, [*(f"y{r}" for r in rolls), "Generals", *pieces])


def fixed_charge_transport(size: int, seed: int = 0) -> str:
    """So many sources and sinks, with a fixed charge on each route."""
    draw, each = random.Random(seed), range(size)
    supplies, demands = [draw.randint(10, 25) for _ in each], [draw.randint(5, 20) for _ in each]
    routes = [(i, j) for i in each for j in each]
    costs = [f"{draw.randint(1, 8)} x{i}_{j} + {draw.randint(200, 800)} y{i}_{j}" for i, j in routes]
    rows = [total([f"x{i}_{j}" for j in each]) + f" <= {supplies[i]}" for i in each]
    rows += [total([f"x{i}_{j}" for i in each]) + f" = {demands[j]}" for j in each]
    rows += [f"x{i}_{j} - {min(supplies[i], demands[j])} y{i}_{j} <= 0" for i, j in routes]
    return lp_file(costs, rows, [f"y{i}_{j}" for i, j in routes])


GENERATED: dict[str, Callable[[], str]] = {
    "bin_packing_60": partial(bin_packing, 60),
    "bin_packing_120": partial(bin_packing, 120),
    "p_median_50": partial(p_median, 50, 5),
    "p_median_100": partial(p_median, 100, 10),
    "cutting_stock_10": partial(cutting_stock, 10),
    "cutting_stock_20": partial(cutting_stock, 20),
    "transport_15": partial(fixed_charge_transport, 15),
}


def by_model(results: Iterable[Solves]) -> str:
    """A cell has the seconds, or the gap that is left at the limit."""

    def cell(runs: list[Run]) -> str:
        is_solved = all(run.is_solved for run in runs)
        return f"{fmean(run.seconds for run in runs):.1f} s" if is_solved else f"{fmean(run.gap for run in runs):.2f} %"

    cells: dict[str, list[str]] = {}
    for each in results:
        cells.setdefault(each.model.name, []).append(f"{cell(each.alone)} → {cell(each.with_splitcut)}")
    return markdown(["Model", *HOSTS.values()], ([name, *own] for name, own in cells.items()))


def solve(runner: Runner, model: Model, host: str, limit: float, threads: int = 1) -> Any:
    """With splitcut only, for models on which the host alone would just use up its limit."""
    arm = [f"--threads={threads}", *runner.options]
    run = partial(cores.solve, runner, model, host, limit, arm)
    result = runner.once(model.name, (model, "tree", host, limit, threads), run)
    if model.optimum is not None and result["dual_bound"] > model.optimum + 1e-6 * abs(model.optimum):
        raise Fault(f"{model.name}: the bound {result['dual_bound']} contradicts the optimum")
    return result


def times(results: dict[str, list[Any]]) -> str:
    """A row for each host."""

    def cells(own: list[Any]) -> list[str]:
        seconds, solved = [run["seconds"] for run in own], sum(run["status"] in SOLVED for run in own)
        return [f"{solved} of {len(own)}", f"{fmean(seconds):.1f}", f"{max(seconds):.1f}"]

    rows = ([HOSTS[host], *cells(own)] for host, own in results.items() if own)
    return markdown(["Host", "Solved", "Mean seconds", "Longest"], rows)


def threads(runner: Runner, models: list[Model], limit: float) -> str:
    """A cell has the seconds on one thread, and on two."""

    def cell(model: Model, host: str) -> str:
        return " → ".join(f"{solve(runner, model, host, limit, count)['seconds']:.1f} s" for count in (1, 2))

    return markdown(["Model", *HOSTS.values()], ([it.name, *(cell(it, host) for host in HOSTS)] for it in models))
