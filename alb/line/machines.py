"""The plant's stock of machines, and which of them each task needs."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from alb.core.case import Table
from alb.core.errors import InputError, listing
from alb.rules.equipment import kinds_in

MOST_KINDS = 60  # the solvers hold a task's machines in one word


def kind_key(kind: str) -> str:
    """A list of machines and a task table are typed by different people: "Button-sewers" is "button sewer"."""
    key = re.sub(r"(?<![0-9])[ _.-]+|[ _.-]+(?![0-9])", "", kind.casefold())
    return key.removesuffix("s") if len(key) > 4 else key


def kinds_by_key(needs: Iterable[Iterable[str]]) -> dict[str, str]:
    """From the equipment of each task."""
    return {kind_key(kind): kind for own in needs for kind in own}


@dataclass(frozen=True)
class Machines:
    """Of the kinds that have a limit and that some task needs."""

    kinds: Sequence[str] = ()
    stock: Sequence[int] = ()
    of_task: Sequence[frozenset[int]] = ()
    unneeded: Sequence[str] = ()  # those in the stock that no task needs
    unlimited: Sequence[str] = ()  # and those that a task needs but the stock does not list

    @classmethod
    def of(cls, table: Table, machines: Mapping[str, int | None]) -> "Machines":
        limits = {kind: count for kind, count in machines.items() if count is not None}
        keys, needs = list(map(kind_key, limits)), kinds_in(table)
        if twice := [kind for kind, key in zip(limits, keys, strict=True) if keys.count(key) > 1]:
            raise InputError(f"machines has one kind more than once: {listing(twice)}")
        stock = dict(zip(keys, limits.values(), strict=True))
        needed = kinds_by_key(reversed(needs))
        number = {key: place for place, key in enumerate(key for key in stock if key in needed)}
        if len(number) > MOST_KINDS:
            raise InputError(f"machines limits {len(number)} kinds that the tasks need, and the most is {MOST_KINDS}")
        return cls(
            [needed[key] for key in number],
            [stock[key] for key in number],
            [frozenset(number[key] for key in map(kind_key, own) if key in number) for own in needs],
            [kind for kind in limits if kind_key(kind) not in needed],
            sorted(kind for key, kind in needed.items() if key not in stock),
        )

    def needing(self, kind: int) -> list[int]:
        return [task for task, own in enumerate(self.of_task) if kind in own]
