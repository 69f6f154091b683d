"""The paper's chromosome, and its crossovers XO1-8 and mutations MO1-10.

A row holds the launch order, the number of open stations, and a block for each unit: the number of tasks at each
station, then the order of the tasks. In phase 0 all blocks are equal, in phase 1 those of one model, and in phase 2
each goes its own way. The paper's operators come in threes that differ only in that scope, so each is written once.
"""

import numpy as np

from alb.core.checks import Plan
from alb.core.encoding import Genomes, PhasedChromosome, Scores
from alb.core.exact import Floats, Ints
from alb.kernels.jit import inline, kernel
from alb.kernels.precedence import links_after, links_before
from alb.kernels.random_numbers import Stream, below, stream_from, uniform
from alb.problems.conveyor.arrays import Arrays, Compiled, cost_of, keep_precedence
from alb.problems.conveyor.instance import ConveyorInstance
from alb.solvers.sequence import Sequencer

_MUTATIONS = 4


class Segments(PhasedChromosome):
    phases = 3
    usual_mutation_rate = 0.2

    def __init__(self, problem: ConveyorInstance) -> None:
        self.problem, self.compiled = problem, Compiled.of(problem)
        self.phase = self.phases - 1  # a method that knows no phases searches the whole space
        self._arrays, self._fewest, self._most = self.compiled.arrays, self.compiled.counts[0], self.compiled.counts[-1]

    def sample(self, count: int, rng: np.random.Generator) -> Genomes:
        """All blocks of a new row are equal, which suits every phase."""
        arrays = self._arrays
        units, tasks = arrays.times.shape
        opened = rng.integers(self._fewest, self._most + 1, (count, 1))
        counts = rng.multinomial(tasks, (np.arange(self._most) < opened) / opened)
        orders = Sequencer(tasks, self.compiled.arcs[-1])(rng.random((count, tasks)))
        sequences = rng.permuted(np.tile(np.arange(units), (count, 1)), axis=1)
        return np.hstack([sequences, opened, *[counts, orders] * units])

    def evaluate(self, genomes: Genomes) -> Scores:
        costs, overloads = np.empty(len(genomes)), np.empty(len(genomes))
        _evaluate(self._arrays, self._most, genomes, np.zeros_like(self._arrays.times), costs, overloads)
        return Scores((costs * float(self.compiled.unit)).reshape(-1, 1), overloads)

    def decode(self, genome: Genomes) -> Plan:
        return self.problem.plan_of(*(part.tolist() for part in self.unpack(genome)))

    def unpack(self, genome: Genomes) -> tuple[Ints, Ints]:
        """The sequence, and each job's station."""
        station_of = np.zeros_like(self._arrays.times)
        _evaluate(self._arrays, self._most, genome.reshape(1, -1), station_of, np.empty(1), np.empty(1))
        return genome[: len(station_of)], station_of

    def mate(self, genomes: Genomes, rate: float, rng: np.random.Generator) -> None:
        _mate(self._arrays, self._most, self.phase, genomes, float(rate), stream_from(rng))

    def mutate(self, genomes: Genomes, rate: float, rng: np.random.Generator) -> None:
        self._mutate(genomes, rng.random((len(genomes), _MUTATIONS)) < rate, rng)

    def move(self, genomes: Genomes, rng: np.random.Generator) -> None:
        # Opening or closing a station upsets all the others, and is seldom accepted.
        kinds = np.array([0, 1, 2, 2, 2, 2, 3, 3, 3, 3])[rng.integers(10, size=(len(genomes), 1))]
        self._mutate(genomes, kinds == np.arange(_MUTATIONS), rng)

    def _mutate(self, genomes: Genomes, chosen: np.ndarray, rng: np.random.Generator) -> None:
        _mutate(self._arrays, self._fewest, self._most, self.phase, genomes, chosen, stream_from(rng))


@inline
def _block(arrays: Arrays, most: int, unit: int) -> int:
    return len(arrays.times) + 1 + unit * (most + arrays.times.shape[1])


@kernel
def _evaluate(arrays: Arrays, most: int, genomes: Ints, station_of: Ints, costs: Floats, overloads: Floats) -> None:
    units = len(arrays.times)
    for row in range(len(genomes)):
        genes = genomes[row]
        for unit in range(units):
            block = _block(arrays, most, unit)
            place = block + most
            for station in range(genes[units]):
                for _ in range(genes[block + station]):
                    station_of[unit, genes[place]] = station
                    place += 1
        keep_precedence(arrays, station_of)  # for arcs on which the models disagree
        costs[row], overloads[row] = cost_of(arrays, genes[:units], station_of)


