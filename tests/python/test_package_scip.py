"""The Python package in PySCIPOpt: the report of a solve, and the block that includes the separator."""

import pickle

import pyscipopt
import pytest
import splitcut
from installed import knapsacks
from pyscipopt import Model
from test_package import BRIEFLY, command, in_scip


def model():
    return in_scip(knapsacks()[0])


def has_separator(scip):
    return "separating/splitcut/freq" in scip.getParams()


def test_the_report_has_the_fields_of_the_command_and_outlasts_the_search():
    scip = model()
    splitcut.include(scip, **BRIEFLY)
    assert (splitcut.report(scip).cuts_found, splitcut.report(scip).summary) == (0, None)
    scip.optimize()
    report = splitcut.report(scip)
    assert report.goal == "bound" and report.cuts_applied > 0 and report.trace
    assert report.summary.startswith(f"splitcut: {report.cuts_found} cuts in ")
    assert vars(report).keys() - command("solve", knapsacks()[0], "--quiet").keys() == set()
    scip.freeTransform()
    assert splitcut.report(scip) == report == pickle.loads(pickle.dumps(report))


def test_a_model_without_the_separator_has_no_report():
    with pytest.raises(splitcut.InputError, match="not included"):
        splitcut.report(model())


@pytest.mark.parametrize("steps", [["optimize"], ["optimizeNogil"], ["presolve", "optimize"]], ids="-".join)
def test_a_model_that_was_made_before_the_block_gets_cuts_inside_it(steps):
    scip = model()
    with splitcut.enabled(**BRIEFLY) as reports:
        for step in steps:
            getattr(scip, step)()
    assert [report.cuts_applied > 0 for report in reports] == [True]
    assert scip.getObjVal() == pytest.approx(knapsacks()[2])


def test_a_subclass_gets_cuts_too():
    class Own(Model):
        def optimize(self):
            self.hideOutput()
            self.readProblem(str(knapsacks()[0]))
            super().optimize()

    Own().optimize()
    with splitcut.enabled(**BRIEFLY) as reports:
        Own().optimize()
    assert reports[0].cuts_applied > 0


def test_nothing_stays_patched_even_after_an_error():
    before = dict(vars(Model))
    with pytest.raises(ZeroDivisionError), splitcut.enabled():
        raise ZeroDivisionError
    with pytest.raises(splitcut.InputError, match="time_limt"), splitcut.enabled(time_limt=3):
        pass
    scip = model()
    scip.optimize()
    assert dict(vars(Model)) == before and pyscipopt.Model is Model and not has_separator(scip)


def test_the_inner_block_counts_until_it_ends():
    with splitcut.enabled(goal="time") as outer:
        with splitcut.enabled(**BRIEFLY) as inner:
            model().optimize()
        model().optimize()
    assert [[report.goal for report in reports] for reports in (inner, outer)] == [["bound"], ["time"]]


def test_a_model_that_has_the_separator_keeps_the_options_that_the_block_leaves_open():
    scip = model()
    splitcut.include(scip, finders="tableau", work_limit=0)
    with splitcut.enabled(**BRIEFLY) as reports:
        scip.optimize()
    assert [name for name, finder in reports[0].finders.items() if finder["calls"]] == ["tableau"]
    assert scip.getParam("separating/splitcut/worklimit") == 0


def test_a_model_that_was_presolved_before_the_block_is_solved_with_a_warning(caplog):
    scip = model()
    scip.presolve()
    with splitcut.enabled() as reports:
        scip.optimize()
    assert scip.getObjVal() == pytest.approx(knapsacks()[2]) and reports == []
    assert "without split cuts" in caplog.text
