"""Who can be hired: identical workers, worker types or named people, with their wages."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from alb.core.case import Table
from alb.core.errors import InputError, listing, raise_all
from alb.core.times import ANYONE, Times
from alb.line.settings import LineSettings

_NOT_WORKERS = ("time", "cost", "saving")


@dataclass(frozen=True)
class Staff:
    names: tuple[str, ...]  # the headers of their times
    named: bool  # each is one person. Otherwise any number of each can be hired
    wages: tuple[Fraction, ...] | None

    @classmethod
    def of(cls, settings: LineSettings) -> "Staff":
        people, costs = settings.workers, settings.worker_cost
        names = tuple(people if people is not None else costs if costs is not None else [ANYONE])
        if twice := [name for place, name in enumerate(names) if name in names[:place]]:
            raise InputError(f"workers names {listing(twice)} more than once")
        if costs is not None and (unpaid := [name for name in names if name not in costs]):
            raise InputError(f"worker_cost has no wage for {listing(unpaid)}")
        if settings.operator_cost is not None:
            costs = dict.fromkeys(names, settings.operator_cost)
        return cls(names, people is not None, None if costs is None else tuple(costs[name] for name in names))

    @property
    def identical(self) -> bool:
        return self.names == (ANYONE,)

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: worker for worker, name in enumerate(self.names)}

    @cached_property
    def spellings(self) -> dict[str, str]:
        """Each name, by itself and with its letter case folded."""
        return {name.casefold(): name for name in self.names} | {name: name for name in self.names}


def named_in_headers(table: Table) -> list[str]:
    """The workers that have a `WORKER:MODEL` column, or a `WORKER` column with a `cost:WORKER` beside it."""
    found = []
    for header in table.numbers:
        worker, colon, _ = header.partition(":")
        if worker not in _NOT_WORKERS and (colon or f"cost:{worker}" in table.numbers):
            found.append(worker)
    return list(dict.fromkeys(found))


def task_costs(table: Table, times: Times) -> tuple[tuple[Fraction, ...], ...] | None:
    """[worker][task], from the columns `cost:WORKER`, if the table has them."""
    columns = table.under("cost")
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
