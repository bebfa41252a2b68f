"""Runs of `splitcut strengthen`. Each is verified, and its memory is watched."""

import json
import re
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from instances import Instance
from records import MAIN, Record, write_json

POLL_SECONDS = 0.05


def peak_memory(pid: int) -> float:
    """In MiB. The figure of `wait4` would include this script's own memory, from before the child's exec."""
    found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) / 1024 if found else 0.0


def run_json(*command: str | Path) -> tuple[Any, list[tuple[float, float]]]:
    """The command's result, and each rise of its peak memory. Raises RuntimeError if it fails."""
    started, memory = time.monotonic(), [(0.0, 0.0)]
    with subprocess.Popen([*command, "--json"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
        while child.returncode is None:
            if (peak := peak_memory(child.pid)) > memory[-1][1]:
                memory.append((time.monotonic() - started, peak))
            try:
                output, errors = child.communicate(timeout=POLL_SECONDS)
            except subprocess.TimeoutExpired:
                continue
    if child.returncode != 0:
        raise RuntimeError(errors.strip().rpartition("\n")[2] or f"exit status {child.returncode}")
    return json.loads(output), memory


def gap_closed(lp_bound: float, bound: float, optimum: float) -> float | None:
    has_gap = abs(optimum - lp_bound) > 1e-6 * max(1.0, abs(optimum))
    return 100 * (bound - lp_bound) / (optimum - lp_bound) if has_gap else None


def strengthen(splitcut: str, instance: Instance, arm: str, options: list[str], out: Path) -> Record:
    """Raises RuntimeError unless the run succeeds, and its certificate proves the bound that it reports."""
    stem = instance.name if arm == MAIN else ".last"
    (out / "proofs").mkdir(parents=True, exist_ok=True)
    model, certificate = [str(instance.path), *instance.flags], f"{out}/proofs/{stem}.json"
    files = ["--certificate", certificate, *(["-o", f"{out}/proofs/{stem}.mps"] if arm == MAIN else [])]
    result, memory = run_json(splitcut, "strengthen", *model, *files, "--optimum", repr(instance.optimum), *options)
    if result.get("contradiction"):
        raise RuntimeError(result["contradiction"])
    if arm == MAIN:
        write_json(out / "strengthen" / f"{stem}.json", result)
    record = as_record(instance, arm, result, memory)

    started = time.monotonic()
    verdict, _ = run_json(splitcut, "verify", *model, certificate)
    checking = time.monotonic() - started
    shown = "no gap" if record.gap_closed is None else f"{record.gap_closed:.2f} %"
    proof = f"{verdict['cuts']} cuts ({verdict['cuts_assuming_bound']} assume a bound) verified in {checking:.2f} s"
    print(f"{instance.name}, {arm}: {shown} in {record.seconds:.2f} s, {proof}", file=sys.stderr)
    bound, proved = result["bound"], verdict["bound"]
    if bound is not None and (proved is None or abs(proved - bound) > 1e-6 * max(1.0, abs(bound))):
        raise RuntimeError(f"the bound is {bound}, but the certificate proves {proved}")
    return record


def as_record(instance: Instance, arm: str, result: Any, memory: list[tuple[float, float]]) -> Record:
    trace = result["trace"]
    gaps = [gap_closed(result["lp_bound"], each["bound"], instance.optimum) or 0.0 for each in trace]
    support, coefficient = (
        sum(each[key] for each in trace) / len(trace) if trace else None for key in ("mean_support", "mean_coefficient")
    )
    return Record(
        name=instance.name,
        group=instance.group,
        arm=arm,
        gap_closed=result["gap_closed"] if result["bound"] is not None else 0.0,
        seconds=result["seconds"],
        status=result["status"],
        work=result["work"],
        mean_support=support,
        mean_coefficient=coefficient,
        curve=[(each["seconds"], gap) for each, gap in zip(trace, gaps, strict=True)],
        memory=memory,
    )
