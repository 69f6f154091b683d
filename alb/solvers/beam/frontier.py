"""The search over capacities and budgets. Every goal is a part of one trade-off: highest load against cost."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from alb.core.run import Run
from alb.solvers.arrays import Arrays, Balance
from alb.solvers.beam.annealer import Annealer
from alb.solvers.beam.configurations import Configuration, configurations
from alb.solvers.beam.feasibility import Answer, FeasibilityTest
from alb.solvers.beam.turns import Turns
from alb.solvers.team import Team

_COARSE_POINTS = 12
LEAP = 1
_STEPS_BEFORE_PROOFS = 20  # of one corner's passes in one round, times the square of the task count
_PROOF_SHARE = 1.5
_HORIZON = 35  # a proof goes on if it looks like ending within so many times the steps that a round grants it
_FIRST_REACH = 0.4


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
        self._team = Team(run.limits.threads)
        self._feasibility = FeasibilityTest(arrays, run, self._team)
        self._annealer, self._turns = Annealer(arrays, run, self._team), Turns(arrays.tasks, run)
        self._reach = _FIRST_REACH  # how far from the bound towards the best plan the next proof from below aims
        self._top = min(arrays.most_load, self._goal.capacity if self._goal.capacity is not None else 1 << 62)
        self.balances: list[Balance] = []  # non-dominated, the cheapest first
        self._least_cost_at: dict[int, int] = {}  # by capacity, proved
        self._visited: set[int] = set()
        self._leaps = 0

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
                self._beam_round(configuration, first=attempt == 0)
                self._annealing_round()
            return False
        finally:
            self._team.close()

    @property
    def least_cost(self) -> int:
        return self._least_cost_at[self._top]

    def least_capacity(self, budget: int) -> int:
        refuted = (capacity + 1 for capacity, cost in self._least_cost_at.items() if cost > budget)
        return max(self._arrays.least_load, max(refuted, default=0))

    def _beam_round(self, configuration: Configuration, *, first: bool) -> None:
        """Each open corner gets its passes. If they find nothing, the proofs get as many steps again."""
        feasibility, before, spent = self._feasibility, self.balances, 0
        for capacity, budget in self._open_corners():
            known, steps = self.balances, feasibility.steps
            self._attack(capacity, budget, configuration)
            if first and budget == self._arrays.most_cost:
                self._sketch(configuration)
            spent += (steps := feasibility.steps - steps)
            if self.balances is known and not self._run.should_stop():
                self._prove(capacity, budget, steps)
            if self._run.should_stop():
                return
        corners = list(self._open_corners())
        feasibility.prover.keep_only([*corners, *(self._from_below(*corner) for corner in corners)])
        self._turns.beam_took(spent, gained=self.balances is not before)

    def _prove(self, capacity: int, budget: int, effort: int) -> None:
        """Try to close the corner, and failing that, to raise the bound."""
        feasibility = self._feasibility
        if effort < _STEPS_BEFORE_PROOFS * self._arrays.tasks**2 or self._is_empty(capacity, budget):
            return
        # The beam keeps about the pace that it has on one thread, and what further threads add goes to the proofs.
        known, granted = self.balances, int(_PROOF_SHARE * (2 * self._team.threads - 1) * effort)
        horizon = _HORIZON * granted
        self._take(capacity, feasibility.prove(capacity, budget, granted, horizon))
        end = feasibility.steps + effort // 4
        while self.balances is known and not self._is_empty(capacity, budget) and not self._run.should_stop():
            lower = self._from_below(capacity, budget)
            if lower == (capacity, budget) or (left := end - feasibility.steps) <= 0:
                return
            self._take(lower[0], feasibility.prove(*lower, left, horizon // 4))
            if not self._is_empty(*lower):
                self._reach /= 2 if feasibility.steps < end else 1  # it gave up as too far
                return
            self._reach = min(2 * self._reach, _FIRST_REACH)

    def _from_below(self, capacity: int, budget: int) -> tuple[int, int]:
        """A tighter question than the corner's, whose answer would raise a bound that the user is told."""
        if self._goal.capacity is not None:
            return capacity, self.least_cost + int(self._reach * (budget - self.least_cost))
        low = self.least_capacity(budget) if budget == self._arrays.most_cost else capacity
        return low + int(self._reach * (capacity - low)), budget

    def _is_empty(self, capacity: int, budget: int) -> bool:
        return capacity < self.least_capacity(budget)

    def _annealing_round(self) -> None:
        corners, clock = list(self._open_corners()), self._run.clock
        moves = self._turns.moves_due(len(corners) * self._team.threads) if corners and self.balances else 0
        for capacity, budget in self._open_corners() if moves else ():
            if self._run.should_stop():
                return
            known, began = self.balances, clock.seconds
            enough = budget if self._goal.capacity is None else self.least_cost
            self._take(capacity, (self._annealer.improve(known, capacity, budget, enough, moves), 0))
            self._turns.search_took(moves, clock.seconds - began, gained=self.balances is not known)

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
        self._leaps += 1
        if not fresh and self._leaps % 3 == 0 and 3 < high - low < high >> 7 and LEAP:
            # So near the bound, success is partly luck, and a tighter capacity prunes more and gains more.
            if self._probe((low + high) // 2, budget, configuration):
                high = self._ceiling(budget)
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
        return self._take(capacity, self._feasibility.probe(capacity, budget, configuration))

    def _take(self, capacity: int, answer: Answer) -> bool:
        balance, least = answer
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
