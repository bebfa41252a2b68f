"""The manual's links lead somewhere, its snippets name files that exist, and its code runs."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from experiments import knapsack
from installed import ROOT, needs_cbc, prefix, run
from manual import snippets

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
RUST_HOMES = {"CARGO_HOME": ".cargo", "RUSTUP_HOME": ".rustup"}

# The pages with code in another language. Each has a test here, or one that names it.
TESTED = dict.fromkeys(["README.md", "start.md", "python.md", "series.md"], "python")
TESTED |= {"rust.md": "rust", "certificate.md": "json"}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-").lower() for heading in headings}


@each_page
def test_each_link_leads_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\(([^)#: ]*)(?:#([^)]*))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (path, anchor)


@each_page
def test_each_example_that_a_page_names_exists(page):
    assert [name for name in re.findall(r"examples/[\w.]*\w", page.read_text()) if not (ROOT / name).exists()] == []


@pytest.mark.parametrize(("page", "optimum"), [("README.md", 711), ("docs/start.md", 1266), ("docs/python.md", 711)])
def test_the_python_of_a_page_runs_from_top_to_bottom(page, optimum, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    code = "\n".join(snippets(page, "python")) + f"assert round(model.getObjVal()) == {optimum}"
    assert "splitcut: " in run(sys.executable, "-c", code, PYTHONPATH=str(ROOT / "python"))


@needs_cbc
@pytest.mark.parametrize("page", [page for page in PAGES if snippets(page, "sh")], ids=lambda page: page.name)
def test_the_commands_of_a_page_run(page, tmp_path):
    """`make` works in the checkout, on what is built already. `make test` is this very run."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / "models").mkdir()
    shutil.copy(ROOT / "examples/plant.lp", tmp_path / "models")
    knapsack(tmp_path / "models/k.lp", 0)
    (tmp_path / "models/optima.solu").touch()
    bench = f"--scale 0.01 --out {tmp_path}/bench --models {tmp_path}/models"
    make = f"""make() {{ [ "$1" = test ] || command make -C {ROOT} --assume-old=build ARGS='{bench}' "$@"; }}\n"""
    script = re.sub(r"--budget \d+", "--budget 5", "".join(snippets(page, "sh")))
    environment = {"HOME": str(tmp_path), "PKG_CONFIG_PATH": f"{prefix()}/lib/pkgconfig"}
    environment |= {name: os.environ.get(name, str(Path.home() / own)) for name, own in RUST_HOMES.items()}
    path = f"{prefix()}/bin:{os.environ['PATH']}"
    assert run("sh", "-ec", f"cd {tmp_path}\n{make}{script}", PATH=path, **environment)


@each_page
def test_c_and_cpp_are_taken_from_the_examples_that_the_tests_build(page):
    examples = [" ".join(path.read_text().split()) for path in ROOT.glob("examples/*.c*")]
    for code in snippets(page, "c") + snippets(page, "cpp"):
        assert any(" ".join(code.split()) in example for example in examples), code


@each_page
def test_no_snippet_is_left_without_a_test(page):
    languages = set(re.findall(r"^```(\w+)", page.read_text(), flags=re.MULTILINE)) - {"text", "sh", "c", "cpp"}
    assert languages == ({TESTED[page.name]} if page.name in TESTED else set())
