"""The open blocks of `enabled`, and which of them a solve belongs to."""

from __future__ import annotations

import contextvars
import logging
from dataclasses import dataclass, field

from ._report import Report


@dataclass(eq=False)
class Block:
    texts: dict[str, str]
    outer: tuple[Block, ...]
    reports: list[Report] = field(default_factory=list)
    has_served: bool = False

    def add(self, report: Report, is_served: bool = True) -> None:
        self.reports.append(report)
        for block in (*self.outer, self):
            block.has_served |= is_served


open_blocks: list[Block] = []
# The blocks that this thread or task is in, the innermost last.
own_blocks: contextvars.ContextVar[tuple[Block, ...]] = contextvars.ContextVar("splitcut_blocks", default=())


def current() -> Block | None:
    blocks = open_blocks.copy()
    if own := [block for block in own_blocks.get() if block in blocks]:
        return own[-1]
    if any(block not in blocks[-1].outer for block in blocks[:-1]):
        warn_of_solve("several `enabled()` blocks are open, and this thread is in none of them")
        return None
    return blocks[-1] if blocks else None


def warn_of_solve(cause: object) -> None:
    logging.getLogger("splitcut").warning("this solve goes on without split cuts: %s", cause)
