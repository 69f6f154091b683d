"""An algorithm that lives outside the package: it draws random keys, and keeps the best."""

from dataclasses import dataclass

from alb.algorithms.evaluator import PopulationMethod, evaluating
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Count


@dataclass(frozen=True, kw_only=True)
class RandomSearch(PopulationMethod):
    population: Count

    def solve(self, problem: Problem, run: Run) -> None:
        encoding = self.choose_encoding(problem, run, preferred=())
        with evaluating(encoding, run) as evaluate:
            for _ in self.rounds(evaluate):
                evaluate(encoding.sample(self.population, run.rng))
