"""The proof that a front is complete: branch and bound over the paths of the graph, for each number of stations.

Imbalance and every Lagrangian bound add up along a path, so the cheapest way to finish bounds both objectives. A
balance that the bounds cannot rule out gets its best staffing, and that gives new multipliers.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.random_numbers import scrambled
from alb.problems.uline.archive import TOLERANCE, Entry, Goal, ParetoArchive, beaten
from alb.problems.uline.arrays import summed
from alb.problems.uline.graph import MOST_TASKS, Graph, cheapest_ends, graph_of
from alb.problems.uline.lagrangian import Multipliers

_FINISHED, _PAUSED, _FOUND = range(3)
_BYTES_PER_ARC = 100
_MOST_BOUNDS = 48
_STEPS_PER_SLICE = 2_000_000
_MEMO_SIZE = 1 << 21


class _Measures(NamedTuple):
    """Measure 0 is `balance`, and the others are the Lagrangian bounds."""

    base: Floats  # [measure]
    values: Floats  # [measure, load]
    ends: Floats  # [measure, node, stations left]


class _Tree(NamedTuple):
    depth: Ints  # one number
    node: Ints  # [depth]
    arc: Ints  # [depth]: the next to try
    key: np.ndarray  # [depth]: a hash of the loads so far, whatever their order
    sums: Floats  # [depth, measure]
    memo: np.ndarray  # keys of paths already tried; one that is overwritten only costs time


def proof(archive: ParetoArchive, memory: float) -> Iterator[bool]:
    """Works a slice at a time. Yields True at last if the front is complete, or just ends if it cannot tell."""
    problem, arrays, run = archive.problem, archive.arrays, archive.run
    most_arcs, built = 1 << 15, None
    while len(arrays.size) <= MOST_TASKS and most_arcs * _BYTES_PER_ARC < memory / 2:
        if built := graph_of(problem, arrays, most_arcs, run.halt):
            yield from _BranchAndBound(archive, *built, memory / 2).slices()
            return
        for _ in range(1 + most_arcs // 200_000):
            yield False
        most_arcs *= 4


class _BranchAndBound:
    def __init__(self, archive: ParetoArchive, graph: Graph, amounts: Floats, levels: Ints, memory: float) -> None:
        self._archive, self._graph, self._amounts, self._levels = archive, graph, amounts, levels
        self._counts = archive.problem.station_counts()
        self._multipliers: list[Multipliers] = []
        shape = len(graph.placed), self._counts.stop
        room = int(max(2, min(1 + _MOST_BOUNDS, memory / 8 // (shape[0] * shape[1] + len(levels)))))
        self._measures = _Measures(np.zeros(room), np.zeros((room, len(levels))), np.zeros((room, *shape)))

    def slices(self) -> Iterator[bool]:
        archive, graph, arrays = self._archive, self._graph, self._archive.arrays
        for entry in archive.front.copy():
            self._learn(entry)
            yield False
        for stations in self._counts:
            floor, used = float(archive.problem.balance_floor(stations)), slice(1, 1 + len(self._multipliers))
            cost = (self._measures.base[used] + self._measures.ends[used, 0, stations]).max(initial=0)
            if cost == np.inf or beaten.py_func(archive.goal(), floor, cost):  # type: ignore[attr-defined]
                continue
            imbalance = np.abs(self._amounts[:, : len(arrays.totals)] - arrays.totals / stations).sum(axis=1)
            self._set(0, floor, archive.imbalance_weight * imbalance)
            node, arc = np.zeros((2, stations + 1), np.int64)
            sums, memo = (
                np.zeros((stations + 1, len(self._measures.base))),
                min(_MEMO_SIZE, 64 << len(graph.head).bit_length()),
            )
            tree = _Tree(
                np.zeros(1, np.int64), node, arc, np.zeros(stations + 1, np.uint64), sums, np.zeros(memo, np.uint64)
            )
            while (
                outcome := _descend(graph, self._measures, 1 + len(self._multipliers), archive.goal(), tree)
            ) != _FINISHED:
                if outcome == _FOUND:
                    self._learn(archive.enter(self._balance(tree)))
                yield False
        yield True

    def _learn(self, entry: Entry) -> None:
        """Take on the entry's multipliers if that tightens the bound on it."""
        arrays, multiplier = self._archive.arrays, entry.multiplier
        totals = summed(arrays, entry.station_of)
        known = Multipliers.joined(self._multipliers).bound(arrays, *totals) if self._multipliers else -np.inf
        room = len(self._multipliers) + 1 < len(self._measures.base)
        if room and multiplier.bound(arrays, *totals) > known + 0.1 * TOLERANCE * entry.cost:
            self._multipliers.append(multiplier)
            self._set(
                len(self._multipliers),
                multiplier.base[0],
                multiplier.outlays(arrays, self._amounts, self._levels)[:, 0],
            )

    def _set(self, measure: int, base: float, values: Floats) -> None:
        self._measures.base[measure], self._measures.values[measure] = base, values
        cheapest_ends(self._graph, values, (1 << len(self._archive.arrays.size)) - 1, self._measures.ends[measure])

    def _balance(self, tree: _Tree) -> Ints:
        order = self._archive.problem.line.order
        open_after = ~self._graph.placed[tree.node[1:], None] >> np.arange(len(order)) & 1
        return open_after.sum(axis=0)[np.argsort(order)]


@inline
def _add_up(graph: Graph, measures: _Measures, count: int, tree: _Tree, depth: int) -> None:
    load = graph.load[tree.arc[depth] - 1]
    for measure in range(count):
        tree.sums[depth + 1, measure] = tree.sums[depth, measure] + measures.values[measure, load]


@bare_kernel
def _descend(graph: Graph, measures: _Measures, count: int, goal: Goal, tree: _Tree) -> int:
    """Go on depth first, until a whole balance is found that the goal does not beat."""
    stations, depth = len(tree.node) - 1, tree.depth[0]
    for measure in range(count):  # there may be new ones since the last call
        tree.sums[0, measure] = measures.base[measure]
    for above in range(depth):
        _add_up(graph, measures, count, tree, above)
    for _ in range(_STEPS_PER_SLICE):
        arc = tree.arc[depth]
        if arc == graph.starts[tree.node[depth] + 1]:
            depth -= 1
            if depth < 0:
                return _FINISHED
            continue
        tree.arc[depth] += 1
        head, load, left = graph.head[arc], graph.load[arc], stations - depth - 1
        balance = tree.sums[depth, 0] + measures.values[0, load] + measures.ends[0, head, left]
        if balance == np.inf or (graph.pin[load] >= 0 and graph.pin[load] != depth):
            continue
        cost = 0.0
        for measure in range(1, count):
            cost = max(
                cost, tree.sums[depth, measure] + measures.values[measure, load] + measures.ends[measure, head, left]
            )
        if beaten(goal, balance, cost):
            continue
        tree.key[depth + 1] = tree.key[depth] + scrambled(graph.twin[load] + 1)
        key = tree.key[depth + 1] + scrambled(~head)
        slot = np.int64(key >> np.uint64(1)) & (len(tree.memo) - 1)
        if tree.memo[slot] == key:
            continue
        tree.memo[slot], tree.node[depth + 1] = key, head
        if left == 0:
            tree.depth[0] = depth
            return _FOUND
        _add_up(graph, measures, count, tree, depth)
        depth += 1
        tree.arc[depth] = graph.starts[head]
    tree.depth[0] = depth
    return _PAUSED
