"""The separator in every PySCIPOpt model, for tools that make and solve one out of the caller's reach."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import gc
import logging
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _scip
from ._errors import InputError
from ._options import Options, OptionsHandle
from ._report import Report

if TYPE_CHECKING:
    import pyscipopt
    from typing_extensions import Unpack

# After any of these it is too late to include a separator.
_SOLVES = ("optimize", "optimizeNogil")
_METHODS = (*_SOLVES, "presolve")


@dataclass(eq=False)
class _Block:
    texts: dict[str, str]
    reports: list[Report] = field(default_factory=list)


_lock = threading.Lock()
_open_blocks: list[_Block] = []
_originals: dict[str, Any] = {}


@contextlib.contextmanager
def enabled(**options: Unpack[Options]) -> Iterator[list[Report]]:
    """Includes the separator in each PySCIPOpt model that is solved inside the block, on any thread.

    The block yields a list, which gains a `Report` for each solve. Of several open blocks the latest counts.

    Options, which `splitcut.Options` explains: `goal`, `time_limit`, `work_limit`, `threads`, `seed`, `finders`,
    `base`, `max_support`, `max_coefficient`, `grid`, `sigma`, `assumed_bound`, `feasibility_tolerance`, `start`
    and `save`.
    """
    import pyscipopt

    block = _Block(OptionsHandle(options).texts)
    with _lock:
        if not _open_blocks:
            _originals.update({name: method for name, method in vars(pyscipopt.Model).items() if name in _METHODS})
            _set_methods(pyscipopt.Model, {name: _wrap(name, method) for name, method in _originals.items()})
        _open_blocks.append(block)
    try:
        yield block.reports
    finally:
        with _lock:
            _open_blocks.remove(block)
            if not _open_blocks:
                _set_methods(pyscipopt.Model, _originals)


def _set_methods(kind: type, methods: dict[str, Any]) -> None:
    """An extension type refuses `setattr`, and a subclass would miss each tool that has imported `Model` already."""
    [namespace] = gc.get_referents(vars(kind))
    namespace.update(methods)
    ctypes.PYFUNCTYPE(None, ctypes.py_object)(("PyType_Modified", ctypes.pythonapi))(kind)


def _wrap(name: str, method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def with_separator(model: pyscipopt.Model, *arguments: Any, **keywords: Any) -> Any:
        block = next(reversed(_open_blocks.copy()), None)
        if block is None or not _equip(model, block):
            return method(model, *arguments, **keywords)
        result = method(model, *arguments, **keywords)
        if name in _SOLVES:
            block.reports.append(_scip.report(model))
        return result

    return with_separator


def _equip(model: pyscipopt.Model, block: _Block) -> bool:
    """Whether the model has the separator now. One that is too far on for that is still solved."""
    try:
        model.getParam("separating/splitcut/freq")
    except KeyError:
        try:
            _scip.include(model)
        except InputError as error:
            logging.getLogger("splitcut").warning("this solve goes on without split cuts: %s", error)
            return False
    _scip.set_parameters(model, block.texts)
    return True
