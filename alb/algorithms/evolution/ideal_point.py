"""DEAP's NSGA-III, normalised as in the paper (Deb and Jain, 2014)."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from deap import tools

from alb.algorithms.evolution.individuals import Individual, Least, fitness_values
from alb.core.encoding import Floats


class _Shifted(NamedTuple):
    fitness: Least
    individual: Individual


class FromIdealPoint:
    """DEAP subtracts the ideal point from intercepts that are already measured from it.

    That is right only if the ideal point is the origin, so this shows it objectives that are shifted there.
    """

    def __init__(self, select: Callable[..., Any]) -> None:
        self._select = select
        self._ideal: Floats | None = None

    def __call__(self, individuals: Sequence[Individual], k: int) -> list[Individual]:
        points = fitness_values(individuals)
        ideal = points.min(axis=0)
        if isinstance(self._select, tools.selNSGA3WithMemory) and self._ideal is not None:
            ideal = np.minimum(ideal, self._ideal)
            self._select.worst_point += self._ideal - ideal
            self._select.extreme_points += self._ideal - ideal
        self._ideal = ideal
        shifted = [
            _Shifted(Least(individual.fitness.weights, tuple(weighted)), individual)
            for individual, weighted in zip(individuals, (ideal - points).tolist(), strict=True)
        ]
        return [each.individual for each in self._select(shifted, k)]
