"""A case as it was read: a task table and flat settings, before any problem interprets them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

Column = tuple[Fraction | None, ...]
"""A number for each task. None is `inf`: the task cannot be done."""

IdLists = tuple[tuple[str, ...], ...]

Row = Mapping[str, str]
"""A line of a plan written as a table: `task`, `station`, and the problem's `plan_columns`."""


@dataclass(frozen=True)
class Table:
    """Columns under their standard headers (docs/cases.md), in the order of the file."""

    tasks: tuple[str, ...]
    lists: Mapping[str, IdLists]  # predecessors, predecessors:MODEL, skilled
    numbers: Mapping[str, Column]  # time, time:MODEL, WORKER:MODEL, cost:WORKER, level, ...
    names: tuple[str, ...] = ()
    unit: str = ""  # of the times, such as s or min; empty where it is not known

    @property
    def has_precedence(self) -> bool:
        return any(any(lists) for header, lists in self.lists.items() if header.startswith("predecessors"))

    def under(self, prefix: str) -> dict[str, Column]:
        """The columns `PREFIX:X` by X. A bare `PREFIX` column comes under the empty name."""
        return {
            header[len(prefix) + 1 :]: column
            for header, column in self.numbers.items()
            if header == prefix or header.startswith(prefix + ":")
        }


@dataclass(frozen=True)
class Case:
    name: str
    table: Table
    settings: Mapping[str, Any]
    notes: tuple[str, ...] = ()  # how the file was read, and what in the data is assumed
    today: tuple[Row, ...] = field(default=())  # the line as it runs now, if the table has a station column
