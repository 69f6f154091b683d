"""The way in: a line and its times go in, and a run gets plans, bounds and perhaps a proof."""

from fractions import Fraction

import numpy as np

from alb.core.checks import Plan
from alb.core.errors import InputError
from alb.core.exact import NEVER, Ticks
from alb.core.one_worker import OneWorkerLine
from alb.core.result import WEIGHTED
from alb.core.run import Run
from alb.solvers.arrays import Arrays, Balance
from alb.solvers.beam.explorer import explore
from alb.solvers.beam.frontier import Frontier, Goal

LOAD = "cycle_time"


def balance_line(problem: OneWorkerLine, run: Run) -> None:
    """Search until the answer is proved or the run has to stop, and hand over the plans."""
    _Search(problem, run).finish()


class _Search:
    def __init__(self, problem: OneWorkerLine, run: Run) -> None:
        self._problem, self._run = problem, run
        free = problem.stations is not None and not problem.staff_all  # any number of stations up to that will do
        costs = [Fraction()] * len(problem.wages) if free else problem.wages
        # Every one of a fixed number of stations costs at least the cheapest wage, so only the rest can be saved.
        floor = min(costs) if problem.staff_all else Fraction()
        self._fixed_cost = floor * (problem.stations or 0)
        self._money = Ticks.fitting([cost - floor for cost in costs], "worker costs")
        self._arrays = Arrays.of(problem, [self._money.count(cost - floor) for cost in costs])
        if self._arrays.most_cost > NEVER:
            raise InputError("the worker costs have too many digits to add up exactly; round them to fewer decimals")
        self._wants_front = self._goal() == Goal()
        self._noted: set[tuple[int, int]] = set()

    def finish(self) -> None:
        frontier = Frontier(self._arrays, self._goal(), self._report)
        proved = explore(self._arrays, frontier, self._run)
        balances = self._worth_offering(frontier.balances)
        values = np.array([self._values(each.peak, each.cost) for each in balances], np.float64)
        points = values.reshape(-1, len(self._problem.objectives))
        self._run.hand_over(points, lambda row: self._plan(balances[row]), proved=proved)

    def _goal(self) -> Goal:
        problem = self._problem
        if problem.cycle_time is not None:
            return Goal(capacity=problem.times.ticks.count(problem.cycle_time))
        if problem.weights is None and len(problem.objectives) == 2:
            return Goal()
        weight = dict(zip(problem.objectives, problem.weights or (Fraction(1),), strict=True))
        per_tick = weight.get(LOAD, 0) * problem.times.ticks.unit
        return Goal(weights=(per_tick, weight.get(problem.cost_name, 0) * self._money.unit))

    def _values(self, peak: int, cost: int) -> list[Fraction]:
        money = self._fixed_cost + self._money.value(cost)
        value = {self._problem.cost_name: money, LOAD: self._problem.times.ticks.value(peak)}
        return [value[name] for name in self._problem.objectives]

    def _weighted(self, values: list[Fraction]) -> Fraction:
        weights = self._problem.weights or (Fraction(1),) * len(values)
        return sum(map(Fraction.__mul__, weights, values), Fraction())

    def _worth_offering(self, balances: list[Balance]) -> list[Balance]:
        if self._wants_front or not balances:
            return balances
        return [min(balances, key=lambda each: (self._weighted(self._values(each.peak, each.cost)), each.peak))]

    def _report(self, frontier: Frontier) -> None:
        run = self._run
        is_weighted = self._problem.weights is not None
        for balance in frontier.balances:
            if (balance.peak, balance.cost) not in self._noted:
                self._noted.add((balance.peak, balance.cost))
                values = self._values(balance.peak, balance.cost)
                run.note(list(map(float, values)), float(self._weighted(values)) if is_weighted else None)
        run.expect(len(frontier.balances) if self._wants_front else min(1, len(frontier.balances)))
        most_cost = self._arrays.most_cost
        if frontier.least_cost <= most_cost and not self._problem.any_plan_will_do:
            lows = self._values(frontier.least_capacity(most_cost), frontier.least_cost)
            for name, low in zip(self._problem.objectives, lows, strict=True):
                run.bound(name, low)
            if is_weighted:
                run.bound(WEIGHTED, self._weighted(lows))

    def _plan(self, balance: Balance) -> Plan:
        problem, arrays = self._problem, self._arrays
        workers = arrays.fully_staffed(balance.worker_at) if problem.staff_all else balance.worker_at
        return problem.plan_of(arrays.by_task(balance.station_of).tolist(), workers.tolist())
