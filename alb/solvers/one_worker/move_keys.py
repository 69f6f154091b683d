"""Random keys for rebalancing. They say how the plan departs from today's line, and most say that it hardly does."""

import numpy as np

from alb.core.encoding import Genomes, Segment
from alb.core.exact import Ints
from alb.core.one_worker import OneWorkerLine
from alb.solvers.one_worker.decoder import DecodedGenes, Decoder
from alb.solvers.one_worker.encodings import DecodedKeys, scaled

_BOLDNESS, _OPENNESS, _EAGERNESS, _CAPACITY, _WHOLE_LINE = range(5)


class MoveKeys(DecodedKeys):
    """A task has a key for its priority, one for whether it leaves its station, and one for where it then goes.

    Each of today's stations has one for whether it closes, or gets a new station behind it for what does not fit. The
    last four are for the whole line: the share of tasks and stations that leave, the share of stations that may
    overflow into a new one, how far ahead a station may take tasks from, and the cycle time where that is open.
    """

    def __init__(self, problem: OneWorkerLine) -> None:
        self._decoder = decoder = Decoder(problem)
        self._homes, self._count = decoder.homes, int(decoder.homes.max()) + 1
        self._ends = np.cumsum([decoder.tasks] * 3 + [self._count, decoder.type_genes])
        self.segments = (
            Segment("priority", decoder.tasks),
            Segment("value", self._ends[-1] - decoder.tasks + _WHOLE_LINE),
        )
        # The cycle time runs from the least that any plan could have to what today's fullest station takes, or more.
        least = problem.least_cycle(decoder.most_stations)
        work = np.bincount(self._homes + 1, problem.times.array[0].max(axis=1))
        most = max(work.max(), work.sum() / decoder.most_stations) + (problem.margins.widest if problem.margins else 0)
        self._capacities = (least, min(max(most * 1.1, least), problem.longest_cycle))
        if problem.cost_name in problem.objectives:
            self._capacities = (least, problem.longest_cycle)

    def _genes(self, genomes: Genomes) -> DecodedGenes:
        decoder, count, rows = self._decoder, self._count, np.arange(len(genomes))[:, None]
        priorities, leaves, goes, stations, types, line = np.split(genomes, self._ends, axis=1)
        leaving = line[:, _BOLDNESS, None] ** 4
        closed = (stations > 1 - np.sqrt(leaving) / 2)[rows, self._homes]
        # Most go to a neighbour, and a few go far.
        slope = np.tan(np.pi * 0.999 * (goes - 0.5))
        away = np.where(slope < 0, -1, 1) * (1 + (0.5 * np.abs(slope)).astype(np.int64))
        targets = np.clip(self._homes + away * (closed | (leaves > 1 - leaving)), 0, count - 1)
        targets = np.where(self._homes < 0, scaled(goes, count), targets)
        # Turn 2h is today's station h, and the turn after it is for what overflows.
        turns = np.zeros((len(genomes), 2 * count), bool)
        turns[rows, 2 * targets], turns[:, 1::2] = True, stations < 2 * line[:, _OPENNESS, None] - 0.5
        releases: Ints = turns.cumsum(axis=1)[rows, 2 * targets] - 1
        releases -= (2 * count * line[:, _EAGERNESS, None] ** 12).astype(np.int64)
        low, high = (max(each, 1) for each in self._capacities)
        return DecodedGenes(
            (0.5 * priorities - targets) / count,
            scaled(types, decoder.types),
            np.full(len(genomes), decoder.most_stations),
            releases,
            np.rint(low * (high / low) ** line[:, _CAPACITY]).astype(np.int64),
        )
