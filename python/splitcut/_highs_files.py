"""Puts the status and the figures of splitcut's search into the files that the user's HiGHS has written."""

import re
from collections.abc import Mapping
from pathlib import Path

_GLPSOL_STYLES = 2, 3


def can_mend_solution(path: str, style: int = 0) -> bool:
    """The log and a pipe cannot be read back. In the styles of glpsol, the status decides more than one line."""
    return (Path(path).is_file() or not Path(path).exists()) and style not in _GLPSOL_STYLES


def mend_status(path: str, wrong: str, right: str) -> None:
    _mend(path, {rf"^(Model status:?\s){wrong}$": rf"\g<1>{right}"})


def mend_bound(path: str, bound: float, gap: float) -> None:
    """Replaces or adds the two lines that follow the objective of an optimal solution."""
    raw = rf"\1\nObjective_bound {bound:.15g}\nMIP_rel_gap {gap:.15g}"
    pretty = rf"\1\nObjective bound: {bound:.15g}\nMIP rel gap: {100 * gap:.2g}%"
    _mend(
        path,
        {
            r"^(Objective \S+)$(\nObjective_bound .*\nMIP_rel_gap .*)?": raw,
            r"^(Objective value: \S+)$(\nObjective bound: .*\nMIP rel gap: .*)?": pretty,
        },
    )


def mend_info(path: str, info: Mapping[str, float]) -> None:
    texts = {name: str(value) if isinstance(value, int) else f"{value:g}" for name, value in info.items()}
    _mend(path, {rf"^({name} *= *).*$": rf"\g<1>{text}" for name, text in texts.items()})


def _mend(path: str, patterns: Mapping[str, str]) -> None:
    if (file := Path(path)).is_file():
        text = file.read_bytes()
        for pattern, replacement in patterns.items():
            text = re.sub(pattern.encode(), replacement.encode(), text, count=1, flags=re.MULTILINE)
        file.write_bytes(text)
