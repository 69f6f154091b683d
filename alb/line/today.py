"""The line as it runs today, and how the stations of a plan are matched with it."""

import dataclasses
from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from alb.core.case import Case, Row, Table
from alb.core.errors import InputError
from alb.core.exact import Number, task_id
from alb.core.places import Places, new_labels
from alb.core.rows import LABEL, OPERATOR, STATION, TODAY, WORKER, label_of, station_numbers
from alb.core.rule import Stations

MOVE_COST = "move_cost"


def rows_today(case: Case) -> tuple[Row, ...]:
    """Today's line as the rows of a plan; none if the case does not say."""
    if STATION not in case.table.texts:
        return case.today
    stored = _rows_in(case.table)
    keys = [key for key in stored[0] if key not in ("station", "label")]
    where = label_of if has_labels(case.today) else itemgetter("station")
    posts = [
        {(where(row), *(row.get(key, "") for key in keys)) for row in rows if row["task"]}
        for rows in (stored, case.today)
    ]
    # If the station column says the same, its rows know more, such as the legs of a U.
    return case.today if posts[0] == posts[1] else stored


def labels_in(rows: Sequence[Row]) -> list[str]:
    """Of the stations that have a row, in line order."""
    return [label for _, label in sorted({number: label_of(row) for number, row in station_numbers(rows)}.items())]


def has_labels(rows: Sequence[Row]) -> bool:
    return any("label" in row for row in rows)


def has_move_costs(table: Table) -> bool:
    return any(cost != 1 for cost in table.amounts.get(MOVE_COST, ()))


def _rows_in(table: Table) -> tuple[Row, ...]:
    columns = {"task": table.tasks}
    columns |= {header.removeprefix("today_"): table.texts[header] for header in TODAY if header in table.texts}
    return tuple(dict(zip(columns, map(task_id, cells), strict=True)) for cells in zip(*columns.values(), strict=True))


class _Chain(NamedTuple):
    """Matches in line order, from the last one back."""

    home: int
    kept: Number
    station: int
    before: "_Chain | None"


