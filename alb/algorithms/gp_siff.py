"""The genetic algorithm with a generalised Pareto-based scale-independent fitness function (Zhang and Gen, 2009)."""

from dataclasses import dataclass

import numpy as np

from alb.algorithms.evaluator import Evaluator
from alb.algorithms.genetic import Population
from alb.algorithms.random_keys import RandomKeyMethod
from alb.algorithms.ranking import Ints
from alb.core.encoding import Floats
from alb.core.jit import bare_kernel
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Probability


@dataclass(frozen=True, kw_only=True)
class GpSiff(RandomKeyMethod):
    immigration_rate: Probability
    archive_rate: Probability

    def solve(self, problem: Problem, run: Run) -> None:
        with self.breeding(problem, run, self.crossover_rate, self.mutation_rate) as breeder:
            toolbox = breeder.toolbox
            toolbox.register("select", binary_tournaments, count=self.population, rng=run.rng)
            population = breeder.evaluated(toolbox.sample(self.population))
            merit = fitness(breeder.penalised(population.scores))
            immigrants = round(self.population * self.immigration_rate)
            for _ in breeder.through(self.rounds(breeder.evaluator)):
                born = breeder.children(population, toolbox.mate), breeder.children(population, toolbox.mutate)
                pool = population.rows(np.argsort(merit, kind="stable")[immigrants:])
                newcomers = np.concatenate((*born, toolbox.sample(immigrants)))
                if len(newcomers):
                    pool = pool.followed_by(breeder.evaluated(newcomers))
                merit = fitness(breeder.penalised(pool.scores))
                winners = toolbox.select(merit)
                population, merit = pool.rows(winners), merit[winners]
                self._recall(breeder.evaluator, population, merit)

    def _recall(self, archive: Evaluator, population: Population, merit: Ints) -> None:
        """Random members give way to plans from the archive.

        The fitness favours the middle of the front, where a plan dominates many, and would let its ends die out.
        """
        rng, count = archive.run.rng, round(self.population * self.archive_rate)
        if count and archive.genomes:
            rows, picks = rng.choice(len(merit), count, replace=False), rng.integers(len(archive.genomes), size=count)
            population.genomes[rows] = [archive.genomes[pick] for pick in picks]
            population.scores.objectives[rows], population.scores.violation[rows] = archive.points[picks], 0
            merit[rows] = merit.max()


def fitness(points: Floats) -> Ints:
    """p − q + c: how many individuals each dominates, less how many dominate it, plus their number."""
    merit, flags = np.empty(len(points), np.int64), np.empty(len(points), np.int64)
    _score(np.ascontiguousarray(points.T), flags, merit)
    return merit


def binary_tournaments(merit: Ints, count: int, rng: np.random.Generator) -> Ints:
    """DEAP's `selTournament` with two aspirants, on row numbers."""
    one, other = rng.integers(len(merit), size=(2, count))
    return np.where(merit[one] >= merit[other], one, other)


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
