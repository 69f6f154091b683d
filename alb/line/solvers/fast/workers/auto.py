"""`algo=auto`: anneals in many directions fill an archive, in turns with a branch and bound that proves it complete."""

from math import ceil, log2
from operator import mul

import numpy as np

from alb.core.exact import Floats, Ints
from alb.core.run import Run
from alb.kernels.random_numbers import stream_from
from alb.line.instance import LineInstance
from alb.line.solvers.fast.workers.anneal import Schedule, anneal, new_state
from alb.line.solvers.fast.workers.archive import merge, new_archive, points_of, thin
from alb.line.solvers.fast.workers.arrays import OBJECTIVES, Compiled
from alb.line.solvers.fast.workers.bounds import least_cost, least_cycle
from alb.line.solvers.fast.workers.branch_and_bound import advance, new_tree
from alb.line.solvers.fast.workers.head_start import head_start
from alb.solvers.driver import Driver

# Of a front that is not proved complete, so many plans are reported, and so many tasks in all of them.
MOST_PLANS, _MOST_TASKS = 500, 100_000

_FIRST_STEPS_PER_BLOCK = 100
_GROWTH = 1.5
_HOT, _WARM, _COLD = 0.25, 0.03, 0.002
_SHORT_ANNEALS = 16
_HEAD_START_SHARE = 0.2

# A line's size is log2 of the number of ways to place its blocks. Up to these sizes a proof is likely, or possible.
_SMALL, _MIDDLING = 45, 70
_MOST_TREE_CELLS = 2_000_000


def search(problem: LineInstance, run: Run) -> None:
    _Search(problem, run).solve()


