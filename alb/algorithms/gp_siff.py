"""The genetic algorithm with a generalised Pareto-based scale-independent fitness function (Zhang and Gen, 2009)."""

import random
from dataclasses import dataclass

import numpy as np
from deap import algorithms, tools

from alb.algorithms.evolution.individuals import Individual
from alb.algorithms.evolution.loop import Evolution
from alb.algorithms.random_keys import RandomKeyMethod, changed
from alb.core.encoding import Floats
from alb.core.exact import Ints
from alb.core.schema import Probability
from alb.kernels.jit import bare_kernel


@dataclass(frozen=True, kw_only=True)
class GpSiff(RandomKeyMethod):
    immigration_rate: Probability
    archive_rate: Probability

    def equip(self, evolution: Evolution) -> None:
        toolbox = evolution.toolbox
        evolution.register("select", "selShuffled")
        evolution.register("survive", "selTournamentBulk")
        self.register_variation(evolution)

        def vary(parents: list[Individual]) -> list[Individual]:
            crossed = changed(algorithms.varAnd(parents, toolbox, self.crossover_rate, 0), parents)
            mutating = [parent for parent in parents if random.random() < self.mutation_rate]
            mutants = changed(algorithms.varAnd(mutating, toolbox, 0, 1), mutating)
            return crossed + mutants + toolbox.population(self._immigrants)

        toolbox.register("vary", vary)

    def merit(self, points: Floats) -> Floats:
        """p − q + c: how many individuals each dominates, less how many dominate it, plus their number."""
        merit, flags = np.empty(len(points), np.int64), np.empty(len(points), np.int64)
        _score(np.ascontiguousarray(points.T), flags, merit)
        return merit.astype(np.float64)

    def rivals(self, population: list[Individual]) -> list[Individual]:
        return tools.selBest(population, self.population - self._immigrants, "merit")

    def survivors(self, evolution: Evolution, pool: list[Individual]) -> list[Individual]:
        """Random survivors then give way to plans from the archive.

        The fitness favours the middle of the front, where a plan dominates many, and would let its ends die out.
        """
        population, archive = super().survivors(evolution, pool), evolution.evaluator
        rng, count = archive.run.rng, round(self.population * self.archive_rate)
        if count and archive.genomes:
            best = max(individual.merit for individual in population)
            recalled = evolution.evaluation.archived(rng.integers(len(archive.genomes), size=count).tolist())
            for place, individual in zip(rng.choice(len(population), count, replace=False), recalled, strict=True):
                population[place], individual.merit = individual, best
        return population

    @property
    def _immigrants(self) -> int:
        return round(self.population * self.immigration_rate)


@bare_kernel
def _score(columns: Floats, flags: Ints, merit: Ints) -> None:
    """Each pair is met once, in loops without branches. Flag 1 is "better somewhere" and flag 2 "worse somewhere"."""
    count = len(merit)
    for row in range(count):
        merit[row] = count
    for row in range(count):
        for other in range(row):
            flags[other] = 0
        for values in columns:
            own = values[row]
            for other in range(row):
                flags[other] |= np.int64(own < values[other]) + 2 * np.int64(own > values[other])
        balance = 0
        for other in range(row):
            outcome = (flags[other] & 1) - (flags[other] >> 1)
            merit[other] -= outcome
            balance += outcome
        merit[row] += balance
