"""What keeps splitcut's own HiGHS from solving in place of the user's. Each check raises InputError with the cause."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import InputError
from ._highs_options import changed_options, has_its_threads, option, version

# The oldest that the tests run. tools/requirements-oldest-highspy.txt installs it.
_OLDEST = 1, 8

# Before this version, a choice of `solver` makes HiGHS solve only the relaxation.
_KEEPS_INTEGRALITY = 1, 12

# Our copy cannot give back what these make, or treats them in another way.
_NOT_SERVED = {
    "solve_relaxation",
    "objective_bound",
    "small_matrix_value",
    "highs_analysis_level",
    "mip_improving_solution_save",
    "mip_improving_solution_file",
}

# On their way to our copy, larger bounds and costs would become infinite, and smaller entries zero.
_INFINITE, _DROPPED = 1e20, 1e-9


def check_solver(highs: Any, kind: type, run: Any) -> None:
    """`kind` is the compiled class of `highs`, and `run` its own method."""
    if version(highs) < _OLDEST:
        raise InputError("this HiGHS is older than {}.{}, the oldest that splitcut is tested with".format(*_OLDEST))
    hides_objectives = hasattr(highs, "addLinearObjective") and not hasattr(highs, "getNumLinearObjectives")
    if hides_objectives and kind.__module__.startswith("highspy"):
        raise InputError("this version of highspy does not tell whether a model has several objectives; upgrade it")
    _check_options(changed_options(highs, kind), version(highs))
    if not has_its_threads(highs, kind, run):
        raise InputError("the option threads differs from the number of threads that HiGHS has started")


def _check_options(changed: Mapping[str, Any], highs_version: tuple[int, int]) -> None:
    not_served = _NOT_SERVED | {"solver"} if highs_version < _KEEPS_INTEGRALITY else _NOT_SERVED
    for name in sorted(not_served & changed.keys()):
        raise InputError(f"the option {name} needs your own HiGHS")


def check_model(highs: Any, lp: Any) -> None:
    """HiGHS applies its limits on numbers as it takes them, so the options of today do not tell what `lp` holds."""
    if not any(each.name != "kContinuous" for each in lp.integrality_):
        raise InputError("the model has no integer columns")
    bounds = np.concatenate([lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_])
    for name, values in {"infinite_bound": bounds[np.isfinite(bounds)], "infinite_cost": lp.col_cost_}.items():
        if (largest := np.max(np.abs(values), initial=0.0)) >= min(option(highs, name), _INFINITE):
            raise InputError(f"the model has a number of size {largest:g}, whose meaning depends on the option {name}")
    entries = np.abs(lp.a_matrix_.value_)
    if (smallest := np.min(entries, where=entries > 0, initial=np.inf)) <= _DROPPED:
        raise InputError(f"the model has an entry of size {smallest:g}, which is below the default small_matrix_value")
