"""Rank-1 split cuts, each with a proof, for SCIP, HiGHS and other mixed-integer solvers."""

from ._errors import Error, FileError, InputError
from ._library import version as _version
from ._result import Cut, Result
from ._scip import include
from ._strengthen import strengthen

__all__ = ["Cut", "Error", "FileError", "InputError", "Result", "include", "strengthen"]
__version__: str = _version()
