"""`algo=auto`: ever longer anneals around the best number of stations, in turns with the exhaustive walk."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from alb.core.draws import stream_from
from alb.core.exact import NEVER
from alb.core.pacing import next_steps
from alb.core.pins import within_pins
from alb.core.run import Run
from alb.problems.helpers.anneal import Outcome, anneal
from alb.problems.helpers.crewing import Compiled, Layout, blank_layout
from alb.problems.helpers.exhaust import Prover
from alb.problems.helpers.problem import Helpers

_FIRST_STEPS_PER_TASK = 500
_GROWTH = 1.5
_HOT, _COLD = 0.6, 0.04  # in units of a helper's salary, or of a part of a worker's if helpers are cheap


def search(problem: Helpers, run: Run) -> None:
    with ThreadPoolExecutor(run.limits.threads) as pool:
        _Search(Compiled.of(problem), run, pool).solve()


class _Search:
    def __init__(self, compiled: Compiled, run: Run, pool: ThreadPoolExecutor) -> None:
        self._compiled, self._crewing, self._run, self._pool = compiled, compiled.crewing, run, pool
        self._floors = compiled.floors()
        self._ceiling = NEVER
        self._best: dict[int, Outcome] = {}  # by the number of stations that the anneal was given
        step = max(compiled.crewing.helper_cost, 0.4 * compiled.crewing.salary.mean(), 1.0)
        self._hot, self._cold = _HOT * step, _COLD * step

    def solve(self) -> None:
        run, floors, tasks = self._run, self._floors, len(self._crewing.times)
        if not floors:
            run.prove()
            return
        stations = min(floors, key=floors.__getitem__)
        floor, stride = floors[stations], 1 + stations // 12
        run.bound("cost", floor * self._compiled.unit)
        prover = Prover(self._crewing, run.limits.memory_limit * 5e8)
        steps = _FIRST_STEPS_PER_TASK * tasks
        # The walk's chance of ending falls steeply with size. Beyond that, it still finds a first plan at once.
        share = 8.0 if tasks <= 40 else 0.5 if tasks <= 50 else 0.01
        self._walk(prover, 20 * tasks)
        while not (prover.finished or self._ceiling <= floor or run.should_stop()):
            began = run.clock.seconds
            self._round(stations, stride, steps, prover, int(share * steps))
            leader = self._leader(stations, stride)
            stride = max(1, stride // 2) if leader == stations else stride
            growth = _GROWTH if leader == stations or not self._best else 1.0
            steps = next_steps(steps, run.clock.seconds - began, run.remaining, growth, rounds_ahead=2.5)
            stations = leader
        if prover.finished or self._ceiling <= floor:
            run.prove()

    def _leader(self, stations: int, stride: int) -> int:
        """The number of stations with the best plan. While there is none, the next higher one, round and round."""
        if self._best:
            return min(self._best, key=lambda count: self._best[count].cost)
        return min((count for count in self._floors if count >= stations + 2 * stride), default=min(self._floors))

    def _round(self, stations: int, stride: int, steps: int, prover: Prover, walk_steps: int) -> None:
        """Fresh starts at this number of stations and on both sides of it, and its best plan warmed up again."""
        run, floors = self._run, self._floors
        hopeful = [count for count in floors if floors[count] < self._ceiling]
        near = [min(hopeful, key=lambda count: abs(count - stations - off)) for off in (0, -stride, stride)]
        tries = [
            (count, self._start(count), self._hot, steps // (1 + (count != stations))) for count in dict.fromkeys(near)
        ]
        if stations in self._best and stations in hopeful:
            warm = self._cold * (self._hot / self._cold) ** run.rng.uniform(0.5, 0.9)
            tries.append((stations, self._best[stations].layout, warm, steps))
        running = [
            (
                count,
                self._pool.submit(
                    anneal, self._crewing, start, count, (heat, self._cold), length, stream_from(run.rng), run.halt
                ),
            )
            for count, start, heat, length in tries * max(1, run.limits.threads - (walk_steps > steps))
        ]
        walk_beside = run.limits.threads > 1
        if walk_beside:
            self._walk(prover, walk_steps)
        for count, future in running:
            outcome = future.result()
            run.evaluations += outcome.steps
            if outcome.cost < (self._best[count].cost if count in self._best else NEVER):
                self._best[count] = outcome
                self._keep(outcome.layout)
        if not walk_beside:
            self._walk(prover, walk_steps)

    def _walk(self, prover: Prover, steps: int) -> None:
        layout, taken = prover.advance(self._ceiling, steps, self._run.halt)
        self._run.evaluations += taken
        if layout is not None:
            self._keep(layout)

    def _keep(self, layout: Layout) -> None:
        cost = self._run.offer(self._compiled.plan(layout)).objectives["cost"]
        self._ceiling = min(self._ceiling, int(cost / self._compiled.unit))

    def _start(self, stations: int) -> Layout:
        """The work shared out evenly, in the order of the blocks, and nobody hired yet."""
        crewing, layout = self._crewing, blank_layout(self._crewing)
        work = np.add.reduceat(crewing.times.max(axis=1) + 1.0, crewing.block_at[:-1])
        even = ((np.cumsum(work) - work / 2) / work.sum() * stations).astype(np.int64)
        layout.station_of[:] = within_pins(self._compiled.blocks, even)[crewing.block_of]
        return layout
