"""The hybrid genetic algorithm for a moving conveyor, whose search space widens in three phases."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import Annotated

import msgspec
import numpy as np

from alb.algorithms.genetic import Evolution, Genetic, Population
from alb.core.encoding import Encoding, PhasedChromosome
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Count, Probability

_ENCODING = "segments"
_SCATTERING_MOVES = 20  # for each phase that is skipped, to spread a new population over the wider space


@dataclass(frozen=True, kw_only=True)
class Hga(Genetic):
    mutation_rate: Probability  # of each mutation
    phase_stall: Annotated[list[Count], msgspec.Meta(min_length=1)]  # generations without progress that end each phase
    starts: Count | None  # passes through the phases, each from a new population
    elite: Probability  # the share of the parents that compete with their children for a place

    def refusal(self, kind: type[Problem]) -> str | None:
        if _ENCODING not in kind.encodings:
            return "it needs the three-phase chromosome of a moving conveyor. Try algo=moga or algo=sa"
        return None

    def choose_encoding(self, problem: Problem, run: Run, preferred: Sequence[str]) -> Encoding:
        # A given number of starts ends a run as surely as a stall rule.
        ending = replace(self, stall=self.stall or self.starts)
        encoding = Genetic.choose_encoding(ending, problem, run, (_ENCODING,))
        if not isinstance(encoding, PhasedChromosome):
            raise InputError(f"algo.encoding={self.encoding} has no phases; use algo.encoding={_ENCODING}")
        if len(self.phase_stall) != encoding.phases:
            raise InputError(f"algo.phase_stall needs a number for each of the {encoding.phases} phases")
        return encoding

    def solve(self, problem: Problem, run: Run) -> None:
        with self.evolving(problem, run) as evolution:
            generations = self.rounds(evolution.evaluator)
            for start in count() if self.starts is None else range(self.starts):
                if not self._pass(evolution, generations, start % len(self.phase_stall)):
                    return

    def _pass(self, evolution: Evolution, generations: Iterator[int], first: int) -> bool:
        """Returns whether the phases ran their course, rather than the budget running out.

        Later passes skip early phases in turn. Those can settle on more stations than the full space needs, and
        no small mutation leads back from there.
        """
        encoding, problem = evolution.evaluator.encoding, evolution.evaluator.run.problem
        assert isinstance(encoding, PhasedChromosome)
        weights = np.array(problem.weights or (1,) * len(problem.objectives), np.float64)
        ranking, elite = (
            partial(evolution.toolbox.weighted_order, weights=weights),
            slice(round(self.elite * self.population)),
        )

        def merit(population: Population) -> tuple[float, float]:
            return population.scores.violation[0], population.scores.objectives[0] @ weights

        genomes = evolution.toolbox.population()
        encoding.enter(first, genomes)
        for _ in range(_SCATTERING_MOVES * first):
            encoding.move(genomes, evolution.evaluator.run.rng)
        population = Population(genomes, evolution.evaluator(genomes)).best(self.population, ranking)
        record = merit(population)
        for phase, patience in enumerate(self.phase_stall[first:], first):
            encoding.enter(phase, population.genomes)
            stalled = 0
            while stalled < patience:
                if next(generations, None) is None:
                    return False
                pool = evolution.offspring(population).followed_by(population.rows(elite))
                population = pool.best(self.population, ranking)
                record, stalled = (merit(population), 0) if merit(population) < record else (record, stalled + 1)
        return True
