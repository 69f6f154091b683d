"""Random keys for the conveyor."""

import numpy as np

from alb.core.checks import Plan
from alb.core.encoding import Genomes, Keys, Scores, Segment
from alb.core.jit import kernel
from alb.core.sequence import Sequencer
from alb.problems.conveyor.belt import Belt, Compiled, Floats, Ints, cost_of, deal
from alb.problems.conveyor.problem import Conveyor


class BeltKeys(Keys):
    """The launch order; the tasks' priorities; then the number of stations, how far the units may differ,
    a shift for each task, and one for each unit and task."""

    def __init__(self, problem: Conveyor) -> None:
        self._problem, self._compiled = problem, Compiled.of(problem)
        units, tasks = self._compiled.belt.times.shape
        self._sequencer = Sequencer(tasks, self._compiled.arcs[-1])
        shifts = Segment("value", 2 + tasks + units * tasks)
        self.segments = (Segment("permutation", units), Segment("priority", tasks), shifts)

    def evaluate(self, genomes: Genomes) -> Scores:
        costs, overloads, _, _ = self._decode(genomes)
        return Scores((costs * float(self._compiled.unit)).reshape(-1, 1), overloads)

    def decode(self, genome: Genomes) -> Plan:
        _, _, sequence, station_of = self._decode(genome.reshape(1, -1))
        return self._problem.plan_of(sequence.tolist(), station_of.tolist())

    def _decode(self, genomes: Genomes) -> tuple[Floats, Floats, Ints, Ints]:
        """Every row's cost and overload, and the last row's plan."""
        belt, counts = self._compiled.belt, self._compiled.counts
        sequences = np.argsort(genomes[:, : len(belt.times)], axis=1, kind="stable")
        costs, overloads, station_of = np.empty(len(genomes)), np.empty(len(genomes)), np.zeros_like(belt.times)
        orders = self._sequencer(genomes[:, len(belt.times) :])
        _decode(belt, genomes, sequences, orders, counts[0], counts[-1], station_of, costs, overloads)
        return costs, overloads, sequences[-1:].ravel(), station_of


@kernel
def _decode(
    belt: Belt,
    genomes: Floats,
    sequences: Ints,
    orders: Ints,
    fewest: int,
    most: int,
    station_of: Ints,
    costs: Floats,
    overloads: Floats,
) -> None:
    units, tasks = belt.times.shape
    shifts = np.empty((units, tasks))
    for row in range(len(genomes)):
        keys, values = genomes[row], units + tasks
        stations = min(most, fewest + int(keys[values] * (most + 1 - fewest)))
        freedom = 3 * max(0.0, keys[values + 1] - 0.25)
        for unit in range(units):
            for task in range(tasks):
                own = keys[values + 2 + (unit + 1) * tasks + task] - 0.5
                shifts[unit, task] = keys[values + 2 + task] - 0.5 + freedom * own
        deal(belt, orders[row], shifts, stations, most, station_of)
        costs[row], overloads[row] = cost_of(belt, sequences[row], station_of)
