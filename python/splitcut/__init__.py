"""Rank-1 split cuts, each with a proof, for SCIP, HiGHS and other mixed-integer solvers."""

from ._enabled import enabled, include, report
from ._errors import Error, FileError, InputError, KeptError
from ._library import version as _version
from ._options import Options
from ._report import Report
from ._result import Cut, Result
from ._strengthen import remove_cuts, strengthen

__all__ = [
    "Cut",
    "Error",
    "FileError",
    "InputError",
    "KeptError",
    "Options",
    "Report",
    "Result",
    "enabled",
    "include",
    "remove_cuts",
    "report",
    "strengthen",
]
__version__: str = _version()
