"""Rebalancing: the tasks that leave today's station are counted, and limited or minimised."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from alb.core.case import Case, Table
from alb.core.errors import InputError
from alb.core.primitives import Homes
from alb.core.rule import Rule, Shortcut, Stations
from alb.core.schema import Natural
from alb.core.today import LABEL, STATION, TodaysLine, rows_today


class Rebalancing(Rule):
    @dataclass(frozen=True)
    class Settings:
        rebalance: bool = False
        max_moves: Natural | None = None

    name = "rebalancing"
    changes_question = True
    columns = {STATION: str, LABEL: str}  # noqa: RUF012
    optional_columns = True
    # Solvers do not fill a station with tasks that could stay at a later one.
    shortcuts = (Shortcut.MAXIMAL_LOADS, Shortcut.DOMINANCE, Shortcut.REVERSAL)

    def __init__(self, table: Table, settings: Settings) -> None:
        super().__init__(table, settings)
        self.today = TodaysLine.of(table)

    @classmethod
    def given(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        own = super().given(settings)
        return {key: value for key, value in own.items() if (key, str(value).lower()) not in _OFF}

    @classmethod
    def prepared(cls, case: Case) -> Case:
        """Today's line becomes columns of the table, and so a part of the instance wherever that is stored."""
        today = TodaysLine.of(case.table, rows_today(case))
        if all(home is None for home in today.homes):
            raise InputError(
                f"{next(iter(cls.given(case.settings)))} needs a column station that says where each task is today. "
                "If it has another name, add columns.station=LETTER"
            )
        return dataclasses.replace(case, table=today.stored_in(case.table))

    @classmethod
    def offer(cls, texts: Sequence[str], numbers: Sequence[str]) -> None:
        """The reports make this offer, beside their count of the moves."""

    def columns_read(self) -> list[str]:
        """The labels change no answer."""
        return [STATION]

    def moves(self, stations: Stations) -> int:
        return len(self.today.matched(stations).moves)

    def violations(self, stations: Stations) -> Iterator[str]:
        if (most := self.settings.max_moves) is not None and (moves := self.moves(stations)) > most:
            yield f"the plan moves {moves} task{'s' * (moves != 1)}, more than max_moves={most}"

    def lower(self) -> list[Homes]:
        return [Homes(self.today.homes, self.settings.max_moves)]

    def dominance_class(self, task: int) -> int | None:
        return self.today.homes[task]

    def loosened(self) -> Iterator[dict[str, int]]:
        most, more = self.settings.max_moves, 0
        while most is not None and most + more < len(self.table.tasks):
            more += 1 + more // 5
            yield {"max_moves": most + more}


_OFF = (("rebalance", "false"), ("rebalance", "0"))

RULE = Rebalancing
