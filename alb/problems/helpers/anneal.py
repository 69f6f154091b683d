"""Annealing for a fixed number of stations. Tasks and workers move; each station gets just the helpers that it needs.

Precedence and pins always hold. Any other broken rule is a fault, at a price that rises while faults last.
"""

from math import log
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.draws import Stream, below, uniform
from alb.core.exact import NEVER
from alb.core.jit import bare_kernel, inline
from alb.problems.helpers.crewing import Crewing, Ints, Layout, blank_layout
from alb.problems.helpers.rules import IN, UNHELPED, add_task, clashes, copy_layout

_KINDS: Any = np.int64(16)  # a move's kind is drawn from so many lots
_RISE, _FALL = 1.005, 0.98  # of a fault's price; it settles where a fifth of the plans visited are valid


class Floor(NamedTuple):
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


class Outcome(NamedTuple):
    cost: int  # of the best valid plan, with all its stations paid for; NEVER if there was none
    layout: Layout
    steps: int


def anneal(
    crewing: Crewing, start: Layout, stations: int, heat: tuple[float, float], steps: int, stream: Stream, halt: Ints
) -> Outcome:
    now, best = Layout(*(array.copy() for array in start)), blank_layout(crewing)
    now.post_of[now.post_of < 0] = stations
    members, size = _rosters(now.station_of[crewing.block_at[:-1]], stations)
    crew, people = _rosters(now.post_of, stations + 1)
    line = np.arange(stations), np.arange(stations)
    cost_of, loads = np.zeros(stations + 1, np.int64), np.zeros(crewing.times.shape[1], np.int64)
    floor = Floor(*line, members, size, crew, people, cost_of, np.zeros(stations + 1), loads)
    cost, taken = _anneal(crewing, floor, now, best, heat[0], heat[1], steps, stream, halt)
    return Outcome(min(NEVER, cost + stations * crewing.station_cost), best, taken)


def _rosters(group_of: Ints, groups: int) -> tuple[Ints, Ints]:
    rosters, sizes = np.empty((groups, len(group_of)), np.int64), np.zeros(groups, np.int64)
    for item, group in enumerate(group_of.tolist()):
        rosters[group, sizes[group]] = item
        sizes[group] += 1
    return rosters, sizes


@bare_kernel
def _anneal(
    crewing: Crewing,
    floor: Floor,
    now: Layout,
    best: Layout,
    hot: float,
    cold: float,
    steps: int,
    stream: Stream,
    halt: Ints,
) -> tuple[int, int]:
    stations = len(floor.place)
    cost, faulty, least = 0, 0, NEVER
    for station in range(stations):
        floor.cost[station], floor.faults[station] = _appraise(crewing, floor, now, station)
        cost, faulty = cost + floor.cost[station], faulty + (floor.faults[station] > 0)
    temperature, price, cooling = hot, 4 * hot, (cold / hot) ** (256 / max(steps, 256))
    for step in range(steps):
        if faulty == 0 and cost < least:
            least = cost
            _record(crewing, floor, now, best)
        if step & 255 == 255:
            if halt[0]:
                return least, step
            temperature *= cooling
            price = min(1e4 * hot, max(cold, price * (_RISE if faulty else _FALL)))
        one, other, given, taken, hired, fired = _propose(crewing, floor, now, stream)
        if one == other:
            continue
        _exchange(crewing, floor, now, one, other, given, taken, fired, hired)
        one_cost, one_faults = _appraise(crewing, floor, now, one)
        other_cost, other_faults = _appraise(crewing, floor, now, other)
        dearer = one_cost + other_cost - floor.cost[one] - floor.cost[other]
        rise = dearer + price * (one_faults + other_faults - floor.faults[one] - floor.faults[other])
        if rise > 0 and rise > -temperature * log(uniform(stream)):
            _exchange(crewing, floor, now, other, one, given, taken, fired, hired)
            continue
        faulty += (
            int(one_faults > 0) + int(other_faults > 0) - int(floor.faults[one] > 0) - int(floor.faults[other] > 0)
        )
        cost += dearer
        floor.cost[one], floor.faults[one] = one_cost, one_faults
        floor.cost[other], floor.faults[other] = other_cost, other_faults
    return least, steps


@inline
def _record(crewing: Crewing, floor: Floor, now: Layout, best: Layout) -> None:
    for station in range(len(floor.place)):
        _appraise(crewing, floor, now, station)  # rejected moves leave their marks in `helped`
    copy_layout(now, best)
    for task in range(len(best.station_of)):
        best.station_of[task] = floor.place[now.station_of[task]]
    for worker in range(len(best.post_of)):
        best.post_of[worker] = floor.place[now.post_of[worker]] if now.post_of[worker] < len(floor.place) else -1


@inline
def _window(crewing: Crewing, floor: Floor, now: Layout, block: int) -> tuple[int, int]:
    """The first and the last place in the line that the block may move to."""
    first = last = crewing.pinned[block]
    if first < 0:
        first, last = 0, len(floor.place) - 1
        for link in range(crewing.before_at[block], crewing.before_at[block + 1]):
            first = max(first, floor.place[now.station_of[crewing.block_at[crewing.before[link]]]])
        for link in range(crewing.after_at[block], crewing.after_at[block + 1]):
            last = min(last, floor.place[now.station_of[crewing.block_at[crewing.after[link]]]])
    return first, last


