"""What a run gives back."""

from dataclasses import dataclass, field
from typing import Any, Literal

from alb.core.checks import Plan
from alb.core.exact import Number
from alb.core.growth import Growth
from alb.core.problem import Problem

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

WEIGHTED = "weighted"
"""The name of the weighted sum among bounds and in the history."""


@dataclass(frozen=True)
class Solution:
    """A plan that has passed its check, with the exact values that the check found."""

    objectives: dict[str, Number]
    plan: Plan
    figures: dict[str, Number] = field(default_factory=dict)


@dataclass(frozen=True)
class Moment:
    """The best value of each objective so far, noted whenever one improves."""

    seconds: float
    evaluations: int
    best: dict[str, float]


@dataclass(frozen=True)
class Result:
    instance: Problem
    algo: str
    seed: int
    seconds: float  # of solving, without start-up or compiling
    evaluations: int
    status: Status  # "optimal" is proved; for a front, that it is complete
    bounds: dict[str, Number]  # proved lower bounds
    solutions: list[Solution]  # distinct, non-dominated, sorted by objectives
    history: list[Moment] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)  # limits and algorithm parameters, for a replay
    reasons: list[str] = field(default_factory=list)  # why no plan exists, where that can be named
    interrupted: bool = False
    logbook: list[dict[str, float]] = field(default_factory=list)  # a genetic algorithm's statistics, by generation
    code: str = ""  # a hash of the code that ran; a stored result may have none
    growth: Growth = field(default_factory=list)  # of a front; a stored result may have none

    @property
    def points(self) -> list[tuple[float, ...]]:
        """The solutions' values, in the order of `instance.objectives`."""
        names = self.instance.objectives
        return [tuple(float(solution.objectives[name]) for name in names) for solution in self.solutions]

    @property
    def chosen(self) -> Solution | None:
        """The compromise that `prefer` picks: the least weighted sum of range-normalised objectives."""
        points = self.points
        if not points:
            return None
        ranges = [(min(values), (max(values) - min(values)) or 1.0) for values in zip(*points, strict=True)]

        def regret(number: int) -> float:
            terms = zip(self.instance.prefer, points[number], ranges, strict=True)
            return sum(float(weight) * (value - low) / span for weight, value, (low, span) in terms)

        return self.solutions[min(range(len(points)), key=regret)]
