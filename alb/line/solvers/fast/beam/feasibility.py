"""Answers one question at a time: is there a plan within this capacity and this budget?"""

from dataclasses import replace

import numpy as np

from alb.core.exact import NEVER
from alb.core.rule import Shortcut
from alb.core.run import Run
from alb.line.solvers.fast.arrays import Arrays, Balance
from alb.line.solvers.fast.beam.beam import Beam, Outcome
from alb.line.solvers.fast.beam.bound_store import BoundStore
from alb.line.solvers.fast.beam.capacity_bounds import CapacityBounds
from alb.line.solvers.fast.beam.configurations import FOR_PROOFS, Configuration
from alb.line.solvers.fast.beam.graph import BOTH, FRONT, graph_of
from alb.line.solvers.fast.beam.guidance import Guidance
from alb.line.solvers.fast.beam.homes import Today
from alb.line.solvers.fast.beam.proof import Proof
from alb.line.solvers.fast.beam.prover import Prover
from alb.line.solvers.fast.beam.state import SLACK
from alb.line.solvers.team import Team

_BYTES_OF_PYTHON = 3e8  # the interpreter, its libraries and the compiler

Answer = tuple[Balance | None, int]
"""The cheapest plan found, and a cost below which there is certainly none.

Where moves count, it is the plan with the fewest, and a number of moves below which there is none within the budget.
"""


class FeasibilityTest:
    def __init__(self, arrays: Arrays, run: Run, team: Team, share: float = 1.0) -> None:
        """It may use this share of the memory."""
        self._arrays, self._run = arrays, run
        self._graph = graph_of(arrays)
        self._capacities = CapacityBounds.of(arrays)
        self._guidance = Guidance(arrays, self._graph, self._capacities, run.rng)
        self._beam = Beam(arrays, self._graph, run.halt, team)
        limit = run.limits.memory_limit * 1e9
        self._memory = share * max(limit - _BYTES_OF_PYTHON - (1 + run.limits.threads) * arrays.tasks**2, limit / 10)
        self._bounds = BoundStore(arrays, self._graph, self._capacities, run.halt)
        self.prover = Prover(self._proofs, self._memory / 2, run.halt)
        self.steps = 0

    @property
    def easier_end(self) -> int | None:
        return self.prover.easier_end

    def keep_proofs(self, questions: list[tuple[int, int]]) -> None:
        """Those of the proofs under way that are still of use."""
        self.prover.keep_only(questions)

    def tighter_end(self, capacity: int) -> int:
        return self._guidance.tighter_end(capacity)

    def least_budget(self, capacity: int) -> int:
        """By bounds alone. More than `most_cost` if no plan exists."""
        if capacity < self._arrays.least_load:
            return self._arrays.most_cost + 1
        tails = self._guidance.tails
        stations = max(self._arrays.restrictions.least_stations, tails.least_stations(capacity) if tails else 0)
        if tails and stations > self._arrays.most_stations:
            return self._arrays.most_cost + 1
        return max(stations * int(self._arrays.costs.min()), self._bounds.at(capacity).least_budget(self._capacities))

    def least_moves(self, capacity: int, budget: int) -> int:
        """By bounds alone: each station keeps the tasks of one home at most, and only as many as fit."""
        today = Today.of(self._arrays, capacity, False, 0, 0.0)
        stations = min(self._arrays.most_stations, budget // today.least_cost if today.least_cost else NEVER)
        return len(today.members) - int(np.sort(today.keepable)[::-1][:stations].sum())

    def spread_load(self, budget: int) -> int:
        """The highest load if work could be split at will. No plan within the budget has a lower one."""
        times = self._arrays.times / self._arrays.hands[:, None, None]
        times[self._arrays.times == NEVER] = np.inf
        load = 0.0
        for prices, room in zip(self._capacities.prices, self._capacities.whole(budget), strict=True):
            work = (times * (prices[:, None, None] + 1e-300)).min(axis=0).sum(axis=0).max()
            load = max(load, work / (room + SLACK))
        return min(int(min(load * (1 - 1e-9), NEVER)) - self._arrays.room(0), self._arrays.most_load)

    def probe(self, capacity: int, budget: int, configuration: Configuration, moves: int = 0) -> Answer:
        """By one pass of the beam."""
        self._bounds.strengthen(capacity, budget)
        arrays, bounds, least = self._arrays, self._bounds.at(capacity), self.least_budget(capacity)
        if least > budget:
            return self._refuted(least)
        guide = self._guidance.of(bounds, capacity, budget, configuration, moves)
        stations = min(arrays.most_stations, budget // int(arrays.costs.min()) if arrays.costs.min() else NEVER)
        if arrays.allows(Shortcut.MERGING):
            stations = min(stations, int(2 * bounds.weights[0].sum()) + arrays.restrictions.last_opening + 4)
        width = min(configuration.width, self._beam.widest(self._memory - self.prover.bytes, stations, capacity))
        outcome = self._beam.run(guide, configuration.side, budget, width, configuration.effort * arrays.workers)
        self._bounds.note_steps(capacity, outcome.steps)
        one_leg = arrays.u_shaped and configuration.side != BOTH
        return self._answer(replace(outcome, exhaustive=False) if one_leg else outcome, budget, least, moves)

    def prove(self, capacity: int, budget: int, effort: int, moves: int = 0) -> Answer:
        """By a further stretch of the exhaustive search; see `Prover.advance`."""
        self._bounds.strengthen(capacity, budget, effort)
        least = self.least_budget(capacity)
        if least > budget:
            return self._refuted(least)
        question = (capacity, budget) if self._arrays.homes is None else (capacity, budget, moves)
        return self._answer(self.prover.advance(question, effort), budget, least, moves)

    def _refuted(self, least_cost: int) -> Answer:
        return None, least_cost if self._arrays.homes is None else self._arrays.most_moves + 1

    def _answer(self, outcome: Outcome, budget: int, least: int, moves: int) -> Answer:
        self.steps += outcome.steps
        self._run.evaluations += outcome.loads
        if self._arrays.homes is not None:
            least = 0 if not outcome.exhaustive else moves + 1 if outcome.balance is None else outcome.balance.moves
        elif outcome.exhaustive:
            least = budget + 1 if outcome.balance is None else outcome.balance.cost
        return outcome.balance, least

    def _proofs(self, capacity: int, budget: int, moves: int = 0) -> list[Proof]:
        arrays, bounds, start = self._arrays, self._bounds.at(capacity), self.tighter_end(capacity)
        sides = [BOTH] if arrays.u_shaped else [start, 1 - start] if arrays.allows(Shortcut.REVERSAL) else [FRONT]
        guides = (self._guidance.of(bounds, capacity, budget, replace(FOR_PROOFS, side=side), moves) for side in sides)
        return [
            Proof(self._beam, guide, self._bounds.cuts(guide, self._beam.team), side, budget)
            for guide, side in zip(guides, sides, strict=True)
        ]
