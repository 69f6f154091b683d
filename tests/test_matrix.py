"""Every algorithm on every problem. Both are discovered from the code, so a new one is covered at once."""

from functools import cache
from operator import le

import pytest

import alb
from alb import algorithms, problems
from alb.core.errors import InputError
from tests.support import instance

ARCS = [(1, 3), (2, 3), (2, 5), (4, 5)]
ZONING = {"together": [[1, 4]], "apart": [[2, 3]], "pinned": {3: 2}}
TIMES = {"time:A": [4, 3, 5, 2, 4], "time:B": [3, 0, 4, 4, 2]}
TEXTBOOK = ("rpw", "lcr", "kilbridge-wester", "comsoal")
BUDGET = {"population": 20, "generations": 30, "start_evaluations": 100}

# A small line for each problem: columns, list columns and settings.
SMALL = {
    "simple": (TIMES, {}, {}),
    "line": (TIMES, {}, {"max_operators": 2, "setups": {(1, 4): (1, 3), (3, 5): (2, 1)}}),
    "setups": (
        {"time": [4, 3, 5, 2, 4]},
        {},
        {"setups": {(1, 4): (1, 3), (4, 1): (2, 0), (3, 5): (2, 1), (2, 2): (0, 1)}},
    ),
    "multi_manned": (TIMES, {}, {"max_operators": 2, "cycle_time": 6}),
    "hierarchical": (
        {"I": [4, 3, 5, 2, 4], "II": [6, 5, None, 3, 7]},
        {},
        {"worker_cost": {"I": 5, "II": 3}, "stations": 3},
    ),
    "workers": (
        {f"{w}:{m}": [1 + (3 * t + 5 * ord(w) + t * ord(m)) % 7 for t in range(5)] for w in "xyz" for m in "AB"}
        | {f"cost:{w}": [(t * ord(w)) % 7 for t in range(5)] for w in "xyz"},
        {},
        {"demand": {"A": 2, "B": 1}},
    ),
    "helpers": (
        TIMES | {"saving": [1, 1, 2, 0, 2]},
        {"skilled": (("a", "b"), ("a", "c"), ("b", "c"), ("a", "d"), ("b", "d"))},
        {"cycle_time": 8, "station_cost": 9, "helper_salary": 1, "salary": {"a": 3, "b": 4, "c": 5, "d": 2}},
    ),
    "uline": (
        TIMES | {"level": [1, 2, 1, 1, 2]},
        {},
        {
            "cycle_time": 12,
            "period_demand": {"A": [3, 5], "B": [4, 2]},
            "regular_time": 50,
            "overtime_rate": 2,
            "initial_workers": {1: 1, 2: 1},
            "hiring_cost": {1: [9, 9], 2: [12, 12]},
            "firing_cost": {1: [5, 5], 2: [7, 7]},
            "salary": {1: [10, 10], 2: [14, 14]},
            "training_cost": {1: {2: [3, 3]}},
        },
    ),
    "conveyor": (
        TIMES | {"duplication_cost": [2, 1, 3, 2, 1]},
        {},
        {"demand": {"A": 1, "B": 1}, "launch_interval": 9, "max_stations": 3, "station_cost": 5},
    ),
}


@cache
def small(kind):
    assert kind in SMALL, f"add a small line for problem={kind} to this test"
    numbers, lists, settings = SMALL[kind]
    zoning = ZONING if "pinned" in problems.setting_names([kind]) else {}
    return instance(numbers, ARCS, lists, problem=kind, **settings, **zoning)


def solved(kind, algo, seed=1):
    budget = {key: value for key, value in BUDGET.items() if key in algorithms.defaults(algo)}
    return alb.solve(small(kind), algo, seed=seed, time_limit=600, **budget)


@cache
def proved_front(kind):
    result = solved(kind, "auto")
    assert result.status == "optimal"
    return result.points


def is_refused(kind, algo):
    return algorithms.refusal(algorithms.build(algorithms.defaults(algo)), problems.kind_of(kind)) is not None


@pytest.mark.parametrize("algo", algorithms.names())
@pytest.mark.parametrize("kind", problems.names())
def test_an_algorithm_gives_valid_repeatable_plans_or_refuses_clearly(kind, algo):
    problem = small(kind)
    if is_refused(kind, algo):
        with pytest.raises(InputError, match=f"algo={algo} does not run on problem={kind}: .*Try algo="):
            solved(kind, algo)
        return
    if algo in TEXTBOOK:  # this line asks for a front, with zoning; they have tests of their own
        with pytest.raises(InputError, match="try algo=auto"):
            solved(kind, algo)
        return
    result = solved(kind, algo)
    assert result.solutions
    assert result.status in ("optimal", "feasible")
    for solution in result.solutions:
        verdict = problem.check(solution.plan)
        assert (verdict.violations, verdict.objectives) == ([], solution.objectives)
        if problem.rules:
            station_of = {row["task"]: row["station"] for row in problem.rows(solution.plan)}
            assert station_of["1"] == station_of["4"]
            assert station_of["2"] != station_of["3"] == "2"
    assert not any(all(map(le, one, other)) for one in result.points for other in result.points if one != other)
    assert len(set(result.points)) == len(result.points)
    assert all(any(all(map(le, best, point)) for best in proved_front(kind)) for point in result.points)
    if result.status == "optimal":
        assert result.points == proved_front(kind)
    for column, name in enumerate(problem.objectives):
        assert float(result.bounds.get(name, 0)) <= min(point[column] for point in proved_front(kind))
    assert solved(kind, algo).solutions == result.solutions


def test_only_the_hybrid_ga_the_textbook_rules_and_cpsat_are_tied_to_some_problems():
    refused = {(kind, algo) for kind in problems.names() for algo in algorithms.names() if is_refused(kind, algo)}
    homes = {"hga": "conveyor"} | dict.fromkeys(TEXTBOOK, "simple")
    assert refused == {(kind, algo) for kind in problems.names() for algo, home in homes.items() if kind != home} | {
        (kind, "cpsat") for kind in ("conveyor", "helpers", "uline")
    } | {("line", "mip")}


@pytest.mark.parametrize("kind", problems.names())
def test_a_plan_survives_its_table_and_can_be_drawn(kind):
    problem = small(kind)
    solution = solved(kind, "auto").chosen
    again = problem.check(problem.plan_from(problem.rows(solution.plan)))
    assert (again.violations, again.objectives) == ([], solution.objectives)
    drawn = {job.task for station in problem.view(solution.plan).stations for job in station.jobs}
    assert drawn == set(problem.line.tasks)
