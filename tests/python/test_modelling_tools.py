"""Files on their way from the tools that people model in, and to those that read MPS in their own way."""

import re
import shutil
import sys

import modellers
import pytest
from installed import ROOT, run
from test_files import highs_view
from workbench import result_of

SITE = ROOT / ".tools/modellers"
PLANT, PLANT_OPTIMUM = ROOT / "examples/plant.lp", 711


def needs(package):
    return pytest.mark.skipif(not (SITE / package).is_dir(), reason=f"{package} is missing; `make test` installs it")


# For each tool, the formats in which it mentions an unused column only among the bounds or the integers.
WRITERS = [
    pytest.param("ortools", ["mps"], marks=needs("ortools")),
    pytest.param("highs", ["lp"]),
    pytest.param("scip", ["lp"]),
    pytest.param("mip", ["lp"], marks=needs("mip")),
    pytest.param("pulp", ["mps", "lp"], marks=needs("pulp")),
    pytest.param("pyomo", [], marks=needs("pyomo")),
]


@pytest.mark.parametrize("extension", ["mps", "lp"])
@pytest.mark.parametrize(("tool", "only_declares"), WRITERS)
def test_a_file_with_unused_columns_is_read_with_a_warning(tool, only_declares, extension, tmp_path):
    run(sys.executable, modellers.__file__, tool, tmp_path / f"model.{extension}", PYTHONPATH=str(SITE))
    [model], out = tmp_path.iterdir(), tmp_path / "out.mps"
    result = result_of("strengthen", model, "-o", out, "--work-limit", 0.1)
    assert result["bound"] == pytest.approx(28) == result_of("solve", model, "--quiet")["objective"]
    assert ("in no row and not in the objective" in result["log"]) == (extension in only_declares)
    if extension in only_declares:
        bounds = {name: column[1:3] for name, column in highs_view(out)[1].items()}
        assert bounds == {name: column[:2] for name, column in modellers.COLUMNS.items()}


@pytest.fixture
def maximising(tmp_path):
    """The output for a model that maximises, and the warning about it."""
    out = tmp_path / "strong.mps"
    return out, result_of("strengthen", PLANT, "-o", out, "--work-limit", 0.1)["log"]


@pytest.mark.skipif(shutil.which("cbc") is None, reason="the cbc command is not installed (Debian: coinor-cbc)")
def test_the_advice_on_a_maximising_mps_file_works_in_the_cbc_command(maximising):
    out, warning = maximising
    command = re.search("`(cbc .*?)`", warning)[1].replace("FILE", str(out)).split()
    assert float(re.search(r"Objective value: +(\S+)", run(*command))[1]) == pytest.approx(PLANT_OPTIMUM)


@needs("pulp")
def test_the_advice_on_a_maximising_mps_file_works_in_pulp(maximising):
    out, warning = maximising
    keyword = re.search("fromMPS `(.*?)`", warning)[1]
    script = f"""from pulp import *
_, problem = LpProblem.fromMPS({str(out)!r}, {keyword})
problem.solve(PULP_CBC_CMD(msg=False))
print(value(problem.objective))"""
    assert float(run(sys.executable, "-c", script, PYTHONPATH=str(SITE))) == pytest.approx(PLANT_OPTIMUM)


def test_only_a_maximising_mps_file_gets_that_warning(tmp_path):
    minimising = tmp_path / "model.lp"
    minimising.write_text("Minimize\n x\nSubject To\n x >= 1\nEnd\n")
    for model, out in [(PLANT, "out.lp"), (minimising, "out.mps")]:
        assert result_of("strengthen", model, "-o", tmp_path / out, "--work-limit", 0)["log"] == ""
