"""Simulated annealing on the positions of the tasks, for a given number of stations and blend of the objectives.

Cost is the highest of a few Lagrangian bounds. An overloaded or empty station, broken zoning and a missed pin are
allowed at a fine, which rises while the plan is invalid and falls while it is valid.
"""

from math import log
from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.precedence import links_after, links_before
from alb.kernels.random_numbers import Stream, below, uniform
from alb.kernels.station import empty
from alb.problems.uline.archive import Goal, beaten
from alb.problems.uline.arrays import Arrays, broken_rules, imbalance_of
from alb.problems.uline.lagrangian import Multipliers, outlay_of

_STEPS_PER_TEMPERATURE = 128
_MOST_FINDS = 48
_FAULTS, _IMBALANCE, _OUTLAYS = range(3)


class Schedule(NamedTuple):
    stations: int
    floor: float  # of balance
    imbalance_weight: float
    per_imbalance: float  # the energy of one unit
    per_cost: float
    hot: float
    cold: float
    steps: int


class _State(NamedTuple):
    position: Ints  # [task]: its station on the way out, or counted on from there on the way back
    station_of: Ints
    first: Ints  # [station]: the head of a linked list of its tasks, or -1
    following: Ints  # [task]
    size: Ints  # [station]: how many tasks it has
    amounts: Floats  # [1, column]: of the station being rated
    values: Floats  # [station, (faults, imbalance, outlay by bound)], then two rows for a trial
    sums: Floats  # the same for the line, and for a trial
    moved: Ints  # [entry, (task, position it left)]
    finds: Goal  # its points are those of the best plans met; inf where a row is free
    found: Ints  # [find, task]
    typical: float  # the size of a task
    counters: Ints  # of the station being rated, under the rules


def anneal(
    arrays: Arrays, multipliers: Multipliers, goal: Goal, schedule: Schedule, position: Ints, stream: Stream, halt: Ints
) -> list[tuple[Ints, float]]:
    """The valid balances met that may beat the goal, with their `balance`; the best for this blend first."""
    tasks, stations, width = len(position), schedule.stations, _OUTLAYS + len(multipliers.base)
    state = _State(
        position,
        np.minimum(position, 2 * stations - 1 - position),
        np.full(stations, -1),
        np.zeros(tasks, np.int64),
        np.zeros(stations, np.int64),
        np.zeros((1, arrays.amounts.shape[1])),
        np.zeros((stations + 2, width)),
        np.zeros((2, width)),
        np.zeros((3 * tasks, 2), np.int64),
        Goal(np.full((_MOST_FINDS, 2), np.inf), np.zeros(2), np.inf),
        np.zeros((_MOST_FINDS, tasks), np.int64),
        max(1.0, float(arrays.size.mean())),
        *arrays.rules.new_states(1),
    )
    _anneal(arrays, multipliers, goal, schedule, state, stream, halt)
    points = state.finds.points
    rows = np.flatnonzero(points[:, 0] < np.inf)
    energies = points[rows] @ (schedule.per_imbalance / (schedule.imbalance_weight or 1), schedule.per_cost)
    return [(state.found[row], points[row, 0]) for row in rows[np.argsort(energies)]]


@inline
def _link(state: _State, task: int, station: int) -> None:
    state.station_of[task], state.following[task], state.first[station] = station, state.first[station], task
    state.size[station] += 1


@inline
def _put(state: _State, task: int, position: int) -> None:
    source = state.station_of[task]
    other = state.first[source]
    if other == task:
        state.first[source] = state.following[task]
    else:
        while state.following[other] != task:
            other = state.following[other]
        state.following[other] = state.following[task]
    state.size[source] -= 1
    state.position[task] = position
    _link(state, task, min(position, 2 * len(state.first) - 1 - position))


@inline
def _window(arrays: Arrays, state: _State, task: int) -> tuple[int, int]:
    low, high = 0, 2 * len(state.first) - 1
    for link in links_before(arrays.graph, task):
        low = max(low, state.position[arrays.graph.links[link]])
    for link in links_after(arrays.graph, task):
        high = min(high, state.position[arrays.graph.links[link]])
    return low, high


@inline
def _send(arrays: Arrays, state: _State, leader: int, position: int, moves: int) -> int:
    """Move a task and its mates to this position, or else to its station's other leg, as far as precedence allows."""
    source, mates = state.station_of[leader], arrays.mates_at[leader + 1] - arrays.mates_at[leader]
    for turn in range(2 * (mates + 1) if mates else 1):  # twice, as one of them may stand in the way of another
        member = turn % (mates + 1)
        task = arrays.mates[arrays.mates_at[leader] + member - 1] if member else leader
        low, high = _window(arrays, state, task)
        target = position if low <= position <= high else 2 * len(state.first) - 1 - position
        if low <= target <= high and state.station_of[task] == source and moves < len(state.moved):
            state.moved[moves, 0], state.moved[moves, 1] = task, state.position[task]
            moves += 1
            _put(state, task, target)
    return moves


@inline
def _faults(arrays: Arrays, state: _State, station: int) -> float:
    """Counted in tasks of typical size."""
    size, broken, task = 0, 0, state.first[station]
    if arrays.rules.active:
        empty(arrays.rules, state.counters)
    while task >= 0:
        size += arrays.size[task]
        broken += broken_rules(arrays, state.station_of, state.counters, task)
        task = state.following[task]
    excess = 0.1 + (size - arrays.capacity) / state.typical if size > arrays.capacity else 0.0
    return excess + 0.5 * broken + (state.size[station] == 0)


