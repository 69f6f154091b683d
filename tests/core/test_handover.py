from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alb.core.run import Limits, Run
from alb.core.spread import spread_order
from tests.support import instance, plan_of

# One task and one station, so each worker type is a point of the front: (time, cost).
POINTS = np.array([[1, 9], [2, 8], [5, 5], [8, 2], [9, 1]], np.float64)


def handed_over(time_limit, *, proved=False, **settings):
    """On a clock that starts at the limit of 10 s, and moves on by 0.15 s for each plan."""
    types = {f"T{row}": [int(time)] for row, (time, _) in enumerate(POINTS)}
    costs = {f"T{row}": int(cost) for row, (_, cost) in enumerate(POINTS)}
    problem = instance(types, worker_cost=costs, stations=1, **settings)
    run = Run(problem, Limits(time_limit=time_limit))
    run.clock = SimpleNamespace(seconds=10.0)

    def plan_at(row):
        run.clock.seconds += 0.15
        return plan_of(problem, [0], [row])

    run.hand_over(POINTS, plan_at, proved=proved)
    return [run.front.point(solution) for solution in run.front.polished()], run.proved


@pytest.mark.parametrize(("settings", "kept"), [({}, (2, 8)), ({"weights": {"cost": 1}}, (5, 5))])
def test_a_polish_that_makes_a_plan_worse_is_not_taken(monkeypatch, settings, kept):
    problem = instance({"A": [2], "B": [5]}, worker_cost={"A": 8, "B": 5}, stations=1, **settings)
    monkeypatch.setattr(type(problem), "polish", lambda *_: plan_of(problem, [0], [1]))
    run = Run(problem, Limits())
    run.offer(plan_of(problem, [0], [0]))
    assert list(map(run.front.point, run.front.polished())) == [kept]


def test_a_late_front_keeps_its_ends_and_its_middle():
    assert handed_over(10) == ([(1, 9), (5, 5), (9, 1)], False)


def test_the_least_weighted_sum_is_kept_however_late():
    assert handed_over(1, weights={"cycle_time": 1, "cost": 3}) == ([(9, 1)], False)


def test_nothing_is_left_out_in_good_time_or_without_a_limit():
    assert len(handed_over(20)[0]) == len(handed_over(None)[0]) == 5


def test_a_proved_front_is_whole_however_late():
    assert handed_over(1, proved=True) == ([(1, 9), (2, 8), (5, 5), (8, 2), (9, 1)], True)


@given(st.lists(st.tuples(*[st.integers(0, 3)] * 3), max_size=12))
def test_the_spread_order_has_every_row_once_and_the_best_values_first(rows):
    points = np.array(rows, np.float64).reshape(-1, 3)
    order = list(spread_order(points))
    assert sorted(order) == list(range(len(points)))
    assert not rows or (points[order[:3]].min(axis=0) == points.min(axis=0)).all()
