"""A generational genetic algorithm on a weighted sum of the objectives."""

from dataclasses import dataclass
from typing import Annotated

import msgspec
import numpy as np

from alb.algorithms.evolution.loop import Evolution
from alb.algorithms.genetic import Generational
from alb.algorithms.scalarising import legs
from alb.core.problem import Problem
from alb.core.run import Run


@dataclass(frozen=True, kw_only=True)
class Moga(Generational):
    weight_vectors: Annotated[int, msgspec.Meta(ge=1, le=1000)]  # used where the instance has no `weights`

    def equip(self, evolution: Evolution) -> None:
        # Operators are fitted to the number of values in a fitness, which is one whatever weights come later.
        evolution.evaluation.weigh(np.ones(len(evolution.evaluator.run.problem.objectives)), [])
        super().equip(evolution)

    def solve(self, problem: Problem, run: Run) -> None:
        with self.evolving(problem, run) as evolution:
            evaluator = evolution.evaluator
            evolution.populate()
            for leg, (weights, generations) in enumerate(legs(self, evaluator, self.weight_vectors)):
                returning = range(len(evaluator.genomes) if leg else 0)
                evolution.refocus(weights, evolution.evaluation.archived(returning))
                evolution.evolve(generations)
