"""A generational genetic algorithm on a weighted sum of the objectives."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated

import msgspec

from alb.algorithms.genetic import Genetic, Population
from alb.algorithms.scalarising import legs
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Probability


@dataclass(frozen=True, kw_only=True)
class Moga(Genetic):
    elite: Probability  # the share of the parents that compete with their children for a place
    weight_vectors: Annotated[int, msgspec.Meta(ge=1, le=1000)]  # used where the instance has no `weights`

    def solve(self, problem: Problem, run: Run) -> None:
        elite = slice(round(self.elite * self.population))
        with self.evolving(problem, run) as evolution:
            evaluator, population = evolution.evaluator, evolution.first_population()
            for leg, (weights, generations) in enumerate(legs(self, evaluator, self.weight_vectors)):
                ranking = partial(evolution.toolbox.weighted_order, weights=weights)
                if leg > 0 and evaluator.genomes:
                    population = population.followed_by(Population.archived(evaluator))
                population = population.best(self.population, ranking)
                for _ in generations:
                    pool = evolution.offspring(population).followed_by(population.rows(elite))
                    population = pool.best(self.population, ranking)
