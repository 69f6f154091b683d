"""`algo=auto`: anneals in many directions fill an archive, in turns with a walk that proves it complete."""

from concurrent.futures import ThreadPoolExecutor
from math import ceil, log2

import numpy as np

from alb.core.draws import stream_from
from alb.core.pacing import next_steps
from alb.core.pins import within_pins
from alb.core.result import WEIGHTED
from alb.core.run import Run
from alb.problems.workers.anneal import Course, anneal, new_floor
from alb.problems.workers.archive import merge, new_archive, points_of, thin
from alb.problems.workers.bounds import least_cost, least_cycle
from alb.problems.workers.exhaust import advance, new_walk
from alb.problems.workers.head_start import head_start
from alb.problems.workers.problem import Workers
from alb.problems.workers.shop import Compiled, Floats, Ints

# Of a front that is not proved complete, so many plans are reported, and so many tasks in all of them.
MOST_PLANS, _MOST_TASKS = 500, 100_000

_FIRST_STEPS_PER_BLOCK = 100
_GROWTH = 1.5
_HOT, _WARM, _COLD = 0.25, 0.03, 0.002
_SHORT_ANNEALS = 16
_HEAD_START_SHARE = 0.2

# A line's size is log2 of the number of ways to place its blocks. Up to these sizes the walk is likely to end, or may.
_SMALL, _MIDDLING = 45, 70
_MOST_WALK_CELLS = 2_000_000


def search(problem: Workers, run: Run) -> None:
    with ThreadPoolExecutor(run.limits.threads) as pool:
        _Search(Compiled.of(problem), run, pool).solve()


class _Search:
    def __init__(self, compiled: Compiled, run: Run, pool: ThreadPoolExecutor) -> None:
        self._compiled, self._shop, self._run, self._pool = compiled, compiled.shop, run, pool
        self._archive = new_archive(compiled)
        self._spares = [new_archive(compiled) for _ in range(run.limits.threads - 1)]
        self._ideal = [least_cycle(self._shop), 0, least_cost(self._shop)]
        self._walk = new_walk(self._shop) if self._shop.times.size <= _MOST_WALK_CELLS else None
        self._stations, self._blocks = self._shop.costs.shape
        # Variation has only weak bounds; without it, the walk gets much further.
        self._size = self._blocks * log2(self._stations) / (1 if self._archive.active[1] else 2)
        self._most_plans = max(3, min(MOST_PLANS, _MOST_TASKS // len(run.problem.line.tasks)))

    def solve(self) -> None:
        run, archive = self._run, self._archive
        self._report_bounds()
        steps = _FIRST_STEPS_PER_BLOCK * self._blocks
        wants_head_start = bool(archive.active[0]) and self._size > _SMALL
        self._anneal(np.eye(3)[self._compiled.aims[0]], steps, _HOT)
        if wants_head_start and not self._at_ideal() and not run.should_stop():
            self._take_head_start(steps)
        while not (proved := self._at_ideal() or self._walked_to_the_end()) and not run.should_stop():
            began = run.clock.seconds
            self._round(steps)
            self._walk_on(steps)
            steps = next_steps(steps, run.clock.seconds - began, run.remaining, _GROWTH, rounds_ahead=2.5)
        if not proved:
            thin(archive, self._most_plans)
        plan = self._compiled.plan
        run.hand_over(self._values(), lambda row: plan(archive.station_of[row], archive.worker_at[row]), proved=proved)

    def _values(self) -> Floats:
        """The archive as [plan, objective], in the user's units."""
        return (points_of(self._archive) * np.array(self._compiled.units, np.float64))[:, self._compiled.aims]

    def _report_bounds(self) -> None:
        run, compiled = self._run, self._compiled
        values = tuple(self._ideal[aim] * compiled.units[aim] for aim in compiled.aims)
        for name, value in zip(run.problem.objectives, values, strict=True):
            run.bound(name, value)
        if run.problem.weights is not None:
            run.bound(WEIGHTED, run.front.weighted(values))

    def _take_head_start(self, steps: int) -> None:
        run, compiled = self._run, self._compiled
        plan, bound = head_start(compiled.problem, run, _HEAD_START_SHARE * min(run.remaining, 600), self._pool)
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

    def _walked_to_the_end(self) -> bool:
        return self._walk is not None and self._walk.place[0] < 0 and not self._archive.lost[0]

    def _walk_on(self, steps: int) -> None:
        if self._walk is not None and not self._archive.lost[0]:
            share = 50 if self._size <= _SMALL else 8 if self._size <= _MIDDLING else 0.1
            self._run.evaluations += advance(self._shop, self._walk, self._archive, int(share * steps), self._run.halt)

    def _round(self, steps: int) -> None:
        """Long, hot anneals find new orders of the workers. Short, warm ones fill in the front around them."""
        ends, rng = np.eye(3)[self._compiled.aims], self._run.rng
        for directions, length, heat in (
            (ends, steps, _HOT),
            (ends[:1], steps, _WARM),
            (rng.dirichlet(np.ones(len(ends)), 2) @ ends, steps, _HOT),
            (rng.dirichlet(np.ones(len(ends)), _SHORT_ANNEALS) @ ends, 4 * steps // _SHORT_ANNEALS, _WARM),
        ):
            for direction in directions:
                if self._run.should_stop() or self._at_ideal():
                    return
                self._anneal(direction, length, heat)

    def _anneal(self, direction: Floats, steps: int, heat: float, start: tuple[Ints, Ints] | None = None) -> None:
        """One anneal on each thread, by default from the archive's best plan in this direction."""
        run, archive, jobs = self._run, self._archive, []
        points = points_of(archive)
        weights = archive.weights if archive.weights.any() else direction / self._spans(points)
        if start is None and len(points):
            row = (points @ weights).argmin()
            start = archive.station_of[row], archive.worker_at[row]
        for own in (archive, *self._spares):
            floor = new_floor(self._shop, *(start or self._even_start()))
            cycle, variation, cost = weights.tolist()
            softness, hot = run.rng.uniform(0.6, 1), heat * run.rng.uniform(0.3, 1)
            course = Course(cycle, variation, cost, softness, hot, _COLD, steps)
            jobs.append((self._shop, floor, own, course, stream_from(run.rng), run.halt))
        others = [self._pool.submit(anneal, *job) for job in jobs[1:]]
        run.evaluations += anneal(*jobs[0]) + sum(other.result() for other in others)
        for spare in self._spares:
            merge(archive, spare)
            spare.size[0] = 0
        self._take_stock()

    def _even_start(self) -> tuple[Ints, Ints]:
        even = np.arange(self._blocks) * self._stations // self._blocks
        return within_pins(self._compiled.blocks, even), self._run.rng.permutation(self._stations)

    def _spans(self, points: Floats) -> Floats:
        """What counts as a large step in each objective, in ticks."""
        usual = np.array([0.05 * max(self._ideal[0], 1), 0.02, 0.02 * max(self._ideal[2], 1)])
        if len(points) < 3:
            return usual
        # The cheapest plans are very uneven, and would stretch the other objectives' ranges.
        return np.maximum(np.quantile(points, 0.75, axis=0) - points.min(axis=0), 0.1 * usual)

    def _take_stock(self) -> None:
        run, archive = self._run, self._archive
        if archive.size[0] > 0.75 * len(archive.cycle):
            thin(archive, len(archive.cycle) // 4)
        if size := int(archive.size[0]):
            run.note(self._values().min(axis=0).tolist(), archive.ceiling[0] if archive.weights.any() else None)
            run.expect(min(size, self._most_plans))
