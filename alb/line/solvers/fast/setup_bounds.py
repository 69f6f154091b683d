"""What follows from a table of setup times, whatever the plan. Nothing here assumes the triangle inequality.

Published tables hold 0 for the pairs that precedence rules out, so those pairs must not count in any bound.
"""

import numpy as np
from numpy.typing import NDArray

from alb.core.blocks import Blocks
from alb.core.exact import Floats, Ints
from alb.core.precedence import paths
from alb.line.setups import SetupTicks
from alb.line.solvers.fast.ordering import BACKWARD, FORWARD, Ordering

_MOST_KINDS_STUDIED = 320  # the study takes a time that grows with their cube

Flags = NDArray[np.bool_]


def with_setups(plain: Ordering, setups: SetupTicks, blocks: Blocks) -> Ordering:
    """The ordering of the same line with these setups."""
    kinds, forward, backward = setups.kinds, setups.forward, setups.backward
    if len(kinds) <= _MOST_KINDS_STUDIED:
        forward, backward, kinds = forward[np.ix_(kinds, kinds)], backward[np.ix_(kinds, kinds)], np.arange(len(kinds))
        precedes = paths(len(kinds), blocks.arcs)
    else:
        precedes = np.zeros(forward.shape, bool)
    in_order = ~precedes.T & (np.diag(np.bincount(kinds) > 1) | ~np.eye(len(forward), dtype=bool))
    forth, back = _possible(forward, backward, in_order, precedes)
    shortest = np.full(len(forward), np.inf)
    np.minimum.at(shortest, kinds, plain.times[:, 0])
    removable = _removable(shortest, forth, back, np.where(in_order, forward, 0), np.where(precedes, 0, backward))
    # Every task has one setup before it and one after it. The least of each is as good as part of its time.
    before = np.minimum(forth, back).min(axis=0)
    after = (np.minimum(forth, back) - before).min(axis=1)
    sure = before + after[:, None]
    closing, opening, least_lost = _least_still_lost(forth - sure, back - sure)
    return plain._replace(
        times=plain.times + (before + after).astype(np.int64)[kinds, None],
        has_setups=True,
        kinds=kinds,
        setups=np.array([forward - sure, backward - sure, closing, opening], np.int64),
        least_lost=least_lost[kinds].astype(np.int64),
        overhead=int(least_lost.min()),
        removable=removable[kinds].astype(np.int64),
    )


def _removable(times: Floats, forth: Floats, back: Floats, forward: Ints, backward: Ints) -> Flags:
    """Whether the triangle inequality holds with the task in the middle, as the first and as the last of a station."""
    removable = times >= max(forward.max(), backward.max())
    for task in np.flatnonzero(~removable) if len(times) <= _MOST_KINDS_STUDIED else ():
        detours = ((forward, forth, forth), (backward, back, forth), (backward, forth, back))
        removable[task] = all(
            (direct <= into[:, task, None] + times[task] + out_of[task]).all() for direct, into, out_of in detours
        )
    return removable


def _least_still_lost(forth: Floats, back: Floats) -> tuple[Floats, Floats, Floats]:
    """The tables CLOSING and OPENING, and the least setups of a station with each kind, wherever in it that stands."""
    if len(forth) > _MOST_KINDS_STUDIED:
        closing, opening = np.broadcast_arrays(back.min(axis=0), back.min(axis=1)[:, None])
        return closing, opening, np.full(len(back), back.min())
    ways = _shortest_ways(forth)
    closing, opening = _joined(ways, back), _joined(back, ways)
    # What stays infinite belongs to two tasks that cannot come in that order.
    return np.nan_to_num(closing, posinf=0), np.nan_to_num(opening, posinf=0), (ways.T + closing).min(axis=1)


def least_pair_loads(ordering: Ordering, blocks: Blocks) -> Floats:
    """[task, task]: no station with both has less. It is the shortest tour through them, with the times on the way."""
    kinds, times, precedes = ordering.kinds, ordering.times[:, 0], paths(len(ordering.kinds), blocks.arcs)
    forward, backward = (ordering.setups[way][np.ix_(kinds, kinds)] + times for way in (FORWARD, BACKWARD))
    forth, back = _possible(forward, backward, ~precedes.T & ~np.eye(len(kinds), dtype=bool), precedes)
    ways = _shortest_ways(forth)
    tours = ways + _joined(_joined(ways, back), ways).T
    return np.asarray(np.minimum(tours, tours.T))


def _possible(forward: Ints, backward: Ints, in_order: Flags, precedes: Flags) -> tuple[Floats, Floats]:
    """The tables with infinity for the pairs that cannot follow each other directly."""
    adjacent = in_order & ~(precedes.astype(np.float32) @ precedes).astype(bool) if precedes.any() else in_order
    return np.where(adjacent, forward, np.inf), np.where(precedes, np.inf, backward)


def _shortest_ways(steps: Floats) -> Floats:
    """By Floyd and Warshall."""
    ways = steps.copy()
    np.fill_diagonal(ways, 0)
    for via in range(len(ways)):
        np.minimum(ways, ways[:, via, None] + ways[via], out=ways)
    return ways


def _joined(first: Floats, then: Floats) -> Floats:
    """The shortest way that takes one step by each table."""
    ways = np.full(first.shape, np.inf)
    for via in range(len(ways)):
        np.minimum(ways, first[:, via, None] + then[via], out=ways)
    return ways
