"""Who can be hired: identical workers, worker types or named people, with their wages and their numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from alb.core.case import Table
from alb.core.errors import InputError, listing, raise_all, unknown_name
from alb.core.times import ANYONE, Times
from alb.line.cobots import HEADERS
from alb.line.settings import LineSettings

_NOT_WORKERS = ("cost", "saving", "level", "duplication_cost", *HEADERS)


@dataclass(frozen=True)
class Staff:
    names: tuple[str, ...]  # the headers of their times
    named: bool  # each is one person
    wages: tuple[Fraction, ...] | None
    stock: tuple[int | None, ...]  # how many of each can be hired, or None for any number

    @classmethod
    def of(cls, settings: LineSettings) -> "Staff":
        """The settings have been through `with_staff`."""
        people, costs = settings.workers, settings.worker_cost
        names = tuple(people if people is not None else costs if costs is not None else settings.available or [ANYONE])
        if twice := [name for place, name in enumerate(names) if name in names[:place]]:
            raise InputError(f"workers names {listing(twice)} more than once")
        if costs is not None and (unpaid := [name for name in names if name not in costs]):
            raise InputError(f"worker_cost has no wage for {listing(unpaid)}")
        if settings.operator_cost is not None:
            costs = dict.fromkeys(names, settings.operator_cost)
        wages = None if costs is None else tuple(costs[name] for name in names)
        return cls(names, people is not None, wages, _stock(names, settings))

    @cached_property
    def present(self) -> list[int]:
        return [worker for worker, most in enumerate(self.stock) if most != 0]

    @property
    def candidates(self) -> list[int]:
        """For a solver, which needs somebody to try even if nobody is present. The check refuses that one."""
        return self.present or [0]

    @property
    def headcount(self) -> int | None:
        return None if None in self.stock else sum(filter(None, self.stock))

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

    def people_in(self, cell: str) -> list[str]:
        """The names in a cell, spelled as the line has them."""
        spelling, names = self.spellings, [cell]
        for separators in (";", ";,", ";,+&/\n", ";,+&/\n "):
            if any(name.casefold() not in spelling for name in names):
                parts = [part.strip() for part in cell.translate(dict.fromkeys(map(ord, separators), ";")).split(";")]
                parts = [part for part in parts if part and part.casefold() != "and"]
                names = parts if " " not in separators or any(part.casefold() in spelling for part in parts) else names
        return [spelling.get(name) or spelling.get(name.casefold(), name) for name in names if name]


def _stock(names: tuple[str, ...], settings: LineSettings) -> tuple[int | None, ...]:
    named, spelling = settings.workers is not None, {name.casefold(): name for name in names}
    if settings.absent and not named:
        raise InputError("absent needs named people; add skills=FILE, or workers=[...] with a column of times for each")
    stock: dict[str, int | None] = dict.fromkeys(names, 1 if named else None)
    given: dict[str, Mapping[str, int | None]] = {
        "available": settings.available or {},
        "absent": dict.fromkeys(settings.absent or (), 0),
    }
    for key, limits in given.items():
        for name, most in limits.items():
            if (own := name if name in stock else spelling.get(name.casefold())) is None:
                raise InputError(f"{key}: {unknown_name('worker', name, names)}")
            stock[own] = min((each for each in (most, stock[own]) if each is not None), default=None)
    return tuple(stock.values())


def with_staff(table: Table, settings: LineSettings) -> LineSettings:
    """Unless the settings say who works, a skill matrix or the table's columns do."""
    if settings.workers is None and settings.skills:
        return replace(settings, workers=list(settings.skills))
    if settings.workers is not None or settings.worker_cost is not None:
        return settings
    if settings.available is None and ((people := named_in_headers(table)) or table.under(ANYONE)):
        return replace(settings, workers=people or None)
    types = {
        name.casefold(): name for header in table.numbers if (name := header.partition(":")[0]) not in _NOT_WORKERS
    }
    limits = {types.get(name.casefold(), name): most for name, most in (settings.available or {}).items()}
    return replace(settings, available=dict.fromkeys(types.values()) | limits)


def named_in_headers(table: Table) -> list[str]:
    """The workers that have a `WORKER:MODEL` column, or a `WORKER` column with a `cost:WORKER` beside it."""
    found = []
    for header in table.numbers:
        worker, colon, _ = header.partition(":")
        if worker not in (ANYONE, *_NOT_WORKERS) and (colon or f"cost:{worker}" in table.numbers):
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
