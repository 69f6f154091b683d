"""The instance, and its ties to the rest of the package."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import compress
from math import ceil
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from alb.core.case import Case, Row
from alb.core.checks import Plan, Verdict, known
from alb.core.errors import InputError, raise_all, unknown_name
from alb.core.exact import plain
from alb.core.formulation import Formulation
from alb.core.lazy import deferred
from alb.core.line import Line
from alb.core.obstacles import unworkable
from alb.core.problem import Problem
from alb.core.rows import group_by_station, on_return_leg, tasks_in, two_legs
from alb.core.run import Run
from alb.core.times import Times
from alb.core.view import PlanView
from alb.core.zoning import contradictions, forced_groups
from alb.problems.uline.check import check, overtime
from alb.problems.uline.view import view
from alb.problems.uline.workforce import Move, ULineSettings, Workforce

if TYPE_CHECKING:
    from alb.problems.uline.staffing import Post, Roster

BALANCE_TERMS = ("efficiency", "idle", "imbalance", "stations")
_REMEMBERED_ROSTERS = 500


class ULine(Problem):
    kind = "uline"
    closing_seconds_per_task = 5e-4
    Settings = ULineSettings
    plan_columns = ("leg",)
    encodings = {  # noqa: RUF012
        "keys": deferred("alb.problems.uline.encodings", "PriorityKeys"),
        "stations": deferred("alb.problems.uline.encodings", "StationChromosome"),
    }

    def __init__(self, case: Case, settings: ULineSettings) -> None:
        super().__init__(case, settings)
        self.line = Line.of(case.table, settings)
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
        self._rosters: dict[tuple[Post, ...], Roster] = {}
        self.aim_at(("balance", "cost"))

    @classmethod
    def claim(cls, case: Case) -> int:
        return 3 if "period_demand" in case.settings else 0

    def obstacles(self) -> list[str]:
        line, highest, most = self.line, self.workforce.levels[-1], self.station_counts()[-1]
        reasons = contradictions(line, None, straight=False)
        reasons += unworkable(line, self.longest, self.cycle_time, straight=False)
        reasons += [
            f"task {task} needs level {level}, but the highest level with a salary is {highest}"
            for task, level in zip(line.tasks, self.levels, strict=True)
            if level > highest
        ]
        return reasons + [
            f"task {line.tasks[task]} is pinned to station {station + 1}, but no station may be empty, "
            f"and the tasks fill at most {most}"
            for task, station in line.pinned.items()
            if station >= most
        ]

    def station_counts(self) -> range:
        """No plan has a number of stations outside these."""
        most = len(forced_groups(self.line, straight=False))
        sizes = [time for time in self.longest.columns[0][0] if time]
        halves = sum(2 if 2 * time > self.cycle_time else 2 * time == self.cycle_time for time in sizes)
        fewest = max(
            ceil(sum(sizes) / self.cycle_time), ceil(halves / 2), max(self.line.pinned.values(), default=0) + 1
        )
        return range(min(fewest, most), most + 1)

    def balance_floor(self, stations: int) -> Fraction:
        """The terms of `balance` that depend only on the number of stations."""
        weight, capacity = self.balance_weights, stations * self.cycle_time
        idle = weight["efficiency"] * capacity / self.work + weight["idle"] * (capacity - self.work)
        return idle + weight["stations"] * stations

    def level_of(self, tasks: Iterable[int]) -> int:
        return max((self.levels[task] for task in tasks), default=self.workforce.levels[0])

    def check(self, plan: Plan) -> Verdict:
        return check(self, plan)

    def formulate(self) -> Formulation:
        return deferred("alb.problems.uline.mip", "ULineModel")(self)

    def search(self, run: Run) -> None:
        with run.clock.paused():
            from alb.problems.uline.auto import search
        search(self, run)

    def stations_of(self, station_of: Sequence[int]) -> list[dict[str, list[str]]]:
        """A plan's stations, given each task's station from 0. A task is done on the way out wherever it can be."""
        line = self.line
        back = set(compress(line.tasks, line.return_leg(station_of)))
        return [two_legs(tasks, back) for tasks in line.by_station(station_of, max(station_of) + 1)]

    @cached_property
    def _needs(self) -> NDArray[np.float64]:
        """[task, period]: the time that an experienced worker takes."""
        times = [self.times.loads([task]) for task in range(len(self.line.tasks))]
        return np.array(times, np.float64) @ np.array(self.workforce.demand, np.float64)

    def roster(self, stations: Sequence[dict[str, list[str]]]) -> "Roster":
        """The best staffing of these stations. One whose tasks nobody is qualified for gets the highest level."""
        from alb.problems.uline.staffing import Post, best_roster

        workforce, posts = self.workforce, []
        for station in stations:
            tasks = known(self.line, station["tasks"])
            needs = tuple(self._needs[tasks].sum(axis=0).tolist())
            posts.append(Post(min(self.level_of(tasks), workforce.levels[-1]), needs))
        if tuple(posts) not in self._rosters:
            if len(self._rosters) == _REMEMBERED_ROSTERS:
                del self._rosters[next(iter(self._rosters))]
            self._rosters[tuple(posts)] = best_roster(workforce, posts)
        return self._rosters[tuple(posts)]

    def polish(self, plan: Plan) -> Plan:
        """Give the balance its best staffing, and state each worker's overtime."""
        restaffed = {"stations": plan["stations"], "staffing": self.roster(plan["stations"]).staffing}
        best = plan if plan == restaffed else min(restaffed, plan, key=lambda each: self.check(each).objectives["cost"])
        loads = [self.times.loads(known(self.line, station["tasks"])) for station in plan["stations"]]

        def hours(period: int, worker: dict[str, int]) -> int | float:
            move, station = Move(worker["from"], worker["to"]), worker["station"]
            return plain(overtime(self, loads[station - 1], period, move)) if station else 0

        periods = enumerate(best["staffing"])
        staffing = [[worker | {"overtime": hours(period, worker)} for worker in workers] for period, workers in periods]
        return {"stations": plan["stations"], "staffing": staffing}

    def view(self, plan: Plan) -> PlanView:
        return view(self, plan)

    def rows(self, plan: Plan) -> list[Row]:
        return [
            {"station": str(number), "task": task, "leg": "back" if task in station.get("back", ()) else "out"}
            for number, station in enumerate(plan["stations"], 1)
            for task in station["tasks"]
        ]

    def plan_from(self, rows: Sequence[Row]) -> Plan:
        """A table holds the balance; it gets the best staffing. Where it gives no legs, they are worked out too."""
        back = {row.get("task", "") for row in rows if on_return_leg(row)}
        tasks = [tasks_in(station) for station in group_by_station(self.line, rows)]
        station_of = {task: number for number, each in enumerate(tasks) for task in each}
        if not any(row.get("leg", "").strip() for row in rows) and all(map(station_of.__contains__, self.line.tasks)):
            laid_out = self.stations_of([station_of[task] for task in self.line.tasks])
            back = {task for station in laid_out for task in station["back"]}
        stations = [two_legs(each, back) for each in tasks]
        return {"stations": stations, "staffing": self.roster(stations).staffing}


def _task_levels(case: Case, lowest: int) -> tuple[int, ...]:
    column = case.table.numbers.get("level", (Fraction(lowest),) * len(case.table.tasks))
    cells = list(zip(case.table.tasks, column, strict=True))
    raise_all([f"task {task}: its level must be a whole number" for task, level in cells if level is None or level % 1])
    return tuple(int(level or 0) for level in column)
