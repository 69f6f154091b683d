"""What the local search can do for a plan: make it cheaper, make it fit, make it even, and save moves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from alb.core.exact import NEVER, Floats, Ints
from alb.kernels.cooling import Cooling
from alb.kernels.precedence import Precedence
from alb.kernels.private import apart
from alb.kernels.random_numbers import stream_from
from alb.line.solvers.fast.annealing.anneal import anneal
from alb.line.solvers.fast.annealing.state import FIT, GATHER, LENGTH, RETURN, SMOOTH, Aim, State, new_state
from alb.line.solvers.fast.arrays import Arrays, Balance

_NO_HALT = np.zeros(1, np.int64)


@dataclass(frozen=True)
class Effort:
    steps: int
    hot: float  # the first temperature, on a scale that each aim states
    rng: np.random.Generator
    halt: Ints | None = None

    def cooling(self, scale: float, fall: float) -> Cooling:
        halt = _NO_HALT if self.halt is None else self.halt
        stream = apart(stream_from(self.rng))
        return Cooling(self.hot * scale, self.hot * scale / fall, self.steps, stream, halt)


class LocalSearch:
    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self._graph = Precedence.of(arrays.tasks, arrays.blocks.arcs)
        self._divisors = np.maximum(np.gcd.reduce(np.where(arrays.times == NEVER, 0, arrays.times), axis=(1, 2)), 1)
        self._divisors = np.ones_like(self._divisors) if arrays.margins else self._divisors
        self._aim: tuple[tuple[int, int], Aim] | None = None  # the last one, with its kind and capacity

    def cheapened(self, start: Balance, capacity: int, enough: int, effort: Effort) -> Balance:
        """A plan within the capacity that costs no more. It stops at a cost of `enough`.

        The temperature is in stations at the lowest wage, so every wage must be above zero.
        """
        aim = self._aim_at(GATHER, capacity, start.cost - 1)
        plan, cooling, done, best = self._state(aim, start), effort.cooling(1.0, 5), 0, start
        while best.cost > enough and (done := anneal(aim, plan, cooling, done)) < cooling.steps:
            if cooling.halt[0]:
                return best
            best = self._balance(plan)
            aim = aim._replace(budget=best.cost - 1)
        # Of two plans at one cost, the one that has cooled down is the better start for another try.
        return min(self._balance(plan), best, key=lambda each: each.cost)

    def fitted(self, start: Balance, capacity: int, budget: int, effort: Effort) -> Balance | None:
        """A plan with the same stations that keeps the capacity, the budget and the rules, which the start need not.

        The temperature is in mean task times.
        """
        aim = self._aim_at(FIT, capacity, budget)
        plan, cooling = self._state(aim, start), effort.cooling(self._mean_time, 8)
        if anneal(aim, plan, cooling, 0) == cooling.steps or cooling.halt[0]:
            return None
        return self._balance(plan)

    def smoothed(self, start: Balance, effort: Effort) -> Balance:
        """The same stations and workers, with loads that are no higher and as even as it can make them.

        The temperature is in squares of the mean task time.
        """
        aim = self._aim_at(SMOOTH, start.peak, start.cost)
        plan = self._state(aim, start)
        anneal(aim, plan, effort.cooling(self._mean_time**2, 300), 0)
        return min(start, self._balance(plan), key=self._unevenness)

    def returned(self, start: Balance, capacity: int, effort: Effort) -> Balance:
        """The same stations and workers within the capacity, with the fewest moves. The temperature is in moves."""
        aim = self._aim_at(RETURN, capacity, start.cost)
        plan = self._state(aim, start)
        anneal(aim, plan, effort.cooling(1.0, 4), 0)
        return min(start, self._balance(plan), key=lambda each: each.moves)

    def _state(self, aim: Aim, start: Balance) -> State:
        """Every aim but RETURN keeps the moves at those of the start, or fewer."""
        return new_state(aim, start, self._arrays.matched(start.station_of, len(start.worker_at))[1])

    @cached_property
    def _mean_time(self) -> float:
        return max(float(self._arrays.fastest.mean()), 1.0)

    def _unevenness(self, balance: Balance) -> float:
        peaks = self._arrays.peaks(balance.station_of, balance.worker_at, None)
        return float(np.square(balance.peak - peaks, dtype=float).sum())

    def _aim_at(self, kind: int, capacity: int, budget: int) -> Aim:
        last = self._aim
        if last is None or last[0] != (kind, capacity):
            last = self._aim = (kind, capacity), self._new_aim(kind, capacity)
        return last[1]._replace(budget=budget)

    def _new_aim(self, kind: int, capacity: int) -> Aim:
        arrays = self._arrays
        # A task that a worker cannot fit still has to count as a number, and as more than any that fits.
        times = np.minimum(arrays.times, 2 * capacity + 1).transpose(1, 0, 2)
        wages: Floats = arrays.costs / int(np.where(arrays.costs > 0, arrays.costs, NEVER).min())
        sizes = np.minimum(arrays.sizes(capacity), 2 * capacity + 1).transpose(1, 0, 2) if kind == GATHER else times
        shares = sizes.mean(axis=2) / max(capacity, 1)
        values = np.where((sizes <= capacity).all(axis=2), shares * wages, wages.max()).min(axis=1)
        return Aim(
            kind=kind,
            # Where a type's times share a divisor, the ticks above its last multiple would hide part of an overload.
            capacities=capacity // self._divisors * self._divisors,
            budget=0,
            times=np.ascontiguousarray(np.concatenate([times, np.zeros_like(times[:1])])),
            costs=arrays.costs,
            by_cost=np.argsort(arrays.costs, kind="stable"),
            values=np.append(values, 0.0),
            wages=wages,
            graph=self._graph,
            rules=arrays.rules,
            u_shaped=arrays.u_shaped,
            named=arrays.named,
            restaffs=kind == FIT and arrays.workers > 1 and not len(arrays.needs),
            margins=arrays.margin_rule,
            needs=np.append(arrays.needs, 0) if len(arrays.needs) else arrays.needs,
            homes=np.zeros(0, np.int64) if arrays.homes is None else np.append(arrays.homes, -1),
        )

    def _balance(self, state: State) -> Balance:
        worker_at = state.worker_at[state.station_at[: state.totals[LENGTH]]]
        station_of = state.position_of[state.station_of]
        return Balance.of(self._arrays, station_of, worker_at, state.back.copy())
