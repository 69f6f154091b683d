"""Fresh LP bounds for a layer of states.

The LP of the whole line knows nothing of the tasks and workers that a layer has used up. Solved again for the average
of many states, it gives weights that hold for every state, and that often refute most of them.
"""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.kernels.bit_sets import lowest, unpack
from alb.kernels.jit import bare_kernel
from alb.line.solvers.fast.beam.expand import Parents, Step
from alb.line.solvers.fast.beam.packing import Packing
from alb.line.solvers.fast.beam.state import SLACK, Guide
from alb.line.solvers.team import Team

_PACKED = 1  # the place of the LP's bound in a guide
_MOST_KEPT = 8
_SAMPLE = 1000
_NEIGHBOURS = 0.2  # the share of a sample that counts as near one of its states
_WORKER_DISTANCE = 4.0  # in tasks


class _Cut(NamedTuple):
    weights: Floats
    limits: Floats  # as in `Guide`


@dataclass
class Record:
    """How the LPs of a line have fared. All of its proofs share one."""

    steps: int = 0  # that the last one took
    caution: float = 1.0  # it grows while they do not repay their time


class Cuts:
    def __init__(self, packings: list[Packing], prices: Floats, guide: Guide, team: Team, record: Record) -> None:
        """Each thread has a packing of its own."""
        self._packings, self._prices, self._team, self._record = packings, prices, team, record
        self._kept = deque([_Cut(guide.weights[:, _PACKED].copy(), guide.limits)], _MOST_KEPT)
        self._rng = np.random.default_rng(0)
        self.guide = guide  # with the weights that suit the latest layer
        self.steps = 0

    def sift(self, states: Parents, rows: Ints, step: Step, worth: float) -> Ints:
        """Those of the rows that no cut refutes. New cuts are made while they pay, at `worth` steps a state."""
        for cut in reversed(self._kept if self.steps else ()):
            rows = self._left_by(cut, states, rows, step)
        made, record = 0, self._record
        while len(rows) * worth > 2 * record.caution * record.steps and step.stations_left > 1:
            cuts, before = self._new_cuts(states.sets[self._rng.choice(rows, _SAMPLE)], made), len(rows)
            for cut in cuts:
                rows = self._left_by(cut, states, rows, step)
            paid = (before - len(rows)) * worth > record.steps
            if not made:
                record.caution = max(1.0, record.caution / 3) if paid else 3 * record.caution
                if len(rows) < before:
                    self._steer_by(cuts[0])
            made += len(cuts)
            if not paid:
                break
        return rows

    def _new_cuts(self, sample: Ints, made: int) -> list[_Cut]:
        """The first two are for the whole sample. What they leave lies in clusters, so later ones aim at those."""
        lefts = [self._average(sample, whole=made < 2 and part == 0) for part in range(len(self._packings))]
        cuts = self._team.share(lambda part: self._solve(part, lefts[part]), len(lefts))
        self._record.steps = max(packing.steps for packing in self._packings)
        self.steps += sum(packing.steps for packing in self._packings)
        self._kept.extend(cuts)
        return cuts

    def _average(self, sample: Ints, *, whole: bool) -> Floats:
        tasks, workers = len(self.guide.weights), len(self.guide.limits)
        members = unpack(sample, tasks + workers)
        if not whole:
            distances = (members != members[self._rng.integers(len(members))]) @ np.repeat(
                [1.0, _WORKER_DISTANCE], [tasks, workers]
            )
            members = members[distances <= np.quantile(distances, _NEIGHBOURS)]
        return members.mean(axis=0)

    def _solve(self, part: int, left: Floats) -> _Cut:
        packing = self._packings[part]
        if len(self.guide.limits):
            return _Cut(*packing.named_weights(left))
        return _Cut(packing.weights(self._prices, left), self.guide.limits)

    def _steer_by(self, cut: _Cut) -> None:
        weights = self.guide.weights.copy()
        weights[:, _PACKED] = cut.weights
        self.guide = self.guide._replace(weights=weights, limits=cut.limits)

    def _left_by(self, cut: _Cut, states: Parents, rows: Ints, step: Step) -> Ints:
        guide, totals = self.guide, np.zeros(len(rows))
        _weigh(states.sets, rows, np.append(cut.weights, -cut.limits), totals)
        if not len(cut.limits):  # named workers' room is in the totals already
            room = guide.capacities[guide.price_of[_PACKED], min(step.stations_left, guide.capacities.shape[1] - 1)]
            totals -= room[(step.budget - states.spent[rows]) // guide.grid]
        return rows[totals <= SLACK]


@bare_kernel
def _weigh(sets: Ints, rows: Ints, values: Floats, totals: Floats) -> None:
    for place in range(len(rows)):
        total = 0.0
        for word in range(sets.shape[1]):
            rest = sets[rows[place], word]
            while rest:
                member = 64 * word + lowest(rest)
                total += values[member] if member < len(values) else 0.0
                rest &= rest - 1
        totals[place] = total
