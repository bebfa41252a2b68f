"""Compares a served `Highs` with a plain one, call by call: python highs_sequences.py MODULE SEED SHARE

After each kind of result, that share of all public methods is called, in a drawn order. Once a call has changed the
object, two more drawn calls follow, and then both objects start anew. The last line counts the calls.
It is a script, so that it can run under another highspy, and since HiGHS keeps its threads for the process.
"""

import contextlib
import importlib
import math
import random
import sys
import tempfile
from pathlib import Path

import numpy as np
import splitcut
from highs_calls import arguments
from splitcut import _answer

PACKING = """Maximize
 value: 10.13 x0 + 13.29 x1 + 7.41 x2 + 8.57 x3 + 9.03 x4 + 4.77 x5
Subject To
 r0: 4 x0 + 6 x1 + 3 x2 + 5 x3 + 7 x4 + 2 x5 <= 13
 r1: 5 x0 + 4 x1 + 7 x2 + 3 x3 + 2 x4 + 6 x5 <= 12
{}
Bounds
 x0 <= 1
 x1 <= 1
 x2 <= 1
 x3 <= 1
 x4 <= 1
 x5 <= 1
General
 x0 x1 x2 x3 x4 x5
End
"""
MODELS = {
    "optimal": PACKING.format(""),
    "infeasible": PACKING.format(" r2: 10 x0 + 13 x1 + 7 x2 + 8 x3 + 9 x4 + 5 x5 >= 27"),
    "infeasible_at_once": PACKING.format(" r2: x0 + x1 >= 3"),
    "unbounded": PACKING.format("").replace("4.77 x5", "4.77 x5 + x6"),
}
START = [0.0, 1.0, 0.0, 1.0, 0.0, 0.0]

# The model, the options, a start, and the status. Presolve would solve so small a model.
RESULTS = {
    "optimal": ("optimal", {}, None, "kOptimal"),
    "optimal, large": ("optimal", {}, None, "kOptimal"),
    "infeasible": ("infeasible", {}, None, "kInfeasible"),
    "infeasible, large": ("infeasible", {}, None, "kInfeasible"),
    "infeasible at once": ("infeasible_at_once", {"presolve": "on"}, None, "kInfeasible"),
    "unbounded": ("unbounded", {"presolve": "on"}, None, "kUnboundedOrInfeasible"),
    "time limit": ("optimal", {"time_limit": 0.0}, START, "kTimeLimit"),
    "node limit": ("optimal", {"mip_max_nodes": 0}, None, "kSolutionLimit"),
    "target": ("optimal", {"objective_target": 20.0}, START, "kObjectiveTarget"),
    "interrupted": ("optimal", {}, START, "kInterrupt"),
}

# These depend on the path of the search.
VARYING = {"mip_node_count", "simplex_iteration_count", "primal_dual_integral"}


def plain_data(value):
    """What a value holds, in a form that can be compared."""
    if isinstance(value, float):
        return repr(round(float(value), 6) + 0.0)
    if isinstance(value, (list, tuple, np.ndarray)):
        return [plain_data(each) for each in value]
    if hasattr(value, "__members__"):
        return value.name
    if "highspy._core" in type(value).__module__:
        names = (name for name in dir(value) if not name.startswith("_") and name not in VARYING)
        return {name: plain_data(part) for name in names if not callable(part := attribute(value, name))}
    return value if isinstance(value, (int, str, np.integer)) else type(value).__name__


def attribute(value, name):
    with contextlib.suppress(TypeError):  # The bindings cannot convert every member.
        return getattr(value, name)


def state(highs):
    info, solution, lp = highs.getInfo(), highs.getSolution(), highs.getLp()
    return plain_data(
        [
            highs.getModelStatus(),
            highs.getObjectiveValue(),
            [info.valid, info.primal_solution_status, info.dual_solution_status, info.mip_dual_bound, info.mip_gap],
            [solution.value_valid, solution.dual_valid, highs.getBasis().valid],
            [solution.col_value, solution.row_value] if solution.value_valid else None,
            [lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_, lp.integrality_, lp.offset_],
            [highs.getOptionValue(name)[1] for name in ("presolve", "time_limit", "mip_max_nodes", "mip_abs_gap")],
        ]
    )


