"""Solves under a limit on memory: the process's own, and SCIP's."""

import json
import random
import resource
import subprocess
import sys

import pytest
from installed import ROOT
from unit_models import generalised_assignment
from workbench import result_of, run, write_set_cover

MEGABYTE = 1 << 20
HIGHS = "--host=highs", "--set=threads=1"


def within(megabytes, *arguments, kind=resource.RLIMIT_AS):
    def limit():
        resource.setrlimit(kind, (megabytes * MEGABYTE,) * 2)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    return run(*arguments, "--json", preexec_fn=limit)


@pytest.fixture
def model(tmp_path):
    return generalised_assignment(random.Random(0), 3, 15).write(tmp_path / "model.lp")


@pytest.mark.parametrize("goal", ["time", "bound"])
@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA], ids=["addresses", "data"])
def test_highs_gets_its_optimum_under_any_limit_that_it_fits_in_alone(kind, goal, model):
    optimum, verdicts = result_of("solve", model, *HIGHS, "--no-splitcut")["objective"], []
    for megabytes in 50, 130, 400:
        done = within(
            megabytes, "solve", model, *HIGHS, f"--goal={goal}", "--work-limit=0.05", "--effort=30", kind=kind
        )
        assert done.returncode == 0, done.stderr
        result = json.loads(done.stdout)
        assert (result["status"], result["objective"]) == ("optimal", pytest.approx(optimum))
        verdicts.append("did not run: too little memory" in result["summary"])
    assert verdicts[0] and not verdicts[-1]


def test_our_need_counts_against_scips_own_limit(model):
    solve = "solve", model, "--effort=30"
    tight, ample = (result_of(*solve, f"--set=limits/memory={limit}") for limit in (30, 200))
    assert "did not run: too little memory" in tight["summary"] and "memory" in tight["hint"]
    assert "did not run" not in ample["summary"]
    assert (tight["status"], tight["objective"]) == ("optimal", pytest.approx(ample["objective"]))


def test_our_memory_is_given_back_when_the_host_needs_it(tmp_path):
    """A handler of the user's stands in for a tree that grows. It leaves 60 MB once splitcut has had a turn."""
    code = """
import mmap, resource, sys, pyscipopt, splitcut
def size():
    return int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
limit, taken = size() + (1 << 30), []
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
class Squeeze(pyscipopt.Eventhdlr):
    def eventinit(self):
        self.model.catchEvent(pyscipopt.SCIP_EVENTTYPE.NODESOLVED, self)
    def eventexec(self, event):
        if not taken and splitcut.report(self.model).proved_bound is not None:
            taken.append(mmap.mmap(-1, limit - size() - (60 << 20)))
scip = pyscipopt.Model()
scip.readProblem(sys.argv[1])
scip.setParams({"limits/nodes": 30, "separating/maxroundsroot": 2, "branching/pscost/priority": 10**6})
scip.includeEventhdlr(Squeeze(), "squeeze", "")
splitcut.include(scip, work_limit=0.3)
scip.optimize()
print(scip.getStatus(), splitcut.report(scip).summary)
"""
    model = generalised_assignment(random.Random(0), 20, 100).write(tmp_path / "model.lp")
    done = subprocess.run([sys.executable, "-c", code, model], cwd=ROOT / "python", capture_output=True, text=True)
    assert done.returncode == 0 and done.stderr.count("splitcut has given its own back") == 1, done.stderr
    assert done.stdout.splitlines()[-1].startswith("nodelimit") and "memory ran short" in done.stdout


def test_an_lp_that_runs_out_of_memory_is_an_error_and_no_crash(tmp_path):
    """The limits step through the first LP, which is the largest part of so short a run."""
    model, messages = write_set_cover(tmp_path / "model.lp", 20000, 20000, 3), ""
    for megabytes in range(32, 72, 3):
        done = within(megabytes, "strengthen", model, "--time-limit=0.3", "--threads=1", kind=resource.RLIMIT_DATA)
        # Outside a host, Rust's own allocator may be the one that fails, and it aborts with this message.
        assert done.returncode in (0, 1) or "memory allocation of" in done.stderr, (megabytes, done.stderr)
        messages += done.stderr
    assert "out of memory" in messages
