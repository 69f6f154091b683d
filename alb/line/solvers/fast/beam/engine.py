"""The way in: a line and its times go in, and a run gets plans, bounds and perhaps a proof."""

from contextlib import closing
from fractions import Fraction

import numpy as np

from alb.core.checks import Plan
from alb.core.errors import InputError
from alb.core.exact import NEVER, Ticks
from alb.core.result import WEIGHTED
from alb.core.run import Run
from alb.line.instance import LineInstance
from alb.line.plans import plan_of
from alb.line.solvers.encodings import LineKeys
from alb.line.solvers.fast.arrays import Arrays, Balance
from alb.line.solvers.fast.beam.annealer import Annealer
from alb.line.solvers.fast.beam.explorer import Explorer
from alb.line.solvers.fast.beam.feasibility import FeasibilityTest
from alb.line.solvers.fast.beam.rebalancer import Rebalancer, point_of
from alb.line.solvers.fast.beam.relaxation import RelaxingTest
from alb.line.solvers.fast.beam.staffing import Staffing
from alb.line.solvers.fast.beam.staircase import Extent, Goal, Staircase
from alb.line.solvers.fast.lowered import lowered
from alb.line.solvers.frontier import Frontier, Point
from alb.line.solvers.team import Team

LOAD, MOVES = "cycle_time", "moves"

_SAMPLES = 20


def search(problem: LineInstance, run: Run) -> None:
    """Search until the answer is proved or the run has to stop, and hand over the plans."""
    _Search(problem, run).finish()


