"""Exact solving with SCIP: one objective, a weighted sum, or the whole front by epsilon-constraints."""

from dataclasses import dataclass
from typing import ClassVar

from alb.algorithms.epsilon.search import ZoneSearch
from alb.algorithms.evaluator import evaluating
from alb.algorithms.genetic import Population, tournaments
from alb.algorithms.key_operators import with_operators
from alb.algorithms.ranking import crowded_order
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Natural

_START_POPULATION = 50
_START_SHARE = 0.1  # of the time limit, at most


@dataclass(frozen=True, kw_only=True)
class Mip:
    default_time_limit: ClassVar[float] = 120.0

    start_evaluations: Natural
    verbose: bool

    def solve(self, problem: Problem, run: Run) -> None:
        search = ZoneSearch(problem, run, self.verbose)  # first, so that a model that is too large is refused at once
        if self.start_evaluations:
            self._offer_a_start(problem, run)
        search.solve()

    def _offer_a_start(self, problem: Problem, run: Run) -> None:
        """A short genetic search. It never calls `auto`, for which this algorithm is the independent baseline."""
        with run.clock.paused():
            encoding = with_operators(problem.encodings["keys"](problem))
        size, deadline = (
            min(_START_POPULATION, self.start_evaluations),
            run.clock.seconds + _START_SHARE * run.remaining,
        )
        with evaluating(encoding, run) as evaluator:
            genomes = encoding.sample(size, run.rng)
            population = Population(genomes, evaluator(genomes)).best(size, crowded_order)
            while run.evaluations < self.start_evaluations and run.clock.seconds < deadline and not run.should_stop():
                genomes = population.genomes[tournaments(2, run.rng, size)]
                encoding.mate(genomes, 0.9, run.rng)
                encoding.mutate(genomes, 2 / genomes.shape[1], run.rng)
                population = Population(genomes, evaluator(genomes)).followed_by(population).best(size, crowded_order)
