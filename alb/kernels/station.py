"""The state of one station under the rules. Every kernel asks it whether a task may join, and knows no rule itself.

A station's state is a row of counters. A resource has one, and so has each set of tasks that must be apart. Each kind
of thing has one too, which adds 1 to the count of different kinds while it is above zero. Where there are station
tests, the row ends with the station's tasks. An item is a task, or a block of tasks that move as one.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import NEVER, Ints
from alb.core.precedence import neighbours, packed, reverse
from alb.core.primitives import ANYWHERE, Apart, Kinds, Resource
from alb.core.restrictions import Restrictions
from alb.core.rule import Shortcut
from alb.kernels.bit_sets import words_for
from alb.kernels.jit import bare_kernel, inline, piece
from alb.kernels.station_tests import HEREDITARY, TEST_FIELDS, fails, header_of

# Plain ints would each compile their own copy of the functions that they are passed to.
IN: Any = np.int64(1)
OUT: Any = np.int64(-1)
OPEN: Any = np.int64(0)  # more tasks may come, and mend what a test that is not hereditary objects to
CLOSED: Any = np.int64(1)

EXCESS, SIZE, _FIRST_COUNTER = range(3)
_COUNTER, _AMOUNT, _TOTAL, _LIMIT, _UNIT = range(5)


class StationRules(NamedTuple):
    active: bool  # without any condition on stations, kernels skip all of this
    counters: int  # where a row's tasks begin
    horizon: int  # the stations from this one on are all alike
    last_opening: int  # as in `Restrictions`
    last: Ints  # [item]: the last station that it may have, or NEVER
    allowed: Ints  # [item]: the set of its stations, up to the horizon
    starts: Ints  # [item]: its first entry
    entries: Ints  # an item adds _AMOUNT to _COUNTER, and the counter _TOTAL has a _LIMIT. For a resource they are one
    lists: Ints  # `links[lists[row]:lists[row + 1]]` holds an item's mates, or, at `items + item`, its tasks
    links: Ints
    tests: Ints  # [test, field]

    @classmethod
    def of(cls, restrictions: Restrictions, members: Sequence[Sequence[int]] | None = None) -> "StationRules":
        """`members` holds each item's tasks. By default the items are the tasks."""
        members = members or [[task] for task in range(len(restrictions.line.tasks))]
        item_of = {task: item for item, tasks in enumerate(members) for task in tasks}
        masks = [ANYWHERE] * len(members)
        for task, mask in restrictions.allowed.items():
            masks[item_of[task]] &= mask
        horizon = max([0, *((~mask if mask < 0 else mask).bit_length() for mask in masks)])
        words = words_for(horizon + 1)
        allowed = b"".join(mask.to_bytes(8 * words, "little", signed=True) for mask in masks)
        entries, counters = _entries(restrictions, item_of, len(members))
        ties = [(item_of[a], item_of[b]) for a, b in restrictions.together if item_of[a] != item_of[b]]
        tests = [
            header_of(test, Shortcut.MAXIMAL_LOADS in rule.shortcuts, rule.name) for rule, test in restrictions.tests
        ]
        starts, flat = packed([[value for entry in own for value in entry] for own in entries])
        return cls(
            restrictions.has_conditions,
            counters,
            horizon,
            restrictions.last_opening,
            np.array([NEVER if mask < 0 else max(0, mask.bit_length() - 1) for mask in masks], np.int64),
            np.frombuffer(allowed, "<i8").reshape(-1, words).copy(),
            starts // 5,
            flat.reshape(-1, 5),
            *packed([*neighbours(len(members), [*ties, *reverse(ties)]), *members]),
            np.array(tests, np.int64).reshape(-1, TEST_FIELDS),
        )

    def new_states(self, stations: int) -> Ints:
        """The rows of so many empty stations."""
        tasks = self.lists[-1] - self.lists[len(self.last)] if len(self.tests) else 0
        return np.zeros((stations, self.counters + tasks), np.int64)

    def concerned(self) -> NDArray[np.bool_]:
        """For each item, whether any rule bears on it."""
        mated = np.diff(self.lists[: len(self.last) + 1]) > 0
        return mated | (np.diff(self.starts) > 0) | (self.allowed != ANYWHERE).any(axis=1) | (len(self.tests) > 0)

    def conflicts(self) -> NDArray[np.bool_]:
        """[item, item]: the counters do not let the two share a station."""
        count = len(self.last)
        item_at, found = np.repeat(np.arange(count), np.diff(self.starts)), np.zeros((count, count), bool)
        for total in np.unique(self.entries[:, _TOTAL]):
            own = self.entries[:, _TOTAL] == total
            entries = self.entries[own]
            items, row = np.unique(item_at[own], return_inverse=True)
            counters, column = np.unique(entries[:, _COUNTER], return_inverse=True)
            used = np.zeros((len(items), len(counters)), np.int64)
            used[row, column] = entries[:, _AMOUNT]
            shared = 0 if counters[0] == total else (used := np.sign(used)) @ used.T
            found[np.ix_(items, items)] |= used.sum(axis=1)[:, None] + used.sum(axis=1) - shared > entries[0, _LIMIT]
        np.fill_diagonal(found, False)
        return found


