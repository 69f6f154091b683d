"""What is known so far. Every goal is a part of one trade-off: highest load against cost."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from alb.solvers.arrays import Arrays, Balance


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


class Frontier:
    """The plans found, and the regions proved empty. The search is over when they meet."""

    def __init__(self, extent: Extent, goal: Goal, on_change: Callable[["Frontier"], None]) -> None:
        self.extent, self.goal, self._on_change = extent, goal, on_change
        if goal.capacity is None and goal.weights is not None and goal.weights[0] == 0:
            self.goal = Goal(extent.most_peak)
        self.top = min(extent.most_peak, self.goal.capacity if self.goal.capacity is not None else 1 << 62)
        self.balances: list[Balance] = []  # non-dominated, the cheapest first. Each gain makes a new list
        self._least_cost_at: dict[int, int] = {}  # by capacity, proved

    @property
    def least_cost(self) -> int:
        return self._least_cost_at[self.top]

    @property
    def is_closed(self) -> bool:
        """Whether the goal is proved reached, or out of reach."""
        return next(self.open_corners(), None) is None

    @property
    def floors(self) -> tuple[int, int, int] | None:
        """No plan has a lower peak, cost or number of moves. There are none once it is known that no plan exists."""
        most_cost = self.extent.most_cost
        return (self.least_capacity(most_cost), self.least_cost, 0) if self.least_cost <= most_cost else None

    def refuted(self) -> list[tuple[int, int]]:
        """Pairs of capacity and budget within which there is no plan."""
        return [(capacity, cost - 1) for capacity, cost in self._least_cost_at.items()]

    def least_capacity(self, budget: int) -> int:
        refuted = (capacity + 1 for capacity, cost in self._least_cost_at.items() if cost > budget)
        return max(self.extent.least_peak, max(refuted, default=0))

    def is_empty(self, capacity: int, budget: int) -> bool:
        return capacity < self.least_capacity(budget)

    def open_corners(self) -> Iterator[tuple[int, int]]:
        """The (capacity, budget) pairs within which an improvement may still lie, from dear to cheap.

        It follows the plans that are found while it is being consumed.
        """
        budget = self.extent.most_cost
        if self.goal.capacity is not None:
            budget = self.balances[0].cost - 1 if self.balances else budget
            if budget >= self.least_cost:
                yield self.top, budget
            return
        while budget >= self.least_cost:
            if not self.is_empty(capacity := self.ceiling(budget), budget):
                yield capacity, budget
            best = self._best_within(budget)
            budget = -1 if best is None else best.cost - 1

    def ceiling(self, budget: int) -> int:
        """The highest load that improves on the plans known, at a cost from the best one's up to the budget."""
        best = self._best_within(budget)
        capacity = self.top if best is None else best.peak - 1
        if self.goal.weights is None or not self.balances:
            return capacity
        per_tick, per_cost = self.goal.weights
        to_beat = min(per_tick * balance.peak + per_cost * balance.cost for balance in self.balances)
        cost = self.least_cost if best is None else best.cost
        return min(capacity, ceil((to_beat - per_cost * cost) / per_tick) - 1)

    def add(self, balance: Balance | None) -> None:
        if balance is not None and not any(_covers(other, balance) for other in self.balances):
            kept = [other for other in self.balances if not _covers(balance, other)]
            self.balances = sorted([*kept, balance], key=lambda each: each.cost)
            self._on_change(self)

    def learn(self, capacity: int, least_cost: int) -> None:
        if least_cost > self._least_cost_at.get(capacity, -1):
            self._least_cost_at[capacity] = least_cost
            self._on_change(self)

    def _best_within(self, budget: int) -> Balance | None:
        return next((balance for balance in reversed(self.balances) if balance.cost <= budget), None)


def _covers(first: Balance, second: Balance) -> bool:
    return first.peak <= second.peak and first.cost <= second.cost
