import json
from fractions import Fraction

import pytest

import alb
from alb.core.errors import InputError
from alb.core.paths import CONF
from alb.io.case_writer import write_case
from alb.io.sources import CASES
from scripts.make_uline_and_conveyor_cases import cases
from tests.support import instance


@pytest.fixture
def plan():
    (solution,) = json.loads((CONF / "reference" / "uline5.json").read_text())["solutions"]
    return {key: solution[key] for key in ("stations", "staffing")}


def two_tasks(**changes):
    settings = {
        "cycle_time": 10,
        "period_demand": {"A": [3], "B": [1]},
        "regular_time": 30,
        "overtime_rate": 2,
        "hired_productivity": 0.5,
        "initial_workers": {1: 1},
        "salary": {1: 100, 2: 150},
        "hiring_cost": {1: 40, 2: 60},
        "firing_cost": {1: 5, 2: 5},
    }
    return instance({"time:A": [8, 4], "time:B": [4, 8], "level": [1, 2]}, [(1, 2)], **settings | changes)


def test_a_plan_worked_by_hand():
    staffing = [[{"from": 1, "to": 1, "station": 1}, {"from": None, "to": 2, "station": 2}]]
    verdict = two_tasks().check({"stations": [{"tasks": ["1"]}, {"tasks": ["2"]}], "staffing": staffing})
    # Shares 3/4 and 1/4, W = 12, and every load is 2 from its mean. The stations wait 1.5 + 1.5 and 4.5 + 0.5.
    # The new hire needs (3 * 4 + 8) / 0.5 = 40, which is 10 over.
    assert verdict.violations == []
    assert verdict.objectives == {"balance": Fraction(20, 12) + 8 + 8 + 2, "cost": 60 + 250 + 2 * 10}
    figures = {name: verdict.figures[name] for name in ("WE", "WIT", "WI", "Bb", "Bw")}
    assert figures == pytest.approx({"WE": Fraction(3, 5), "WIT": 8, "WI": 8, "Bb": 1 / 16, "Bw": 8 / 25})


def test_figures_that_are_undefined_are_absent():
    prices = {key: {1: 1} for key in ("salary", "hiring_cost", "firing_cost")}
    problem = instance({"time": [5]}, cycle_time=5, period_demand=[2, 3], regular_time=9, overtime_rate=1, **prices)
    verdict = problem.check(problem.plan_from([{"task": "1", "station": "1"}]))
    assert verdict.objectives == {"balance": 2, "cost": 3 + 1 + 6}
    assert not {"Bb", "Bw"} & set(verdict.figures)


def test_the_reference_passes_as_it_is_and_survives_its_table(plan):
    problem = alb.read("uline5")
    verdict = problem.check(plan)
    assert verdict.violations == []
    assert float(verdict.objectives["cost"]) == pytest.approx(25681.235294117647)
    without_legs = [{"task": row["task"], "station": row["station"]} for row in problem.rows(plan)]
    for rows in (problem.rows(plan), without_legs):
        assert problem.plan_from(rows)["stations"] == plan["stations"]
        assert problem.check(problem.polish(problem.plan_from(rows))) == verdict


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda plan: plan["stations"][1].update(back=[]), "task 5 (station 2) comes before its predecessor"),
        (lambda plan: plan["stations"].append({"tasks": []}), "station 4 is empty"),
        (lambda plan: plan["stations"][0].update(back=["3"]), "not among its tasks"),
        (lambda plan: plan["stations"][0]["tasks"].append(plan["stations"][2]["tasks"].pop()), "takes 10, more than"),
        (lambda plan: plan["staffing"].pop(), "covers 2 periods"),
        (lambda plan: plan["staffing"][0].pop(0), "5 workers of level 1 are there at the start, but 4"),
        (lambda plan: plan["staffing"][2][1].update(to=3), "no worker can go from level 4 to level 3"),
        (lambda plan: plan["staffing"][2][1].update(to=None), "worker of station 1 is fired"),
        (lambda plan: plan["staffing"][2][0].update(station=1), "station 1 needs level 4, but its worker has 3"),
        (lambda plan: plan["staffing"][2][0].update(station=None), "station 2 has 0 workers"),
        (lambda plan: plan["staffing"][2][0].update(station=9), "there is no station 9"),
        (lambda plan: plan["staffing"][2][1].update(overtime=1), "station 1 has 0 overtime, not 1"),
    ],
)
def test_each_kind_of_violation_is_named_and_can_still_be_drawn(plan, spoil, words):
    problem = alb.read("uline5")
    spoil(plan)
    assert any(words in violation for violation in problem.check(plan).violations)
    assert len(problem.view(plan).stations) == len(plan["stations"])


def test_the_staffing_sheet_adds_up_to_the_overtime_cost(plan):
    problem = alb.read("uline5")
    loop, sheet = problem.view(plan).panels
    assert loop.back == ((), ("5",), ())
    assert 20 * sum(row[-1] for row in sheet.rows) == pytest.approx(float(problem.check(plan).figures["overtime_cost"]))
    assert [row[3] for row in sheet.rows].count("fired") == 4


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"period_demand": {"A": [3]}}, "leaves out model B"),
        ({"period_demand": {"A": [3], "B": [1, 2]}}, "same number of periods"),
        ({"period_demand": {"A": [0], "B": [0]}}, "zero for every model"),
        ({"salary": {1: [1, 2], 2: 3}}, "salary.1 has 2 values"),
        ({"hiring_cost": {1: 40}}, "hiring_cost leaves out level 2"),
        ({"initial_workers": {3: 1}}, "level 3, which has no salary"),
        ({"training_cost": {2: {1: 5}}}, "higher level"),
        ({"hired_productivity": 70}, "at most 1"),
        ({"hired_productivity": {1: 0.5}}, "leaves out level 2"),
        ({"overtime_rate": "soon"}, "overtime_rate=soon"),
        ({"balance_weights": {"idel": 1}}, "Did you mean idle"),
    ],
)
def test_bad_settings_are_named(changes, words):
    with pytest.raises(InputError, match=words):
        two_tasks(**changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cycle_time": 7}, "task 1 takes 8, more than the cycle time of 7"),
        ({"together": [[1, 2]], "cycle_time": 15}, "must share a station and take 16"),
        ({"pinned": {1: 3}}, "no station may be empty"),
        ({key: {1: 1} for key in ("salary", "hiring_cost", "firing_cost")}, "task 2 needs level 2"),
    ],
)
def test_the_reason_for_having_no_plan_is_named(changes, words):
    result = alb.solve(two_tasks(**changes))
    assert result.status == "infeasible"
    assert words in " ".join(result.reasons)


def test_the_generated_cases_are_the_generators_output(tmp_path):
    for case in cases():
        write_case(case, tmp_path)
    assert len(list(tmp_path.iterdir())) == 24
    for path in tmp_path.iterdir():
        assert path.read_text() == (CASES / path.name).read_text()