def _entries(
    restrictions: Restrictions, item_of: dict[int, int], items: int
) -> tuple[list[list[tuple[int, ...]]], int]:
    """Each item's entries, and the number of counters. An excess counts in _UNITs, which are about one task's worth."""
    entries: list[list[tuple[int, ...]]] = [[] for _ in range(items)]
    counter = _FIRST_COUNTER
    sums = [(dict.fromkeys(each.tasks, 1), 1) for each in restrictions.all(Apart)]
    sums += [(dict(enumerate(each.amounts.tolist())), each.limit) for each in restrictions.all(Resource)]
    for amounts, limit in sums:
        by_item = Counter[int]()
        for task, amount in amounts.items():
            by_item[item_of[task]] += amount
        unit = max(1, (+by_item).total() // max(1, len(+by_item)))
        for item, amount in (+by_item).items():
            entries[item].append((counter, amount, counter, limit, unit))
        counter += 1
    for each in restrictions.all(Kinds):
        total, number = counter, dict[Any, int]()
        for task, kinds in enumerate(each.of_task):
            for kind in kinds:
                entry = (number.setdefault(kind, total + 1 + len(number)), 1, total, each.most, 1)
                entries[item_of[task]] += [entry] * (entry not in entries[item_of[task]])
        counter += 1 + len(number)
    return entries, counter


@inline
def is_allowed(rules: StationRules, item: int, station: int) -> bool:
    station = min(station, rules.horizon)
    return (rules.allowed[item, station >> 6] >> (station & 63)) & 1 != 0


@inline
def has_mates(rules: StationRules, item: int) -> bool:
    """Whether other items must share its station. The kernel that moves them sees to that."""
    return rules.lists[item] < rules.lists[item + 1]


@inline
def is_movable(rules: StationRules, item: int) -> bool:
    """Whether the number of its station is nothing to the rules."""
    movable = rules.last_opening < 0 or len(rules.tests) == 0
    for word in range(rules.allowed.shape[1]):
        movable &= rules.allowed[item, word] == ANYWHERE
    return movable


@inline
def empty(rules: StationRules, state: Ints) -> None:
    for counter in range(rules.counters):
        state[counter] = 0


@piece
def tally(rules: StationRules, state: Ints, item: int, sign: int) -> None:
    """Put the item IN the station, or take it OUT."""
    for entry in range(rules.starts[item], rules.starts[item + 1]):
        counter, total = rules.entries[entry, _COUNTER], rules.entries[entry, _TOTAL]
        amount, limit = sign * rules.entries[entry, _AMOUNT], rules.entries[entry, _LIMIT]
        if counter != total:
            state[counter] += amount
            amount = sign if state[counter] == max(amount, 0) else 0
        before, after = state[total] - limit, state[total] + amount - limit
        state[total] += amount
        if before > 0 or after > 0:
            unit = rules.entries[entry, _UNIT]
            state[EXCESS] += (max(after, 0) + unit - 1) // unit - (max(before, 0) + unit - 1) // unit
    if len(rules.tests):
        row = len(rules.last) + item
        for link in range(rules.lists[row], rules.lists[row + 1]):
            place = end = rules.counters + state[SIZE]
            state[SIZE] += sign
            if sign > 0:
                state[end] = rules.links[link]
            else:
                while state[place - 1] != rules.links[link]:
                    place -= 1
                state[place - 1] = state[end - 1]


@piece
def faults(rules: StationRules, state: Ints, station: int, closed: int) -> int:
    """How far the station is from keeping the rules, in about the number of tasks that would have to go."""
    found = state[EXCESS]
    for test in range(len(rules.tests) if state[SIZE] else 0):
        if closed or rules.tests[test, HEREDITARY]:
            found += fails(rules.tests, test, state, rules.counters, state[SIZE], station)
    return found


@inline
def may_join(rules: StationRules, state: Ints, item: int, station: int) -> bool:
    """Whether the station, with the item, keeps the rules or could still come to."""
    if not is_allowed(rules, item, station):
        return False
    tally(rules, state, item, IN)
    found = faults(rules, state, station, OPEN)
    tally(rules, state, item, OUT)
    return found == 0


@piece
def change(rules: StationRules, state: Ints, item: int, station: int, sign: int) -> int:
    """For a local search: `tally`, and return what that adds to the faults. A station that is not allowed is one."""
    before = faults(rules, state, station, CLOSED)
    tally(rules, state, item, sign)
    return faults(rules, state, station, CLOSED) - before + (0 if is_allowed(rules, item, station) else sign)


def joinable(rules: StationRules, state: Ints, items: Ints, station: int) -> Ints:
    """For a search in Python: those of the items that `may_join`."""
    items = items.copy()
    return items[: _keep_joinable(rules, state, items, station)]


@bare_kernel
def _keep_joinable(rules: StationRules, state: Ints, items: Ints, station: int) -> int:
    kept = 0
    for item in items:
        items[kept] = item
        kept += may_join(rules, state, item, station)
    return kept


@bare_kernel
def join(rules: StationRules, state: Ints, item: int) -> None:
    """For a search in Python: put the item in the station."""
    tally(rules, state, item, IN)
