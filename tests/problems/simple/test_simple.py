from fractions import Fraction

import pytest

from alb import problems
from alb.problems.simple.generator import generate
from tests.support import instance

CHAIN = [(1, 2), (2, 3)]
U_PLAN = {"stations": [{"tasks": ["1", "3"], "back": ["3"]}, {"tasks": ["2"], "back": []}]}


def plan(*stations):
    return {"stations": [{"tasks": tasks.split()} for tasks in stations]}


def test_figures_are_those_worked_by_hand():
    # The stations' highest loads are 9 (A), 6 (B) and 5, so smoothness is the root of 3² + 4².
    problem = instance({"time:A": [4, 5, 2, 5], "time:B": [1, 1, 6, 0]}, CHAIN)
    verdict = problem.check(plan("1 2", "3", "4"))
    assert (verdict.violations, verdict.objectives) == ([], {"stations": 3, "cycle_time": 9})
    assert verdict.figures == {"smoothness": 5}


def test_decimals_add_up_exactly():
    assert instance({"time": [0.1, 0.2]}, cycle_time=0.3).check(plan("1 2")).violations == []
    assert instance({"time": [0.1, 0.2000001]}, cycle_time=0.3).check(plan("1 2")).violations


def test_the_average_load_is_weighted_by_demand():
    problem = instance({"time:A": [8, 7], "time:B": [2, 2]}, load="average", demand={"A": 1, "B": 3}, stations=1)
    assert problem.check(plan("1 2")).objectives["cycle_time"] == Fraction(15 + 3 * 4, 4)


def test_a_u_line_may_join_the_first_task_and_the_last():
    assert instance({"time": [2, 5, 3]}, CHAIN, cycle_time=5, layout="u").check(U_PLAN).violations == []


@pytest.mark.parametrize(
    ("settings", "checked", "words"),
    [
        ({}, U_PLAN, "the line is straight"),
        ({"layout": "u"}, plan("1 3", "2"), "task 3 (station 1) comes before its predecessor"),
        ({"cycle_time": 7}, plan("1", "2 3"), "station 2 takes 8, more than the cycle time of 7"),
        ({"stations": 2}, plan("1", "2", "3"), "more than the 2 allowed"),
        ({}, plan("1 2", "2 3"), "task 2 is assigned 2 times"),
        ({}, plan("1 2 3 9"), "task 9 is not in the table"),
    ],
)
def test_each_fault_is_named(settings, checked, words):
    violations = instance({"time": [2, 5, 3]}, CHAIN, **settings).check(checked).violations
    assert any(words in violation for violation in violations)


def test_the_generator_follows_its_seed():
    assert generate(50, seed=3) == generate(50, seed=3)
    assert generate(50, seed=3).table != generate(50, seed=4).table
    problem = problems.build(generate(500, models=3, cycle_time=100))
    assert (len(problem.line.tasks), len(problem.times.models), problem.obstacles()) == (500, 3, [])
