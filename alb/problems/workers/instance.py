"""The instance: its settings and data, and how a plan is written down."""

from dataclasses import dataclass
from fractions import Fraction

from alb.core.case import Case, Column, Table
from alb.core.errors import InputError, listing, raise_all
from alb.core.line import GoalSettings, Line, shares_of
from alb.core.obstacles import contradictions, unworkable
from alb.core.one_worker import OneWorkerLine
from alb.core.primitives import Allowed, Apart
from alb.core.restrictions import first_of
from alb.core.schema import Amount, Stations
from alb.core.times import Times

_NOT_WORKERS = ("time", "cost", "saving")


@dataclass(frozen=True, kw_only=True)
class WorkersSettings(GoalSettings):
    workers: list[str] | None = None
    stations: Stations | None = None
    demand: dict[str, Amount] | None = None


class WorkersInstance(OneWorkerLine):
    kind = "workers"
    Settings = WorkersSettings
    staff_all = named = True
    settings: WorkersSettings
    stations: int

    def __init__(self, case: Case, settings: WorkersSettings) -> None:
        super().__init__(case, settings)
        self.line = Line.of(case.table)
        self.times = Times.of(case.table, _workers(case.table, settings.workers))
        self.shares = shares_of(self.times.models, settings.demand)
        self.wages = (Fraction(),) * len(self.times.workers)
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
        restrictions, name = self.restrictions, self.line.tasks
        needs = [(self.stations, f"the line has {self.stations} stations")]
        needs += [
            (first_of(each.mask) + 1, f"task {name[each.task]} is {each.wording}") for each in restrictions.all(Allowed)
        ]
        needs += [
            (len(each.tasks), f"tasks {listing(name[task] for task in each.tasks)} must be apart")
            for each in restrictions.all(Apart)
        ]
        reasons = [
            f"too few workers: {why}, which takes {count} workers, but the line has only {len(workers)} "
            f"({listing(workers)})"
            for count, why in needs
            if count > len(workers)
        ]
        return (reasons or contradictions(restrictions, len(workers))) + unworkable(restrictions, self.times, None)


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
