"""One pass of beam search, station by station. A pass that never had to drop a state is a proof."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import Ints
from alb.kernels.bit_sets import pack, unpack
from alb.solvers.beam.arrays import Arrays, Balance
from alb.solvers.beam.expand import Parents, Step, expand
from alb.solvers.beam.graph import BACK, FRONT, Graph
from alb.solvers.beam.pool import COUNT, FINISHED, LOADS, LOSSY, STEPS, Pool, absorb, bytes_per_width, new_pool
from alb.solvers.beam.state import Guide, Scratch, new_scratch

NARROWER = 3
"""In place of a side: fill whichever end of the line leaves fewer choices, anew at each station."""

_PARENTS_PER_THREAD = 64
_SAMPLE = 16


@dataclass(frozen=True)
class Outcome:
    balance: Balance | None  # the cheapest found
    exhaustive: bool  # nothing cheaper exists within the capacity, from the sides that were used
    steps: int
    loads: int


class Layer(NamedTuple):
    sets: Ints
    parents: NDArray[np.int32]
    workers: NDArray[np.int32]
    side: int


class Beam:
    def __init__(self, arrays: Arrays, graph: Graph, halt: Ints, threads: int) -> None:
        self._arrays, self._graph, self._halt, self._threads = arrays, graph, halt, threads
        self._everything = pack(np.ones((1, arrays.tasks + arrays.workers * arrays.named), bool))
        self._work: list[Scratch] = []
        self._pools: list[Pool] = []
        self._helpers = ThreadPoolExecutor(threads - 1) if threads > 1 else None

    def close(self) -> None:
        if self._helpers:
            self._helpers.shutdown()

    def widest(self, memory: float, stations: int) -> int:
        """The width at which the pools and every layer, kept for the way back, fill this many bytes."""
        words = self._everything.shape[1]
        layers = (stations + 2) * 2 * (8 * words + 8)
        return max(1, int(memory / (layers + (self._threads + 1) * bytes_per_width(words))))

    def run(self, guide: Guide, side: int, budget: int, width: int, effort: int) -> Outcome:
        arrays = self._arrays
        threads = self._threads if width >= 2 * _PARENTS_PER_THREAD else 1
        self._aim, self._width = guide, width
        self._work = [new_scratch(guide, arrays) for _ in range(threads)]
        self._pools = [new_pool(width, self._everything.shape[1]) for _ in range(threads)]
        sets, spent = self._everything, np.zeros(1, np.int64)
        layers: list[Layer] = []
        best, steps, loads, lossy = None, 0, 0, False
        per_station = arrays.tasks * guide.capacity / max(1, arrays.fastest[:, guide.model].sum())
        most_ready = int(min(64 + 3 * per_station + 16 * width, 2 * arrays.tasks))
        for station in range(arrays.most_stations):
            step = Step(station, arrays.most_stations - station - 1, side, budget, width * effort, most_ready, 0, 1)
            if side == NARROWER:
                step = step._replace(side=self._narrower(Parents(sets, spent), step))
            pool = self._expand(Parents(sets, spent), step)
            count, was_lossy, took, tried = pool.tally.tolist()
            steps, loads, lossy = steps + took + len(sets) * 16, loads + tried, lossy or bool(was_lossy)
            rows = pool.scores[:count].argsort(kind="stable")[: width if lossy else count]
            if count and pool.scores[rows[0]] == FINISHED:
                done = rows[pool.scores[rows] == FINISHED]
                best = self._trace([*layers, _layer(pool, done[[pool.spent[done].argmin()]], step.side)])
                budget, rows = best.cost - 1, rows[len(done) :]
                rows = rows[pool.spent[rows] + arrays.costs.min() <= budget]
            if not len(rows):
                break
            layers.append(_layer(pool, rows, step.side))
            sets, spent = layers[-1].sets, pool.spent[rows]
        self._work, self._pools = [], []
        return Outcome(best, not lossy, steps, loads)

    def _expand(self, parents: Parents, step: Step) -> Pool:
        threads = max(1, min(len(self._pools), len(parents.sets) // _PARENTS_PER_THREAD))

        def share(thread: int) -> None:
            part = step._replace(effort=step.effort // threads, first=thread, stride=threads) if threads > 1 else step
            expand(self._graph, self._aim, self._work[thread], self._pools[thread], parents, part, self._halt)

        others = [self._helpers.submit(share, thread) for thread in range(1, threads)] if self._helpers else []
        share(0)
        for pool, other in zip(self._pools[1:], others, strict=False):
            other.result()
            absorb(self._pools[0], pool)
        return self._pools[0]

    def _narrower(self, parents: Parents, step: Step) -> int:
        stride = max(1, len(parents.sets) // _SAMPLE)
        pool = new_pool(min(self._width, 32 * _SAMPLE), parents.sets.shape[1])
        sizes = []
        for side in (FRONT, BACK):
            trial = step._replace(side=side, effort=step.effort // stride, stride=stride)
            expand(self._graph, self._aim, self._work[0], pool, parents, trial, self._halt)
            sizes.append((1, pool.tally[LOADS]) if pool.tally[LOSSY] else (0, pool.tally[COUNT], pool.tally[STEPS]))
        return FRONT if sizes[0] <= sizes[1] else BACK

    def _trace(self, layers: list[Layer]) -> Balance:
        """Walk back from the only state of the last layer."""
        sets, workers, row = [], [], 0
        for layer in reversed(layers):
            sets.append(layer.sets[row])
            workers.append(layer.workers[row])
            row = layer.parents[row]
        # A task is missing from the layer that placed it and from all later ones.
        layer_of = unpack(np.array(sets), self._arrays.tasks).sum(axis=0)
        from_back = [number for number, layer in enumerate(layers) if layer.side == BACK]
        line_order = [number for number, layer in enumerate(layers) if layer.side != BACK] + from_back[::-1]
        return Balance.of(self._arrays, np.argsort(line_order)[layer_of], np.array(workers[::-1], np.int64)[line_order])


def _layer(pool: Pool, rows: Ints, side: int) -> Layer:
    return Layer(pool.sets[rows], pool.parents[rows], pool.workers[rows], side)
