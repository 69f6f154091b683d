import json
from fractions import Fraction
from pathlib import Path

import pytest

import alb
from alb.io.results import read_result, result_as_bytes
from tests.support import instance

FORMAT_1 = Path(__file__).with_name("result_format_1.json")


def test_a_result_holds_its_instance_exactly(tmp_path):
    line = instance({"time:A": ["1/3", 0.1], "time:B": [2, 0]}, [(1, 2)], cycle_time="7/3", apart=[[1, 2]])
    result = alb.solve(line)
    (tmp_path / "result.json").write_bytes(result_as_bytes(result))
    stored = read_result(tmp_path / "result.json")
    assert (stored.instance.case.table, stored.instance.cycle_time) == (line.case.table, Fraction(7, 3))
    assert stored.instance.fingerprint() == line.fingerprint()
    assert (stored.status, stored.chosen.plan, stored.history) == ("optimal", result.chosen.plan, result.history)
    assert [path.name for path in tmp_path.iterdir()] == ["result.json"]


def test_a_stored_result_of_format_1_opens_whole():
    result = read_result(FORMAT_1)
    assert result.points == [(420, 1050), (480, 1000), (600, 950)]
    assert result.instance.fingerprint() == json.loads(FORMAT_1.read_text())["instance"]["hash"]
    assert [result.instance.check(each.plan).objectives for each in result.solutions] == [
        each.objectives for each in result.solutions
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "its format is 2"),
        ('"seed": 1,', '"seed": "one",', "seed"),
        ("[270, ", "[", "differ in length"),
        ("[270, ", "[-270, ", "negative"),
        ('"stations": 3}', '"stations": 3, "_target_": "os.getcwd"}', "unknown key '_target_'"),
        ('"solutions": [', '"solutions": [[', "not a usable result file"),
    ],
)
def test_a_damaged_result_is_refused(tmp_path, old, new, message):
    text = FORMAT_1.read_text()
    assert old in text
    (tmp_path / "result.json").write_text(text.replace(old, new, 1))
    with pytest.raises(alb.InputError, match=message):
        read_result(tmp_path / "result.json")
