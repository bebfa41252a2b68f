"""Splitcut in the solves of SCIP and HiGHS: for one model, or for all in a block."""

from __future__ import annotations

import contextlib
import logging
import sys
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from . import _blocks, _scip, _stand_in
from ._errors import unsupported
from ._options import Options, OptionsHandle
from ._patches import Patches
from ._report import Report

if TYPE_CHECKING:
    import highspy
    import pyscipopt
    from typing_extensions import Unpack

_lock = threading.Lock()
_patches = Patches()


def include(model: pyscipopt.Model | highspy.Highs, **options: Unpack[Options]) -> None:
    """Adds splitcut to the later solves of `model`. For SCIP, call it once, and each option sets a parameter:
    `time_limit=10` sets `separating/splitcut/timelimit`.

    Options, which `splitcut.Options` explains: `goal`, `effort`, `time_limit`, `work_limit`, `threads`, `seed`,
    `finders`, `base`, `max_support`, `max_coefficient`, `grid`, `sigma`, `assumed_bound`, `feasibility_tolerance`,
    `start` and `save`.
    """
    # The options are checked first, so that a bad one leaves the model as it was.
    _solver_of(model).include(model, OptionsHandle(options).texts)


def report(model: pyscipopt.Model | highspy.Highs) -> Report:
    """What splitcut did in the last solve of `model`."""
    last: Report = _solver_of(model).report(model)
    return last


def _solver_of(model: object) -> Any:
    if isinstance(model, getattr(sys.modules.get("pyscipopt"), "Model", ())):
        return _scip
    if isinstance(model, getattr(sys.modules.get("highspy"), "Highs", ())):
        return _stand_in
    raise unsupported(model, "a pyscipopt.Model or a highspy.Highs")


@contextlib.contextmanager
def enabled(**options: Unpack[Options]) -> Iterator[list[Report]]:
    """Adds splitcut to each solve by PySCIPOpt, highspy or SciPy's HiGHS inside the block, on any thread.

    The block yields a list, which gains a `Report` for each solve. A solve belongs to the innermost block that its own
    thread is in. On a thread that is in none, it belongs to the open block, unless there are several side by side.

    Options, which `splitcut.Options` explains: `goal`, `effort`, `time_limit`, `work_limit`, `threads`, `seed`,
    `finders`, `base`, `max_support`, `max_coefficient`, `grid`, `sigma`, `assumed_bound`, `feasibility_tolerance`,
    `start` and `save`.
    """
    block = _blocks.Block(OptionsHandle(options).texts, _blocks.own_blocks.get())
    with _lock:
        if not _blocks.open_blocks:
            _patches.apply()
        _blocks.open_blocks.append(block)
    _blocks.own_blocks.set((*block.outer, block))
    try:
        yield block.reports
    finally:
        _blocks.own_blocks.set(tuple(own for own in _blocks.own_blocks.get() if own is not block))
        with _lock:
            _blocks.open_blocks.remove(block)
            if not _blocks.open_blocks:
                _patches.undo()
    if not block.has_served:
        cause = block.reports[-1].summary if block.reports else "the block saw no solve by PySCIPOpt, highspy or SciPy"
        logging.getLogger("splitcut").warning("no solve in the `enabled()` block used splitcut: %s", cause)
