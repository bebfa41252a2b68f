"""Taking the cuts out of a `Highs` again."""

import numpy as np
import pytest
import splitcut
from installed import knapsacks
from test_package import BRIEFLY, in_highs, solved


def highs_with(names):
    highs = in_highs(knapsacks()[0])
    if not names:
        lp = highs.getLp()
        lp.row_names_ = lp.col_names_ = []
        highs.passModel(lp)
    return highs


def relaxed_optimum(highs):
    for row in range(5):
        highs.changeRowBounds(row, -np.inf, 1.5 * highs.getLp().row_upper_[row])
    return solved(highs, relaxed=False)


@pytest.mark.parametrize("names", [True, False])
def test_the_cuts_of_all_calls_go_and_the_users_later_rows_stay(names):
    highs, plain = highs_with(names), highs_with(names)
    splitcut.strengthen(highs, **BRIEFLY)
    for one in (highs, plain):
        one.addRow(1, np.inf, 2, [0, 1], [1, 1])
    splitcut.strengthen(highs, **BRIEFLY)
    highs.run()
    splitcut.remove_cuts(highs)
    splitcut.remove_cuts(highs)
    assert highs.getLp().row_lower_ == plain.getLp().row_lower_
    assert relaxed_optimum(highs) == pytest.approx(relaxed_optimum(plain))


def test_the_cuts_would_have_changed_that_optimum():
    highs = highs_with(names=True)
    splitcut.strengthen(highs, **BRIEFLY)
    assert relaxed_optimum(highs) > relaxed_optimum(highs_with(names=True)) + 1


@pytest.mark.parametrize(("names", "deleted"), [(True, "deleteRows"), (False, "deleteRows"), (True, "deleteCols")])
def test_the_cuts_are_found_after_the_model_has_lost_a_row_or_column(names, deleted):
    highs = highs_with(names)
    splitcut.strengthen(highs, **BRIEFLY)
    getattr(highs, deleted)(1, np.array([0], dtype=np.int32))
    splitcut.remove_cuts(highs)
    assert highs.getNumRow() == (4 if deleted == "deleteRows" else 5)


def test_a_cut_that_cannot_be_found_is_an_error_and_the_others_go():
    highs = highs_with(names=False)
    result = splitcut.strengthen(highs, **BRIEFLY)
    highs.changeCoeff(5, 0, 123.0)
    with pytest.raises(splitcut.InputError, match=f"1 of {result.cuts} cuts"):
        splitcut.remove_cuts(highs)
    assert highs.getNumRow() == 6
