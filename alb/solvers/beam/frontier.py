"""The search over capacities and budgets. Every goal is a part of one trade-off: highest load against cost."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from alb.core.run import Run
from alb.solvers.beam.arrays import Arrays, Balance
from alb.solvers.beam.configurations import Configuration, configurations
from alb.solvers.beam.feasibility import FeasibilityTest

_COARSE_POINTS = 12


@dataclass(frozen=True)
class Goal:
    """With a capacity, the least cost within it. With weights, the least weighted sum. Else the whole front."""

    capacity: int | None = None
    weights: tuple[Fraction, Fraction] | None = None  # for a tick of load, and for a unit of cost


class Frontier:
    """The plans found, and the regions proved empty. The search is over when they meet."""

    def __init__(self, arrays: Arrays, goal: Goal, run: Run, on_change: Callable[["Frontier"], None]) -> None:
        self._arrays, self._goal, self._run, self._on_change = arrays, goal, run, on_change
        if goal.capacity is None and goal.weights is not None and goal.weights[0] == 0:
            self._goal = Goal(arrays.most_load)
        self._feasibility = FeasibilityTest(arrays, run)
        self._top = min(arrays.most_load, self._goal.capacity if self._goal.capacity is not None else 1 << 62)
        self.balances: list[Balance] = []  # non-dominated, the cheapest first
        self._least_cost_at: dict[int, int] = {}  # by capacity, proved
        self._visited: set[int] = set()

    def explore(self) -> bool:
        """Return whether the goal is proved reached, or out of reach."""
        try:
            self._learn(self._top, self._feasibility.least_budget(self._top))
            typical = self._goal.capacity or self._feasibility.spread_load(self._arrays.most_cost)
            start = self._feasibility.tighter_end(max(typical, self._arrays.least_load))
            for attempt, configuration in enumerate(configurations(self._arrays, start)):
                if next(self._open_corners(), None) is None:
                    return True
                if self._run.should_stop():
                    break
                for capacity, budget in self._open_corners():
                    self._attack(capacity, budget, configuration)
                    if attempt == 0 and budget == self._arrays.most_cost:
                        self._sketch(configuration)
                    if self._run.should_stop():
                        break
            return False
        finally:
            self._feasibility.close()

    @property
    def least_cost(self) -> int:
        return self._least_cost_at[self._top]

    def least_capacity(self, budget: int) -> int:
        refuted = (capacity + 1 for capacity, cost in self._least_cost_at.items() if cost > budget)
        return max(self._arrays.least_load, max(refuted, default=0))

    def _open_corners(self) -> Iterator[tuple[int, int]]:
        """The (capacity, budget) pairs within which an improvement may still lie, from dear to cheap.

        It follows the plans that are found while it is being consumed.
        """
        budget = self._arrays.most_cost
        if self._goal.capacity is not None:
            budget = self.balances[0].cost - 1 if self.balances else budget
            if budget >= self.least_cost:
                yield self._top, budget
            return
        while budget >= self.least_cost:
            capacity = self._ceiling(budget)
            if capacity >= self.least_capacity(budget):
                yield capacity, budget
            best = self._best_within(budget)
            budget = -1 if best is None else best.cost - 1

    def _best_within(self, budget: int) -> Balance | None:
        return next((balance for balance in reversed(self.balances) if balance.cost <= budget), None)

    def _ceiling(self, budget: int) -> int:
        """The highest load that improves on the plans known, at a cost from the best one's up to the budget."""
        best = self._best_within(budget)
        capacity = self._top if best is None else best.peak - 1
        if self._goal.weights is None or not self.balances:
            return capacity
        per_tick, per_cost = self._goal.weights
        to_beat = min(per_tick * balance.peak + per_cost * balance.cost for balance in self.balances)
        cost = self.least_cost if best is None else best.cost
        return min(capacity, ceil((to_beat - per_cost * cost) / per_tick) - 1)

    def _sketch(self, configuration: Configuration) -> None:
        """On a long front, a few points along all of it come before every point at one end."""
        if self._goal == Goal() and self.balances and (span := self.balances[-1].cost - self.least_cost) > 32:
            for point in range(_COARSE_POINTS):
                budget = self.least_cost + span * point // _COARSE_POINTS
                self._attack(self._ceiling(budget), budget, configuration)

    def _attack(self, high: int, budget: int, configuration: Configuration) -> None:
        if self._goal.capacity is not None:
            while self._probe(high, budget, configuration) and self.balances[0].cost > self.least_cost:
                budget = self.balances[0].cost - 1
            return
        # The first visit gallops up from the bound and later ones down from the best plan; then both bisect.
        fresh = budget not in self._visited
        self._visited.add(budget)
        low = self._bisect_bounds(budget, high) if fresh else self.least_capacity(budget)
        capacity, stride, seen = (low if fresh else high), max(1, low >> (7 if fresh else 11)), set()
        while low <= high and not self._run.should_stop():
            found = self._probe(capacity, budget, configuration)
            seen.add(found)
            if found:
                high = min(capacity - 1, self._ceiling(budget))
            else:
                low = capacity + 1
            if len(seen) == 2:
                capacity = (low + high + 1) // 2
            else:
                capacity = max(low, high + 1 - stride) if found else min(high, low - 1 + stride)
                stride *= 3

    def _bisect_bounds(self, budget: int, high: int) -> int:
        """The least capacity that the bounds alone allow. It is rarely far above the last one refuted."""
        low, stride = self.least_capacity(budget), 0
        low = max(low, min(high + 1, self._feasibility.spread_load(budget)))
        self._learn(low - 1, budget + 1)
        while low <= high:
            capacity = min(low + stride, (low + high) // 2)
            least = self._feasibility.least_budget(capacity)
            if least > budget:
                self._learn(capacity, least)
                low, stride = capacity + 1, 4 * stride + 1
            else:
                high = capacity - 1
        return low

    def _probe(self, capacity: int, budget: int, configuration: Configuration) -> bool:
        balance, least = self._feasibility.probe(capacity, budget, configuration)
        if balance is not None and not any(_covers(other, balance) for other in self.balances):
            kept = [other for other in self.balances if not _covers(balance, other)]
            self.balances = sorted([*kept, balance], key=lambda each: each.cost)
            self._on_change(self)
        self._learn(capacity, least)
        return balance is not None

    def _learn(self, capacity: int, least_cost: int) -> None:
        if least_cost > self._least_cost_at.get(capacity, -1):
            self._least_cost_at[capacity] = least_cost
            self._on_change(self)


def _covers(first: Balance, second: Balance) -> bool:
    return first.peak <= second.peak and first.cost <= second.cost
