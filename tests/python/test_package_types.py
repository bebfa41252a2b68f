"""What an editor and a type checker know of the options."""

import re
import subprocess
import sys

import pytest
import splitcut
from installed import ROOT


def test_the_typed_options_are_those_of_the_library():
    with pytest.raises(splitcut.InputError) as refusal:
        splitcut.strengthen("absent.mps", unknown=1)
    assert set(str(refusal.value).split("the options are ")[1].split(", ")) == set(splitcut.Options.__annotations__)


@pytest.mark.parametrize("function", [splitcut.include, splitcut.enabled, splitcut.strengthen])
def test_each_docstring_names_every_option(function):
    assert set(splitcut.Options.__annotations__) <= set(re.findall(r"`(\w+)`", function.__doc__))


def test_mypy_catches_a_misspelt_option_and_a_wrong_value(tmp_path):
    program = tmp_path / "program.py"
    program.write_text("""import pyscipopt, splitcut
splitcut.strengthen("model.mps", time_limit=3, finders=["pmilp"], threads=None)
splitcut.strengthen("model.mps", time_limt=3)
splitcut.include(pyscipopt.Model(), time_limt=3)
splitcut.enabled(time_limt=3)
splitcut.enabled(goal="speed")
""")
    mypy = [sys.executable, "-m", "mypy", program, ROOT / "python"]
    output = subprocess.run(mypy, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    assert re.findall(r"program.py:(\d+): error", output) == ["3", "4", "5", "6"], output
