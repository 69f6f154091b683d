"""The instance, and its ties to the rest of the package."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from alb.core.case import Case, Column, Row, Table
from alb.core.checks import Plan, Verdict
from alb.core.errors import InputError, listing, raise_all
from alb.core.formulation import Formulation
from alb.core.lazy import deferred
from alb.core.line import Line, ZoningSettings, shares_of
from alb.core.obstacles import unworkable
from alb.core.problem import Problem
from alb.core.rows import staffed_plan, staffed_plan_of, staffed_rows
from alb.core.run import Run
from alb.core.schema import Amount, Stations
from alb.core.times import Times
from alb.core.view import PlanView, staffed_views
from alb.core.zoning import contradictions
from alb.problems.workers.check import Checker
from alb.problems.workers.schedule import panels

_NOT_WORKERS = ("time", "cost", "saving")


@dataclass(frozen=True, kw_only=True)
class WorkersSettings(ZoningSettings):
    workers: list[str] | None = None
    stations: Stations | None = None
    demand: dict[str, Amount] | None = None


class Workers(Problem):
    kind = "workers"
    Settings = WorkersSettings
    plan_columns = ("worker",)
    encodings = {  # noqa: RUF012
        "keys": deferred("alb.problems.workers.encodings", "BreakpointKeys"),
        "bisection": deferred("alb.problems.workers.encodings", "BisectionKeys"),
        "breakpoints": deferred("alb.problems.workers.encodings", "BreakpointKeys"),
    }
    settings: WorkersSettings

    def __init__(self, case: Case, settings: WorkersSettings) -> None:
        super().__init__(case, settings)
        self.line = Line.of(case.table, settings)
        self.times = Times.of(case.table, _workers(case.table, settings.workers))
        self.shares = shares_of(self.times.models, settings.demand)
        self.costs = _costs(case.table, self.times)
        """[worker][task], or None if the table has no costs."""
        self.stations = settings.stations or len(self.times.workers)
        if self.stations < len(self.times.workers):
            raise InputError(
                f"stations={self.stations}, but each of the {len(self.times.workers)} workers has a station; "
                f"say who works with workers=[{', '.join(self.times.workers[: self.stations])}]"
            )
        self.aim_at(("cycle_time", "variation", *(("cost",) if self.costs else ())))

    @classmethod
    def claim(cls, case: Case) -> int:
        return 2 if "workers" in case.settings or _named_in_headers(case.table) else 0

    def obstacles(self) -> list[str]:
        workers = self.times.workers
        reasons = contradictions(self.line, None) + unworkable(self.line, self.times, None)
        needs = [(self.stations, f"the line has {self.stations} stations")]
        needs += [
            (station + 1, f"task {self.line.tasks[task]} is pinned to station {station + 1}")
            for task, station in self.line.pinned.items()
        ]
        needs += [(len(group), f"tasks {listing(group)} must be apart") for group in self.settings.apart]
        return reasons + [
            f"too few workers: {why}, which takes {count} workers, but the line has only {len(workers)} "
            f"({listing(workers)})"
            for count, why in needs
            if count > len(workers)
        ]

    @cached_property
    def _checker(self) -> Checker:
        return Checker(self)

    def check(self, plan: Plan) -> Verdict:
        return self._checker.check(plan)

    def formulate(self) -> Formulation:
        return deferred("alb.problems.workers.mip", "WorkersModel")(self)

    def search(self, run: Run) -> None:
        with run.clock.paused():
            if len(self.times.models) == 1 and self.objectives == ("cycle_time",):
                from alb.problems.workers.cycle_search import search
            else:
                from alb.problems.workers.auto import search
        search(self, run)

    def plan_of(self, station_of: Sequence[int], worker_at: Sequence[int]) -> Plan:
        """The plan for each task's station and each station's worker, both from 0."""
        return staffed_plan_of(self.line, self.times.workers, station_of, worker_at)

    def view(self, plan: Plan) -> PlanView:
        models, stations = self.times.models, staffed_views(self.line, self.times, plan)
        return PlanView(models, self.shares, stations, None, panels(models, self.shares, stations))

    def rows(self, plan: Plan) -> list[Row]:
        return staffed_rows(plan)

    def plan_from(self, rows: Sequence[Row]) -> Plan:
        return staffed_plan(self.line, rows)


def _named_in_headers(table: Table) -> list[str]:
    """The workers that have a `WORKER:MODEL` column, or a `WORKER` column with a `cost:WORKER` beside it."""
    found = []
    for header in table.numbers:
        worker, colon, _ = header.partition(":")
        if worker not in _NOT_WORKERS and (colon or f"cost:{worker}" in table.numbers):
            found.append(worker)
    return list(dict.fromkeys(found))


def _workers(table: Table, stated: list[str] | None) -> list[str]:
    if stated is None:
        if found := _named_in_headers(table):
            return found
        raise InputError(
            "problem=workers needs times for each worker: name the columns WORKER:MODEL, or say which they are "
            f"with workers=[...]. The table has {listing(table.numbers)}"
        )
    if twice := [worker for place, worker in enumerate(stated) if worker in stated[:place]]:
        raise InputError(f"workers names {listing(twice)} more than once")
    return stated


def _costs(table: Table, times: Times) -> tuple[tuple[Fraction, ...], ...] | None:
    columns: dict[str, Column] = table.under("cost")
    if not set(columns) - {""}:
        return None
    if missing := [f"cost:{worker}" for worker in times.workers if worker not in columns]:
        raise InputError(f"the table has no column {listing(missing)}; give a cost for every worker or for none")
    raise_all(
        [
            f"task {table.tasks[task]}: cost:{worker} is inf, but {worker} has a time for it; make both inf or neither"
            for number, worker in enumerate(times.workers)
            for task, cost in enumerate(columns[worker])
            if cost is None and times.of_task(task, number)
        ]
    )
    return tuple(tuple(cost or Fraction() for cost in columns[worker]) for worker in times.workers)
