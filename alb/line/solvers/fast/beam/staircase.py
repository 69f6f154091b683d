"""The frontier of highest load against cost. With two axes, the open corners have an order along the line of plans."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from operator import attrgetter
from typing import Any, NamedTuple

from alb.line.solvers.fast.arrays import Arrays, Balance
from alb.line.solvers.frontier import Frontier

PEAK, COST, MOVES = range(3)


@dataclass(frozen=True)
class Goal:
    """With a capacity, the least cost within it. With weights, the least weighted sum. Else the whole front."""

    capacity: int | None = None
    weights: tuple[Fraction, Fraction] | None = None  # for a tick of load, and for a unit of cost


class Extent(NamedTuple):
    """Where plans can lie at all."""

    least_peak: int
    most_peak: int
    most_cost: int

    @classmethod
    def of(cls, arrays: Arrays) -> "Extent":
        return cls(arrays.least_load, arrays.most_load, arrays.most_cost)


class Staircase(Frontier[Balance]):
    """It keeps every plan that no other dominates, the cheapest first, whatever part of them the goal asks for."""

    def __init__(self, extent: Extent, goal: Goal, on_change: Callable[[Any], None]) -> None:
        self.extent, self.goal = extent, goal
        if goal.capacity is None and goal.weights is not None and goal.weights[0] == 0:
            self.goal = Goal(extent.most_peak)
        self.capacity = extent.most_peak if self.goal.capacity is None else min(extent.most_peak, self.goal.capacity)
        top, both = (self.capacity, extent.most_cost), [Fraction(1)] * 2
        super().__init__(top, (1, 1), both, False, attrgetter("peak", "cost"), lambda _: None)
        self.learn((extent.least_peak - 1, extent.most_cost))
        self._on_change = on_change

    @property
    def least_cost(self) -> int:
        return int(self.least(COST, self.top))

    @property
    def is_closed(self) -> bool:
        """Whether the goal is proved reached, or out of reach."""
        return next(self.open_corners(), None) is None

    def least_capacity(self, budget: int) -> int:
        return int(self.least(PEAK, (self.capacity, budget)))

    def open_corners(self) -> Iterator[tuple[int, int]]:
        """The (capacity, budget) pairs within which an improvement may still lie, from dear to cheap.

        It follows the plans that are found while it is being consumed.
        """
        budget = self.extent.most_cost
        if self.goal.capacity is not None:
            budget = self.plans[0].cost - 1 if self.plans else budget
            if budget >= self.least_cost:
                yield self.capacity, budget
            return
        while budget >= self.least_cost:
            if not self.is_empty((capacity := self.ceiling(budget), budget)):
                yield capacity, budget
            best = self._best_within(budget)
            budget = -1 if best is None else best.cost - 1

    def ceiling(self, budget: int) -> int:
        """The highest load that improves on the plans known, at a cost from the best one's up to the budget."""
        best = self._best_within(budget)
        capacity = self.capacity if best is None else best.peak - 1
        if self.goal.weights is None or not self.plans:
            return capacity
        per_tick, per_cost = self.goal.weights
        to_beat = min(per_tick * balance.peak + per_cost * balance.cost for balance in self.plans)
        cost = self.least_cost if best is None else best.cost
        return min(capacity, ceil((to_beat - per_cost * cost) / per_tick) - 1)

    def _best_within(self, budget: int) -> Balance | None:
        return next((balance for balance in reversed(self.plans) if balance.cost <= budget), None)
