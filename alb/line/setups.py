"""The time that is lost between two tasks: a table of pairs, a changeover of equipment, or the sum of both."""

from collections.abc import Callable
from fractions import Fraction
from itertools import starmap
from typing import NamedTuple

import numpy as np

from alb.core.case import Table
from alb.core.errors import InputError
from alb.core.exact import Ints
from alb.rules.equipment import kinds_in

MOST_KINDS = 2000  # of setup. The solvers hold a table of all pairs
_NONE = (Fraction(), Fraction())


class SetupTicks(NamedTuple):
    """Tasks of one kind have the same setups, which keeps the tables of a long line small."""

    kinds: Ints  # [task]
    forward: Ints  # [kind before, kind after]
    backward: Ints


class Setups:
    def __init__(self, table: Table, changeover: Fraction | None) -> None:
        self._listed = {(table.index[each.first], table.index[each.then]): each[2:] for each in table.setups or ()}
        self._changeover = changeover or Fraction()
        self._equipment = [()] * len(table.tasks) if changeover is None else list(map(tuple, kinds_in(table)))
        # A full table has the square of the tasks for rows, and pairs of whole numbers are far quicker than fractions.
        self._ratios = [time.as_integer_ratio() for pair in self._listed.values() for time in pair]
        self.lengths = (*starmap(Fraction, set(self._ratios)), self._changeover)

    def between(self, first: int, then: int) -> tuple[Fraction, Fraction]:
        """The forward and the backward setup from one task to another."""
        forward, backward = self._listed.get((first, then), _NONE)
        if self._equipment[first] == self._equipment[then]:
            return forward, backward
        return forward + self._changeover, backward + self._changeover

    def in_ticks(self, count: Callable[[Fraction], int]) -> SetupTicks:
        listed, number = {task for pair in self._listed for task in pair}, dict[object, int]()
        own = (task if task in listed else equipment for task, equipment in enumerate(self._equipment))
        kinds = np.array([number.setdefault(kind, len(number)) for kind in own], np.int64)
        if len(number) > MOST_KINDS:
            raise InputError(f"{len(number):,} tasks have setup times of their own, and the limit is {MOST_KINDS:,}")
        tools, sets = np.zeros(len(number), np.int64), dict[object, int]()
        tools[kinds] = [sets.setdefault(equipment, len(sets)) for equipment in self._equipment]
        tables = np.array([(tools[:, None] != tools) * count(self._changeover)] * 2)
        ticks = {time.as_integer_ratio(): count(time) for time in self.lengths}
        first, then = kinds[np.array(list(self._listed), np.int64).reshape(-1, 2).T]
        tables[:, first, then] += np.array([ticks[ratio] for ratio in self._ratios], np.int64).reshape(-1, 2).T
        return SetupTicks(kinds, *tables)
