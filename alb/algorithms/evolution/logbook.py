"""DEAP's statistics of the population, generation by generation."""

import sys
from collections.abc import Sequence

import numpy as np
from deap import tools

from alb.algorithms.evaluator import Evaluator
from alb.algorithms.evolution.evaluation import PENALTY
from alb.algorithms.evolution.individuals import Individual
from alb.core.result import WEIGHTED

_MOST_RECORDS = 64


class Log:
    """The run keeps its first and last generation, and evenly spaced ones between. `verbose` prints them all."""

    def __init__(self, evaluator: Evaluator, verbose: bool) -> None:
        self._evaluator, self._verbose, self._stride = evaluator, verbose, 1
        self._names = [*evaluator.run.problem.objectives, *([] if evaluator.weights is None else [WEIGHTED])]
        self._statistics = tools.Statistics()
        for name, function in (("min", np.min), ("avg", np.mean), ("max", np.max)):
            self._statistics.register(name, function, axis=0)
        self._logbook = tools.Logbook()
        figures = [f"{name}.{field}" for name in self._names for field in self._statistics.fields]
        self._logbook.header = ["generation", "evaluations", "valid", "archive", *figures]

    def record(self, generation: int, population: Sequence[Individual]) -> None:
        kept, due = self._evaluator.run.logbook, generation % self._stride == 0
        if due or self._verbose:
            self._logbook.record(**self._figures(generation, population))
        if self._verbose:
            print(self._logbook.stream, file=sys.stderr)
        if due:
            kept.append(self._logbook[-1])
        if len(kept) > _MOST_RECORDS:
            del kept[1::2]
            self._stride *= 2

    def close(self, generation: int, population: Sequence[Individual]) -> None:
        if generation % self._stride:
            self._evaluator.run.logbook.append(self._figures(generation, population))

    def _figures(self, generation: int, population: Sequence[Individual]) -> dict[str, float]:
        points = [individual.objectives for individual in population if individual.objectives[0] < PENALTY]
        figures: dict[str, float] = {
            "generation": generation,
            "evaluations": self._evaluator.run.evaluations,
            "valid": len(points),
            "archive": len(self._evaluator.points),
        }
        if points and self._evaluator.weights is not None:
            points = np.column_stack((points, points @ self._evaluator.weights)).tolist()
        for field, values in self._statistics.compile(points).items() if points else ():
            figures |= {f"{name}.{field}": value for name, value in zip(self._names, values.tolist(), strict=True)}
        return figures
