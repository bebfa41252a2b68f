"""The installed tree, and each program of examples/ built against it in each way."""

import re

import pytest
from installed import (
    ROOT,
    build_examples_with_cmake,
    build_with_pkg_config,
    figure,
    knapsacks,
    needs_cbc,
    needs_pkg_config,
    pkg_config,
    prefix,
    run,
)


@pytest.fixture(
    params=[
        pytest.param(("pkg-config", "shared"), marks=needs_pkg_config),
        pytest.param(("pkg-config", "static"), marks=needs_pkg_config),
        ("cmake", "shared"),
        ("cmake", "static"),
    ],
    ids="-".join,
)
def example(request):
    """Builds the example with a given file name, runs it, and returns its output."""
    tool, linkage = request.param

    def build_and_run(name, *arguments):
        source = ROOT / "examples" / name
        if tool == "cmake":
            program = build_examples_with_cmake(linkage) / source.stem
        else:
            program = build_with_pkg_config(source, linkage)
        assert ("[libsplitcut.so.0]" in run("readelf", "--dynamic", program)) == (linkage == "shared")
        return run(program, *arguments)

    return build_and_run


def test_plain_separation_finds_the_rounded_row(example):
    assert "-1 x0 -1 x1 >= -1, since " in example("separate.c")


def test_scip_takes_the_separator_from_c_and_keeps_the_optimum(example):
    model, _, optimum = knapsacks()
    output = example("scip.c", model)
    assert re.search(r"splitcut: .*\(goal time", output)
    assert figure(output, "objective ") == pytest.approx(optimum)


def test_the_bundled_highs_solves_from_cpp():
    model, _, optimum = knapsacks()
    output = run(build_examples_with_cmake("shared") / "solve_cpp", model)
    assert output.startswith("status optimal\n") and figure(output, "objective ") == pytest.approx(optimum)


@needs_cbc
def test_cbc_gains_root_bound_and_keeps_the_optimum(example):
    model, lp_bound, optimum = knapsacks()
    output = example("cbc.cpp", model)
    assert lp_bound + 0.2 * (optimum - lp_bound) < figure(output, "root bound ") <= optimum + 1e-6
    assert figure(output, "objective ") == pytest.approx(optimum)


@needs_cbc
def test_cbc_maximises_a_file_that_says_so(example, tmp_path):
    model = tmp_path / "plant.mps"
    run(prefix() / "bin/splitcut", "strengthen", ROOT / "examples/plant.lp", "--work-limit", "0", "-o", model)
    output = example("cbc.cpp", model)
    assert figure(output, "objective ") == pytest.approx(711) and 711 <= figure(output, "root bound ") < 800


def test_the_shared_library_exports_the_functions_of_the_header_and_nothing_else():
    header = re.sub(r"/\*.*?\*/", "", (prefix() / "include/splitcut.h").read_text(), flags=re.DOTALL)
    symbols = run("nm", "--dynamic", "--defined-only", prefix() / "lib/libsplitcut.so")
    assert {line.split()[-1] for line in symbols.splitlines()} == set(re.findall(r"\b(splitcut_\w+)\(", header))


@needs_pkg_config
def test_the_installed_command_and_package_agree_on_the_version():
    assert run(prefix() / "bin/splitcut", "--version").split() == ["splitcut", *pkg_config("--modversion", "splitcut")]


@pytest.mark.parametrize("pattern", ["LICENSE-MIT", "highs-sys-*/HiGHS/LICENSE.txt", "rayon-[0-9]*/LICENSE-MIT"])
def test_the_installed_tree_carries_the_licences_of_its_parts(pattern):
    [file] = (prefix() / "share/licenses/splitcut").glob(pattern)
    assert "Permission is hereby granted" in file.read_text()
