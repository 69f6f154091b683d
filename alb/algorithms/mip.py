"""Exact solving with SCIP: one objective, a weighted sum, or the whole front by epsilon-constraints."""

from dataclasses import dataclass
from itertools import takewhile
from typing import ClassVar

from alb.algorithms import build, defaults
from alb.algorithms.epsilon.search import ZoneSearch
from alb.algorithms.nsga2 import Nsga2
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Natural

_START_POPULATION = 50
_START_SHARE = 0.1  # of the time limit, at most


@dataclass(frozen=True, kw_only=True)
class Mip:
    default_time_limit: ClassVar[float] = 120.0

    start_evaluations: Natural
    verbose: bool

    def refusal(self, kind: type[Problem]) -> str | None:
        if kind.kind == "line":
            return (
                "it has SCIP models of the presets, but not of this mix of features. Try algo=cpsat, which is exact too"
            )
        return "it has no SCIP model. Try algo=nsga2" if kind.formulate is Problem.formulate else None

    def solve(self, problem: Problem, run: Run) -> None:
        search = ZoneSearch(problem, run, self.verbose)  # first, so that a model that is too large is refused at once
        if self.start_evaluations:
            self._offer_a_start(problem, run)
        search.solve()

    def _offer_a_start(self, problem: Problem, run: Run) -> None:
        """A short genetic search. It never calls `auto`, for which this algorithm is the independent baseline."""
        deadline = run.clock.seconds + _START_SHARE * run.remaining
        budget = {"population": max(2, min(_START_POPULATION, self.start_evaluations)), "generations": None}
        encoding = "keys" if "keys" in problem.encodings else None
        method = build(defaults("nsga2") | budget | {"evaluations": self.start_evaluations, "encoding": encoding})
        assert isinstance(method, Nsga2)
        with method.evolving(problem, run) as evolution:
            evolution.populate()
            evolution.evolve(takewhile(lambda _: run.clock.seconds < deadline, method.rounds(evolution.evaluator)))
        run.logbook.clear()  # it would pass for the statistics of this algorithm
