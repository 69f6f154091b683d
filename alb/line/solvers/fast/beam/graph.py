"""The precedence graph as kernels want it, from both ends of the line."""

from collections.abc import Hashable
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.core.precedence import reverse
from alb.core.rule import Shortcut
from alb.kernels.bit_sets import bit, has, lowest, words_for
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.precedence import Precedence
from alb.kernels.station import StationRules
from alb.line.solvers.fast.arrays import Arrays
from alb.line.solvers.fast.margin_rule import MarginRule

FRONT, BACK, BOTH = 0, 1, 2
"""The end of the line at which a station is filled. A U-line's stations take tasks from both."""

# Finding dominance is quadratic, and lines this long are not proved by enumeration anyway.
_MOST_TASKS_FOR_DOMINANCE = 2000


class Graph(NamedTuple):
    """Lists that depend on the side are indexed by `side * tasks + task`."""

    times: Ints
    costs: Ints
    waiting: Precedence  # seen from the FRONT, a task's successors wait for it; from the BACK, its predecessors
    rules: StationRules
    followers: Ints  # sets: all the tasks that wait for this one, directly or not
    dominators: Ints  # sets: the tasks that should take this one's place wherever they fit
    twins: Ints  # sets: the dominated tasks with the very same times
    named: bool
    maximal: bool  # only loads to which no task can be added are worth trying
    margins: MarginRule
    needs: Ints  # as in `Lowered`
    plain: bool  # no rule is on


def graph_of(arrays: Arrays) -> Graph:
    count = arrays.tasks
    followers, dominators, twins = np.zeros((3, 2 * count, words_for(count)), np.int64)
    waiting, maximal = Precedence.of(count, reverse(arrays.blocks.arcs)), arrays.allows(Shortcut.MAXIMAL_LOADS)
    plain = not (arrays.rules.active or arrays.margins or len(arrays.needs) or arrays.homes is not None)
    graph = Graph(
        *(arrays.times, arrays.costs, waiting, arrays.rules, followers, dominators, twins, arrays.named, maximal),
        *(arrays.margin_rule, arrays.needs, plain),
    )
    _relate(graph, _dominance_classes(arrays), arrays.alone, arrays.u_shaped)
    return graph


def _dominance_classes(arrays: Arrays) -> Ints:
    """A number for each task; only tasks with the same may take each other's place. Empty if none may."""
    if arrays.tasks > _MOST_TASKS_FOR_DOMINANCE or not arrays.allows(Shortcut.DOMINANCE):
        return np.zeros(0, np.int64)
    numbers: dict[Hashable, int] = {}
    own = (tuple(map(arrays.restrictions.dominance_class, tasks)) for tasks in arrays.blocks.members)
    labels = zip_longest(own, arrays.needs.tolist(), () if arrays.homes is None else arrays.homes.tolist())
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels], np.int64)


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
def _relate(graph: Graph, classes: Ints, alone: Ints, u_shaped: bool) -> None:
    count = graph.waiting.size
    for side in range(2):
        offset = side * count
        for step in range(count):
            row = offset + (step if side == BACK else count - 1 - step)
            for arc in range(graph.waiting.starts[row], graph.waiting.starts[row + 1]):
                follower = graph.waiting.links[arc]
                graph.followers[row, follower >> 6] |= bit(follower)
                for word in range(graph.followers.shape[1]):
                    graph.followers[row, word] |= graph.followers[offset + follower, word]
        for strong in range(len(classes)):
            for weak in range(count):
                if weak != strong and classes[weak] == classes[strong]:
                    _compare(graph, alone, offset, strong, weak, u_shaped)


@inline
def _holds_back(graph: Graph, offset: int, strong: int, weak: int) -> bool:
    """Whether every follower of `weak` follows `strong` too."""
    for arc in range(graph.waiting.starts[offset + weak], graph.waiting.starts[offset + weak + 1]):
        if not has(graph.followers[offset + strong], graph.waiting.links[arc]):
            return False
    return True


@inline
def _compare(graph: Graph, alone: Ints, offset: int, strong: int, weak: int, u_shaped: bool) -> None:
    """Jackson's rule. The weak task must suit the later station whoever works there, for every model."""
    if not _holds_back(graph, offset, strong, weak) or has(graph.followers[offset + strong], weak):
        return
    same = True
    for worker in range(graph.times.shape[0]):
        for model in range(graph.times.shape[2]):
            if graph.times[worker, strong, model] < graph.times[worker, weak, model]:
                return
            same = same and graph.times[worker, strong, model] == graph.times[worker, weak, model]
            if graph.margins.active:
                # A task that varies more adds at most the difference of their own margins to a station's.
                more = graph.margins.variances[weak, model] - graph.margins.variances[strong, model]
                if more > 0 and alone[worker, strong, model] <= alone[worker, weak, model]:
                    return
                same = same and more == 0
    # Two tasks must never dominate each other, not even from opposite legs of a U.
    if same and strong > weak and (u_shaped or _holds_back(graph, offset, weak, strong)):
        return
    graph.dominators[offset + weak, strong >> 6] |= bit(strong)
    if same:
        graph.twins[offset + strong, weak >> 6] |= bit(weak)
