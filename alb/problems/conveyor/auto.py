"""`algo=auto`: ever longer anneals, in turns with branch and bound where the instance is small enough for it."""

import numpy as np

from alb.core.run import Run
from alb.kernels.cooling import Cooling
from alb.problems.conveyor.anneal import Found, anneal
from alb.problems.conveyor.arrays import Compiled, cost_of, dealt
from alb.problems.conveyor.branch_and_bound import BranchAndBound
from alb.problems.conveyor.instance import ConveyorInstance
from alb.solvers.driver import Annealed, StationCountDriver

_FIRST_STEPS_PER_JOB = 100
_HOT, _COLD = 0.3, 0.1  # as shares of what a typical task costs in length, and in duplication


def search(problem: ConveyorInstance, run: Run) -> None:
    _Search(problem, run).solve()


class _Search(StationCountDriver):
    growth, rounds_ahead = 1.6, 2.0

    def __init__(self, problem: ConveyorInstance, run: Run) -> None:
        super().__init__(run)
        self._problem, self._compiled = problem, Compiled.of(problem)
        self._arrays = arrays = self._compiled.arrays
        self.floors = {count: self._compiled.floor(count) for count in self._compiled.counts}
        typical = arrays.length_price * arrays.times[arrays.times > 0].mean()
        duplication = arrays.duplication.mean()
        hot = _HOT * max(typical, duplication, 0.05 * arrays.station_price, 1.0)
        self.heat = hot, min(0.1 * hot, _COLD * duplication or hot)
        self.exact = BranchAndBound(self._compiled, min(run.limits.memory_limit * 5e8, 1e9))

    def begin(self) -> int:
        counts, busy = self._compiled.counts, self._arrays.times > 0
        self.report_bounds({"cost": self.floors[counts[0]] * self._compiled.unit})
        self.keep(packed := self._dealt(1, counts[-1]))
        self.stations = max(counts[0], len(np.unique(packed.station_of[busy])))
        return _FIRST_STEPS_PER_JOB * max(20, int(busy.sum()))

    def start(self, stations: int) -> Found:
        return self._dealt(stations, stations)

    def anneal(self, start: Found, stations: int, cooling: Cooling) -> Annealed:
        found = anneal(self._arrays, start, stations, cooling)
        return Annealed(found.overload, found.cost, found, 0 if cooling.halt[0] else cooling.steps)

    def exact_steps(self, steps: int) -> int:
        return 0 if self.exact.hopeless else 12 * steps

    def advance_exact(self, steps: int) -> None:
        if steps and (found := self.exact.advance(self.ceiling, steps, self.run.halt)):
            self.keep(found)

    def keep(self, state: Found) -> None:
        if not state.overload and state.cost < self.ceiling:
            self.ceiling = state.cost
            self.run.offer(self._problem.plan_of(state.sequence.tolist(), state.station_of.tolist()))

    def _dealt(self, stations: int, most: int) -> Found:
        sequence, station_of = self._compiled.even, dealt(self._arrays, stations, most)
        cost, overload = cost_of(self._arrays, sequence, station_of)
        return Found(overload, cost, sequence, station_of)
