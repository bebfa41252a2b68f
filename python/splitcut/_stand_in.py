"""Stands in for the solves of a user's HiGHS: highspy's, or the copy in SciPy.

An object that splitcut has met gets a subclass of its own class, whose methods lie between highspy's Python and its
compiled part. So highspy's own `solve`, `minimize` and `startSolve` reach them too.
"""

import functools
import weakref
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from . import _blocks, _bundled
from ._answer import Answer
from ._errors import InputError
from ._report import Report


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

    return {"run": run, "setCallback": set_callback}


def class_in_block(core: Any) -> dict[str, type]:
    """SciPy makes an object of the compiled class for each solve."""
    return {"_Highs": _subclass(core._Highs, core._Highs)}


@functools.cache
def _own_methods(kind: type) -> dict[str, Any]:
    """First asked before they are replaced."""
    return {name: getattr(kind, name) for name in ("run", "setCallback")}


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
    block, run, state.answer = _blocks.current(), _own_methods(kind)["run"], None
    if block is None and state.texts is None:
        return run(highs)
    try:
        _check_callbacks(highs, state)
        solve, values = _bundled.solve(highs, kind, {**(state.texts or {}), **(block.texts if block else {})})
    except InputError as cause:
        state.report, outcome = Report.without_cuts(f"your own HiGHS has solved the model: {cause}"), run(highs)
    else:
        state.report, state.seconds = Report.of(solve), state.seconds + solve["seconds"]
        state.answer = Answer(highs, kind, run, solve, values)
        outcome = state.answer.outcome
    if block is not None:
        block.add(state.report, is_served=state.answer is not None)
    return outcome


def _check_callbacks(highs: Any, state: _State) -> None:
    """The one behind `cancelSolve` is served."""
    subscribed = (callback for event in getattr(highs, "callbacks", []) for callback in event.callbacks)
    if state.has_own_callback or any(
        each != getattr(highs, "_Highs__user_interrupt_event", None) for each in subscribed
    ):
        raise InputError("it has callbacks")


def _answer(highs: Any) -> Answer | None:
    answer = _states[highs].answer if highs in _states else None
    return answer if answer is not None and answer.is_current(highs) else None


@functools.cache
def _subclass(users: type, kind: Any) -> type:
    own = _own_methods(kind)

    class StandIn(kind):  # type: ignore[misc]
        __slots__ = ()

        def run(self) -> Any:
            return _run(self, kind, _states.setdefault(self, _State()))

        def setCallback(self, callback: Any, data: Any) -> Any:
            _states.setdefault(self, _State())
            _note_callback(self, callback)
            return own["setCallback"](self, callback, data)

        def getModelStatus(self) -> Any:
            return answer.status if (answer := _answer(self)) else kind.getModelStatus(self)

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
            outcome = kind.writeSolution(self, path, *style)
            if answer := _answer(self):
                answer.mend_solution_file(self, path)
            return outcome

        def writeInfo(self, path: str) -> Any:
            outcome = kind.writeInfo(self, path)
            if answer := _answer(self):
                answer.mend_info_file(path)
            return outcome

    bases = (StandIn,) if users is kind else (users, StandIn)
    return type(users)(users.__name__, bases, {"__slots__": (), "__module__": users.__module__})
