"""Annealing for a fixed number of stations. Tasks and workers move; each station gets just the helpers that it needs.

Precedence and pins always hold. Any other broken rule is a fault, at a price that rises while faults last.
"""

from math import log
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import NEVER, Ints
from alb.kernels.cooling import Cooling
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.precedence import links_after, links_before
from alb.kernels.random_numbers import Stream, below, uniform
from alb.kernels.station import EXCESS, IN, empty, tally
from alb.problems.helpers.arrays import Arrays, Layout, blank_layout
from alb.problems.helpers.loads import UNHELPED, add_task, copy_layout
from alb.solvers.driver import Annealed

_KINDS: Any = np.int64(16)  # a move's kind is drawn from so many lots
_RISE, _FALL = 1.005, 0.98  # of a fault's price; it settles where a fifth of the plans visited are valid


class State(NamedTuple):
    """Stations keep their numbers here while they change places in the line. The last row of `crew` is the unhired."""

    place: Ints
    station_at: Ints
    members: Ints  # [station, :size]: blocks
    size: Ints
    crew: Ints  # [station, :people]
    people: Ints
    cost: Ints
    faults: NDArray[np.float64]
    loads: Ints  # scratch
    counters: Ints  # likewise, for the rules


def anneal(arrays: Arrays, start: Layout, stations: int, cooling: Cooling) -> Annealed:
    """The best valid plan met, with all its stations paid for."""
    now, best = Layout(*(array.copy() for array in start)), blank_layout(arrays)
    now.post_of[now.post_of < 0] = stations
    members, size = _rosters(now.station_of[arrays.block_at[:-1]], stations)
    crew, people = _rosters(now.post_of, stations + 1)
    line = np.arange(stations), np.arange(stations)
    cost_of, loads = np.zeros(stations + 1, np.int64), np.zeros(arrays.times.shape[1], np.int64)
    state = State(
        *line, members, size, crew, people, cost_of, np.zeros(stations + 1), loads, *arrays.rules.new_states(1)
    )
    cost, taken = _anneal(arrays, state, now, best, cooling)
    return Annealed(0 if cost < NEVER else NEVER, cost + stations * arrays.station_cost, best, taken)


def _rosters(group_of: Ints, groups: int) -> tuple[Ints, Ints]:
    rosters, sizes = np.empty((groups, len(group_of)), np.int64), np.zeros(groups, np.int64)
    for item, group in enumerate(group_of.tolist()):
        rosters[group, sizes[group]] = item
        sizes[group] += 1
    return rosters, sizes


@bare_kernel
def _anneal(arrays: Arrays, state: State, now: Layout, best: Layout, cooling: Cooling) -> tuple[int, int]:
    stations, (hot, cold, steps, stream, halt) = len(state.place), cooling
    cost, faulty, least = 0, 0, NEVER
    for station in range(stations):
        state.cost[station], state.faults[station] = _appraise(arrays, state, now, station)
        cost, faulty = cost + state.cost[station], faulty + (state.faults[station] > 0)
    temperature, price, decay = hot, 4 * hot, (cold / hot) ** (256 / max(steps, 256))
    for step in range(steps):
        if faulty == 0 and cost < least:
            least = cost
            _record(arrays, state, now, best)
        if step & 255 == 255:
            if halt[0]:
                return least, step
            temperature *= decay
            price = min(1e4 * hot, max(cold, price * (_RISE if faulty else _FALL)))
        one, other, given, taken, hired, fired = _propose(arrays, state, now, stream)
        if one == other:
            continue
        _exchange(arrays, state, now, one, other, (given, fired, taken, hired))
        one_cost, one_faults = _appraise(arrays, state, now, one)
        other_cost, other_faults = _appraise(arrays, state, now, other)
        dearer = one_cost + other_cost - state.cost[one] - state.cost[other]
        rise = dearer + price * (one_faults + other_faults - state.faults[one] - state.faults[other])
        if rise > 0 and rise > -temperature * log(uniform(stream)):
            _exchange(arrays, state, now, other, one, (given, fired, taken, hired))
            continue
        faulty += (
            int(one_faults > 0) + int(other_faults > 0) - int(state.faults[one] > 0) - int(state.faults[other] > 0)
        )
        cost += dearer
        state.cost[one], state.faults[one] = one_cost, one_faults
        state.cost[other], state.faults[other] = other_cost, other_faults
    return least, steps


@inline
def _record(arrays: Arrays, state: State, now: Layout, best: Layout) -> None:
    for station in range(len(state.place)):
        _appraise(arrays, state, now, station)  # rejected moves leave their marks in `helped`
    copy_layout(now, best)
    for task in range(len(best.station_of)):
        best.station_of[task] = state.place[now.station_of[task]]
    for worker in range(len(best.post_of)):
        best.post_of[worker] = state.place[now.post_of[worker]] if now.post_of[worker] < len(state.place) else -1


@inline
def _window(arrays: Arrays, state: State, now: Layout, block: int) -> tuple[int, int]:
    """The first and the last place in the line that the block may move to."""
    first = last = arrays.pinned[block]
    if first < 0:
        first, last = 0, len(state.place) - 1
        for link in links_before(arrays.graph, block):
            first = max(first, state.place[now.station_of[arrays.block_at[arrays.graph.links[link]]]])
        for link in links_after(arrays.graph, block):
            last = min(last, state.place[now.station_of[arrays.block_at[arrays.graph.links[link]]]])
    return first, last


