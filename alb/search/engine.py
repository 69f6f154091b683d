"""The way in: a line and its times go in, and a run gets plans, bounds and perhaps a proof."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from alb.core.checks import Plan
from alb.core.errors import InputError
from alb.core.exact import NEVER, Ticks
from alb.core.line import Line
from alb.core.precedence import Arc
from alb.core.result import WEIGHTED
from alb.core.run import Run
from alb.core.times import Times
from alb.core.zoning import Blocks
from alb.search.bits import Ints
from alb.search.frontier import Frontier, Goal
from alb.search.workload import Balance, Workload

LOAD = "cycle_time"


@dataclass(frozen=True)
class Request:
    line: Line
    times: Times
    plan_of: Callable[[list[int], list[int]], Plan]  # from each task's station and each station's worker
    cycle_time: Fraction | None = None
    stations: int | None = None
    costs: Sequence[Fraction] = ()  # of a station, by worker; none if stations are free
    cost_name: str = "cost"
    staff_all: bool = False  # a plan has exactly `stations` stations, and pays for empty ones
    u_shaped: bool = False
    named: bool = False


def balance_line(request: Request, run: Run) -> None:
    _Search(request, run).finish()


class _Search:
    def __init__(self, request: Request, run: Run) -> None:
        self._request, self._run = request, run
        costs = request.costs or [Fraction()] * len(request.times.workers)
        # Every one of a fixed number of stations costs at least the cheapest wage, so only the rest can be saved.
        floor = min(costs) if request.staff_all else Fraction()
        self._fixed_cost = floor * (request.stations or 0)
        self._money = Ticks.fitting([cost - floor for cost in costs], "worker costs")
        extra = np.array([self._money.count(cost - floor) for cost in costs], np.int64)
        self._node_of, self._workload = _workload(request, extra)
        if self._workload.most_cost > NEVER:
            raise InputError("the worker costs have too many digits to add up exactly; round them to fewer decimals")
        self._wants_front = self._goal() == Goal()
        self._noted: set[tuple[int, int]] = set()

    def finish(self) -> None:
        frontier = Frontier(self._workload, self._goal(), self._run, self._report)
        proved = frontier.explore()
        balances = self._worth_offering(frontier.balances)
        values = np.array([self._values(each.peak, each.cost) for each in balances], np.float64)
        points = values.reshape(-1, len(self._run.problem.objectives))
        self._run.hand_over(points, lambda row: self._plan(balances[row]), proved=proved)

    def _goal(self) -> Goal:
        request, problem = self._request, self._run.problem
        if request.cycle_time is not None:
            return Goal(capacity=request.times.ticks.count(request.cycle_time))
        if problem.weights is None and len(problem.objectives) == 2:
            return Goal()
        weight = dict(zip(problem.objectives, problem.weights or (Fraction(1),), strict=True))
        per_tick = weight.get(LOAD, 0) * request.times.ticks.unit
        return Goal(weights=(per_tick, weight.get(request.cost_name, 0) * self._money.unit))

    def _values(self, peak: int, cost: int) -> list[Fraction]:
        money = self._fixed_cost + self._money.value(cost)
        value = {self._request.cost_name: money, LOAD: self._request.times.ticks.value(peak)}
        return [value[name] for name in self._run.problem.objectives]

    def _weighted(self, values: list[Fraction]) -> Fraction:
        weights = self._run.problem.weights or (Fraction(1),) * len(values)
        return sum(map(Fraction.__mul__, weights, values), Fraction())

    def _worth_offering(self, balances: list[Balance]) -> list[Balance]:
        if self._wants_front or not balances:
            return balances
        return [min(balances, key=lambda each: (self._weighted(self._values(each.peak, each.cost)), each.peak))]

    def _report(self, frontier: Frontier) -> None:
        run = self._run
        is_weighted = run.problem.weights is not None
        for balance in frontier.balances:
            if (balance.peak, balance.cost) not in self._noted:
                self._noted.add((balance.peak, balance.cost))
                values = self._values(balance.peak, balance.cost)
                run.note(list(map(float, values)), float(self._weighted(values)) if is_weighted else None)
        run.expect(len(frontier.balances) if self._wants_front else min(1, len(frontier.balances)))
        most_cost = self._workload.most_cost
        if frontier.least_cost <= most_cost and not run.problem.any_plan_will_do:
            lows = self._values(frontier.least_capacity(most_cost), frontier.least_cost)
            for name, low in zip(run.problem.objectives, lows, strict=True):
                run.bound(name, low)
            if is_weighted:
                run.bound(WEIGHTED, self._weighted(lows))

    def _plan(self, balance: Balance) -> Plan:
        request, workload = self._request, self._workload
        workers = balance.worker_at.tolist()
        if request.named:
            workers += [worker for worker in range(workload.workers) if worker not in workers]
        elif request.staff_all and request.stations:
            workers += [int(workload.costs.argmin())] * (request.stations - len(workers))
        return request.plan_of(balance.station_of[self._node_of].tolist(), workers)


def _workload(request: Request, costs: Ints) -> tuple[Ints, Workload]:
    """The engine's tasks, and which of them each of the line's tasks became."""
    line, times = request.line, request.times.array
    if not request.u_shaped:
        blocks = Blocks.of(line)
        pins = np.array(blocks.pinned, np.int64)
        workload = Workload(
            blocks.total(times), costs, blocks.arcs, pins, blocks.apart, stations=request.stations, named=request.named
        )
        return np.array(blocks.block_of), workload
    # Tasks that share a station of a U may lie on different legs, so they cannot become one block.
    node_of = np.argsort(line.order)

    def renumbered(pairs: Sequence[Arc]) -> list[Arc]:
        return [(int(node_of[first]), int(node_of[second])) for first, second in pairs]

    return node_of, Workload(
        np.ascontiguousarray(times[:, line.order]),
        costs,
        renumbered(line.arcs),
        np.array([line.pinned.get(task, -1) for task in line.order], np.int64),
        renumbered(line.apart),
        renumbered(line.together),
        request.stations,
        u_shaped=True,
    )
