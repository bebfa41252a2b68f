"""The models of each set, found by name in a folder, with their optima."""

import configparser
import csv
from dataclasses import dataclass
from pathlib import Path

SUFFIXES = [f".{kind}{packed}" for kind in ("mps", "lp", "txt") for packed in ("", ".gz", ".bz2")]
FAMILIES = ["assign", "commit", "design", "location", "lots"]


def _read_sets() -> dict[str, list[str]]:
    file = configparser.ConfigParser()
    file.read(Path(__file__).with_name("sets.ini"), encoding="utf-8")
    return {name: models.split() for name, models in file["sets"].items()}


SETS = _read_sets()


@dataclass(frozen=True)
class Model:
    name: str
    path: Path
    optimum: float | None
    # What splitcut needs in order to read the file.
    flags: tuple[str, ...] = ()


def read_rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def find(folder: Path, solu: Path) -> dict[str, Model]:
    """The models anywhere under `folder`. An `optima.csv` names the capacities of the warehouse files beside it."""
    lines = (line.split() for line in solu.read_text(encoding="utf-8-sig").splitlines())
    optima = {words[1]: float(words[2]) for words in lines if len(words) > 2 and words[0] in ("=opt=", "=best=")}
    models = {}
    for path in sorted(folder.resolve().rglob("*")):
        for suffix in filter(path.name.lower().endswith, SUFFIXES):
            name = path.name[: -len(suffix)]
            models[name] = Model(name, path, optima.get(name))
    for row in (row for table in folder.rglob("optima.csv") for row in read_rows(table) if row["name"] in models):
        name, flags = f"{row['name']}_{row['capacity']}", ("--capacity", row["capacity"])
        models[name] = Model(name, models[row["name"]].path, float(row["optimum"]), flags)
    return models
