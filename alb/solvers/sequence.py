"""From priority keys to task sequences that keep precedence."""

from collections.abc import Sequence

import numpy as np

from alb.core.encoding import Floats
from alb.core.exact import Ints
from alb.core.precedence import Arc
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.precedence import Precedence


class Sequencer:
    """Again and again, takes the available task with the highest key; on a tie, the lowest number.

    A task is available once its predecessors are taken. On a U-line it is also available once its
    successors are, and then it lies on the return leg.
    """

    def __init__(self, count: int, arcs: Sequence[Arc], *, u_shaped: bool = False) -> None:
        self._count, self._u_shaped = count, u_shaped
        self._graph = Precedence.of(count, arcs)

    def __call__(self, keys: Floats) -> Ints:
        """Task numbers as [individual, position]. Only the first `count` keys of a row are read."""
        return self.with_legs(keys)[0]

    def with_legs(self, keys: Floats) -> tuple[Ints, Ints]:
        """The sequences, and as [individual, task] a 1 for each task on the return leg."""
        orders, back = np.empty((2, len(keys), self._count), np.int64)
        waiting, heap = np.empty(2 * self._count, np.int64), np.empty(self._count, np.int64)
        keys = np.ascontiguousarray(keys, np.float64)
        _sequence(keys, self._graph, self._u_shaped, waiting, heap, orders, back)
        return orders, back


@inline
def _goes_first(keys: Floats, one: int, other: int) -> bool:
    return keys[one] > keys[other] or (keys[one] == keys[other] and one < other)


@inline
def _push(heap: Ints, size: int, keys: Floats, task: int) -> int:
    place = size
    while place > 0 and _goes_first(keys, task, heap[(place - 1) >> 1]):
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place] = task
    return size + 1


@inline
def _drop_top(heap: Ints, size: int, keys: Floats) -> int:
    size -= 1
    task, place = heap[size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and _goes_first(keys, heap[child + 1], heap[child]):
            child += 1
        if _goes_first(keys, task, heap[child]):
            break
        heap[place] = heap[child]
        place = child
    heap[place] = task
    return size


@bare_kernel
def _sequence(
    population: Floats, graph: Precedence, u_shaped: bool, waiting: Ints, heap: Ints, orders: Ints, back: Ints
) -> None:
    """`waiting` counts each task's predecessors that are not taken yet, and then its successors."""
    starts, links, count = graph
    for row in range(len(population)):
        keys = population[row]
        size = 0
        for task in range(count):
            waiting[task] = starts[task + 1] - starts[task]
            waiting[count + task] = starts[count + task + 1] - starts[count + task] if u_shaped else 1
            if waiting[task] == 0 or waiting[count + task] == 0:
                size = _push(heap, size, keys, task)
        for position in range(count):
            task = heap[0]
            size = _drop_top(heap, size, keys)
            leg = 1 if waiting[task] > 0 else 0
            orders[row, position], back[row, task] = task, leg
            near, far = leg * count, (1 - leg) * count
            waiting[task] = waiting[count + task] = 0
            for link in range(starts[far + task], starts[far + task + 1]):
                other = links[link]
                waiting[near + other] -= 1
                if waiting[near + other] == 0 and waiting[far + other] > 0:
                    size = _push(heap, size, keys, other)
