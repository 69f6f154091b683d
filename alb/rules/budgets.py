"""Budgets: a column of numbers, such as strain or floor space, may add up to only so much at a station."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any

from alb.core.case import Table, is_spread
from alb.core.errors import listing
from alb.core.exact import exact_sum, lossless, show
from alb.core.primitives import Resource
from alb.core.rule import Rule, Shortcut, Stations
from alb.core.schema import Amount

_RAISES = [Fraction(percent, 100) for percent in (105, 110, 125, 150, 200)]


class Budgets(Rule):
    @dataclass(frozen=True)
    class Settings:
        budgets: Annotated[dict[str, Amount], "The most that a station may have of a column, as in strain: 25."]

    name = "budgets"
    shortcuts = (Shortcut.MAXIMAL_LOADS, Shortcut.DOMINANCE, Shortcut.REVERSAL)

    def __init__(self, table: Table, settings: Settings) -> None:
        super().__init__(table, settings)
        self._limits: Mapping[str, Fraction] = settings.budgets
        self._columns = {header: table.column(header) for header in settings.budgets}

    @classmethod
    def columns_for(cls, given: Mapping[str, Any]) -> dict[str, type]:
        named = given.get("budgets")
        return dict.fromkeys(map(str, named), Fraction) if isinstance(named, Mapping) else {}

    @classmethod
    def offer(cls, texts: Sequence[str], numbers: Sequence[str]) -> str | None:
        if not (numbers := [header for header in numbers if not is_spread(header)]):
            return None
        key = re.sub(r"\s*[(\[].*", "", numbers[0]) or numbers[0]
        return f'To limit a station\'s sum of {listing(numbers, 4)}, add a budget, as in "budgets={{{key}: N}}".'

    def violations(self, stations: Stations) -> Iterator[str]:
        for number, tasks in enumerate(stations, 1):
            for header, limit in self._limits.items():
                if (used := self._used(header, tasks)) > limit:
                    sentence = f"station {number} has {show(used)} of {header}, more than its budget of {show(limit)}"
                    yield self.breach(sentence, (task for task in tasks if self._columns[header][task]), number)

    def lower(self) -> list[Resource]:
        return [Resource(self._columns[header], limit) for header, limit in self._limits.items()]

    def dominance_class(self, task: int) -> tuple[Fraction, ...]:
        return tuple(column[task] for column in self._columns.values())

    def obstacles(self, groups: Stations, stations: int | None) -> Iterator[str]:
        for header, limit in self._limits.items():
            heavy = [(tasks, used) for tasks in groups if (used := self._used(header, tasks)) > limit]
            for tasks, used in heavy:
                yield (
                    f"{self.subject(tasks, 'use')} {show(used)} of {header}, more than its budget of {show(limit)}. "
                    f"It takes budgets={{{header}: {lossless(used)}}}"
                )
            total = exact_sum(self._columns[header])
            if not heavy and stations is not None and total > stations * limit:
                yield (
                    f"the tasks use {show(total)} of {header}, more than {stations} stations hold with a budget of "
                    f"{show(limit)}. It takes at least {-(-total // limit)} stations, "
                    f"or a budget of {show(total / stations)}"
                )

    def loosened(self) -> Iterator[dict[str, Any]]:
        """One budget at a time, and in the end all together."""
        steps = [[header] for header in self._limits] + [list(self._limits)] * (len(self._limits) > 1)
        for factor in _RAISES:
            for headers in steps:
                yield {"budgets": {**self._limits, **{header: self._raised(header, factor) for header in headers}}}

    def describe(self, tasks: Sequence[int]) -> dict[str, Fraction]:
        return {
            f"{header} (at most {show(limit)})": self._used(header, tasks) for header, limit in self._limits.items()
        }

    def _used(self, header: str, tasks: Iterable[int]) -> Fraction:
        return exact_sum([self._columns[header][task] for task in tasks])

    def _raised(self, header: str, factor: Fraction) -> Fraction:
        """Rounded up to the column's own decimals."""
        scale = max(amount.denominator for amount in self._columns[header])
        return Fraction(-(-self._limits[header] * factor * scale // 1), scale)


RULE = Budgets
