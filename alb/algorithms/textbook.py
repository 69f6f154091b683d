"""The textbook's priority rules. Each fills one station at a time with the best task that is free and fits."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.errors import InputError
from alb.core.precedence import neighbours
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Count
from alb.problems.simple.instance import SimpleInstance

Ints = NDArray[np.int64]
Choice = Callable[[Ints], int]
"""From the tasks that are free and fit, in the table's order, to the one that is assigned next."""

_NO_MISS = np.iinfo(np.int64).max


class Filling(NamedTuple):
    station_of: list[int]
    stations: int
    least_miss: int  # the least load that did not fit: no lower cycle time changes any choice


class _Filler:
    """A straight line in whole ticks."""

    def __init__(self, problem: SimpleInstance, run: Run) -> None:
        line = problem.line
        self.problem, self.run = problem, run
        self.times = problem.times.array[0]  # [task, model]
        self.successors = [np.array(each, np.int64) for each in neighbours(len(line.tasks), line.arcs)]
        self._apart = neighbours(len(line.tasks), [*line.apart, *((second, first) for first, second in line.apart)])
        self._waiting = np.bincount(np.array([after for _, after in line.arcs], np.int64), minlength=len(line.tasks))

    def weighted(self, by_model: Ints) -> Fraction:
        """Several models count by their shares of the demand."""
        shares = self.problem.shares if len(by_model) > 1 else (1,)
        return sum(map(mul, shares, by_model.tolist()), Fraction())

    def fill(self, capacity: int, choose: Choice) -> Filling:
        waiting, station_of = self._waiting.copy(), [0] * len(self.times)
        station, load, barred, least_miss = 0, np.zeros_like(self.times[0]), np.zeros(len(waiting), bool), _NO_MISS
        while len(free := np.flatnonzero(waiting == 0)):
            free = free[~barred[free]]
            loads = (load + self.times[free]).max(axis=1)
            least_miss = int(loads[loads > capacity].min(initial=least_miss))
            if not len(fitting := free[loads <= capacity]):
                station, load[:], barred[:] = station + 1, 0, False
                continue
            task = choose(fitting)
            station_of[task], waiting[task], barred[self._apart[task]] = station, -1, True
            waiting[self.successors[task]] -= 1
            load += self.times[task]
        self.run.evaluations += 1
        return Filling(station_of, station + 1, least_miss)

    def offer(self, filling: Filling) -> bool:
        """Whether the plan keeps to the stations that were asked for."""
        stations = self.problem.stations or filling.stations
        if fits := filling.stations <= stations:
            self.run.offer(self.problem.plan_of(filling.station_of, stations))
        return fits

    def peak(self, filling: Filling) -> int:
        loads = np.zeros((filling.stations, self.times.shape[1]), np.int64)
        np.add.at(loads, filling.station_of, self.times)
        return int(loads.max())

    def least_capacity(self, stations: int) -> int:
        return max(int(self.times.max()), -(-self.work // stations))

    @property
    def work(self) -> int:
        return int(self.times.sum(axis=0).max())


@dataclass(frozen=True)
class _Rule:
    polished: ClassVar[bool] = False  # the plan is the one that a student gets by hand

    def refusal(self, kind: type[Problem]) -> str | None:
        return (
            None
            if issubclass(kind, SimpleInstance)
            else "the textbook's rules are for identical workers. Try algo=auto"
        )

    def solve(self, problem: Any, run: Run) -> None:
        if problem.cycle_time is None and problem.stations is None:
            raise InputError("a textbook rule answers one question; give cycle_time or stations, or try algo=auto")
        beyond = {"layout=u": problem.u_shaped, "together": problem.line.together, "pinned": problem.line.pinned}
        if used := [name for name, value in beyond.items() if value]:
            raise InputError(f"the textbook's rules do not cover {' or '.join(used)}. Try algo=auto")
        capacity = None if problem.cycle_time is None else problem.times.ticks.count(problem.cycle_time)
        self.balance(_Filler(problem, run), capacity)

    def balance(self, line: _Filler, capacity: int | None) -> None:
        """For a number of stations, the cycle time rises from its lower bound until the rule needs no more."""
        priorities = self.priorities(line)
        rank = np.argsort(sorted(range(len(priorities)), key=priorities.__getitem__, reverse=True))

        def fill(capacity: int) -> Filling:
            return line.fill(capacity, lambda tasks: int(tasks[rank[tasks].argmin()]))

        if capacity is not None:
            line.offer(fill(capacity))
            return
        capacity = line.least_capacity(line.problem.stations or 1)
        line.offer(fill(capacity + int(line.times.max())))  # a plan in hand, in case the time runs out
        while not line.offer(filling := fill(capacity)) and filling.least_miss != _NO_MISS:
            if line.run.should_stop():
                return
            capacity = filling.least_miss

    def priorities(self, line: _Filler) -> list[Any]:
        """The highest goes first, and of equal ones the task that comes first in the table."""
        raise NotImplementedError


@dataclass(frozen=True)
class LargestCandidate(_Rule):
    """The longest task first."""

    def priorities(self, line: _Filler) -> list[Any]:
        return list(map(line.weighted, line.times))


@dataclass(frozen=True)
class RankedPositionalWeight(_Rule):
    """Helgeson and Birnie (1961): a task's own time plus that of all the tasks that must follow it."""

    def priorities(self, line: _Filler) -> list[Any]:
        count = len(line.times)
        reached = np.zeros((count, count // 8 + 1), np.uint8)  # a bit for the task, and for each that follows it
        for task in reversed(line.problem.line.order):
            reached[task] = np.bitwise_or.reduce(reached[line.successors[task]], axis=0)
            reached[task, task // 8] |= 128 >> task % 8
        return [line.weighted(np.unpackbits(row, count=count) @ line.times) for row in reached]


@dataclass(frozen=True)
class KilbridgeWester(_Rule):
    """Kilbridge and Wester (1961): by the earliest column of the precedence diagram, and in it the longest first."""

    def priorities(self, line: _Filler) -> list[Any]:
        column = np.zeros(len(line.times), np.int64)
        for task in line.problem.line.order:
            after = line.successors[task]
            column[after] = np.maximum(column[after], column[task] + 1)
        return [(-place, line.weighted(times)) for place, times in zip(column.tolist(), line.times, strict=True)]


@dataclass(frozen=True, kw_only=True)
class Comsoal(_Rule):
    """Arcus (1966): any free task that fits, at random, and the best of many such balances."""

    evaluations: Count | None

    def balance(self, line: _Filler, capacity: int | None) -> None:
        """For a number of stations, each balance tries a random cycle time between the bound and the best so far."""
        run, stations = line.run, line.problem.stations or 1
        if self.evaluations is run.limits.time_limit is None:
            raise InputError("nothing would end this run; set algo.evaluations or time_limit")

        def fill(capacity: int) -> Filling:
            return line.fill(capacity, lambda tasks: int(tasks[run.rng.integers(len(tasks))]))

        least = line.least_capacity(stations) if capacity is None else -(-line.work // max(capacity, 1))
        best = None
        while best is None or best > least:
            if capacity is None:
                filling = fill(line.work if best is None else int(run.rng.integers(least, best)))
            else:
                filling = fill(capacity)
            value = line.peak(filling) if capacity is None else filling.stations
            if (best is None or value < best) and line.offer(filling):
                best = value
            if run.should_stop() or run.evaluations == self.evaluations:
                return
