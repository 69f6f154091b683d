"""Locks: a task with a mark in the column `locked` stays at its place of today.

That it also keeps its operator and its worker is part of the line's model, since a rule sees only stations.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from alb.core.case import Table
from alb.core.errors import raise_all
from alb.core.primitives import Allowed
from alb.core.rows import LABEL, STATION
from alb.core.rule import Rule, Shortcut, Stations

LOCKED = "locked"
_NO_MARK = {
    *("", "0", "0.0", "0,0", "no", "n", "false", "f", "off", "none", "n/a", "na", "nan", "null", "free", "unlocked"),
    *("movable", "moveable", "flexible", "not fixed", "not locked", "☐", "nein", "falsch", "non", "faux", "não", "nao"),
    *("falso", "nee", "nej", "nie", "ne", "hayır", "нет", "否", "いいえ", "아니오"),
}


def locked_in(table: Table) -> list[int]:
    cells = table.texts.get(LOCKED, ())
    return [task for task, cell in enumerate(cells) if cell.casefold().strip("-–—. ") not in _NO_MARK]


class Locks(Rule):
    name = "locks"
    columns = {LOCKED: str}  # noqa: RUF012
    shortcuts = (Shortcut.MAXIMAL_LOADS, Shortcut.DOMINANCE, Shortcut.MERGING)

    def __init__(self, table: Table, settings: Any, further: Iterable[Allowed] = ()) -> None:
        """A repair has `further` locks, each to one station."""
        super().__init__(table, settings)
        today, places = table.texts.get(LABEL) or table.texts.get(STATION) or [""] * len(table.tasks), table.places
        homes = {task: places.find(today[task]) for task in locked_in(table)}
        raise_all(
            [
                f"task {table.tasks[task]} is locked, but has no station today; give it one, or clear its mark"
                for task, home in homes.items()
                if home is None
            ]
        )
        own = (
            Allowed(task, [home], None, f"locked to {places.name(home)}")
            for task, home in homes.items()
            if home is not None
        )
        self._locks = [*own, *further]
        self._locked = {lock.task for lock in self._locks}

    @classmethod
    def is_on(cls, table: Table, settings: Mapping[str, Any]) -> bool:
        return bool(locked_in(table))

    def violations(self, stations: Stations) -> Iterator[str]:
        at = {task: number for number, tasks in enumerate(stations, 1) for task in tasks}
        for lock in self._locks:
            if (number := at.get(lock.task)) and number - 1 not in lock.stations:
                sentence = f"task {self.table.tasks[lock.task]} (station {number}) is {lock.wording}"
                yield self.breach(sentence, [lock.task], number)

    def lower(self) -> list[Allowed]:
        return self._locks

    def dominance_class(self, task: int) -> int | None:
        return task if task in self._locked else None


RULE = Locks
