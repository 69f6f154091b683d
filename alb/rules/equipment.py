"""Equipment: a station's tasks may need only so many different kinds of machine or tool."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated

from alb.core.case import Table
from alb.core.errors import listing
from alb.core.exact import task_id
from alb.core.primitives import Kinds
from alb.core.rule import Rule, Shortcut, Stations
from alb.core.schema import Count

_NONE = ("", "-", "–", "—", "none", "n/a")
_ALIKE = re.compile(r"(equipment|machines?|m/c|tools?|tooling)( (type|kind|used|needed|required))?", re.IGNORECASE)


def kinds_in(table: Table) -> list[list[str]]:
    """The equipment that each task needs. Press and press are one kind, spelled as it first was."""
    spelling: dict[str, str] = {}
    cells = (
        [task_id(" ".join(kind.split())) for kind in re.split("[,;\n]", cell)] for cell in table.column("equipment")
    )
    return [
        sorted({spelling.setdefault(kind.casefold(), kind) for kind in cell if kind.lower() not in _NONE})
        for cell in cells
    ]


class Equipment(Rule):
    @dataclass(frozen=True)
    class Settings:
        max_equipment: Annotated[Count, "The most kinds of equipment that one station may need."]

    name = "equipment"
    columns = {"equipment": str}  # noqa: RUF012
    shortcuts = (Shortcut.MAXIMAL_LOADS, Shortcut.DOMINANCE, Shortcut.REVERSAL)

    def __init__(self, table: Table, settings: Settings) -> None:
        super().__init__(table, settings)
        self._most, self._kinds = settings.max_equipment, kinds_in(table)
        self._kind_count = len(set().union(*self._kinds))

    @classmethod
    def offer(cls, texts: Sequence[str], numbers: Sequence[str]) -> str | None:
        headers = sorted(filter(_ALIKE.fullmatch, (*texts, *numbers)), key=lambda header: header != "equipment")
        if not headers:
            return None
        named = "" if headers[0] == "equipment" else f' "columns.equipment={headers[0]}"'
        return f"To allow a station only N kinds of {headers[0]}, add max_equipment=N{named}."

    def violations(self, stations: Stations) -> Iterator[str]:
        for number, tasks in enumerate(stations, 1):
            if len(kinds := self._needed(tasks)) > self._most:
                needing = (task for task in tasks if self._kinds[task])
                yield self.breach(f"station {number} needs {self._too_many(kinds)}", needing, number)

    def lower(self) -> list[Kinds]:
        return [Kinds(self._kinds, self._most)]

    def dominance_class(self, task: int) -> tuple[str, ...]:
        return tuple(self._kinds[task])

    def obstacles(self, groups: Stations, stations: int | None) -> Iterator[str]:
        for tasks in groups:
            if len(kinds := self._needed(tasks)) > self._most:
                yield f"{self.subject(tasks, 'need')} {self._too_many(kinds)}. It takes max_equipment={len(kinds)}"
        count = self._kind_count
        if stations is not None and count > stations * self._most:
            yield (
                f"the tasks need {count} kinds of equipment, more than {stations} stations hold with "
                f"max_equipment={self._most}. It takes at least {-(-count // self._most)} stations, "
                f"or max_equipment={-(-count // stations)}"
            )

    def loosened(self) -> Iterator[dict[str, int]]:
        return ({"max_equipment": most} for most in range(self._most + 1, self._kind_count + 1))

    def describe(self, tasks: Sequence[int]) -> dict[str, str]:
        return {f"equipment (at most {self._most})": ", ".join(self._needed(tasks))}

    def _needed(self, tasks: Iterable[int]) -> list[str]:
        return sorted({kind for task in tasks for kind in self._kinds[task]})

    def _too_many(self, kinds: list[str]) -> str:
        return f"{len(kinds)} kinds of equipment ({listing(kinds)}), more than max_equipment={self._most}"


RULE = Equipment
