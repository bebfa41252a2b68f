"""A problem from arrays, and from the arguments of `scipy.optimize.milp`."""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c
from ._errors import InputError, unsupported


def problem(
    cost: ArrayLike,
    bounds: tuple[ArrayLike, ArrayLike],
    is_integer: ArrayLike,
    sides: tuple[ArrayLike, ArrayLike],
    matrix: tuple[ArrayLike, ArrayLike, ArrayLike],
    *,
    maximize: bool = False,
    constant: float = 0.0,
) -> c.Handle:
    """`matrix` is the starts, indices and values of compressed sparse rows. A single value stands for all."""
    starts, indices, values = matrix
    columns, rows, nonzeros = np.size(cost), np.size(starts) - 1, np.size(values)
    if max(columns, rows, nonzeros) >= np.iinfo(np.intc).max:
        raise InputError("the model has 2^31 columns, rows or non-zeros, or more")
    arrays = c.Arrays(
        maximize=maximize,
        constant=constant,
        columns=columns,
        cost=_pointer(cost, columns, ctypes.c_double, "the costs"),
        column_lower=_pointer(bounds[0], columns, ctypes.c_double, "the lower bounds"),
        column_upper=_pointer(bounds[1], columns, ctypes.c_double, "the upper bounds"),
        is_integer=ctypes.cast(
            _pointer(is_integer, columns, ctypes.c_bool, "integrality"), ctypes.POINTER(ctypes.c_char)
        ),
        rows=rows,
        row_lower=_pointer(sides[0], rows, ctypes.c_double, "the lower sides"),
        row_upper=_pointer(sides[1], rows, ctypes.c_double, "the upper sides"),
        nonzeros=nonzeros,
        starts=_pointer(starts, rows + 1, ctypes.c_int, "the rows' starts"),
        indices=_pointer(indices, nonzeros, ctypes.c_int, "the indices"),
        values=_pointer(values, nonzeros, ctypes.c_double, "the values"),
    )
    return c.Handle(c.problem_free, c.problem_new, ctypes.byref(arrays))


def _pointer(values: ArrayLike, length: int, kind: Any, name: str) -> Any:
    """A copy that ctypes owns, so that it lives as long as the struct that it is put in."""
    try:
        array: NDArray[Any] = np.broadcast_to(np.asarray(values, dtype=kind), (length,))
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be one number, or {length} in one dimension: {error}") from None
    return (kind * length).from_buffer_copy(array.tobytes())


def from_milp(cost: Any, integrality: ArrayLike | None, bounds: Any, constraints: Any) -> c.Handle:
    from scipy import sparse
    from scipy.optimize import Bounds

    if np.ndim(cost) != 1:
        raise unsupported(cost, "a vector of costs in one dimension")
    integrality = 0 if integrality is None else integrality
    if not np.isin(integrality, (0, 1)).all():
        raise InputError("integrality must be 0 or 1: semi-continuous and semi-integer columns are not supported")
    try:
        bounds = Bounds(0, np.inf) if bounds is None else bounds if isinstance(bounds, Bounds) else Bounds(*bounds)
        blocks = _linear_constraints(constraints)
    except (TypeError, ValueError) as error:
        raise InputError(f"bounds and constraints must be as scipy.optimize.milp takes them: {error}") from None
    columns = np.size(cost)
    for block in blocks:
        if block.A.shape[1] != columns:
            raise InputError(f"a constraint has {block.A.shape[1]} columns, but there are {columns} costs")
    parts = [sparse.csr_array((0, columns)), *(sparse.csr_array(block.A, dtype=float) for block in blocks)]
    matrix = sparse.vstack(parts, format="csr")
    matrix.sum_duplicates()
    sides = np.concatenate([[], *(block.lb for block in blocks)]), np.concatenate([[], *(block.ub for block in blocks)])
    return problem(cost, (bounds.lb, bounds.ub), integrality, sides, (matrix.indptr, matrix.indices, matrix.data))


def _linear_constraints(constraints: Any) -> list[Any]:
    """`milp` takes a LinearConstraint, a tuple (A, lb, ub), or a sequence of either."""
    from scipy.optimize import LinearConstraint

    if constraints is None:
        return []
    if isinstance(constraints, LinearConstraint):
        return [constraints]
    if len(constraints) == 3:
        try:
            return [LinearConstraint(*constraints)]
        except (TypeError, ValueError):
            pass  # It is three constraints.
    return [one if isinstance(one, LinearConstraint) else LinearConstraint(*one) for one in constraints]
