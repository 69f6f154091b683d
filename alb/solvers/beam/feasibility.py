"""Answers one question at a time: is there a plan within this capacity and this budget?"""

from dataclasses import dataclass

import numpy as np

from alb.core.exact import NEVER
from alb.core.rule import Shortcut
from alb.core.run import Run
from alb.solvers.beam.arrays import Arrays, Balance
from alb.solvers.beam.beam import Beam
from alb.solvers.beam.bounds import Bounds
from alb.solvers.beam.capacity_bounds import CapacityBounds
from alb.solvers.beam.configurations import Configuration
from alb.solvers.beam.graph import BOTH, graph_of
from alb.solvers.beam.guidance import Guidance
from alb.solvers.beam.packing import Packing
from alb.solvers.beam.state import SLACK

_BYTES_OF_PYTHON = 3e8  # the interpreter, its libraries and the compiler
_MOST_CACHED = 64
_MOST_TASKS_FOR_LP = 400
_STEPS_BEFORE_LP = 10  # times the square of the task count: about what the LP costs
# With more tasks than this in a station, the LP rarely beats the plain bound and is slow to price.
_MOST_TASKS_A_STATION = 5.0


@dataclass
class _AtCapacity:
    bounds: Bounds
    steps: int = 0
    packed: int | None = None


class FeasibilityTest:
    def __init__(self, arrays: Arrays, run: Run) -> None:
        self._arrays, self._run = arrays, run
        self._graph = graph_of(arrays)
        self._capacities = CapacityBounds.of(arrays)
        self._guidance = Guidance(arrays, self._graph, self._capacities, run.rng)
        self._beam = Beam(arrays, self._graph, run.halt, run.limits.threads)
        limit = run.limits.memory_limit * 1e9
        self._memory = max(limit - _BYTES_OF_PYTHON - (1 + run.limits.threads) * arrays.tasks**2, limit / 10)
        self._known: dict[int, _AtCapacity] = {}

    def close(self) -> None:
        self._beam.close()

    def tighter_end(self, capacity: int) -> int:
        return self._guidance.tighter_end(capacity)

    def least_budget(self, capacity: int) -> int:
        """By bounds alone. More than `most_cost` if no plan exists."""
        if capacity < self._arrays.least_load:
            return self._arrays.most_cost + 1
        numbered = self._arrays.restrictions.least_stations * int(self._arrays.costs.min())
        return max(numbered, self._at(capacity).bounds.least_budget(self._capacities))

    def spread_load(self, budget: int) -> int:
        """The highest load if work could be split at will. No plan within the budget has a lower one."""
        times = self._arrays.times.astype(float)
        times[self._arrays.times == NEVER] = np.inf
        load = 0.0
        for prices, room in zip(self._capacities.prices, self._capacities.whole(budget), strict=True):
            work = (times * (prices[:, None, None] + 1e-300)).min(axis=0).sum(axis=0).max()
            load = max(load, work / (room + SLACK))
        return int(min(load * (1 - 1e-9), self._arrays.most_load))

    def probe(self, capacity: int, budget: int, configuration: Configuration) -> tuple[Balance | None, int]:
        """The cheapest plan found, and a cost below which there is certainly none."""
        arrays, known = self._arrays, self._at(capacity)
        if known.packed is None and known.steps > _STEPS_BEFORE_LP * arrays.tasks**2:
            self._try_packing(known, capacity, budget)
        least = self.least_budget(capacity)
        if least > budget:
            return None, least
        guide = self._guidance.of(known.bounds, known.packed, capacity, budget, configuration)
        stations = arrays.most_stations
        if arrays.allows(Shortcut.MERGING):
            stations = min(stations, int(2 * known.bounds.weights[0].sum()) + arrays.restrictions.last_opening + 4)
        width = min(configuration.width, self._beam.widest(self._memory, stations))
        outcome = self._beam.run(guide, configuration.side, budget, width, configuration.effort)
        known.steps += outcome.steps
        self._run.evaluations += outcome.loads
        if outcome.exhaustive and (configuration.side == BOTH or not arrays.u_shaped):
            least = budget + 1 if outcome.balance is None else outcome.balance.cost
        return outcome.balance, least

    def _at(self, capacity: int) -> _AtCapacity:
        known = self._known.pop(capacity, None) or _AtCapacity(Bounds.of(self._arrays, self._capacities, capacity))
        self._known[capacity] = known
        if len(self._known) > _MOST_CACHED:
            del self._known[next(iter(self._known))]
        return known

    def _try_packing(self, known: _AtCapacity, capacity: int, budget: int) -> None:
        arrays, bounds = self._arrays, known.bounds
        crowded = arrays.tasks > _MOST_TASKS_A_STATION * bounds.weights[0].sum()
        if arrays.named or arrays.tasks > _MOST_TASKS_FOR_LP or crowded:
            return
        usable = (self._capacities.prices[bounds.price_of] > 0).all(axis=1)
        price_list = int(bounds.price_of[(bounds.tightness(self._capacities, budget) * usable).argmax()])
        weights = Packing(arrays, self._graph, capacity).weights(self._capacities.prices[price_list], self._run.halt)
        known.bounds, known.packed = bounds.plus(weights, price_list), len(bounds.weights)
