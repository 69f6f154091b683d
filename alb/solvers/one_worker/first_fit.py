"""Kernels that fill stations from a task sequence, first fit, keeping precedence, skills, zoning and pins."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import NEVER, Ints
from alb.kernels.jit import bare_kernel, inline

PREDECESSORS, SUCCESSORS, MATES, APART, PINNED = range(5)
"""Blocks of lists in `Data.links`, each with a list for each task; PINNED has one for each station."""

PEAK, COST, STATIONS, LEFT = range(4)
"""Columns of `figures`. LEFT is the work that found no station."""

# A station closes after so many tasks that it cannot take, which keeps long lines linear.
_LOOKAHEAD = 64


class Arrays(NamedTuple):
    times: Ints  # [type, task, model]
    prices: Ints
    paces: NDArray[np.float64]  # the share of the whole line's work that each type does in a tick
    work: Ints  # above zero for each task
    starts: Ints
    links: Ints
    pins: Ints  # each task's station, or -1
    zoned: NDArray[np.bool_]  # whether zoning or a pin names the task
    pinned_stations: int
    staff_all: bool
    longest_task: int


class Scratch(NamedTuple):
    placed: Ints  # each task's station, or -1
    waiting: Ints  # how many tasks each one waits for; negative once it is placed
    following: Ints  # the positions still to scan as a linked list; its head is the last entry
    bundle: Ints
    load: Ints
    trial: Ints
    loads: Ints  # [station, type, model]


@inline
def _release(arrays: Arrays, waiting: Ints, back: Ints, task: int) -> int:
    """Tell those who wait for a placed task. Return the change in the number of ready tasks."""
    change, leg = -int(waiting[task] == 0), back[task]
    waiting[task], head = -1, (1 - leg) * len(back) + task
    for link in range(arrays.starts[head], arrays.starts[head + 1]):
        other = arrays.links[link]
        on_its_leg = int(back[other] == leg)
        waiting[other] -= on_its_leg
        change += on_its_leg & int(waiting[other] == 0)
    return change


@inline
def _take_alone(times: Ints, load: Ints, task: int, worker: int, capacity: int) -> int:
    """Add the task to the load and return 0, or return the capacity that it needs."""
    need = 0
    for model in range(len(load)):
        need = max(need, load[model] + times[worker, task, model])
    if need > capacity:
        return min(need, NEVER)
    for model in range(len(load)):
        load[model] += times[worker, task, model]
    return 0


@inline
def _take(
    arrays: Arrays, scratch: Scratch, back: Ints, task: int, station: int, worker: int, capacity: int
) -> tuple[int, int]:
    """Place the task with all that it needs beside it.

    Return 0, or a capacity below which that cannot be done; and the change in the number of ready tasks.
    """
    count, placed, bundle, trial = len(back), scratch.placed, scratch.bundle, scratch.trial
    for model in range(len(trial)):
        trial[model] = scratch.load[model]
    bundle[0], placed[task] = task, station
    size, done, need, change = 1, 0, 0, 0
    while done < size and need == 0:
        task = bundle[done]
        done += 1
        for model in range(len(trial)):
            trial[model] += arrays.times[worker, task, model]
            if trial[model] > capacity:
                need = max(need, min(trial[model], NEVER))
        if arrays.pins[task] >= 0 and arrays.pins[task] != station:
            need = NEVER
        for link in range(arrays.starts[APART * count + task], arrays.starts[APART * count + task + 1]):
            if placed[arrays.links[link]] == station:
                need = NEVER
        for turn in range(2):
            head = (MATES if turn else back[task]) * count + task
            for link in range(arrays.starts[head], arrays.starts[head + 1]):
                if placed[arrays.links[link]] < 0:
                    bundle[size] = arrays.links[link]
                    placed[bundle[size]] = station
                    size += 1
    if need == 0:
        for model in range(len(trial)):
            scratch.load[model] = trial[model]
        for member in range(size):
            change += _release(arrays, scratch.waiting, back, bundle[member])
    else:
        for member in range(size):
            placed[bundle[member]] = -1
    return need, change


@inline
def _fill(
    arrays: Arrays, scratch: Scratch, order: Ints, back: Ints, genes: Ints, limit: int, capacity: int
) -> tuple[int, int, int]:
    """Fill up to `limit` stations. Return the work left, the highest load, and the next capacity that would differ.

    `genes` holds the type of each station; when they run out, the types take turns.
    """
    count, placed, following, waiting, ready = len(order), scratch.placed, scratch.following, scratch.waiting, 0
    for task in range(count):
        head = back[task] * count + task
        placed[task], following[task], waiting[task] = -1, task + 1, arrays.starts[head + 1] - arrays.starts[head]
        ready += int(waiting[task] == 0)
    following[count] = 0
    station = wish = fruitless = peak = 0
    next_capacity, broken = NEVER, False
    while ready > 0 and station < limit and fruitless < len(arrays.prices) and not broken:
        worker = genes[wish] if wish < len(genes) else wish % len(arrays.prices)
        for model in range(len(scratch.load)):
            scratch.load[model] = 0
        among_pins, taken = station < arrays.pinned_stations, False
        if among_pins:
            for link in range(arrays.starts[PINNED * count + station], arrays.starts[PINNED * count + station + 1]):
                if placed[arrays.links[link]] < 0 and not broken:
                    need, change = _take(arrays, scratch, back, arrays.links[link], station, worker, capacity)
                    ready += change
                    if need > 0:
                        next_capacity, broken = min(next_capacity, need), True
        before, position, misses, refused = count, following[count], 0, 0
        while refused < ready and position < count and (misses < _LOOKAHEAD or among_pins) and not broken:
            task = order[position]
            if waiting[task] == 0:
                if arrays.zoned[task]:
                    need, change = _take(arrays, scratch, back, task, station, worker, capacity)
                    refused = refused if need else 0  # it may have brought refused tasks along
                else:
                    need = _take_alone(arrays.times, scratch.load, task, worker, capacity)
                    change = 0 if need else _release(arrays, waiting, back, task)
                if need == 0:
                    placed[task], taken, ready = station, True, ready + change
                else:
                    next_capacity, refused = min(next_capacity, need), refused + 1
            if placed[task] >= 0:
                following[before] = following[position]
            else:
                before, misses = position, misses + 1
            position = following[position]
        for model in range(len(scratch.load)):
            peak = max(peak, scratch.load[model])
        if taken or among_pins or arrays.staff_all:
            station, fruitless = station + 1, 0
        elif wish >= len(genes):
            fruitless += 1
        wish += 1
    left = 0
    for task in range(count):
        if placed[task] < 0:
            left += arrays.work[task]
    return left, peak, next_capacity


@bare_kernel
def balance(
    arrays: Arrays,
    scratch: Scratch,
    orders: Ints,
    back: Ints,
    genes: Ints,
    limits: Ints,
    capacity: int,
    station_of: Ints,
    figures: Ints,
) -> None:
    """Fill each row's stations to `capacity` or, if that is negative, to the least that a bisection finds."""
    for row in range(len(orders)):
        low, high, probe, left = capacity, capacity + 1, capacity, 0
        if capacity < 0:
            pace = 0.0
            for station in range(limits[row]):
                pace += arrays.paces[genes[row, station] if station < genes.shape[1] else 0]
            low, high = arrays.longest_task, NEVER
            probe = max(low, int(1.02 / pace))
        step, found = probe // 64 + 1, False
        while low < high:
            left, peak, differs = _fill(arrays, scratch, orders[row], back[row], genes[row], limits[row], probe)
            if left == 0:
                found, high = True, peak
                for task in range(orders.shape[1]):
                    station_of[row, task] = scratch.placed[task]
                probe = max((low + high) // 2, high - step)
            else:
                low = differs
                probe = min((low + high) // 2, low + step)
            step = min(2 * step, NEVER)
        figures[row, PEAK], figures[row, LEFT] = high, 0 if found else left


@bare_kernel
def staff(arrays: Arrays, scratch: Scratch, capacity: int, station_of: Ints, worker_at: Ints, figures: Ints) -> None:
    """Give each station the cheapest type that does its tasks within the row's cycle time, and add up the figures."""
    types, count, models = arrays.times.shape
    loads = scratch.loads
    for row in range(len(station_of)):
        if figures[row, LEFT] > 0:
            continue
        stations = len(loads) if arrays.staff_all else 0
        for task in range(count):
            stations = max(stations, station_of[row, task] + 1)
        for station in range(stations):
            for worker in range(types):
                for model in range(models):
                    loads[station, worker, model] = 0
        for task in range(count):
            station = station_of[row, task]
            for worker in range(types):
                for model in range(models):
                    load = loads[station, worker, model] + arrays.times[worker, task, model]
                    loads[station, worker, model] = min(load, NEVER)
        for station in range(stations):
            for worker in range(types):
                for model in range(1, models):
                    loads[station, worker, 0] = max(loads[station, worker, 0], loads[station, worker, model])
        cycle = capacity if capacity >= 0 else figures[row, PEAK]
        peak = cost = 0
        for station in range(stations):
            best, price = 0, NEVER
            for worker in range(types):
                if loads[station, worker, 0] <= cycle and arrays.prices[worker] < price:
                    best, price = worker, arrays.prices[worker]
            worker_at[row, station] = best
            peak, cost = max(peak, loads[station, best, 0]), cost + price
        figures[row, PEAK], figures[row, COST], figures[row, STATIONS] = peak, cost, stations
