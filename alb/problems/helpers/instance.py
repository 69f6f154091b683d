"""The instance: its settings and data, and how a plan is written down."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from alb.core.case import Case, Table
from alb.core.checks import Plan
from alb.core.errors import InputError, listing, raise_all
from alb.core.exact import show
from alb.core.line import GoalSettings, Line, shares_of
from alb.core.problem import Problem
from alb.core.schema import Amount, Count, Positive
from alb.core.times import Times


@dataclass(frozen=True, kw_only=True)
class HelpersSettings(GoalSettings):
    cycle_time: Positive
    station_cost: Amount
    helper_salary: Amount
    salary: dict[str, Amount]
    max_assignments: Count | None = None  # tasks + helpers at a station
    max_people: Count | None = None  # skilled workers + helpers at a station
    demand: dict[str, Amount] | None = None


class HelpersInstance(Problem):
    kind = "helpers"
    takes_rules = ("zoning", "pins")
    Settings = HelpersSettings
    plan_columns = ("worker", "helped")
    settings: HelpersSettings

    def __init__(self, case: Case, settings: HelpersSettings) -> None:
        super().__init__(case, settings)
        self.line = Line.of(case.table)
        self.times = Times.of(case.table)
        self.shares = shares_of(self.times.models, settings.demand)
        self.workers = tuple(settings.salary)
        if not self.workers:
            raise InputError("salary names no worker; write it as salary={w1: 30000, w2: 35000}")
        self.skilled = _skilled(case.table, self.workers)
        """For each task, the numbers of the workers who can do it."""
        self.savings = _savings(case.table, self.times)
        """[task][model]; never more than the time."""
        self.aim_at(("cost",))

    @classmethod
    def claim(cls, case: Case) -> int:
        return 3 if "helper_salary" in case.settings else 0

    def time_of(self, task: int, helped: bool) -> tuple[Fraction, ...]:
        """For each model. A task whose time is inf counts as nothing; the check and `obstacles` report it."""
        times = self.times.of_task(task) or self.savings[task]
        return tuple(time - saving for time, saving in zip(times, self.savings[task], strict=True)) if helped else times

    def plan_of(self, station_of: Sequence[int], helped: Sequence[int], post_of: Sequence[int]) -> Plan:
        """The plan for each task's station, whether it is helped, and each worker's station or -1.

        A worker who is left with no task is not hired, and a station with none is dropped unless a pin needs it.
        """
        stations: list[Plan] = []
        last_pin = self.restrictions.last_opening
        for number, tasks in enumerate(self.line.by_station(station_of, max(station_of) + 1)):
            crew: dict[str, list[str]] = {}
            for task in tasks:
                worker = next(each for each in self.skilled[self.line.index[task]] if post_of[each] == number)
                crew.setdefault(self.workers[worker], []).append(task)
            if tasks or number < last_pin:
                with_helper = [task for task in tasks if helped[self.line.index[task]]]
                stations.append({"tasks": tasks, "crew": crew, "helped": with_helper})
        return {"stations": stations}


def _skilled(table: Table, workers: tuple[str, ...]) -> tuple[tuple[int, ...], ...]:
    if "skilled" not in table.lists:
        raise InputError("the table has no column skilled, which lists the workers who can do each task")
    number = {worker: place for place, worker in enumerate(workers)}
    named = dict.fromkeys(worker for names in table.lists["skilled"] for worker in names)
    if unpaid := [worker for worker in named if worker not in number]:
        raise InputError(f"the skilled column names {listing(unpaid)}, but salary has only {listing(workers)}")
    return tuple(tuple(sorted({number[worker] for worker in names})) for names in table.lists["skilled"])


def _savings(table: Table, times: Times) -> tuple[tuple[Fraction, ...], ...]:
    """One saving serves every model, and cuts a model's time no further than to zero."""
    if "saving" not in table.numbers:
        raise InputError("the table has no column saving, the time that a helper takes off each task")
    savings, faults = [], []
    for task, saving in enumerate(table.numbers["saving"]):
        own = times.of_task(task)
        if saving is None:
            faults.append(f"task {table.tasks[task]}: its saving is inf; give 0 where a helper is of no use")
        elif own and saving > max(own):
            faults.append(f"task {table.tasks[task]}: a helper cannot save {show(saving)} of {show(max(own))}")
        else:
            savings.append(tuple(min(saving, time) for time in own or (Fraction(),) * len(times.models)))
    raise_all(faults)
    return tuple(savings)
