"""Simulated annealing on the station of every job and on the launch order, for a given number of stations.

Overloading a station is allowed at a fine, which rises while the plan is invalid and falls while it is valid.
"""

from math import log
from typing import NamedTuple

import numpy as np

from alb.core.draws import Stream, below, uniform
from alb.core.jit import bare_kernel, inline
from alb.problems.conveyor.belt import Belt, Ints, cost_of, earliest, length_of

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


def anneal(
    belt: Belt, start: Found, stations: int, heat: tuple[float, float], steps: int, stream: Stream, halt: Ints
) -> Found:
    """The best plan met while cooling from the first temperature to the second."""
    units, station_of = len(start.sequence), np.minimum(start.station_of, stations - 1)
    works = np.zeros((stations, units), np.int64)
    np.add.at(works, (station_of, np.arange(units)[:, None]), belt.times)
    scratch = np.zeros(stations, np.int64), np.zeros(stations, np.int64), np.zeros((3 * units, 3), np.int64)
    best = start.sequence.copy(), station_of.copy()
    state = _State(start.sequence.copy(), station_of, works, works.sum(axis=1), *scratch, *best)
    cost, overload = cost_of(belt, *best)
    cooling = (heat[1] / heat[0]) ** (_STEPS_PER_TEMPERATURE / steps)
    overload, cost = _anneal(belt, state, cost, overload, heat[0], cooling, steps, stream, halt)
    return Found(overload, cost, *best)


@inline
def _price(belt: Belt, state: _State, station: int) -> int:
    if state.totals[station] == 0:
        return 0
    return belt.station_price + belt.length_price * length_of(state.works[station], state.sequence, belt.interval)


@inline
def _excess(belt: Belt, state: _State, one: int, other: int) -> int:
    return max(0, state.totals[one] - belt.capacity) + max(0, state.totals[other] - belt.capacity)


@inline
def _latest(belt: Belt, state: _State, unit: int, task: int) -> int:
    row, station = belt.model[unit] * belt.times.shape[1] + task, len(state.totals) - 1
    for link in range(belt.after_at[row], belt.after_at[row + 1]):
        station = min(station, state.station_of[unit, belt.after[link]])
    return station


@inline
def _put(belt: Belt, state: _State, unit: int, task: int, station: int) -> None:
    source, time = state.station_of[unit, task], belt.times[unit, task]
    state.station_of[unit, task] = station
    state.works[source, unit] -= time
    state.works[station, unit] += time
    state.totals[source] -= time
    state.totals[station] += time


@inline
def _send(
    belt: Belt, state: _State, leader: int, scope: int, task: int, source: int, target: int, moves: int
) -> tuple[int, int]:
    """Move the task from source to target for the leader, and for those in its scope that are free to follow.
    Returns the new length of the log of moves, and the change in the cost of duplication."""
    stays = waits = False
    before = moves
    for unit in range(len(belt.times)):
        station = state.station_of[unit, task] if belt.times[unit, task] else -1
        waits = waits or station == target
        if station != source:
            continue
        follows = (
            unit == leader or scope == _ALL_UNITS or (scope == _ONE_MODEL and belt.model[unit] == belt.model[leader])
        )
        if follows and target > source:
            follows = target <= _latest(belt, state, unit, task)
        elif follows:
            follows = target >= earliest(belt, state.station_of, unit, task)
        if follows:
            state.moved[moves, 0], state.moved[moves, 1], state.moved[moves, 2] = unit, task, source
            moves += 1
            _put(belt, state, unit, task, target)
        else:
            stays = True
    return moves, belt.duplication[task] * (int(stays) - int(waits)) if moves > before else 0


