"""Zoning and pins: which tasks must move as one, and whether the rules contradict each other."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from alb.core.errors import listing
from alb.core.exact import NEVER
from alb.core.line import Line
from alb.core.precedence import Arc, components, neighbours, reverse


@dataclass(frozen=True)
class Blocks:
    """A straight line in which tasks that must share a station are one block.

    That takes in every task on a precedence path between them. Arcs lead from lower blocks to higher ones.
    """

    block_of: tuple[int, ...]
    members: tuple[tuple[int, ...], ...]
    arcs: tuple[Arc, ...]
    apart: tuple[Arc, ...]
    pinned: tuple[int, ...]  # each block's station from 0, or -1

    @classmethod
    def of(cls, line: Line) -> "Blocks":
        block_of = _groups(line, straight=True)
        members = _members(line, block_of)
        pinned = [-1] * len(members)
        for task, station in line.pinned.items():
            pinned[block_of[task]] = station

        def between(pairs: tuple[Arc, ...]) -> tuple[Arc, ...]:
            return tuple(sorted({(block_of[a], block_of[b]) for a, b in pairs if block_of[a] != block_of[b]}))

        return cls(
            tuple(block_of),
            tuple(map(tuple, members)),
            between(line.arcs),
            between(line.apart),
            tuple(pinned),
        )

    def total(self, values: NDArray[np.int64]) -> NDArray[np.int64]:
        """Ticks given as [worker, task, ...] summed to [worker, block, ...]. NEVER stays NEVER."""
        where: Any = (slice(None), np.array(self.block_of))
        sums = np.zeros((values.shape[0], len(self.members), *values.shape[2:]), np.int64)
        np.add.at(sums, where, np.where(values == NEVER, 0, values))
        np.maximum.at(sums, where, np.where(values == NEVER, NEVER, 0))
        return sums


def forced_groups(line: Line, *, straight: bool = True) -> list[list[int]]:
    """The tasks that zoning and pins force into one station, a list for each group; lone tasks too."""
    return _members(line, _groups(line, straight))


def contradictions(line: Line, stations: int | None, *, straight: bool = True) -> list[str]:
    """Reasons why no plan can keep the zoning and the pins, whatever the times are.

    On a U-line a task between two others can lie further along, so precedence forces nothing there.
    """
    name, group_of = line.tasks, _groups(line, straight)
    groups = _members(line, group_of)
    reasons = [
        f"zoning contradicts itself: tasks {name[a]} and {name[b]} must be apart, but together, pinned and "
        f"precedence put {listing(name[task] for task in groups[group_of[a]])} in one station"
        for a, b in line.apart
        if group_of[a] == group_of[b]
    ]
    reasons += [
        f"task {name[task]} is pinned to station {station + 1}, but the line has only {stations}"
        for task, station in line.pinned.items()
        if stations is not None and station >= stations
    ]
    if not line.pinned:
        return reasons
    # The task with the latest pin that each group may not come before, handed on along the arcs.
    latest: dict[int, int] = {}
    earlier = neighbours(len(groups), ((group_of[b], group_of[a]) for a, b in line.arcs if straight))
    for number, group in enumerate(groups):
        own = [task for task in group if task in line.pinned]
        pins = own + [latest[other] for other in earlier[number] if other in latest]
        if pins:
            last = latest[number] = max(pins, key=line.pinned.__getitem__)
            reasons += [
                f"pins contradict each other: task {name[task]} is pinned to station {line.pinned[task] + 1}, "
                f"but cannot come before task {name[last]}, pinned to station {line.pinned[last] + 1}"
                for task in own
                if line.pinned[task] < line.pinned[last]
            ][:1]
    return reasons


def _groups(line: Line, straight: bool) -> list[int]:
    first_at: dict[int, int] = {}
    ties = [*line.together, *((first_at.setdefault(at, task), task) for task, at in line.pinned.items())]
    return components(len(line.tasks), [*(line.arcs if straight else ()), *ties, *reverse(ties)])


def _members(line: Line, group_of: list[int]) -> list[list[int]]:
    return neighbours(max(group_of) + 1, ((group_of[task], task) for task in line.order))
