"""The operators and selections of gp-siff and rkga, against hand-worked values and DEAP's own."""

import random
from collections import Counter
from operator import le
from types import SimpleNamespace

import numpy as np
import pytest
from deap import base, tools
from hypothesis import given
from hypothesis import strategies as st

import alb
from alb.algorithms import gp_siff, rkga, segment_operators
from alb.core.encoding import Segment
from alb.core.errors import InputError

SEGMENTS = (Segment("priority", 5), Segment("permutation", 4), Segment("switch", 3), Segment("value", 1))


class Most(base.Fitness):
    weights = (1.0,)


@given(
    st.integers(1, 3).flatmap(lambda size: st.lists(st.tuples(*[st.integers(0, 3)] * size), min_size=1, max_size=20))
)
def test_fitness_is_p_minus_q_plus_c(points):
    def expected(own):
        return sum(all(map(le, own, other)) - all(map(le, other, own)) for other in points) + len(points)

    assert gp_siff.fitness(np.array(points, float)).tolist() == [expected(own) for own in points]


def test_wmx_reorders_its_own_tail_by_the_other_parents_weights():
    own, other, cut = np.array([[2, 1, 7, 4, 5, 3, 6.0]]), np.array([[3, 7, 2, 6, 5, 1, 4.0]]), np.array([[3]])
    assert segment_operators.weight_mapped(own, other, cut).tolist() == [[2, 1, 7, 6, 5, 3, 4]]
    assert segment_operators.weight_mapped(other, own, cut).tolist() == [[3, 7, 2, 4, 5, 1, 6]]


@pytest.mark.parametrize("count", [1, 2, 7])
def test_each_crossover_keeps_what_it_should(count):
    rng = np.random.default_rng(count)
    parents = rng.random((count, 13))
    children = parents.copy()
    segment_operators.mate(children, SEGMENTS, 1, 1, rng)
    for row in range(0, count - 1, 2):
        old, new = parents[row : row + 2], children[row : row + 2]
        share = (new[0, :5] - old[1, :5]) / (old[0, :5] - old[1, :5])
        assert 0 < share[0] < 1
        assert share == pytest.approx([share[0]] * 5)
        assert new[:, :5].sum(axis=0) == pytest.approx(old[:, :5].sum(axis=0))
        assert (np.sort(new[:, 5:9]) == np.sort(old[:, 5:9])).all()
        assert (new[0, 9], new[0, 11]) == (old[0, 9], old[1, 11])
    assert count % 2 == 0 or (children[-1] == parents[-1]).all()


def test_the_two_mutations_have_their_own_rates():
    rng = np.random.default_rng(0)
    parents = rng.random((4000, 13))
    children = parents.copy()
    segment_operators.mutate(children, SEGMENTS, 0.2, 0.6, rng)
    swapped, changed = (children != parents)[:, :9].sum(axis=1), (children != parents)[:, 9:].sum(axis=1)
    assert (set(swapped), set(changed)) == ({0, 2}, {0, 1})
    assert (swapped.mean() / 2, changed.mean()) == pytest.approx((0.2, 0.6), abs=0.03)
    assert (np.sort(children[:, :5]) == np.sort(parents[:, :5])).all()
    assert ((children != parents) == ((children > 0.5) != (parents > 0.5)))[:, 9:12].all()


@pytest.mark.parametrize(
    ("ours", "deaps"),
    [
        (gp_siff.binary_tournaments, lambda individuals, count: tools.selTournament(individuals, count, 2)),
        (rkga.roulette, tools.selRoulette),
    ],
)
def test_a_selection_picks_as_often_as_deaps(ours, deaps, monkeypatch):
    monkeypatch.setattr(tools.selection, "random", random.Random(1))
    merit, draws = np.array([3.0, 0, 1, 6, 3]), 10_000
    individuals = [SimpleNamespace(row=row, fitness=Most((value,))) for row, value in enumerate(merit)]
    theirs = Counter(each.row for each in deaps(individuals, draws))
    shares = np.bincount(ours(merit, draws, np.random.default_rng(1)), minlength=5) / draws
    assert shares == pytest.approx([theirs[row] / draws for row in range(5)], abs=0.025)


def test_rank_selection_falls_in_a_straight_line():
    chosen = rkga.by_rank(np.array([1.0, 900, 2, 0]), 20_000, 2, np.random.default_rng(1))
    assert np.bincount(chosen) / 20_000 == pytest.approx(np.array([3, 7, 5, 1]) / 16, abs=0.015)


def test_adaptive_weights_divide_by_each_range():
    points = np.array([[10.0, 300, 7], [20, 100, 7], [15, 150, 7]])
    assert rkga.adaptive_weight_fitness(points).tolist() == [1, 1, 1.25]


def test_gains_within_the_tolerance_do_not_put_off_the_stall(capsys):
    def generations(tolerance):
        alb.solve(alb.read("helpers61"), "rkga", population=20, stall=25, stall_tolerance=tolerance, verbose=True)
        return int(capsys.readouterr().err.splitlines()[-1].split()[0])

    assert generations(0.9) == 25
    assert generations(1e-9) == generations(0) > 25


@pytest.mark.parametrize("algo", ["gp-siff", "rkga"])
def test_weights_lead_to_one_plan_of_low_weighted_sum(algo):
    result = alb.solve(alb.read("workers10", weights={"cycle_time": 5, "cost": 1}), algo, generations=300)
    [(cycle_time, _, cost)] = result.points
    assert 5 * cycle_time + cost <= 997  # the reference front has 996, 997 and then 1005


@pytest.mark.parametrize("algo", ["gp-siff", "rkga"])
def test_a_tiny_population_with_no_operators_still_ends(algo):
    still = {"immigration_rate": 0} if algo == "gp-siff" else {"cut_rate": 0, "point_rate": 0}
    result = alb.solve(
        alb.read("workers10"),
        algo,
        population=2,
        crossover_rate=0,
        mutation_rate=0,
        generations=None,
        stall=None,
        evaluations=50,
        **still,
    )
    assert (result.status, result.evaluations) == ("feasible", 2)


def test_what_cannot_be_honoured_is_refused():
    with pytest.raises(InputError, match="not made of random keys"):
        alb.solve(alb.read("case1"), "gp-siff", encoding="stations")
    with pytest.raises(InputError, match="must be less than"):
        alb.solve(alb.read("helpers9"), "rkga", population=5, elite=5)
