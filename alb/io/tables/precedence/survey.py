"""The evidence that a column lists tasks."""

from collections.abc import Collection
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from alb.io.tables.numbers import looks_numeric

Link = tuple[int, int]
"""The places of two tasks."""


def is_acyclic(links: Collection[Link]) -> bool:
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for first, then in links:
        sorter.add(then, first)
    try:
        sorter.prepare()
    except CycleError:
        return False
    return True


@dataclass
class Survey:
    tasks: int
    empty: int = 0  # cells that name no task
    strange: int = 0  # cells that hold something, and no task
    referring: int = 0  # cells that hold a task
    several: int = 0  # cells that hold several and nothing else, and could not be one number
    unknown: int = 0  # words that are no task
    links: list[Link] = field(default_factory=list)  # the cell's own task, and one that it names
    up: int = 0  # links that lead up the table
    down: int = 0
    own: int = 0
    by_position: bool = False

    def add(self, own: int, places: list[int | None], cell: str) -> None:
        known = [place for place in places if place is not None]
        self.links += [(own, place) for place in known]
        self.up += sum(place < own for place in known)
        self.down += sum(place > own for place in known)
        self.own += known.count(own)
        self.unknown += len(places) - len(known)
        self.empty += not places
        self.referring += bool(known)
        self.strange += bool(places) and not known
        self.several += len(known) == len(places) > 1 and not looks_numeric(cell)

    @property
    def side(self) -> int:
        """-1 if every link leads up the table, 1 if every link leads down, and else 0."""
        return (self.down > 0) - (self.up > 0)

    @property
    def mostly_known(self) -> bool:
        return self.referring > self.strange

    @property
    def thin(self) -> bool:
        """Precedence names most tasks. A count of screws or a grade repeats a few values."""
        return not self.several and 2 * len({other for _, other in self.links}) < self.tasks - 1

    @property
    def could_be_links(self) -> bool:
        """Some task has to come first, so some cell is empty. One slip is allowed in a column that is full of links."""
        slips = len(self.links) // 5 if self.several else 0
        return self.empty > 0 and self.mostly_known and self.own <= slips and (slips > 0 or is_acyclic(self.links))

    @property
    def leads_up(self) -> bool:
        return self.empty > 0 and self.side < 0 and not (self.own or self.unknown)
