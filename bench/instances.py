"""The models to measure, with their optima."""

import csv
import gzip
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

SUFFIXES = [f".{kind}{packed}" for kind in ("mps", "lp") for packed in ("", ".gz", ".bz2")]


@dataclass(frozen=True)
class Instance:
    name: str
    path: Path
    optimum: float
    group: str
    # The flags that splitcut needs to read the file. The peers are run only on models without any.
    flags: tuple[str, ...] = ()


def read_rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def find_models(folder: Path, solu: Path, groups: Path | None) -> list[Instance]:
    """The models anywhere under `folder` that have a value in `solu`."""
    lines = (line.split() for line in solu.read_text(encoding="utf-8-sig").splitlines())
    optima = {words[1]: float(words[2]) for words in lines if len(words) > 2 and words[0] in ("=opt=", "=best=")}
    group_of = {row["name"]: row["group"] for row in (read_rows(groups) if groups else [])}
    found = {}
    for path in sorted(folder.rglob("*")):
        name = next((path.name[: -len(suffix)] for suffix in SUFFIXES if path.name.lower().endswith(suffix)), "")
        if name in optima:
            found[name] = Instance(name, path.resolve(), optima[name], group_of.get(name, "all"))
    return list(found.values())


def find_warehouses(table: Path) -> Iterator[Instance]:
    """OR-Library's models, from a table of name, capacity and optimum beside their files.

    The large ones have the word `capacity` in place of a number, and a row for each value of it.
    """
    for row in read_rows(table):
        name, capacity, optimum = row["name"], row["capacity"], float(row["optimum"])
        plain = table.resolve().with_name(f"{name}.txt")
        path = plain if plain.exists() else plain.with_suffix(".txt.gz")
        text = path.read_bytes() if path == plain else gzip.decompress(path.read_bytes())
        if b"capacity" in text:
            yield Instance(f"{name}_{capacity}", path, optimum, "large-warehouses", ("--capacity", capacity))
        else:
            yield Instance(name, path, optimum, "small-warehouses")
