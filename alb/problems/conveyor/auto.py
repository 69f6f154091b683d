"""`algo=auto`: ever longer anneals, in turns with the proof where the instance is small enough for one."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from alb.core.draws import stream_from
from alb.core.exact import NEVER
from alb.core.pacing import next_steps
from alb.core.run import Run
from alb.problems.conveyor.anneal import Found, anneal
from alb.problems.conveyor.belt import Compiled, cost_of
from alb.problems.conveyor.exact import Prover
from alb.problems.conveyor.problem import Conveyor

_FIRST_STEPS_PER_JOB = 100
_GROWTH = 1.6
_HOT, _COLD = 0.3, 0.1  # as shares of what a typical task costs in length, and in duplication


def search(problem: Conveyor, run: Run) -> None:
    with ThreadPoolExecutor(run.limits.threads) as pool:
        _Search(problem, run, pool).solve()


class _Search:
    def __init__(self, problem: Conveyor, run: Run, pool: ThreadPoolExecutor) -> None:
        self._problem, self._run, self._pool = problem, run, pool
        self._compiled = Compiled.of(problem)
        self._belt = belt = self._compiled.belt
        self._ceiling = NEVER
        self._best: dict[int, Found] = {}  # by the number of stations that the anneal was given
        typical = belt.length_price * belt.times[belt.times > 0].mean()
        duplication = belt.duplication.mean()
        hot = _HOT * max(typical, duplication, 0.05 * belt.station_price, 1.0)
        self._heat = hot, min(0.1 * hot, _COLD * duplication or hot)

    def solve(self) -> None:
        run, compiled, counts = self._run, self._compiled, self._compiled.counts
        floor = compiled.floor(counts[0])
        run.bound("cost", floor * compiled.unit)
        packed = self._start(1, counts[-1])
        self._keep(packed)
        prover = Prover(compiled, min(run.limits.memory_limit * 5e8, 1e9))
        stations = max(counts[0], len(np.unique(packed.station_of[self._belt.times > 0])))
        stride, steps = 1 + stations // 12, _FIRST_STEPS_PER_JOB * max(20, int(np.count_nonzero(self._belt.times)))
        while not (prover.finished or self._ceiling <= floor or run.should_stop()):
            began = run.clock.seconds
            self._round(stations, stride, steps)
            leader = min(self._best, key=lambda count: (*self._best[count][:2], count))
            if leader == stations:
                stride = max(1, stride // 2)
            if not prover.hopeless and (found := prover.advance(self._ceiling, 12 * steps, run.halt)):
                self._keep(found)
            growth = 1.0 if leader != stations else _GROWTH
            steps = next_steps(steps, run.clock.seconds - began, run.remaining, growth, rounds_ahead=2)
            stations = leader
        if prover.finished or self._ceiling <= floor:
            run.prove()

    def _round(self, stations: int, stride: int, steps: int) -> None:
        """Fresh starts at the best number of stations and on both sides of it, then the best plan warmed up again."""
        compiled, run = self._compiled, self._run
        counts = compiled.counts
        near = dict.fromkeys((stations, max(counts[0], stations - stride), min(counts[-1], stations + stride)))
        near_enough = [count for count in near if count <= stations or compiled.floor(count) < self._ceiling]
        hot, cold = self._heat
        tries = [
            (count, self._start(count, count), hot, steps if count == stations else steps // 2) for count in near_enough
        ]
        if stations in self._best:
            tries.append((stations, self._best[stations], cold * (hot / cold) ** run.rng.uniform(0.5, 0.9), steps))
        running = [
            (
                count,
                self._pool.submit(
                    anneal, self._belt, start, count, (heat, cold), length, stream_from(run.rng), run.halt
                ),
            )
            for count, start, heat, length in tries * run.limits.threads
        ]
        for (count, future), (*_, length) in zip(running, tries * run.limits.threads, strict=True):
            found = future.result()
            run.evaluations += 0 if run.halt[0] else length
            self._best[count] = min(found, self._best.get(count, found), key=lambda each: each[:2])
            self._keep(found)

    def _start(self, stations: int, most: int) -> Found:
        sequence, station_of = self._compiled.even, self._compiled.dealt(stations, most)
        cost, overload = cost_of(self._belt, sequence, station_of)
        return Found(overload, cost, sequence, station_of)

    def _keep(self, found: Found) -> None:
        if not found.overload and found.cost < self._ceiling:
            self._ceiling = found.cost
            self._run.offer(self._problem.plan_of(found.sequence.tolist(), found.station_of.tolist()))
