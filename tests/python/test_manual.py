"""The manual's links lead somewhere, its snippets name files that exist, and its Python runs."""

import re
import sys

import pytest
from installed import ROOT, run
from manual import snippets

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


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


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_of_a_page_runs_from_top_to_bottom(page, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    code = "\n".join(snippets(page, "python")) + "assert round(model.getObjVal()) == 711"
    assert "splitcut: " in run(sys.executable, "-c", code, PYTHONPATH=str(ROOT / "python"))
