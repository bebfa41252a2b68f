"""Spare threads under the goal `time`. They work while the host searches, and leave nothing behind."""

import os
import random
import sys
import time
from pathlib import Path

import pyscipopt
import pytest
import splitcut
from installed import ROOT, run
from test_goal import HIGHS, SCIP, each_host, optimum_of, write_blocks
from unit_models import generalised_assignment
from workbench import result_of, summaries, write_knapsacks

pytestmark = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="there is no spare core")


def our_threads():
    def name(task):
        try:
            return task.read_text()
        except OSError:
            return ""

    return [name(task) for task in Path("/proc/self/task").glob("*/comm")].count("splitcut\n")


def plain_scip(model):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(model))
    scip.setSeparating(pyscipopt.SCIP_PARAMSETTING.OFF)
    scip.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    splitcut.include(scip, threads=2)
    return scip


@each_host
def test_their_cuts_or_their_bound_end_a_solve_that_the_host_cannot(host, tmp_path):
    model = write_blocks(tmp_path / "blocks.lp", 30 if host == SCIP else 80)
    result = result_of("solve", model, *host, "--threads=2")
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(optimum_of(model)))
    assert result["proved_bound"] <= result["objective"] + 1e-6 and "gained nothing" not in result["summary"]


def test_they_take_no_core_that_highs_uses(tmp_path):
    solve = "solve", write_knapsacks(tmp_path / "model.lp", 60, 20), *HIGHS, "--set=mip_max_nodes=30", "--effort=0.001"
    results = [result_of(*solve, "--threads=2", f"--set=threads={threads}") for threads in (1, os.cpu_count())]
    assert [bool(result["trace"]) for result in results] == [True, False]


def test_at_a_node_limit_no_thread_is_left_and_the_solve_can_go_on(tmp_path):
    model, log = write_blocks(tmp_path / "blocks.lp", 14), tmp_path / "scip.log"
    scip = plain_scip(model)
    scip.setLogfile(str(log))
    for nodes in (100, 400, -1):
        scip.setParam("limits/nodes", nodes)
        scip.optimize()
        assert summaries(log.read_text()) and our_threads() == 0
    assert scip.getObjVal() == pytest.approx(optimum_of(model))


def test_they_end_by_themselves_where_scip_stops_without_an_event(tmp_path):
    class Interrupter(pyscipopt.Heur):
        def heurexec(self, timing, is_infeasible):
            if self.model.getNNodes() == 30:
                seen.append(our_threads())
                self.model.interruptSolve()
            return {"result": pyscipopt.SCIP_RESULT.DIDNOTRUN}

    scip, seen = plain_scip(write_knapsacks(tmp_path / "model.lp", 60, 20)), []
    after_node = pyscipopt.SCIP_HEURTIMING.AFTERLPNODE
    scip.includeHeur(Interrupter(), "interrupter", "", "!", priority=-(10**8), timingmask=after_node)
    scip.optimize()
    assert scip.getStatus() == "userinterrupt" and seen[0] > 0
    give_up = time.monotonic() + 30
    while our_threads():
        assert time.monotonic() < give_up
        time.sleep(0.005)


FORKING = """
import os, sys, pyscipopt, splitcut

class Forker(pyscipopt.Eventhdlr):
    child = None

    def eventinit(self):
        self.model.catchEvent(pyscipopt.SCIP_EVENTTYPE.FIRSTLPSOLVED, self)

    def eventexec(self, event):
        if self.child is None:
            self.child = os.fork()

scip, forker = pyscipopt.Model(), Forker()
scip.hideOutput()
scip.readProblem(sys.argv[1])
splitcut.include(scip, threads=2)
scip.includeEventhdlr(forker, "forker", "")
scip.optimize()
scip.freeTransform()
if forker.child:
    assert os.waitpid(forker.child, 0)[1] == 0
print(scip.getSolObjVal(scip.getSols()[0]))
"""


def test_the_child_of_a_fork_in_a_callback_ends_its_solve_too(tmp_path):
    model = generalised_assignment(random.Random(0), agents=4, jobs=25).write(tmp_path / "model.lp")
    output = run(sys.executable, "-c", FORKING, model, PYTHONPATH=str(ROOT / "python"))
    assert list(map(float, output.split())) == [pytest.approx(optimum_of(model))] * 2
