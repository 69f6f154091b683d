"""Fills one station after another with each task of a sequence that is free and fits at the end of the work."""

from typing import NamedTuple

from alb.core.exact import Ints
from alb.kernels.jit import bare_kernel, inline, piece
from alb.kernels.ordering import BACKWARD, CLOSING, FORWARD, Clocks, Ordering, setup, take_next, timed, try_next
from alb.kernels.precedence import links_before
from alb.kernels.station import CLOSED, IN, OUT, StationRules, empty, faults, may_join, tally

STATIONS, OPERATORS, PEAK, LEFT = range(4)
"""A plan's figures. LEFT counts the tasks that found no station."""

_MOST_PASSED = 200  # tasks that a station passes over, so that a long line takes a time that grows with its length


class Filler(NamedTuple):
    ordering: Ordering
    rules: StationRules
    groups: Ints  # [task]: tasks with one number must share a station, and follow each other in a sequence
    least_load: int
    most_load: int
    clocks: Clocks
    state: Ints
    pending: Ints  # the tasks that have no station yet, at its end


class Requests(NamedTuple):
    """A row for each individual."""

    sequences: Ints
    workers: Ints  # [station]: its crew. It has no columns where every station gets all operators
    wanted: Ints  # [task]: its operator, or EITHER
    limits: Ints  # of stations


class Fillings(NamedTuple):
    station_of: Ints
    order: Ints
    operator_of: Ints
    figures: Ints


@bare_kernel
def fill_all(filler: Filler, requests: Requests, capacity: int, out: Fillings) -> None:
    """With a capacity below 0, each row gets about the least at which its stations hold all tasks."""
    work = 0
    for task in range(len(filler.groups)):
        work += filler.ordering.times[task, 0]
    for row in range(len(requests.sequences)):
        high = capacity
        if capacity < 0:
            low = high = max(filler.least_load, work // (requests.limits[row] * len(filler.clocks.ends)))
            while high < filler.most_load and not _fill_line(filler, requests, row, high, out):
                low, high = high + 1, min(filler.most_load, high + high // 4 + 1)
            while low < high:
                middle = (low + high) // 2
                low, high = (low, middle) if _fill_line(filler, requests, row, middle, out) else (middle + 1, high)
        _fill_line(filler, requests, row, high, out)


@piece
def _fill_line(filler: Filler, requests: Requests, row: int, capacity: int, out: Fillings) -> bool:
    station_of, figures, wanted = out.station_of[row], out.figures[row], requests.wanted[row]
    count, placed, station, widest = len(station_of), 0, 0, len(filler.ordering.crews) - 1
    for place in range(count):
        station_of[place], filler.pending[place] = -1, requests.sequences[row, place]
    figures[OPERATORS] = figures[PEAK] = 0
    while placed < count and station < requests.limits[row]:
        worker = requests.workers[row, station] if requests.workers.shape[1] else widest
        listed = out.order[row, placed:]
        size, seen = _fill_station(filler, station_of, wanted, listed, station, worker, capacity)
        if size == 0 and worker < widest:
            worker = widest
            size, seen = _fill_station(filler, station_of, wanted, listed, station, worker, capacity)
        if size == 0 and station >= filler.rules.last_opening:
            break
        load = timed(filler.ordering, filler.clocks, station_of, listed, size, worker, wanted)
        working, kept = 0, placed + seen
        for place in range(size):
            operator = out.operator_of[row, listed[place]] = filler.clocks.operator_of[listed[place]]
            figures[OPERATORS] += 1 - (working >> operator & 1)
            working |= 1 << operator
        for place in range(placed + seen - 1, placed - 1, -1):
            if station_of[filler.pending[place]] < 0:
                kept -= 1
                filler.pending[kept] = filler.pending[place]
        placed, station, figures[PEAK] = placed + size, station + 1, max(figures[PEAK], load)
    figures[STATIONS], figures[LEFT] = station, count - placed
    return placed == count


@piece
def _fill_station(
    filler: Filler, station_of: Ints, wanted: Ints, listed: Ints, station: int, worker: int, capacity: int
) -> tuple[int, int]:
    """Return the number of its tasks, and of the pending ones that it looked at. `listed` has room for all those.

    Until the station could first be closed, it takes tasks on trust. If that never comes, it starts further on.
    """
    ordering, pending, clocks, start = (
        filler.ordering,
        filler.pending[len(station_of) - len(listed) :],
        filler.clocks,
        0,
    )
    while start < len(listed):
        empty(filler.rules, filler.state)
        timed(ordering, clocks, station_of, listed, 0, worker, wanted)
        size, closed, place, start = 0, 0, start, len(listed)
        while place < len(listed) and not (closed and place > size + _MOST_PASSED):
            before, end, clock = size, place + 1, clocks.ends[0, 0]
            while end < len(listed) and filler.groups[pending[end]] == filler.groups[pending[place]]:
                end += 1
            for member in range(place, end):
                if size - before == member - place:
                    listed[size] = pending[member]
                    size += _appended(filler, station_of, wanted, listed, size, station, worker, capacity)
            whole = size - before == end - place
            if whole and _closes(filler, listed, size, station, capacity):
                closed = size
            elif size > before and (closed or not whole):
                size = _shortened(filler, station_of, listed, size, before)
                timed(ordering, clocks, station_of, listed, size, worker, wanted)
                clocks.ends[0, 0] = clock
            if size and not before:
                start = end
            place = end
        if closed:
            return closed, place
        _shortened(filler, station_of, listed, size, 0)
    return 0, 0


@inline
def _appended(
    filler: Filler, station_of: Ints, wanted: Ints, listed: Ints, size: int, station: int, worker: int, capacity: int
) -> bool:
    """Take the task that is listed after the first so many, if it is free and fits."""
    ordering, clocks, task = filler.ordering, filler.clocks, listed[size]
    for link in links_before(ordering.graph, task):
        if station_of[ordering.graph.links[link]] < 0:
            return False
    station_of[task] = station
    operator = try_next(ordering, clocks, station_of, task, worker, wanted[task])
    lost = setup(ordering, FORWARD, listed[size - 1], task) if size else 0
    fits = operator >= 0
    for model in range(clocks.ends.shape[1]):
        fits &= clocks.finish[task, model] + lost + setup(ordering, CLOSING, task, listed[0]) <= capacity
    if not fits or (filler.rules.active and not may_join(filler.rules, filler.state, task, station)):
        station_of[task] = -1
        return False
    take_next(clocks, task, operator, lost)
    if filler.rules.active:
        tally(filler.rules, filler.state, task, IN)
    return True


@inline
def _closes(filler: Filler, listed: Ints, size: int, station: int, capacity: int) -> bool:
    if filler.clocks.ends[0, 0] + setup(filler.ordering, BACKWARD, listed[size - 1], listed[0]) > capacity:
        return False
    return not filler.rules.active or faults(filler.rules, filler.state, station, CLOSED) == 0


@inline
def _shortened(filler: Filler, station_of: Ints, listed: Ints, size: int, kept: int) -> int:
    for place in range(kept, size):
        station_of[listed[place]] = -1
        if filler.rules.active:
            tally(filler.rules, filler.state, listed[place], OUT)
    return kept
