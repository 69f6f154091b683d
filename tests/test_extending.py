import json

import pytest

from alb.cli.main import dispatch
from tests.support import ROOT

EXAMPLES = ROOT / "docs" / "examples"


@pytest.mark.parametrize(
    ("case", "search_path"),
    [("uline5", ["--config-dir", str(EXAMPLES)]), ("conveyor4", [f"hydra.searchpath=['file://{EXAMPLES}']"])],
)
def test_an_algorithm_outside_the_package_is_found_and_run(case, search_path, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    words = [
        "algo=random_search",
        "algo.generations=3",
        f"case={case}",
        f"out={tmp_path}",
        "track=false",
        "report=false",
    ]
    assert dispatch([*search_path, *words]) == 0
    result = json.loads((tmp_path / "result.json").read_text())
    assert (result["algo"], result["evaluations"], result["status"]) == ("random_search", 300, "feasible")


@pytest.mark.parametrize(
    "file",
    ["random_search.py", "algo/random_search.yaml", "spread.py", "distance.py", "mean_strain.py", "power_supply.py"],
)
def test_the_page_shows_the_example_as_it_is(file):
    source = (EXAMPLES / file).read_text()
    assert source.split("\n\n", 1)[-1] in (ROOT / "docs" / "extending.md").read_text()
    assert len(source.splitlines()) < 80
