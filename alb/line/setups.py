"""The time that is lost between two tasks: a table of pairs, a changeover of equipment and the walk, added up."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import islice, starmap
from typing import NamedTuple

import numpy as np

from alb.core.case import Table
from alb.core.errors import InputError, listing, raise_all
from alb.core.exact import Ints
from alb.core.places import key_of
from alb.rules.equipment import kinds_in

MOST_KINDS = 2000  # of setup. The solvers hold a table of all pairs
_NO_ZONE = ("", "-", "–", "—", "none", "n/a")
_NONE = (Fraction(), Fraction())


class SetupTicks(NamedTuple):
    """Tasks of one kind have the same setups, which keeps the tables of a long line small."""

    kinds: Ints  # [task]
    forward: Ints  # [kind before, kind after]
    backward: Ints


def zones_in(table: Table) -> tuple[list[int], list[str]]:
    """Each task's zone, or -1 for a blank, and the zones as they are first spelled."""
    cells, names = table.column("zone"), dict[str, str]()
    for cell in cells:
        if cell.lower() not in _NO_ZONE:
            names.setdefault(key_of(cell), cell)
    number = {key: zone for zone, key in enumerate(names)}
    return [number.get(key_of(cell), -1) for cell in cells], list(names.values())


def _walks(table: Table, walking: Mapping[str, Mapping[str, Fraction]]) -> tuple[list[int], list[list[Fraction]]]:
    zones, names = zones_in(table)
    if blank := [task for task, zone in zip(table.tasks, zones, strict=True) if zone < 0]:
        raise InputError(f"walking needs the zone of every task, but it is blank for task {listing(blank)}")
    given = {key_of(start): {key_of(end): time for end, time in own.items()} for start, own in walking.items()}
    if strange := [name for name in names if key_of(name) not in given]:
        raise InputError(f"walking has no row for the zone {listing(strange)}; it has {listing(walking)}")
    keys = list(map(key_of, names))
    pairs = ((a, b) for a in range(len(keys)) for b in range(len(keys)) if a != b and keys[b] not in given[keys[a]])
    raise_all([f"walking has no time from {names[a]} to {names[b]}" for a, b in islice(pairs, 20)])
    return zones, [[given[start].get(end, Fraction()) for end in keys] for start in keys]


class Setups:
    def __init__(
        self, table: Table, changeover: Fraction | None, walking: Mapping[str, Mapping[str, Fraction]] | None
    ) -> None:
        self._zones, self._walks = (
            ([0] * len(table.tasks), [[Fraction()]]) if walking is None else _walks(table, walking)
        )
        self._listed = {(table.index[each.first], table.index[each.then]): each[2:] for each in table.setups or ()}
        self._changeover = changeover or Fraction()
        self._equipment = [()] * len(table.tasks) if changeover is None else list(map(tuple, kinds_in(table)))
        # A full table has the square of the tasks for rows, and pairs of whole numbers are far quicker than fractions.
        self._ratios = [time.as_integer_ratio() for pair in self._listed.values() for time in pair]
        listed, walks = list(starmap(Fraction, set(self._ratios))), {time for own in self._walks for time in own}
        self.lengths = (*listed, self._changeover, *walks)
        self.longest = max(listed, default=0) + self._changeover + max(walks)

    def between(self, first: int, then: int) -> tuple[Fraction, Fraction]:
        """The forward and the backward setup from one task to another."""
        forward, backward = self._listed.get((first, then), _NONE)
        both = self._walks[self._zones[first]][self._zones[then]]
        if self._equipment[first] != self._equipment[then]:
            both += self._changeover
        return (forward + both, backward + both) if both else (forward, backward)

    def in_ticks(self, in_whole: Callable[[Fraction], int], scale: Fraction = Fraction(1)) -> SetupTicks:
        def count(time: Fraction) -> int:
            return in_whole(time * scale)

        listed, number = {task for pair in self._listed for task in pair}, dict[object, int]()
        own = (
            task if task in listed else kind for task, kind in enumerate(zip(self._equipment, self._zones, strict=True))
        )
        kinds = np.array([number.setdefault(kind, len(number)) for kind in own], np.int64)
        if len(number) > MOST_KINDS:
            raise InputError(f"{len(number):,} tasks have setup times of their own, and the limit is {MOST_KINDS:,}")
        tools, sets = np.zeros(len(number), np.int64), dict[object, int]()
        tools[kinds] = [sets.setdefault(equipment, len(sets)) for equipment in self._equipment]
        zones, walks = (
            np.zeros(len(number), np.int64),
            np.array([list(map(count, own)) for own in self._walks], np.int64),
        )
        zones[kinds] = self._zones
        tables = np.array([(tools[:, None] != tools) * count(self._changeover) + walks[np.ix_(zones, zones)]] * 2)
        ticks = {time.as_integer_ratio(): count(time) for time in self.lengths}
        first, then = kinds[np.array(list(self._listed), np.int64).reshape(-1, 2).T]
        tables[:, first, then] += np.array([ticks[ratio] for ratio in self._ratios], np.int64).reshape(-1, 2).T
        return SetupTicks(kinds, *tables)
