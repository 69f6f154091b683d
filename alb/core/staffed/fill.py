"""Kernels that fill stations from a task sequence, first fit, keeping precedence, skills, zoning and pins."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import NEVER
from alb.core.jit import bare_kernel, inline

Ints = NDArray[np.int64]

PREDECESSORS, SUCCESSORS, MATES, APART, PINNED = range(5)
"""Blocks of lists in `Data.links`, each with a list for each task; PINNED has one for each station."""

PEAK, COST, STATIONS, LEFT = range(4)
"""Columns of `figures`. LEFT is the work that found no station."""

# A station closes after so many tasks that it cannot take, which keeps long lines linear.
_LOOKAHEAD = 64


class Data(NamedTuple):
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
def _release(data: Data, waiting: Ints, back: Ints, task: int) -> int:
    """Tell those who wait for a placed task. Return the change in the number of ready tasks."""
    change, leg = -int(waiting[task] == 0), back[task]
    waiting[task], head = -1, (1 - leg) * len(back) + task
    for link in range(data.starts[head], data.starts[head + 1]):
        other = data.links[link]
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
    data: Data, scratch: Scratch, back: Ints, task: int, station: int, worker: int, capacity: int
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
            trial[model] += data.times[worker, task, model]
            if trial[model] > capacity:
                need = max(need, min(trial[model], NEVER))
        if data.pins[task] >= 0 and data.pins[task] != station:
            need = NEVER
        for link in range(data.starts[APART * count + task], data.starts[APART * count + task + 1]):
            if placed[data.links[link]] == station:
                need = NEVER
        for turn in range(2):
            head = (MATES if turn else back[task]) * count + task
            for link in range(data.starts[head], data.starts[head + 1]):
                if placed[data.links[link]] < 0:
                    bundle[size] = data.links[link]
                    placed[bundle[size]] = station
                    size += 1
    if need == 0:
        for model in range(len(trial)):
            scratch.load[model] = trial[model]
        for member in range(size):
            change += _release(data, scratch.waiting, back, bundle[member])
    else:
        for member in range(size):
            placed[bundle[member]] = -1
    return need, change


@inline
def _fill(
    data: Data, scratch: Scratch, order: Ints, back: Ints, wishes: Ints, limit: int, capacity: int
) -> tuple[int, int, int]:
    """Fill up to `limit` stations. Return the work left, the highest load, and the next capacity that would differ.

    `wishes` holds the type of each station; when they run out, the types take turns.
    """
    count, placed, following, waiting, ready = len(order), scratch.placed, scratch.following, scratch.waiting, 0
    for task in range(count):
        head = back[task] * count + task
        placed[task], following[task], waiting[task] = -1, task + 1, data.starts[head + 1] - data.starts[head]
        ready += int(waiting[task] == 0)
    following[count] = 0
    station = wish = fruitless = peak = 0
    next_capacity, broken = NEVER, False
    while ready > 0 and station < limit and fruitless < len(data.prices) and not broken:
        worker = wishes[wish] if wish < len(wishes) else wish % len(data.prices)
        for model in range(len(scratch.load)):
            scratch.load[model] = 0
        among_pins, taken = station < data.pinned_stations, False
        if among_pins:
            for link in range(data.starts[PINNED * count + station], data.starts[PINNED * count + station + 1]):
                if placed[data.links[link]] < 0 and not broken:
                    need, change = _take(data, scratch, back, data.links[link], station, worker, capacity)
                    ready += change
                    if need > 0:
                        next_capacity, broken = min(next_capacity, need), True
        before, position, misses, refused = count, following[count], 0, 0
        while refused < ready and position < count and (misses < _LOOKAHEAD or among_pins) and not broken:
            task = order[position]
            if waiting[task] == 0:
                if data.zoned[task]:
                    need, change = _take(data, scratch, back, task, station, worker, capacity)
                    refused = refused if need else 0  # it may have brought refused tasks along
                else:
                    need = _take_alone(data.times, scratch.load, task, worker, capacity)
                    change = 0 if need else _release(data, waiting, back, task)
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
        if taken or among_pins or data.staff_all:
            station, fruitless = station + 1, 0
        elif wish >= len(wishes):
            fruitless += 1
        wish += 1
    left = 0
    for task in range(count):
        if placed[task] < 0:
            left += data.work[task]
    return left, peak, next_capacity


@bare_kernel
def balance(
    data: Data,
    scratch: Scratch,
    orders: Ints,
    back: Ints,
    wishes: Ints,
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
                pace += data.paces[wishes[row, station] if station < wishes.shape[1] else 0]
            low, high = data.longest_task, NEVER
            probe = max(low, int(1.02 / pace))
        step, found = probe // 64 + 1, False
        while low < high:
            left, peak, differs = _fill(data, scratch, orders[row], back[row], wishes[row], limits[row], probe)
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
def staff(data: Data, scratch: Scratch, capacity: int, station_of: Ints, worker_at: Ints, figures: Ints) -> None:
    """Give each station the cheapest type that does its tasks within the row's cycle time, and add up the figures."""
    types, count, models = data.times.shape
    loads = scratch.loads
    for row in range(len(station_of)):
        if figures[row, LEFT] > 0:
            continue
        stations = len(loads) if data.staff_all else 0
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
                    load = loads[station, worker, model] + data.times[worker, task, model]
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
                if loads[station, worker, 0] <= cycle and data.prices[worker] < price:
                    best, price = worker, data.prices[worker]
            worker_at[row, station] = best
            peak, cost = max(peak, loads[station, best, 0]), cost + price
        figures[row, PEAK], figures[row, COST], figures[row, STATIONS] = peak, cost, stations
