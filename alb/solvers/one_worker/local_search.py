"""Local search: shift and swap tasks, by annealing on the overload, until a plan fits a tighter target."""

from math import exp

from alb.core.exact import NEVER, Ints
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.random_numbers import Stream, below, uniform
from alb.solvers.one_worker.first_fit import APART, MATES, Arrays


@inline
def _may_go(arrays: Arrays, back: Ints, station_of: Ints, task: int, station: int) -> bool:
    """Tasks keep their legs, and those that are pinned or tied to others stay where they are."""
    count, starts, links = len(back), arrays.starts, arrays.links
    if arrays.pins[task] >= 0 or starts[MATES * count + task] < starts[MATES * count + task + 1]:
        return False
    earlier, later = back[task] * count + task, (1 - back[task]) * count + task
    for link in range(starts[earlier], starts[earlier + 1]):
        if station_of[links[link]] > station:
            return False
    for link in range(starts[later], starts[later + 1]):
        if back[links[link]] == back[task] and station_of[links[link]] < station:
            return False
    return True


@inline
def _add(arrays: Arrays, loads: Ints, station_of: Ints, worker_at: Ints, capacities: Ints, task: int, sign: int) -> int:
    """Add the task to its station's load, or take it off, and return the change in the overload.

    A missing skill counts as more than a full station, and so does a neighbour that must be kept apart.
    """
    station, head, change = station_of[task], APART * len(station_of) + task, 0
    capacity = capacities[worker_at[station]]
    for model in range(loads.shape[1]):
        time, old = arrays.times[worker_at[station], task, model], loads[station, model]
        loads[station, model] += sign * (time if time < NEVER else capacity + 1)
        change += max(loads[station, model], capacity) - max(old, capacity)
    for link in range(arrays.starts[head], arrays.starts[head + 1]):
        if station_of[arrays.links[link]] == station:
            change += sign * (capacity + 1)
    return change


@inline
def _move(
    arrays: Arrays, loads: Ints, station_of: Ints, worker_at: Ints, capacities: Ints, task: int, station: int
) -> int:
    change = _add(arrays, loads, station_of, worker_at, capacities, task, -1)
    station_of[task] = station
    return change + _add(arrays, loads, station_of, worker_at, capacities, task, 1)


@bare_kernel
def shift_and_swap(
    arrays: Arrays,
    order: Ints,
    back: Ints,
    start: Ints,
    worker_at: Ints,
    capacities: Ints,
    moves: int,
    heat: float,
    stream: Stream,
    loads: Ints,
    station_of: Ints,
) -> bool:
    """Whether the plan `start` came to fit; it is then in `station_of`, which arrives full of -1, and `loads` zero.

    Each type has its own capacity. A task looks for a station or a partner among those near it in `order`.
    """
    count, stations, overload = len(order), len(loads), 0
    for task in range(count):
        station_of[task] = start[task]
        overload += _add(arrays, loads, station_of, worker_at, capacities, task, 1)
    reach = 3 * count // stations + 1
    for step in range(moves):
        if overload == 0:
            break
        position = below(stream, count)
        task, other = order[position], order[(position + below(stream, 2 * reach + 1) - reach) % count]
        home, away, swap = station_of[task], station_of[other], below(stream, 3) > 0
        if away == home:
            away, swap = home + 2 * below(stream, 2) - 1, False
        if not (0 <= away < stations and _may_go(arrays, back, station_of, task, away)):
            continue
        if swap:
            station_of[task] = away
            swap = _may_go(arrays, back, station_of, other, home)
            station_of[task] = home
        change = _move(arrays, loads, station_of, worker_at, capacities, task, away)
        if swap:
            change += _move(arrays, loads, station_of, worker_at, capacities, other, home)
        if change <= 0 or uniform(stream) < exp(-change / (heat * (1 - step / moves))):
            overload += change
        else:
            _move(arrays, loads, station_of, worker_at, capacities, task, home)
            if swap:
                _move(arrays, loads, station_of, worker_at, capacities, other, away)
    return overload == 0
