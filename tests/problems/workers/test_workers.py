"""The worked example of the paper, the settings, and the causes that are named."""

import json
from fractions import Fraction

import numpy as np
import pytest

import alb
from alb.core.errors import InputError
from alb.core.paths import CONF
from alb.core.view import Sheet, Timeline
from alb.io.case_writer import write_case
from alb.line.solvers.fast.workers.archive import admit, new_archive, points_of, thin
from alb.line.solvers.fast.workers.arrays import Compiled
from experiments.benchmarks.workers.reach import reachable_front, rounded
from scripts.make_workers_cases import cases
from tests.support import instance


def plan(*stations):
    return {"stations": [{"worker": each.split()[0], "tasks": each.split()[1:]} for each in stations]}


WORKED = plan("w4 2 1 7", "w1 9 4 6", "w3 3 5", "w2 8 10")
TWO = {"a:A": [1, 2, 3], "b:A": [2, 2, 2]}


def reference_front():
    stored = json.loads((CONF / "reference" / "workers10.json").read_text())["solutions"]
    return rounded(each["objectives"].values() for each in stored)


def test_the_worked_schedule_has_the_papers_three_cycle_times_and_cost():
    verdict = alb.read("workers10").check(WORKED)
    assert verdict.violations == []
    assert (verdict.objectives["cycle_time"], verdict.objectives["cost"]) == (54, 744)
    assert verdict.figures == {"cycle_time:A": 50, "cycle_time:B": 60, "average_cycle_time": 55}
    by_hand = (0.6 * np.std([47, 47, 43, 50]) + 0.4 * np.std([33, 48, 43, 60])) / 54
    assert verdict.objectives["variation"] == pytest.approx(by_hand)


def test_the_view_has_the_papers_start_and_end_times():
    panels = {panel.title: panel for panel in alb.read("workers10").view(WORKED).panels}
    ends = {model: [row[5] for row in panels["Schedule"].rows if row[0] == model] for model in "AB"}
    assert ends == {"A": [0, 13, 47, 66, 66, 94, 121, 137, 160, 187], "B": [20, 33, 33, 52, 81, 81, 98, 124, 157, 184]}
    assert isinstance(panels["Cycle times"], Sheet)
    assert [row[1] for row in panels["Cycle times"].rows] == [50, 60, 55, 54]
    several = panels["5 units"]
    assert isinstance(several, Timeline)
    assert [group[-2] for group in dict.fromkeys(bar.group for bar in several.bars)] == list("ABABA")
    for lane in {bar.lane for bar in several.bars}:
        bars = [bar for bar in several.bars if bar.lane == lane]
        assert all(one.end <= other.start for one, other in zip(bars, bars[1:], strict=False))  # noqa: RUF007


def test_auto_proves_the_complete_front():
    result = alb.solve(alb.read("workers10"), time_limit=600)
    assert (result.status, len(result.points)) == ("optimal", 31)
    assert rounded(result.points) == reference_front()


def test_gp_siff_finds_what_bisection_can_reach_and_breakpoints_reach_further():
    problem = alb.read("workers10")
    reachable = reachable_front(problem)
    assert len(reachable & rounded(alb.solve(problem, "gp-siff").points)) >= 0.9 * len(reachable)
    wider = rounded(alb.solve(problem, "gp-siff", encoding="breakpoints", generations=300).points)
    assert (wider & reference_front()) - reachable


def test_bisection_splits_the_papers_chromosome_as_the_paper_does():
    problem = alb.read("workers10")
    order = [2, 1, 7, 9, 4, 6, 3, 5, 8, 10]
    genome = np.array([1 - order.index(task) / 10 for task in range(1, 11)] + [0.9, 0.1, 0.6, 0.3])
    assert problem.encodings["bisection"](problem).decode(genome) == problem.plan_from(problem.rows(WORKED))


def test_objectives_select_and_prefer_chooses():
    result = alb.solve(alb.read("workers10", objectives=["cycle_time", "cost"], prefer={"cost": 1}), time_limit=600)
    assert (result.status, result.points[0], result.points[-1]) == ("optimal", (42.6, 795), (84.6, 692))
    assert result.chosen.objectives["cost"] == 692


def test_mip_claims_no_proof_while_variation_is_an_objective():
    assert alb.solve(instance(TWO), "mip").status == "feasible"
    assert alb.solve(instance(TWO, objectives=["cycle_time"]), "mip").status == "optimal"