def class_in(module):
    """SciPy has only the compiled class, which a block replaces."""
    return getattr(module, "Highs", None) or module._Highs


class Pair:
    """A plain object and a served one, which have just had the same result."""

    def __init__(self, module, result, folder):
        self.core, self.folder, self.history = getattr(module, "_core", module), folder, [result]
        status = RESULTS[result][-1]
        # So the handover of a small model is cut short as that of a large one is.
        _answer._NONZEROS = 0 if result.endswith("large") else math.inf
        with splitcut.enabled() as reports:
            self.served = self.solved(class_in(module), result)
        self.plain = self.solved(class_in(module), result)
        assert "your own" not in (reports[0].summary or ""), (result, reports[0].summary)
        assert self.plain.getModelStatus().name == status, (result, self.plain.getModelStatus())
        self.first_state = self.compare()

    def solved(self, kind, result):
        highs, (model, options, start, status) = kind(), RESULTS[result]
        common = {"output_flag": False, "presolve": "off", "mip_rel_gap": 0.0, "threads": 1}
        for name, value in (common | {"mip_heuristic_run_feasibility_jump": False} | options).items():
            highs.setOptionValue(name, value)
        highs.readModel(str(self.folder / f"{model}.lp"))
        if start:
            solution = self.core.HighsSolution()
            solution.col_value = start
            highs.setSolution(solution)
        if status == "kInterrupt":
            highs.HandleUserInterrupt = True
            highs.cancelSolve()
        highs.run()
        return highs

    def compare(self):
        expected, found = state(self.plain), state(self.served)
        assert found == expected, f"{self.history}\n plain:  {expected}\n served: {found}"
        return expected

    def call(self, name):
        """Returns whether the objects are still as their solve has left them."""
        self.history.append(name)
        expected, found = (self.outcome(side, name) for side in ("plain", "served"))
        assert found == expected or name == "getRunTime", f"{self.history}\n plain:  {expected}\n served: {found}"
        return self.compare() == self.first_state and name.startswith(("get", "val", "var", "all", "constr", "ver"))

    def outcome(self, side, name):
        highs, folder = getattr(self, side), self.folder / side
        try:
            value = getattr(highs, name)(*arguments(name, highs, self.core, folder))
        except TypeError as error:
            assert "argument" not in str(error), f"highs_calls.py lacks the arguments of {name}: {error}"
            value = "TypeError"
        except Exception as error:
            value = type(error).__name__
        if name == "startSolve":
            highs.joinSolve(value)
        highs.setOptionValue("output_flag", False)
        written = (folder / "out.sol").read_text().split() if name == "writeSolution" else []
        return plain_data([value, [word for word in written if word[0].isalpha()]])


def main(module_name, seed, share):
    module, draw, calls = importlib.import_module(module_name), random.Random(seed), 0
    kind = class_in(module)
    methods = [name for name in dir(kind) if name[0] != "_" and callable(getattr(kind, name))]
    results = [name for name in RESULTS if name != "interrupted" or hasattr(kind, "cancelSolve")]
    with tempfile.TemporaryDirectory() as path:
        folder = Path(path)
        for side in ("plain", "served"):
            (folder / side).mkdir()
        for name, text in MODELS.items():
            (folder / f"{name}.lp").write_text(text)
        for result in results:
            pair = None
            for name in draw.sample(methods, round(share * len(methods))):
                pair = pair or Pair(module, result, folder)
                if not pair.call(name):
                    # Once interrupted, highspy alone interrupts each later solve, even one that nobody cancels.
                    # Which solution first reaches a target depends on the path of the search.
                    if hasattr(module, "Highs") and result not in {"interrupted", "target"}:
                        splitcut.include(pair.served)
                    for later in draw.sample(methods, 2):
                        if pair.plain.getNumRow() > 1:
                            pair.call(later)
                    pair = None
                calls += 1
    print(f"\ncalls {calls}")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]))
