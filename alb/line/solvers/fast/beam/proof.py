"""The beam's search with no limit on its width. It drops no state, and it can be paused and taken up again.

A series of ever wider passes ends in a proof too, but repeats most of its work many times on the way.
"""

from dataclasses import dataclass
from math import inf

import numpy as np

from alb.line.solvers.fast.beam.beam import PARENTS_PER_THREAD, STEPS_PER_LAYER, Beam, Outcome, Work
from alb.line.solvers.fast.beam.cuts import Cuts
from alb.line.solvers.fast.beam.expand import Parents, Step
from alb.line.solvers.fast.beam.layers import Layers
from alb.line.solvers.fast.beam.pool import COUNT, LOADS, LOSSY, STEPS, Pool, absorb, bytes_per_width, new_pool
from alb.line.solvers.fast.beam.state import Guide

_DESCENDANTS = 4  # dropping a state saves its own steps, and about so many times that in all
_MOST_GROWTH = 5
_FIRST_WIDTH = 512
_STEPS_PER_STATE = 40  # what it takes to store and sift one


@dataclass
class _Share:
    """What one thread has done of the layer."""

    work: Work
    pool: Pool
    parent: int  # the next to expand


class Proof:
    def __init__(self, beam: Beam, guide: Guide, cuts: Cuts | None, side: int, budget: int) -> None:
        self._beam, self._guide, self._cuts, self.side = beam, guide, cuts, side
        self._layers = Layers(beam.arrays, beam.graph, guide, budget, beam.halt)
        self._work = [beam.new_work(guide, side) for _ in range(beam.team.threads)]
        self._steps_in_layer, self._growth = 0, 1.0
        self._least_effort = 0  # raised whenever a single parent needs more
        self._open_layer()
        self.budget = budget
        self.steps = 0

    @property
    def stations(self) -> int:
        return self._layers.stations

    @property
    def bytes(self) -> int:
        """With room for each pool to double."""
        rows = sum(len(share.pool.scores) for share in self._shares)
        return self._layers.bytes + 2 * rows * bytes_per_width(self._layers.words, self._layers.turns)

    @property
    def outlook(self) -> float:
        """A guess at the steps still to come, from the pace in this layer, its growth and the stations left."""
        arrays, count = self._beam.arrays, len(self._layers.parents.sets)
        done = sum(min(share.parent, count) for share in self._shares) / len(self._shares)
        stations = min(arrays.most_stations, self.budget // arrays.costs.min() if arrays.costs.min() else inf)
        layer = self._steps_in_layer * count / max(done, 0.5)
        later = max(0, stations - self._layers.stations - 1)
        return float(layer * (1 + later / 4 * min(max(self._growth, 1), _MOST_GROWTH)) - self._steps_in_layer)

    def advance(self, effort: int) -> Outcome:
        """Go on for about so many steps, or to the end of the layer."""
        layers, threads, count = self._layers, len(self._shares), len(self._layers.parents.sets)

        def go_on(thread: int) -> None:
            share, beam = self._shares[thread], self._beam
            # A parent that took more than the effort starts again, so the effort has to grow.
            part = self._step._replace(
                effort=max(effort // threads, self._least_effort), first=share.parent, stride=threads
            )
            share.pool.tally[LOSSY:] = 0
            share.parent = beam.expand(self._guide, share.work, share.pool, layers.parents, part)

        states = -sum(share.pool.tally[COUNT] for share in self._shares)
        self._beam.team.share(go_on, threads)
        tally = np.sum([share.pool.tally for share in self._shares], axis=0)
        steps, loads = int(tally[STEPS] + _STEPS_PER_STATE * (states + tally[COUNT])), int(tally[LOADS])
        for share in self._shares:
            if share.pool.tally[COUNT] + 1 == len(share.pool.scores):
                share.pool = self._merged([share.pool], 2 * len(share.pool.scores))
            elif share.pool.tally[LOSSY]:
                self._least_effort = 3 * max(effort // threads, self._least_effort)
        self._steps_in_layer += steps
        if all(share.parent >= count for share in self._shares):
            steps += self._close_layer()
        self.steps += steps + STEPS_PER_LAYER
        return Outcome(layers.best, layers.ended, steps + STEPS_PER_LAYER, loads)

    def _open_layer(self) -> None:
        layers, beam, count = self._layers, self._beam, len(self._layers.parents.sets)
        self._step: Step = beam.next_step(layers, self.side, 0, 2 * beam.arrays.tasks)
        threads = max(1, min(len(self._work), count // PARENTS_PER_THREAD))
        width = max(_FIRST_WIDTH, count // threads)
        self._shares = [
            _Share(self._work[thread], new_pool(width, layers.words, layers.turns, thins=False), thread)
            for thread in range(threads)
        ]
        self._steps_in_layer = self._least_effort = 0

    def _close_layer(self) -> int:
        """Return the steps that its LPs took."""
        layers, pools = self._layers, [share.pool for share in self._shares]
        pool = pools[0] if len(pools) == 1 else self._merged(pools, sum(each.tally[COUNT] for each in pools) + 2)
        rows, steps = layers.survivors(pool, self.side), 0
        if cuts := self._cuts:
            worth, before = _DESCENDANTS * self._steps_in_layer / max(len(layers.parents.sets), 64), cuts.steps
            rows = cuts.sift(
                Parents(pool.sets, layers.costs(pool)), rows, self._step._replace(budget=layers.budget), worth
            )
            self._guide, steps = cuts.guide, cuts.steps - before
        self._growth = len(rows) / len(layers.parents.sets)
        # In a mixed order, the first parents are a fair sample for the outlook.
        layers.add(pool, np.random.default_rng(0).permutation(rows), self.side)
        if not layers.ended:
            self._open_layer()
        return steps

    def _merged(self, pools: list[Pool], rows: int) -> Pool:
        merged = new_pool(int(rows + 1) // 2, self._layers.words, self._layers.turns, thins=False)
        for pool in pools:
            absorb(merged, pool)
        return merged