class _Search:
    def __init__(self, instance: LineInstance, run: Run) -> None:
        self._instance, self._run = instance, run
        self._problem = problem = lowered(instance)
        # Any number of stations up to the limit will do, unless their operators count.
        staffing = problem.model.is_ordered and "operators" in problem.objectives
        free = problem.stations is not None and not (problem.staff_all or problem.parallel or staffing)
        costs = [Fraction()] * len(problem.wages) if free else problem.wages
        # Every one of a fixed number of stations costs at least the cheapest wage, so only the rest can be saved.
        floor = min(costs) if problem.staff_all else Fraction()
        self._fixed_cost = floor * (problem.stations or 0)
        self._money = Ticks.fitting([cost - floor for cost in costs], "worker costs")
        self._arrays = Arrays.of(instance, [self._money.count(cost - floor) for cost in costs])
        if self._arrays.most_cost > NEVER:
            raise InputError("the worker costs have too many digits to add up exactly; round them to fewer decimals")
        self._wants_front = problem.weights is None and len(problem.objectives) > 1
        self._capacity = None if problem.cycle_time is None else problem.times.ticks.count(problem.cycle_time)
        self._noted: set[Point] = set()
        self._names, self._tick = (LOAD, problem.cost_name), problem.times.ticks.unit  # of the frontier's two axes
        if staffing:
            self._names, self._tick = ("stations", "operators"), Fraction(1)
        # Rounding the cycle times may change which plan has the least sum, so that is then picked from the front.
        self._summed = not self._wants_front and (problem.grain == 1 or not any(self._weights()[1:]))

    def finish(self) -> None:
        with closing(Team(self._run.limits.threads)) as team:
            frontier = self._explored(team) if self._arrays.homes is None else self._rebalanced(team)
        balances = self._worth_offering(frontier.plans)
        values = np.array([self._values(point_of(each)) for each in balances], np.float64)
        points = values.reshape(-1, len(self._problem.objectives))
        self._run.hand_over(points, lambda row: self._plan(balances[row]), proved=frontier.is_closed)

    def _explored(self, team: Team) -> Staircase:
        problem, arrays, run, staffing = self._problem, self._arrays, self._run, None
        if arrays.ordering and self._capacity is not None and LOAD not in self._names:
            staffing = Staffing(Arrays.with_crews(self._instance), arrays, self._capacity, run, team)
            frontier = Staircase(staffing.extent, self._goal(None), self._report)
            explorer = Explorer(arrays, frontier, run, staffing, staffing)
        else:
            test = RelaxingTest if arrays.ordering and arrays.ordering.has_setups else FeasibilityTest
            frontier = Staircase(Extent.of(arrays), self._goal(self._capacity), self._report)
            explorer = Explorer(arrays, frontier, run, test(arrays, run, team), Annealer(arrays, run, team))
        for number, _ in enumerate(explorer.rounds()):
            # Under rules, a narrow pass in order can come to a dead end on a line that first fit takes with ease.
            if arrays.ordering and self._instance.rules and number == 0 and not frontier.is_closed:
                for stations in LineKeys(self._instance).best_samples(_SAMPLES, run.rng):
                    if not self._instance.check(plan_of(problem.model, stations)).violations:
                        balance = Balance.in_order(arrays, stations)
                        frontier.add(staffing.counted(balance) if staffing else balance)
        return frontier

    def _rebalanced(self, team: Team) -> Frontier[Balance]:
        weights = (Fraction(),) * 3 if self._problem.any_plan_will_do else self._weights()
        arrays, capacity = self._arrays, NEVER if self._capacity is None else self._capacity
        top = (min(arrays.most_load, capacity), arrays.most_cost, arrays.most_moves)
        frontier = Frontier(top, (1, 1, 1), weights, self._summed, point_of, self._report)
        relaxed = Arrays.of(self._instance, self._arrays.costs.tolist(), counting_moves=False)
        Rebalancer(self._arrays, frontier, relaxed, self._run, team).explore()
        return frontier

    def _goal(self, capacity: int | None) -> Goal:
        if capacity is not None:
            return Goal(capacity=capacity)
        return Goal(weights=self._weights()[:2]) if self._summed else Goal()

    def _weights(self) -> tuple[Fraction, Fraction, Fraction]:
        """For a tick of load, a unit of cost and a move. What is no objective weighs nothing."""
        problem = self._problem
        weight = dict(zip(problem.objectives, problem.weights or (Fraction(1),) * len(problem.objectives), strict=True))
        per_tick, per_cost, per_move = (weight.get(name, Fraction()) for name in (*self._names, MOVES))
        return per_tick * self._tick, per_cost * self._money.unit, per_move

    def _values(self, point: Point) -> list[Fraction]:
        problem, (peak, cost, moves) = self._problem, (*point, 0)[:3]
        money, peak = self._fixed_cost + self._money.value(cost), -(-peak // problem.grain) * problem.grain
        value = dict(zip((*self._names, MOVES), (peak * self._tick, money, Fraction(moves)), strict=True))
        return [value[name] for name in problem.objectives]

    def _weighted(self, values: list[Fraction]) -> Fraction:
        weights = self._problem.weights or (Fraction(1),) * len(values)
        return sum(map(Fraction.__mul__, weights, values), Fraction())

    def _worth_offering(self, balances: list[Balance]) -> list[Balance]:
        if self._wants_front or not balances:
            return balances
        return [min(balances, key=lambda each: (self._weighted(self._values(point_of(each))), each.moves, each.peak))]

    def _report(self, frontier: Staircase | Frontier[Balance]) -> None:
        run, is_weighted = self._run, self._problem.weights is not None
        for point in map(point_of, frontier.plans):
            if point not in self._noted:
                self._noted.add(point)
                values = self._values(point)
                run.note([values], float(self._weighted(values)) if is_weighted else None)
        run.expect(len(frontier.plans) if self._wants_front else min(1, len(frontier.plans)))
        if self._problem.any_plan_will_do:
            if frontier.plans:
                run.stop()
        elif floors := frontier.floors:
            lows = self._values(floors)
            for name, low in zip(self._problem.objectives, lows, strict=True):
                run.bound(name, low)
            if is_weighted:
                run.bound(WEIGHTED, self._weighted(lows))

    def _plan(self, balance: Balance) -> Plan:
        problem, arrays = self._problem, self._arrays
        if arrays.ordering:
            return plan_of(problem.model, balance.stations(arrays))
        workers = arrays.fully_staffed(balance.worker_at) if problem.staff_all else balance.worker_at
        return problem.plan_of(arrays.by_task(balance.station_of).tolist(), workers.tolist())
