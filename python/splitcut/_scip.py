"""The separator in a PySCIPOpt model."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import json
import os
import re
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from . import _blocks
from . import _library as c
from ._errors import InputError
from ._report import Report

if TYPE_CHECKING:
    import pyscipopt

# After any of these it is too late to include a separator.
_SOLVES = ("optimize", "optimizeNogil")
_METHODS = (*_SOLVES, "presolve")

_SWITCH = "separating/splitcut/freq"
_SEPARATOR = re.compile(r"separating/\w+/freq")

_open_capsule = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def include(model: pyscipopt.Model, texts: Mapping[str, str]) -> None:
    import pyscipopt.scip

    # The process may hold other SCIPs. The one that made the model is the one that PySCIPOpt's module links.
    c.include_scip_from(_pointer(model), os.fsencode(pyscipopt.scip.__file__))
    _set_parameters(model, texts)


def report(model: pyscipopt.Model) -> Report:
    text = ctypes.c_char_p()
    c.scip_report(_pointer(model), ctypes.byref(text))
    return Report(**json.loads(text.value or b""))


def methods_in_block(kind: type) -> dict[str, Callable[..., Any]]:
    return {name: _wrap(name, method) for name, method in vars(kind).items() if name in _METHODS}


def _wrap(name: str, method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def with_separator(model: pyscipopt.Model, *arguments: Any, **keywords: Any) -> Any:
        block = _blocks.current()
        if block is None or not _equip(model):
            return method(model, *arguments, **keywords)
        with _parameters_set(model, block.texts):
            result = method(model, *arguments, **keywords)
        if name in _SOLVES:
            block.add(report(model))
        return result

    return with_separator


def _equip(model: pyscipopt.Model) -> bool:
    """Whether the model has the separator now. One that is too far on for that is still solved."""
    try:
        model.getParam(_SWITCH)
    except KeyError:
        # `setSeparating(OFF)` would have switched ours off too, had it been there.
        is_off = all(value == -1 for name, value in model.getParams().items() if _SEPARATOR.fullmatch(name))
        try:
            include(model, {})
        except InputError as error:
            _blocks.warn_of_solve(error)
            return False
        if is_off:
            model.setParam(_SWITCH, -1)
    return True


@contextlib.contextmanager
def _parameters_set(model: pyscipopt.Model, texts: Mapping[str, str]) -> Iterator[None]:
    """Afterwards the model has its own again, so that a later solve does not write this one's `save`."""
    own = {name: str(model.getParam(_parameter(name))) for name in texts}
    _set_parameters(model, texts)
    try:
        yield
    finally:
        _set_parameters(model, own)


def _set_parameters(model: pyscipopt.Model, texts: Mapping[str, str]) -> None:
    for name, text in texts.items():
        model.setParam(_parameter(name), type(model.getParam(_parameter(name)))(text))


def _parameter(option: str) -> str:
    return f"separating/splitcut/{option.replace('_', '')}"


def _pointer(model: pyscipopt.Model) -> int | None:
    address: int | None = _open_capsule(model.to_ptr(False), b"scip")
    return address
