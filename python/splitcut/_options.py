"""Keyword arguments as the library's options, with its log sent to `logging`."""

import logging
import os
import threading
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, Literal, TypedDict

from . import _library as c
from ._errors import FileError

_SIGNAL_POLL_SECONDS = 0.02

_logger = logging.getLogger("splitcut")


class Options(TypedDict, total=False):
    """The keywords that `include`, `enabled` and `strengthen` share. `None` stands for the default."""

    goal: Literal["auto", "bound", "time"] | None
    """In a solve, the best root bound or the shortest time. `auto` is `bound` only at a limit of one node."""
    effort: float | None
    """Under the goal `time`, the work of each subsolver that closes no gap, as a share of the solver's."""
    time_limit: float | None
    """Wall-clock seconds for splitcut. Given alone, it lifts the default work limit."""
    work_limit: float | None
    """Counted work, in units of about a second on one core. Unlike a time limit, it lets runs repeat."""
    threads: int | None
    """By default all cores, and in a solve one. Under the goal `time` the first is the solver's own."""
    seed: int | None
    """Seed for the random choices."""
    finders: str | Iterable[str] | None
    """Those to run, out of tableau, aggregate, membership and pmilp."""
    base: Literal["auto", "model", "lp"] | None
    """In a solve, derive from the model's rows, which gives rank 1, or also from the solver's global cuts.

    `auto` is `model`, and under the goal `time` adds those of the solver's cuts that bind."""
    max_support: int | None
    """The most non-zeros of a disjunction, over the columns strictly between their bounds."""
    max_coefficient: int | None
    """The largest coefficient of a disjunction, over the same columns."""
    grid: str | float | Iterable[float] | None
    """The first values of theta for the PMILP, above 0 and up to 0.5."""
    sigma: float | None
    """The least slack that the PMILP charges for a multiplier."""
    assumed_bound: float | None
    """The bound that a proof may assume for an unbounded column, or `math.inf` for none."""
    feasibility_tolerance: float | None
    """Cuts hold for each point that meets the rows within this: by default the solver's own, or else 1e-6."""
    start: str | os.PathLike[str] | None
    """A certificate of an earlier model, or a file that `save` wrote. Its proofs are tried on this model, by name."""
    save: str | os.PathLike[str] | None
    """A file in which to keep the proofs of the latest cuts. It may be `start`, which then need not exist yet."""


class OptionsHandle(c.Handle):
    """Checked options. `texts` has those that were given, and setting `stop` ends a search."""

    def __init__(self, values: Mapping[str, object]) -> None:
        super().__init__(c.options_free, c.options_new)
        self.texts = {name: _text(value) for name, value in values.items() if value is not None}
        for name, text in self.texts.items():
            c.options_set(self, c.terminated(name.encode()), c.terminated(text.encode()))
        start, save = (os.path.realpath(self.texts.get(name, "")) for name in ("start", "save"))
        if start != save and not os.path.exists(start):
            raise FileError(f"option start: {self.texts['start']} does not exist")
        self.stop = stop = threading.Event()
        self._interrupt = c.Interrupt(lambda _: stop.is_set())
        c.options_set_interrupt(self, self._interrupt, None)
        c.options_set_log(self, _log, None)

    def interruptibly(
        self, free: Any, make: Any, *arguments: object, is_cancelled: Callable[[], bool] = bool
    ) -> c.Handle:
        """Makes a handle on another thread, while this one waits where Ctrl-C can reach it.

        Python runs a signal's handler on the main thread. Inside a callback, ctypes would swallow what it raises.
        """
        if is_cancelled():
            self.stop.set()
        with ThreadPoolExecutor(1, thread_name_prefix="splitcut") as executor:
            try:
                # The executor would not wait for a thread whose start Ctrl-C has cut short, so that one gets no search.
                executor.submit(bool)
                future = executor.submit(c.Handle, free, make, *arguments)
                # A signal does not end a wait if another thread receives it, or if it comes just before the wait.
                while not wait([future], _SIGNAL_POLL_SECONDS).done:
                    if is_cancelled():
                        self.stop.set()
                return future.result()
            except BaseException:
                self.stop.set()
                raise


def _text(value: object) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    return ",".join(map(str, value)) if isinstance(value, Iterable) and not isinstance(value, str) else str(value)


def _forward(_context: int | None, level: int, message: bytes) -> None:
    _logger.log(logging.WARNING if level == c.WARNING else logging.DEBUG, "%s", message.decode(errors="replace"))


_log = c.Log(_forward)
