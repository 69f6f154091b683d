"""The default: each problem's own best search."""

from dataclasses import dataclass
from typing import ClassVar

from alb.core.problem import Problem
from alb.core.run import Run


@dataclass(frozen=True)
class Auto:
    default_time_limit: ClassVar[float] = 10.0

    def refusal(self, kind: type[Problem]) -> str | None:
        return "it has no search of its own. Try algo=nsga2" if kind.search is Problem.search else None

    def solve(self, problem: Problem, run: Run) -> None:
        problem.search(run)
