import moocore
import numpy as np
import pytest
from deap import tools

from alb.algorithms import build, defaults
from alb.algorithms.evolution.individuals import Individual, Least
from alb.algorithms.ranking import crowding, pareto_ranks, weight_vectors, weighted_order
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
def test_the_best_by_merit_are_those_that_selnsga2_keeps(objectives):
    rng, method = np.random.default_rng(2), build(defaults("nsga2"))
    for _ in range(30):
        points = rng.random((40, objectives))
        pool = [Individual([row]) for row in range(40)]
        for individual, point in zip(pool, points, strict=True):
            individual.fitness = Least((-1.0,) * objectives, tuple(-point))
        deaps = [row for (row,) in tools.selNSGA2(pool, 20)]
        ranks = pareto_ranks(Scores(points, np.zeros(40)))
        standing = list(zip(ranks.tolist(), (-crowding(points, ranks)).tolist(), strict=True))
        ours = np.argsort(-method.merit(points))[:20]
        assert sorted(standing[row] for row in ours) == sorted(standing[row] for row in deaps)


def test_a_weighted_order_puts_invalid_plans_last():
    scores = Scores(np.array([[0.0, 0], [9, 1], [1, 4], [8, 8]]), np.array([2.0, 0, 0, 1]))
    assert weighted_order(scores, np.array([1.0, 2])).tolist() == [2, 1, 3, 0]


def test_weight_vectors_start_with_the_ends():
    assert np.array(weight_vectors(2, 5)).tolist() == [[1, 0], [0, 1], [0.25, 0.75], [0.5, 0.5], [0.75, 0.25]]
    assert [len(weight_vectors(*each)) for each in ((1, 7), (2, 1), (3, 7), (3, 10))] == [1, 2, 6, 10]
