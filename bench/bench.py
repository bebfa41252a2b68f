"""Measures the gap closed on a folder of models: by `strengthen`, by Cgl, and at each host's root.

Every certificate is verified. A table by group goes to standard output. The output folder keeps the results, and gets
tables.md and gap.svg, which cover all that it holds.
"""

import argparse
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path

import peers
import plot
import records
import runs
import scaling
import tables
from instances import Instance, find_models, find_warehouses
from records import MAIN, Record

PARTS = [MAIN, *peers.HOSTS, peers.CGL]
STUDIES = ["finders", "threads", "scaling"]
FINDERS = ["tableau", "aggregate", "membership", "pmilp"]


def arms(part: str, settings: argparse.Namespace) -> dict[str, list[str]]:
    """The options of each run of `strengthen` that the part makes on a model."""
    short = ["--time-limit", str(settings.study_seconds), "--threads"]
    if part == "threads":
        return {arm: [*short, str(count)] for count, arm in enumerate(tables.THREADS, 1)}
    if part == "finders":
        others = {tables.WITHOUT + left: ",".join(each for each in FINDERS if each != left) for left in FINDERS}
        return {tables.ALL_FINDERS: [*short, "2"]} | {arm: [*short, "2", "--finders", others[arm]] for arm in others}
    return {MAIN: shlex.split(settings.options)}


def measure(part: str, instances: list[Instance], settings: argparse.Namespace, faults: list[str]) -> Iterator[Record]:
    plain = [instance for instance in instances if not instance.flags]
    if part in peers.HOSTS:
        yield from peers.compare_roots(part, plain, settings) if plain else []
    elif part == peers.CGL:
        yield from peers.cgl_rounds(plain, settings)
    elif part == "scaling":
        records.write_text(settings.out / "scaling.md", scaling.table(settings.splitcut, settings.study_seconds) + "\n")
    else:
        for instance in instances:
            for arm, options in arms(part, settings).items():
                try:
                    yield runs.strengthen(settings.splitcut, instance, arm, options, settings.out)
                except RuntimeError as error:
                    faults.append(f"error: {instance.name}: {error}")
                    yield Record(instance.name, instance.group, arm, 0.0, 0.0)


def write_report(out: Path) -> None:
    report = tables.Tables(records.load(out))
    sections = (f"## {title}\n\n{table}\n" for title, table in report.all().items() if table)
    records.write_text(out / "tables.md", "\n".join(sections))
    if report.groups:
        plot.draw(report, out / "gap.svg")


def parse_settings() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path, help="a folder, searched with its subfolders")
    parser.add_argument("solu", type=Path, help="the optima, in MIPLIB's format")
    parser.add_argument("--splitcut", default="splitcut", help="the program to measure")
    parser.add_argument("--out", type=Path, default=Path("target/bench"))
    parser.add_argument("--only", nargs="*", choices=PARTS + STUDIES, help=f"default: {' '.join(PARTS)}")
    parser.add_argument("--groups", type=Path, help="a CSV file with the columns name and group")
    parser.add_argument("--warehouses", type=Path, help="a CSV file of name, capacity and optimum, beside the models")
    parser.add_argument("--select", nargs="+", metavar="NAME", help="only these models and groups")
    parser.add_argument("--options", default="--time-limit 10 --threads 2", help="the options of strengthen")
    parser.add_argument("--study-seconds", type=float, default=3.0, help="the length of a run in a study")
    parser.add_argument("--host-time-limit", default="30", metavar="SECONDS", help="for Cgl too")
    parser.add_argument("--jobs", default="1", help="the peers' runs at a time")
    settings = parser.parse_args()
    if settings.only is None:
        settings.only = PARTS if peers.cgl_flags() else [MAIN, *peers.HOSTS]
        if peers.CGL not in settings.only:
            print("warning: Cgl is left out, since pkg-config does not find it", file=sys.stderr)
    return settings


def main() -> str | None:
    settings = parse_settings()
    try:
        instances = find_models(settings.models, settings.solu, settings.groups)
        instances += find_warehouses(settings.warehouses) if settings.warehouses else []
    except (OSError, ValueError, KeyError) as error:
        return f"error: cannot read the optima or the groups: {error}"
    instances = [each for each in instances if not settings.select or {each.name, each.group} & {*settings.select}]
    instances.sort(key=lambda instance: (instance.group, instance.name))
    if not instances:
        return f"error: no selected model under {settings.models} has a value in {settings.solu}"

    measured: list[Record] = []
    faults: list[str] = []
    for part in sorted(settings.only, key=(PARTS + STUDIES).index):
        try:
            for record in measure(part, instances, settings, faults):
                records.store(record, settings.out)
                measured.append(record)
        except RuntimeError as error:
            faults.append(f"error: {part}: {error}")
    print(tables.summary(measured))
    try:
        write_report(settings.out)
    except (RuntimeError, ValueError) as error:
        faults.append(f"error: cannot make the tables: {error}")
    return "\n".join(faults) or None


if __name__ == "__main__":
    sys.exit(main())
