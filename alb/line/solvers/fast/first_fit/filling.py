"""Kernels that fill stations from a task sequence, first fit, keeping precedence, skills and the rules."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import NEVER, Ints
from alb.kernels.jit import bare_kernel, inline, piece
from alb.kernels.precedence import Precedence
from alb.kernels.station import CLOSED, IN, OPEN, OUT, SIZE, StationRules, empty, faults, is_allowed, tally
from alb.line.solvers.fast.margin_rule import MarginRule, margin

PEAK, COST, STATIONS, LEFT = range(4)
"""Columns of `figures`. LEFT is the work that found no station."""

# A station closes after so many tasks that it cannot take, which keeps long lines linear.
_LOOKAHEAD = 64


class Arrays(NamedTuple):
    times: Ints  # [type, task, model]
    prices: Ints
    paces: NDArray[np.float64]  # the share of the whole line's work that each type does in a tick
    work: Ints  # above zero for each task
    graph: Precedence
    rules: StationRules
    concerned: NDArray[np.bool_]  # whether a rule bears on the task
    due_starts: Ints  # [station], up to the rules' horizon: its part of `due`
    due: Ints  # the tasks for which it is the last station
    staff_all: bool
    longest_task: int
    margins: MarginRule
    needs: Ints  # as in `Lowered`
    budget: int


class Scratch(NamedTuple):
    placed: Ints  # each task's station, or -1
    waiting: Ints  # how many tasks each one waits for; negative once it is placed
    following: Ints  # the positions still to scan as a linked list; its head is the last entry
    bundle: Ints
    load: Ints  # [model], and with margins after that each model's variance
    trial: Ints
    loads: Ints  # [station, type, model]
    variances: Ints  # [station, model]
    state: Ints  # of the open station, under the rules


class Sequences(NamedTuple):
    """A population to be decoded, a row for each individual."""

    orders: Ints
    back: Ints  # [task]: 1 on the return leg
    types: Ints  # [station]: when they run out, the types take turns
    limits: Ints  # of stations


@inline
def _release(arrays: Arrays, waiting: Ints, back: Ints, task: int) -> int:
    """Tell those who wait for a placed task. Return the change in the number of ready tasks."""
    change, leg = -int(waiting[task] == 0), back[task]
    waiting[task], head = -1, (1 - leg) * len(back) + task
    for link in range(arrays.graph.starts[head], arrays.graph.starts[head + 1]):
        other = arrays.graph.links[link]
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
def _bring(links: Ints, start: int, end: int, scratch: Scratch, size: int) -> int:
    """Add those of the linked tasks that have no station yet to the bundle, and return its new size."""
    for link in range(start, end):
        if scratch.placed[links[link]] < 0:
            scratch.bundle[size], scratch.placed[links[link]] = links[link], scratch.placed[scratch.bundle[0]]
            size += 1
    return size


@inline
def _peak(arrays: Arrays, load: Ints, worker: int) -> int:
    peak, models = 0, arrays.times.shape[2]
    for model in range(models):
        peak = max(
            peak, load[model] + (margin(arrays.margins, load[models + model], worker) if len(load) > models else 0)
        )
    return min(peak, NEVER)


@piece
def _take(
    arrays: Arrays, scratch: Scratch, back: Ints, task: int, station: int, worker: int, capacity: int
) -> tuple[int, int, int]:
    """Place the task with all that it needs beside it.

    Return 0, or a capacity below which that cannot be done; the change in the number of ready tasks; and the
    station's worker, who may have to be one that a task needs.
    """
    count, placed, bundle, trial = len(back), scratch.placed, scratch.bundle, scratch.trial
    for model in range(len(trial)):
        trial[model] = scratch.load[model]
    bundle[0], placed[task], rules = task, station, arrays.rules
    size, done, need, change, models, hired = 1, 0, 0, 0, arrays.times.shape[2], worker
    while done < size and need == 0:
        task = bundle[done]
        done += 1
        if len(arrays.needs) and arrays.needs[task] > hired:
            for model in range(models):  # the prices are the numbers of operators who share the load
                trial[model] = trial[model] * arrays.prices[hired] // arrays.prices[arrays.needs[task]]
            hired = arrays.needs[task]
        for model in range(models):
            trial[model] += arrays.times[hired, task, model]
            if arrays.margins.active:
                trial[models + model] += arrays.margins.variances[task, model]
        peak = _peak(arrays, trial, hired)
        if peak > capacity:
            need = peak
        tally(rules, scratch.state, task, IN)
        if not is_allowed(rules, task, station) or faults(rules, scratch.state, station, OPEN):
            need = NEVER
        head = back[task] * count + task
        size = _bring(arrays.graph.links, arrays.graph.starts[head], arrays.graph.starts[head + 1], scratch, size)
        size = _bring(rules.links, rules.lists[task], rules.lists[task + 1], scratch, size)
    if need == 0:
        for model in range(len(trial)):
            scratch.load[model] = trial[model]
        for member in range(size):
            change += _release(arrays, scratch.waiting, back, bundle[member])
    else:
        for member in range(size - 1, -1, -1):
            placed[bundle[member]] = -1
            if member < done:
                tally(rules, scratch.state, bundle[member], OUT)
    return need, change, worker if need else hired


@inline
def _count_waits(arrays: Arrays, scratch: Scratch, back: Ints, placed: int) -> int:
    """Work out anew what each task waits for, given how many are placed. Return the number of ready tasks."""
    count, starts, ready = len(back), arrays.graph.starts, 0
    for task in range(count):
        head = back[task] * count + task
        scratch.following[task], scratch.waiting[task] = task + 1, starts[head + 1] - starts[head]
        ready += int(scratch.waiting[task] == 0)
    scratch.following[count] = 0
    for task in range(count if placed else 0):
        if scratch.placed[task] >= 0:
            ready += _release(arrays, scratch.waiting, back, task)
    return ready


@inline
def _fill(arrays: Arrays, scratch: Scratch, sequences: Sequences, row: int, capacity: int) -> tuple[int, int, int]:
    """Fill one row's stations. Return the work left, the highest load, and the next capacity that would differ."""
    order, back, types = sequences.orders[row], sequences.back[row], sequences.types[row]
    count, placed, following, waiting = len(order), scratch.placed, scratch.following, scratch.waiting
    rules, state, money = arrays.rules, scratch.state, arrays.budget
    for task in range(count):
        placed[task] = -1
    station = turn = fruitless = peak = ready = 0
    next_capacity, broken, stale = NEVER, False, True
    while (stale or ready > 0) and station < sequences.limits[row] and fruitless < len(arrays.prices) and not broken:
        if stale:
            ready, stale = _count_waits(arrays, scratch, back, turn), False
        worker = types[turn] if turn < len(types) else turn % len(arrays.prices)
        while worker and (len(arrays.needs) or arrays.prices[worker] > money):
            worker -= 1
        if arrays.prices[worker] > money:
            break
        for model in range(len(scratch.load)):
            scratch.load[model] = 0
        numbered, taken, sound = station <= rules.last_opening, False, 0
        if rules.active:
            empty(rules, state)
            for link in range(
                arrays.due_starts[min(station, rules.horizon)], arrays.due_starts[min(station + 1, rules.horizon)]
            ):
                if placed[arrays.due[link]] < 0 and not broken:
                    need, change, worker = _take(arrays, scratch, back, arrays.due[link], station, worker, capacity)
                    ready, taken = ready + change, True
                    if need > 0:
                        next_capacity, broken = min(next_capacity, need), True
        before, position, misses, refused = count, following[count], 0, 0
        while refused < ready and position < count and (misses < _LOOKAHEAD or numbered) and not broken:
            task = order[position]
            if waiting[task] == 0:
                if arrays.concerned[task]:
                    sound = sound if faults(rules, state, station, CLOSED) else state[SIZE]
                    need, change, worker = _take(arrays, scratch, back, task, station, worker, capacity)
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
        if len(rules.tests) and faults(rules, state, station, CLOSED):
            # A test that is not hereditary may object to the full station. It goes back to when it last had no fault.
            for member in range(sound, state[SIZE]):
                placed[state[rules.counters + member]] = -1
            taken, stale = sound > 0, True
        peak = max(peak, _peak(arrays, scratch.load, worker))
        if taken or numbered or arrays.staff_all:
            station, fruitless, money = station + 1, 0, money - arrays.prices[worker]
        elif turn >= len(types):
            fruitless += 1
        turn += 1
    left = 0
    for task in range(count):
        if placed[task] < 0:
            left += arrays.work[task]
    return left, peak, next_capacity


