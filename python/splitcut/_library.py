"""The part of splitcut.h that this package calls. ctypes releases the GIL for each call."""

import ctypes
import weakref
from ctypes import POINTER, c_char, c_char_p, c_double, c_int, c_void_p
from pathlib import Path
from typing import Any

from ._errors import Error, FileError, InputError, KeptError

WARNING = 1
_ERRORS: dict[int, type[Error]] = {1: InputError, 5: FileError, 6: KeptError}

Log = ctypes.CFUNCTYPE(None, c_void_p, c_int, c_char_p)
Interrupt = ctypes.CFUNCTYPE(c_int, c_void_p)


class Arrays(ctypes.Structure):
    _fields_ = (
        ("maximize", c_int),
        ("constant", c_double),
        ("columns", c_int),
        ("cost", POINTER(c_double)),
        ("column_lower", POINTER(c_double)),
        ("column_upper", POINTER(c_double)),
        ("is_integer", POINTER(c_char)),
        ("rows", c_int),
        ("row_lower", POINTER(c_double)),
        ("row_upper", POINTER(c_double)),
        ("nonzeros", c_int),
        ("starts", POINTER(c_int)),
        ("indices", POINTER(c_int)),
        ("values", POINTER(c_double)),
    )


class Vector(ctypes.Structure):
    _fields_ = (("length", c_int), ("indices", POINTER(c_int)), ("values", POINTER(c_double)))


class Cut(ctypes.Structure):
    _fields_ = (("alpha", Vector), ("beta", c_double), ("pi", Vector), ("pi0", c_double), ("assumes_bound", c_int))


class Summary(ctypes.Structure):
    _fields_ = (
        ("status", c_char_p),
        ("lp_bound", c_double),
        ("bound", c_double),
        ("seconds", c_double),
        ("cuts", c_void_p),
        ("json", c_char_p),
    )


class SolveReport(ctypes.Structure):
    _fields_ = (
        ("status", c_char_p),
        ("root_bound", c_double),
        ("dual_bound", c_double),
        ("objective", c_double),
        ("solution", POINTER(c_double)),
        ("nodes", ctypes.c_longlong),
        ("cuts_applied", ctypes.c_longlong),
        ("seconds", c_double),
        ("json", c_char_p),
    )


_library = ctypes.CDLL(str(Path(__file__).with_name("libsplitcut.so")))


def _function(name: str, returns: Any, *takes: Any) -> Any:
    return ctypes.CFUNCTYPE(returns, *takes)((f"splitcut_{name}", _library))


def _fallible(name: str, *takes: Any) -> Any:
    """A function that raises instead of returning a code."""

    def check(code: int, *_: object) -> None:
        if code != 0:
            raise _ERRORS.get(code, Error)(_last_error().decode(errors="replace"))

    function = _function(name, c_int, *takes)
    function.errcheck = check
    return function


_version = _function("version", c_char_p)
_last_error = _function("last_error", c_char_p)
_NEW_HANDLE = POINTER(c_void_p)

options_new = _fallible("options_new", _NEW_HANDLE)
options_free = _function("options_free", None, c_void_p)
options_set = _fallible("options_set", c_void_p, c_char_p, c_char_p)
options_set_log = _fallible("options_set_log", c_void_p, Log, c_void_p)
options_set_interrupt = _fallible("options_set_interrupt", c_void_p, Interrupt, c_void_p)
problem_new = _fallible("problem_new", POINTER(Arrays), _NEW_HANDLE)
problem_read = _fallible("problem_read", c_char_p, c_double, c_void_p, _NEW_HANDLE)
problem_free = _function("problem_free", None, c_void_p)
problem_columns = _function("problem_columns", c_int, c_void_p)
cuts_count = _function("cuts_count", c_int, c_void_p)
cuts_get = _fallible("cuts_get", c_void_p, c_int, POINTER(POINTER(Cut)))
strengthen = _fallible("strengthen", c_void_p, c_void_p, _NEW_HANDLE)
result_free = _function("result_free", None, c_void_p)
result_summary = _fallible("result_summary", c_void_p, POINTER(POINTER(Summary)))
result_gap_closed = _function("result_gap_closed", c_double, c_void_p, c_double)
result_write_model = _fallible("result_write_model", c_void_p, c_char_p, c_void_p)
result_write_certificate = _fallible("result_write_certificate", c_void_p, c_char_p)
check_outputs = _fallible("check_outputs", c_char_p, c_char_p)
solve_highs_from = _fallible("solve_highs_from", c_void_p, POINTER(c_double), POINTER(c_char_p), c_void_p, _NEW_HANDLE)
solve_report = _fallible("solve_report", c_void_p, POINTER(POINTER(SolveReport)))
solve_free = _function("solve_free", None, c_void_p)
include_scip_from = _fallible("include_scip_from", c_void_p, c_char_p)
scip_report = _fallible("scip_report", c_void_p, POINTER(c_char_p))


class Handle:
    """Owns what `make(*arguments, &handle)` makes. ctypes takes it in place of the pointer."""

    def __init__(self, free: Any, make: Any, *arguments: object) -> None:
        self._as_parameter_ = c_void_p()
        make(*arguments, ctypes.byref(self._as_parameter_))
        # A search that a second Ctrl-C left behind may still be using the handle at exit.
        weakref.finalize(self, free, self._as_parameter_).atexit = False


def version() -> str:
    return str(_version().decode())


def terminated(text: bytes) -> bytes:
    """`text`, which C would silently cut short if it held a null byte."""
    if b"\0" in text:
        raise InputError(f"{text!r} holds a null byte")
    return text
