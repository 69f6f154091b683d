"""The instance: its settings and data, and how a plan is written down."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import compress
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from alb.core.blocks import forced_groups
from alb.core.case import Case, Row
from alb.core.checks import Plan
from alb.core.errors import InputError, raise_all, unknown_name
from alb.core.line import Line
from alb.core.obstacles import contradictions, unworkable
from alb.core.problem import Problem
from alb.core.rows import two_legs
from alb.core.times import Times
from alb.problems.uline.workforce import ULineSettings, Workforce

BALANCE_TERMS = ("efficiency", "idle", "imbalance", "stations")


class ULineInstance(Problem):
    kind = "uline"
    closing_seconds_per_task = 5e-4
    takes_rules = ("zoning", "pins")
    Settings = ULineSettings
    plan_columns = ("leg",)

    def __init__(self, case: Case, settings: ULineSettings) -> None:
        super().__init__(case, settings)
        self.line = Line.of(case.table)
        self.times = Times.of(case.table)
        by_task = map(self.times.of_task, range(len(self.line.tasks)))
        self.longest = Times(self.times.workers, ("",), ((tuple(max(each) if each else None for each in by_task),),))
        """Each task's time for its slowest model: these must fit the cycle time."""
        self.cycle_time: Fraction = settings.cycle_time
        self.workforce = Workforce.of(settings, self.times.models)
        self.levels = _task_levels(case, self.workforce.levels[0])
        made = [sum(series, Fraction()) for series in self.workforce.demand]
        self.shares = tuple(units / sum(made) for units in made)
        self.totals = self.times.loads(self.line.order)
        self.work = sum(map(Fraction.__mul__, self.shares, self.totals), Fraction())
        if self.work == 0:
            raise InputError("the models in demand take no time, so the line's efficiency has no meaning")
        for term in settings.balance_weights:
            if term not in BALANCE_TERMS:
                raise InputError(f"balance_weights: {unknown_name('term', term, BALANCE_TERMS)}")
        self.balance_weights = {term: Fraction(settings.balance_weights.get(term, 1)) for term in BALANCE_TERMS}
        self.rosters: dict[Any, Any] = {}
        """The latest staffings that were worked out, by what their stations need."""
        self.aim_at(("balance", "cost"))

    @classmethod
    def claim(cls, case: Case) -> int:
        return 3 if "period_demand" in case.settings else 0

    def obstacles(self) -> list[str]:
        line, highest, most = self.line, self.workforce.levels[-1], self.station_counts()[-1]
        reasons = contradictions(self.restrictions, None, straight=False)
        reasons += unworkable(self.restrictions, self.longest, self.cycle_time, straight=False)
        reasons += [
            f"task {task} needs level {level}, but the highest level with a salary is {highest}"
            for task, level in zip(line.tasks, self.levels, strict=True)
            if level > highest
        ]
        return reasons + [
            f"task {line.tasks[task]} is pinned to station {station + 1}, but no station may be empty, "
            f"and the tasks fill at most {most}"
            for task, station in self.restrictions.pinned.items()
            if station >= most
        ]

    def station_counts(self) -> range:
        """No plan has a number of stations outside these."""
        most = len(forced_groups(self.restrictions, straight=False))
        sizes = [time for time in self.longest.columns[0][0] if time]
        halves = sum(2 if 2 * time > self.cycle_time else 2 * time == self.cycle_time for time in sizes)
        fewest = max(ceil(sum(sizes) / self.cycle_time), ceil(halves / 2), self.restrictions.least_stations)
        return range(min(fewest, most), most + 1)

    def balance_floor(self, stations: int) -> Fraction:
        """The terms of `balance` that depend only on the number of stations."""
        weight, capacity = self.balance_weights, stations * self.cycle_time
        idle = weight["efficiency"] * capacity / self.work + weight["idle"] * (capacity - self.work)
        return idle + weight["stations"] * stations

    def level_of(self, tasks: Iterable[int]) -> int:
        return max((self.levels[task] for task in tasks), default=self.workforce.levels[0])

    def stations_of(self, station_of: Sequence[int]) -> list[dict[str, list[str]]]:
        """A plan's stations, given each task's station from 0. A task is done on the way out wherever it can be."""
        line = self.line
        back = set(compress(line.tasks, line.return_leg(station_of)))
        return [two_legs(tasks, back) for tasks in line.by_station(station_of, max(station_of) + 1)]

    @cached_property
    def needs(self) -> NDArray[np.float64]:
        """[task, period]: the time that an experienced worker takes."""
        times = [self.times.loads([task]) for task in range(len(self.line.tasks))]
        return np.array(times, np.float64) @ np.array(self.workforce.demand, np.float64)

    def rows(self, plan: Plan) -> list[Row]:
        return [
            {"station": str(number), "task": task, "leg": "back" if task in station.get("back", ()) else "out"}
            for number, station in enumerate(plan["stations"], 1)
            for task in station["tasks"]
        ]


def _task_levels(case: Case, lowest: int) -> tuple[int, ...]:
    column = case.table.numbers.get("level", (Fraction(lowest),) * len(case.table.tasks))
    cells = list(zip(case.table.tasks, column, strict=True))
    raise_all([f"task {task}: its level must be a whole number" for task, level in cells if level is None or level % 1])
    return tuple(int(level or 0) for level in column)
