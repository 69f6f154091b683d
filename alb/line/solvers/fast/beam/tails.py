"""With several operators, a chain of tasks cannot be shared out. So the line is no shorter than its critical path."""

import numpy as np

from alb.core.exact import Ints
from alb.kernels.bit_sets import lowest
from alb.kernels.jit import bare_kernel
from alb.line.model import EITHER
from alb.line.solvers.fast.beam.graph import BACK, Graph
from alb.line.solvers.fast.ordering import Ordering


class Tails:
    """A task's tail is the least time from its start to the end of the line, where each station lasts one cycle."""

    def __init__(self, ordering: Ordering, graph: Graph) -> None:
        self._graph, self._times = graph, np.ascontiguousarray(ordering.times.T)
        self._work = np.zeros((len(self._times), 2 * graph.waiting.size), np.int64)
        for times, work in zip(self._times, self._work, strict=True):
            _share_out(graph, times, ordering.sides, ordering.operators, work)

    def at(self, capacity: int, model: int) -> Ints:
        """[side, task]. Seen from the BACK, the line ends where it starts."""
        tails = self._work[model].copy()
        _lengthen(self._graph, self._times[model], max(capacity, 1), tails)
        return tails.reshape(2, -1)

    def least_stations(self, capacity: int) -> int:
        paths = (self.at(capacity, model).sum(axis=0) - times for model, times in enumerate(self._times))
        return -(-max(int(each.max()) for each in paths) // max(capacity, 1))


@bare_kernel
def _share_out(graph: Graph, times: Ints, sides: Ints, operators: int, work: Ints) -> None:
    """The least time that all the followers of each task take, whatever their order."""
    for row in range(len(work)):
        total = left = right = 0
        for word in range(graph.followers.shape[1]):
            rest = graph.followers[row, word]
            while rest:
                task = 64 * word + lowest(rest)
                rest &= rest - 1
                total += times[task]
                left += times[task] * (sides[task] == 0)
                right += times[task] * (sides[task] != 0 and sides[task] != EITHER)
        work[row] = max((total + operators - 1) // operators, left, right)


@bare_kernel
def _lengthen(graph: Graph, times: Ints, capacity: int, tails: Ints) -> None:
    count = len(times)
    for side in range(2):
        for step in range(count):
            task = step if side == BACK else count - 1 - step
            row = side * count + task
            for arc in range(graph.waiting.starts[row], graph.waiting.starts[row + 1]):
                tails[row] = max(tails[row], tails[side * count + graph.waiting.links[arc]])
            if tails[row] % capacity + times[task] > capacity:  # no task lies across two stations
                tails[row] += capacity - tails[row] % capacity
            tails[row] += times[task]
