"""Each folder of inputs/ has a table in a form that people use, and what the command must make of it."""

import json
from pathlib import Path

import pytest

from alb.cli.main import dispatch
from alb.core.errors import InputError

INPUTS = Path(__file__).with_name("inputs")
FOLDERS = sorted(folder.name for folder in INPUTS.iterdir())
ASKED = (
    *("count-unknown-1", "footer-unknown-1", "formula-placeholder-1", "hidden-rows-1", "listed-order-1"),
    *("reverse-order-1", "second-time-unknown-1", "skills-as-times-1", "time-is-rate-1", "time-parts-1"),
    "times-as-models-1",
)


@pytest.mark.parametrize("name", FOLDERS)
def test_the_command_meets_the_expectation(name, tmp_path, monkeypatch):
    monkeypatch.chdir(INPUTS / name)
    expected = json.loads(Path("expect.json").read_text(encoding="utf-8"))
    arguments = [expected["file"], *expected["args"], "track=false", "report=false", f"out={tmp_path}"]
    if name in ASKED:
        with pytest.raises(InputError) as refusal:
            dispatch(arguments)
        assert any(word in str(refusal.value) for word in expected["or_refuse_naming"])
        return
    assert dispatch(arguments) == 0
    result = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    found = {
        "tasks": len(result["instance"]["tasks"]),
        "total_time": pytest.approx(sum(result["instance"]["numbers"].get("time", []))),
        "arcs": sum(map(len, result["instance"]["lists"]["predecessors"])),
        "stations": result["solutions"][0]["objectives"]["stations"],
    }
    assert {key: found[key] for key in expected["read"]} == expected["read"]
