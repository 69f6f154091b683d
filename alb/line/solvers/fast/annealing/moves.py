"""The moves. Each is tried against an allowance, the most by which it may raise the energy, and returns the change."""

from typing import Any

import numpy as np

from alb.kernels.jit import inline, piece
from alb.kernels.precedence import links_after, links_before
from alb.kernels.station import CLOSED, IN, OUT, change, faults, has_mates, is_allowed
from alb.line.solvers.fast.annealing.energy import energy, worker_for
from alb.line.solvers.fast.annealing.state import COST, FAULTS, LENGTH, MOVES, RETURN, Aim, State, place_of

HOME: Any = np.int64(1)
AWAY: Any = np.int64(-1)


@inline
def window(aim: Aim, state: State, task: int) -> tuple[int, int]:
    """The first and the last place that precedence allows the task."""
    first, last = 0, state.totals[LENGTH] * (2 if aim.u_shaped else 1) - 1
    for link in links_before(aim.graph, task):
        first = max(first, place_of(state, aim.graph.links[link]))
    for link in links_after(aim.graph, task):
        last = min(last, place_of(state, aim.graph.links[link]))
    return first, last


@inline
def exchange(aim: Aim, state: State, moved: tuple[int, int, int], away: int, back: int, allowance: float) -> float:
    """The first task goes to the station `away`, on that leg. The others, where they are tasks, take its place."""
    task, second, third = moved
    home, none = state.station_of[task], len(state.station_of)
    there = worker_for(aim, state, away, moved, AWAY)
    here = worker_for(aim, state, home, moved, HOME) if there >= 0 else -1
    if here < 0:
        return 0.0
    at_home, at_away = energy(aim, state, home, here, moved, HOME), energy(aim, state, away, there, moved, AWAY)
    rise = at_home + at_away - state.energies[home] - state.energies[away]
    more_moves = 0
    for index in range(3 if len(aim.homes) else 0):
        own = aim.homes[moved[index]]
        if own >= 0:
            more_moves += (int(own == state.was[home]) - int(own == state.was[away])) * (-1 if index else 1)
    if aim.kind == RETURN:
        rise += more_moves
    elif state.totals[MOVES] + more_moves > 0:
        return 0.0
    if rise > allowance or max(state.sizes[home], state.sizes[away]) + 2 > state.members.shape[1]:
        return 0.0
    legs = state.back[task], state.back[min(second, none - 1)], state.back[min(third, none - 1)]
    put(state, moved, home, away, (back, legs[0], legs[0]))
    if not keeps_precedence(aim, state, moved) or (aim.rules.active and not keeps_rules(aim, state, moved, home, away)):
        put(state, moved, away, home, legs)
        return 0.0
    recount(aim, state, moved, home, away)
    state.totals[MOVES] += more_moves
    staff(aim, state, home, here, at_home)
    staff(aim, state, away, there, at_away)
    return rise


@inline
def keeps_precedence(aim: Aim, state: State, moved: tuple[int, int, int]) -> bool:
    """Once the tasks have been `put` at their new stations."""
    for item in (moved[2], moved[1], moved[0]):
        if item < len(state.station_of):
            first, last = window(aim, state, item)
            if not first <= place_of(state, item) <= last:
                return False
    return True


@inline
def recount(aim: Aim, state: State, moved: tuple[int, int, int], home: int, away: int) -> None:
    for index in range(3):
        if moved[index] < len(state.station_of):
            count(aim, state, moved[index], away if index else home, OUT)
            count(aim, state, moved[index], home if index else away, IN)


@inline
def put(state: State, moved: tuple[int, int, int], home: int, away: int, legs: tuple[int, int, int]) -> None:
    for index in range(3):
        if moved[index] < len(state.station_of):
            state.station_of[moved[index]], state.back[moved[index]] = home if index else away, legs[index]


