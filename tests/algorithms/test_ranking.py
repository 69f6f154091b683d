import moocore
import numpy as np
import pytest

from alb.algorithms import deap_selection
from alb.algorithms.genetic import tournaments
from alb.algorithms.ranking import crowded_order, crowding, pareto_ranks, weight_vectors, weighted_order
from alb.core.encoding import Scores


@pytest.mark.parametrize("objectives", [2, 3])
def test_ranks_with_many_ties_agree_with_moocore(objectives):
    rng = np.random.default_rng(1)
    for _ in range(100):
        points = rng.integers(5, size=(rng.integers(1, 40), objectives)).astype(float)
        expected = moocore.pareto_rank(points)
        assert np.array_equal(pareto_ranks(Scores(points, np.zeros(len(points)))), expected - expected.min())


def test_invalid_plans_follow_by_their_violation():
    scores = Scores(np.array([[0.0, 0], [9, 9], [1, 1], [8, 8], [5, 5]]), np.array([2.0, 0, 1, 0, 1]))
    assert pareto_ranks(scores).tolist() == [3, 1, 2, 0, 2]


def test_crowding_is_the_mean_gap_between_neighbours():
    points = np.array([[0.0, 10], [1, 6], [3, 5], [4, 0]])
    assert crowding(points, np.zeros(4, np.int64)) == pytest.approx(
        [np.inf, (3 / 4 + 0.5) / 2, (3 / 4 + 0.6) / 2, np.inf]
    )


@pytest.mark.parametrize("objectives", [1, 2, 3])
def test_orders_agree_with_deap(objectives):
    rng = np.random.default_rng(2)
    for _ in range(30):
        scores = Scores(rng.random((25, objectives)), rng.choice([0.0, 0, 0, 1, 2], 25))
        ranks, weights = pareto_ranks(scores), rng.random(objectives)
        merit = np.column_stack((ranks, crowding(scores.objectives, ranks)))
        assert merit[crowded_order(scores)] == pytest.approx(merit[deap_selection.crowded_order(scores)])
        assert np.array_equal(weighted_order(scores, weights), deap_selection.weighted_order(scores, weights))


@pytest.mark.parametrize("select", [tournaments, deap_selection.tournaments])
def test_the_best_of_three_draws_lies_a_quarter_down(select):
    assert select(3, np.random.default_rng(3), 4000).mean() == pytest.approx(1000, rel=0.05)


def test_weight_vectors_start_with_the_ends():
    assert np.array(weight_vectors(2, 5)).tolist() == [[1, 0], [0, 1], [0.25, 0.75], [0.5, 0.5], [0.75, 0.25]]
    assert [len(weight_vectors(*each)) for each in ((1, 7), (2, 1), (3, 7), (3, 10))] == [1, 2, 6, 10]
