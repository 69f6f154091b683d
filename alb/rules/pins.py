"""Pins: tasks that are fixed to one station each."""

from collections.abc import Iterator
from dataclasses import dataclass

from alb.core import schema
from alb.core.case import Table
from alb.core.primitives import Allowed
from alb.core.rule import Rule, Shortcut, Stations


class Pins(Rule):
    @dataclass(frozen=True)
    class Settings:
        pinned: dict[str, schema.Stations]

    name = "pins"
    shortcuts = (Shortcut.MAXIMAL_LOADS, Shortcut.DOMINANCE, Shortcut.MERGING)

    def __init__(self, table: Table, settings: Settings) -> None:
        super().__init__(table, settings)
        self._pins = {table.number_of(task, "pinned"): station for task, station in settings.pinned.items()}

    def violations(self, stations: Stations) -> Iterator[str]:
        for number, tasks in enumerate(stations, 1):
            for task in tasks:
                if self._pins.get(task, number) != number:
                    where = f"task {self.table.tasks[task]} (station {number})"
                    yield self.breach(f"{where} is pinned to station {self._pins[task]}", [task], number)

    def lower(self) -> list[Allowed]:
        return [Allowed(task, [pin - 1], wording=f"pinned to station {pin}") for task, pin in self._pins.items()]

    def dominance_class(self, task: int) -> int | None:
        return self._pins.get(task)


RULE = Pins
