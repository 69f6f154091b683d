"""Rank tests between methods. Samples are losses: lower is better, and a run without a plan is infinite."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import stats

from alb.core.encoding import Floats

ALPHA = 0.05
_MAGNITUDES = ((0.71, "large"), (0.64, "medium"), (0.56, "small"), (0.0, "negligible"))  # Vargha and Delaney's


@dataclass(frozen=True)
class Contrast:
    first: str
    second: str
    p: float
    p_holm: float
    effect: float  # the probability that the first does better, ties counting half

    @property
    def winner(self) -> str | None:
        if self.p_holm >= ALPHA or self.effect == 0.5:
            return None
        return self.first if self.effect > 0.5 else self.second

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
        ones, others = samples[first], samples[second]
        test = stats.mannwhitneyu(ones, others)
        p = 1.0 if len({*ones, *others}) == 1 else float(test.pvalue)
        found.append((first, second, p, 1 - float(test.statistic) / (len(ones) * len(others))))
    return _corrected(found)


def signed_rank_tests(samples: Mapping[str, Floats]) -> list[Contrast]:
    """Wilcoxon's two-sided test for each pair of paired samples. The effect size is the share of pairs won."""
    found = []
    for first, second in combinations(samples, 2):
        ones, others = samples[first], samples[second]
        differences = ones[ones != others] - others[ones != others]
        p = float(stats.wilcoxon(differences).pvalue) if len(differences) else 1.0
        found.append((first, second, p, float(np.mean(ones < others) + np.mean(ones == others) / 2)))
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


def _corrected(found: list[tuple[str, str, float, float]]) -> list[Contrast]:
    adjusted = holm([p for _, _, p, _ in found])
    return [Contrast(a, b, p, p_holm, effect) for (a, b, p, effect), p_holm in zip(found, adjusted, strict=True)]
