"""Pins: tasks that are fixed to one station each."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any

from alb.core.case import Table
from alb.core.errors import InputError
from alb.core.primitives import Allowed
from alb.core.rule import Rule, Shortcut, Stations


class Pins(Rule):
    @dataclass(frozen=True)
    class Settings:
        pinned: Annotated[dict[str, str], "Tasks that are fixed to a station, as in weld: 3."]

    name = "pins"
    shortcuts = (Shortcut.MAXIMAL_LOADS, Shortcut.DOMINANCE, Shortcut.MERGING)

    def __init__(self, table: Table, settings: Settings) -> None:
        super().__init__(table, settings)
        self._pins = {}
        for task, station in settings.pinned.items():
            if not (post := table.places.post(station)):
                raise InputError(f"pinned: task {task} has '{station}', but must have one of {table.places.wording}")
            self._pins[table.number_of(task, "pinned")] = post

    def violations(self, stations: Stations) -> Iterator[str]:
        for number, tasks in enumerate(stations, 1):
            for task in filter(self._pins.__contains__, tasks):
                if self._pins[task].first != number - 1:
                    sentence = f"task {self.table.tasks[task]} (station {number}) is {self._wording(task)}"
                    yield self.breach(sentence, [task], number)

    def lower(self) -> list[Allowed]:
        return [Allowed(task, [pin.first], None, self._wording(task), pin.side) for task, pin in self._pins.items()]

    def dominance_class(self, task: int) -> object:
        return self._pins.get(task)

    def stated(self) -> dict[str, Any]:
        """A position is a number, and a label is text."""
        pins = {task: self._pins[self.table.number_of(task, "pinned")] for task in self.settings.pinned}
        places = self.table.places
        return {
            "pinned": {
                task: places.name(pin.first, pin.side) if places.labels else pin.first + 1 for task, pin in pins.items()
            }
        }

    def _wording(self, task: int) -> str:
        return f"pinned to {self.table.places.name(self._pins[task].first, self._pins[task].side)}"


RULE = Pins
