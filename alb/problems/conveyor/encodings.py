"""Random keys for the conveyor."""

import numpy as np

from alb.core.checks import Plan
from alb.core.encoding import Genomes, Keys, Scores, Segment
from alb.core.exact import Floats, Ints
from alb.kernels.jit import kernel
from alb.problems.conveyor.arrays import Arrays, Compiled, cost_of, deal
from alb.problems.conveyor.instance import ConveyorInstance
from alb.solvers.sequence import Sequencer


class ConveyorKeys(Keys):
    """The launch order; the tasks' priorities; then the number of stations, how far the units may differ,
    a shift for each task, and one for each unit and task."""

    def __init__(self, problem: ConveyorInstance) -> None:
        self._problem, self._compiled = problem, Compiled.of(problem)
        units, tasks = self._compiled.arrays.times.shape
        self._sequencer = Sequencer(tasks, self._compiled.arcs[-1])
        shifts = Segment("value", 2 + tasks + units * tasks)
        self.segments = (Segment("permutation", units), Segment("priority", tasks), shifts)

    def evaluate(self, genomes: Genomes) -> Scores:
        scores, _, _ = self._decode(genomes)
        return Scores(scores.objectives * float(self._compiled.unit), scores.violation)

    def decode(self, genome: Genomes) -> Plan:
        _, sequence, station_of = self._decode(genome.reshape(1, -1))
        return self._problem.plan_of(sequence.tolist(), station_of.tolist())

    def _decode(self, genomes: Genomes) -> tuple[Scores, Ints, Ints]:
        """Every row's cost in ticks and its overload, and the last row's plan."""
        arrays, counts = self._compiled.arrays, self._compiled.counts
        sequences = np.argsort(genomes[:, : len(arrays.times)], axis=1, kind="stable")
        scores, station_of = Scores(np.empty((len(genomes), 1)), np.empty(len(genomes))), np.zeros_like(arrays.times)
        orders = self._sequencer(genomes[:, len(arrays.times) :])
        _decode(arrays, genomes, sequences, orders, (counts[0], counts[-1]), station_of, scores)
        return scores, sequences[-1:].ravel(), station_of


@kernel
def _decode(
    arrays: Arrays,
    genomes: Floats,
    sequences: Ints,
    orders: Ints,
    counts: tuple[int, int],
    station_of: Ints,
    scores: Scores,
) -> None:
    (units, tasks), (fewest, most) = arrays.times.shape, counts
    shifts = np.empty((units, tasks))
    for row in range(len(genomes)):
        keys, values = genomes[row], units + tasks
        stations = min(most, fewest + int(keys[values] * (most + 1 - fewest)))
        freedom = 3 * max(0.0, keys[values + 1] - 0.25)
        for unit in range(units):
            for task in range(tasks):
                own = keys[values + 2 + (unit + 1) * tasks + task] - 0.5
                shifts[unit, task] = keys[values + 2 + task] - 0.5 + freedom * own
        deal(arrays, orders[row], shifts, stations, most, station_of)
        scores.objectives[row, 0], scores.violation[row] = cost_of(arrays, sequences[row], station_of)
