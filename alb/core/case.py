"""A case as it was read: a task table and flat settings, before any problem interprets them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from alb.core.errors import InputError, unknown_name
from alb.core.exact import task_id
from alb.core.places import Places

Column = tuple[Fraction | None, ...]
"""A number for each task. None is `inf`: the task cannot be done."""

IdLists = tuple[tuple[str, ...], ...]

Row = Mapping[str, str]
"""A line of a plan written as a table: `task`, `station`, the problem's `plan_columns`, and any `label`."""


SPREADS = ("sd", "variance")


def is_spread(header: str) -> bool:
    return header.partition(":")[0] in SPREADS


class Setup(NamedTuple):
    """The time that is lost between two tasks: within a cycle, and from a station's last task to its first."""

    first: str
    then: str
    forward: Fraction
    backward: Fraction


@dataclass(frozen=True)
class Table:
    """Columns under their standard headers (docs/cases.md), in the order of the file."""

    tasks: tuple[str, ...]
    lists: Mapping[str, IdLists]  # predecessors, predecessors:MODEL, skilled
    numbers: Mapping[str, Column]  # time, time:MODEL, WORKER:MODEL, cost:WORKER, level, ...
    names: tuple[str, ...] = ()
    unit: str = ""  # of the times, such as s or min; empty where it is not known
    texts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # those that a rule or a problem asks for
    amounts: Mapping[str, tuple[Fraction, ...]] = field(default_factory=dict)  # likewise
    setups: tuple[Setup, ...] | None = None  # the pairs that have one, if setup times were given
    carried: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the user's other columns, for the plan
    places: Places = field(default_factory=Places)  # a line sets them from its settings, for its rules

    @cached_property
    def index(self) -> dict[str, int]:
        """Each task's row, by its name."""
        return {task: number for number, task in enumerate(self.tasks)}

    def number_of(self, task: str, key: str) -> int:
        """The row of a task that the setting `key` names."""
        if task_id(task) not in self.index:
            raise InputError(f"{key}: {unknown_name('task', task, self.tasks)}")
        return self.index[task_id(task)]

    def column(self, header: str) -> tuple[Any, ...]:
        """A column that a rule or a problem has declared: a text or a number for each task."""
        if found := self.texts.get(header) or self.amounts.get(header):
            return found
        if header not in self.numbers:
            raise InputError(
                f"the table was read without a column {header}; if its file has one, read that again with this setting"
            )
        if None in self.numbers[header]:
            raise InputError(f"task {self.tasks[self.numbers[header].index(None)]}: {header} must be a finite number")
        return self.numbers[header]

    def setups_of(self, setups: Iterable[Setup]) -> tuple[Setup, ...]:
        """Those that take time, in the order of the tasks, so that one line has one hash however they were listed."""
        taking = (each for each in setups if each.forward or each.backward)
        return tuple(sorted(taking, key=lambda each: (self.index[each.first], self.index[each.then])))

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
    """A table of tasks with its settings, before any problem has read them."""

    name: str
    table: Table
    settings: Mapping[str, Any]
    notes: tuple[str, ...] = ()  # how the file was read, and what in the data is assumed
    today: tuple[Row, ...] = field(default=())  # the line as it runs now, if the table has a station column
    unused: Mapping[str, bool] = field(default_factory=dict)  # the headers left over, and whether each has amounts
    takts: tuple[str, ...] = ()  # those that the file states, as a user would type them
    draft: tuple[Row, ...] = ()  # a plan to repair. A row that has the key `locked` must stay
    locks: tuple[Row, ...] = ()  # tasks that must be at these positions, with these operators and workers; never stored
