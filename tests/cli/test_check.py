import json
import shutil

import openpyxl
import pytest

from alb.cli.main import dispatch
from alb.core.errors import InputError
from alb.io.results import result_as_bytes
from alb.report.files import write_reports
from tests.report.results import EXAMPLE, KINDS, sample


@pytest.fixture
def check(capsys):
    def run(*arguments):
        return dispatch(["check", *map(str, arguments)]), capsys.readouterr().out

    return run


def test_a_bare_table_takes_its_settings_from_the_command_line(check, tmp_path):
    path = shutil.copy(EXAMPLE, tmp_path / "Línea 3 (new) [a=b].csv")
    code, out = check(path, "cycle_time=60", "apart=[[1,2]]")
    assert code == 3
    assert all(part in out for part in ("3 violations", "station 2 takes 61", "station 10 takes 65", "must be apart"))
    code, out = check(path, "cycle_time=65")
    assert code == 0
    assert "76.8%" in out  # 499 of work in 10 stations of 65


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "violation"),
    [
        ("Plan", "A2", 13, "comes before its predecessor, task 1 (station 13)"),
        ("Plan", "A2", None, "task 1 has no station"),
        ("Plan", "D2", 99, "station 1 takes 99"),
        ("Settings", "B3", 50, "more than the cycle time of 50"),
    ],
)
def test_an_edit_to_the_workbook_counts(check, tmp_path, sheet, cell, value, violation):
    path = write_reports(sample("simple"), tmp_path)[1]
    book = openpyxl.load_workbook(path)
    book[sheet][cell] = value
    book.save(path)
    code, out = check(path)
    assert code == 3
    assert violation in out


@pytest.mark.parametrize("kind", KINDS)
def test_a_true_result_passes(check, tmp_path, kind):
    result = sample(kind)
    (tmp_path / "result.json").write_bytes(result_as_bytes(result))
    code, out = check(tmp_path / "result.json")
    assert code == 0
    assert f"Valid: {len(result.solutions)} plan" in out


def costlier(document):
    """The same loads at a higher cost, truly stated."""
    plan = json.loads(json.dumps(document["solutions"][0]))
    plan["stations"] = [station | {"worker": "I"} for station in plan["stations"]]
    plan["stations"][0]["tasks"] += plan["stations"][1]["tasks"]
    plan["stations"][1]["tasks"] = []
    document["solutions"].append(plan)


@pytest.mark.parametrize(
    ("tamper", "violation"),
    [
        (lambda document: document["solutions"][0]["objectives"].update(cost=1), "plan 1: it states cost 1, but"),
        (lambda document: document["solutions"][0]["objectives"].pop("cost"), "does not state its cost"),
        (lambda document: document["solutions"][0]["stations"][0]["tasks"].pop(), "has no station"),
        (lambda document: document["solutions"][0].pop("stations"), "not a plan of this problem"),
        (lambda document: document["solutions"].append(document["solutions"][0]), "repeats the objectives of plan 1"),
        (costlier, "is dominated by plan 1"),
        (lambda document: document["bounds"].update(cost=9999), "lower bound on cost is 9999"),
        (lambda document: document.update(status="infeasible"), "the status is infeasible"),
    ],
)
def test_a_false_result_is_named(check, tmp_path, tamper, violation):
    path = tmp_path / "result.json"
    path.write_bytes(result_as_bytes(sample("hierarchical")))
    document = json.loads(path.read_text())
    tamper(document)
    path.write_text(json.dumps(document))
    code, out = check(path)
    assert code == 3
    assert violation in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [([], "check what"), (["case1"], "no station column"), (["r.json", "stations=3"], "its own settings")],
)
def test_bad_requests(check, arguments, message):
    with pytest.raises(InputError, match=message):
        check(*arguments)