@inline
def _exchange(genomes: Ints, row: int, start: int, size: int) -> None:
    for gene in range(start, start + size):
        genomes[row, gene], genomes[row + 1, gene] = genomes[row + 1, gene], genomes[row, gene]


@kernel
def _mate(arrays: Arrays, most: int, phase: int, genomes: Ints, rate: float, stream: Stream) -> None:
    units, tasks = arrays.times.shape
    for row in range(0, len(genomes) - 1, 2):
        if uniform(stream) < rate:  # XO1
            _exchange(genomes, row, 0, units)
        counts, orders = uniform(stream) < rate, uniform(stream) < rate
        chosen = below(stream, units)
        _exchange(genomes, row, units, 1 if counts else 0)
        for unit in range(units):
            _exchange(genomes, row, _block(arrays, most, unit), most if counts else 0)  # XO2, XO4, XO6
            if orders and (phase < 2 or unit == chosen):  # XO3, XO5, XO7
                _exchange(genomes, row, _block(arrays, most, unit) + most, tasks)
        if phase == 2 and genomes[row, units] == genomes[row + 1, units] and uniform(stream) < rate:  # XO8
            _exchange(genomes, row, units + 1, units * (most + tasks))


@inline
def _recount(genes: Ints, block: int, tasks: int, opened: int, wanted: int, turn: int) -> None:
    """MO2-4: the other stations take over the tasks of a last one, or give it its share, as equally as they can."""
    last = block + min(opened, wanted)
    while genes[last] != (tasks // wanted if wanted > opened else 0):
        turn += 1
        other, step = block + turn % (last - block), wanted - opened
        if genes[other] >= step:
            genes[other] -= step
            genes[last] += step


@inline
def _relocate(arrays: Arrays, graph: int, order: Ints, stream: Stream) -> None:
    """MO8-10: a task moves to any place between its predecessors and its successors."""
    place = below(stream, len(order))
    task = order[place]
    row = graph * len(order) + task
    low, high = 0, len(order) - 1
    for other in range(len(order)):
        for link in links_before(arrays.graph, row):
            if order[other] == arrays.graph.links[link] and other < place:
                low = other + 1
        for link in links_after(arrays.graph, row):
            if order[other] == arrays.graph.links[link] and other > place:
                high = min(high, other - 1)
    target = low + below(stream, high + 1 - low)
    step = 1 if target > place else -1
    for other in range(place, target, step):
        order[other] = order[other + step]
    order[target] = task


@kernel
def _mutate(
    arrays: Arrays, fewest: int, most: int, phase: int, genomes: Ints, chosen: np.ndarray, stream: Stream
) -> None:
    units, tasks = arrays.times.shape
    for row in range(len(genomes)):
        genes = genomes[row]
        if chosen[row, 0]:  # MO1
            one, other = below(stream, units), below(stream, units)
            genes[one], genes[other] = genes[other], genes[one]
        wanted = genes[units] + 2 * below(stream, 2) - 1
        if chosen[row, 1] and fewest <= wanted <= most:
            turn = below(stream, most)
            for unit in range(units):
                _recount(genes, _block(arrays, most, unit), tasks, genes[units], wanted, turn)
            genes[units] = wanted
        for kind in range(2, _MUTATIONS):
            if not chosen[row, kind]:
                continue
            unit = below(stream, units)
            block = _block(arrays, most, unit)
            if kind == 3:
                graph = arrays.model[unit] if phase else len(arrays.orders) - 1
                _relocate(arrays, graph, genes[block + most : block + most + tasks], stream)
            elif genes[units] > 1:  # MO5-7: a task crosses the border between two stations
                left, side = block + below(stream, genes[units] - 1), below(stream, 2)
                if genes[left + side]:
                    genes[left + side] -= 1
                    genes[left + 1 - side] += 1
            for twin in range(units):
                if phase == 0 or (phase == 1 and arrays.model[twin] == arrays.model[unit]):
                    for gene in range(most + tasks):
                        genes[_block(arrays, most, twin) + gene] = genes[block + gene]
