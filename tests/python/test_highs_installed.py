"""HiGHS from C and C++, against the installed tree: the bundled one, and a program's own."""

import subprocess

import highspy
import pytest
from installed import (
    ROOT,
    build_examples_with_cmake,
    build_with_pkg_config,
    figure,
    knapsacks,
    needs_pkg_config,
    own_highs,
    run,
)


@pytest.mark.parametrize("linkage", ["shared", "static"])
def test_the_bundled_highs_returns_the_optimum_to_c_in_silence(linkage):
    model, _, optimum = knapsacks()
    output = run(build_examples_with_cmake(linkage) / "solve", model, "mip_rel_gap", "0")
    assert output.startswith("status optimal\n")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(model))
    costs = highs.getLp().col_cost_
    assert sum(cost * figure(output, f"x{j} ") for j, cost in enumerate(costs)) == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("options", "cause"),
    [(["presolv", "on"], 'no option "presolv"'), (["presolve"], "the value of presolve in highs_options is a null")],
)
def test_a_bad_list_of_options_is_an_error_that_names_the_cause(options, cause):
    command = [build_examples_with_cmake("shared") / "solve", knapsacks()[0], *options]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stdout) == (1, "")
    assert cause in result.stderr


def test_a_programs_own_highs_gains_root_bound_and_keeps_the_optimum():
    model, lp_bound, optimum = knapsacks()
    output = run(build_examples_with_cmake("shared") / "highs", model)
    assert lp_bound + 0.1 * (optimum - lp_bound) < figure(output, "root bound ") <= optimum + 1e-6
    assert figure(output, "objective ") == pytest.approx(optimum)


@needs_pkg_config
def test_the_header_strengthens_each_kind_of_model_or_refuses_it():
    assert run(build_with_pkg_config(ROOT / "tests/c/highs.cpp")) == ""


def test_the_shim_is_compiled_with_the_settings_that_highs_is_built_with():
    def settings(header):
        lines = run("c++", "-dM", "-E", header).splitlines()
        return {line for line in lines if "CMAKE_BUILD_TYPE" not in line and "GITHASH" not in line}

    assert settings(ROOT / "cpp_shim/HConfig.h") == settings(own_highs().parent / "include/highs/HConfig.h")
