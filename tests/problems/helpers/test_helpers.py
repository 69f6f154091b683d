"""The reference cases, both limits, the check, and the causes that are named."""

import json

import numpy as np
import pytest

import alb
from alb.core.errors import InputError
from alb.core.paths import CONF
from alb.io.case_writer import write_case
from scripts.make_helpers_cases import cases
from tests.support import instance


def line(times=(6, 5, 4), savings=(2, 1, 1), skilled=("a b", "a", "b c"), **settings):
    prices = {"cycle_time": 12, "station_cost": 100, "helper_salary": 1, "salary": {"a": 10, "b": 20, "c": 5}}
    lists = {"skilled": tuple(tuple(names.split()) for names in skilled)}
    return instance({"time": times, "saving": savings}, (), lists, **prices | settings)


def reference(case):
    solution = json.loads((CONF / "reference" / f"{case}.json").read_text())["solutions"][0]
    return solution.pop("objectives")["cost"], solution


@pytest.mark.parametrize("case", ["helpers9", "helpers21", "helpers32", "helpers61"])
def test_the_reference_plan_costs_what_it_says(case):
    cost, plan = reference(case)
    verdict = alb.read(case).check(plan)
    assert (verdict.violations, verdict.objectives) == ([], {"cost": cost})


@pytest.mark.parametrize(("case", "algo"), [("helpers9", "mip"), ("helpers9", "auto"), ("helpers21", "auto")])
def test_the_optimum_is_proved(case, algo):
    result = alb.solve(alb.read(case), algo, time_limit=600)
    assert (result.status, result.points) == ("optimal", [(reference(case)[0],)])


def test_default_rkga_comes_within_five_per_cent():
    assert alb.solve(alb.read("helpers32"), "rkga").points[0][0] <= 1.05 * reference("helpers32")[0]


@pytest.mark.parametrize("algo", ["auto", "mip", "rkga"])
@pytest.mark.parametrize(
    ("limits", "cost"),
    [
        ({}, 117),  # one station: a and c, and two helpers to take 15 down to 12
        ({"max_assignments": 5, "max_people": 4}, 117),
        ({"max_assignments": 4}, 215),  # 3 tasks leave room for one helper, so two stations
        ({"max_people": 3}, 215),  # as do 2 workers
    ],
)
def test_both_station_limits_bind(algo, limits, cost):
    budget = {"generations": 30} if algo == "rkga" else {}
    assert alb.solve(line(**limits), algo, time_limit=600, **budget).points == [(cost,)]


def test_the_station_with_the_fewest_candidates_chooses_first():
    # In line order, station 1 would take a, the only one who can do task 2.
    problem = line(times=(9, 9), savings=(0, 0), skilled=("a b", "a"))
    plan = problem.encodings["crews"](problem).decode(np.array([0.9, 0.1, 0, 0]))
    assert [station["crew"] for station in plan["stations"]] == [{"b": ["1"]}, {"a": ["2"]}]


@pytest.mark.parametrize(
    ("change", "violation"),
    [
        ({"helped": ["1"]}, "takes 13, more than the cycle time of 12"),
        ({"helped": ["1", "1", "2"]}, "task 1 has 2 helpers"),
        ({"helped": ["1", "2", "3"]}, "6 tasks and helpers, more than max_assignments=5"),
        ({"helped": ["1", "2", "9"]}, "a helper for task 9, which is not at that station"),
        ({"crew": {"a": ["1", "2", "3"]}}, "worker a at station 1 cannot do task 3"),
        ({"crew": {"a": ["1", "2"]}}, "task 3 at station 1 needs one worker, but has none"),
        ({"crew": {"a": ["1", "2"], "b": ["1", "3"]}}, "task 1 at station 1 needs one worker, but has 2"),
        ({"crew": {"a": ["1", "2"], "z": ["3"]}}, "unknown worker 'z'"),
        ({"crew": {"a": ["2"], "b": ["1"], "c": ["3"]}}, "5 workers and helpers, more than max_people=4"),
    ],
)
def test_the_check_names_each_violation(change, violation):
    problem = line(max_assignments=5, max_people=4)
    station = {"tasks": ["1", "2", "3"], "crew": {"a": ["1", "2"], "c": ["3"]}, "helped": ["1", "2"]}
    assert problem.check({"stations": [station]}).violations == []
    broken = {"stations": [station | change]}
    assert any(violation in found for found in problem.check(broken).violations)
    assert problem.view(broken).stations


def test_a_worker_stands_at_one_station():
    stations = [{"tasks": ["1"], "crew": {"a": ["1"]}}, {"tasks": ["2", "3"], "crew": {"a": ["2"], "c": ["3"]}}]
    assert line().check({"stations": stations}).violations == ["worker a stands at 2 stations"]


def test_a_table_keeps_empty_stations_and_idle_workers_and_refuses_an_unclear_mark():
    problem = line()
    busy = {"tasks": ["1", "2", "3"], "crew": {"a": ["1", "2"], "c": ["3"], "b": []}, "helped": ["1", "2"]}
    plan = {"stations": [{"tasks": [], "crew": {}, "helped": []}, busy]}
    assert problem.plan_from(problem.rows(plan)) == plan
    assert problem.check(plan).objectives == {"cost": 237}
    assert len(problem.view(plan).panels[0].rows) == 5
    with pytest.raises(InputError, match="task 1: helped is 'maybe'"):
        problem.plan_from([{"task": "1", "station": "1", "worker": "a", "helped": "maybe"}])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"skilled": ("a", "", "b")}, "nobody can do task 2: it is outside every worker's skills"),
        ({"times": (15, 5, 4)}, "task 1 takes 13 even with a helper, more than the cycle time of 12"),
        ({"times": (13, 5, 4), "max_people": 1}, "task 1 takes 13 with the 0 helpers that max_people=1"),
        ({"times": (7, 7, 7), "skilled": ("a", "a", "a")}, "too few workers: the tasks need at least 2 stations"),
        ({"times": (9, 9, 1), "skilled": ("a", "a", "b c")}, "too few workers: tasks 1, 2 need at least 2 stations"),
        ({"skilled": ("a b",) * 3, "max_assignments": 1}, "need at least 3 stations under max_assignments=1"),
        (
            {"times": (8, 8, 8), "savings": (1, 1, 1), "skilled": ("a b",) * 3},
            "3 stations because no two of 1, 2, 3 fit",
        ),
        ({"together": [[1, 2, 3]], "cycle_time": 10}, "must share a station and take 11 even with a helper each"),
    ],
)
def test_the_cause_of_having_no_plan_is_named(changes, cause):
    result = alb.solve(line(**changes))
    assert result.status == "infeasible"
    assert cause in result.reasons[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"skilled": ("a", "d", "b")}, "the skilled column names d"),
        ({"savings": (7, 1, 1)}, "task 1: a helper cannot save 7 of 6"),
        ({"savings": (None, 1, 1)}, "task 1: its saving is inf"),
        ({"cycle_time": None}, "cycle_time is missing"),
        ({"max_people": 0}, "max_people=0"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        line(**changes)


def test_the_generated_cases_are_the_generators_output(tmp_path):
    for case in cases():
        write_case(case, tmp_path)
    assert len(list(tmp_path.iterdir())) == 24
    assert all(path.read_bytes() == (CONF / "cases" / path.name).read_bytes() for path in tmp_path.iterdir())
