"""The direction of the imports between the Rust files of a folder."""

import graphlib
import re

import pytest
from installed import ROOT

FOLDERS = sorted({file.parent for file in (ROOT / "src").rglob("*.rs")})
HEADS = "mod", "lib", "main"
REEXPORT = r"pub(?:\(\w+\))? use (\w+)::([^;]*);"


def code_of(file):
    """Without comments, and without its own test module, in which `super` is the file."""
    return re.sub("//.*", "", re.split(r"#\[cfg\(test\)\]\n(?:pub )?mod tests \{", file.read_text())[0])


def imports_in(folder):
    """For each file, those that it uses. What the folder's head only passes on belongs to the file that defines it."""
    files = {file.stem: code_of(file) for file in folder.glob("*.rs") if file.stem != "tests"}
    modules = set(files) | {child.name for child in folder.iterdir() if child.is_dir()}
    head = next((name for name in HEADS if name in files), None)
    reexports = re.findall(REEXPORT, files.get(head, ""))
    homes = {item: module for module, items in reexports for item in re.findall(r"\w+", items)}
    # These hold the bindings that the build generates.
    generated = set(re.findall(r"mod (\w+) \{[^#]*?include!", files.get(head, "")))
    parent = "super" if head in ("mod", None) else "crate"

    def used_by(code):
        paths = re.findall(rf"\b{parent}::(\w+|\{{[^;]*\}})", code)
        names = {name for path in paths for name in re.findall(r"(?:^|[{,])\s*(\w+)", re.sub(r"::\{[^}]*\}", "", path))}
        return {name if name in modules else homes.get(name, head) for name in names - generated}

    graph = {name: used_by(code) - {name} for name, code in files.items() if name != head}
    own_code = re.sub(rf"{REEXPORT}|mod \w+;", "", files.get(head, ""))
    words = set(re.findall(r"(?<!::)\b\w+(?=::)", own_code)) | {
        homes.get(word) for word in re.findall(r"\w+", own_code)
    }
    return graph | {head: words & modules - {head}}


def cycle_in(folder):
    try:
        graphlib.TopologicalSorter(imports_in(folder)).prepare()
    except graphlib.CycleError as cycle:
        return set(cycle.args[1])
    return set()


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: str(folder.relative_to(ROOT)))
def test_imports_point_one_way(folder):
    assert not cycle_in(folder), "these import each other"


def test_a_cycle_through_a_folders_head_counts(tmp_path):
    (tmp_path / "part.rs").write_text("use super::Shared;")
    (tmp_path / "mod.rs").write_text("mod part;\npub struct Shared;\nfn run() { part::run() }")
    assert cycle_in(tmp_path) == {"mod", "part"}
    (tmp_path / "mod.rs").write_text("mod part;\npub use shared::Shared;\nfn run() { part::run() }")
    (tmp_path / "shared.rs").write_text("pub struct Shared;")
    assert not cycle_in(tmp_path)
