"""Optimising over the split closure."""

from __future__ import annotations

import logging
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _library as c
from . import _modellers, _result
from ._errors import FileError, InputError, KeptError, unsupported
from ._options import Options, OptionsHandle

if TYPE_CHECKING:
    import cplex
    import docplex.mp.model
    import gurobipy
    import highspy
    import mip
    from numpy.typing import ArrayLike
    from ortools.linear_solver import pywraplp
    from typing_extensions import Unpack

    SolverModel: TypeAlias = (
        highspy.Highs | mip.Model | pywraplp.Solver | gurobipy.Model | cplex.Cplex | docplex.mp.model.Model
    )

FilePath = str | os.PathLike[str]

# The end of the range of the option feasibility_tolerance.
_LARGEST_TOLERANCE = 0.1


def strengthen(
    model: FilePath | SolverModel | ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    capacity: float | None = None,
    optimum: float | None = None,
    output: FilePath | None = None,
    certificate: FilePath | None = None,
    user_cuts: bool = False,
    **options: Unpack[Options],
) -> _result.Result:
    """Optimises over the split closure of `model` until a limit is reached.

    `model` is one of
    - the path of an MPS, LP or OR-Library file, whose placeholder `capacity` fills;
    - a model of highspy, python-mip, OR-Tools, gurobipy, cplex or docplex, which gains the cuts as rows until
      `remove_cuts`, and whose feasibility tolerance is the default. With `user_cuts`, Gurobi and CPLEX get them as
      user cuts instead;
    - a vector of costs, with `integrality`, `bounds` and `constraints` as for `scipy.optimize.milp`.

    `optimum` gives the result its `gap_closed`. `output` and `certificate` name files for the model with the cuts, and
    for their proofs.

    Options, which `splitcut.Options` explains: `goal`, `effort`, `time_limit`, `work_limit`, `threads`, `seed`,
    `finders`, `base`, `max_support`, `max_coefficient`, `grid`, `sigma`, `assumed_bound`, `feasibility_tolerance`,
    `start` and `save`.
    """
    path, adapter = model if isinstance(model, str | os.PathLike) else None, _modellers.adapter(model)
    if path is None and adapter is None:
        if not isinstance(model, Sequence) and getattr(model, "ndim", None) != 1:
            raise unsupported(model, f"a path, a vector of costs, {_modellers.NAMES}")
    elif any(part is not None for part in (integrality, bounds, constraints)):
        raise TypeError("integrality, bounds and constraints can only be given with a vector of costs")
    add = getattr(adapter, "add_user_cuts" if user_cuts else "add_rows", None)
    if user_cuts and add is None:
        raise TypeError("user_cuts needs a model of gurobipy, cplex or docplex")
    if adapter is not None and options.get("feasibility_tolerance") is None:
        options["feasibility_tolerance"] = min(adapter.tolerance(model), _LARGEST_TOLERANCE)
    checked = OptionsHandle(options)
    _check_destinations(path, output, certificate, checked.texts.get("save") or None)
    c.check_outputs(*(None if file is None else _encode(file) for file in (output, certificate)))

    if path is not None:
        problem = checked.interruptibly(c.problem_free, c.problem_read, _encode(path), capacity or 0.0, checked)
    elif adapter is not None:
        problem = adapter.problem(model)
    else:
        # NumPy and SciPy are imported only for a model that needs them.
        from . import _arrays

        problem = _arrays.from_milp(model, integrality, bounds, constraints)

    handle = checked.interruptibly(c.result_free, c.strengthen, problem, checked)
    result = _result.read(handle, c.problem_columns(problem), optimum)
    if add is not None:
        _modellers.added_rows(model).extend(add(model, result.rows))
    if certificate is not None:
        _write(c.result_write_certificate, handle, _encode(certificate))
    if output is not None:
        _write(c.result_write_model, handle, _encode(output), checked)
    return result


def remove_cuts(model: SolverModel) -> None:
    """Takes out all the rows that `strengthen` has added. Call it before you relax the model, or add a column to a row.

    If a `Highs` lacks one of them, as far as names and entries tell, the others go and `InputError` is raised.
    """
    adapter = _modellers.adapter(model)
    if adapter is None:
        raise unsupported(model, _modellers.NAMES)
    rows = _modellers.added_rows(model)
    added, rows[:] = rows.copy(), []
    if added:
        adapter.remove_rows(model, added)


def _write(write: Any, *arguments: object) -> None:
    try:
        write(*arguments)
    except KeptError as kept:
        logging.getLogger("splitcut").warning("%s", kept)


def _encode(path: FilePath) -> bytes:
    return c.terminated(os.fsencode(path))


def _check_destinations(model: FilePath | None, output: FilePath | None, *others: FilePath | None) -> None:
    """Refuses a bad destination before the run rather than after it."""
    if output is not None and not os.fspath(output).lower().removesuffix(".gz").endswith((".mps", ".lp")):
        raise InputError(f"cannot write {output}: its name must end in .mps, .lp, .mps.gz or .lp.gz")
    taken = [] if model is None else [os.path.realpath(_encode(model))]
    for path in (path for path in (output, *others) if path is not None):
        if (real := os.path.realpath(_encode(path))) in taken:
            raise InputError(
                f"cannot write {path}: the model, the output, the certificate and save must be different files"
            )
        if not Path(path).parent.is_dir():
            raise FileError(f"cannot write {path}: its folder does not exist")
        taken.append(real)
