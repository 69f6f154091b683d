"""Fills the stations of a U-line one by one, from both ends of the precedence graph."""

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import Floats, Ints
from alb.kernels.jit import inline, kernel
from alb.kernels.precedence import Precedence, links_after, links_before
from alb.kernels.station import IN, empty, may_join, tally
from alb.problems.uline.arrays import Arrays

_FORBIDDEN, _ALLOWED, _DUE = range(3)


@inline
def _standing(arrays: Arrays, station_of: Ints, state: Ints, task: int, station: int, room: int) -> int:
    """Whether the task may join the station, with room for those that must follow it, or even has to."""
    size, due = arrays.size[task], 0 <= arrays.pin[task] <= station
    if size > room or arrays.pin[task] > station:
        return _FORBIDDEN
    for link in range(arrays.mates_at[task], arrays.mates_at[task + 1]):
        mate = arrays.mates[link]
        due = due or station_of[mate] == station
        size += arrays.size[mate] if station_of[mate] < 0 else 0
        if arrays.pin[mate] > station:
            return _FORBIDDEN
    if arrays.rules.active and not may_join(arrays.rules, state, task, min(station, arrays.rules.last[task])):
        return _FORBIDDEN  # a task that has missed its pin is only overdue
    return _DUE if due else _ALLOWED if size <= room else _FORBIDDEN


@inline
def _release(graph: Precedence, links: range, waiting: Ints, other_way: Ints, ready: Ints, count: int) -> int:
    for link in links:
        other = graph.links[link]
        waiting[other] -= 1
        if waiting[other] == 0 and other_way[other] > 0:
            ready[count] = other
            count += 1
    return count


@kernel
def fill(arrays: Arrays, priority: Floats, wish: Ints, closes: NDArray[np.bool_], stations: Ints) -> None:
    """For each row: of the tasks whose predecessors or successors are all placed, a station takes the one of highest
    priority that fits, again and again. A task waits for the station that it wishes for, counted with gaps; one that
    closes is its station's last. Precedence and the cycle time always hold, but zoning and pins may not."""
    tasks = len(arrays.size)
    ahead, behind, ready = np.empty(tasks, np.int64), np.empty(tasks, np.int64), np.empty(tasks, np.int64)
    state = np.empty(arrays.rules.counters, np.int64)
    for row in range(len(stations)):
        station_of, count = stations[row], 0
        for task in range(tasks):
            station_of[task] = -1
            ahead[task] = len(links_before(arrays.graph, task))
            behind[task] = len(links_after(arrays.graph, task))
            if ahead[task] == 0 or behind[task] == 0:
                ready[count] = task
                count += 1
        station, label, room, fresh, closed = 0, -1, arrays.capacity, True, False
        while count:
            best, best_standing = -1, _FORBIDDEN
            if fresh:
                empty(arrays.rules, state)
            for place in range(count):
                task = ready[place]
                standing = _standing(arrays, station_of, state, task, station, room)
                if standing == _ALLOWED and not fresh and (closed or wish[row, task] > label):
                    standing = _FORBIDDEN
                if best < 0 or standing > best_standing:
                    best, best_standing = place, standing
                elif standing == best_standing and priority[row, task] > priority[row, ready[best]]:
                    best = place
            if best_standing == _FORBIDDEN and not fresh:
                station, room, fresh = station + 1, arrays.capacity, True
                continue
            task = ready[best]
            if fresh:
                label = max(label + 1, wish[row, task])
            station_of[task], room, fresh, closed = station, room - arrays.size[task], False, closes[row, task]
            if arrays.rules.active:
                tally(arrays.rules, state, task, IN)
            count -= 1
            ready[best] = ready[count]
            count = _release(arrays.graph, links_after(arrays.graph, task), ahead, behind, ready, count)
            count = _release(arrays.graph, links_before(arrays.graph, task), behind, ahead, ready, count)
