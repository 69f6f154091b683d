"""The precedence graph as kernels want it, from both ends of the line."""

from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.core.precedence import neighbours, packed, reverse
from alb.kernels.bit_sets import bit, has, lowest, words_for
from alb.kernels.jit import bare_kernel, inline
from alb.solvers.beam.arrays import Arrays

FRONT, BACK, BOTH = 0, 1, 2
"""The end of the line at which a station is filled. A U-line's stations take tasks from both."""

# Finding dominance is quadratic, and lines this long are not proved by enumeration anyway.
_MOST_TASKS_FOR_DOMINANCE = 2000


class Graph(NamedTuple):
    """Lists that depend on the side are indexed by `side * tasks + task`."""

    times: Ints
    costs: Ints
    pins: Ints
    next_starts: Ints  # the tasks that wait for this one, seen from that side
    next_tasks: Ints
    apart_starts: Ints
    apart_tasks: Ints
    tie_starts: Ints
    tie_tasks: Ints
    followers: Ints  # sets: all the tasks that wait for this one, directly or not
    dominators: Ints  # sets: the tasks that should take this one's place wherever they fit
    twins: Ints  # sets: the dominated tasks with the very same times
    last_pin: int
    named: bool
    zoned: bool


def graph_of(arrays: Arrays) -> Graph:
    count = arrays.tasks
    apart = neighbours(count, [*arrays.apart, *reverse(arrays.apart)])
    ties = neighbours(count, [*arrays.together, *reverse(arrays.together)])
    waiting = neighbours(count, arrays.arcs) + neighbours(count, reverse(arrays.arcs))
    empty = np.zeros((3, 2 * count, words_for(count)), np.int64)
    sets = (empty[0], empty[1], empty[2])
    zoned = bool(arrays.apart or arrays.together or arrays.last_pin >= 0)
    lists = (*packed(waiting), *packed(apart), *packed(ties))
    graph = Graph(arrays.times, arrays.costs, arrays.pins, *lists, *sets, arrays.last_pin, arrays.named, zoned)
    _relate(graph, count <= _MOST_TASKS_FOR_DOMINANCE, arrays.u_shaped)
    return graph


@bare_kernel
def add_followers(graph: Graph, values: Floats, totals: Floats) -> None:
    """totals[side * tasks + task] gains the values of the task's followers."""
    for row in range(len(totals)):
        for word in range(graph.followers.shape[1]):
            rest = graph.followers[row, word]
            while rest:
                totals[row] += values[64 * word + lowest(rest)]
                rest &= rest - 1


@bare_kernel
def _relate(graph: Graph, with_dominance: bool, u_shaped: bool) -> None:
    count = len(graph.pins)
    for side in range(2):
        offset = side * count
        for step in range(count):
            row = offset + (step if side == BACK else count - 1 - step)
            for arc in range(graph.next_starts[row], graph.next_starts[row + 1]):
                follower = graph.next_tasks[arc]
                graph.followers[row, follower >> 6] |= bit(follower)
                for word in range(graph.followers.shape[1]):
                    graph.followers[row, word] |= graph.followers[offset + follower, word]
        for strong in range(count if with_dominance else 0):
            if _is_free(graph, strong):
                for weak in range(count):
                    if weak != strong and _is_free(graph, weak):
                        _compare(graph, offset, strong, weak, u_shaped)


@inline
def _is_free(graph: Graph, task: int) -> bool:
    loose = graph.apart_starts[task] == graph.apart_starts[task + 1]
    return loose and graph.tie_starts[task] == graph.tie_starts[task + 1] and graph.pins[task] < 0


@inline
def _holds_back(graph: Graph, offset: int, strong: int, weak: int) -> bool:
    """Whether every follower of `weak` follows `strong` too."""
    for arc in range(graph.next_starts[offset + weak], graph.next_starts[offset + weak + 1]):
        if not has(graph.followers[offset + strong], graph.next_tasks[arc]):
            return False
    return True


@inline
def _compare(graph: Graph, offset: int, strong: int, weak: int, u_shaped: bool) -> None:
    """Jackson's rule. The weak task must suit the later station whoever works there, for every model."""
    if not _holds_back(graph, offset, strong, weak) or has(graph.followers[offset + strong], weak):
        return
    same = True
    for worker in range(graph.times.shape[0]):
        for model in range(graph.times.shape[2]):
            if graph.times[worker, strong, model] < graph.times[worker, weak, model]:
                return
            same = same and graph.times[worker, strong, model] == graph.times[worker, weak, model]
    # Two tasks must never dominate each other, not even from opposite legs of a U.
    if same and strong > weak and (u_shaped or _holds_back(graph, offset, weak, strong)):
        return
    graph.dominators[offset + weak, strong >> 6] |= bit(strong)
    if same:
        graph.twins[offset + strong, weak >> 6] |= bit(weak)
