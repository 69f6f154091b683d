"""Local search: shift and swap tasks, by annealing on the overload, until a plan fits a tighter target."""

from math import exp
from typing import NamedTuple

from alb.core.exact import NEVER, Ints
from alb.kernels.cooling import Cooling
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.random_numbers import below, uniform
from alb.kernels.station import IN, OUT, change, has_mates, is_allowed
from alb.solvers.one_worker.first_fit import Arrays


class State(NamedTuple):
    station_of: Ints
    back: Ints
    worker_at: Ints
    capacities: Ints  # [type]
    loads: Ints  # [station, model]
    stations: Ints  # their states under the rules


@inline
def _may_go(arrays: Arrays, state: State, task: int, station: int) -> bool:
    """Tasks keep their legs, and those that are tied to others stay where they are."""
    (starts, links, count), back = arrays.graph, state.back
    if arrays.concerned[task] and (has_mates(arrays.rules, task) or not is_allowed(arrays.rules, task, station)):
        return False
    earlier, later = back[task] * count + task, (1 - back[task]) * count + task
    for link in range(starts[earlier], starts[earlier + 1]):
        if state.station_of[links[link]] > station:
            return False
    for link in range(starts[later], starts[later + 1]):
        if back[links[link]] == back[task] and state.station_of[links[link]] < station:
            return False
    return True


@inline
def _add(arrays: Arrays, state: State, task: int, sign: int) -> int:
    """Add the task to its station's load, or take it off, and return the change in the overload.

    A missing skill counts as more than a full station, and so does each fault under the rules.
    """
    station, loads, rise = state.station_of[task], state.loads, 0
    worker = state.worker_at[station]
    capacity = state.capacities[worker]
    for model in range(loads.shape[1]):
        time, old = arrays.times[worker, task, model], loads[station, model]
        loads[station, model] += sign * (time if time < NEVER else capacity + 1)
        rise += max(loads[station, model], capacity) - max(old, capacity)
    if arrays.concerned[task]:
        rise += (capacity + 1) * change(arrays.rules, state.stations[station], task, station, sign)
    return rise


@inline
def _move(arrays: Arrays, state: State, task: int, station: int) -> int:
    rise = _add(arrays, state, task, OUT)
    state.station_of[task] = station
    return rise + _add(arrays, state, task, IN)


@bare_kernel
def shift_and_swap(arrays: Arrays, state: State, order: Ints, cooling: Cooling) -> bool:
    """Whether the plan came to fit. The state's loads and stations arrive empty.

    A task looks for a station or a partner among those near it in `order`.
    """
    count, stations, overload, station_of, stream = len(order), len(state.loads), 0, state.station_of, cooling.stream
    for task in range(count):
        overload += _add(arrays, state, task, IN)
    reach = 3 * count // stations + 1
    for step in range(cooling.steps):
        if overload == 0:
            break
        position = below(stream, count)
        task, other = order[position], order[(position + below(stream, 2 * reach + 1) - reach) % count]
        home, away, swap = station_of[task], station_of[other], below(stream, 3) > 0
        if away == home:
            away, swap = home + 2 * below(stream, 2) - 1, False
        if not (0 <= away < stations and _may_go(arrays, state, task, away)):
            continue
        if swap:
            station_of[task] = away
            swap = _may_go(arrays, state, other, home)
            station_of[task] = home
        rise = _move(arrays, state, task, away)
        if swap:
            rise += _move(arrays, state, other, home)
        if rise <= 0 or uniform(stream) < exp(-rise / (cooling.hot * (1 - step / cooling.steps))):
            overload += rise
        else:
            _move(arrays, state, task, home)
            if swap:
                _move(arrays, state, other, away)
    return overload == 0
