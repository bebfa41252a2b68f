"""Measures the gap closed on a folder of models: by `strengthen`, and at each host's root with and without splitcut.

Every certificate is verified. The results stay in the output folder, and a table by group goes to standard output.
"""

import argparse
import csv
import json
import shlex
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PARTS = ["strengthen", "scip", "highs"]
SUFFIXES = [f".{kind}{packed}" for kind in ("mps", "lp") for packed in ("", ".gz", ".bz2")]


@dataclass(frozen=True)
class Instance:
    name: str
    path: Path
    optimum: float
    group: str


@dataclass(frozen=True)
class Figure:
    instance: Instance
    arm: str
    gap_closed: float | None
    seconds: float


def find_instances(folder: Path, solu: Path, groups: Path | None) -> list[Instance]:
    """The models anywhere under `folder` that have a value in `solu`."""
    lines = (line.split() for line in solu.read_text(encoding="utf-8-sig").splitlines())
    optima = {words[1]: float(words[2]) for words in lines if len(words) > 2 and words[0] in ("=opt=", "=best=")}
    rows = csv.DictReader(groups.read_text(encoding="utf-8-sig").splitlines() if groups else [])
    group_of = {row["name"]: row["group"] for row in rows}
    found = {}
    for path in sorted(folder.rglob("*")):
        name = next((path.name[: -len(suffix)] for suffix in SUFFIXES if path.name.lower().endswith(suffix)), "")
        if name in optima:
            found[name] = Instance(name, path.resolve(), optima[name], group_of.get(name, "all"))
    return list(found.values())


def run_json(*command: str | Path) -> Any:
    result = subprocess.run([*command, "--json"], capture_output=True, text=True, check=False)
    if result.returncode != 0:
        raise RuntimeError(result.stderr.strip().rpartition("\n")[2] or f"exit status {result.returncode}")
    return json.loads(result.stdout)


def strengthen(instance: Instance, settings: argparse.Namespace) -> Figure:
    """Raises RuntimeError unless the run succeeds, and its certificate proves the bound that it reports."""
    runs, proofs = settings.out / "strengthen", settings.out / "proofs"
    for folder in runs, proofs:
        folder.mkdir(parents=True, exist_ok=True)
    certificate = proofs / f"{instance.name}.json"
    files = ["-o", proofs / f"{instance.name}.mps", "--certificate", certificate]
    options = ["--optimum", repr(instance.optimum), *shlex.split(settings.options)]
    result = run_json(settings.splitcut, "strengthen", instance.path, *files, *options)
    partial = runs / f"{instance.name}.partial"
    partial.write_text(json.dumps(result))
    partial.replace(runs / f"{instance.name}.json")

    started = time.monotonic()
    verdict = run_json(settings.splitcut, "verify", instance.path, certificate)
    checking = time.monotonic() - started
    bound, proved = result["bound"], verdict["bound"]
    # Without time for the first LP, nothing is closed.
    gap_closed = result["gap_closed"] if bound is not None else 0.0
    shown = "no gap" if gap_closed is None else f"{gap_closed:.2f} %"
    proof = f"{verdict['cuts']} cuts ({verdict['cuts_assuming_bound']} assume a bound) verified in {checking:.2f} s"
    print(f"{instance.name}: {shown} in {result['seconds']:.2f} s, {proof}", file=sys.stderr)
    if bound is not None and (proved is None or abs(proved - bound) > 1e-6 * max(1.0, abs(bound))):
        raise RuntimeError(f"the bound is {bound}, but the certificate proves {proved}")
    return Figure(instance, "strengthen", gap_closed, result["seconds"])


def compare_roots(host: str, instances: list[Instance], settings: argparse.Namespace) -> Iterator[Figure]:
    """Raises RuntimeError, after the figures, if a bound contradicts an optimum."""
    out = settings.out / host
    flags = ["--host", host, "--solu", settings.solu, "--out", out, "--jobs", settings.jobs]
    flags += ["--host-time-limit", settings.host_time_limit, *(["--set", "threads=1"] if host == "highs" else [])]
    command = [settings.splitcut, "ab", *(instance.path for instance in instances), *flags]
    status = subprocess.run(command, stdout=sys.stderr, check=False).returncode
    by_name = {instance.name: instance for instance in instances}
    for model in json.loads((out / "results.json").read_text())["models"] if status in (0, 1) else []:
        for arm, figures in model["arms"].items():
            label = host if arm == host else f"{host} with {arm}"
            yield Figure(by_name[model["name"]], label, figures["gap_closed"], figures["seconds"] or 0.0)
    if status != 0:
        raise RuntimeError(f"splitcut ab ended with status {status}")


def print_table(figures: list[Figure]) -> None:
    print("| Run | Group | Models with a gap | Mean gap closed, % | Mean seconds |\n|---|---|---|---|---|")
    for arm, group in dict.fromkeys((figure.arm, figure.instance.group) for figure in figures):
        own = [figure for figure in figures if (figure.arm, figure.instance.group) == (arm, group)]
        gaps = [figure.gap_closed for figure in own if figure.gap_closed is not None]
        mean = f"{statistics.fmean(gaps):.2f}" if gaps else ""
        print(f"| {arm} | {group} | {len(gaps)} | {mean} | {statistics.fmean(f.seconds for f in own):.1f} |")


def parse_settings() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path, help="a folder, searched with its subfolders")
    parser.add_argument("solu", type=Path, help="the optima, in MIPLIB's format")
    parser.add_argument("--splitcut", default="splitcut", help="the program to measure")
    parser.add_argument("--out", type=Path, default=Path("target/bench"))
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--groups", type=Path, help="a CSV file with the columns name and group")
    parser.add_argument("--select", nargs="+", metavar="NAME", help="only these models and groups")
    parser.add_argument("--options", default="--time-limit 10 --threads 2", help="the options of strengthen")
    parser.add_argument("--host-time-limit", default="30", metavar="SECONDS")
    parser.add_argument("--jobs", default="1", help="the hosts' runs at a time")
    return parser.parse_args()


def main() -> str | None:
    settings = parse_settings()
    try:
        instances = find_instances(settings.models, settings.solu, settings.groups)
    except (OSError, ValueError, KeyError) as error:
        return f"error: cannot read the optima or the groups: {error}"
    instances = [each for each in instances if not settings.select or {each.name, each.group} & {*settings.select}]
    instances.sort(key=lambda instance: (instance.group, instance.name))
    if not instances:
        return f"error: no selected model under {settings.models} has a value in {settings.solu}"

    figures: list[Figure] = []
    faults = []
    for instance in instances if "strengthen" in settings.only else []:
        try:
            figures.append(strengthen(instance, settings))
        except RuntimeError as error:
            figures.append(Figure(instance, "strengthen", 0.0, 0.0))
            faults.append(f"error: {instance.name}: {error}")
    for host in (part for part in settings.only if part != "strengthen"):
        try:
            figures.extend(compare_roots(host, instances, settings))
        except RuntimeError as error:
            faults.append(f"error: {host}: {error}")
    print_table(figures)
    return "\n".join(faults) or None


if __name__ == "__main__":
    sys.exit(main())
