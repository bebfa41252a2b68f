"""The conda-forge environments that `make test` installs."""

import pytest
from installed import ROOT

SOLVERS = ROOT / ".tools/conda-solvers"


def needs(environment):
    is_there = environment.with_name(f"{environment.name}.installed").exists()
    return pytest.mark.skipif(not is_there, reason="conda-forge's solvers are missing: `make test` needs micromamba")


needs_conda = needs(SOLVERS)

each_conda_scip = pytest.mark.parametrize(
    ("version", "environment"),
    [
        pytest.param(version, ROOT / ".tools" / name, id=version, marks=needs(ROOT / ".tools" / name))
        for version, name in [("9.2", "conda-scip9"), ("10.0", SOLVERS.name), ("10.1", "conda-scip10.1")]
    ],
)
