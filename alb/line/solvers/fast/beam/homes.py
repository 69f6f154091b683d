"""What the beam needs to count moves: each new station is one of today's, further along than the last, or is new.

A state has then `spent` the moves that are certain: the tasks that it has placed away from home, and those whose home
it has passed. One more word in its set holds the first home that is still to come, and the cost of its stations.
The bound on later moves is that each later station keeps the tasks of one home at most, and only as many as fit.
"""

from typing import NamedTuple

import numpy as np

from alb.core.exact import Ints
from alb.core.precedence import neighbours, packed
from alb.core.primitives import Kinds
from alb.kernels.bit_sets import has
from alb.kernels.jit import inline, piece
from alb.kernels.station import EXCESS, IN, empty, tally
from alb.line.solvers.fast.arrays import Arrays
from alb.line.solvers.fast.beam.graph import Graph
from alb.line.solvers.fast.margin_rule import margin

HOME_BITS = 16
"""The low bits of a state's last word, which hold the first home that is still to come."""

LEFT, KEEP, DRAWN = range(3)
"""Columns of a thread's tallies, which have a row for each home: how many of its tasks are left, the most of them that
could stay, and how many the load has drawn away."""


class Today(NamedTuple):
    """Today's line, counted from the end at which a pass starts."""

    active: bool
    homes: Ints  # [task], or -1
    starts: Ints  # `members[starts[home]:starts[home + 1]]` are the home's tasks
    members: Ints
    keepable: Ints  # [home]: no station holds more of its tasks
    widest: int  # the worker who holds most
    least_cost: int  # of a station
    most_moves: int
    per_move: float  # what a move counts in a state's score, in stations

    @classmethod
    def of(cls, arrays: Arrays, capacity: int, mirrored: bool, most_moves: int, per_move: float) -> "Today":
        if (homes := arrays.homes) is None:
            none = np.zeros(0, np.int64)
            return cls(False, none, none, none, none, 0, 0, 0, 0.0)
        homes = np.where(homes >= 0, homes.max() - homes, homes) if mirrored else homes
        members = neighbours(homes.max() + 1, ((home, task) for task, home in enumerate(homes.tolist()) if home >= 0))
        widest = int(arrays.costs.argmax())
        limits = [(column, capacity) for column in arrays.sizes(capacity)[widest].T]
        limits += [(amounts[0, :, 0], limit) for amounts, limit in arrays.resources]
        keepable = np.min([_most_that_fit(homes, amounts, limit) for amounts, limit in limits], axis=0)
        for kinds in arrays.restrictions.all(Kinds):
            keepable = np.minimum(keepable, [_most_of_few_kinds(arrays, tasks, kinds) for tasks in members])
        return cls(True, homes, *packed(members), keepable, widest, int(arrays.costs.min()), most_moves, per_move)


def _most_that_fit(homes: Ints, amounts: Ints, limit: int) -> Ints:
    order = np.lexsort((amounts, homes))
    homes, amounts = homes[order], np.minimum(amounts[order], limit + 1)
    totals, first = amounts.cumsum(), homes.searchsorted(homes)
    fits = totals - totals[first] + amounts[first] <= limit
    return np.bincount(homes[fits & (homes >= 0)], minlength=homes[-1] + 1)


def _most_of_few_kinds(arrays: Arrays, tasks: list[int], kinds: Kinds) -> int:
    """Each task counts for one of its kinds, and only the commonest can stay."""
    needed = [kinds.of_task[arrays.blocks.members[task][0]] for task in tasks]
    _, counts = np.unique([repr(next(iter(own))) for own in needed if own], return_counts=True)
    return len(tasks) - int(np.sort(counts)[::-1][kinds.most :].sum())


def costs_of(sets: Ints) -> Ints:
    return sets[:, -1] >> HOME_BITS


@piece
def can_stay(graph: Graph, today: Today, capacity: int, left: Ints, taken: Ints, state: Ints, home: int) -> int:
    """No station holds more of the home's tasks that are left and not taken. `state` is an empty station's."""
    first, end, count, fits = today.starts[home], today.starts[home + 1], 0, True
    for model in range(graph.times.shape[2]):
        count = load = variance = 0
        for link in range(first, end):
            task = today.members[link]
            if has(left, task) and not taken[task]:
                count, load = count + 1, min(load + graph.times[today.widest, task, model], capacity + 1)
                variance += graph.margins.variances[task, model] if graph.margins.active else 0
        fits &= load + (margin(graph.margins, variance, today.widest) if variance else 0) <= capacity
    if fits and graph.rules.active and 1 < count <= today.keepable[home]:
        for link in range(first, end):
            if has(left, today.members[link]) and not taken[today.members[link]]:
                tally(graph.rules, state, today.members[link], IN)
        fits = state[EXCESS] == 0
        empty(graph.rules, state)
    return int(min(count - (not fits), today.keepable[home]))


@inline
def most_kept(tallies: Ints, sizes: Ints, first: int, stations: int) -> tuple[int, int]:
    """The most tasks that so many stations keep of the homes from `first` on, and the most that another home has.

    `sizes` is working memory, all zero.
    """
    largest, total, threshold = 0, 0, 0
    for home in range(first, len(tallies)):
        sizes[tallies[home, KEEP]] += 1
        largest = max(largest, tallies[home, KEEP])
    for size in range(largest, -1, -1):
        matched = min(stations, sizes[size])
        if matched < sizes[size]:
            threshold = max(threshold, size)
        total, stations, sizes[size] = total + matched * size, stations - matched, 0
    return total, threshold


@inline
def costs_a_move(tallies: Ints, home: int, threshold: int) -> bool:
    """Whether drawing one more task away from a later home surely lowers what `most_kept` allows."""
    return bool(threshold < tallies[home, LEFT] - tallies[home, DRAWN] <= tallies[home, KEEP])
