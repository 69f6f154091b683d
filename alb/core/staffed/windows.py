"""The places that a task can take, given the work that must come before and after it."""

from collections.abc import Iterable, Sequence

import numpy as np

from alb.core.precedence import Arc, neighbours, reverse
from alb.core.staffed.line import StaffedLine


def places(staffed: StaffedLine, stations: int, cycle: int) -> list[list[int]]:
    """For each task, its places as `Assignment` numbers them, with at most `cycle` ticks in a station."""
    line = staffed.line
    heads = _stations_before(staffed, line.order, reverse(line.arcs), cycle)
    tails = _stations_before(staffed, reversed(line.order), line.arcs, cycle)
    ends = zip(heads, tails, strict=True)
    if staffed.u_shaped:
        return [[*range(head, stations), *range(stations, 2 * stations - tail)] for head, tail in ends]
    return [list(range(head, stations - tail)) for head, tail in ends]


def _stations_before(staffed: StaffedLine, order: Iterable[int], arcs: Sequence[Arc], cycle: int) -> list[int]:
    """How many stations a task and all that its arcs lead to fill before the task's own."""
    count = len(staffed.line.tasks)
    linked, needs, before = neighbours(count, arcs), np.eye(count, dtype=np.bool_), [0] * count
    for task in order:
        for other in linked[task]:
            needs[task] |= needs[other]
        work = int(staffed.fastest[needs[task]].sum(axis=0).max())
        before[task] = max(0, work - 1) // max(cycle, 1)
    return before