def test_equal_variations_are_equal_floats():
    # sqrt(2) + sqrt(8) = sqrt(18): loads (x, 0, 0) have the deviation x * sqrt(2) / 3.
    values = set()
    for first, second in ((1, 2), (3, 0), ("0.1", "0.7"), (11, 13), (5, 44)):
        problem = instance(
            {f"{worker}:{model}": [time] for worker in "abc" for model, time in (("A", first), ("B", second))}
        )
        values.add(problem.check(plan("a 1", "b", "c")).objectives["variation"])
    assert len(values) == 1


def test_the_archive_leaves_near_ties_to_the_exact_check_and_says_when_it_dropped_a_plan():
    archive = new_archive(Compiled.of(alb.read("workers10")))
    somewhere = np.zeros(10, np.int64), np.arange(4)
    for point in ((5, 0.3, 7, 1), (5, 0.3 + 1e-16, 7, 2), (5, 0.3, 8, 1), (5, 0.31, 7, 3)):
        admit(archive, point, *somewhere)
    assert (archive.size[0], archive.lost[0]) == (2, 0)
    for cycle in range(6, 16):
        admit(archive, (cycle, 1 / cycle, 20 - cycle, cycle), *somewhere)
    best = points_of(archive).min(axis=0)
    thin(archive, 4)
    assert (archive.size[0], archive.lost[0]) == (4, 1)
    assert (points_of(archive).min(axis=0) == best).all()


def test_a_line_too_large_to_prove_gets_plans_and_true_bounds():
    result = alb.solve(alb.read("workers35_7"), time_limit=1)
    assert result.status == "feasible"
    assert all(result.bounds[name] <= each.objectives[name] for each in result.solutions for name in each.objectives)
    assert result.solutions


@pytest.mark.parametrize(
    ("stations", "violation"),
    [
        (("a 1 2 3", "a"), "worker a stands at 2 stations"),
        (("a 1 2 3",), "worker b has no station"),
        (("a 1 2", "c 3"), "unknown worker 'c'"),
        (("a 1", "b 2 3"), "worker b at station 2 cannot do task 2"),
        (("a 2 3", "b 1"), "comes before its predecessor"),
    ],
)
def test_the_check_names_each_violation(stations, violation):
    problem = instance({"a:A": [1, 2, 3], "b:A": [2, None, 2]}, [(1, 3)])
    assert any(violation in found for found in problem.check(plan(*stations)).violations)
    assert problem.view(plan(*stations)).stations


@pytest.mark.parametrize(
    ("numbers", "settings", "cause"),
    [
        (TWO, {"stations": 3}, "too few workers: the line has 3 stations"),
        (TWO, {"pinned": {2: 3}}, "too few workers: task 2 is pinned to station 3"),
        (TWO, {"apart": [[1, 2, 3]]}, "too few workers: tasks 1, 2, 3 must be apart"),
        ({"a:A": [1, None], "b:A": [1, None]}, {}, "nobody can do task 2"),
    ],
)
def test_the_cause_of_having_no_plan_is_named(numbers, settings, cause):
    result = alb.solve(instance(numbers, **settings))
    assert result.status == "infeasible"
    assert cause in result.reasons[0]


@pytest.mark.parametrize(
    ("numbers", "settings", "message"),
    [
        (TWO, {"workers": ["a", "a"]}, "names a more than once"),
        (TWO, {"workers": ["a", "c"]}, "no column c:A"),
        (TWO, {"objectives": ["cost"]}, "unknown objective 'cost'"),
        (TWO | {"cost:a": [1, 1, 1]}, {}, "no column cost:b"),
        (TWO | {"cost:a": [1, 1, 1], "cost:b": [1, None, 1]}, {}, "task 2: cost:b is inf"),
        ({"time": [1]}, {"problem": "workers"}, "needs times for each worker"),
    ],
)
def test_bad_input_is_named(numbers, settings, message):
    with pytest.raises(InputError, match=message):
        instance(numbers, **settings)


def test_decimal_times_are_exact():
    problem = instance({"a": ["0.1", "0.2"]}, workers=["a"])
    assert problem.check(plan("a 1 2")).objectives == {"cycle_time": Fraction(3, 10), "variation": 0}


def test_the_generated_cases_are_the_generators_output(tmp_path):
    for case in cases():
        write_case(case, tmp_path)
    assert len(list(tmp_path.iterdir())) == 24
    assert all(path.read_bytes() == (CONF / "cases" / path.name).read_bytes() for path in tmp_path.iterdir())
