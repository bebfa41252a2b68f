"""Keyword arguments as the library's options, with its log sent to `logging`."""

import logging
import threading
from collections.abc import Iterable, Mapping

from . import _library as c

Value = float | str | Iterable[float] | Iterable[str] | None

_logger = logging.getLogger("splitcut")


class Options(c.Handle):
    """Checked options. `texts` has those that were given, and setting `stop` ends a search."""

    def __init__(self, values: Mapping[str, Value]) -> None:
        super().__init__(c.options_free, c.options_new)
        self.texts = {name: _text(value) for name, value in values.items() if value is not None}
        for name, text in self.texts.items():
            c.options_set(self, c.terminated(name.encode()), c.terminated(text.encode()))
        self.stop = stop = threading.Event()
        self._interrupt = c.Interrupt(lambda _: stop.is_set())
        c.options_set_interrupt(self, self._interrupt, None)
        c.options_set_log(self, _log, None)


def _text(value: Value) -> str:
    return ",".join(map(str, value)) if isinstance(value, Iterable) and not isinstance(value, str) else str(value)


def _forward(_context: int | None, level: int, message: bytes) -> None:
    _logger.log(logging.WARNING if level == c.WARNING else logging.INFO, "%s", message.decode(errors="replace"))


_log = c.Log(_forward)
