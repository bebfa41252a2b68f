"""The direction of the imports between the Rust files of a folder."""

import graphlib
import re

import pytest
from installed import ROOT

FOLDERS = sorted({file.parent for file in (ROOT / "src").rglob("*.rs")})


def siblings_used(file):
    """Inside a file's own test module, `super` is the file."""
    code = re.sub("//.*", "", file.read_text().split("#[cfg(test)]\nmod tests")[0])
    is_at_top = any((file.parent / root).exists() for root in ("lib.rs", "main.rs"))
    parent = "crate" if is_at_top else "super"
    lists = re.findall(rf"\b{parent}::(\w+|\{{[^}}]*\}})", code)
    return {name for names in lists for name in re.findall(r"\w+", names)}


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: str(folder.relative_to(ROOT)))
def test_imports_point_one_way(folder):
    files = [file for file in folder.glob("*.rs") if file.stem not in ("mod", "lib", "main")]
    try:
        graphlib.TopologicalSorter({file.stem: siblings_used(file) - {file.stem} for file in files}).prepare()
    except graphlib.CycleError as cycle:
        pytest.fail(f"these import each other: {cycle.args[1]}")
