"""Rank tests between methods. Samples are losses: lower is better, and a run without a plan is infinite."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import stats

from alb.core.encoding import Floats

ALPHA = 0.05
_MOST_COUNTED = 50  # runs of the method that has fewer
_MAGNITUDES = ((0.71, "large"), (0.64, "medium"), (0.56, "small"), (0.0, "negligible"))  # Vargha and Delaney's


@dataclass(frozen=True)
class Contrast:
    first: str
    second: str
    p: float
    p_holm: float
    effect: float  # the probability that the first does better, ties counting half
    lead: float  # above 0 if the test's own statistic favours the first
    had_a_chance: bool  # whether any outcome of so few observations could have been significant by itself

    @property
    def winner(self) -> str | None:
        if self.p_holm >= ALPHA:
            return None
        return self.first if self.lead > 0 else self.second

    @property
    def magnitude(self) -> str:
        return next(word for least, word in _MAGNITUDES if max(self.effect, 1 - self.effect) >= least)


@dataclass(frozen=True)
class Ranking:
    """Methods across instances."""

    mean_ranks: dict[str, float]  # 1 is best
    friedman_p: float | None  # None under three methods, or where every instance is a tie
    critical_difference: float  # Nemenyi's
    contrasts: list[Contrast]  # Wilcoxon's signed-rank tests


def holm(p_values: Sequence[float]) -> list[float]:
    adjusted, floor = [1.0] * len(p_values), 0.0
    for rank, place in enumerate(np.argsort(p_values, kind="stable")):
        floor = max(floor, min(1.0, (len(p_values) - rank) * p_values[place]))
        adjusted[place] = floor
    return adjusted


def rank_sum_tests(samples: Mapping[str, Sequence[float]]) -> list[Contrast]:
    """Mann and Whitney's two-sided test for each pair, with Vargha and Delaney's A12 as the effect size."""
    found = []
    for first, second in combinations(samples, 2):
        ones, others = np.array(samples[first])[:, None], np.array(samples[second])
        effect = float(np.mean(ones < others) + np.mean(ones == others) / 2)
        least_p = 2 / math.comb(len(ones) + len(others), len(ones))
        found.append((first, second, _rank_sum_p(samples[first], samples[second]), effect, effect - 0.5, least_p))
    return _corrected(found)


def _rank_sum_p(ones: Sequence[float], others: Sequence[float]) -> float:
    """Counted exactly, as runs tie often. SciPy approximates then, and finds three runs against three significant."""
    few, many = sorted((ones, others), key=len)
    if len({*few, *many}) == 1:
        return 1.0
    if len(few) > _MOST_COUNTED:
        return float(stats.mannwhitneyu(few, many).pvalue)
    ranks = (2 * stats.rankdata([*few, *many])).astype(int)  # doubled, as ties have halves
    ways = np.zeros((len(few) + 1, len(few) * ranks.max() + 1))  # to pick so many ranks with such a sum
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank]
    seen, sums = ranks[: len(few)].sum(), ways[-1]
    return min(1.0, float(2 * min(sums[: seen + 1].sum(), sums[seen:].sum()) / sums.sum()))


def signed_rank_tests(samples: Mapping[str, Floats]) -> list[Contrast]:
    """Wilcoxon's two-sided test for each pair of paired samples. The effect size is the share of pairs won."""
    found = []
    for first, second in combinations(samples, 2):
        ones, others = samples[first], samples[second]
        gains = np.round(others[ones != others] - ones[ones != others], 12)
        p = float(stats.wilcoxon(gains).pvalue) if gains.any() else 1.0
        effect = float(np.mean(ones < others) + np.mean(ones == others) / 2)
        lead = float(np.sign(gains) @ stats.rankdata(np.abs(gains)))
        found.append((first, second, p, effect, lead, 2 * 0.5 ** len(ones)))
    return _corrected(found)


def rank_across(losses: Mapping[str, Floats]) -> Ranking:
    """From each method's loss on each of the same instances."""
    matrix = np.array(list(losses.values()))
    methods, instances = matrix.shape
    ranks = stats.rankdata(matrix, axis=0)
    testable = methods > 2 and (ranks != ranks[0]).any()
    quantile = stats.studentized_range.ppf(1 - ALPHA, methods, np.inf) / math.sqrt(2)
    return Ranking(
        dict(zip(losses, ranks.mean(axis=1).tolist(), strict=True)),
        float(stats.friedmanchisquare(*ranks).pvalue) if testable else None,
        float(quantile * math.sqrt(methods * (methods + 1) / (6 * instances))),
        signed_rank_tests(losses),
    )


def _corrected(found: list[tuple[str, str, float, float, float, float]]) -> list[Contrast]:
    return [
        Contrast(first, second, p, p_holm, effect, lead, least_p * len(found) < ALPHA)
        for (first, second, p, effect, lead, least_p), p_holm in zip(
            found, holm([row[2] for row in found]), strict=True
        )
    ]
