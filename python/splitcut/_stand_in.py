"""Stands in for the solves of a user's HiGHS: highspy's, or the copy in SciPy.

An object that splitcut has met gets a subclass of its own class, whose methods lie between highspy's Python and its
compiled part. So highspy's own `solve`, `minimize` and `startSolve` reach them too.
"""

import functools
import logging
import re
import weakref
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from . import _blocks, _bundled
from ._answer import Answer
from ._errors import Error, FileError, InputError
from ._handover import Mismatch
from ._highs_files import can_mend_solution, mend_info
from ._report import Report

# These methods do not read the status. Each either leaves the model and the solution as they are, or clears the status.
# Before any other, also one that highspy has yet to gain, HiGHS itself is made to hold the status.
_NEEDS_NO_STATUS = re.compile(
    r"""(add|change|delete)(Col|Row|Var|Coeff).* | changeObjectiveSense | clear.* | pass(Model|Options|ColName|RowName)
    | (read|write)(Model|Options) | writeBasis | set(OptionValue|Solution|Basis) | resetOptions | .*ToString | version.*
    | get(Col|Row|Num|Option|Objective).* | get(Lp|Model|Solution|Basis|InfoType|HessianNumNz|Infinity) | githash
    | stopCallback.*""",
    re.VERBOSE,
)


@dataclass
class _State:
    # The options of `include`, if it was called.
    texts: Mapping[str, str] | None = None
    has_own_callback: bool = False
    answer: Answer | None = None
    report: Report = Report.without_cuts(None)
    # Those of all solves in our copy. HiGHS's clock counts all runs of an object together.
    seconds: float = 0.0


_states: weakref.WeakKeyDictionary[Any, _State] = weakref.WeakKeyDictionary()


def _compiled_class(highs: object) -> Any:
    return next((kind for kind in type(highs).__mro__ if kind.__name__ == "_Highs" and "version" in vars(kind)), None)


def include(highs: Any, texts: Mapping[str, str]) -> None:
    _adopt(highs).texts = texts


def report(highs: Any) -> Report:
    if highs not in _states:
        raise InputError("splitcut is not included in this Highs")
    return _states[highs].report


def methods_in_block(kind: type) -> dict[str, Callable[..., Any]]:
    """Replacements for the compiled class's own, which catch the objects that have yet to be met."""
    own = _own_methods(kind)

    def run(highs: Any) -> Any:
        # An object of the compiled class itself cannot be given another.
        is_served = type(highs) is not kind and _blocks.current() is not None
        return _run(highs, kind, _adopt(highs)) if is_served else own["run"](highs)

    def set_callback(highs: Any, callback: Any, data: Any) -> Any:
        if type(highs) is not kind:
            _note_callback(highs, callback)
        return own["setCallback"](highs, callback, data)

    replacements: dict[str, Callable[..., Any]] = {"run": run, "setCallback": set_callback}
    return {name: replacements[name] for name in own}


def class_in_block(core: Any) -> dict[str, type]:
    """SciPy makes an object of the compiled class for each solve."""
    return {"_Highs": _subclass(core._Highs, core._Highs)}


@functools.cache
def _own_methods(kind: type) -> dict[str, Any]:
    """First asked before they are replaced. The oldest versions have no callbacks."""
    return {name: getattr(kind, name) for name in ("run", "setCallback") if hasattr(kind, name)}


def _note_callback(highs: Any, callback: Any) -> None:
    """highspy sets one of its own in each object, which serves those that subscribe to its events."""
    is_own = callback is not None and callback is not getattr(highs, "_Highs__internal_callback", None)
    if is_own or highs in _states:
        _adopt(highs).has_own_callback = is_own


def _adopt(highs: Any) -> _State:
    if highs not in _states:
        highs.__class__ = _subclass(highs.__class__, _compiled_class(highs))
    return _states.setdefault(highs, _State())


