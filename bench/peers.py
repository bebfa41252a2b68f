"""What splitcut is compared with: the roots of SCIP and HiGHS, and one round of Cgl's rank-1 generators."""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from instances import Instance
from records import Record
from runs import gap_closed, run_json

HOSTS = ["scip", "highs"]
CGL = "cgl"


def compare_roots(host: str, instances: list[Instance], settings: argparse.Namespace) -> Iterator[Record]:
    """Raises RuntimeError, after the records, if a bound contradicts an optimum."""
    out = settings.out / host
    flags = ["--host", host, "--solu", settings.solu, "--out", out, "--jobs", settings.jobs]
    flags += ["--host-time-limit", settings.host_time_limit, *(["--set", "threads=1"] if host == "highs" else [])]
    command = [settings.splitcut, "ab", *(instance.path for instance in instances), *flags]
    status = subprocess.run(command, stdout=sys.stderr, check=False).returncode
    groups = {instance.name: instance.group for instance in instances}
    for model in json.loads((out / "results.json").read_text())["models"] if status in (0, 1) else []:
        for arm, figures in model["arms"].items():
            label = host if arm == host else f"{host} with {arm}"
            yield Record(model["name"], groups[model["name"]], label, figures["gap_closed"], figures["seconds"] or 0.0)
    if status != 0:
        raise RuntimeError(f"splitcut ab ended with status {status}")


def cgl_flags() -> list[str] | None:
    """The compiler's flags for Cgl and Clp, if they are installed."""
    try:
        command = ["pkg-config", "--cflags", "--libs", "cgl", "osi-clp"]
        flags = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return None
    return [f"-isystem{flag[2:]}" if flag.startswith("-I") else flag for flag in shlex.split(flags)]


def cgl_rounds(instances: list[Instance], settings: argparse.Namespace) -> Iterator[Record]:
    flags = cgl_flags()
    if flags is None:
        raise RuntimeError("pkg-config finds no Cgl (Debian: coinor-libcgl-dev and coinor-libclp-dev)")
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(int(settings.jobs)) as jobs:
        program, source = Path(folder) / "cgl_round", Path(__file__).with_name("cgl_round.cpp")
        compiler = [*shlex.split(os.environ.get("CXX", "c++")), "-O2", "-Wall", "-Wextra", "-Werror"]
        if subprocess.run([*compiler, source, "-o", program, *flags], check=False).returncode != 0:
            raise RuntimeError(f"cannot compile {source}")
        yield from jobs.map(lambda instance: cgl_round(program, instance, settings), instances)


def cgl_round(program: Path, instance: Instance, settings: argparse.Namespace) -> Record:
    """A run that is cut short, or crashes, keeps the bound of the generators that have finished."""
    plain, limit = program.with_name(f"{instance.name}.mps"), float(settings.host_time_limit)
    written, _ = run_json(settings.splitcut, "strengthen", instance.path, "--time-limit", "0", "-o", plain)
    try:
        output = subprocess.run([program, plain, written["sense"]], capture_output=True, timeout=limit).stdout
    except subprocess.TimeoutExpired as late:
        output = late.stdout or b""
    plain.unlink()
    steps = [json.loads(line) for line in output.splitlines() if line.startswith(b"{")]
    gap, seconds = 0.0, limit
    if steps:
        lp_bound = steps[0]["bound"]
        best = max(steps, key=lambda step: abs(step["bound"] - lp_bound))
        found, seconds = gap_closed(lp_bound, best["bound"], instance.optimum), best["seconds"]
        if found is None:
            return Record(instance.name, instance.group, CGL, None, seconds)
        gap = found
    print(f"{instance.name}, {CGL}: {gap:.2f} % in {seconds:.2f} s", file=sys.stderr)
    return Record(instance.name, instance.group, CGL, gap, seconds)
