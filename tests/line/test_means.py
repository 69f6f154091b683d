"""People, machines and robots, on lines small enough to work out by hand."""

from fractions import Fraction

import pytest

import alb
from alb.report.choices import choice
from alb.report.shown import Shown
from alb.report.terminal import summary
from tests.support import ROOT, instance

CHAIN = [(1, 2), (2, 3)]
MORNING = {"cycle_time": 68, "max_parallel": 2, "places": "today", "objectives": ["moves"]}
MORNING |= {key: str(ROOT / "examples" / f"sewing_{key}.csv") for key in ("skills", "machines")}


def with_cobot(person, cobot, arcs=(), **more):
    """One station's plan."""
    numbers = {"time": [4, 6, 5], "cobot_time": [None, 7, None], "joint_time": [3, None, 2]}
    station = {"tasks": ["1", "2", "3"], "sequences": {"1": list(person), "cobot": list(cobot)}}
    return instance(numbers, arcs, cobots=1, **more).check({"stations": [station]})


def test_a_person_and_a_cobot_work_at_once_and_wait_for_each_other():
    assert with_cobot("13", "2").objectives["cycle_time"] == 4 + 5
    assert with_cobot("13", "2", [(1, 2)]).objectives["cycle_time"] == 4 + 7
    assert with_cobot("13", "23").objectives["cycle_time"] == 7 + 2
    assert with_cobot("13", "23").objectives["operators"] == with_cobot("13", "23").objectives["cobots"] == 1


def test_only_the_person_has_setups():
    setups = {(1, 3): (4, 0), (3, 1): (0, 1), (2, 3): (50, 50), (3, 2): (50, 50)}
    assert with_cobot("13", "23", setups=setups).objectives["cycle_time"] == 4 + 4 + 2 + 1


@pytest.mark.parametrize(
    ("person", "cobot", "cause"),
    [("123", "31", "in different orders"), ("23", "1", "cannot be done by a cobot alone"), ("123", "2", "jointly")],
)
def test_the_check_names_what_a_cobot_cannot_do(person, cobot, cause):
    (violation,) = with_cobot(person, cobot).violations
    assert cause in violation


def test_a_cobots_time_holds_only_for_the_models_that_do_the_task():
    problem = instance({"time:A": [4], "time:B": [0], "cobot_time": [9]}, cobots=1)
    assert problem.times.of_task(0, 1) == (9, 0)


def test_a_station_whose_cobot_does_everything_has_no_person_and_no_wage():
    problem = instance({"time": [4, 4], "cobot_time": [5, None]}, cobots=1, cycle_time=5, operator_cost=3, cobot_cost=1)
    alone = {"tasks": ["1"], "sequences": {"cobot": ["1"]}}
    verdict = problem.check({"stations": [alone, {"tasks": ["2"], "sequences": {"1": ["2"]}}]})
    assert (verdict.violations, verdict.objectives["operators"], verdict.objectives["cost"]) == ([], 1, 4)


def test_the_front_says_what_each_further_cobot_buys():
    numbers = {"time": [10, 8], "joint_time": [6, 5]}
    result = alb.solve(instance(numbers, stations=2, cobots=2, objectives=["cycle_time", "cobots"]))
    assert choice(result) == "With no cobot the line finishes a unit every 10; 1 cobot saves 2; 2 cobots save 2 more."


@pytest.mark.parametrize(
    ("other", "name"),
    [({"layout": "u"}, "layout=u"), ({"max_parallel": 2}, "max_parallel"), ({"max_operators": 2}, "max_operators")],
)
def test_a_refused_pair_names_both_settings(other, name):
    with pytest.raises(alb.InputError, match=f"cobots cannot be combined with {name}|{name} cannot be.*cobots"):
        instance({"time": [1], "cobot_time": [2]}, cobots=1, **other)


def test_a_spread_is_divided_by_the_efficiency():
    problem = instance({"time": [8]}, amounts={"sd": [1]}, z=2, skills={"Ana": {1: "50%"}})
    assert problem.check({"stations": [{"tasks": ["1"], "worker": "Ana"}]}).objectives["cycle_time"] == 16 + 2 * 2