def _run(highs: Any, kind: type, state: _State) -> Any:
    block, run = _blocks.current(), _own_methods(kind)["run"]
    if block is None and state.texts is None:
        return _run_alone(highs, run, state)
    try:
        _check_callbacks(highs, state)
        solve, values = _bundled.solve(highs, kind, run, {**(state.texts or {}), **(block.texts if block else {})})
        state.seconds += solve["seconds"]
        state.answer = Answer(highs, kind, run, solve, values)
    except FileError:
        raise
    except (Error, MemoryError) as cause:
        state.report, is_served = _report_of_own_solve(str(cause) or "splitcut ran out of memory"), False
    else:
        state.report, is_served, outcome = Report.of(solve), True, state.answer.outcome
    if not is_served:
        outcome = _run_alone(highs, run, state)
    if block is not None:
        block.add(state.report, is_served)
    return outcome


def _run_alone(highs: Any, run: Any, state: _State) -> Any:
    """A run that fails at its start leaves the earlier result in place."""
    before = highs.getRunTime()
    outcome = run(highs)
    if highs.getRunTime() != before:
        state.answer = None
    return outcome


def _report_of_own_solve(cause: object) -> Report:
    return Report.without_cuts(f"your own HiGHS has solved the model: {cause}")


def _check_callbacks(highs: Any, state: _State) -> None:
    """The one behind `cancelSolve` is served."""
    subscribed = (callback for event in getattr(highs, "callbacks", []) for callback in event.callbacks)
    if state.has_own_callback or any(
        each != getattr(highs, "_Highs__user_interrupt_event", None) for each in subscribed
    ):
        raise InputError("this Highs has callbacks")


def _answer(highs: Any) -> Answer | None:
    answer = _states[highs].answer if highs in _states else None
    return answer if answer is not None and answer.is_current(highs) else None


def _settle(highs: Any) -> None:
    """Makes HiGHS itself hold the status, if it does not yet."""
    if answer := _answer(highs):
        try:
            answer.settle(highs)
        except Mismatch as cause:
            _states[highs].answer, _states[highs].report = None, _report_of_own_solve(cause)
            logging.getLogger("splitcut").warning("your own HiGHS has solved the model again: %s", cause)


def _settling(kind: type, name: str) -> Callable[..., Any]:
    own = getattr(kind, name)

    @functools.wraps(own)
    def method(highs: Any, /, *arguments: Any, **keywords: Any) -> Any:
        _settle(highs)
        return own(highs, *arguments, **keywords)

    return method


@functools.cache
def _subclass(users: type, kind: Any) -> type:
    own = _own_methods(kind)

    class StandIn(kind):  # type: ignore[misc]
        __slots__ = ()

        def run(self) -> Any:
            return _run(self, kind, _states.setdefault(self, _State()))

        def setCallback(self, callback: Any, data: Any) -> Any:
            _states.setdefault(self, _State())
            _settle(self)
            _note_callback(self, callback)
            return own["setCallback"](self, callback, data)

        def getModelStatus(self) -> Any:
            return answer.status(self) if (answer := _answer(self)) else kind.getModelStatus(self)

        def getRunTime(self) -> Any:
            return kind.getRunTime(self) + _states.get(self, _State()).seconds

        def getInfo(self) -> Any:
            info, answer = kind.getInfo(self), _answer(self)
            for name, value in answer.info.items() if answer else []:
                setattr(info, name, value)
            return info

        def getInfoValue(self, name: str) -> Any:
            (outcome, value), answer = kind.getInfoValue(self, name), _answer(self)
            return outcome, answer.info.get(name, value) if answer else value

        def writeSolution(self, path: str, *style: int) -> Any:
            if not can_mend_solution(path, *style):
                _settle(self)
            outcome = kind.writeSolution(self, path, *style)
            if answer := _answer(self):
                answer.mend_solution_file(self, path)
            return outcome

        def writeInfo(self, path: str) -> Any:
            outcome = kind.writeInfo(self, path)
            if answer := _answer(self):
                mend_info(path, answer.info)
            return outcome

    for name, member in vars(kind).items():
        is_method = not name.startswith("_") and callable(member) and not isinstance(member, staticmethod)
        if is_method and name not in vars(StandIn) and not _NEEDS_NO_STATUS.fullmatch(name):
            setattr(StandIn, name, _settling(kind, name))

    bases = (StandIn,) if users is kind else (users, StandIn)
    return type(users)(users.__name__, bases, {"__slots__": (), "__module__": users.__module__})
