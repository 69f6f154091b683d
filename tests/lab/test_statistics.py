import numpy as np
import pytest
from scipy import stats

from alb.lab.statistics import holm, rank_across, rank_sum_tests


def test_holm_by_hand():
    # In order: 0.005 × 4, 0.01 × 3, 0.03 × 2, and 0.04 × 1 raised to the one before it.
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.9, 0.6]) == [1, 1]


def test_rank_sums_agree_with_scipy_and_the_effect_with_counting():
    rng = np.random.default_rng(1)
    samples = {name: rng.integers(0, 8, size) + shift for name, size, shift in (("a", 6, 0), ("b", 7, 1), ("c", 5, 9))}
    contrasts = rank_sum_tests(samples)
    for contrast in contrasts:
        ones, others = samples[contrast.first], samples[contrast.second]
        assert contrast.p == pytest.approx(stats.mannwhitneyu(ones, others, method=stats.PermutationMethod()).pvalue)
        assert contrast.effect == pytest.approx(np.mean([(x < y) + (x == y) / 2 for x in ones for y in others]))
    assert [contrast.winner for contrast in contrasts] == [None, "a", "b"]
    assert contrasts[1].magnitude == "large"


def test_ties_do_not_make_few_runs_significant():
    (three,) = rank_sum_tests({"a": [0] * 3, "b": [1] * 3})
    assert (three.p, three.had_a_chance) == (pytest.approx(2 / 20), False)
    (ten,) = rank_sum_tests({"a": [0] * 10, "b": [0] * 6 + [1] * 4})
    assert (ten.p, ten.had_a_chance) == (pytest.approx(2 * 210 / 4845), True)  # all four 1s among ten runs of twenty


def test_the_winner_across_instances_is_the_one_that_the_test_favours():
    losses = np.concatenate((np.full(55, -0.01), np.full(45, 9.0)))
    (contrast,) = rank_across({"often by a hair": losses, "by a mile": np.zeros(100)}).contrasts
    assert (contrast.effect, contrast.winner) == (0.55, "by a mile")


def test_runs_without_a_plan_lose_and_identical_samples_tie():
    (contrast,) = rank_sum_tests({"fails": [np.inf] * 6, "works": [1, 2, 3, 4, 5, 6]})
    assert (contrast.winner, contrast.effect) == ("works", 0)
    (tie,) = rank_sum_tests({"a": [0] * 5, "b": [0] * 5})
    assert (tie.p, tie.winner) == (1, None)


def test_friedman_and_wilcoxon_agree_with_scipy_and_the_critical_difference_with_demsar():
    matrix = np.random.default_rng(2).random((4, 14)) + np.arange(4)[:, None] / 4
    ranking = rank_across(dict(zip("abcd", matrix, strict=True)))
    assert ranking.friedman_p == pytest.approx(stats.friedmanchisquare(*matrix).pvalue)
    assert ranking.contrasts[0].p == pytest.approx(stats.wilcoxon(matrix[0], matrix[1]).pvalue)
    assert ranking.critical_difference == pytest.approx(2.569 * np.sqrt(4 * 5 / (6 * 14)), abs=1e-3)
    assert sum(ranking.mean_ranks.values()) == pytest.approx(10)


def test_nothing_to_rank():
    ranking = rank_across({name: np.array([1.0, np.inf]) for name in "abc"})
    assert ranking.friedman_p is None
    assert {contrast.p for contrast in ranking.contrasts} == {1}