@bare_kernel
def balance(
    arrays: Arrays, scratch: Scratch, sequences: Sequences, capacity: int, station_of: Ints, figures: Ints
) -> None:
    """Fill each row's stations to `capacity` or, if that is negative, to the least that a bisection finds."""
    types = sequences.types
    for row in range(len(station_of)):
        low, high, probe, left = capacity, capacity + 1, capacity, 0
        if capacity < 0:
            pace = 0.0
            for station in range(sequences.limits[row]):
                pace += arrays.paces[types[row, station] if station < types.shape[1] else 0]
            low, high = arrays.longest_task, NEVER
            probe = max(low, int(1.02 / pace))
        step, found = probe // 64 + 1, False
        while low < high:
            left, peak, differs = _fill(arrays, scratch, sequences, row, probe)
            if left == 0:
                found, high = True, peak
                for task in range(station_of.shape[1]):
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
    loads, variances = scratch.loads, scratch.variances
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
            for model in range(variances.shape[1]):
                variances[station, model] = 0
            worker_at[row, station] = 0
        for task in range(count):
            station = station_of[row, task]
            for worker in range(types):
                for model in range(models):
                    load = loads[station, worker, model] + arrays.times[worker, task, model]
                    loads[station, worker, model] = min(load, NEVER)
            for model in range(variances.shape[1]):
                variances[station, model] += arrays.margins.variances[task, model]
            if len(arrays.needs):
                worker_at[row, station] = max(worker_at[row, station], arrays.needs[task])
        for station in range(stations):
            for worker in range(types):
                for model in range(variances.shape[1]):
                    loads[station, worker, model] += margin(arrays.margins, variances[station, model], worker)
                for model in range(1, models):
                    loads[station, worker, 0] = max(loads[station, worker, 0], loads[station, worker, model])
        cycle = capacity if capacity >= 0 else figures[row, PEAK]
        peak = cost = 0
        for station in range(stations):
            best, price = (
                worker_at[row, station],
                arrays.prices[worker_at[row, station]] if len(arrays.needs) else NEVER,
            )
            for worker in range(0 if len(arrays.needs) else types):
                if loads[station, worker, 0] <= cycle and arrays.prices[worker] < price:
                    best, price = worker, arrays.prices[worker]
            worker_at[row, station] = best
            peak, cost = max(peak, loads[station, best, 0]), cost + price
        figures[row, PEAK], figures[row, COST], figures[row, STATIONS] = peak, cost, stations
        figures[row, LEFT] = max(0, cost - arrays.budget) + (peak > cycle)
