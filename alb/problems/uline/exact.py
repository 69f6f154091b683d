"""The proof that a front is complete: branch and bound over the paths of the graph, for each number of stations.

Imbalance and every tariff add up along a path, so the cheapest way to finish bounds both objectives. A balance
that the bounds cannot rule out gets its best staffing, and that gives a new tariff.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from alb.core.draws import scrambled
from alb.core.jit import bare_kernel, inline
from alb.problems.uline.graph import MOST_TASKS, Graph, cheapest_ends, graph_of
from alb.problems.uline.ledger import TOLERANCE, Entry, Goal, Ledger, beaten
from alb.problems.uline.plant import Floats, Ints, summed
from alb.problems.uline.tariffs import Tariffs

_FINISHED, _PAUSED, _FOUND = range(3)
_BYTES_PER_ARC = 100
_MOST_TARIFFS = 48
_STEPS_PER_SLICE = 2_000_000
_MEMO_SIZE = 1 << 21


class _Measures(NamedTuple):
    """Measure 0 is `balance`, and the others are the tariffs."""

    base: Floats  # [measure]
    values: Floats  # [measure, load]
    ends: Floats  # [measure, node, stations left]


class _Walk(NamedTuple):
    depth: Ints  # one number
    node: Ints  # [depth]
    arc: Ints  # [depth]: the next to try
    key: np.ndarray  # [depth]: a hash of the loads so far, whatever their order
    sums: Floats  # [depth, measure]
    memo: np.ndarray  # keys of paths already walked; one that is overwritten only costs time


def proof(ledger: Ledger, memory: float) -> Iterator[bool]:
    """Works a slice at a time. Yields True at last if the front is complete, or just ends if it cannot tell."""
    problem, plant, run = ledger.problem, ledger.plant, ledger.run
    most_arcs, built = 1 << 15, None
    while len(plant.size) <= MOST_TASKS and most_arcs * _BYTES_PER_ARC < memory / 2:
        if built := graph_of(problem, plant, most_arcs, run.halt):
            yield from _Prover(ledger, *built, memory / 2).slices()
            return
        for _ in range(1 + most_arcs // 200_000):
            yield False
        most_arcs *= 4


class _Prover:
    def __init__(self, ledger: Ledger, graph: Graph, amounts: Floats, levels: Ints, memory: float) -> None:
        self._ledger, self._graph, self._amounts, self._levels = ledger, graph, amounts, levels
        self._counts = ledger.problem.station_counts()
        self._tariffs: list[Tariffs] = []
        shape = len(graph.placed), self._counts.stop
        room = int(max(2, min(1 + _MOST_TARIFFS, memory / 8 // (shape[0] * shape[1] + len(levels)))))
        self._measures = _Measures(np.zeros(room), np.zeros((room, len(levels))), np.zeros((room, *shape)))

    def slices(self) -> Iterator[bool]:
        ledger, graph, plant = self._ledger, self._graph, self._ledger.plant
        for entry in ledger.front.copy():
            self._learn(entry)
            yield False
        for stations in self._counts:
            floor, used = float(ledger.problem.balance_floor(stations)), slice(1, 1 + len(self._tariffs))
            cost = (self._measures.base[used] + self._measures.ends[used, 0, stations]).max(initial=0)
            if cost == np.inf or beaten.py_func(ledger.goal(), floor, cost):  # type: ignore[attr-defined]
                continue
            imbalance = np.abs(self._amounts[:, : len(plant.totals)] - plant.totals / stations).sum(axis=1)
            self._set(0, floor, ledger.imbalance_weight * imbalance)
            node, arc = np.zeros((2, stations + 1), np.int64)
            sums, memo = (
                np.zeros((stations + 1, len(self._measures.base))),
                min(_MEMO_SIZE, 64 << len(graph.head).bit_length()),
            )
            walk = _Walk(
                np.zeros(1, np.int64), node, arc, np.zeros(stations + 1, np.uint64), sums, np.zeros(memo, np.uint64)
            )
            while (outcome := _walk(graph, self._measures, 1 + len(self._tariffs), ledger.goal(), walk)) != _FINISHED:
                if outcome == _FOUND:
                    self._learn(ledger.enter(self._balance(walk)))
                yield False
        yield True

    def _learn(self, entry: Entry) -> None:
        """Take on the entry's tariff if that tightens the bound on it."""
        plant, tariff = self._ledger.plant, entry.tariff
        totals = summed(plant, entry.station_of)
        known = Tariffs.joined(self._tariffs).bound(plant, *totals) if self._tariffs else -np.inf
        room = len(self._tariffs) + 1 < len(self._measures.base)
        if room and tariff.bound(plant, *totals) > known + 0.1 * TOLERANCE * entry.cost:
            self._tariffs.append(tariff)
            self._set(len(self._tariffs), tariff.base[0], tariff.outlays(plant, self._amounts, self._levels)[:, 0])

    def _set(self, measure: int, base: float, values: Floats) -> None:
        self._measures.base[measure], self._measures.values[measure] = base, values
        cheapest_ends(self._graph, values, (1 << len(self._ledger.plant.size)) - 1, self._measures.ends[measure])

    def _balance(self, walk: _Walk) -> Ints:
        order = self._ledger.problem.line.order
        open_after = ~self._graph.placed[walk.node[1:], None] >> np.arange(len(order)) & 1
        return open_after.sum(axis=0)[np.argsort(order)]


@inline
def _add_up(graph: Graph, measures: _Measures, count: int, walk: _Walk, depth: int) -> None:
    load = graph.load[walk.arc[depth] - 1]
    for measure in range(count):
        walk.sums[depth + 1, measure] = walk.sums[depth, measure] + measures.values[measure, load]


@bare_kernel
def _walk(graph: Graph, measures: _Measures, count: int, goal: Goal, walk: _Walk) -> int:
    """Go on depth first, until a whole balance is found that the goal does not beat."""
    stations, depth = len(walk.node) - 1, walk.depth[0]
    for measure in range(count):  # there may be new ones since the last call
        walk.sums[0, measure] = measures.base[measure]
    for above in range(depth):
        _add_up(graph, measures, count, walk, above)
    for _ in range(_STEPS_PER_SLICE):
        arc = walk.arc[depth]
        if arc == graph.starts[walk.node[depth] + 1]:
            depth -= 1
            if depth < 0:
                return _FINISHED
            continue
        walk.arc[depth] += 1
        head, load, left = graph.head[arc], graph.load[arc], stations - depth - 1
        balance = walk.sums[depth, 0] + measures.values[0, load] + measures.ends[0, head, left]
        if balance == np.inf or (graph.pin[load] >= 0 and graph.pin[load] != depth):
            continue
        cost = 0.0
        for measure in range(1, count):
            cost = max(
                cost, walk.sums[depth, measure] + measures.values[measure, load] + measures.ends[measure, head, left]
            )
        if beaten(goal, balance, cost):
            continue
        walk.key[depth + 1] = walk.key[depth] + scrambled(graph.twin[load] + 1)
        key = walk.key[depth + 1] + scrambled(~head)
        slot = np.int64(key >> np.uint64(1)) & (len(walk.memo) - 1)
        if walk.memo[slot] == key:
            continue
        walk.memo[slot], walk.node[depth + 1] = key, head
        if left == 0:
            walk.depth[0] = depth
            return _FOUND
        _add_up(graph, measures, count, walk, depth)
        depth += 1
        walk.arc[depth] = graph.starts[head]
    walk.depth[0] = depth
    return _PAUSED
