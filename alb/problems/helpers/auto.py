"""`algo=auto`: ever longer anneals around the best number of stations, in turns with branch and bound."""

import numpy as np

from alb.core.run import Run
from alb.kernels.cooling import Cooling
from alb.problems.helpers.anneal import anneal
from alb.problems.helpers.arrays import Compiled, Layout, blank_layout
from alb.problems.helpers.branch_and_bound import BranchAndBound
from alb.problems.helpers.instance import HelpersInstance
from alb.solvers.driver import Annealed, StationCountDriver

_FIRST_STEPS_PER_TASK = 500
_HOT, _COLD = 0.6, 0.04  # in units of a helper's salary, or of a part of a worker's if helpers are cheap


def search(problem: HelpersInstance, run: Run) -> None:
    compiled = Compiled.of(problem)
    if floors := compiled.floors():
        _Search(compiled, floors, run).solve()
    else:
        run.prove()


class _Search(StationCountDriver):
    def __init__(self, compiled: Compiled, floors: dict[int, int], run: Run) -> None:
        super().__init__(run)
        self._compiled, self._arrays = compiled, compiled.arrays
        self.floors, self.stations = floors, min(floors, key=floors.__getitem__)
        step = max(compiled.arrays.helper_cost, 0.4 * compiled.arrays.salary.mean(), 1.0)
        self.heat = _HOT * step, _COLD * step
        self.exact = BranchAndBound(compiled.arrays, run.limits.memory_limit * 5e8)

    def begin(self) -> int:
        self.report_bounds({"cost": self.floors[self.stations] * self._compiled.unit})
        self.advance_exact(20 * len(self._arrays.times))
        return _FIRST_STEPS_PER_TASK * len(self._arrays.times)

    def anneal(self, start: Layout, stations: int, cooling: Cooling) -> Annealed:
        return anneal(self._arrays, start, stations, cooling)

    def exact_steps(self, steps: int) -> int:
        """Its chance of ending falls steeply with size. Beyond that, it still finds a first plan at once."""
        tasks = len(self._arrays.times)
        return int(steps * (8.0 if tasks <= 40 else 0.5 if tasks <= 50 else 0.01))

    def advance_exact(self, steps: int) -> None:
        layout, taken = self.exact.advance(self.ceiling, steps, self.run.halt)
        self.run.evaluations += taken
        if layout is not None:
            self.keep(layout)

    def keep(self, state: Layout) -> None:
        cost = self.run.offer(self._compiled.plan(state)).objectives["cost"]
        self.ceiling = min(self.ceiling, int(cost / self._compiled.unit))

    def start(self, stations: int) -> Layout:
        """The work shared out evenly, in the order of the blocks, and nobody hired yet."""
        arrays, layout = self._arrays, blank_layout(self._arrays)
        work = np.add.reduceat(arrays.times.max(axis=1) + 1.0, arrays.block_at[:-1])
        even = ((np.cumsum(work) - work / 2) / work.sum() * stations).astype(np.int64)
        layout.station_of[:] = self._compiled.blocks.within_windows(even, stations)[arrays.block_of]
        return layout
