"""Decides which question is asked next, and whether the beam, the proofs or the local search gets to answer it."""

from collections.abc import Iterator
from itertools import takewhile

from alb.core.run import Run
from alb.line.solvers.fast.arrays import Arrays
from alb.line.solvers.fast.beam.annealer import Annealer
from alb.line.solvers.fast.beam.configurations import Configuration, configurations
from alb.line.solvers.fast.beam.feasibility import Answer, FeasibilityTest
from alb.line.solvers.fast.beam.staffing import Staffing
from alb.line.solvers.fast.beam.staircase import Goal, Staircase
from alb.line.solvers.fast.beam.turns import Turns

_COARSE_POINTS = 12
_NEAR = 0.93  # a bound that close to the corner does not take time from a proof of the corner itself
_FIRST_REACH = 0.4  # how far from the bound towards the best plan a proof from below aims


class Explorer:
    def __init__(
        self,
        arrays: Arrays,
        frontier: Staircase,
        run: Run,
        test: FeasibilityTest | Staffing,
        annealer: Annealer | Staffing,
    ) -> None:
        self._arrays, self._frontier, self._run = arrays, frontier, run
        self._feasibility, self._annealer, self._turns = test, annealer, Turns(arrays.tasks, run)
        self._visited: set[int] = set()  # budgets
        self._reach = _FIRST_REACH
        self._round = 0

    def rounds(self) -> Iterator[None]:
        """Yields after each, until no corner is open or the run has to stop."""
        arrays, frontier, feasibility = self._arrays, self._frontier, self._feasibility
        frontier.learn((frontier.capacity, feasibility.least_budget(frontier.capacity) - 1))
        typical = frontier.goal.capacity or feasibility.spread_load(frontier.extent.most_cost)
        start = feasibility.tighter_end(max(typical, frontier.extent.least_peak))
        for configuration in configurations(arrays, start):
            if frontier.is_closed or self._run.should_stop():
                return
            misjudged = feasibility.easier_end not in (None, start)
            self._beam_round(configuration.mirrored() if misjudged else configuration)
            self._annealing_round()
            self._round += 1
            yield

    def _beam_round(self, configuration: Configuration) -> None:
        """Each open corner gets its passes and, if they find nothing, a stretch of its proof."""
        frontier, feasibility, before, spent = self._frontier, self._feasibility, self._frontier.plans, 0
        for capacity, budget in frontier.open_corners():
            known, steps = frontier.plans, feasibility.steps
            self._attack(capacity, budget, configuration)
            if self._round == 0 and budget == frontier.extent.most_cost:
                self._sketch(configuration)
            spent += (steps := feasibility.steps - steps)
            if self._run.should_stop():
                return
            if frontier.plans is known and not frontier.is_empty((capacity, budget)):
                self._prove(capacity, budget, steps)
        corners = list(frontier.open_corners())
        feasibility.keep_proofs([*corners, *(self._from_below(*corner) for corner in corners)])
        self._turns.beam_took(spent, gained=frontier.plans is not before)

    def _sketch(self, configuration: Configuration) -> None:
        """On a long front, a few points along all of it come before every point at one end."""
        frontier = self._frontier
        if frontier.goal == Goal() and frontier.plans and (span := frontier.plans[-1].cost - frontier.least_cost) > 32:
            for point in takewhile(lambda _: not self._run.should_stop(), range(_COARSE_POINTS)):
                budget = frontier.least_cost + span * point // _COARSE_POINTS
                self._attack(frontier.ceiling(budget), budget, configuration)

    def _attack(self, high: int, budget: int, configuration: Configuration) -> None:
        frontier = self._frontier
        if frontier.goal.capacity is not None:
            while self._probe(high, budget, configuration) and frontier.plans[0].cost > frontier.least_cost:
                budget = frontier.plans[0].cost - 1
            return
        # The first visit gallops up from the bound and later ones down from the best plan; then both bisect.
        fresh = budget not in self._visited
        self._visited.add(budget)
        low = self._bisect_bounds(budget, high) if fresh else frontier.least_capacity(budget)
        # Very near the bound, success is partly luck, and a tighter capacity both prunes more and gains more.
        leaps = not fresh and self._round % 3 == 2 and 3 < high - low < high >> 7
        if leaps and self._probe((low + high) // 2, budget, configuration):
            high = frontier.ceiling(budget)
        capacity, stride, seen = (low if fresh else high), max(1, low >> (7 if fresh else 11)), set()
        while low <= high and not self._run.should_stop():
            found = self._probe(capacity, budget, configuration)
            seen.add(found)
            if found:
                high = min(capacity - 1, frontier.ceiling(budget))
            else:
                low = capacity + 1
            if len(seen) == 2:
                capacity = (low + high + 1) // 2
            else:
                capacity = max(low, high + 1 - stride) if found else min(high, low - 1 + stride)
                stride *= 3

    def _bisect_bounds(self, budget: int, high: int) -> int:
        """The least capacity that the bounds alone allow. It is rarely far above the last one refuted."""
        low, stride = self._frontier.least_capacity(budget), 0
        low = max(low, min(high + 1, self._feasibility.spread_load(budget)))
        self._frontier.learn((low - 1, budget))
        while low <= high:
            capacity = min(low + stride, (low + high) // 2)
            least = self._feasibility.least_budget(capacity)
            if least > budget:
                self._frontier.learn((capacity, least - 1))
                low, stride = capacity + 1, 4 * stride + 1
            else:
                high = capacity - 1
        return low

    def _prove(self, capacity: int, budget: int, beam_steps: int) -> None:
        """Try to close the corner, and failing that, to raise the bound."""
        frontier, feasibility, known = self._frontier, self._feasibility, self._frontier.plans
        if not (granted := self._turns.proof_steps_due(beam_steps)):
            return
        before = feasibility.steps
        self._take(capacity, feasibility.prove(capacity, budget, granted))
        end, under_way = feasibility.steps + granted // 6, feasibility.steps - before > granted // 2
        while frontier.plans is known and not frontier.is_empty((capacity, budget)) and not self._run.should_stop():
            lower = self._from_below(capacity, budget)
            near = lower[0] >= _NEAR * capacity and lower[1] >= _NEAR * budget
            if lower == (capacity, budget) or feasibility.steps >= end or (under_way and near):
                return
            self._take(lower[0], feasibility.prove(*lower, end - feasibility.steps))
            if not frontier.is_empty(lower):
                if feasibility.steps < end:  # it left its steps unused, so the aim was too far
                    self._reach /= 2
                return
            self._reach = min(2 * self._reach, _FIRST_REACH)

    def _from_below(self, capacity: int, budget: int) -> tuple[int, int]:
        """A tighter question than the corner's, whose answer would raise a bound that the user is told."""
        frontier = self._frontier
        if frontier.goal.capacity is not None:
            return capacity, frontier.least_cost + int(self._reach * (budget - frontier.least_cost))
        low = frontier.least_capacity(budget) if budget == frontier.extent.most_cost else capacity
        return low + int(self._reach * (capacity - low)), budget

    def _annealing_round(self) -> None:
        frontier, clock = self._frontier, self._run.clock
        corners = len(list(frontier.open_corners()))
        moves = self._turns.moves_due(corners) if corners and frontier.plans else 0
        for capacity, budget in frontier.open_corners() if moves else ():
            if self._run.should_stop():
                return
            known, began = frontier.plans, clock.seconds
            enough = budget if frontier.goal.capacity is None else frontier.least_cost
            frontier.add(self._annealer.improve(known, capacity, budget, enough, moves))
            self._turns.search_took(moves, clock.seconds - began, gained=frontier.plans is not known)

    def _probe(self, capacity: int, budget: int, configuration: Configuration) -> bool:
        return self._take(capacity, self._feasibility.probe(capacity, budget, configuration))

    def _take(self, capacity: int, answer: Answer) -> bool:
        balance, least = answer
        self._frontier.add(balance)
        self._frontier.learn((capacity, least - 1))
        return balance is not None
