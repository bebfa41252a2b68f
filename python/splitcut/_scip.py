"""The separator in a PySCIPOpt model."""

from __future__ import annotations

import ctypes
import os
from typing import TYPE_CHECKING

from . import _library as c
from ._options import Options, Value

if TYPE_CHECKING:
    import pyscipopt

_open_capsule = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def include(model: pyscipopt.Model, **options: Value) -> None:
    """Adds the separator to `model`, once and before it is solved.

    Each option sets a parameter: `time_limit=10` sets `separating/splitcut/timelimit`.
    """
    import pyscipopt.scip

    if not isinstance(model, pyscipopt.Model):
        raise TypeError(f"expected a pyscipopt.Model, not {type(model).__name__}")
    # Checked first, so that a bad option leaves the model as it was.
    texts = Options(options).texts
    # The process may hold other SCIPs. The one that made the model is the one that PySCIPOpt's module links.
    c.include_scip_from(_open_capsule(model.to_ptr(False), b"scip"), os.fsencode(pyscipopt.scip.__file__))
    for name, text in texts.items():
        parameter = f"separating/splitcut/{name.replace('_', '')}"
        model.setParam(parameter, type(model.getParam(parameter))(text))
