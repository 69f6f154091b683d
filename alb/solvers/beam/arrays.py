"""What the engine balances, and what it gives back."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from alb.core.exact import NEVER, Ints
from alb.core.precedence import Arc


@dataclass(frozen=True)
class Arrays:
    """Tasks are numbered so that every arc leads to a higher number. Stations count from 0."""

    times: Ints  # [worker, task, model] in ticks; NEVER where the worker cannot do the task
    costs: Ints  # of a station with that worker. With a limit on stations, the cheapest costs 0.
    arcs: Sequence[Arc]
    pins: Ints  # each task's station, or -1
    apart: Sequence[Arc] = ()
    together: Sequence[Arc] = ()
    stations: int | None = None
    u_shaped: bool = False
    named: bool = False  # each worker stands at one station at most; otherwise workers are types

    @property
    def tasks(self) -> int:
        return self.times.shape[1]

    @property
    def workers(self) -> int:
        return self.times.shape[0]

    @cached_property
    def last_pin(self) -> int:
        return int(self.pins.max())

    @cached_property
    def most_stations(self) -> int:
        """No plan needs more: after the last pin, no station need be empty."""
        enough = self.last_pin + 1 + self.tasks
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
