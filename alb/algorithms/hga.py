"""The hybrid genetic algorithm for a moving conveyor, whose search space widens in three phases."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from operator import attrgetter
from typing import Annotated

import msgspec

from alb.algorithms.evolution.loop import Evolution
from alb.algorithms.genetic import Generational
from alb.core.encoding import Encoding, PhasedChromosome
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Count, Probability

_ENCODING = "segments"
_SCATTERING_MOVES = 20  # for each phase that is skipped, to spread a new population over the wider space


@dataclass(frozen=True, kw_only=True)
class Hga(Generational):
    mutation_rate: Probability  # of each mutation
    phase_stall: Annotated[list[Count], msgspec.Meta(min_length=1)]  # generations without progress that end each phase
    starts: Count | None  # passes through the phases, each from a new population

    def refusal(self, kind: type[Problem]) -> str | None:
        if _ENCODING not in kind.encodings:
            return "it needs the three-phase chromosome of a moving conveyor. Try algo=moga or algo=sa"
        return None

    def encoding_for(self, problem: Problem, run: Run) -> Encoding:
        # A given number of starts ends a run as surely as a stall rule.
        encoding = replace(self, stall=self.stall or self.starts).choose_encoding(problem, run, (_ENCODING,))
        if not isinstance(encoding, PhasedChromosome):
            raise InputError(f"algo.encoding={self.encoding} has no phases; use algo.encoding={_ENCODING}")
        if len(self.phase_stall) != encoding.phases:
            raise InputError(f"algo.phase_stall needs a number for each of the {encoding.phases} phases")
        return encoding

    def solve(self, problem: Problem, run: Run) -> None:
        with self.evolving(problem, run) as evolution:
            evolution.evolve(self._generations(evolution))

    def _generations(self, evolution: Evolution) -> Iterator[int]:
        """Between generations, this begins each pass and each phase.

        Later passes skip early phases in turn. Those can settle on more stations than the full space needs, and
        no small mutation leads back from there.
        """
        encoding, rng = evolution.evaluator.encoding, evolution.evaluator.run.rng
        assert isinstance(encoding, PhasedChromosome)
        budget = self.rounds(evolution.evaluator)
        for start in count() if self.starts is None else range(self.starts):
            encoding.phase = first = start % encoding.phases
            genomes = encoding.sample(self.population, rng)
            for _ in range(_SCATTERING_MOVES * first):
                encoding.move(genomes, rng)
            evolution.populate(evolution.evaluation.species.individuals(genomes))
            record = _best_merit(evolution)
            for phase, patience in enumerate(self.phase_stall[first:], first):
                encoding.phase, stalled = phase, 0
                while stalled < patience:
                    if (generation := next(budget, None)) is None:
                        return
                    yield generation
                    best = _best_merit(evolution)
                    record, stalled = (best, 0) if best > record else (record, stalled + 1)


def _best_merit(evolution: Evolution) -> float:
    return max(map(attrgetter("merit"), evolution.population))
