"""A line's opaque objectives, which no solver has built in: `smoothness`, `max:COLUMN` and the registered ones."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import isfinite, lcm
from numbers import Integral, Real
from typing import Any

from alb.core.case import Table
from alb.core.criterion import Stations
from alb.core.errors import InputError, located, unknown_name
from alb.core.exact import Number
from alb.core.objective import Objective
from alb.core.registry import NO_CODE, Registry
from alb.core.result import WEIGHTED
from alb.core.schema import parse
from alb.line.settings import OBJECTIVES

SMOOTHNESS = "smoothness"
"""It depends on the stations' timing and not just on their tasks, so the check works it out itself."""
_HIGHEST = "max:"
_BUILT_IN = (*OBJECTIVES, "variation")

REGISTRY = Registry("objective", Objective, "name", taken=(*_BUILT_IN, SMOOTHNESS, WEIGHTED))


class Highest(Objective):
    """The highest total of a column that any station has."""

    def __init__(self, table: Table, name: str) -> None:
        super().__init__(table, self.NoSettings())
        self.name, self.header = name, _header_in(name)  # type: ignore[misc]
        amounts = table.column(self.header)
        self.step = Fraction(1, lcm(*{amount.denominator for amount in amounts}))
        self._steps = [int(amount / self.step) for amount in amounts]

    def columns_read(self) -> list[str]:
        return [self.header]

    def value(self, stations: Stations) -> Fraction:
        return self.step * max((sum(self._steps[task] for task in tasks) for tasks in stations), default=0)

    def describe(self, tasks: Sequence[int]) -> dict[str, Fraction]:
        return {self.header: self.value([tasks])}

    def least(self, stations: int) -> Fraction:
        """No plan with so many stations has less."""
        return self.step * max(*self._steps, -(-sum(self._steps) // stations))


def _header_in(name: str) -> str:
    if not (header := name.removeprefix(_HIGHEST).strip()):
        raise InputError(f"the objective {name} needs a column, as in {_HIGHEST}strain")
    return header


def opaque_names(settings: Mapping[str, Any]) -> list[str]:
    """Those that `objectives` names or, without it, `weights` or `prefer`. The settings have not been checked yet."""
    keys = ("objectives",) if settings.get("objectives") is not None else ("weights", "prefer")
    named = (
        str(name) for key in keys if isinstance(settings.get(key), Mapping | list | tuple) for name in settings[key]
    )
    return [name for name in dict.fromkeys(named) if name not in _BUILT_IN]


def columns_for(settings: Mapping[str, Any]) -> dict[str, Mapping[str, type]]:
    """By objective."""
    found: dict[str, Mapping[str, type]] = {}
    for name in opaque_names(settings):
        if name.startswith(_HIGHEST):
            found[name] = {_header_in(name): Fraction}
        elif kind := REGISTRY.by_name.get(name):
            found[name] = kind.columns_for(kind.given(settings))
    return found


def built(names: Sequence[str], table: Table, settings: Mapping[str, Any]) -> tuple[Objective, ...]:
    """Each of the names but SMOOTHNESS."""
    for name, kind in REGISTRY.by_name.items():
        if name not in names and (given := kind.given(settings)):
            raise InputError(f"{next(iter(given))} is a setting of the objective {name}, which objectives leaves out")
    return tuple(_built(name, table, settings) for name in names if name != SMOOTHNESS)


def _built(name: str, table: Table, settings: Mapping[str, Any]) -> Objective:
    if name.startswith(_HIGHEST):
        return Highest(table, name)
    if name not in REGISTRY.by_name:
        known = (*_BUILT_IN, SMOOTHNESS, f"{_HIGHEST}COLUMN", *REGISTRY.by_name)
        raise InputError(f"{unknown_name('objective', name, known)}. {NO_CODE}".replace("?.", "?"))
    kind = REGISTRY.by_name[name]
    with located(f"the objective {name}"):
        return kind(table, parse(kind.Settings, kind.given(settings)))


def value_of(objective: Objective, stations: Stations, tasks: int) -> Number | None:
    """None if the objective cannot take a plan that lacks a task or has an empty station, as a mean cannot."""
    try:
        value = objective.value(stations)
    except (ArithmeticError, ValueError, LookupError):
        if stations and all(stations) and len({task for each in stations for task in each}) == tasks:
            raise
        return None
    if isinstance(value, Fraction):
        return value
    if isinstance(value, Real) and isfinite(value):
        return int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, Real) and not all(stations):
        return None
    raise InputError(f"the objective {objective.name} must return a finite number, but returned {value!r:.60}")
