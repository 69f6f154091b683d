"""The instance: its settings, its setup times, and how a plan is written down."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import starmap
from typing import Any, Literal

import numpy as np

from alb.core.case import Case
from alb.core.checks import known
from alb.core.errors import InputError, listing
from alb.core.exact import show
from alb.core.ordered_line import OrderedLine, SetupTicks, Turn
from alb.core.schema import Amount
from alb.core.takt import TaktSettings
from alb.core.times import Times
from alb.core.view import SETUP, Lane, Span
from alb.rules.equipment import kinds_in

MOST_KINDS = 2000  # of setup. The solvers hold a table of all pairs

_NO_SETUP = (Fraction(), Fraction())


@dataclass(frozen=True, kw_only=True)
class SetupsSettings(TaktSettings):
    changeover: Amount | None = None
    layout: Literal["straight"] = "straight"


class SetupsInstance(OrderedLine):
    kind = "setups"
    Settings = SetupsSettings
    plan_columns = ("order",)
    takes_setups = True

    def __init__(self, case: Case, settings: SetupsSettings) -> None:
        super().__init__(case, settings)
        table, times, self._changeover = case.table, Times.of(case.table), settings.changeover
        if len(times.models) > 1:
            raise InputError(f"setup times are for a line with one model, and this one has {listing(times.models)}")
        if (table.setups is None) == (self._changeover is None):
            both = table.setups is not None
            way_out = "Add setups=none or changeover=null" if both else "For a line without any, add problem=simple"
            raise InputError(
                f"setup times come from either setups=FILE, or changeover=T with a column equipment. {way_out}"
            )
        self._listed = {(table.index[each.first], table.index[each.then]): each[2:] for each in table.setups or ()}
        self._kinds: list[Any] = self._listed_kinds() if table.setups is not None else self._equipment()
        # A full table has the square of the tasks for rows, and pairs of whole numbers are far quicker than fractions.
        self._ratios = [time.as_integer_ratio() for pair in self._listed.values() for time in pair]
        lengths = (*starmap(Fraction, set(self._ratios)), self._changeover or Fraction())
        self.times, self.shares = replace(times, finer=lengths), (Fraction(1),)
        self.ask({"stations": self.stations, "cycle_time": self.cycle_time})

    @classmethod
    def claim(cls, case: Case) -> int:
        return 6 if case.table.setups is not None or "changeover" in case.settings else 0

    @classmethod
    def is_named_by(cls, settings: Mapping[str, Any]) -> bool:
        return settings.get("changeover") is not None or str(settings.get("setups")).lower() != "none"

    @classmethod
    def columns_for(cls, settings: Mapping[str, Any]) -> Mapping[str, type]:
        return {} if settings.get("changeover") is None else {"equipment": str}

    @classmethod
    def offer(cls, unused: Sequence[str]) -> str | None:
        keys = "setups=FILE, changeover=T, max_operators=N or layout=two_sided"
        return f"The column order counts only with {keys}." if "order" in unused else None

    def _listed_kinds(self) -> list[int | None]:
        """Each task that has a setup is a kind of its own."""
        named = {task for pair in self._listed for task in pair}
        return [task if task in named else None for task in range(len(self.line.tasks))]

    def _equipment(self) -> list[tuple[str, ...]]:
        return list(map(tuple, kinds_in(self.case.table)))

    def setup(self, first: int, then: int) -> tuple[Fraction, Fraction]:
        """The forward and the backward setup from one task to another."""
        if self._changeover is None:
            return self._listed.get((first, then), _NO_SETUP)
        return (self._changeover,) * 2 if self._kinds[first] != self._kinds[then] else _NO_SETUP

    @cached_property
    def setup_ticks(self) -> SetupTicks:  # type: ignore[override]
        number: dict[Any, int] = {}
        kinds = np.array([number.setdefault(kind, len(number)) for kind in self._kinds], np.int64)
        if len(number) > MOST_KINDS:
            raise InputError(f"{len(number):,} tasks have setup times of their own, and the limit is {MOST_KINDS:,}")
        ticks = {time.as_integer_ratio(): self.times.ticks.count(time) for time in self.times.finer}
        tables = np.full((2, len(number), len(number)), self.times.ticks.count(self._changeover or Fraction()))
        tables[:, range(len(number)), range(len(number))] = 0
        first, then = kinds[np.array(list(self._listed), np.int64).reshape(-1, 2).T]
        tables[:, first, then] = np.array([ticks[ratio] for ratio in self._ratios], np.int64).reshape(-1, 2).T
        return SetupTicks(kinds, *tables)

    def station_of(self, turns: Sequence[Turn]) -> dict[str, Any]:
        return {"tasks": [self.line.tasks[task] for task, _ in turns]}

    def turns_of(self, station: dict[str, Any]) -> list[Turn]:
        return [(self.line.index[task], 0) for task in station["tasks"]]

    def lanes_of(self, station: dict[str, Any]) -> tuple[Lane, ...]:
        tasks, spans, clock = known(self.line, station["tasks"]), [], Fraction()
        for place, task in enumerate(tasks, 1):
            end = clock + (self.times.of_task(task) or _NO_SETUP)[0]
            spans.append(Span(self.line.tasks[task], clock, end))
            clock = end + self.setup(task, tasks[place % len(tasks)])[place == len(tasks)]
            spans += [Span("", end, clock, SETUP)] * (clock > end)
        return (Lane("", (tuple(spans),)),)

    def obstacles(self) -> list[str]:
        return super().obstacles() or list(filter(None, map(self._crowded_out, range(len(self.line.tasks)))))

    def _crowded_out(self, task: int) -> str | None:
        """A task is alone and has its own backward setup, or it shares its station with the shortest other task."""
        alone = self.times.loads([task])[0] + self.setup(task, task)[1]
        if self.cycle_time is None or alone <= self.cycle_time:
            return None
        ticks = self.fastest[:, 0]
        if len(ticks) > 1 and ticks[task] + np.delete(ticks, task).min() <= self.longest_cycle:
            return None
        return (
            f"task {self.line.tasks[task]} takes {show(alone)} with its backward setup, more than the cycle time of "
            f"{show(self.cycle_time)}. Shorten the setup, or raise the cycle time to {show(alone)}"
        )