@inline
def _rate(arrays: Arrays, multipliers: Multipliers, state: _State, station: int, row: int) -> None:
    amounts, level, task = state.amounts, 0, state.first[station]
    for column in range(amounts.shape[1]):
        amounts[0, column] = 0
    while task >= 0:
        level = max(level, arrays.level[task])
        for column in range(amounts.shape[1]):
            amounts[0, column] += arrays.amounts[task, column]
        task = state.following[task]
    state.values[row, _IMBALANCE] = imbalance_of(arrays, amounts, 0, len(state.first))
    for multiplier in range(len(multipliers.base)):
        state.values[row, _OUTLAYS + multiplier] = outlay_of(arrays, multipliers, multiplier, amounts, 0, level)


@inline
def _cost(multipliers: Multipliers, state: _State, row: int) -> float:
    cost = -np.inf
    for multiplier in range(len(multipliers.base)):
        cost = max(cost, multipliers.base[multiplier] + state.sums[row, _OUTLAYS + multiplier])
    return cost


@inline
def _note(state: _State, balance: float, cost: float) -> None:
    points, free = state.finds.points, -1
    for row in range(len(points)):
        if balance <= points[row, 0] and cost <= points[row, 1]:
            points[row, 0] = points[row, 1] = np.inf
            free = row
    if free >= 0:
        points[free, 0], points[free, 1] = balance, cost
        for task in range(len(state.station_of)):
            state.found[free, task] = state.station_of[task]


@inline
def _step(
    arrays: Arrays,
    multipliers: Multipliers,
    schedule: Schedule,
    state: _State,
    heat: float,
    fine: float,
    stream: Stream,
) -> bool:
    """Send a task to another station, and up to two the other way. Returns whether the stations changed."""
    stations, values, sums = len(state.first), state.values, state.sums
    task = below(stream, len(state.position))
    low, high = _window(arrays, state, task)
    position = low + below(stream, high + 1 - low)
    source, target = state.station_of[task], min(position, 2 * stations - 1 - position)
    if source == target:
        state.position[task] = position
        return False
    moves, residents = 0, state.size[target]
    for turn in range(1 + min(residents, (below(stream, 8) + 3) // 5)):
        if turn:  # newcomers stand at the head of the list
            task, position = state.first[target], source if below(stream, 2) else 2 * stations - 1 - source
            for _ in range(state.size[target] - 1 - below(stream, min(residents, state.size[target]))):
                task = state.following[task]
        if task >= 0:
            moves = _send(arrays, state, task, position, moves)
    allowed = -heat * log(uniform(stream))
    faults = -values[source, _FAULTS] - values[target, _FAULTS]
    for side in range(2):
        values[stations + side, _FAULTS] = _faults(arrays, state, target if side else source)
        faults += values[stations + side, _FAULTS]
    if fine * faults <= allowed + 0.5:  # the objectives hardly ever make up for more
        for side in range(2):
            _rate(arrays, multipliers, state, target if side else source, stations + side)
        for column in range(values.shape[1]):
            fresh = values[stations, column] + values[stations + 1, column]
            sums[1, column] = sums[0, column] + (fresh - values[source, column] - values[target, column])
        change = fine * faults + schedule.per_imbalance * (sums[1, _IMBALANCE] - sums[0, _IMBALANCE])
        if change + schedule.per_cost * (_cost(multipliers, state, 1) - _cost(multipliers, state, 0)) <= allowed:
            for column in range(values.shape[1]):
                values[source, column], values[target, column] = values[stations, column], values[stations + 1, column]
                sums[0, column] = sums[1, column]
            return True
    for entry in range(moves - 1, -1, -1):
        _put(state, state.moved[entry, 0], state.moved[entry, 1])
    return False


@bare_kernel
def _anneal(
    arrays: Arrays, multipliers: Multipliers, goal: Goal, schedule: Schedule, state: _State, stream: Stream, halt: Ints
) -> None:
    stations, values, sums = len(state.first), state.values, state.sums
    for task in range(len(state.position)):
        _link(state, task, state.station_of[task])
    for station in range(stations):
        values[station, _FAULTS] = _faults(arrays, state, station)
        _rate(arrays, multipliers, state, station, station)
    heat, fine = schedule.hot, 1.0
    cooling = (schedule.cold / heat) ** (_STEPS_PER_TEMPERATURE / schedule.steps)
    for _ in range(schedule.steps // _STEPS_PER_TEMPERATURE):
        if halt[0]:
            break
        for column in range(values.shape[1]):  # afresh, so that rounding errors do not pile up
            sums[0, column] = 0
            for station in range(stations):
                sums[0, column] += values[station, column]
        heat *= cooling
        fine = min(100.0, fine * 1.02) if sums[0, _FAULTS] else max(0.01, fine * 0.98)
        for _ in range(_STEPS_PER_TEMPERATURE):
            if _step(arrays, multipliers, schedule, state, heat, fine, stream) and sums[0, _FAULTS] < 0.01:
                balance = schedule.floor + schedule.imbalance_weight * sums[0, _IMBALANCE]
                cost = _cost(multipliers, state, 0)
                if not beaten(goal, balance, cost) and not beaten(state.finds, balance, cost):
                    _note(state, balance, cost)