class _Search(Driver):
    def __init__(self, problem: LineInstance, run: Run) -> None:
        super().__init__(run)
        self._problem, compiled = problem, Compiled.of(problem)
        self._compiled, self._arrays = compiled, compiled.arrays
        self._archive = new_archive(compiled)
        self._spares = [new_archive(compiled) for _ in range(run.limits.threads - 1)]
        self._ideal = [least_cycle(self._arrays), 0, least_cost(self._arrays)]
        self._tree = new_tree(self._arrays) if self._arrays.times.size <= _MOST_TREE_CELLS else None
        self._stations, self._blocks = self._arrays.costs.shape
        # Variation has only weak bounds; without it, branch and bound gets much further.
        self._size = self._blocks * log2(self._stations) / (1 if self._archive.active[1] else 2)
        self._most_plans = max(3, min(MOST_PLANS, _MOST_TASKS // len(run.problem.line.tasks)))

    def begin(self) -> int:
        self._report_bounds()
        steps = _FIRST_STEPS_PER_BLOCK * self._blocks
        self._anneal(np.eye(3)[self._compiled.columns[0]], steps, _HOT)
        if self._archive.active[0] and self._size > _SMALL and not self._at_ideal() and self.seconds_left:
            self._take_head_start(steps)
        return steps

    def round(self, steps: int) -> float:
        self._anneal_all(steps)
        if self._tree is not None and not self._archive.lost[0]:
            share = 50 if self._size <= _SMALL else 8 if self._size <= _MIDDLING else 0.1
            self.run.evaluations += advance(self._arrays, self._tree, self._archive, int(share * steps), self.run.halt)
        return _GROWTH

    def is_proved(self) -> bool:
        return self._at_ideal() or (self._tree is not None and self._tree.place[0] < 0 and not self._archive.lost[0])

    def finish(self, proved: bool) -> None:
        archive, plan = self._archive, self._compiled.plan
        proved &= self._problem.model.ticks.exact  # otherwise the times were rounded down
        if not proved:
            thin(archive, self._most_plans)
        self.run.hand_over(
            self._values(), lambda row: plan(archive.station_of[row], archive.worker_at[row]), proved=proved
        )

    def _values(self) -> Floats:
        """The archive as [plan, objective], in the user's units."""
        return (points_of(self._archive) * np.array(self._compiled.units, np.float64))[:, self._compiled.columns]

    def _report_bounds(self) -> None:
        self.report_bounds(dict(zip(OBJECTIVES, map(mul, self._ideal, self._compiled.units), strict=True)))

    def _take_head_start(self, steps: int) -> None:
        run, compiled = self.run, self._compiled
        plan, bound = head_start(self._problem, run, _HEAD_START_SHARE * min(run.remaining, 600))
        self._ideal[0] = max(self._ideal[0], ceil(bound / compiled.units[0]))
        self._report_bounds()
        if plan is not None:
            for _ in range(3):
                self._anneal(np.eye(3)[0], 5 * steps, _WARM, compiled.positions(plan))

    def _at_ideal(self) -> bool:
        archive = self._archive
        columns = (archive.cycle, archive.variation, archive.cost)
        met = [column[: archive.size[0]] <= least for column, least in zip(columns, self._ideal, strict=True)]
        return bool(np.all(met, axis=0).any())

    def _anneal_all(self, steps: int) -> None:
        """Long, hot anneals find new orders of the workers. Short, warm ones fill in the front around them."""
        ends, rng = np.eye(3)[self._compiled.columns], self.run.rng
        for directions, length, heat in (
            (ends, steps, _HOT),
            (ends[:1], steps, _WARM),
            (rng.dirichlet(np.ones(len(ends)), 2) @ ends, steps, _HOT),
            (rng.dirichlet(np.ones(len(ends)), _SHORT_ANNEALS) @ ends, 4 * steps // _SHORT_ANNEALS, _WARM),
        ):
            for direction in directions:
                if self.run.should_stop() or self._at_ideal():
                    return
                self._anneal(direction, length, heat)

    def _anneal(self, direction: Floats, steps: int, heat: float, start: tuple[Ints, Ints] | None = None) -> None:
        """One anneal on each thread, by default from the archive's best plan in this direction."""
        run, archive, jobs = self.run, self._archive, []
        points = points_of(archive)
        weights = archive.weights if archive.weights.any() else direction / self._spans(points)
        if start is None and len(points):
            row = (points @ weights).argmin()
            start = archive.station_of[row], archive.worker_at[row]
        for own in (archive, *self._spares):
            state = new_state(self._arrays, *(start or self._even_start()))
            cycle, variation, cost = weights.tolist()
            softness, hot = run.rng.uniform(0.6, 1), heat * run.rng.uniform(0.3, 1)
            schedule = Schedule(cycle, variation, cost, softness, hot, _COLD, steps)
            jobs.append((self._arrays, state, own, schedule, stream_from(run.rng), run.halt))
        others = [self.pool.submit(anneal, *job) for job in jobs[1:]]
        run.evaluations += anneal(*jobs[0]) + sum(other.result() for other in others)
        for spare in self._spares:
            merge(archive, spare)
            spare.size[0] = 0
        self._take_stock()

    def _even_start(self) -> tuple[Ints, Ints]:
        even = np.arange(self._blocks) * self._stations // self._blocks
        return self._compiled.blocks.within_windows(even, self._stations), self.run.rng.permutation(self._stations)

    def _spans(self, points: Floats) -> Floats:
        """What counts as a large step in each objective, in ticks."""
        usual = np.array([0.05 * max(self._ideal[0], 1), 0.02, 0.02 * max(self._ideal[2], 1)])
        if len(points) < 3:
            return usual
        # The cheapest plans are very uneven, and would stretch the other objectives' ranges.
        return np.maximum(np.quantile(points, 0.75, axis=0) - points.min(axis=0), 0.1 * usual)

    def _take_stock(self) -> None:
        run, archive = self.run, self._archive
        if archive.size[0] > 0.75 * len(archive.cycle):
            thin(archive, len(archive.cycle) // 4)
        if size := int(archive.size[0]):
            run.note(self._values(), archive.ceiling[0] if archive.weights.any() else None)
            run.expect(min(size, self._most_plans))
