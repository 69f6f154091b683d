"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002)."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from alb.algorithms.genetic import Genetic
from alb.core.problem import Problem
from alb.core.run import Run


@dataclass(frozen=True, kw_only=True)
class Nsga2(Genetic):
    def solve(self, problem: Problem, run: Run) -> None:
        with self.evolving(problem, run) as evolution:
            ranking = evolution.toolbox.crowded_order
            if problem.weights is not None:
                ranking = partial(evolution.toolbox.weighted_order, weights=np.array(problem.weights, np.float64))
            population = evolution.first_population().best(self.population, ranking)
            for _ in self.rounds(evolution.evaluator):
                # Children come first and so win ties, which lets the search drift across plateaus.
                population = evolution.offspring(population).followed_by(population).best(self.population, ranking)
