"""libsplitcut.so in someone else's SCIP, beside other kinds of constraints and plug-ins."""

import ctypes
import itertools
import random
import re
from fractions import Fraction

import pyscipopt
import pytest
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, SCIP_RESULT, quicksum
from workbench import LIBRARY, knapsacks, summaries


def include(scip):
    pointer_in = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    pointer = pointer_in(("PyCapsule_GetPointer", ctypes.pythonapi))(scip.to_ptr(False), b"scip")
    assert ctypes.CDLL(str(LIBRARY)).splitcut_include_scip(ctypes.c_void_p(pointer)) == 0
    scip.setParams({"separating/splitcut/goal": "bound", "separating/splitcut/worklimit": 0.2})


def packing(columns=20, rows=3, seed=0, **flags):
    scip, (profits, limits) = pyscipopt.Model(), knapsacks(columns, rows, seed)
    x = [scip.addVar(f"x{j}", vtype="B", obj=profit) for j, profit in enumerate(profits)]
    for row, capacity in limits:
        scip.addCons(quicksum(a * column for a, column in zip(row, x, strict=True)) <= capacity, **flags)
    scip.setMaximize()
    return scip, x


@pytest.fixture
def solve(tmp_path):
    """Solves, and returns the one summary line."""

    def solve(scip):
        log = tmp_path / "scip.log"
        log.unlink(missing_ok=True)
        scip.setLogfile(str(log))
        scip.hideOutput()
        scip.optimize()
        scip.setLogfile(None)
        assert "WARNING: splitcut" not in log.read_text()
        return summaries(log.read_text())

    return solve


def has_cuts(lines):
    return len(lines) == 1 and re.match(r"splitcut: [1-9]\d* cuts", lines[0])


def sos(scip, x):
    scip.addConsSOS1(x[:4])
    scip.addConsSOS2(x[4:9])


def indicator(scip, x):
    for j in range(0, 9, 3):
        scip.addConsIndicator(x[j + 1] + x[j + 2] + x[j + 3] <= 1, binvar=x[j])


def disjunction(scip, x):
    y = scip.addVar("y", ub=4, obj=-20)
    scip.addConsDisjunction([y <= 0, y >= 2.5])
    scip.addCons(quicksum(x[:10]) - y <= 4)


def lazy(scip, x):
    for j in range(0, 12, 2):
        scip.addCons(2 * x[j] + 3 * x[j + 1] + 2 * x[j + 2] <= 4, initial=False, separate=False, removable=True)


def nonlinear(scip, x):
    y, z = scip.addVar("y", lb=-2, ub=3, obj=5), scip.addVar("z", lb=-1, ub=3, obj=7)
    scip.addCons(y * z + 2 * x[0] + x[1] * x[2] <= 3)
    scip.addCons(y * y + z * z + quicksum(x[:5]) <= 9)


def aggressive(scip, _):
    scip.setSeparating(SCIP_PARAMSETTING.AGGRESSIVE)


class Tightener(pyscipopt.Sepa):
    """Knows a constraint that the model lacks, and reveals it one bound at a time, each after one of our runs."""

    def __init__(self, zeros):
        self.zeros = zeros

    def sepaexeclp(self):
        if not self.zeros or not any(row.name.startswith("split_") for row in self.model.getLPRowsData()):
            return {"result": SCIP_RESULT.DIDNOTFIND}
        self.model.tightenVarUbGlobal(self.model.getTransformedVar(self.zeros.pop()), 0)
        return {"result": SCIP_RESULT.REDUCEDDOM}


@pytest.mark.parametrize("extend", [sos, indicator, disjunction, lazy, nonlinear, aggressive])
def test_we_cut_and_the_optimum_stays(extend, solve):
    (alone, x), (scip, y) = packing(), packing()
    include(scip)
    extend(alone, x)
    extend(scip, y)
    assert solve(alone) == [] and has_cuts(solve(scip))
    assert (scip.getStatus(), scip.getObjVal()) == ("optimal", pytest.approx(alone.getObjVal()))


def test_a_bad_value_of_a_parameter_is_refused_with_a_warning(capfd):
    scip = pyscipopt.Model()
    include(scip)
    scip.setParam("separating/splitcut/finders", "pmilp")
    scip.setParam("separating/splitcut/finders", "gomory")
    assert scip.getParam("separating/splitcut/finders") == "pmilp" and '"gomory"' in capfd.readouterr().err


