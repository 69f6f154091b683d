"""The margins of uncertain times in whole ticks, as the solvers take them."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm

import numpy as np

from alb.core.errors import InputError
from alb.core.exact import NEVER, Floats, Ints
from alb.core.load import Load

# Within these limits, a kernel can settle in 64-bit words every comparison that floating point leaves open.
_MOST_VARIANCE, _MOST_PRODUCT, _MOST_MARGIN = 1 << 62, 1 << 110, 1 << 48
_HALVINGS = 24


@dataclass(frozen=True)
class Margins:
    """A station's margin is `sqrt(ratio * variance)` ticks, rounded up. Capacities are whole, so that loses nothing."""

    variances: Ints  # [task, model]
    ratios: tuple[Fraction, ...]  # [worker]

    @classmethod
    def of(cls, by_model: Sequence[Sequence[Fraction]], factors: Sequence[Fraction]) -> "Margins":
        """With each worker, the margin is that worker's factor times the root of the variance."""
        denominator = lcm(*{cell.denominator for column in by_model for cell in column})
        wholes = [[cell.numerator * (denominator // cell.denominator) for cell in column] for column in by_model]
        divisor = gcd(*(cell for column in wholes for cell in column)) or 1
        ratios = tuple(factor**2 * divisor / denominator for factor in factors)
        total = max(map(sum, wholes)) // divisor
        if total > _MOST_VARIANCE or any(
            total * ratio.numerator > _MOST_PRODUCT or total * ratio > _MOST_MARGIN**2 for ratio in ratios
        ):
            raise InputError("the spreads have too many digits to add up exactly; round them to fewer decimals")
        return cls(np.array([[cell // divisor for cell in column] for column in wholes], np.int64).T.copy(), ratios)

    def ticks(self, variance: int, worker: int) -> int:
        return Load(Fraction(), int(variance) * self.ratios[worker]).steps(Fraction(1))

    @cached_property
    def widest(self) -> int:
        """That of a station with all the tasks."""
        return self.ticks(self.variances.sum(axis=0).max(), self.ratios.index(max(self.ratios)))

    @cached_property
    def squares(self) -> Floats:
        """[worker, task, model]: the square of the task's own margin."""
        return np.array(self.ratios, float)[:, None, None] * self.variances

    def reach(self, times: Ints, capacity: int) -> Floats:
        """[worker, task, model]: no station that holds the task within the capacity has a wider margin."""
        found = np.zeros(times.shape)
        for worker, model in np.ndindex(times.shape[0], times.shape[2]):
            own, squares = np.minimum(times[worker, :, model], capacity), self.squares[worker, :, model]
            found[worker, :, model] = _reach(own.astype(float), squares, capacity)
        return found

    def sizes(self, times: Ints, capacity: int) -> Ints:
        """Each time with a share of the margin, such that the sizes at a station never add up to more than its load.

        A margin is the sum of the tasks' squares divided by that margin, so dividing by a wider one gives less.
        """
        shares = self.squares / np.maximum(self.reach(times, capacity), 1e-300) * (1 - 1e-9)
        return np.where(times == NEVER, NEVER, times + shares.astype(np.int64))


def _reach(times: Floats, squares: Floats, capacity: int) -> Floats:
    """By bisection. The time that a margin leaves is filled, in fractions, with the tasks that vary most."""
    order = np.argsort(-squares / (times + 1e-9), kind="stable")
    spent, gained = np.append(0.0, times[order].cumsum()), np.append(0.0, squares[order].cumsum())
    spent[0] = -1.0  # tasks that take no time come for nothing
    low, high = np.zeros(len(times)), capacity - times
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        possible = (squares + np.interp(capacity - times - middle + 1e-6, spent, gained)) * (1 + 1e-9) >= middle**2
        low, high = np.where(possible, middle, low), np.where(possible, high, middle)
    return np.maximum(high, np.sqrt(squares))
