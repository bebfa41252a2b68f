"""The programs of docs/rust.md, with the real russcip."""

import pytest
from conda import SOLVERS, needs_conda
from installed import ROOT, figure, run
from manual import snippets
from workbench import SPLITCUT

IN_SCIP, WITHOUT_A_HOST = snippets("docs/rust.md", "rust")

# The crate as `make build` left it. As a dependency it would compile HiGHS anew.
SPLITCUT_CRATE = [
    f"--extern=splitcut={SPLITCUT.with_name('libsplitcut.rlib')}",
    f"-Ldependency={SPLITCUT.with_name('deps')}",
    "-Dwarnings",
]

MANIFEST = """
[package]
name = "program"
edition = "2024"

[dependencies]
russcip = "=0.11.0"

[profile.dev]
debug = false

[workspace]
"""


def test_the_program_without_a_host_prints_the_bound(tmp_path):
    (tmp_path / "main.rs").write_text(WITHOUT_A_HOST)
    run("rustc", "--edition=2024", *SPLITCUT_CRATE, tmp_path / "main.rs", "--out-dir", tmp_path)
    assert run(tmp_path / "main").startswith("bound Some(1.0) with ")


@needs_conda
def test_russcip_takes_the_separator(tmp_path, monkeypatch):
    (tmp_path / "src").mkdir()
    (tmp_path / "src/main.rs").write_text(IN_SCIP)
    (tmp_path / "Cargo.toml").write_text(MANIFEST)
    target = SPLITCUT.parents[1] / "russcip"
    cargo = "cargo", "rustc", "--manifest-path", tmp_path / "Cargo.toml", "--target-dir", target
    run(*cargo, "--", *SPLITCUT_CRATE, f"-Clink-arg=-Wl,-rpath,{SOLVERS}/lib", SCIPOPTDIR=str(SOLVERS))
    monkeypatch.chdir(ROOT)
    output = run(target / "debug/program")
    assert "\nsplitcut: " in output and figure(output, "objective ") == pytest.approx(711)
