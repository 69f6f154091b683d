from fractions import Fraction

import pytest

import alb
from alb.core.errors import InputError
from alb.report.shown import Shown
from tests.support import instance

CHAIN = [(1, 2), (2, 3)]


def plan(*stations):
    return {"stations": [{"tasks": list(tasks), "operators": operators} for tasks, operators in stations]}


def test_a_long_task_names_the_parallel_stations_that_would_do():
    result = alb.solve(instance({"time": [4, 25, 6]}, CHAIN, cycle_time=10))
    assert result.status == "infeasible" and "max_parallel=3" in " ".join(result.reasons)
    result = alb.solve(instance({"time": [4, 25, 6]}, CHAIN, cycle_time=10, max_parallel=3))
    assert result.points == [(4,)]


def test_efficiency_counts_operators():
    problem = instance({"time": [4, 25, 6]}, CHAIN, cycle_time=10, max_parallel=3)
    figures = Shown.of(problem, alb.solve(problem).chosen).figures
    assert (figures.efficiency, figures.idle) == (Fraction(35, 40), 5)


def test_any_saves_an_operator_where_needed_cannot():
    def solved(**settings):
        return alb.solve(instance({"time": [6, 6, 6]}, CHAIN, cycle_time=10, max_parallel=2, **settings)).chosen

    assert solved().plan == plan(("1", 1), ("2", 1), ("3", 1))
    assert solved(parallel="any").plan == plan(("123", 2))


def test_among_equal_plans_it_leans_to_fewer_parallel_stations():
    problem = instance({"time": [5] * 8}, [(n, n + 1) for n in range(1, 8)], operators=4, max_parallel=4)
    assert [station["operators"] for station in alb.solve(problem).chosen.plan["stations"]] == [1, 1, 1, 1]


def test_stations_only_caps_and_operators_asks_for_the_cycle_time():
    problem = instance({"time": [4, 25, 6]}, CHAIN, operators=5, stations=1, max_parallel=3)
    assert alb.solve(problem).chosen.objectives == {"operators": 3, "cycle_time": Fraction(35, 3)}


@pytest.mark.parametrize(
    ("stations", "words"),
    [
        ([("1", 1), ("2", 2), ("3", 1)], "station 2"),
        ([("1", 2), ("2", 3), ("3", 1)], "its longest task needs only 1"),
        ([("123", 4)], "from 1 to max_parallel=3"),
        ([("12", 3), ("", 2), ("3", 1)], "an empty station has 1"),
    ],
)
def test_violations(stations, words):
    problem = instance({"time": [4, 25, 6]}, CHAIN, cycle_time=10, max_parallel=3)
    assert any(words in violation for violation in problem.check(plan(*stations)).violations)


def test_operators_mean_nothing_without_the_rule():
    assert instance({"time": [4, 25]}, stations=2).check(plan(("12", 2))).violations
    with pytest.raises(InputError, match="parallel=needed takes a cycle time"):
        instance({"time": [4, 25]}, operators=3, max_parallel=2, parallel="needed")
