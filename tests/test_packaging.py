import tomllib

import pytest
from packaging.requirements import Requirement

from tests.support import ROOT


@pytest.mark.parametrize("name", ["numba", "optuna", "joblib", "hydra-core", "mlflow"])
def test_a_library_whose_private_parts_we_use_is_capped(name):
    stated = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (requirement,) = (each for each in map(Requirement, stated) if each.name == name)
    assert "<" in {each.operator for each in requirement.specifier}
