import json

import pytest

import alb
from alb.core.errors import InputError
from alb.core.paths import CONF
from tests.support import instance


def reference(case):
    (solution,) = json.loads((CONF / "reference" / f"{case}.json").read_text())["solutions"]
    return solution.pop("objectives"), solution


def small(lists=None, **changes):
    numbers = {"time:A": [4, 0, 9], "time:B": [2, 3, 1], "duplication_cost": [7, 0, 0]}
    settings = {"launch_interval": 6, "speed": 2, "station_cost": 10, "weights": {"length": 3}}
    return instance(numbers, [(1, 2), (2, 3)], lists, **settings | changes)


def test_a_plan_worked_by_hand():
    plan = {"sequence": ["B", "A"], "stations": [{"units": [["1", "2"], ["1"]]}, {"units": [["3"], ["3"]]}]}
    # At station 2, A takes 9 of a 6 interval, so the next B starts 3 late: at 6 along the belt, at speed 2.
    problem = small()
    assert problem.check(plan).objectives == {"cost": 3 * (10 + 18) + 2 * 10}
    assert problem.polish(plan)["stations"][1] == {
        "units": [["3"], ["3"]],
        "length": 18,
        "starts": [6, 0],
        "ends": [8, 18],
    }
    positions = problem.view(plan).panels[-1].rows
    assert [row[-2:] for row in positions] == [(0, 10), (0, 8), (16, 18), (10, 28)]


@pytest.mark.parametrize("case", ["conveyor4", "conveyor6", "conveyor16"])
def test_the_references_pass_as_they_are_and_survive_their_table(case):
    problem, (objectives, plan) = alb.read(case), reference(case)
    assert (problem.check(plan).violations, problem.check(plan).objectives) == ([], objectives)
    assert problem.check(problem.polish(plan)) == problem.check(plan)
    assert problem.plan_from(problem.rows(plan)[::-1]) == plan
    assert problem.weights is None


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda plan: plan["sequence"].__setitem__(0, "Z"), "unknown model 'Z'"),
        (lambda plan: plan["sequence"].__setitem__(0, "A"), "3 units of model A, not 2"),
        (lambda plan: plan["stations"][0]["units"].pop(), "station 1 lists 5 units"),
        (lambda plan: plan["stations"].extend([{"units": [[]] * 6}] * 3), "more than the 5 allowed"),
        (lambda plan: plan["stations"][0]["units"][0].pop(), "unit 1 (model B): task 2 has no station"),
        (lambda plan: plan["stations"][0]["units"][0].append("6"), "task 6 is assigned 2 times"),
        (lambda plan: plan["stations"][0]["units"][2].append("2"), "the model skips it"),
        (lambda plan: plan["stations"][0]["units"][2].append("x"), "task x is not in the table"),
        (
            lambda plan: plan["stations"][0]["units"][2].reverse(),
            "task 3 (station 1) comes before its predecessor, task 1",
        ),
        (lambda plan: plan["stations"][0]["units"][1].append(plan["stations"][1]["units"][1].pop()), "further behind"),
        (lambda plan: plan["stations"][2].update(length=1), "station 3: its length should be 33, not 1"),
        (lambda plan: plan["stations"][2].update(starts=[0]), "its starts should be"),
    ],
)
def test_each_kind_of_violation_is_named_and_can_still_be_drawn(spoil, words):
    problem, (_, plan) = alb.read("conveyor6"), reference("conveyor6")
    spoil(plan)
    assert any(words in violation for violation in problem.check(plan).violations)
    assert len(problem.view(plan).stations) == len(plan["stations"])


def test_a_models_own_precedence_replaces_the_common_one():
    plan = {"sequence": ["A", "B"], "stations": [{"units": [["1"], ["3", "2"]]}, {"units": [["3"], ["1"]]}]}
    assert len(small().check(plan).violations) == 2
    assert small({"predecessors:B": (("2",), ("3",), ())}).check(plan).violations == []


def test_a_table_without_units_holds_for_every_unit():
    rows = [{"task": "1", "station": "1"}, {"task": "2", "station": "1"}, {"task": "3", "station": "2"}]
    assert small(demand={"A": 50, "B": 100}).plan_from(rows) == {
        "sequence": ["B", "A", "B"],
        "stations": [{"units": [["1", "2"], ["1"], ["1", "2"]]}, {"units": [["3"]] * 3}],
    }


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([("3", "A")], "from 1 to 2"),
        ([("1", "A")], "model of unit 2"),
        ([("1", "A"), ("1", "B")], "unit 1 is model A and also B"),
        ([("1", "a1")], "unknown model"),
    ],
)
def test_a_table_with_unclear_units_is_refused(rows, words):
    with pytest.raises(InputError, match=words):
        small().plan_from([{"task": "1", "station": "1", "unit": unit, "model": model} for unit, model in rows])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"weights": {"lenght": 1}}, "Did you mean length"),
        ({"demand": {"A": 997, "B": 3}}, "1000 units"),
        ({"together": [[1, 2]]}, "no meaning for problem=conveyor"),
        ({"lists": {"predecessors:C": ((), (), ())}}, "predecessors:C: unknown model"),
        ({"lists": {"predecessors:B": (("2",), ("1",), ())}}, "predecessors:B: precedence runs in a cycle"),
    ],
)
def test_bad_settings_are_named(changes, words):
    with pytest.raises(InputError, match=words):
        small(**changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"launch_interval": 4}, "raise launch_interval to 4.5"), ({"max_stations": 1}, "It takes max_stations=2")],
)
def test_the_reason_for_having_no_plan_is_named(changes, words):
    result = alb.solve(small(**changes))
    assert result.status == "infeasible"
    assert words in " ".join(result.reasons)
