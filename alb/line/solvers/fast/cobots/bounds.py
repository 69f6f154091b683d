"""Bounds on the people and the cobots that some tasks need at a cycle time.

One operator's tasks fit a cycle, and so do their images under a dual feasible function (Fekete and Schepers, 2001). A
bound takes one such function for the people and one, with a price, for the cobots. A task weighs what its cheapest mode
uses of both, so no tasks can weigh more than the people plus the price times the cobots.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import Floats, Ints
from alb.line.cobots import COBOT, JOINT, PERSON
from alb.line.solvers.fast.dual_feasible import lifted, rounded

TOLERANCE = 1e-7
_PRICES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.75, 1.0, 2.0, 100.0)
_KEPT = 4  # of the other pairs of functions, at each price
_TOO_HEAVY = 1e9


class Bounds(NamedTuple):
    weights: Floats  # [bound, task]
    prices: Floats
    plain: int  # the first so many take the times as they are, one for each price

    @classmethod
    def of(cls, times: Ints, cycle: int) -> "Bounds":
        """`times` is [task, mode]."""
        fits, cycle = times <= cycle, max(cycle, 1)
        sizes = np.where(fits, times, 0)
        shares = sizes / cycle
        stepped = [rounded(sizes, cycle, parts) for parts in range(1, 5)]
        trimmed = [lifted(sizes, cycle, cycle * part // 20) for part in range(2, 10)]
        pairs = [(shares, shares), *product([0 * shares, *stepped, *trimmed], (shares, stepped[0]))]
        pairs += [(shares, stepped[0]), *zip(trimmed, trimmed, strict=True)]
        people, cobots = (np.array(each)[:, None] for each in zip(*pairs, strict=True))
        prices = np.array(sorted({*_PRICES, *_break_even(sizes, fits)}))
        used = people * (np.arange(3) != COBOT) + prices[:, None, None] * cobots * (np.arange(3) != PERSON)
        weights = np.where(fits, used, _TOO_HEAVY).min(axis=3)  # [pair, price, task]
        heaviest = np.take_along_axis(weights[1:], (-weights[1:].sum(axis=2)).argsort(axis=0)[:_KEPT, :, None], axis=0)
        return cls(np.concatenate([weights[0], *heaviest]), np.tile(prices, 1 + _KEPT), len(prices))

    def of_sets(self, members: NDArray[np.bool_]) -> Floats:
        """[set, bound]. A matrix product would start the threads of a BLAS library."""
        return np.einsum("st,bt->sb", members.astype(np.float64), self.weights)

    def rooms(self, people: int, cobots: int) -> Floats:
        return people + self.prices * cobots + TOLERANCE


def _break_even(sizes: Ints, fits: NDArray[np.bool_]) -> list[float]:
    """The prices at which a typical task is as dear with a cobot as without."""
    found = []
    for mode in (COBOT, JOINT):
        if len(own := sizes[fits[:, PERSON] & fits[:, mode] & (sizes[:, mode] > 0)]):
            found.append(max(0.0, float(np.median(own[:, PERSON] / own[:, mode])) - (mode == JOINT)))
    return found
