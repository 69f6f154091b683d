"""Random sampling: the control that shows how much of a result the decoder and the archive alone would give."""

from dataclasses import dataclass
from typing import Annotated

import msgspec

from alb.algorithms.evaluator import PopulationMethod, evaluating, refuse_if_too_large
from alb.core.problem import Problem
from alb.core.run import Run


@dataclass(frozen=True, kw_only=True)
class Sampling(PopulationMethod):
    population: Annotated[int, msgspec.Meta(ge=1, le=100_000)]

    def solve(self, problem: Problem, run: Run) -> None:
        encoding = self.choose_encoding(problem, run, ("loads", "stations"))
        refuse_if_too_large(encoding, self.population, run)
        with evaluating(encoding, run) as evaluate:
            for _ in self.rounds(evaluate):
                left = self.population if self.evaluations is None else self.evaluations - run.evaluations
                evaluate(encoding.sample(min(self.population, left), run.rng))
