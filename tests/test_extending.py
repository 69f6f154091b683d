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


def test_the_page_shows_the_example_as_it_is():
    page = (ROOT / "docs" / "extending.md").read_text()
    assert (EXAMPLES / "random_search.py").read_text().split("\n\n", 1)[1] in page
    assert (EXAMPLES / "algo" / "random_search.yaml").read_text() in page
