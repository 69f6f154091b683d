"""Selection by DEAP's own operators (`algo.selection=deap`), the slow reference for the compiled ones."""

import random
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from deap import base, tools

from alb.algorithms.ranking import Ints
from alb.core.encoding import Floats, Scores


class Least(base.Fitness):
    """Values to minimise, of which the first is the violation. `deap.creator` would share classes between runs."""

    def __init__(self, values: Sequence[float]) -> None:
        self.weights = (-1.0,) * len(values)
        super().__init__(values)

    def dominates(self, other: "Least", obj: Any = None) -> bool:
        if self.wvalues[0] or other.wvalues[0]:
            return self.wvalues[0] > other.wvalues[0]
        return super().dominates(other)


class _Individual(NamedTuple):
    row: int
    fitness: Least


def crowded_order(scores: Scores) -> Ints:
    individuals = _individuals(np.column_stack((scores.violation, scores.objectives)))
    order = []
    for front in tools.sortNondominated(individuals, len(individuals)):
        for individual in front:
            # The violation is the same throughout a front, and must not make two of its members ends.
            individual.fitness.weights = individual.fitness.weights[1:]
            individual.fitness.wvalues = individual.fitness.wvalues[1:]
        tools.emo.assignCrowdingDist(front)
        order += sorted(front, key=lambda individual: -individual.fitness.crowding_dist)
    return _rows(order)


def weighted_order(scores: Scores, weights: Floats) -> Ints:
    values = np.column_stack((scores.violation, scores.objectives @ weights, scores.objectives.sum(axis=1)))
    return _rows(tools.selBest(_individuals(values), len(values)))


def tournaments(size: int, rng: np.random.Generator, count: int) -> Ints:
    state = random.getstate()  # DEAP draws from the global generator
    random.seed(int(rng.integers(2**63)))
    try:
        return _rows(tools.selTournament(_individuals(np.arange(float(count))[:, None]), count, size))
    finally:
        random.setstate(state)


def _individuals(values: Floats) -> list[_Individual]:
    return [_Individual(row, Least(own)) for row, own in enumerate(values.tolist())]


def _rows(individuals: Sequence[_Individual]) -> Ints:
    return np.array([individual.row for individual in individuals], np.int64)