@inline
def _propose(crewing: Crewing, floor: Floor, now: Layout, stream: Stream) -> tuple[int, int, int, int, int, int]:
    """Two stations, the blocks that the first gives and takes, and the workers it gets and loses; -1 for none."""
    kind, stations = below(stream, _KINDS), len(floor.place)
    if kind == 0:
        if stations > 1:
            _pass_neighbour(crewing, floor, now, below(stream, stations - 1))
        return 0, 0, -1, -1, -1, -1
    if kind <= 4:
        one, worker = below(stream, stations), below(stream, len(now.post_of))
        leaving = floor.crew[one, below(stream, floor.people[one])] if floor.people[one] else -1
        if kind == 1 and uniform(stream) < 0.5 and leaving >= 0:
            return one, stations, -1, -1, -1, leaving
        return one, now.post_of[worker], -1, -1, worker, -1 if kind == 1 else leaving
    block = below(stream, len(crewing.pinned))
    task = crewing.block_at[block]
    one = now.station_of[task]
    first, last = _window(crewing, floor, now, block)
    if first == last:
        return 0, 0, -1, -1, -1, -1
    target = first + below(stream, last - first)
    other = floor.station_at[target + (target >= floor.place[one])]
    if kind <= 8 or floor.size[other] == 0:
        return one, other, block, -1, -1, -1
    partner = floor.members[other, below(stream, floor.size[other])]
    now.station_of[task] = other
    first, last = _window(crewing, floor, now, partner)
    now.station_of[task] = one
    return one, other if first <= floor.place[one] <= last else one, block, partner, -1, -1


@inline
def _pass_neighbour(crewing: Crewing, floor: Floor, now: Layout, place: int) -> None:
    """Two stations change places if they may. The cost stays, but other moves open up."""
    one, other = floor.station_at[place], floor.station_at[place + 1]
    for seat in range(floor.size[other]):
        if crewing.pinned[floor.members[other, seat]] >= 0:
            return
    for seat in range(floor.size[one]):
        block = floor.members[one, seat]
        if crewing.pinned[block] >= 0:
            return
        for link in range(crewing.after_at[block], crewing.after_at[block + 1]):
            if now.station_of[crewing.block_at[crewing.after[link]]] == other:
                return
    floor.station_at[place], floor.station_at[place + 1] = other, one
    floor.place[other], floor.place[one] = place, place + 1


@inline
def _transfer(rosters: Ints, sizes: Ints, item: int, source: int, target: int) -> None:
    seat = 0
    while rosters[source, seat] != item:
        seat += 1
    sizes[source] -= 1
    rosters[source, seat], rosters[target, sizes[target]] = rosters[source, sizes[source]], item
    sizes[target] += 1


@inline
def _exchange(
    crewing: Crewing, floor: Floor, now: Layout, one: int, other: int, given: int, taken: int, fired: int, hired: int
) -> None:
    for block, worker, source, target in ((given, fired, one, other), (taken, hired, other, one)):
        if block >= 0:
            _transfer(floor.members, floor.size, block, source, target)
            for task in range(crewing.block_at[block], crewing.block_at[block + 1]):
                now.station_of[task] = target
        if worker >= 0:
            _transfer(floor.crew, floor.people, worker, source, target)
            now.post_of[worker] = target


@bare_kernel
def _appraise(crewing: Crewing, floor: Floor, now: Layout, station: int) -> tuple[int, float]:
    """The station's salaries and faults. Helpers go where they cut the most overload, which for one model is best."""
    if station == len(floor.place):
        return 0, 0.0
    loads, cost, faults, tasks = floor.loads, 0, 0, 0
    for model in range(len(loads)):
        loads[model] = 0
    for seat in range(floor.people[station]):
        cost += crewing.salary[floor.crew[station, seat]]
    for seat in range(floor.size[station]):
        block = floor.members[station, seat]
        faults += clashes(crewing, now.station_of, block, station)
        for task in range(crewing.block_at[block], crewing.block_at[block + 1]):
            doable = False
            for person in range(floor.people[station]):
                doable |= crewing.skilled[task, floor.crew[station, person]]
            faults, tasks, now.helped[task] = faults + 1 - doable, tasks + 1, 0
            add_task(crewing, loads, task, UNHELPED, IN)
    room = min(crewing.max_assignments - tasks, crewing.max_people - floor.people[station])
    faults += max(0, -room)
    while True:
        overload, most, chosen = 0, 0, -1
        for model in range(len(loads)):
            overload = max(overload, loads[model] - crewing.cycle)
        if overload == 0:
            return cost, float(faults)
        for seat in range(floor.size[station] if room > 0 else 0):
            block = floor.members[station, seat]
            for task in range(crewing.block_at[block], crewing.block_at[block + 1]):
                relief = 0
                for model in range(len(loads)):
                    relief += min(crewing.savings[task, model], max(0, loads[model] - crewing.cycle))
                if relief > most and not now.helped[task]:
                    most, chosen = relief, task
        if chosen < 0:
            return cost, faults + 0.5 + 2.0 * tasks * overload / (crewing.cycle + overload)
        now.helped[chosen], room, cost = 1, room - 1, cost + crewing.helper_cost
        for model in range(len(loads)):
            loads[model] -= crewing.savings[chosen, model]
