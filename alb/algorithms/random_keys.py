"""What gp-siff and the random-key GA share: their parameters, their DEAP toolbox and the making of children."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated

import msgspec
import numpy as np
from deap import base, tools

from alb.algorithms import segment_operators
from alb.algorithms.evaluator import Evaluator, PopulationMethod, evaluating
from alb.algorithms.genetic import Population
from alb.algorithms.memory import refuse_if_too_large
from alb.core.encoding import Floats, Genomes, Keys, Scores
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Probability

_MOST_BARREN_GENERATIONS = 1000


@dataclass(frozen=True, kw_only=True)
class RandomKeyMethod(PopulationMethod):
    population: Annotated[int, msgspec.Meta(ge=2, le=100_000)]
    crossover_rate: Probability
    mutation_rate: Probability
    verbose: bool

    @contextmanager
    def breeding(self, problem: Problem, run: Run, cut_rate: float, point_rate: float) -> Iterator["Breeder"]:
        keys = self.choose_encoding(problem, run, ("bisection", "crews"))
        if not isinstance(keys, Keys):
            raise InputError(f"algo.encoding={self.encoding} is not made of random keys; use algo.encoding=keys")
        refuse_if_too_large(keys, self.population, run, "keys")
        toolbox, shared = base.Toolbox(), {"segments": keys.segments, "rng": run.rng}
        toolbox.register("sample", keys.sample, rng=run.rng)
        toolbox.register("mate", segment_operators.mate, order_rate=self.crossover_rate, cut_rate=cut_rate, **shared)
        toolbox.register(
            "mutate", segment_operators.mutate, swap_rate=self.mutation_rate, point_rate=point_rate, **shared
        )
        with evaluating(keys, run) as evaluator:
            yield Breeder(toolbox, evaluator, self.verbose)


class Breeder:
    def __init__(self, toolbox: base.Toolbox, evaluator: Evaluator, verbose: bool) -> None:
        self.toolbox, self.evaluator = toolbox, evaluator
        weights = evaluator.run.problem.weights
        self._weights = None if weights is None else np.array(weights, np.float64)
        self._logbook = tools.Logbook() if verbose else None

    def evaluated(self, genomes: Genomes) -> Population:
        return Population(genomes, self.evaluator(genomes))

    def through(self, generations: Iterator[int]) -> Iterator[int]:
        """Log each generation, and stop once they bring forth nothing.

        Only new genomes are evaluated, so a budget of evaluations alone cannot end a run that makes none.
        """
        run, barren = self.evaluator.run, 0
        for generation in generations:
            before = run.evaluations
            yield generation
            self._log(generation)
            barren = 0 if run.evaluations > before else barren + 1
            if barren == _MOST_BARREN_GENERATIONS:
                return

    def children(self, parents: Population, *operators: Callable[[Genomes], None]) -> Genomes:
        """Copies of the parents after the operators, without those that came out unchanged."""
        genomes = parents.genomes.copy()
        for operator in operators:
            operator(genomes)
        return genomes[(genomes != parents.genomes).any(axis=1)]

    def aimed(self, points: Floats) -> Floats:
        """What is minimised: the objectives, or their weighted sum as one column."""
        return points if self._weights is None else (points @ self._weights)[:, None]

    def penalised(self, scores: Scores) -> Floats:
        """`aimed`, with each invalid plan behind all valid ones in every column, and the further the more invalid."""
        points, invalid = self.aimed(scores.objectives), scores.violation > 0
        if not invalid.any():
            return points
        valid = points[~invalid] if not invalid.all() else np.zeros_like(points[:1])
        step = np.where(np.ptp(valid, axis=0) > 0, np.ptp(valid, axis=0), 1 + np.abs(valid[0]))
        behind = valid.max(axis=0) + step * (scores.violation / scores.violation.max())[:, None]
        return np.where(invalid[:, None], np.maximum(behind, np.nextafter(valid.max(axis=0), np.inf)), points)

    def _log(self, generation: int) -> None:
        if self._logbook is not None:
            run, points = self.evaluator.run, self.evaluator.points
            best = points.min(axis=0, initial=np.inf).tolist()
            self._logbook.header = ("generation", "evaluations", "archive", *run.problem.objectives)
            named = dict(zip(run.problem.objectives, best, strict=True))
            self._logbook.record(generation=generation, evaluations=run.evaluations, archive=len(points), **named)
            print(self._logbook.stream, file=sys.stderr)
