"""Answers one question at a time: is there a plan within this capacity and this budget?"""

from dataclasses import dataclass

import numpy as np

from alb.core.exact import NEVER
from alb.core.run import Run
from alb.search.aims import Aims
from alb.search.beam import Beam
from alb.search.bounds import Bounds
from alb.search.graph import BOTH, graph_of
from alb.search.packing import Packing
from alb.search.rooms import Rooms
from alb.search.state import SLACK
from alb.search.tactics import Tactic
from alb.search.workload import Balance, Workload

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


class Prober:
    def __init__(self, workload: Workload, run: Run) -> None:
        self._workload, self._run = workload, run
        self._graph = graph_of(workload)
        self._rooms = Rooms.of(workload)
        self._aims = Aims(workload, self._graph, self._rooms, run.rng)
        self._beam = Beam(workload, self._graph, run.halt, run.limits.threads)
        limit = run.limits.memory_limit * 1e9
        self._memory = max(limit - _BYTES_OF_PYTHON - (1 + run.limits.threads) * workload.tasks**2, limit / 10)
        self._known: dict[int, _AtCapacity] = {}

    def close(self) -> None:
        self._beam.close()

    def tighter_end(self, capacity: int) -> int:
        return self._aims.tighter_end(capacity)

    def least_budget(self, capacity: int) -> int:
        """By bounds alone. More than `most_cost` if no plan exists."""
        if capacity < self._workload.least_load:
            return self._workload.most_cost + 1
        return self._at(capacity).bounds.least_budget(self._rooms)

    def spread_load(self, budget: int) -> int:
        """The highest load if work could be split at will. No plan within the budget has a lower one."""
        times = self._workload.times.astype(float)
        times[self._workload.times == NEVER] = np.inf
        load = 0.0
        for prices, room in zip(self._rooms.prices, self._rooms.whole(budget), strict=True):
            work = (times * (prices[:, None, None] + 1e-300)).min(axis=0).sum(axis=0).max()
            load = max(load, work / (room + SLACK))
        return int(min(load * (1 - 1e-9), self._workload.most_load))

    def probe(self, capacity: int, budget: int, tactic: Tactic) -> tuple[Balance | None, int]:
        """The cheapest plan found, and a cost below which there is certainly none."""
        workload, known = self._workload, self._at(capacity)
        if known.packed is None and known.steps > _STEPS_BEFORE_LP * workload.tasks**2:
            self._try_packing(known, capacity, budget)
        least = self.least_budget(capacity)
        if least > budget:
            return None, least
        aim = self._aims.of(known.bounds, known.packed, capacity, budget, tactic)
        stations = min(workload.most_stations, int(2 * known.bounds.weights[0].sum()) + workload.last_pin + 4)
        width = min(tactic.width, self._beam.widest(self._memory, stations))
        outcome = self._beam.run(aim, tactic.side, budget, width, tactic.effort)
        known.steps += outcome.steps
        self._run.evaluations += outcome.loads
        if outcome.exhaustive and (tactic.side == BOTH or not workload.u_shaped):
            least = budget + 1 if outcome.balance is None else outcome.balance.cost
        return outcome.balance, least

    def _at(self, capacity: int) -> _AtCapacity:
        known = self._known.pop(capacity, None) or _AtCapacity(Bounds.of(self._workload, self._rooms, capacity))
        self._known[capacity] = known
        if len(self._known) > _MOST_CACHED:
            del self._known[next(iter(self._known))]
        return known

    def _try_packing(self, known: _AtCapacity, capacity: int, budget: int) -> None:
        workload, bounds = self._workload, known.bounds
        crowded = workload.tasks > _MOST_TASKS_A_STATION * bounds.weights[0].sum()
        if workload.named or workload.tasks > _MOST_TASKS_FOR_LP or crowded:
            return
        usable = (self._rooms.prices[bounds.price_of] > 0).all(axis=1)
        price_list = int(bounds.price_of[(bounds.tightness(self._rooms, budget) * usable).argmax()])
        weights = Packing(workload, self._graph, capacity).weights(self._rooms.prices[price_list], self._run.halt)
        known.bounds, known.packed = bounds.plus(weights, price_list), len(bounds.weights)
