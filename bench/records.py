"""What one run measured, and the folder that keeps it until the tables are made."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

VERSION = 1

# The arm of `strengthen` with the benchmark's options.
MAIN = "strengthen"


@dataclass(frozen=True)
class Record:
    name: str
    group: str
    arm: str
    # None where the model has no gap. A run that gave no bound has closed 0.
    gap_closed: float | None
    seconds: float
    # The rest is known of `strengthen` only.
    status: str = ""
    work: float = 0.0
    mean_support: float | None = None
    mean_coefficient: float | None = None
    # The seconds and the gap closed after each round.
    curve: list[tuple[float, float]] = field(default_factory=list)
    # The seconds and the peak resident MiB so far, at each rise.
    memory: list[tuple[float, float]] = field(default_factory=list)

    def gap_after(self, seconds: float) -> float:
        return max((gap for time, gap in self.curve if time <= seconds), default=0.0)

    def memory_after(self, seconds: float) -> float:
        return max((peak for time, peak in self.memory if time <= seconds), default=0.0)

    def seconds_to(self, gap: float) -> float:
        return next((time for time, reached in self.curve if reached >= gap), float("inf"))


def write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".partial")
    partial.write_text(text, encoding="utf-8")
    partial.replace(path)


def write_json(path: Path, value: Any) -> None:
    write_text(path, json.dumps(value))


def store(record: Record, out: Path) -> None:
    """Replaces any earlier record of the same model and arm."""
    path = out / "records" / f"{quote(record.name, safe='')}.{quote(record.arm, safe='')}.json"
    write_json(path, {"version": VERSION, **asdict(record)})


def load(out: Path) -> list[Record]:
    records = []
    for path in out.glob("records/*.json"):
        fields = json.loads(path.read_text(encoding="utf-8"))
        if fields.pop("version", None) != VERSION:
            raise RuntimeError(f"{path} is not a record of version {VERSION}")
        records.append(Record(**fields))
    return sorted(records, key=lambda record: (record.group, record.name, record.arm))
