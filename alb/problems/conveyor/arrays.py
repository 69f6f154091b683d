"""The instance as whole numbers for the kernels, and the cost of a plan in closed form.

A plan is `sequence`, the units in launch order, and `station_of[unit, task]`. A job is a task of one unit.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np

from alb.core.errors import InputError
from alb.core.exact import NEVER, Floats, Ints, Ticks
from alb.core.line import Line
from alb.core.precedence import Arc, components, topological_order
from alb.kernels.jit import inline, kernel
from alb.kernels.precedence import Precedence, links_before
from alb.problems.conveyor.instance import ConveyorInstance, even_sequence


class Arrays(NamedTuple):
    """Precedence comes as one graph for each model, and a last one of the arcs that all can keep at once.
    The lists of a task in a graph are at `graph * tasks + task`."""

    times: Ints  # [unit, task]
    model: Ints  # [unit]
    orders: Ints  # [graph, rank]
    graph: Precedence
    duplication: Ints  # [task]
    interval: int
    capacity: int
    length_price: int  # of a tick
    station_price: int


@dataclass(frozen=True)
class Compiled:
    arrays: Arrays
    unit: Fraction  # of cost
    arcs: list[list[Arc]]  # the belt's graphs; a model's own links only the tasks that it needs
    even: Ints  # a sequence that spreads each model evenly
    counts: range  # some optimal plan has this many stations

    @classmethod
    def of(cls, problem: ConveyorInstance) -> "Compiled":
        columns, weight = [problem.times.columns[0][model] for model in problem.units], problem.cost_weights
        ticks = Ticks.fitting([problem.launch_interval, *(time for column in columns for time in column)])
        prices = [weight["length"] * problem.speed * ticks.unit, weight["stations"] * problem.station_cost]
        prices += [weight["duplication"] * cost for cost in problem.duplication_costs]
        money = Ticks.fitting(prices, "costs")
        times = np.array([list(map(ticks.count, column)) for column in columns], np.int64)
        length_price, station_price, *duplication = map(money.count, prices)
        jobs, interval = int(np.count_nonzero(times)), ticks.count(problem.launch_interval)
        dearest = length_price * int(times.sum()) + jobs * (station_price + max(duplication))
        if max(dearest, jobs * len(times) * interval) > NEVER:
            raise InputError("the times and costs have too many digits to add up exactly; round them to fewer decimals")
        tasks, made = problem.line.tasks, zip(problem.routes, problem.times.columns[0], problem.part_set, strict=True)
        arcs = [_needed_arcs(route, list(map(bool, column))) if count else [] for route, column, count in made]
        graphs = [*arcs, _common_arcs(len(tasks), arcs)]
        arrays = Arrays(
            times,
            np.array(problem.units, np.int64),
            np.array([topological_order(tasks, graph) for graph in graphs], np.int64),
            Precedence.of(len(tasks), *graphs),
            np.array(duplication, np.int64),
            interval,
            len(times) * interval,
            length_price,
            station_price,
        )
        even = np.argsort(np.argsort(even_sequence(problem.part_set), kind="stable"))
        fewest = ceil(problem.work / problem.capacity)
        return cls(
            arrays, money.unit, graphs, even, range(fewest, _most_stations(arrays, even, problem.max_stations) + 1)
        )

    def floor(self, stations: int) -> int:
        """No plan with so many stations costs less: between them, they are as long as the slowest unit needs."""
        arrays = self.arrays
        return stations * arrays.station_price + arrays.length_price * int(arrays.times.sum(axis=1).max())


def _needed_arcs(route: Line, needed: list[bool]) -> list[Arc]:
    """Precedence passes through the tasks that a model skips."""
    direct = route.predecessors
    waits: list[set[int]] = [set() for _ in needed]
    for task in route.order:
        waits[task] = set().union(*({other} if needed[other] else waits[other] for other in direct[task]))
    return [(other, task) for task in route.order if needed[task] for other in sorted(waits[task])]


def _common_arcs(tasks: int, arcs: list[list[Arc]]) -> list[Arc]:
    """Models may disagree on an order, and then it is left open."""
    union = sorted({arc for graph in arcs for arc in graph})
    group = components(tasks, union)
    return [(tail, head) for tail, head in union if group[tail] != group[head]]


def dealt(arrays: Arrays, stations: int, most: int) -> Ints:
    """The work in equal parts over `stations`. What does not fit moves on, as far as `most`."""
    station_of = np.zeros_like(arrays.times)
    deal(arrays, arrays.orders[-1], np.zeros(arrays.times.shape), stations, most, station_of)
    return station_of


def _most_stations(arrays: Arrays, sequence: Ints, limit: int | None) -> int:
    """A plan that is at hand rules out those whose stations alone make them dearer."""
    jobs = int(np.count_nonzero(arrays.times))
    most = min(jobs, limit or jobs)
    cost, overload = cost_of(arrays, sequence, dealt(arrays, 1, most))
    if overload or not arrays.station_price:
        return most
    return min(most, (cost - arrays.length_price * int(arrays.times.sum(axis=1).max())) // arrays.station_price)


@inline
def length_of(works: Ints, sequence: Ints, interval: int) -> int:
    """A station's length in ticks. Once the worker has caught up, the second lap only repeats the first."""
    offset = longest = 0
    for place in range(len(sequence)):
        offset += works[sequence[place]]
        longest = max(longest, offset)
        offset = max(0, offset - interval)
    for place in range(len(sequence)):
        if offset == 0:
            break
        offset += works[sequence[place]]
        longest = max(longest, offset)
        offset = max(0, offset - interval)
    return longest


