"""The operators and selections of gp-siff and rkga, against hand-worked values and DEAP's own."""

import random
from operator import le
from types import SimpleNamespace

import numpy as np
import pytest
from deap import base, tools
from hypothesis import given
from hypothesis import strategies as st

import alb
from alb.algorithms import build, defaults, segment_operators
from alb.algorithms.evolution.selection import selRank, selRouletteBisect, selTournamentBulk
from alb.algorithms.segment_operators import SegmentOperators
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

    assert build(defaults("gp-siff")).merit(np.array(points, float)).tolist() == [expected(own) for own in points]


def test_wmx_reorders_its_own_tail_by_the_other_parents_weights(monkeypatch):
    monkeypatch.setattr(random, "randrange", lambda *_: 3)
    children = segment_operators.weight_mapped([2, 1, 7, 4, 5, 3, 6], [3, 7, 2, 6, 5, 1, 4])
    assert children == ([2, 1, 7, 6, 5, 3, 4], [3, 7, 2, 4, 5, 1, 6])


def test_each_crossover_keeps_what_it_should():
    for old in np.random.default_rng(1).random((20, 2, 13)):
        new = np.array(SegmentOperators(SEGMENTS, 1, 1, 0, 0).mate(*old.tolist()))
        share = (new[0, :5] - old[1, :5]) / (old[0, :5] - old[1, :5])
        assert 0 < share[0] < 1
        assert share == pytest.approx([share[0]] * 5)
        assert new[:, :5].sum(axis=0) == pytest.approx(old[:, :5].sum(axis=0))
        assert (np.sort(new[:, 5:9]) == np.sort(old[:, 5:9])).all()
        assert (new[0, 9], new[0, 11]) == (old[0, 9], old[1, 11])


def test_the_two_mutations_have_their_own_rates():
    rng = np.random.default_rng(0)
    parents = rng.random((4000, 13))
    children = np.array([SegmentOperators(SEGMENTS, 0, 0, 0.2, 0.6).mutate(genes)[0] for genes in parents.tolist()])
    swapped, changed = (children != parents)[:, :9].sum(axis=1), (children != parents)[:, 9:].sum(axis=1)
    assert (set(swapped), set(changed)) == ({0, 2}, {0, 1})
    assert (swapped.mean() / 2, changed.mean()) == pytest.approx((0.2, 0.6), abs=0.03)
    assert (np.sort(children[:, :5]) == np.sort(parents[:, :5])).all()
    assert ((children != parents) == ((children > 0.5) != (parents > 0.5)))[:, 9:12].all()


def with_fitness(values):
    return [SimpleNamespace(row=row, fitness=Most((value,))) for row, value in enumerate(values)]


@given(
    st.lists(st.floats(0, 1e6), min_size=1, max_size=30).filter(lambda values: sum(values) > 1e-6), st.integers(0, 99)
)
def test_the_fast_roulette_makes_deaps_very_choices(values, seed):
    def choices(select):
        random.seed(seed)
        return [each.row for each in select(with_fitness(values), 40)]

    assert choices(selRouletteBisect) == choices(tools.selRoulette)


@pytest.mark.parametrize("size", [1, 2, 3])
def test_the_fast_tournament_picks_as_often_as_deaps(size):
    ours, deaps = (
        np.bincount([each.row for each in select(with_fitness([3.0, 0, 1, 6, 3]), 10_000, size)]) / 10_000
        for select in (selTournamentBulk, tools.selTournament)
    )
    assert ours == pytest.approx(deaps, abs=0.025)


def test_a_run_is_the_same_with_either_roulette():
    first, second = (
        alb.solve(alb.read("workers35_4"), "rkga", population=30, generations=20, survive=name)
        for name in ("selRoulette", "selRouletteBisect")
    )
    assert (first.points, first.logbook) == (second.points, second.logbook)


def test_rank_selection_falls_in_a_straight_line():
    chosen = [each.row for each in selRank(with_fitness([1.0, 900, 2, 0]), 20_000)]
    assert np.bincount(chosen) / 20_000 == pytest.approx(np.array([3, 7, 5, 1]) / 16, abs=0.015)


def test_adaptive_weights_divide_by_each_range():
    points = np.array([[10.0, 300, 7], [20, 100, 7], [15, 150, 7]])
    assert build(defaults("rkga")).merit(points).tolist() == [1, 1, 1.25]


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
