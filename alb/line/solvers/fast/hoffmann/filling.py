"""Fills a station at a time with the most valuable of the loads that a short enumeration finds, as Hoffmann did.

With named people, each one who is left gets such a load. The station goes to whoever leaves the least work for the
others, which is the rule MinRLB of Moreira, Ritt, Costa and Chaves (2012).
"""

from math import inf
from typing import NamedTuple

import numpy as np

from alb.core.exact import NEVER, Floats, Ints
from alb.kernels.jit import bare_kernel, inline, piece
from alb.kernels.precedence import Precedence

FORWARD, BACKWARD, BOTH = range(3)
"""The ends of the precedence graph from which tasks are taken. A U-line has both."""

_MOST_OPTIONS = 48
_OUT_OF_REACH = 3.0  # cycles of work, for a task that nobody else could fit
_MOST_PROBES = 16


class Line(NamedTuple):
    times: Ints  # [worker, task, model], or NEVER
    sizes: Ints  # [worker, task]: for the model that takes longest
    work: Floats  # [task]: the least size, and above 0
    graph: Precedence
    named: bool
    stations: int
    takt: int  # or 0 where the cycle time is sought
    guess: int  # of that cycle time
    tries: int  # of a task, in the enumeration for one worker at one station


class Genes(NamedTuple):
    """A row for each individual."""

    weights: Floats  # [task]: of its value
    worths: Floats  # [task]: its value, to which the time of the fastest other person is added if they are named
    favours: Floats  # [worker]: in cycles
    ends: Ints


class Fillings(NamedTuple):
    station_of: Ints  # [row, task], counted from the end that was filled first
    worker_at: Ints  # [row, station]
    cycle: Ints  # [row]: NEVER unless it was sought and found
    spill: Floats  # [row]: the work that a plan one step better has no room for


class Scratch(NamedTuple):
    station_of: Ints  # or -1
    worker_at: Ints  # the workers after the open station are still free
    waiting: Ints  # [end * tasks + task]: for so many tasks
    is_ready: Ints  # or was
    ready: Ints
    options: Ints  # [depth]: the tasks that could join the load next, with the best value for time first
    counts: Ints  # [depth]: of the options
    places: Ints  # [depth]: of the option that was taken
    marks: Ints  # [depth]: the number of ready tasks before that
    best: Ints  # the tasks of the best load
    load: Ints  # [model]
    fastest: Ints  # [task]: of the free workers
    least: Floats  # [2, task]: that one's time, and the next one's
    values: Floats
    rates: Floats  # value for time


def new_scratch(line: Line) -> Scratch:
    workers, tasks, models = line.times.shape
    deep = tasks + 1
    shapes = (tasks, workers, 2 * tasks, tasks, deep, (deep, _MOST_OPTIONS + 1), deep, deep, deep, deep, models, tasks)
    wholes = (np.zeros(shape, np.int64) for shape in shapes)
    return Scratch._make([*wholes, np.zeros((2, tasks)), np.zeros(tasks), np.zeros(tasks)])