@inline
def _partner(belt: Belt, state: _State, unit: int, rank: int, station: int, stream: Stream) -> int:
    """A task of the unit at this station, or -1. Those near in the order of precedence are likeliest to be there."""
    tasks = belt.times.shape[1]
    reach = min(tasks, 3 * tasks // len(state.totals) << below(stream, 3)) + 1
    low = max(0, rank - reach)
    for _ in range(_PARTNER_TRIES):
        task = belt.orders[len(belt.orders) - 1, low + below(stream, min(tasks, rank + reach + 1) - low)]
        if state.station_of[unit, task] == station and belt.times[unit, task]:
            return task
    return -1


@inline
def _resequence(belt: Belt, state: _State, allowed: float, stream: Stream) -> int:
    """Swap two units in the launch order if that costs no more than is allowed. Returns the change."""
    sequence, change = state.sequence, 0
    one, other = below(stream, len(sequence)), below(stream, len(sequence))
    sequence[one], sequence[other] = sequence[other], sequence[one]
    for station in range(len(state.totals)):
        state.trial[station] = _price(belt, state, station)
        change += state.trial[station] - state.prices[station]
    if change > allowed:
        sequence[one], sequence[other] = sequence[other], sequence[one]
        return 0
    for station in range(len(state.totals)):
        state.prices[station] = state.trial[station]
    return change


@inline
def _rebalance(belt: Belt, state: _State, allowed: float, fine: float, stream: Stream) -> tuple[int, int]:
    """Send a task to another station, and up to two the other way. Returns the changes in cost and overload."""
    unit, rank = below(stream, len(belt.times)), below(stream, belt.times.shape[1])
    task = belt.orders[len(belt.orders) - 1, rank]
    low, source = earliest(belt, state.station_of, unit, task), state.station_of[unit, task]
    high = _latest(belt, state, unit, task)
    if low == high or belt.times[unit, task] == 0:
        return 0, 0
    target = low + below(stream, high - low)
    target += target >= source
    scope, partners = min(below(stream, 4), _ALL_UNITS), (below(stream, 6) + 1) // 3
    overload = -_excess(belt, state, source, target)
    moves = change = 0
    for turn in range(partners + 1):
        here, there = (target, source) if turn else (source, target)
        if turn:
            unit = unit if below(stream, 4) else below(stream, len(belt.times))
            task = _partner(belt, state, unit, rank, target, stream)
        if task >= 0:
            moves, duplication = _send(belt, state, unit, scope, task, here, there, moves)
            change += duplication
    overload += _excess(belt, state, source, target)
    left, joined = _price(belt, state, source), _price(belt, state, target)
    change += left + joined - state.prices[source] - state.prices[target]
    if change + fine * overload <= allowed:
        state.prices[source], state.prices[target] = left, joined
        return change, overload
    for entry in range(moves - 1, -1, -1):
        _put(belt, state, state.moved[entry, 0], state.moved[entry, 1], state.moved[entry, 2])
    return 0, 0


@bare_kernel
def _anneal(
    belt: Belt,
    state: _State,
    cost: int,
    overload: int,
    heat: float,
    cooling: float,
    steps: int,
    stream: Stream,
    halt: Ints,
) -> tuple[int, int]:
    for station in range(len(state.totals)):
        state.prices[station] = _price(belt, state, station)
    least_overload, least_cost = overload, cost
    fine = base = belt.length_price + (belt.station_price + heat) / belt.capacity
    for _ in range(steps // _STEPS_PER_TEMPERATURE):
        if halt[0]:
            break
        heat *= cooling
        fine = min(100 * base, fine * 1.02) if overload else max(0.05 * base, fine * 0.98)
        for _ in range(_STEPS_PER_TEMPERATURE):
            allowed = -heat * log(uniform(stream))
            if below(stream, 16 * len(state.totals)) == 0:
                cost += _resequence(belt, state, allowed, stream)
            else:
                dearer, fuller = _rebalance(belt, state, allowed, fine, stream)
                cost, overload = cost + dearer, overload + fuller
            if overload < least_overload or (overload == least_overload and cost < least_cost):
                least_overload, least_cost = overload, cost
                for unit in range(len(belt.times)):
                    state.best_sequence[unit] = state.sequence[unit]
                    for task in range(belt.times.shape[1]):
                        state.best_station_of[unit, task] = state.station_of[unit, task]
    return least_overload, least_cost
