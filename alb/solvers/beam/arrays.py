"""What the engine balances, and what it gives back."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from alb.core.blocks import Blocks
from alb.core.exact import NEVER, Ints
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

    @classmethod
    def of(cls, arrays: Arrays, station_of: Ints, worker_at: Ints) -> "Balance":
        loads = np.zeros((len(worker_at), arrays.times.shape[2]), np.int64)
        np.add.at(loads, station_of, arrays.times[worker_at[station_of], np.arange(arrays.tasks)])
        return cls(station_of, worker_at, int(loads.max()), int(arrays.costs[worker_at].sum()))