@bare_kernel
def fill_all(line: Line, scratch: Scratch, genes: Genes, out: Fillings) -> None:
    """Without a takt, each row gets the least capacity that a few probes find."""
    for row in range(len(genes.ends)):
        low, high, probe, out.spill[row] = 1, NEVER, line.takt or line.guess, 0.0
        for probes in range(1 if line.takt else _MOST_PROBES):
            left, peak, last, used = _fill(line, scratch, genes, row, probe)
            if left == 0 or high == NEVER:
                for task in range(len(line.work)):
                    out.station_of[row, task] = scratch.station_of[task] if scratch.station_of[task] >= 0 else used
                for worker in range(len(scratch.worker_at)):
                    out.worker_at[row, worker] = scratch.worker_at[worker]
            if line.takt:
                out.spill[row] = last
            elif left == 0:
                high, probe = peak, peak - 1 - ((line.stations - used + 1) * peak - last) // line.stations
            else:
                low, out.spill[row] = probe + 1, left
                probe += 1 + int(left / line.stations) + (probe * probes // 8 if high == NEVER else 0)
            if low >= high:
                break
            probe = max(low, min(probe, high - 1))
        out.cycle[row] = high


@piece
def _fill(line: Line, scratch: Scratch, genes: Genes, row: int, capacity: int) -> tuple[float, int, int, int]:
    """Return the work left, the highest and the last load, and the number of stations."""
    tasks, end, ready, placed, station, peak, last = len(line.work), genes.ends[row], 0, 0, 0, 0, 0
    for head in range(2 * tasks):
        scratch.waiting[head] = line.graph.starts[head + 1] - line.graph.starts[head]
    for task in range(tasks):
        scratch.station_of[task], scratch.is_ready[task] = -1, 0
        scratch.values[task] = genes.weights[row, task] * genes.worths[row, task]
        if (end != BACKWARD and not scratch.waiting[task]) or (end != FORWARD and not scratch.waiting[tasks + task]):
            scratch.ready[ready], scratch.is_ready[task], ready = task, 1, ready + 1
    for worker in range(len(scratch.worker_at)):
        scratch.worker_at[worker] = worker
    while placed < tasks and station < line.stations:
        first, size, chosen, most = station if line.named else 0, 0, 0, -inf
        if line.named:
            _rank_workers(line, scratch, first, capacity)
        for place in range(first, len(scratch.worker_at)):
            worker = scratch.worker_at[place]
            start = genes.favours[row, worker] * capacity
            for task in range(tasks if line.named else 0):
                if scratch.station_of[task] < 0:
                    without = scratch.least[int(scratch.fastest[task] == worker), task]
                    scratch.values[task] = genes.weights[row, task] * (genes.worths[row, task] + without)
                    start -= without - scratch.least[0, task]
            value, count = _best_load(line, scratch, end, ready, worker, capacity, most - start)
            if count >= 0:
                size, chosen, most = count, place, start + value
        worker = scratch.worker_at[chosen]
        scratch.worker_at[first], scratch.worker_at[chosen] = worker, scratch.worker_at[first]
        for task in scratch.best[:size]:
            scratch.station_of[task] = station
            ready = _take(line, scratch, end, ready, task, worker)
        last = 0
        for model in range(len(scratch.load)):
            last, scratch.load[model] = max(last, scratch.load[model]), 0
        listed, ready = ready, 0
        for task in scratch.ready[:listed]:
            scratch.ready[ready] = task
            ready += scratch.station_of[task] < 0
        peak, placed, station = max(peak, last), placed + size, station + 1
    left = 0.0
    for task in range(tasks):
        left += line.work[task] if scratch.station_of[task] < 0 else 0.0
    return left, peak, last, station


@inline
def _rank_workers(line: Line, scratch: Scratch, first: int, capacity: int) -> None:
    for task in range(len(line.work)):
        if scratch.station_of[task] < 0:
            least = second = _OUT_OF_REACH * capacity
            scratch.fastest[task] = -1
            for worker in scratch.worker_at[first:]:
                size = line.sizes[worker, task]
                if size <= capacity and size < least:
                    least, second, scratch.fastest[task] = size, least, worker
                elif size <= capacity and size < second:
                    second = size
            scratch.least[0, task], scratch.least[1, task] = least, second


@inline
def _best_load(
    line: Line, scratch: Scratch, end: int, ready: int, worker: int, capacity: int, enough: float
) -> tuple[float, int]:
    """Depth first, with the best value for time first. Return the value and the size of a load that is worth more
    than `enough`, which is left in `best`. If none is found, the size is -1."""
    options, counts, places, values = scratch.options, scratch.counts, scratch.places, scratch.values
    counts[0] = places[0] = 0
    for task in scratch.ready[:ready]:
        _offer(line, scratch, 0, task, worker, capacity)
    depth, tries, value, size, enough = 0, line.tries, 0.0, 0 if enough < 0 else -1, max(enough, 0.0)
    while True:
        task = options[depth, places[depth]] if places[depth] < counts[depth] else -1
        is_first = tries == line.tries  # that load is completed whatever it is worth
        if task >= 0 and (
            is_first or (tries > 0 and value + scratch.rates[task] * (capacity - scratch.load[0]) > enough)
        ):
            scratch.marks[depth] = ready
            ready = _take(line, scratch, end, ready, task, worker)
            depth, value, tries = depth + 1, value + values[task], tries - (not is_first)
            counts[depth] = places[depth] = 0
            for other in options[depth - 1, places[depth - 1] + 1 : counts[depth - 1]]:
                options[depth, counts[depth]] = other
                counts[depth] += _fits(line, scratch, other, worker, capacity)
            for other in scratch.ready[scratch.marks[depth - 1] : ready]:
                _offer(line, scratch, depth, other, worker, capacity)
            if value > enough or (is_first and size == depth - 1):
                enough, size = value, depth
                for level in range(depth):
                    scratch.best[level] = options[level, places[level]]
        elif depth:
            depth, tries = depth - 1, tries - is_first
            task = options[depth, places[depth]]
            _put_back(line, scratch, end, task, worker)
            for other in scratch.ready[scratch.marks[depth] : ready]:
                scratch.is_ready[other] = 0
            ready, value, places[depth] = scratch.marks[depth], value - values[task], places[depth] + 1
        else:
            return enough, size


@inline
def _offer(line: Line, scratch: Scratch, depth: int, task: int, worker: int, capacity: int) -> None:
    """If the task fits, it joins this depth's options, which keep their order. The worst may have to go."""
    if _fits(line, scratch, task, worker, capacity):
        options, place = scratch.options[depth], scratch.counts[depth]
        rate = scratch.rates[task] = scratch.values[task] / (line.sizes[worker, task] + 1e-6)
        while place and scratch.rates[options[place - 1]] < rate:
            options[place], place = options[place - 1], place - 1
        options[place], scratch.counts[depth] = task, min(scratch.counts[depth] + 1, _MOST_OPTIONS)


@inline
def _fits(line: Line, scratch: Scratch, task: int, worker: int, capacity: int) -> bool:
    for model in range(len(scratch.load)):
        if scratch.load[model] + line.times[worker, task, model] > capacity:
            return False
    return True


@inline
def _take(line: Line, scratch: Scratch, end: int, ready: int, task: int, worker: int) -> int:
    """Add the task to the load, and those that it sets free to the ready ones. Return their new number."""
    for model in range(len(scratch.load)):
        scratch.load[model] += line.times[worker, task, model]
    tasks, starts = len(line.work), line.graph.starts
    for side in range(int(end == BACKWARD), 1 + int(end != FORWARD)):
        for link in range(starts[(1 - side) * tasks + task], starts[(1 - side) * tasks + task + 1]):
            other = line.graph.links[link]
            scratch.waiting[side * tasks + other] -= 1
            if scratch.waiting[side * tasks + other] == 0 and not scratch.is_ready[other]:
                scratch.ready[ready], scratch.is_ready[other], ready = other, 1, ready + 1
    return ready


@inline
def _put_back(line: Line, scratch: Scratch, end: int, task: int, worker: int) -> None:
    for model in range(len(scratch.load)):
        scratch.load[model] -= line.times[worker, task, model]
    tasks, starts = len(line.work), line.graph.starts
    for side in range(int(end == BACKWARD), 1 + int(end != FORWARD)):
        for link in range(starts[(1 - side) * tasks + task], starts[(1 - side) * tasks + task + 1]):
            scratch.waiting[side * tasks + line.graph.links[link]] += 1
