"""Allowed stations: the column `allowed_stations` lists where a task may be, as in `1-3 5`."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from alb.core.case import Table
from alb.core.errors import raise_all
from alb.core.primitives import Allowed
from alb.core.rows import MOST_STATIONS
from alb.core.rule import Rule, Shortcut, Stations

_ANY = ("", "-", "–", "—", "any", "all")
_SPAN = re.compile(r"([0-9]{1,9})(?:\.0+)?(?:-([0-9]{1,9})|(\+))?")


class AllowedStations(Rule):
    name = "allowed_stations"
    columns = {"allowed_stations": str}  # noqa: RUF012
    similar_header = r"(?=.*station)(?=.*(allow|permit|possib|eligib|feasib))"
    shortcuts = (Shortcut.MAXIMAL_LOADS, Shortcut.DOMINANCE, Shortcut.MERGING)

    def __init__(self, table: Table, settings: Any) -> None:
        super().__init__(table, settings)
        self._cells = table.column("allowed_stations")
        spans = {task: _spans(cell) for task, cell in enumerate(self._cells) if cell.lower() not in _ANY}
        raise_all(
            [
                f"task {table.tasks[task]}: allowed_stations is '{self._cells[task]}', but must list stations from 1 "
                f"to {MOST_STATIONS}, as in 1-3 5, or 4+ for 4 and all later ones"
                for task, own in spans.items()
                if not own
            ]
        )
        self._spans = spans

    def violations(self, stations: Stations) -> Iterator[str]:
        for number, tasks in enumerate(stations, 1):
            for task in filter(self._spans.__contains__, tasks):
                if not any(first <= number <= (last or number) for first, last in self._spans[task]):
                    sentence = f"task {self.table.tasks[task]} (station {number}) is {self._wording(task)}"
                    yield self.breach(sentence, [task], number)

    def lower(self) -> Iterator[Allowed]:
        for task, spans in self._spans.items():
            onward = min((first - 1 for first, last in spans if not last), default=None)
            yield Allowed(task, [range(first - 1, last) for first, last in spans if last], onward, self._wording(task))

    def dominance_class(self, task: int) -> tuple[tuple[int, int | None], ...]:
        return self._spans.get(task, ())

    def describe(self, tasks: Sequence[int]) -> dict[str, str]:
        held = (f"{self.table.tasks[task]} ({self._cells[task]})" for task in tasks if task in self._spans)
        return {"tasks (allowed stations)": ", ".join(held)}

    def _wording(self, task: int) -> str:
        return f"allowed only at station{'' if self._cells[task].isdecimal() else 's'} {self._cells[task]}"


def _spans(cell: str) -> tuple[tuple[int, int | None], ...]:
    """The first and the last station of each run, where None is no end. Empty if the cell cannot be read."""
    joined = re.sub(r"\s*(?:[-–—−]|\.\.|\bto\b)\s*", "-", cell.strip("[](){} "))
    spans = []
    for word in re.split(r"[\s,;]+", joined.strip(",;")):
        if not (match := _SPAN.fullmatch(word)):
            return ()
        first, last = int(match[1]), int(match[2] or match[1])
        if not 1 <= first <= last <= MOST_STATIONS:
            return ()
        spans.append((first, None if match[3] else last))
    return tuple(spans)


RULE = AllowedStations
