"""DEAP's `evaluate` and `map` on top of the compiled evaluator."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from deap import base

from alb.algorithms.evaluator import Evaluator
from alb.algorithms.evolution.individuals import Individual, Least, Species
from alb.core.encoding import Floats

PENALTY = 1e100
"""An invalid plan has this times (1 + its violation) for every objective.

So each of DEAP's operators prefers a valid plan, and then the lower violation, without knowing of either.
"""

_TIE_BREAK = 1e-9  # as a share of a value, or in place of a weight of 0 as a share of the least other weight


class Evaluation:
    """Fitness is the objectives or, where there are weights, their weighted sum alone."""

    def __init__(self, evaluator: Evaluator) -> None:
        problem = evaluator.run.problem
        self.evaluator, self.species = evaluator, Species(evaluator.encoding, len(problem.objectives))
        self.weights: Floats | None = None
        if evaluator.weights is not None:
            self.weigh(evaluator.weights, [])

    def toolbox(self) -> base.Toolbox:
        """With all but the operators."""
        toolbox = base.Toolbox()
        toolbox.register("population", self.population)
        toolbox.register("individual", lambda: self.population(1)[0])
        toolbox.register("clone", Individual.__deepcopy__)
        toolbox.register("evaluate", self.evaluate)
        toolbox.register("map", self.map)
        return toolbox

    def population(self, n: int) -> list[Individual]:
        return self.species.individuals(self.evaluator.encoding.sample(n, self.evaluator.run.rng))

    def evaluate(self, individual: Individual) -> tuple[float, ...]:
        """The values of its fitness. The individual is repaired in place."""
        return self._evaluate_all([individual])[0]

    def map(self, function: Callable[..., Any], *arguments: Iterable[Any]) -> Iterable[Any]:
        """As Python's `map`, but `evaluate` gets the whole population in one call of the kernels."""
        if getattr(function, "func", function) == self.evaluate:
            return self._evaluate_all(list(*arguments))
        return map(function, *arguments)

    def weigh(self, weights: Floats, individuals: Sequence[Individual]) -> None:
        """From now on fitness is this weighted sum, also for these individuals, who have been evaluated."""
        self.weights = np.where(weights > 0, weights, _TIE_BREAK * weights[weights > 0].min())
        self.species.weights = (-1.0,)
        if individuals:
            self._restore(individuals, np.array([individual.objectives for individual in individuals]))

    def archived(self, rows: Sequence[int]) -> list[Individual]:
        """Plans of the archive, which need no evaluation."""
        if not len(rows):
            return []
        individuals = self.species.individuals(np.array([self.evaluator.genomes[row] for row in rows]))
        self._restore(individuals, self.evaluator.points[list(rows)])
        return individuals

    def _evaluate_all(self, individuals: Sequence[Individual]) -> list[tuple[float, ...]]:
        if not individuals:
            return []
        genomes = self.species.genomes(individuals)
        given = genomes.copy()
        (objectives, violation), tie_breaks = self.evaluator.finely(genomes)
        repaired = np.flatnonzero((genomes != given).any(axis=1))
        self.species.rewrite([individuals[row] for row in repaired.tolist()], genomes[repaired])
        penalties = PENALTY * (1 + np.minimum(violation, 1e40))
        values = self._values(individuals, np.where(violation[:, None] > 0, penalties[:, None], objectives))
        if tie_breaks is None:
            return values
        return list(map(tuple, (np.array(values) * (1 + _TIE_BREAK * tie_breaks[:, None])).tolist()))

    def _restore(self, individuals: Sequence[Individual], points: Floats) -> None:
        for individual, values in zip(individuals, self._values(individuals, points), strict=True):
            individual.fitness = Least(self.species.weights)
            individual.fitness.values = values

    def _values(self, individuals: Sequence[Individual], points: Floats) -> list[tuple[float, ...]]:
        objectives = list(zip(*points.T.tolist(), strict=True))
        for individual, own in zip(individuals, objectives, strict=True):
            if type(individual) is not list:  # a plain list can be evaluated, but holds no attribute
                individual.objectives = own
        if self.weights is None:
            return objectives
        return list(zip(np.where(points[:, 0] < PENALTY, points @ self.weights, points[:, 0]).tolist(), strict=True))
