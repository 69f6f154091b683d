import moocore
import numpy as np
import pytest

import alb
from alb.core.growth import MOST_ROWS, growth_of
from alb.core.result import Solution
from alb.core.run import Limits, Run
from alb.io.results import read_result, result_as_bytes


def test_a_point_keeps_the_moment_at_which_it_was_first_seen():
    run = Run(alb.read("case1"), Limits())
    for run.evaluations, points in ((10, [(1, 9), (9, 1)]), (20, [(1, 9), (5, 5)]), (30, [(5, 5)])):
        run.note(points)
    polished = [Solution({"cycle_time": time, "cost": cost}, {}) for time, cost in ((1, 9), (4, 5), (9, 1))]
    growth = run.growth(polished, 7.0)
    assert [row[1:] for row in growth] == [[10, 1, 9], [10, 9, 1], [20, 5, 5], [30, 4, 5]]
    assert growth[-1][0] == 7.0
    assert [moment.best for moment in run.history] == [{"cycle_time": 1, "cost": 1}]


@pytest.mark.parametrize("algo", ["auto", "nsga2"])
def test_a_front_is_recorded_and_a_single_value_is_not(algo, tmp_path):
    budget = {} if algo == "auto" else {"generations": 3}
    result = alb.solve(alb.read("case1"), algo, **budget)
    assert set(result.points) <= {tuple(row[2:]) for row in result.growth}
    (tmp_path / "result.json").write_bytes(result_as_bytes(result))
    assert read_result(tmp_path / "result.json").growth == result.growth
    assert alb.solve(alb.read("case1", objectives=["cycle_time"]), algo, **budget).growth == []


def test_a_long_record_is_thinned_with_little_loss_and_ends_in_the_whole_front():
    count = 5000
    points = np.random.default_rng(1).dirichlet(np.ones(3), count) + np.geomspace(1, 0.01, count)[:, None]
    found = {tuple(point): (row / 100, row) for row, point in enumerate(points.tolist())}
    final = [tuple(point) for point in points[-200:] * (1 + 1e-15)]
    rows = np.array(growth_of(found, final))
    assert len(rows) <= MOST_ROWS + len(final)
    assert rows[-200:, 1].tolist() == list(range(count - 200, count))
    for spent in (10, 100, 1000, 4000):
        whole, kept = (
            moocore.hypervolume(each, ref=[3, 3, 3]) for each in (points[:spent], rows[rows[:, 1] < spent, 2:])
        )
        assert 0.95 * whole <= kept <= whole
