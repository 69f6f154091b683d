"""The paper's embedded linear program, which finds station lengths without the closed form."""

from collections.abc import Sequence

import numpy as np
from pyscipopt import LP

from alb.core.encoding import Genomes, Scores
from alb.problems.conveyor.segments import Segments


def total_length(works: Sequence[Sequence[float]], interval: float) -> float | None:
    """The least sum of lengths, in time, for the work at [station][place]. None if a worker cannot keep up."""
    program, places = LP(), len(works[0])
    program.addCols([[]] * (len(works) * (places + 1)), objs=[*[0.0] * places, 1.0] * len(works))
    rows, least = [], []
    for station, row in enumerate(works):
        first = station * (places + 1)  # the worker's start for each unit, then the length
        for place, work in enumerate(row):
            start, following = first + place, first + (place + 1) % places
            rows.append([(first + places, 1.0), (start, -1.0)])
            rows.append([(following, 1.0), (start, -1.0)] if following != start else [])
            least += [work, work - interval]
    program.addRows(rows, lhss=least)
    length = program.solve()
    return length if program.isPrimalFeasible() else None


class SegmentsWithLp(Segments):
    """The same chromosome, with an LP solved for every individual."""

    def evaluate(self, genomes: Genomes) -> Scores:
        arrays, unit = self.compiled.arrays, float(self.compiled.unit)
        scores = super().evaluate(genomes)  # ranks those for which the LP has no solution
        for row, genome in enumerate(genomes):
            sequence, station_of = self.unpack(genome)
            present = (station_of == np.unique(station_of[arrays.times > 0])[:, None, None]) & (arrays.times > 0)
            length = total_length((present * arrays.times).sum(axis=2)[:, sequence].tolist(), arrays.interval)
            if length is not None:
                copies = np.maximum(present.any(axis=1).sum(axis=0) - 1, 0)
                fixed = len(present) * arrays.station_price + int(copies @ arrays.duplication)
                scores.objectives[row] = (fixed + round(length) * arrays.length_price) * unit
        return scores
