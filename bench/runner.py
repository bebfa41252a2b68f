"""Runs the program under test, and keeps results in the output folder so that a benchmark resumes."""

import hashlib
import json
import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

POLL_SECONDS = 0.05


class Fault(Exception):
    """A run has failed, or its result is wrong."""


def write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.partial")
    partial.write_text(text, encoding="utf-8")
    partial.replace(path)


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def peak_memory(pid: int) -> float:
    """In MiB. The figure of `wait4` would include this script's own memory, from before the child's exec."""
    found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) / 1024 if found else 0.0


@dataclass(frozen=True)
class Runner:
    splitcut: Path
    out: Path
    # Flags on top of the benchmark's own, for an experiment.
    options: list[str]

    def run(self, *arguments: str | Path) -> tuple[str, float]:
        """The command's output, and its peak memory."""
        command, peak = [self.splitcut, *arguments], 0.0
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
            while child.returncode is None:
                peak = max(peak, peak_memory(child.pid))
                try:
                    output, errors = child.communicate(timeout=POLL_SECONDS)
                except subprocess.TimeoutExpired:
                    continue
        if child.returncode != 0:
            cause = errors.strip().rpartition("\n")[2] or f"exit status {child.returncode}"
            raise Fault(f"splitcut {' '.join(map(str, arguments[:2]))}: {cause}")
        return output, peak

    def result(self, command: str, *arguments: str | Path) -> Any:
        """The command's JSON, with its peak memory as `mib`."""
        output, peak = self.run(command, *arguments, "--json")
        return {**json.loads(output), "mib": peak}

    @cached_property
    def build(self) -> str:
        return hashlib.sha256(self.splitcut.read_bytes()).hexdigest()

    def once(self, name: str, key: object, measure: Callable[[], Any]) -> Any:
        """Measures, unless this build has done so with the same options and key."""
        digest = hashlib.sha256(repr((self.build, self.options, key)).encode()).hexdigest()
        path = self.out / "results" / f"{name}.{digest[:16]}.json"
        if not path.exists():
            write_text(path, json.dumps(measure()))
        return read_json(path)
