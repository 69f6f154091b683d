"""A line with one worker a station as the beam and the local search take it, and a plan as they give it back."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from alb.core.blocks import Blocks
from alb.core.exact import NEVER, Ints
from alb.core.one_worker import OneWorkerLine
from alb.core.primitives import Resource
from alb.core.restrictions import Restrictions
from alb.core.rule import Shortcut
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

    @classmethod
    def of(cls, problem: OneWorkerLine, costs: Sequence[int]) -> "Arrays":
        # Tasks that share a station of a U may lie on different legs, so they cannot become one block.
        blocks = (Blocks.single if problem.u_shaped else Blocks.of)(problem.restrictions)
        times, shape = blocks.total(problem.times.array), (problem.stations, problem.u_shaped, problem.named)
        return cls(times, np.array(costs, np.int64), problem.restrictions, blocks, *shape)

    def by_block(self, by_task: Ints) -> Ints:
        return by_task[self._leaders]

    def by_task(self, by_block: Ints) -> Ints:
        return by_block[list(self.blocks.block_of)]

    def loads(self, station_of: Ints, worker_at: Ints) -> Ints:
        """[station, model]"""
        loads = np.zeros((len(worker_at), self.times.shape[2]), np.int64)
        np.add.at(loads, station_of, self.times[worker_at[station_of], np.arange(self.tasks)])
        return loads

    def fully_staffed(self, worker_at: Ints) -> Ints:
        """The stations that the plan does not use get the named workers who are left, or the cheapest type."""
        if self.named:
            return np.append(worker_at, np.setdiff1d(np.arange(self.workers), worker_at))
        return np.append(worker_at, np.full((self.stations or len(worker_at)) - len(worker_at), self.costs.argmin()))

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
        return self.most_stations * int(self.costs.max())

    @cached_property
    def most_load(self) -> int:
        return int(np.where(self.times == NEVER, 0, self.times).sum(axis=1).max())

    @cached_property
    def least_load(self) -> int:
        """The longest task, in the best hands."""
        return int(self.times.max(axis=2).min(axis=0).max())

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
        return cls(station_of, worker_at, peak, int(arrays.costs[worker_at].sum()), back)