def test_each_parallel_copy_needs_a_machine_of_its_own():
    line = {"numbers": {"time": [12, 2]}, "texts": {"equipment": ["BH", ""]}, "max_parallel": 3, "operators": 4}
    assert [alb.solve(instance(**line, machines={"bh": count})).points for count in (1, 2)] == [[(12,)], [(6,)]]
    result = alb.solve(instance(**line, machines={"BH": 1}))
    assert "needs the machine BH, of which none is spare" in summary(result)
    stations = [{"tasks": ["1", "2"], "operators": 2}]
    assert (
        "needs 2 of the machine BH (station 1), but the stock is 1"
        in result.instance.check({"stations": stations}).violations[0]
    )


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        (
            {"skills": {"Ana": {"a": 1, "b": 1}, "Bo": {"a": 1}}, "absent": "ana"},
            "task 2: all who can are absent (Ana)",
        ),
        ({"skills": {"Ana": {"a": 1, "b": 0}}}, "nobody can do task 2: in skills"),
        ({"skills": {"Ana": {"a": 1}, "Bo": {"b": 1}}}, "only Ana is there to do tasks 1, 3, but cannot do task 2"),
        ({"machines": {"b": 0}}, "the machine b is needed for task 2"),
        ({"machines": {"a": 1}, "cycle_time": 7}, "It takes at least machines={a: 2}"),
        ({"machines": {"a": 1}, "cycle_time": 9}, "machine a (tasks 1, 3, with task 2 between them) takes 11"),
        ({"machines": {"a": 1, "b": 1}, "apart": [[1, 3]]}, "but machines={a: 2} would allow one"),
    ],
)
def test_without_a_plan_the_message_names_the_task_or_the_machine(settings, reason):
    result = alb.solve(instance({"time": [4, 3, 4]}, CHAIN, texts={"equipment": list("aba")}, **settings))
    assert result.status == "infeasible" and reason in " ".join(result.reasons)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"absent": ["Ana"]}, "absent needs named people"),
        ({"skills": {"Ana": {1: 1}}, "absent": ["Anna"]}, "absent: unknown worker 'Anna'"),
        ({"cobots": 1}, "cobots needs a column cobot_time"),
        ({"cobot_cost": 1}, "cobot_cost needs cobots"),
        ({"objectives": ["cobots"]}, "needs cobots=Q"),
    ],
)
def test_a_setting_that_cannot_count_is_refused(settings, cause):
    with pytest.raises(alb.InputError, match=cause):
        instance({"time": [4]}, **settings)


def test_the_report_names_the_person_who_limits_the_line():
    skills = {"Ana": {1: "80%", 2: 1}, "Bo": {1: 0, 2: 1}}
    result = alb.solve(instance({"time": [8, 3]}, skills=skills))
    assert result.chosen.objectives["cycle_time"] == 10
    (limit,) = result.instance.view(result.chosen.plan).limits
    assert limit.startswith("The pace is set by Ana") and limit.endswith("Nobody else who is there can do task 1.")


def test_in_the_morning_the_plan_says_who_moves_where():
    """Only Jo can stand in for Lea, and only Nia is free to stand in for Jo."""
    result = alb.solve(alb.read(ROOT / "examples" / "sewing.csv", **MORNING, absent=["Lea"]), time_limit=60)
    assert (result.status, result.points) == ("optimal", [(3,)])
    people = ["Lea is absent from station 110.", "Jo moves from station 90 to 110.", "Nia joins station 90."]
    assert Shown.of(result.instance, result.chosen).changes.people == people
    today = result.instance.check(result.instance.plan_from(result.instance.case.today))
    assert today.violations == ["station 110 has Lea, who is absent"]


def test_a_type_may_be_called_robot_on_a_line_with_cobots():
    texts = {"today_station": ["1"], "today_worker": ["robot"], "locked": ["x"]}
    numbers = {"robot": [4], "hand": [4], "cobot_time": [3]}
    problem = instance(numbers, texts=texts, worker_cost={"robot": 5, "hand": 1}, cobots=1, cycle_time=4)
    assert alb.solve(problem).chosen.objectives["cost"] == Fraction(5)
