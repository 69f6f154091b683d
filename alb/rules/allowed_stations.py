"""Allowed stations: the column `allowed_stations` lists where a task may be, as in `1-3 5`."""

from collections.abc import Iterator, Sequence
from typing import Any

from alb.core.case import Table
from alb.core.errors import raise_all
from alb.core.primitives import Allowed
from alb.core.rule import Rule, Shortcut, Stations

_ANY = ("", "-", "–", "—", "any", "all")


class AllowedStations(Rule):
    name = "allowed_stations"
    columns = {"allowed_stations": str}  # noqa: RUF012
    similar_header = r"(?=.*station)(?=.*(allow|permit|possib|eligib|feasib))"
    shortcuts = (Shortcut.MAXIMAL_LOADS, Shortcut.DOMINANCE, Shortcut.MERGING)

    def __init__(self, table: Table, settings: Any) -> None:
        super().__init__(table, settings)
        self._cells = table.column("allowed_stations")
        places = table.places
        self._spans = {
            task: places.stretches(cell) for task, cell in enumerate(self._cells) if cell.lower() not in _ANY
        }
        example = (
            "or ranges of them such as 020-040" if places.labels else "as in 1-3 5, or 4+ for 4 and all later ones"
        )
        faults = {task: f"list {places.wording}, {example}" for task, own in self._spans.items() if not own}
        faults |= {
            task: "name one side or none" for task, own in self._spans.items() if len({each.side for each in own}) > 1
        }
        raise_all(
            [
                f"task {table.tasks[task]}: allowed_stations is '{self._cells[task]}', but must {fault}"
                for task, fault in faults.items()
            ]
        )

    def violations(self, stations: Stations) -> Iterator[str]:
        for number, tasks in enumerate(stations, 1):
            for task in filter(self._spans.__contains__, tasks):
                if not any(
                    first < number and (last is None or number - 1 <= last) for first, last, _ in self._spans[task]
                ):
                    sentence = f"task {self.table.tasks[task]} (station {number}) is {self._wording(task)}"
                    yield self.breach(sentence, [task], number)

    def lower(self) -> Iterator[Allowed]:
        for task, spans in self._spans.items():
            onward = min((first for first, last, _ in spans if last is None), default=None)
            ranges = [range(first, last + 1) for first, last, _ in spans if last is not None]
            yield Allowed(task, ranges, onward, self._wording(task), spans[0].side)

    def dominance_class(self, task: int) -> tuple[object, ...]:
        return self._spans.get(task, ())

    def describe(self, tasks: Sequence[int]) -> dict[str, str]:
        held = (f"{self.table.tasks[task]} ({self._cells[task]})" for task in tasks if task in self._spans)
        return {"tasks (allowed stations)": ", ".join(held)}

    def _wording(self, task: int) -> str:
        cell = self._cells[task]
        noun = "" if self.table.places.labels else "station " if cell.isdecimal() else "stations "
        return f"allowed only at {noun}{cell}"


RULE = AllowedStations
