"""The separator in a PySCIPOpt model."""

from __future__ import annotations

import contextlib
import ctypes
import json
import os
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from . import _library as c
from ._errors import unsupported
from ._options import Options, OptionsHandle
from ._report import Report

if TYPE_CHECKING:
    import pyscipopt
    from typing_extensions import Unpack

_open_capsule = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def include(model: pyscipopt.Model, **options: Unpack[Options]) -> None:
    """Adds the separator to `model`, once and before it is solved.

    Each option sets a parameter: `time_limit=10` sets `separating/splitcut/timelimit`.

    Options, which `splitcut.Options` explains: `goal`, `time_limit`, `work_limit`, `threads`, `seed`, `finders`,
    `base`, `max_support`, `max_coefficient`, `grid`, `sigma`, `assumed_bound`, `feasibility_tolerance`, `start`
    and `save`.
    """
    import pyscipopt.scip

    # Checked first, so that a bad option leaves the model as it was.
    scip, texts = _pointer(model), OptionsHandle(options).texts
    # The process may hold other SCIPs. The one that made the model is the one that PySCIPOpt's module links.
    c.include_scip_from(scip, os.fsencode(pyscipopt.scip.__file__))
    _set_parameters(model, texts)


def report(model: pyscipopt.Model) -> Report:
    """What splitcut did in the last solve of `model`, which has the separator."""
    text = ctypes.c_char_p()
    c.scip_report(_pointer(model), ctypes.byref(text))
    return Report(**json.loads(text.value or b""))


@contextlib.contextmanager
def parameters_set(model: pyscipopt.Model, texts: Mapping[str, str]) -> Iterator[None]:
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
    import pyscipopt

    if not isinstance(model, pyscipopt.Model):
        raise unsupported(model, "a pyscipopt.Model")
    address: int | None = _open_capsule(model.to_ptr(False), b"scip")
    return address
