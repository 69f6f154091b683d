"""Bin-packing bounds at one capacity, each as a weight for every task."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import Floats, Ints
from alb.line.model import EITHER
from alb.line.solvers.fast.arrays import Arrays
from alb.line.solvers.fast.beam.capacity_bounds import EQUAL, CapacityBounds
from alb.line.solvers.fast.beam.state import SLACK
from alb.line.solvers.fast.dual_feasible import lifted, rounded

_PARTS = np.array([1, 2, 3, 4, 5, 6, 8, 10])[:, None, None, None]
_IMPOSSIBLE = 1e7


@dataclass(frozen=True)
class Bounds:
    """The first `plain` bounds weigh a task by its time; the others round that, or weigh it by a resource."""

    weights: Floats  # [bound, task]
    price_of: Ints
    model_of: Ints
    plain: int
    resources: tuple[int, ...]  # the bounds that weigh a task by its plain amount of one
    packed: int | None = None  # the bound that came from the LP
    limits: Floats | None = None  # [named worker]: the most of that bound's weight that the worker can hold

    @classmethod
    def of(cls, arrays: Arrays, capacities: CapacityBounds, capacity: int) -> "Bounds":
        fits = (arrays.alone <= capacity).all(axis=2, keepdims=True)
        sizes, room = np.where(fits, arrays.sizes(capacity), 0), max(arrays.room(capacity), 1)
        shares = _shares(sizes, room) / arrays.hands[:, None, None]
        barred = np.where(fits, 0.0, _IMPOSSIBLE)
        # [share, price list, model, task]: a task weighs what it would in the cheapest hands.
        weights = np.stack([(shares * prices[:, None, None] + barred).min(axis=1) for prices in capacities.prices], 1)
        weights = weights.transpose(0, 1, 3, 2)
        _, price_of, model_of = np.indices(weights.shape[:3]).reshape(3, -1)
        bounds = cls(weights.reshape(-1, arrays.tasks), price_of, model_of, weights.shape[1] * weights.shape[2], ())
        for amounts, limit in arrays.resources:
            bounds = replace(bounds, resources=(*bounds.resources, len(bounds.weights)))
            bounds = bounds.plus(_shares(amounts, limit).reshape(-1, arrays.tasks), EQUAL)
        if (ordering := arrays.ordering) and ordering.sides.max() > EITHER:  # a station has one operator on each side
            for side in range(2):
                own = _shares(np.minimum(ordering.times, room)[None] * (ordering.sides == side)[:, None], room)
                bounds = bounds.plus(own.transpose(0, 1, 3, 2).reshape(-1, arrays.tasks), EQUAL)
        return bounds

    def plus(self, weights: Floats, price_list: int) -> "Bounds":
        """With further bounds, given as [bound, task]."""
        added = np.vstack([self.weights, weights])
        more = np.zeros(len(added) - len(self.weights), np.int64)
        price_of, model_of = np.append(self.price_of, more + price_list), np.append(self.model_of, more)
        return replace(self, weights=added, price_of=price_of, model_of=model_of)

    def tightness(self, capacities: CapacityBounds, budget: int) -> Floats:
        """The share of its room that each bound fills. Above 1, no plan exists."""
        return (self.weights.sum(axis=1) - SLACK) / (capacities.whole(budget)[self.price_of] + 1e-12)

    def weigh_every_task(self, capacities: CapacityBounds) -> NDArray[np.bool_]:
        """For each bound, whether every worker has a price on its list. A task weighs nothing in free hands."""
        return np.all(capacities.prices[self.price_of] > 0, axis=1)

    def least_budget(self, capacities: CapacityBounds) -> int:
        totals = self.weights.sum(axis=1)
        return max(
            capacities.least_budget(each, totals[self.price_of == each].max()) for each in range(len(capacities.prices))
        )


def _shares(times: Ints, capacity: int) -> Floats:
    """The times as shares of a station, and under each dual feasible function."""
    threshold = _best_threshold(times.min(axis=0)[:, 0], capacity)
    return np.concatenate([[times / capacity], rounded(times, capacity, _PARTS), [lifted(times, capacity, threshold)]])


def _best_threshold(times: Ints, capacity: int) -> int:
    ordered = np.sort(times)
    thresholds = ordered[2 * ordered <= capacity]
    if not len(thresholds):
        return 0
    totals = np.concatenate([[0], ordered.cumsum()])
    small, middling = ordered.searchsorted(thresholds), ordered.searchsorted(capacity - thresholds, "right")
    return int(thresholds[((totals[middling] - totals[small]) / capacity - middling).argmax()])
