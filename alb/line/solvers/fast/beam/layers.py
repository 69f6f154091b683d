"""The states of a search, station by station, and the way back from a finished one to its plan."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import Ints
from alb.kernels.bit_sets import pack, unpack
from alb.line.solvers.fast.arrays import Arrays, Balance, WorkOrder
from alb.line.solvers.fast.beam.dominance import undominated
from alb.line.solvers.fast.beam.draft import most_tasks
from alb.line.solvers.fast.beam.expand import Parents
from alb.line.solvers.fast.beam.graph import BACK, Graph
from alb.line.solvers.fast.beam.homes import costs_of
from alb.line.solvers.fast.beam.pool import COUNT, FINISHED, Pool
from alb.line.solvers.fast.beam.state import Guide

_FEWEST_TO_SIFT = 24
_TRIAL = 3000  # states. If sifting drops less than a tenth of so many, it is not worth its time


class Layer(NamedTuple):
    sets: Ints
    parents: NDArray[np.int32]
    workers: NDArray[np.int32]
    turns: NDArray[np.int32]
    side: int


def most_turns(arrays: Arrays, capacity: int) -> int:
    """How many a state keeps of its last station."""
    return most_tasks(arrays.ordering, capacity) if arrays.ordering else 0


class Layers:
    def __init__(self, arrays: Arrays, graph: Graph, guide: Guide, budget: int, halt: Ints) -> None:
        # A state that has done a long task may lack it later, where a station owes its operators to it.
        self._arrays, self._sifts, self._halt = arrays, graph.maximal and not len(graph.needs), halt
        self._layers: list[Layer] = []
        self._sifted = self._dropped = 0
        everything = pack(np.ones((1, arrays.tasks + arrays.workers * arrays.named), bool))
        everything = np.pad(everything, ((0, 0), (0, int(guide.today.active))))
        self.words, self.turns = everything.shape[1], most_turns(arrays, guide.capacity)
        # States are compared only if they agree on the named workers, and on the tasks that may shorten a station.
        self._fixed = np.ones(64 * self.words, bool)
        self._fixed[: arrays.tasks] = arrays.ordering.removable == 0 if arrays.ordering else False
        self.parents = Parents(everything, np.zeros(1, np.int64))  # the states of the last layer
        self.budget = budget  # it falls below the cost of each plan that is found...
        self.most_moves = guide.today.most_moves  # ...or where moves count, this falls below its moves
        self.best: Balance | None = None
        self.bytes = 0

    @property
    def stations(self) -> int:
        return len(self._layers)

    @property
    def ended(self) -> bool:
        return not len(self.parents.sets) or self.stations == self._arrays.most_stations

    def survivors(self, pool: Pool, side: int) -> Ints:
        """Note the best plan in the pool, and return the rows of the states that might still improve on it."""
        rows = np.arange(pool.tally[COUNT])
        if len(done := np.flatnonzero(pool.scores[: len(rows)] == FINISHED)):
            first = np.lexsort((self.costs(pool)[done], pool.spent[done]))[:1]
            self.best = self._trace(_layer(pool, done[first], side))
            if self._arrays.homes is None:
                self.budget = self.best.cost - 1
                rows = rows[pool.spent[rows] + self._arrays.costs.min() <= self.budget]
            else:
                self.most_moves = self.best.moves - 1
                rows = rows[pool.spent[rows] <= self.most_moves]
        if self._sifts and len(rows) >= _FEWEST_TO_SIFT:
            kept = undominated(pool.sets[rows], pool.spent[rows], self._arrays.tasks, self._fixed, self._halt)
            self._sifted, self._dropped = self._sifted + len(rows), self._dropped + len(rows) - len(kept)
            rows, self._sifts = rows[kept], self._sifted < _TRIAL or 10 * self._dropped > self._sifted
        return rows

    def costs(self, pool: Pool) -> Ints:
        """Of each state's stations."""
        return pool.spent if self._arrays.homes is None else costs_of(pool.sets)

    def add(self, pool: Pool, rows: Ints, side: int) -> None:
        self._layers.append(layer := _layer(pool, rows, side))
        self.parents = Parents(layer.sets, pool.spent[rows])
        self.bytes += layer.sets.nbytes + layer.turns.nbytes + 8 * len(rows)

    def _trace(self, last: Layer) -> Balance:
        """Walk back from the only state of the last layer."""
        layers, sets, workers, turns, row = [*self._layers, last], [], [], [], 0
        for layer in reversed(layers):
            sets.append(layer.sets[row])
            workers.append(layer.workers[row])
            turns.append(layer.turns[row])
            row = layer.parents[row]
        # A task is missing from the layer that placed it and from all later ones.
        layer_of = unpack(np.array(sets), self._arrays.tasks).sum(axis=0)
        from_back = [number for number, layer in enumerate(layers) if layer.side == BACK]
        line_order = [number for number, layer in enumerate(layers) if layer.side != BACK] + from_back[::-1]
        station_of, worker_at = np.argsort(line_order)[layer_of], np.array(workers[::-1], np.int64)[line_order]
        if not (ordering := self._arrays.ordering):
            return Balance.of(self._arrays, station_of, worker_at)
        sizes = np.bincount(layer_of, minlength=len(layers))
        listed = [turns[-1 - at][: sizes[at]][:: -1 if layers[at].side == BACK else 1] for at in line_order]
        order, operators = np.divmod(np.concatenate(listed).astype(np.int64), ordering.operators)
        return Balance.of(self._arrays, station_of, worker_at, turns=WorkOrder(order, operators[order.argsort()]))


def _layer(pool: Pool, rows: Ints, side: int) -> Layer:
    return Layer(pool.sets[rows], pool.parents[rows], pool.workers[rows], pool.turns[rows], side)