@inline
def _propose(arrays: Arrays, state: State, now: Layout, stream: Stream) -> tuple[int, int, int, int, int, int]:
    """Two stations, the blocks that the first gives and takes, and the workers it gets and loses; -1 for none."""
    kind, stations = below(stream, _KINDS), len(state.place)
    if kind == 0:
        if stations > 1:
            _pass_neighbour(arrays, state, now, below(stream, stations - 1))
        return 0, 0, -1, -1, -1, -1
    if kind <= 4:
        one, worker = below(stream, stations), below(stream, len(now.post_of))
        leaving = state.crew[one, below(stream, state.people[one])] if state.people[one] else -1
        if kind == 1 and uniform(stream) < 0.5 and leaving >= 0:
            return one, stations, -1, -1, -1, leaving
        return one, now.post_of[worker], -1, -1, worker, -1 if kind == 1 else leaving
    block = below(stream, len(arrays.pinned))
    task = arrays.block_at[block]
    one = now.station_of[task]
    first, last = _window(arrays, state, now, block)
    if first == last:
        return 0, 0, -1, -1, -1, -1
    target = first + below(stream, last - first)
    other = state.station_at[target + (target >= state.place[one])]
    if kind <= 8 or state.size[other] == 0:
        return one, other, block, -1, -1, -1
    partner = state.members[other, below(stream, state.size[other])]
    now.station_of[task] = other
    first, last = _window(arrays, state, now, partner)
    now.station_of[task] = one
    return one, other if first <= state.place[one] <= last else one, block, partner, -1, -1


@inline
def _pass_neighbour(arrays: Arrays, state: State, now: Layout, place: int) -> None:
    """Two stations change places if they may. The cost stays, but other moves open up."""
    one, other = state.station_at[place], state.station_at[place + 1]
    for seat in range(state.size[other]):
        if arrays.pinned[state.members[other, seat]] >= 0:
            return
    for seat in range(state.size[one]):
        block = state.members[one, seat]
        if arrays.pinned[block] >= 0:
            return
        for link in links_after(arrays.graph, block):
            if now.station_of[arrays.block_at[arrays.graph.links[link]]] == other:
                return
    state.station_at[place], state.station_at[place + 1] = other, one
    state.place[other], state.place[one] = place, place + 1


@inline
def _transfer(rosters: Ints, sizes: Ints, item: int, source: int, target: int) -> None:
    seat = 0
    while rosters[source, seat] != item:
        seat += 1
    sizes[source] -= 1
    rosters[source, seat], rosters[target, sizes[target]] = rosters[source, sizes[source]], item
    sizes[target] += 1


@inline
def _exchange(arrays: Arrays, state: State, now: Layout, one: int, other: int, move: tuple[int, int, int, int]) -> None:
    given, fired, taken, hired = move
    for block, worker, source, target in ((given, fired, one, other), (taken, hired, other, one)):
        if block >= 0:
            _transfer(state.members, state.size, block, source, target)
            for task in range(arrays.block_at[block], arrays.block_at[block + 1]):
                now.station_of[task] = target
        if worker >= 0:
            _transfer(state.crew, state.people, worker, source, target)
            now.post_of[worker] = target


@bare_kernel
def _appraise(arrays: Arrays, state: State, now: Layout, station: int) -> tuple[int, float]:
    """The station's salaries and faults. Helpers go where they cut the most overload, which for one model is best."""
    if station == len(state.place):
        return 0, 0.0
    loads, cost, faults, tasks = state.loads, 0, 0, 0
    for model in range(len(loads)):
        loads[model] = 0
    for seat in range(state.people[station]):
        cost += arrays.salary[state.crew[station, seat]]
    if arrays.rules.active:
        empty(arrays.rules, state.counters)
        for seat in range(state.size[station]):
            tally(arrays.rules, state.counters, state.members[station, seat], IN)
        faults += state.counters[EXCESS]
    for seat in range(state.size[station]):
        block = state.members[station, seat]
        for task in range(arrays.block_at[block], arrays.block_at[block + 1]):
            doable = False
            for person in range(state.people[station]):
                doable |= arrays.skilled[task, state.crew[station, person]]
            faults, tasks, now.helped[task] = faults + 1 - doable, tasks + 1, 0
            add_task(arrays, loads, task, UNHELPED, IN)
    room = min(arrays.max_assignments - tasks, arrays.max_people - state.people[station])
    faults += max(0, -room)
    while True:
        overload, most, chosen = 0, 0, -1
        for model in range(len(loads)):
            overload = max(overload, loads[model] - arrays.cycle)
        if overload == 0:
            return cost, float(faults)
        for seat in range(state.size[station] if room > 0 else 0):
            block = state.members[station, seat]
            for task in range(arrays.block_at[block], arrays.block_at[block + 1]):
                relief = 0
                for model in range(len(loads)):
                    relief += min(arrays.savings[task, model], max(0, loads[model] - arrays.cycle))
                if relief > most and not now.helped[task]:
                    most, chosen = relief, task
        if chosen < 0:
            return cost, faults + 0.5 + 2.0 * tasks * overload / (arrays.cycle + overload)
        now.helped[chosen], room, cost = 1, room - 1, cost + arrays.helper_cost
        for model in range(len(loads)):
            loads[model] -= arrays.savings[chosen, model]