def test_a_solve_that_was_stopped_in_our_work_has_its_summary_and_can_be_resumed(solve):
    scip, _ = packing(columns=60, rows=20)
    include(scip)
    scip.setSeparating(SCIP_PARAMSETTING.OFF)
    scip.setHeuristics(SCIP_PARAMSETTING.OFF)
    ours = {"freq": 0, "finders": "pmilp", "worklimit": 1e9}
    scip.setParams({"limits/time": 1, **{f"separating/splitcut/{name}": value for name, value in ours.items()}})
    [stopped] = solve(scip)
    assert scip.getStatus() == "timelimit" and stopped.endswith("stopped by one of the host's limits)")
    scip.setParams({"limits/time": 1e9, "limits/nodes": 2, "separating/splitcut/finders": "tableau"})
    solve(scip)
    assert scip.getStatus() == "nodelimit"


def test_bounds_may_tighten_between_our_runs(solve):
    (alone, x), (scip, y) = packing(), packing()
    solve(alone)
    tightener = Tightener([ours for theirs, ours in zip(x, y, strict=True) if alone.getVal(theirs) < 0.5][:3])
    include(scip)
    scip.setPresolve(SCIP_PARAMSETTING.OFF)
    scip.setHeuristics(SCIP_PARAMSETTING.OFF)
    scip.includeSepa(tightener, "tightener", "", freq=0)
    assert has_cuts(solve(scip)) and tightener.zeros == []
    assert scip.getObjVal() == pytest.approx(alone.getObjVal())


class OneMoreColumn(pyscipopt.Pricer):
    """Offers an item that frees capacity, and so voids every cut made without it."""

    is_offered = False

    def pricerredcost(self):
        if not self.is_offered:
            self.is_offered = True
            column = self.model.addVar("relief", vtype="B", obj=1, pricedVar=True)
            for row in self.model.getConss():
                self.model.addConsCoeff(row, column, -100)
        return {"result": SCIP_RESULT.SUCCESS}

    pricerfarkas = pricerredcost


def test_we_decline_beside_a_pricer_and_say_why(solve):
    (alone, _), (scip, _) = packing(modifiable=True), packing(modifiable=True)
    include(scip)
    for each in alone, scip:
        each.setPresolve(SCIP_PARAMSETTING.OFF)
        each.includePricer(OneMoreColumn(), "relief", "")
    solve(alone)
    [summary] = solve(scip)
    assert "did not run: a pricer is active" in summary and scip.getObjVal() == pytest.approx(alone.getObjVal())


class Collector(pyscipopt.Eventhdlr):
    """Copies each of our cuts as SCIP has stored it."""

    def eventinit(self):
        self.cuts = []
        self.model.catchEvent(SCIP_EVENTTYPE.ROWADDEDSEPA, self)

    def eventexec(self, event):
        row = event.getRow()
        if row.name.startswith("split_"):
            names = [column.getVar().name.removeprefix("t_") for column in row.getCols()]
            self.cuts.append((dict(zip(names, row.getVals(), strict=True)), row.getLhs() - row.getConstant()))


@pytest.mark.parametrize(
    ("parameters", "far"),
    [
        ({}, None),
        ({"numerics/infinity": 1e10}, 1e12),
        ({"numerics/infinity": 1e30}, 1e25),
        ({"numerics/epsilon": 1e-7}, 9),
    ],
    ids=str,
)
def test_each_cut_that_scip_stores_holds_exactly_at_each_feasible_point(parameters, far, solve):
    checked = 0
    for seed in range(5):
        draw, scip, collector = random.Random(seed).uniform, pyscipopt.Model(), Collector()
        include(scip)
        scip.includeEventhdlr(collector, "collector", "")
        for switch_off in scip.setPresolve, scip.setHeuristics, scip.setSeparating:
            switch_off(SCIP_PARAMSETTING.OFF)
        no_dual_reductions = {"misc/allowstrongdualreds": False, "misc/allowweakdualreds": False, "misc/usesymmetry": 0}
        scip.setParams({"separating/splitcut/freq": 0, "limits/nodes": 1, **no_dual_reductions, **parameters})
        scip.disablePropagation()
        upper = scip.infinity() if far is None else far
        x = [scip.addVar(f"x{j}", vtype="I", ub=upper, obj=-draw(10, 13)) for j in range(4)]
        rows = [([round(draw(3, 9), 2) for _ in x], round(draw(15, 20), 2)) for _ in range(3)]
        for row, side in rows:
            scip.addCons(quicksum(a * column for a, column in zip(row, x, strict=True)) <= side)
        solve(scip)

        def dot(values, point):
            return sum(Fraction(a) * value for a, value in zip(values, point, strict=True) if value)

        points = [point for point in itertools.product(range(7), repeat=4) if sum(point) < 7]
        points = [point for point in points if all(dot(row, point) <= side for row, side in rows)]
        for alpha, beta in collector.cuts:
            assert all(dot([alpha.get(f"x{j}", 0) for j in range(4)], point) >= beta for point in points)
        checked += len(collector.cuts)
    assert checked > 0
