"""A line with one worker a station as the beam and the local search take it, and a plan as they give it back."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from alb.core.blocks import Blocks
from alb.core.exact import NEVER, Ints
from alb.core.margins import Margins
from alb.core.one_worker import OneWorkerLine
from alb.core.primitives import Homes, Resource
from alb.core.restrictions import Restrictions
from alb.core.rule import Shortcut
from alb.kernels.margins import MarginRule
from alb.kernels.matching import NONE, matched
from alb.kernels.station import StationRules


@dataclass(frozen=True)
class Arrays:
    """The search's tasks are the line's blocks, so every arc leads to a higher number. Stations count from 0."""

    times: Ints  # [worker, task, model] in ticks; NEVER where the worker cannot do the task
    costs: Ints  # of a station with that worker. With a limit on stations, the cheapest costs 0.
    restrictions: Restrictions
    blocks: Blocks
    stations: int | None = None
    u_shaped: bool = False
    named: bool = False  # each worker stands at one station at most; otherwise workers are types
    budget: int | None = None  # the most that a plan may cost
    margins: Margins | None = None
    needs: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # as in `OneWorkerLine`

    @classmethod
    def of(cls, problem: OneWorkerLine, costs: Sequence[int], *, counting_moves: bool = True) -> "Arrays":
        restrictions = problem.restrictions
        restrictions = restrictions.without(Homes) if problem.homes and not counting_moves else restrictions
        # Tasks that share a station may lie on different legs of a U, or have different homes. Then they stay apart.
        blocks = (Blocks.single if problem.u_shaped or restrictions.all(Homes) else Blocks.of)(restrictions)
        margins = problem.margins and replace(
            problem.margins, variances=blocks.total(problem.margins.variances[None])[0]
        )
        needs = [max(problem.needs[task] for task in tasks) for tasks in blocks.members if problem.needs]
        return cls(
            blocks.total(problem.times.array),
            np.array(costs, np.int64),
            restrictions,
            blocks,
            problem.station_limit,
            problem.u_shaped,
            problem.named,
            problem.budget,
            margins,
            np.array(needs, np.int64),
        )

    def by_block(self, by_task: Ints) -> Ints:
        return by_task[self._leaders]

    def by_task(self, by_block: Ints) -> Ints:
        return by_block[list(self.blocks.block_of)]

    def loads(self, station_of: Ints, worker_at: Ints) -> Ints:
        """[station, model]"""
        loads = np.zeros((len(worker_at), self.times.shape[2]), np.int64)
        np.add.at(loads, station_of, self.times[worker_at[station_of], np.arange(self.tasks)])
        if self.margins:
            variances = np.zeros_like(loads)
            np.add.at(variances, station_of, self.margins.variances)
            loads += self.margin_rule.of_each(variances, worker_at)
        return loads

    def sizes(self, capacity: int) -> Ints:
        """What bounds take for the times: at any station within the capacity, the sizes add up to no more than that."""
        if self.margins and capacity not in self._sizes:
            self._sizes.clear()
            self._sizes[capacity] = np.maximum(self.margins.sizes(self.times, capacity), self._overlong(capacity))
        return self._sizes.get(capacity, self.times)

    def _overlong(self, capacity: int) -> Ints:
        return np.where(self.alone > capacity, self.alone, 0)

    @cached_property
    def _sizes(self) -> dict[int, Ints]:
        return {}

    @cached_property
    def alone(self) -> Ints:
        """[worker, task, model]: the load of a station with only this task."""
        if not self.margins:
            return self.times
        workers = (np.full(self.tasks, worker) for worker in range(self.workers))
        return self.times + np.stack([self.margin_rule.of_each(self.margins.variances, each) for each in workers])

    @cached_property
    def margin_rule(self) -> MarginRule:
        return MarginRule.of(self.margins)

    @cached_property
    def homes(self) -> Ints | None:
        """Each task's station today, or NONE. There are none unless moves count."""
        if not (homes := self.restrictions.one(Homes)):
            return None
        return self.by_block(np.array(homes.numbers))

    @cached_property
    def most_moves(self) -> int:
        homes = self.restrictions.one(Homes)
        return homes.limit if homes else 0

    def matched(self, station_of: Ints, stations: int) -> tuple[int, Ints]:
        """The plan's moves, and which of today's stations each of its own is."""
        if self.homes is None:
            return 0, np.full(stations, NONE)
        moves, was = matched(self.homes, station_of[None], stations)
        return int(moves[0]), was[0]

    def fully_staffed(self, worker_at: Ints) -> Ints:
        """The stations that the plan does not use get the named workers who are left, or a type that is free."""
        if self.named:
            return np.append(worker_at, np.setdiff1d(np.arange(self.workers), worker_at))
        unused = self.stations - len(worker_at) if self.stations and not self.costs.min() else 0
        return np.append(worker_at, np.full(unused, self.costs.argmin()))

    @cached_property
    def _leaders(self) -> Ints:
        return np.array([members[0] for members in self.blocks.members])

    @property
    def tasks(self) -> int:
        return self.times.shape[1]

    @property
    def workers(self) -> int:
        return self.times.shape[0]

    def allows(self, shortcut: Shortcut) -> bool:
        # Stations that are filled from the end have no numbers yet, whatever a rule may declare.
        numbered = shortcut is Shortcut.REVERSAL and self.restrictions.last_opening >= 0
        return shortcut in self.restrictions.shortcuts and not numbered

    @cached_property
    def rules(self) -> StationRules:
        return StationRules.of(self.restrictions, self.blocks.members)

    @cached_property
    def resources(self) -> list[tuple[Ints, int]]:
        """Each resource's amounts, as [1, task, 1], and its limit."""
        limited = (each for each in self.restrictions.all(Resource) if each.limit)
        return [(self.blocks.total(each.amounts[None, :, None]), each.limit) for each in limited]

    @cached_property
    def most_stations(self) -> int:
        """No plan needs more: after the last opening, no station need be empty."""
        enough = self.restrictions.last_opening + 1 + self.tasks
        return enough if self.stations is None else min(enough, self.stations)

    @cached_property
    def most_cost(self) -> int:
        return min(self.most_stations * int(self.costs.max()), self.budget or NEVER + 1)

    @cached_property
    def most_load(self) -> int:
        everything = int(np.where(self.times == NEVER, 0, self.times).sum(axis=1).max())
        return everything + (self.margins.widest if self.margins else 0)

    @cached_property
    def least_load(self) -> int:
        """The longest task, in the best hands."""
        return int(self.alone.max(axis=2).min(axis=0).max())

    @cached_property
    def fastest(self) -> Ints:
        """[task, model], by whoever is fastest."""
        return self.times.min(axis=0)


@dataclass(frozen=True)
class Balance:
    station_of: Ints
    worker_at: Ints
    peak: int  # the highest load
    cost: int
    back: Ints  # 1 for a task on the return leg of a U
    moves: int = 0

    @classmethod
    def of(cls, arrays: Arrays, station_of: Ints, worker_at: Ints, back: Ints | None = None) -> "Balance":
        """Without `back`, tasks go on the way out where they can."""
        if back is None:
            back = np.zeros_like(station_of)
            if arrays.u_shaped:
                back += arrays.by_block(
                    np.array(arrays.restrictions.line.return_leg(arrays.by_task(station_of).tolist()))
                )
        peak = int(arrays.loads(station_of, worker_at).max())
        moves = 0 if arrays.homes is None else arrays.matched(station_of, len(worker_at))[0]
        return cls(station_of, worker_at, peak, int(arrays.costs[worker_at].sum()), back, moves)

    def on(self, arrays: Arrays, own: Arrays) -> "Balance":
        """The same plan in other arrays of the same line."""
        station_of, back = (arrays.by_block(own.by_task(each)) for each in (self.station_of, self.back))
        return Balance.of(arrays, station_of, self.worker_at, back)
