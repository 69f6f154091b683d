"""Simulated annealing on the station of every job and on the launch order, for a given number of stations.

Overloading a station is allowed at a fine, which rises while the plan is invalid and falls while it is valid.
"""

from math import log
from typing import NamedTuple

import numpy as np

from alb.core.exact import Ints
from alb.kernels.cooling import Cooling
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.precedence import links_after
from alb.kernels.random_numbers import Stream, below, uniform
from alb.problems.conveyor.arrays import Arrays, cost_of, earliest, length_of

_STEPS_PER_TEMPERATURE = 256
_PARTNER_TRIES = 12
_ONE_UNIT, _ONE_MODEL, _ALL_UNITS = range(3)


class Found(NamedTuple):
    overload: int
    cost: int
    sequence: Ints
    station_of: Ints


class _State(NamedTuple):
    sequence: Ints
    station_of: Ints
    works: Ints  # [station, unit]
    totals: Ints  # [station]
    prices: Ints  # [station]: its length and its fixed cost
    trial: Ints  # [station]: the same under a new sequence
    moved: Ints  # [entry, (unit, task, station it left)]
    best_sequence: Ints
    best_station_of: Ints


def anneal(arrays: Arrays, start: Found, stations: int, cooling: Cooling) -> Found:
    """The best plan met while cooling from the first temperature to the second."""
    units, station_of = len(start.sequence), np.minimum(start.station_of, stations - 1)
    works = np.zeros((stations, units), np.int64)
    np.add.at(works, (station_of, np.arange(units)[:, None]), arrays.times)
    scratch = np.zeros(stations, np.int64), np.zeros(stations, np.int64), np.zeros((3 * units, 3), np.int64)
    best = start.sequence.copy(), station_of.copy()
    state = _State(start.sequence.copy(), station_of, works, works.sum(axis=1), *scratch, *best)
    cost, overload = cost_of(arrays, *best)
    overload, cost = _anneal(arrays, state, cost, overload, cooling)
    return Found(overload, cost, *best)


@inline
def _price(arrays: Arrays, state: _State, station: int) -> int:
    if state.totals[station] == 0:
        return 0
    return arrays.station_price + arrays.length_price * length_of(state.works[station], state.sequence, arrays.interval)


@inline
def _excess(arrays: Arrays, state: _State, one: int, other: int) -> int:
    return max(0, state.totals[one] - arrays.capacity) + max(0, state.totals[other] - arrays.capacity)


@inline
def _latest(arrays: Arrays, state: _State, unit: int, task: int) -> int:
    row, station = arrays.model[unit] * arrays.times.shape[1] + task, len(state.totals) - 1
    for link in links_after(arrays.graph, row):
        station = min(station, state.station_of[unit, arrays.graph.links[link]])
    return station


@inline
def _put(arrays: Arrays, state: _State, unit: int, task: int, station: int) -> None:
    source, time = state.station_of[unit, task], arrays.times[unit, task]
    state.station_of[unit, task] = station
    state.works[source, unit] -= time
    state.works[station, unit] += time
    state.totals[source] -= time
    state.totals[station] += time


@inline
def _send(
    arrays: Arrays, state: _State, leader: int, scope: int, task: int, source: int, target: int, moves: int
) -> tuple[int, int]:
    """Move the task from source to target for the leader, and for those in its scope that are free to follow.
    Returns the new length of the log of moves, and the change in the cost of duplication."""
    stays = waits = False
    before = moves
    for unit in range(len(arrays.times)):
        station = state.station_of[unit, task] if arrays.times[unit, task] else -1
        waits = waits or station == target
        if station != source:
            continue
        follows = (
            unit == leader
            or scope == _ALL_UNITS
            or (scope == _ONE_MODEL and arrays.model[unit] == arrays.model[leader])
        )
        if follows and target > source:
            follows = target <= _latest(arrays, state, unit, task)
        elif follows:
            follows = target >= earliest(arrays, state.station_of, unit, task)
        if follows:
            state.moved[moves, 0], state.moved[moves, 1], state.moved[moves, 2] = unit, task, source
            moves += 1
            _put(arrays, state, unit, task, target)
        else:
            stays = True
    return moves, arrays.duplication[task] * (int(stays) - int(waits)) if moves > before else 0


