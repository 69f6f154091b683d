"""Zoning: tasks that must share a station, and tasks that must not."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, pairwise
from typing import Annotated

from alb.core.case import Table
from alb.core.errors import InputError, listing
from alb.core.primitives import Apart, Primitive, Together
from alb.core.rule import Rule, Shortcut, Stations

Groups = list[list[str]]


class Zoning(Rule):
    @dataclass(frozen=True)
    class Settings:
        together: Annotated[Groups, "Tasks that must share a station, as in [a, b], [c, d]."] = field(
            default_factory=list
        )
        apart: Annotated[Groups, "Tasks that must not share a station, as in [paint, weld]."] = field(
            default_factory=list
        )

    name = "zoning"
    # Solvers move tasks that are `Together` as one, and count the merges that `Apart` can prevent.
    shortcuts = tuple(Shortcut)

    def __init__(self, table: Table, settings: Settings) -> None:
        super().__init__(table, settings)
        self._together, self._apart = self._groups("together", settings.together), self._groups("apart", settings.apart)
        self._named = {task for group in self._together + self._apart for task in group}

    def _groups(self, key: str, lists: Groups) -> list[list[int]]:
        groups = [[self.table.number_of(task, key) for task in group] for group in lists]
        if any(len(set(group)) < max(2, len(group)) for group in groups):
            raise InputError(f"{key}: each group needs two or more different tasks, as in [[a, b]]")
        return groups

    def violations(self, stations: Stations) -> Iterator[str]:
        name, at = self.table.tasks, {task: number for number, tasks in enumerate(stations, 1) for task in tasks}
        for group in self._together:
            for a, b in pairwise(filter(at.__contains__, group)):
                if at[a] != at[b]:
                    both = f"task {name[a]} (station {at[a]}) and task {name[b]} (station {at[b]})"
                    yield self.breach(f"{both} must be together", [a, b], at[a])
        for group in self._apart:
            for a, b in combinations(filter(at.__contains__, group), 2):
                if at[a] == at[b]:
                    sentence = f"tasks {name[a]} and {name[b]} must be apart, but both are at station {at[a]}"
                    yield self.breach(sentence, [a, b], at[a])

    def lower(self) -> list[Primitive]:
        return [*map(Together, self._together), *map(Apart, self._apart)]

    def dominance_class(self, task: int) -> int | None:
        return task if task in self._named else None

    def obstacles(self, groups: Stations, stations: int | None) -> Iterator[str]:
        name, group_of = self.table.tasks, {task: group for group in groups for task in group}
        for tasks in self._apart:
            for a, b in combinations(tasks, 2):
                if group_of[a] is group_of[b]:
                    yield (
                        f"zoning contradicts itself: tasks {name[a]} and {name[b]} must be apart, but together, "
                        f"pinned and precedence put {listing(name[task] for task in group_of[a])} in one station"
                    )
            if stations is not None and len(tasks) > stations:
                yield (
                    f"tasks {listing(name[task] for task in tasks)} must be apart, but the line has only {stations}. "
                    f"It takes {len(tasks)} stations"
                )


RULE = Zoning
