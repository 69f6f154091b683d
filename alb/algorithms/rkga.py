"""The random-key genetic algorithm: Zhang and Gen's rival to gp-siff, and the method of the paper on helpers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from deap import algorithms, tools

from alb.algorithms.evaluator import Evaluator
from alb.algorithms.evolution.evaluation import PENALTY
from alb.algorithms.evolution.individuals import Individual
from alb.algorithms.evolution.loop import Evolution
from alb.algorithms.evolution.operators import Pressure
from alb.algorithms.random_keys import RandomKeyMethod, changed
from alb.algorithms.ranking import spans
from alb.core.encoding import Floats
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Natural, Probability

_SURVIVALS = {"rank": "selRank", "roulette": "selRouletteBisect"}


@dataclass(frozen=True, kw_only=True)
class Rkga(RandomKeyMethod):
    cut_rate: Probability
    point_rate: Probability
    selection: Literal["rank", "roulette"] | None
    pressure: Pressure
    elite: Natural
    stall_tolerance: Probability

    def solve(self, problem: Problem, run: Run) -> None:
        if self.elite >= self.population:
            raise InputError(f"algo.elite={self.elite} must be less than algo.population={self.population}")
        with self.evolving(problem, run) as evolution:
            evolution.populate()
            evolution.evolve(self._until_stalled(evolution.evaluator))

    def equip(self, evolution: Evolution) -> None:
        toolbox, several = evolution.toolbox, len(evolution.evaluation.species.weights) > 1
        evolution.register("select", "selShuffled", pressure=self.pressure)
        survival = _SURVIVALS[self.selection or ("roulette" if several else "rank")]
        evolution.register("survive", survival, pressure=self.pressure)
        # Each of the papers' operators has two rates, one for each kind of key, and so draws for itself.
        self.register_variation(evolution, (self.crossover_rate, self.cut_rate), (self.mutation_rate, self.point_rate))
        chances = self.crossover_rate if self.mate else 1.0, self.mutation_rate if self.mutate else 1.0
        toolbox.register("vary", lambda parents: changed(algorithms.varAnd(parents, toolbox, *chances), parents))

    def merit(self, points: Floats) -> Floats:
        """The sum of the distances from the pool's worst values, each weighted by 1 / the objective's range."""
        points = _with_invalid_plans_near(points)
        return ((points.max(axis=0) - points) / spans(points)).sum(axis=1)

    def survivors(self, evolution: Evolution, pool: list[Individual]) -> list[Individual]:
        elite = tools.selBest(pool, self.elite, "merit") if self.elite else []
        return elite + evolution.toolbox.survive(pool, self.population - self.elite)

    def _until_stalled(self, evaluator: Evaluator) -> Iterator[int]:
        """With a tolerance, a gain counts only once it adds up to more than that share of the value."""
        if self.stall is None or self.stall_tolerance == 0:
            yield from self.rounds(evaluator)
            return
        mark, seen, gained_at = _aimed(evaluator), evaluator.improvements, 0
        for generation in replace(self, stall=None).rounds(evaluator):
            yield generation
            if evaluator.improvements > seen:
                seen, points = evaluator.improvements, _aimed(evaluator)
                lowered = mark - self.stall_tolerance * np.abs(mark)
                if not len(mark) or any(not (lowered <= point).all(axis=1).any() for point in points[::-1]):
                    mark, gained_at = points, generation
            if generation - gained_at >= self.stall:
                return


def _aimed(evaluator: Evaluator) -> Floats:
    """What the archive's plans minimise: the objectives, or their weighted sum as one column."""
    points, weights = evaluator.points, evaluator.weights
    return points if weights is None else (points @ weights)[:, None]


def _with_invalid_plans_near(points: Floats) -> Floats:
    """The penalty would flatten the valid plans' differences. So invalid ones go at most one range behind them."""
    invalid = points[:, 0] >= PENALTY
    if not invalid.any() or invalid.all():
        return points
    valid, violation = points[~invalid], np.maximum(points[:, :1] / PENALTY - 1, 1e-16)
    step = np.where(np.ptp(valid, axis=0) > 0, np.ptp(valid, axis=0), 1 + np.abs(valid[0]))
    behind = valid.max(axis=0) + step * violation / violation.max()
    return np.where(invalid[:, None], np.maximum(behind, np.nextafter(valid.max(axis=0), np.inf)), points)
