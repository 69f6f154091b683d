"""Two genomes for one decoder. Each has a gene for each task, then one for each station's type where there are
several types, then one for the number of stations where that and the cycle time are both open."""

import random

import numpy as np

from alb.core.checks import Plan
from alb.core.encoding import Chromosome, Genes, Genomes, Keys, Scores, Segment
from alb.core.exact import Ints
from alb.line.instance import LineInstance
from alb.line.solvers.fast.first_fit.decoder import DecodedGenes, Decoder
from alb.line.solvers.fast.first_fit.filling import STATIONS
from alb.solvers.mutation import struck


class PriorityKeys(Keys):
    """A task's key is its priority. The others scale to a type and to a number of stations."""

    def __init__(self, problem: LineInstance) -> None:
        self._decoder = decoder = Decoder(problem)
        self._types = slice(decoder.tasks, decoder.tasks + decoder.type_genes)
        self._counts = range(problem.restrictions.least_stations, decoder.most_stations + 1)
        parts = (Segment("priority", decoder.tasks), Segment("value", decoder.type_genes + decoder.count_genes))
        self.segments = tuple(part for part in parts if part.size)

    def evaluate(self, genomes: Genomes) -> Scores:
        return self._decoder.scores(self._decoder(self._genes(genomes)))

    def decode(self, genome: Genomes) -> Plan:
        balances = self._decoder(self._genes(genome[None]))
        return self._decoder.plan(balances.station_of[0], balances.worker_at[0], balances.back[0])

    def improve(self, genomes: Genomes, rng: np.random.Generator) -> None:
        decoder = self._decoder
        rows, better = decoder.improved(self._genes(genomes), rng)
        ordered = better.priorities + 0.5 * genomes[rows, : decoder.tasks]
        genomes[rows, : decoder.tasks] = (ordered.argsort(axis=1, kind="stable").argsort(axis=1) + 0.5) / decoder.tasks
        genomes[rows, self._types] = (better.types + 0.5) / decoder.types
        if decoder.count_genes:
            genomes[rows, -1] = (better.limits - self._counts.start + 0.5) / len(self._counts)

    def keys_for(self, station_of: Ints, _: Ints) -> Genomes:
        """For identical workers, keys that give these plans or better ones."""
        return 1 - (station_of + 0.5) / (self._decoder.most_stations + 1)

    def _genes(self, genomes: Genomes) -> DecodedGenes:
        decoder = self._decoder
        limits = np.full(len(genomes), decoder.most_stations)
        if decoder.count_genes:
            limits = self._counts.start + scaled(genomes[:, -1], len(self._counts))
        return DecodedGenes(genomes[:, : decoder.tasks], scaled(genomes[:, self._types], decoder.types), limits)


class StationChromosome(Chromosome):
    """A task's gene is its station, from 0. Evaluation repairs the genes to those of a valid plan where it can.

    The repair reads the stations as an order of the tasks, and fills the stations in that order.
    """

    def __init__(self, problem: LineInstance) -> None:
        self._decoder = decoder = Decoder(problem)
        self._types = slice(decoder.tasks, decoder.tasks + decoder.type_genes)
        self._open = decoder.problem.stations is None  # then a task draws among the stations that its row uses
        choices = np.array([decoder.most_stations, decoder.types, decoder.most_stations])
        self.highest = np.repeat(choices - 1, [decoder.tasks, decoder.type_genes, decoder.count_genes])
        self._highest = self.highest.tolist()
        # Within a station long tasks go first, so that the short ones spill over.
        longest = decoder.problem.fastest.max(axis=1)
        self._lead = 0.5 * longest / max(1, longest.max())

    def sample(self, count: int, rng: np.random.Generator) -> Genomes:
        return rng.integers(self.highest + 1, size=(count, len(self.highest)))

    def evaluate(self, genomes: Genomes) -> Scores:
        decoder = self._decoder
        balances = decoder(self._genes(genomes))
        used = balances.figures[:, STATIONS, None]  # none in a row that could not be repaired
        np.copyto(genomes[:, : decoder.tasks], balances.station_of, where=used > 0)
        if decoder.type_genes:
            np.copyto(genomes[:, self._types], balances.worker_at, where=np.arange(decoder.type_genes) < used)
        if decoder.count_genes:
            np.copyto(genomes[:, -1:], used - 1, where=used > 0)
        return decoder.scores(balances)

    def decode(self, genome: Genomes) -> Plan:
        decoder = self._decoder
        station_of = genome[: decoder.tasks]
        worker_at = genome[self._types] if decoder.type_genes else np.zeros(decoder.most_stations, np.int64)
        if decoder.problem.needs:
            np.maximum.at(worker_at, station_of, decoder.problem.needs)
        return decoder.plan(station_of, worker_at, decoder.sequencer.with_legs(-station_of[None])[1][0])

    def mate(self, first: Genes, second: Genes) -> tuple[Genes, Genes]:
        """Fragment crossover: a cut among the tasks and one among the other genes; what lies outside is swapped."""
        tasks = self._decoder.tasks
        head, tail = 1 + int(random.random() * (tasks - 1)), tasks + int(random.random() * (len(first) - tasks + 1))
        first[:head], second[:head] = second[:head], first[:head]
        first[tail:], second[tail:] = second[tail:], first[tail:]
        return first, second

    def mutate(self, individual: Genes, indpb: float) -> tuple[Genes]:
        """DEAP's `mutUniformInt`, which at a draw for every gene would take as long as the evaluation."""
        tasks = self._decoder.tasks
        last = max(individual[:tasks]) if self._open else self._highest[0]
        for place in struck(len(individual), indpb):
            individual[place] = int(random.random() * (1 + (last if place < tasks else self._highest[place])))
        return (individual,)

    def improve(self, genomes: Genomes, rng: np.random.Generator) -> None:
        rows, better = self._decoder.improved(self._genes(genomes), rng)
        genomes[rows, : self._decoder.tasks] = -better.priorities
        genomes[rows, self._types] = better.types
        if self._decoder.count_genes:
            genomes[rows, -1] = better.limits - 1

    def _genes(self, genomes: Genomes) -> DecodedGenes:
        decoder = self._decoder
        limits = genomes[:, -1] + 1 if decoder.count_genes else np.full(len(genomes), decoder.most_stations)
        return DecodedGenes(self._lead - genomes[:, : decoder.tasks], genomes[:, self._types], limits)


def scaled(keys: Genomes, choices: int) -> Genomes:
    return np.minimum((keys * choices).astype(np.int64), choices - 1)
