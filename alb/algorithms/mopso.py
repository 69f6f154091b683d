"""Multi-objective particle swarm optimisation on random keys, with a repository and a grid after Coello."""

from dataclasses import dataclass
from typing import Annotated

import msgspec
import numpy as np
from numpy.typing import NDArray

from alb.algorithms.evaluator import PopulationMethod, evaluating, refuse_if_too_large
from alb.algorithms.population import Population
from alb.algorithms.ranking import pareto_ranks, spans
from alb.core.encoding import Floats, Genomes, Keys, Scores
from alb.core.errors import InputError
from alb.core.exact import Ints
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Probability

Size = Annotated[int, msgspec.Meta(ge=1, le=100_000)]
Pull = Annotated[float, msgspec.Meta(ge=0, le=10)]


@dataclass(frozen=True, kw_only=True)
class Mopso(PopulationMethod):
    population: Size
    repository: Size  # the most leaders that are kept
    divisions: Size  # of the grid, along each objective
    inertia: Probability
    personal_learning: Pull
    global_learning: Pull
    mutation_rate: Probability  # each particle's chance of having one key drawn anew

    def solve(self, problem: Problem, run: Run) -> None:
        encoding, rng = self.choose_encoding(problem, run, ("loads",)), run.rng
        if not isinstance(encoding, Keys):
            raise InputError(
                f"algo.encoding={self.encoding} is no space that a swarm can fly in; use algo.encoding=keys"
            )
        refuse_if_too_large(encoding, self.population, run)
        with evaluating(encoding, run) as evaluator:

            def evaluated(positions: Genomes) -> Population:
                objectives, violation = evaluator(positions)
                if problem.weights is not None:
                    objectives = objectives @ np.array(problem.weights, np.float64)[:, None]
                return Population(positions, Scores(objectives, violation))

            swarm = memory = evaluated(encoding.sample(self.population, rng))
            velocities, leaders = np.zeros_like(swarm.genomes), self.stocked(swarm, rng)
            for _ in self.rounds(evaluator):
                guides = leaders.genomes[self.guides(leaders.scores.objectives, rng)]
                swarm = evaluated(self._flown(swarm.genomes, velocities, memory.genomes, guides, rng))
                # Where neither dominates, a coin decides between a particle's position and its best.
                coin = rng.random(self.population) < 0.5
                renewed = _dominates(swarm.scores, memory.scores) | (coin & ~_dominates(memory.scores, swarm.scores))
                memory = memory.followed_by(swarm).rows(np.arange(self.population) + self.population * renewed)
                leaders = self.stocked(swarm.followed_by(leaders), rng)

    def _flown(
        self, positions: Genomes, velocities: Floats, own: Genomes, guides: Genomes, rng: np.random.Generator
    ) -> Genomes:
        """The new positions. A particle that meets a wall stops there and turns round."""
        velocities *= self.inertia
        velocities += self.personal_learning * rng.random(positions.shape) * (own - positions)
        velocities += self.global_learning * rng.random(positions.shape) * (guides - positions)
        np.clip(velocities, -1, 1, out=velocities)
        moved = positions + velocities
        velocities[(moved < 0) | (moved > 1)] *= -1
        rows = np.flatnonzero(rng.random(len(moved)) < self.mutation_rate)
        moved[rows, rng.integers(moved.shape[1], size=len(rows))] = rng.random(len(rows))
        return np.clip(moved, 0, 1)

    def stocked(self, candidates: Population, rng: np.random.Generator) -> Population:
        """The repository: distinct non-dominated particles, thinned in the fullest cells. Of equals the first stays."""
        best = candidates.rows(np.flatnonzero(pareto_ranks(candidates.scores) == 0))
        best = best.rows(np.unique(best.scores.objectives, axis=0, return_index=True)[1])
        if len(best.genomes) <= self.repository:
            return best
        shuffled = best.rows(rng.permutation(len(best.genomes)))
        cells = self._cells(shuffled.scores.objectives)
        by_cell = np.argsort(cells, kind="stable")
        ahead_in_cell = np.arange(len(cells)) - np.searchsorted(cells[by_cell], cells[by_cell])
        return shuffled.rows(by_cell[np.lexsort((by_cell, ahead_in_cell))[: self.repository]])

    def guides(self, points: Floats, rng: np.random.Generator) -> Ints:
        """A leader for each particle: a cell by roulette, the likelier the emptier, and then any of its members."""
        cells = self._cells(points)
        odds = 1 / np.bincount(cells)[cells] ** 2
        return rng.choice(len(points), self.population, p=odds / odds.sum())

    def _cells(self, points: Floats) -> Ints:
        """Each point's cell in a grid that spans the points."""
        points = np.nan_to_num(points, posinf=0)
        places = np.minimum((points - points.min(axis=0)) / spans(points) * self.divisions, self.divisions - 1)
        numbers = np.ravel_multi_index(tuple(places.astype(np.int64).T), (self.divisions,) * points.shape[1])
        return np.unique(numbers, return_inverse=True)[1]


def _dominates(first: Scores, second: Scores) -> NDArray[np.bool_]:
    better = (first.objectives <= second.objectives).all(axis=1) & (first.objectives < second.objectives).any(axis=1)
    return (first.violation < second.violation) | ((first.violation == 0) & better)
