"""Which tasks must move as one, and between which stations they can lie."""

from dataclasses import dataclass
from functools import reduce
from operator import and_
from typing import Any

import numpy as np

from alb.core.exact import NEVER, Ints
from alb.core.precedence import Arc, components, neighbours, reverse
from alb.core.primitives import ANYWHERE
from alb.core.restrictions import Restrictions, first_of


@dataclass(frozen=True)
class Blocks:
    """A line in which tasks that must share a station are one block. Arcs lead from lower blocks to higher ones.

    On a straight line, a block takes in every task on a precedence path between its tasks.
    """

    block_of: tuple[int, ...]
    members: tuple[tuple[int, ...], ...]
    arcs: tuple[Arc, ...]
    allowed: tuple[int, ...]  # each block's stations, as bits

    @classmethod
    def of(cls, restrictions: Restrictions) -> "Blocks":
        """For a straight line."""
        return cls._grouped(restrictions, forced_groups(restrictions), restrictions.line.arcs)

    @classmethod
    def unordered(cls, restrictions: Restrictions) -> "Blocks":
        """For a U-line. A task between two others can lie further along there, so precedence forces nothing."""
        return cls._grouped(restrictions, forced_groups(restrictions, straight=False), ())

    @classmethod
    def single(cls, restrictions: Restrictions) -> "Blocks":
        """A block for each task, in an order that keeps precedence."""
        return cls._grouped(restrictions, [[task] for task in restrictions.line.order], restrictions.line.arcs)

    @classmethod
    def _grouped(cls, restrictions: Restrictions, groups: list[list[int]], arcs: tuple[Arc, ...]) -> "Blocks":
        number = {task: block for block, tasks in enumerate(groups) for task in tasks}
        return cls(
            tuple(number[task] for task in range(len(number))),
            tuple(map(tuple, groups)),
            tuple(sorted({(number[a], number[b]) for a, b in arcs if number[a] != number[b]})),
            tuple(reduce(and_, (restrictions.allowed.get(task, ANYWHERE) for task in tasks)) for tasks in groups),
        )

    def total(self, values: Ints) -> Ints:
        """Ticks given as [worker, task, ...] summed to [worker, block, ...]. NEVER stays NEVER."""
        where: Any = (slice(None), np.array(self.block_of))
        sums = np.zeros((values.shape[0], len(self.members), *values.shape[2:]), np.int64)
        np.add.at(sums, where, np.where(values == NEVER, 0, values))
        np.maximum.at(sums, where, np.where(values == NEVER, NEVER, 0))
        return sums

    def earliest(self) -> Ints:
        """The first station that each block can have, given what its predecessors are allowed."""
        first = list(map(first_of, self.allowed))
        for tail, head in self.arcs:
            if first[tail] > first[head]:
                first[head] = first[tail] + first_of(self.allowed[head] >> first[tail])
        return np.array(first, np.int64)

    def latest(self, stations: int | None = None) -> Ints:
        """The last station that each block can have, given what its successors are allowed. NEVER if there is none."""

        def up_to(mask: int, last: int) -> int:
            mask &= ANYWHERE if last == NEVER else (2 << last) - 1
            return NEVER if mask < 0 else max(0, mask.bit_length() - 1)

        last = [up_to(mask, NEVER if stations is None else stations - 1) for mask in self.allowed]
        for tail, head in reversed(self.arcs):
            if last[head] < last[tail]:
                last[tail] = up_to(self.allowed[tail], last[head])
        return np.array(last, np.int64)

    def within_windows(self, station_of: Ints, stations: int) -> Ints:
        """Stations that keep precedence, moved just far enough to lie between each block's earliest and latest."""
        return np.clip(station_of, self.earliest(), self.latest(stations))


def forced_groups(restrictions: Restrictions, *, straight: bool = True) -> list[list[int]]:
    """The tasks that the rules force into one station, a list for each group; lone tasks too."""
    line, first_at = restrictions.line, dict[int, int]()
    ties = [
        *restrictions.together,
        *((first_at.setdefault(at, task), task) for task, at in restrictions.pinned.items()),
    ]
    group_of = components(len(line.tasks), [*(line.arcs if straight else ()), *ties, *reverse(ties)])
    return neighbours(max(group_of) + 1, ((group_of[task], task) for task in line.order))
