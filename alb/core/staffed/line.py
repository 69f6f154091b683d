"""The data that the encodings and the model work on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from alb.core.checks import Plan
from alb.core.exact import NEVER, Ticks
from alb.core.line import Line
from alb.core.times import Times

PlanMaker = Callable[[Sequence[int], Sequence[int], Sequence[bool]], Plan]
"""From each task's station, each station's worker type and each task's being on the return leg."""


@dataclass(frozen=True, kw_only=True)
class StaffedLine:
    line: Line
    times: Times
    costs: tuple[Fraction, ...]  # of each type
    cost_name: str  # the objective that the sum of the costs is
    objectives: tuple[str, ...]
    cycle_time: Fraction | None
    stations: int | None  # at most
    plan_of: PlanMaker
    staff_all: bool = False  # exactly `stations`, all paid for
    u_shaped: bool = False

    @cached_property
    def cost_ticks(self) -> Ticks:
        return Ticks.fitting(self.costs, "worker costs")

    @cached_property
    def prices(self) -> list[int]:
        return [self.cost_ticks.count(cost) for cost in self.costs]

    @cached_property
    def fastest(self) -> NDArray[np.int64]:
        """Each task's least ticks over the types, as [task, model]."""
        least = self.times.array.min(axis=0)
        return np.where(least == NEVER, 0, least)

    @cached_property
    def longest_cycle(self) -> int:
        """No station's load passes this, in ticks."""
        array = self.times.array
        everything = int(np.where(array == NEVER, 0, array).sum(axis=1).max())
        return everything if self.cycle_time is None else min(everything, self.times.ticks.count(self.cycle_time))

    @property
    def pinned_stations(self) -> int:
        """The stations up to the last pin. Only among these can an empty one be of use."""
        return max(self.line.pinned.values(), default=-1) + 1

    @cached_property
    def most_stations(self) -> int:
        """Enough stations for some plan at every point of the front."""
        if self.staff_all and self.stations is not None:
            return self.stations
        most = self.pinned_stations + len(self.line.tasks)
        if len(self.costs) == 1:
            # Past the pins, two neighbours can merge unless they overrun the cycle time or hold tasks to keep apart.
            cycle = self.longest_cycle if self.cycle_time is not None else int(self.fastest.max())
            pairs = int(self.fastest.max(axis=1).sum()) // max(cycle, 1) + len(self.line.apart)
            most = min(most, self.pinned_stations + 2 * pairs + 1)
        return min(most, self.stations or most)

    def least_cycle(self, stations: int) -> int:
        return max(int(self.fastest.max()), -(-int(self.fastest.sum(axis=0).max()) // stations))

    def least_stations(self, cycle: int) -> int:
        if self.staff_all:
            return self.most_stations
        return max(1, self.pinned_stations, -(-int(self.fastest.sum(axis=0).max()) // max(cycle, 1)))
