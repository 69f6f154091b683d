"""The random-key genetic algorithm: Zhang and Gen's rival to gp-siff, and the method of the paper on helpers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import msgspec
import numpy as np

from alb.algorithms.random_keys import Breeder, RandomKeyMethod
from alb.algorithms.ranking import Ints, spans
from alb.core.encoding import Floats
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Natural, Probability


@dataclass(frozen=True, kw_only=True)
class Rkga(RandomKeyMethod):
    cut_rate: Probability
    point_rate: Probability
    selection: Literal["rank", "roulette"] | None
    pressure: Annotated[float, msgspec.Meta(ge=1, le=100)]
    elite: Natural
    stall_tolerance: Probability

    def solve(self, problem: Problem, run: Run) -> None:
        if self.elite >= self.population:
            raise InputError(f"algo.elite={self.elite} must be less than algo.population={self.population}")
        several = len(problem.objectives) > 1 and problem.weights is None
        with self.breeding(problem, run, self.cut_rate, self.point_rate) as breeder:
            toolbox, count = breeder.toolbox, self.population - self.elite
            if (self.selection or ("roulette" if several else "rank")) == "roulette":
                toolbox.register("select", roulette, count=count, rng=run.rng)
            else:
                toolbox.register("select", by_rank, count=count, pressure=self.pressure, rng=run.rng)
            population = breeder.evaluated(toolbox.sample(self.population))
            for _ in breeder.through(self._until_stalled(breeder)):
                children = breeder.children(population, toolbox.mate, toolbox.mutate)
                # Children come first and so win ties, which lets the search drift across plateaus.
                pool = breeder.evaluated(children).followed_by(population) if len(children) else population
                merit = adaptive_weight_fitness(breeder.penalised(pool.scores))
                best = np.argsort(-merit, kind="stable")[: self.elite]
                population = pool.rows(np.concatenate((best, toolbox.select(merit))))

    def _until_stalled(self, breeder: Breeder) -> Iterator[int]:
        """With a tolerance, a gain counts only once it adds up to more than that share of the value."""
        evaluator = breeder.evaluator
        if self.stall is None or self.stall_tolerance == 0:
            yield from self.rounds(evaluator)
            return
        mark, seen, gained_at = breeder.aimed(evaluator.points), evaluator.improvements, 0
        for generation in replace(self, stall=None).rounds(evaluator):
            yield generation
            if evaluator.improvements > seen:
                seen, points = evaluator.improvements, breeder.aimed(evaluator.points)
                lowered = mark - self.stall_tolerance * np.abs(mark)
                if not len(mark) or any(not (lowered <= point).all(axis=1).any() for point in points[::-1]):
                    mark, gained_at = points, generation
            if generation - gained_at >= self.stall:
                return


def adaptive_weight_fitness(points: Floats) -> Floats:
    """The sum of the distances from the population's worst values, each weighted by 1 / the objective's range."""
    return ((points.max(axis=0) - points) / spans(points)).sum(axis=1)


def roulette(merit: Floats, count: int, rng: np.random.Generator) -> Ints:
    """DEAP's `selRoulette` on row numbers: chances in proportion to fitness, and equal where all have none."""
    wheel = np.cumsum(merit if merit.any() else np.ones(len(merit)))
    return np.searchsorted(wheel, rng.random(count) * wheel[-1], side="right")


def by_rank(merit: Floats, count: int, pressure: float, rng: np.random.Generator) -> Ints:
    """The best individual has `pressure` times the mean chance. At 2 the chances fall in a straight line to none."""
    ranks = (len(merit) * (1 - (1 - rng.random(count)) ** (1 / pressure))).astype(np.int64)
    return np.argsort(-merit, kind="stable")[np.minimum(ranks, len(merit) - 1)]
