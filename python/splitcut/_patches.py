"""Replaces methods of the solvers' classes while a block is open, also in a solver that is imported only then."""

import ctypes
import gc
import importlib.machinery
import sys
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any

from . import _scip, _stand_in

# For a solver's module: what to change, and the function that gives its new attributes.
_SOLVERS: dict[str, tuple[Callable[[Any], Any], Callable[[Any], dict[str, Any]]]] = {
    "pyscipopt": (lambda module: module.Model, _scip.methods_in_block),
    "highspy._core": (lambda module: module._Highs, _stand_in.methods_in_block),
    # Its name in versions that are too old to be served. Their reports say so.
    "highspy.highs_bindings": (lambda module: module._Highs, _stand_in.methods_in_block),
    "scipy.optimize._highspy._core": (lambda module: module, _stand_in.class_in_block),
}


class Patches:
    """Also a finder for `sys.meta_path`. A solver's library may clash with another's, so none is imported from here."""

    def __init__(self) -> None:
        self._originals: dict[Any, dict[str, Any]] = {}

    def apply(self) -> None:
        sys.meta_path.insert(0, self)
        for name in _SOLVERS.keys() & sys.modules.keys():
            self._patch(name, sys.modules[name])

    def undo(self) -> None:
        sys.meta_path.remove(self)
        while self._originals:
            _set_attributes(*self._originals.popitem())

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> Any:
        spec: Any = importlib.machinery.PathFinder.find_spec(name, path) if name in _SOLVERS else None
        if spec is not None and spec.loader is not None:
            execute = spec.loader.exec_module

            def execute_and_patch(module: ModuleType) -> None:
                execute(module)
                if self in sys.meta_path:
                    self._patch(name, module)

            spec.loader.exec_module = execute_and_patch
        return spec

    def _patch(self, name: str, module: ModuleType) -> None:
        find_owner, replacements = _SOLVERS[name]
        if (owner := find_owner(module)) not in self._originals:
            attributes = replacements(owner)
            self._originals[owner] = {name: vars(owner)[name] for name in attributes}
            _set_attributes(owner, attributes)


def _set_attributes(owner: type | ModuleType, attributes: dict[str, Any]) -> None:
    if isinstance(owner, ModuleType):
        vars(owner).update(attributes)
    else:
        # An extension type refuses `setattr`, and a subclass would miss each tool that has imported the class already.
        [namespace] = gc.get_referents(vars(owner))
        namespace.update(attributes)
        ctypes.PYFUNCTYPE(None, ctypes.py_object)(("PyType_Modified", ctypes.pythonapi))(owner)