@dataclass(frozen=True)
class TodaysLine:
    """Stations count from 0. A task's home is its station today."""

    homes: tuple[int | None, ...]
    labels: tuple[str, ...]  # of each station
    operators: tuple[str, ...]  # for each task, as the table has them
    workers: tuple[str, ...]
    costs: Sequence[Number]  # for each task, what its move counts

    @classmethod
    def of(cls, table: Table, rows: Sequence[Row] | None = None) -> "TodaysLine":
        """Without rows, from the table's own columns."""
        placed = station_numbers(_rows_in(table) if rows is None else rows)
        homes: list[int | None] = [None] * len(table.tasks)
        labels: dict[int, str] = {}
        for number, row in placed:
            if row.get("label"):
                labels.setdefault(number, row["label"])
            if (task := table.index.get(row["task"])) is not None:
                if homes[task] not in (None, number - 1):
                    raise InputError(f"task {row['task']} is at more than one station today")
                homes[task] = number - 1
        last = max((number for number, _ in placed), default=0)
        row_of = {row["task"]: row for _, row in placed}
        operators, workers = (
            tuple(row_of.get(task, {}).get(key, "") for task in table.tasks) for key in ("operator", "worker")
        )
        return cls(
            tuple(homes),
            tuple(labels.get(number, str(number)) for number in range(1, last + 1)),
            operators,
            workers,
            table.amounts[MOVE_COST] if has_move_costs(table) else (1,) * len(table.tasks),
        )

    def on(self, places: Sequence[str]) -> "TodaysLine":
        """The same tasks on a line that has these stations, among which are all that have work today."""
        number = list(map(Places(places).find, self.labels))
        homes = tuple(None if home is None else number[home] for home in self.homes)
        return dataclasses.replace(self, homes=homes, labels=tuple(places))

    @property
    def numbers(self) -> list[int]:
        """The homes, with -1 for none."""
        return [-1 if home is None else home for home in self.homes]

    def for_line(self, *, positions: bool, workers: bool, is_stored: bool = False) -> "TodaysLine":
        """Only what a line with several positions, or with workers that differ, can ask of it.

        Where it has a use for just one of a user's columns `operator` and `worker`, either may hold that.
        """
        blank, own = ("",) * len(self.homes), self.operators if positions else self.workers
        if positions and workers:
            return self
        cells = own if any(own) or is_stored else self.workers if positions else self.operators
        return dataclasses.replace(self, operators=cells if positions else blank, workers=cells if workers else blank)

    def stored_in(self, table: Table) -> Table:
        numbers = tuple("" if home is None else str(home + 1) for home in self.homes)
        labels = tuple("" if home is None else self.labels[home] for home in self.homes)
        further = {LABEL: labels if labels != numbers else (), OPERATOR: self.operators, WORKER: self.workers}
        texts = {header: cells for header, cells in table.texts.items() if header not in further} | {STATION: numbers}
        return dataclasses.replace(table, texts=texts | {key: cells for key, cells in further.items() if any(cells)})

    def matched_by_label(self, stations: Stations, labels: Sequence[str], reassigned: Collection[int]) -> "Matching":
        return Matching(self, stations, tuple(map(Places(self.labels).find, labels)), reassigned, labels)

    def matched(self, stations: Stations, reassigned: Collection[int] = ()) -> "Matching":
        """One to one and in line order, in the way that leaves most tasks where they are.

        The `reassigned` tasks have another operator or worker than today, so they move wherever they are.
        """
        homes = [None if task in reassigned else home for task, home in enumerate(self.homes)]
        # The best chain that ends at or before each home; both the homes and the numbers kept rise along the list.
        best: list[_Chain] = []
        for station, tasks in enumerate(stations):
            staying: dict[int, Number] = {}
            for task in tasks:
                if (home := homes[task]) is not None:
                    staying[home] = staying.get(home, 0) + self.costs[task]
            for home in sorted(staying, reverse=True):  # so that no chain uses this station twice
                start = end = bisect_left(best, home, key=lambda chain: chain.home)
                before = best[start - 1] if start else None
                chain = _Chain(home, staying[home] + (before.kept if before else 0), station, before)
                if start < len(best) and best[start].home == home and best[start].kept >= chain.kept:
                    continue
                while end < len(best) and best[end].kept <= chain.kept:
                    end += 1
                best[start:end] = [chain]
        pairs, last = [(len(stations), len(self.labels))], best[-1] if best else None
        while last:
            pairs.append((last.station, last.home))
            last = last.before
        was: list[int | None] = [None] * len(stations)
        for (station, home), (next_station, next_home) in pairwise([(-1, -1), *reversed(pairs)]):
            # A station that loses all its tasks and gets others is the same station, not a closed and a new one.
            for step in range(station < 0, min(next_station - station, next_home - home)):
                was[station + step] = home + step
        return Matching(self, stations, tuple(was), reassigned)


@dataclass(frozen=True)
class Matching:
    today: TodaysLine
    stations: Stations
    was: tuple[int | None, ...]  # for each station of the plan, which one it is today; None for a new one
    reassigned: Collection[int]
    stated: Sequence[str] = ()  # the labels, where the plan has its own

    @property
    def cost(self) -> Number:
        """The objective `moves`."""
        return sum(self.today.costs[task] for task, _, _ in self.moves)

    @cached_property
    def moves(self) -> list[tuple[int, int, int]]:
        """Each task that moves, with its station today and its station in the plan."""
        homes = self.today.homes
        return [
            (task, home, station)
            for station, tasks in enumerate(self.stations)
            for task in tasks
            if (home := homes[task]) is not None and (home != self.was[station] or task in self.reassigned)
        ]

    @cached_property
    def labels(self) -> list[str]:
        """Today's label for each station of the plan. The new ones are numbered by themselves."""
        fresh = new_labels(self.today.labels)
        return list(self.stated) or [next(fresh) if home is None else self.today.labels[home] for home in self.was]