@inline
def earliest(arrays: Arrays, station_of: Ints, unit: int, task: int) -> int:
    row, station = arrays.model[unit] * arrays.times.shape[1] + task, 0
    for link in links_before(arrays.graph, row):
        station = max(station, station_of[unit, arrays.graph.links[link]])
    return station


@inline
def keep_precedence(arrays: Arrays, station_of: Ints) -> None:
    """Put off each job until its predecessors are done."""
    for unit in range(len(arrays.times)):
        for rank in range(arrays.times.shape[1]):
            task = arrays.orders[arrays.model[unit], rank]
            station_of[unit, task] = max(station_of[unit, task], earliest(arrays, station_of, unit, task))


@kernel
def deal(arrays: Arrays, order: Ints, shifts: Floats, stations: int, most: int, station_of: Ints) -> None:
    """Cut the work, taken in this order, into equal parts. A job goes to its part's station plus its shift,
    or to the first after that which has room and keeps precedence."""
    units, tasks = arrays.times.shape
    work = done = 0
    for unit in range(units):
        for task in range(tasks):
            work += arrays.times[unit, task]
            station_of[unit, task] = 0
    totals = np.zeros(most, np.int64)
    for task in order:
        size = 0
        for unit in range(units):
            size += arrays.times[unit, task]
        part = (done + 0.5 * size) / work * stations
        done += size
        for unit in range(units):
            station = max(min(int(part + shifts[unit, task]), stations - 1), earliest(arrays, station_of, unit, task))
            while station + 1 < most and totals[station] + arrays.times[unit, task] > arrays.capacity:
                station += 1
            station_of[unit, task] = station
            totals[station] += arrays.times[unit, task]
    keep_precedence(arrays, station_of)


@kernel
def cost_of(arrays: Arrays, sequence: Ints, station_of: Ints) -> tuple[int, int]:
    """The cost, and the work beyond what the stations can do."""
    units, tasks = arrays.times.shape
    stations = 1
    for unit in range(units):
        for task in range(tasks):
            stations = max(stations, station_of[unit, task] + 1)
    works = np.zeros((stations, units + 1), np.int64)  # the last column: the latest task seen there, from 1
    cost = overload = 0
    for task in range(tasks):
        places = 0
        for unit in range(units):
            if arrays.times[unit, task]:
                station = station_of[unit, task]
                works[station, unit] += arrays.times[unit, task]
                places += works[station, units] != task + 1
                works[station, units] = task + 1
        cost += arrays.duplication[task] * max(0, places - 1)
    for station in range(stations):
        total = 0
        for unit in range(units):
            total += works[station, unit]
        if total:
            cost += arrays.station_price + arrays.length_price * length_of(works[station], sequence, arrays.interval)
            overload += max(0, total - arrays.capacity)
    return cost, overload
