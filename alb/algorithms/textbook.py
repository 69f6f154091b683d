"""The textbook's priority rules. Each fills one station at a time with the best task that is free and fits."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import Any, ClassVar, NamedTuple

import numpy as np

from alb.core.blocks import Blocks
from alb.core.errors import InputError
from alb.core.exact import NEVER, Ints
from alb.core.precedence import neighbours
from alb.core.problem import Problem
from alb.core.rule import Shortcut
from alb.core.run import Run
from alb.core.schema import Count
from alb.kernels.station import StationRules, join, joinable
from alb.line.instance import LineInstance
from alb.line.model import Station, Turn
from alb.line.plans import plan_of

Choice = Callable[[Ints], int]
"""From the tasks that are free and fit, in the table's order, to the one that is assigned next."""

_NO_MISS = np.iinfo(np.int64).max


class Filling(NamedTuple):
    station_of: list[int]
    stations: int  # NEVER if the rules left some task without one
    least_miss: int  # the least load that did not fit: no lower cycle time changes any choice


class _Filler:
    """A straight line in whole ticks."""

    def __init__(self, problem: LineInstance, run: Run) -> None:
        line = problem.line
        self.problem, self.run = problem, run
        self.times = problem.times.counted(problem.model.ticks.above)[0]  # [task, model]
        self.successors = [np.array(each, np.int64) for each in neighbours(len(line.tasks), line.arcs)]
        self._rules = StationRules.of(problem.restrictions)
        blocks = Blocks.single(problem.restrictions)
        self._deadlines = blocks.latest(problem.model.most_stations)[list(blocks.block_of)]
        self._held = blocks.latest()[list(blocks.block_of)] < NEVER
        self._waiting = np.bincount(np.array([after for _, after in line.arcs], np.int64), minlength=len(line.tasks))

    def weighted(self, by_model: Ints) -> Fraction:
        """Several models count by their shares of the demand."""
        shares = self.problem.model.shares if len(by_model) > 1 else (1,)
        return sum(map(mul, shares, by_model.tolist()), Fraction())

    def fill(self, capacity: int, choose: Choice) -> Filling:
        """A task that is at its last allowed station goes first. If one still misses that, all go by their last."""
        filling = self._fill(capacity, choose, by_deadline=False)
        if filling.stations == NEVER and self._held.any():
            second = self._fill(capacity, choose, by_deadline=True)
            filling = second._replace(least_miss=min(filling.least_miss, second.least_miss))
        self.run.evaluations += 1
        return filling

    def _fill(self, capacity: int, choose: Choice, by_deadline: bool) -> Filling:
        rules, waiting, station_of = self._rules, self._waiting.copy(), [0] * len(self.times)
        station, taken, load, least_miss = 0, 0, np.zeros_like(self.times[0]), _NO_MISS
        state = rules.new_states(1)[0]
        while len(free := np.flatnonzero(waiting == 0)):
            free = joinable(rules, state, free, station) if rules.active else free
            loads = (load + self.times[free]).max(axis=1)
            least_miss = int(loads[loads > capacity].min(initial=least_miss))
            if not len(fitting := free[loads <= capacity]):
                if not taken and station >= rules.last_opening:
                    return Filling(station_of, NEVER, least_miss)
                station, taken, load[:], state[:] = station + 1, 0, 0, 0
                continue
            if rules.horizon and len(held := fitting[self._held[fitting]]):
                due = self._deadlines[held].min()
                fitting = held[self._deadlines[held] == due] if by_deadline or due == station else fitting
            task = choose(fitting)
            station_of[task], waiting[task], taken = station, -1, taken + 1
            waiting[self.successors[task]] -= 1
            load += self.times[task]
            if rules.active:
                join(rules, state, task)
        return Filling(station_of, station + 1, least_miss)

    def offer(self, filling: Filling) -> bool:
        """Whether there is a plan, and it keeps to the stations that were asked for."""
        stations = self.problem.model.most_stations or filling.stations
        if fits := filling.stations <= stations < NEVER:
            turns: list[list[Turn]] = [[] for _ in range(stations)]
            for task, station in enumerate(filling.station_of):
                turns[station].append(Turn(task))
            self.run.offer(plan_of(self.problem.model, (Station(tuple(own), (0,)) for own in turns)))
        return fits

    def peak(self, filling: Filling) -> int:
        loads = np.zeros((max(filling.station_of) + 1, self.times.shape[1]), np.int64)
        np.add.at(loads, filling.station_of, self.times)
        return int(loads.max())

    def least_capacity(self, stations: int) -> int:
        return max(int(self.times.max()), -(-self.work // stations))

    @property
    def work(self) -> int:
        return int(self.times.sum(axis=0).max())


@dataclass(frozen=True)
class _PriorityRule:
    polished: ClassVar[bool] = False  # the plan is the one that a student gets by hand

    def refusal(self, kind: type[Problem]) -> str | None:
        return (
            None
            if kind.kind == "simple"
            else "the textbook's rules are for the classic line, problem=simple. Try algo=auto"
        )

    def solve(self, problem: Any, run: Run) -> None:
        if problem.cycle_time is None and problem.model.most_stations is None:
            raise InputError("a textbook rule answers one question; give cycle_time or stations, or try algo=auto")
        mending = (
            f"the rule {rule.name}"
            for rule, _ in problem.restrictions.tests
            if Shortcut.MAXIMAL_LOADS not in rule.shortcuts
        )
        beyond = {
            "layout=u": problem.model.u_shaped,
            "a repair": problem.case.draft,
            "together": problem.restrictions.together,
        } | dict.fromkeys((*mending, *problem.opaque), True)
        beyond |= {feature.name.replace("_", " "): True for feature in problem.features()}
        if used := [name for name, value in beyond.items() if value]:
            raise InputError(f"the textbook's rules do not cover {' or '.join(used)}. Try algo=auto")
        capacity = None if problem.cycle_time is None else problem.model.ticks.count(problem.cycle_time)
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
        capacity = line.least_capacity(line.problem.model.most_stations or 1)
        line.offer(fill(capacity + int(line.times.max())))  # a plan in hand, in case the time runs out
        while not line.offer(filling := fill(capacity)) and filling.least_miss != _NO_MISS:
            if line.run.should_stop():
                return
            capacity = filling.least_miss

    def priorities(self, line: _Filler) -> list[Any]:
        """The highest goes first, and of equal ones the task that comes first in the table."""
        raise NotImplementedError


@dataclass(frozen=True)
class LargestCandidate(_PriorityRule):
    """The longest task first."""

    def priorities(self, line: _Filler) -> list[Any]:
        return list(map(line.weighted, line.times))


@dataclass(frozen=True)
class RankedPositionalWeight(_PriorityRule):
    """Helgeson and Birnie (1961): a task's own time plus that of all the tasks that must follow it."""

    def priorities(self, line: _Filler) -> list[Any]:
        count = len(line.times)
        reached = np.zeros((count, count // 8 + 1), np.uint8)  # a bit for the task, and for each that follows it
        for task in reversed(line.problem.line.order):
            reached[task] = np.bitwise_or.reduce(reached[line.successors[task]], axis=0)
            reached[task, task // 8] |= 128 >> task % 8
        return [line.weighted(np.unpackbits(row, count=count) @ line.times) for row in reached]


@dataclass(frozen=True)
class KilbridgeWester(_PriorityRule):
    """Kilbridge and Wester (1961): by the earliest column of the precedence diagram, and in it the longest first."""

    def priorities(self, line: _Filler) -> list[Any]:
        column = np.zeros(len(line.times), np.int64)
        for task in line.problem.line.order:
            after = line.successors[task]
            column[after] = np.maximum(column[after], column[task] + 1)
        return [(-place, line.weighted(times)) for place, times in zip(column.tolist(), line.times, strict=True)]


@dataclass(frozen=True, kw_only=True)
class Comsoal(_PriorityRule):
    """Arcus (1966): any free task that fits, at random, and the best of many such balances."""

    evaluations: Count | None

    def balance(self, line: _Filler, capacity: int | None) -> None:
        """For a number of stations, each balance tries a random cycle time between the bound and the best so far."""
        run, stations = line.run, line.problem.model.most_stations or 1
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
