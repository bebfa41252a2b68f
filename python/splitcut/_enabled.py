"""The separator in every PySCIPOpt model, for tools that make and solve one out of the caller's reach."""

from __future__ import annotations

import contextlib
import contextvars
import ctypes
import functools
import gc
import logging
import re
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

_SWITCH = "separating/splitcut/freq"
_SEPARATOR = re.compile(r"separating/\w+/freq")


@dataclass(eq=False)
class _Block:
    texts: dict[str, str]
    outer: tuple[_Block, ...]
    reports: list[Report] = field(default_factory=list)


_lock = threading.Lock()
_open_blocks: list[_Block] = []
_originals: dict[str, Any] = {}
# The blocks that this thread or task is in, the innermost last.
_own_blocks: contextvars.ContextVar[tuple[_Block, ...]] = contextvars.ContextVar("splitcut_blocks", default=())


@contextlib.contextmanager
def enabled(**options: Unpack[Options]) -> Iterator[list[Report]]:
    """Includes the separator in each PySCIPOpt model that is solved inside the block, on any thread.

    The block yields a list, which gains a `Report` for each solve. A solve belongs to the innermost block that its own
    thread is in. On a thread that is in none, it belongs to the open block, unless there are several side by side.

    Options, which `splitcut.Options` explains: `goal`, `time_limit`, `work_limit`, `threads`, `seed`, `finders`,
    `base`, `max_support`, `max_coefficient`, `grid`, `sigma`, `assumed_bound`, `feasibility_tolerance`, `start`
    and `save`.
    """
    import pyscipopt

    block = _Block(OptionsHandle(options).texts, _own_blocks.get())
    with _lock:
        if not _open_blocks:
            _originals.update({name: method for name, method in vars(pyscipopt.Model).items() if name in _METHODS})
            _set_methods(pyscipopt.Model, {name: _wrap(name, method) for name, method in _originals.items()})
        _open_blocks.append(block)
    _own_blocks.set((*block.outer, block))
    try:
        yield block.reports
    finally:
        _own_blocks.set(tuple(own for own in _own_blocks.get() if own is not block))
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
        block = _current_block()
        if block is None or not _equip(model):
            return method(model, *arguments, **keywords)
        with _scip.parameters_set(model, block.texts):
            result = method(model, *arguments, **keywords)
        if name in _SOLVES:
            block.reports.append(_scip.report(model))
        return result

    return with_separator


def _current_block() -> _Block | None:
    blocks = _open_blocks.copy()
    if own := [block for block in _own_blocks.get() if block in blocks]:
        return own[-1]
    if any(block not in blocks[-1].outer for block in blocks[:-1]):
        _warn("its thread is in no block of `enabled`, and several are open")
        return None
    return blocks[-1] if blocks else None


def _equip(model: pyscipopt.Model) -> bool:
    """Whether the model has the separator now. One that is too far on for that is still solved."""
    try:
        model.getParam(_SWITCH)
    except KeyError:
        # `setSeparating(OFF)` would have switched ours off too, had it been there.
        is_off = all(value == -1 for name, value in model.getParams().items() if _SEPARATOR.fullmatch(name))
        try:
            _scip.include(model)
        except InputError as error:
            _warn(error)
            return False
        if is_off:
            model.setParam(_SWITCH, -1)
    return True


def _warn(cause: object) -> None:
    logging.getLogger("splitcut").warning("this solve goes on without split cuts: %s", cause)