@inline
def _partner(arrays: Arrays, state: _State, unit: int, rank: int, station: int, stream: Stream) -> int:
    """A task of the unit at this station, or -1. Those near in the order of precedence are likeliest to be there."""
    tasks = arrays.times.shape[1]
    reach = min(tasks, 3 * tasks // len(state.totals) << below(stream, 3)) + 1
    low = max(0, rank - reach)
    for _ in range(_PARTNER_TRIES):
        task = arrays.orders[len(arrays.orders) - 1, low + below(stream, min(tasks, rank + reach + 1) - low)]
        if state.station_of[unit, task] == station and arrays.times[unit, task]:
            return task
    return -1


@inline
def _resequence(arrays: Arrays, state: _State, allowed: float, stream: Stream) -> int:
    """Swap two units in the launch order if that costs no more than is allowed. Returns the change."""
    sequence, change = state.sequence, 0
    one, other = below(stream, len(sequence)), below(stream, len(sequence))
    sequence[one], sequence[other] = sequence[other], sequence[one]
    for station in range(len(state.totals)):
        state.trial[station] = _price(arrays, state, station)
        change += state.trial[station] - state.prices[station]
    if change > allowed:
        sequence[one], sequence[other] = sequence[other], sequence[one]
        return 0
    for station in range(len(state.totals)):
        state.prices[station] = state.trial[station]
    return change


@inline
def _rebalance(arrays: Arrays, state: _State, allowed: float, fine: float, stream: Stream) -> tuple[int, int]:
    """Send a task to another station, and up to two the other way. Returns the changes in cost and overload."""
    unit, rank = below(stream, len(arrays.times)), below(stream, arrays.times.shape[1])
    task = arrays.orders[len(arrays.orders) - 1, rank]
    low, source = earliest(arrays, state.station_of, unit, task), state.station_of[unit, task]
    high = _latest(arrays, state, unit, task)
    if low == high or arrays.times[unit, task] == 0:
        return 0, 0
    target = low + below(stream, high - low)
    target += target >= source
    scope, partners = min(below(stream, 4), _ALL_UNITS), (below(stream, 6) + 1) // 3
    overload = -_excess(arrays, state, source, target)
    moves = change = 0
    for turn in range(partners + 1):
        here, there = (target, source) if turn else (source, target)
        if turn:
            unit = unit if below(stream, 4) else below(stream, len(arrays.times))
            task = _partner(arrays, state, unit, rank, target, stream)
        if task >= 0:
            moves, duplication = _send(arrays, state, unit, scope, task, here, there, moves)
            change += duplication
    overload += _excess(arrays, state, source, target)
    left, joined = _price(arrays, state, source), _price(arrays, state, target)
    change += left + joined - state.prices[source] - state.prices[target]
    if change + fine * overload <= allowed:
        state.prices[source], state.prices[target] = left, joined
        return change, overload
    for entry in range(moves - 1, -1, -1):
        _put(arrays, state, state.moved[entry, 0], state.moved[entry, 1], state.moved[entry, 2])
    return 0, 0


@bare_kernel
def _anneal(arrays: Arrays, state: _State, cost: int, overload: int, cooling: Cooling) -> tuple[int, int]:
    heat, cold, steps, stream, halt = cooling
    decay = (cold / heat) ** (_STEPS_PER_TEMPERATURE / steps)
    for station in range(len(state.totals)):
        state.prices[station] = _price(arrays, state, station)
    least_overload, least_cost = overload, cost
    fine = base = arrays.length_price + (arrays.station_price + heat) / arrays.capacity
    for _ in range(steps // _STEPS_PER_TEMPERATURE):
        if halt[0]:
            break
        heat *= decay
        fine = min(100 * base, fine * 1.02) if overload else max(0.05 * base, fine * 0.98)
        for _ in range(_STEPS_PER_TEMPERATURE):
            allowed = -heat * log(uniform(stream))
            if below(stream, 16 * len(state.totals)) == 0:
                cost += _resequence(arrays, state, allowed, stream)
            else:
                dearer, fuller = _rebalance(arrays, state, allowed, fine, stream)
                cost, overload = cost + dearer, overload + fuller
            if overload < least_overload or (overload == least_overload and cost < least_cost):
                least_overload, least_cost = overload, cost
                for unit in range(len(arrays.times)):
                    state.best_sequence[unit] = state.sequence[unit]
                    for task in range(arrays.times.shape[1]):
                        state.best_station_of[unit, task] = state.station_of[unit, task]
    return least_overload, least_cost
