"""Copies the licences of the crates in a build into a folder. It reads cargo's JSON messages from standard input."""

import argparse
import json
import re
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

LICENCE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)


def crates(lines: Iterable[str]) -> set[Path]:
    """The folders of all but our own."""
    messages = (json.loads(line) for line in lines if line.startswith("{"))
    manifests = (Path(message["manifest_path"]) for message in messages if "manifest_path" in message)
    return {manifest.parent.resolve() for manifest in manifests} - {ROOT}


def licences(crate: Path) -> list[Path]:
    """Also those of the code that it bundles, as highs-sys does HiGHS."""
    return [file for file in crate.rglob("*") if LICENCE.search(file.name) and file.is_file()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    for crate in crates(sys.stdin):
        for file in licences(crate):
            copy = folder / file.relative_to(crate.parent)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)


if __name__ == "__main__":
    main()