@piece
def keeps_rules(aim: Aim, state: State, moved: tuple[int, int, int], home: int, away: int) -> bool:
    """Make the move in the stations' counters, and take it back if that adds to the faults."""
    rules, none = aim.rules, len(state.station_of)
    for item in moved:
        if item < none and has_mates(rules, item):
            return False
    for attempt in range(2):
        found = 0
        for index in range(3):
            leaves, joins = (away, home) if index else (home, away)
            if moved[index] < none:
                found += change(rules, state.counters[leaves], moved[index], state.position_of[leaves], OUT)
                found += change(rules, state.counters[joins], moved[index], state.position_of[joins], IN)
        if found <= 0 and attempt == 0:
            state.totals[FAULTS] += found
            return True
        home, away = away, home
    return False


@inline
def count(aim: Aim, state: State, task: int, station: int, sign: int) -> None:
    """Count the task IN the station's members and loads, or OUT."""
    size = state.sizes[station] = state.sizes[station] + sign
    if sign > 0:
        state.members[station, size - 1], state.slot[task] = task, size - 1
    else:
        last = state.members[station, size]
        state.members[station, state.slot[task]], state.slot[last] = last, state.slot[task]
    state.used[station] += sign * aim.values[task]
    for model in range(state.variances.shape[1]):
        state.variances[station, model] += sign * aim.margins.variances[task, model]
    for worker in range(aim.times.shape[1]):
        for model in range(aim.times.shape[2]):
            state.loads[station, worker, model] += sign * aim.times[task, worker, model]


@inline
def staff(aim: Aim, state: State, station: int, worker: int, new_energy: float) -> None:
    state.totals[COST] += aim.costs[worker] - aim.costs[state.worker_at[station]]
    state.worker_at[station], state.energies[station] = worker, new_energy


@inline
def restaff(aim: Aim, state: State, stations: tuple[int, int], workers: tuple[int, int], allowance: float) -> float:
    """Two stations get these workers, if that keeps the budget or comes nearer to it."""
    none, rise, cost = len(state.station_of), 0.0, state.totals[COST]
    for index in range(2):
        rise += energy(aim, state, stations[index], workers[index], (none, none, none), HOME)
        rise -= state.energies[stations[index]]
        cost += aim.costs[workers[index]] - aim.costs[state.worker_at[stations[index]]]
    if rise > allowance or cost > max(aim.budget, state.totals[COST] - 1):
        return 0.0
    for index in range(2):
        new_energy = energy(aim, state, stations[index], workers[index], (none, none, none), HOME)
        staff(aim, state, stations[index], workers[index], new_energy)
    return rise


@inline
def slide_window(aim: Aim, state: State, station: int) -> tuple[int, int]:
    """The first and the last position that precedence allows the station with all of its tasks."""
    graph, first, last, own = aim.graph, 0, state.totals[LENGTH] - 1, state.position_of[station]
    for slot in range(state.sizes[station]):
        task = state.members[station, slot]
        for side in range(2):
            for link in range(graph.starts[side * graph.size + task], graph.starts[side * graph.size + task + 1]):
                other = graph.links[link]
                position = state.position_of[state.station_of[other]]
                if state.back[other] == state.back[task] and position != own:
                    first = max(first, position + 1 if position < own else 0)
                    last = min(last, position - 1 if position > own else last)
    return first, last


@piece
def slide(aim: Aim, state: State, station: int, target: int) -> bool:
    """The station goes to this position, and those between move up. That changes no energy."""
    position = state.position_of[station]
    step = 1 if target > position else -1
    if aim.rules.last_opening >= 0 and min(position, target) <= max(aim.rules.last_opening, aim.rules.horizon):
        for at in range(position, target + step, step):
            if not _may_stand(aim, state, state.station_at[at], target if at == position else at - step):
                return False
    for at in range(position, target, step):
        state.station_at[at] = state.station_at[at + step]
        state.position_of[state.station_at[at]] = at
    state.station_at[target], state.position_of[station] = station, target
    return True


@inline
def _may_stand(aim: Aim, state: State, station: int, position: int) -> bool:
    """A station with faults stays where it is, so that their count stays true."""
    allowed = state.totals[FAULTS] == 0 and faults(aim.rules, state.counters[station], position, CLOSED) == 0
    for slot in range(state.sizes[station]):
        allowed &= is_allowed(aim.rules, state.members[station, slot], position)
    return allowed
