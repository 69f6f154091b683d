"""Simulated annealing along several paths that exchange their plans now and then (Defersha and Chen, 2009)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import msgspec
import numpy as np

from alb.algorithms.evaluator import Evaluator, PopulationMethod, evaluating, refuse_if_too_large
from alb.algorithms.population import Population
from alb.algorithms.ranking import weighted_order
from alb.algorithms.scalarising import legs
from alb.core.encoding import Encoding, Floats, Genomes, Keys, PhasedChromosome
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Count

Heat = Annotated[float, msgspec.Meta(ge=1e-9, le=1000)]

_RISES_TO_MEASURE = 100


@dataclass(frozen=True, kw_only=True)
class Annealing(PopulationMethod):
    """A generation is one move on every path. Heat is a temperature, in units of the mean rise of an early move."""

    population: Annotated[int, msgspec.Meta(ge=1, le=100_000)]
    first_heat: Heat
    last_heat: Heat
    exchange: Count | None
    weight_vectors: Annotated[int, msgspec.Meta(ge=1, le=1000)]

    def solve(self, problem: Problem, run: Run) -> None:
        if self.generations is self.evaluations is run.limits.time_limit is None:
            raise InputError("annealing cools over its budget; set algo.generations, algo.evaluations or time_limit")
        encoding = self.choose_encoding(problem, run, ("loads", "segments"))
        if not isinstance(encoding, Keys | PhasedChromosome):
            raise InputError(f"algo.encoding={self.encoding} has no single moves to anneal; use algo.encoding=keys")
        refuse_if_too_large(encoding, self.population, run)
        with evaluating(encoding, run) as evaluator:
            genomes = encoding.sample(self.population, run.rng)
            paths = Population(genomes, evaluator(genomes))
            for weights, progress in legs(self, evaluator, self.weight_vectors):
                if evaluator.genomes and len(problem.objectives) > 1:
                    paths = paths.followed_by(Population.archived(evaluator))
                paths = paths.rows(weighted_order(paths.scores, weights)[: self.population])
                paths = self._cool(evaluator, paths, weights, progress)

    def _cool(self, evaluator: Evaluator, paths: Population, weights: Floats, progress: Iterator[float]) -> Population:
        encoding, rng = evaluator.encoding, evaluator.run.rng
        rises, total_rise = 0, 0.0
        for generation, spent in enumerate(progress, 1):
            if isinstance(encoding, PhasedChromosome):  # each phase gets an equal part, and cools anew
                due, spent = divmod(spent * encoding.phases, 1)
                encoding.phase = int(due)
            genomes = paths.genomes.copy()
            _move(encoding, genomes, rng)
            scores = evaluator(genomes)
            with np.errstate(invalid="ignore"):  # an invalid plan's objectives may be infinite
                rise = (scores.objectives - paths.scores.objectives) @ weights
            level = scores.violation == paths.scores.violation
            if rises < _RISES_TO_MEASURE:
                uphill = rise[level & (rise > 0) & (rise < np.inf)]
                rises, total_rise = rises + len(uphill), total_rise + uphill.sum()
            temperature = total_rise / max(1, rises) * self.first_heat * (self.last_heat / self.first_heat) ** spent
            too_steep = rise > temperature * rng.standard_exponential(len(rise))
            accepted = (scores.violation < paths.scores.violation) | (level & ~too_steep)
            for held, tried in zip((paths.genomes, *paths.scores), (genomes, *scores), strict=True):
                held[accepted] = tried[accepted]
            if self.exchange is not None and generation % self.exchange == 0:
                # The worse half of the paths go on from where the better half are.
                order = weighted_order(paths.scores, weights)
                paths = paths.rows(np.resize(order[: (len(order) + 1) // 2], len(order)))
        return paths


def _move(encoding: Encoding, genomes: Genomes, rng: np.random.Generator) -> None:
    """The encoding's own move, or on keys: draw one anew, or swap two of one segment."""
    if isinstance(encoding, PhasedChromosome):
        encoding.move(genomes, rng)
    elif isinstance(encoding, Keys):
        sizes = np.array([segment.size for segment in encoding.segments])
        # By the square root, so that a short segment which decides much is not drowned by a long one.
        shares = np.cumsum(np.sqrt(sizes))
        draws, rows = rng.random((5, len(genomes))), np.arange(len(genomes))
        segment = np.searchsorted(shares, draws[0] * shares[-1])
        one, other = (np.cumsum(sizes) - sizes)[segment] + (draws[1:3] * sizes[segment]).astype(np.int64)
        own, swapped = genomes[rows, one], (draws[3] < 0.5) & (one != other)
        genomes[rows, one] = np.where(swapped, genomes[rows, other], draws[4])
        genomes[rows[swapped], other[swapped]] = own[swapped]
