"""Times the work of one station, where its order matters. The decoder and the local search both build on this.

A station's tasks are listed in one order that keeps precedence. Each goes to the end of one operator's sequence.
"""

from typing import NamedTuple

import numpy as np

from alb.core.exact import NEVER, Ints
from alb.core.ordered_line import EITHER
from alb.kernels.jit import bare_kernel, inline, piece
from alb.kernels.precedence import Precedence, links_before

FORWARD, BACKWARD, CLOSING, OPENING = range(4)
"""The tables of setups. CLOSING[last, first] is the least that is still lost if more tasks may follow the last.
OPENING is the same if more may come before the first."""


class Ordering(NamedTuple):
    times: Ints  # [task, model]. They hold the part of the setups that the task has in any order
    graph: Precedence
    crews: Ints  # [worker]: the first of a station's operators, and one past the last
    sides: Ints  # [task]: the operator who must do it, or EITHER
    alike: bool  # there is one model, and any operator may do any task
    has_setups: bool
    kinds: Ints  # [task]
    setups: Ints  # [table, kind before, kind after]
    least_lost: Ints  # [task]: no station that has it loses less to setups
    overhead: int  # the least of those
    removable: Ints  # [task]: 1 if taking it out never lengthens a station

    @property
    def operators(self) -> int:
        """The most that a station has. Kernels cannot call this."""
        return int(self.crews.max())

    def new_clocks(self) -> "Clocks":
        tasks, models = self.times.shape
        ends = np.zeros((self.operators, models), np.int64)
        return Clocks(np.zeros((tasks, models), np.int64), ends, np.full(tasks, EITHER))


class Clocks(NamedTuple):
    finish: Ints  # [task, model]
    ends: Ints  # [operator, model]
    operator_of: Ints  # [task]


@inline
def setup(ordering: Ordering, table: int, before: int, after: int) -> int:
    return int(ordering.setups[table, ordering.kinds[before], ordering.kinds[after]])


@inline
def try_next(ordering: Ordering, clocks: Clocks, station_of: Ints, task: int, worker: int, wanted: int) -> int:
    """Note when the task would finish if it came next, leaving out its setup, and return its operator, or -1.

    That is the `wanted` one if possible. Otherwise it is whoever can start it first, and of those, who waits least.
    """
    graph, models, side = ordering.graph, ordering.times.shape[1], ordering.sides[task]
    first, end = ordering.crews[worker, 0], ordering.crews[worker, 1]
    if side != EITHER:
        first, end = max(first, side), min(end, side + 1)
    if first <= wanted < end:
        first, end = wanted, wanted + 1
    for model in range(models):
        clocks.finish[task, model] = 0
    for link in links_before(graph, task) if len(clocks.ends) > 1 else range(0):
        for model in range(models if station_of[graph.links[link]] == station_of[task] else 0):
            clocks.finish[task, model] = max(clocks.finish[task, model], clocks.finish[graph.links[link], model])
    chosen, earliest, latest_free = -1, NEVER, 0
    for operator in range(first, end):
        start = free = 0
        for model in range(models):
            start += max(clocks.finish[task, model], clocks.ends[operator, model])
            free += clocks.ends[operator, model]
        if start < earliest or (start == earliest and free > latest_free):
            chosen, earliest, latest_free = operator, start, free
    for model in range(models if chosen >= 0 else 0):
        start = max(clocks.finish[task, model], clocks.ends[chosen, model])
        clocks.finish[task, model] = start + ordering.times[task, model]
    return chosen


@inline
def take_next(clocks: Clocks, task: int, operator: int, lost: int) -> None:
    """After `try_next`, with the setup that comes before the task."""
    clocks.operator_of[task] = operator
    for model in range(clocks.ends.shape[1]):
        clocks.ends[operator, model] = clocks.finish[task, model] + lost


@piece
def timed(
    ordering: Ordering, clocks: Clocks, station_of: Ints, listed: Ints, size: int, worker: int, wanted: Ints
) -> int:
    """Run the clocks through the first so many listed tasks. Return the load, or NEVER if a task has no operator."""
    peak = 0
    for operator in range(len(clocks.ends)):
        for model in range(clocks.ends.shape[1]):
            clocks.ends[operator, model] = 0
    if ordering.has_setups:
        for place in range(size):
            task = listed[place]
            peak += ordering.times[task, 0] + setup(
                ordering, FORWARD if place else BACKWARD, listed[place - 1 if place else size - 1], task
            )
            clocks.operator_of[task] = 0
        clocks.ends[0, 0] = peak
        return peak
    for place in range(size):
        task = listed[place]
        operator = try_next(ordering, clocks, station_of, task, worker, wanted[task])
        if operator < 0:
            return NEVER
        take_next(clocks, task, operator, 0)
        for model in range(clocks.ends.shape[1]):
            peak = max(peak, clocks.finish[task, model])
    return peak


def time_line(ordering: Ordering, order: Ints, station_of: Ints, worker_at: Ints, wanted: Ints) -> tuple[Ints, Clocks]:
    """Each station's load, and when the tasks finish. `order` lists them station by station."""
    loads, clocks = np.zeros(len(worker_at), np.int64), ordering.new_clocks()
    _time_line(ordering, clocks, order, station_of, worker_at, wanted, loads)
    return loads, clocks


@bare_kernel
def _time_line(
    ordering: Ordering, clocks: Clocks, order: Ints, station_of: Ints, worker_at: Ints, wanted: Ints, loads: Ints
) -> None:
    start = 0
    for end in range(1, len(order) + 1):
        station = station_of[order[start]]
        if end == len(order) or station_of[order[end]] != station:
            loads[station] = timed(ordering, clocks, station_of, order[start:], end - start, worker_at[station], wanted)
            start = end
