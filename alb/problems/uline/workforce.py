"""The workforce's rules and prices, period by period, read from the settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Annotated, Any, NamedTuple

import msgspec

from alb.core.errors import InputError, listing, unknown_name
from alb.core.line import GoalSettings
from alb.core.schema import Amount, Positive, convert

Level = Annotated[int, msgspec.Meta(ge=0, le=1000)]
Series = tuple[Fraction, ...]
"""A number for each period."""


@dataclass(frozen=True, kw_only=True)
class ULineSettings(GoalSettings):
    """`Any` stands for one number or several, which `Workforce.of` reads."""

    cycle_time: Positive
    period_demand: Any
    regular_time: Any
    overtime_rate: Any
    salary: dict[Level, Any]
    hiring_cost: dict[Level, Any]
    firing_cost: dict[Level, Any]
    training_cost: dict[Level, dict[Level, Any]] = field(default_factory=dict)
    initial_workers: dict[Level, Annotated[int, msgspec.Meta(ge=0, le=20_000)]] = field(default_factory=dict)
    hired_productivity: Any = 1
    trained_productivity: Any = 1
    balance_weights: dict[str, Amount] = field(default_factory=dict)


class Move(NamedTuple):
    """What happens to a worker at the start of a period. None is outside the firm."""

    before: int | None
    after: int | None


@dataclass(frozen=True)
class Workforce:
    levels: tuple[int, ...]  # ascending
    initial: Mapping[int, int]
    demand: tuple[Series, ...]  # [model][period]
    regular_time: Series
    overtime_rate: Series
    salary: Mapping[int, Series]
    fees: Mapping[Move, Series]  # of every move that is allowed; keeping a worker is free
    paces: Mapping[Move, Fraction]  # of every move after which the worker is there

    @classmethod
    def of(cls, settings: ULineSettings, models: tuple[str, ...]) -> "Workforce":
        demand = _demand(settings.period_demand, models)
        levels = tuple(sorted(settings.salary))
        if not levels:
            raise InputError("salary names no level; write it as {1: 1800, 2: 1900}")

        def series(key: str, value: Any) -> Series:
            if not isinstance(value, list):
                return (convert(value, Amount, key),) * len(demand[0])
            if len(value) != len(demand[0]):
                raise InputError(f"{key} has {len(value)} values, but period_demand has {len(demand[0])} periods")
            return tuple(convert(value, list[Amount], key))

        fees = {Move(level, level): series("", 0) for level in levels}
        paces = dict.fromkeys(fees, Fraction(1))
        hired, trained = (_paces(settings, key, levels) for key in ("hired_productivity", "trained_productivity"))
        _match_levels("hiring_cost", settings.hiring_cost, levels)
        _match_levels("firing_cost", settings.firing_cost, levels)
        _match_levels("initial_workers", settings.initial_workers, levels, complete=False)
        _match_levels("training_cost", settings.training_cost, levels, complete=False)
        for level in levels:
            fees[Move(None, level)] = series(f"hiring_cost.{level}", settings.hiring_cost[level])
            fees[Move(level, None)] = series(f"firing_cost.{level}", settings.firing_cost[level])
            paces[Move(None, level)] = _pace(hired, "hired_productivity", level)
            courses = settings.training_cost.get(level, {})
            _match_levels(f"training_cost.{level}", courses, levels, complete=False)
            for higher, fee in sorted(courses.items()):
                if higher <= level:
                    raise InputError(f"training_cost.{level}.{higher}: training leads to a higher level")
                fees[Move(level, higher)] = series(f"training_cost.{level}.{higher}", fee)
                paces[Move(level, higher)] = _pace(trained, "trained_productivity", higher)
        return cls(
            levels,
            {level: settings.initial_workers.get(level, 0) for level in levels},
            demand,
            series("regular_time", settings.regular_time),
            series("overtime_rate", settings.overtime_rate),
            {level: series(f"salary.{level}", settings.salary[level]) for level in levels},
            fees,
            paces,
        )

    @property
    def periods(self) -> range:
        return range(len(self.regular_time))

    def price(self, move: Move, period: int) -> Fraction:
        """The move's fee and the salary that follows it."""
        return self.fees[move][period] + (0 if move.after is None else self.salary[move.after][period])


def _demand(given: Any, models: tuple[str, ...]) -> tuple[Series, ...]:
    if isinstance(given, list) and len(models) == 1:
        given = {models[0]: given}
    elif models == ("",):
        raise InputError("the table has one model, so period_demand is a list with a number for each period")
    by_model = convert(given, dict[str, list[Amount]], "period_demand")
    for model in by_model:
        if model not in models:
            raise InputError(f"period_demand: {unknown_name('model', model, models)}")
    if missing := [model for model in models if model not in by_model]:
        raise InputError(f"period_demand leaves out model {listing(missing)}; give zeros for one that is not made")
    if len({len(series) for series in by_model.values()}) > 1:
        raise InputError("period_demand must list the same number of periods for every model")
    if not any(map(any, by_model.values())):
        raise InputError("period_demand is zero for every model and period")
    return tuple(tuple(by_model[model]) for model in models)


def _match_levels(key: str, given: Mapping[int, Any], levels: tuple[int, ...], *, complete: bool = True) -> None:
    if extra := [level for level in given if level not in levels]:
        raise InputError(f"{key} names level {listing(extra)}, which has no salary")
    if complete and (missing := [level for level in levels if level not in given]):
        raise InputError(f"{key} leaves out level {listing(missing)}")


def _paces(settings: ULineSettings, key: str, levels: tuple[int, ...]) -> Mapping[int, Fraction]:
    given = getattr(settings, key)
    if isinstance(given, dict):
        paces = convert(given, dict[Level, Positive], key)
        _match_levels(key, paces, levels, complete=False)
    elif isinstance(given, list):
        if len(given) != len(levels):
            raise InputError(f"{key} has {len(given)} values, but there are {len(levels)} levels")
        paces = dict(zip(levels, convert(given, list[Positive], key), strict=True))
    else:
        paces = dict.fromkeys(levels, convert(given, Positive, key))
    if any(pace > 1 for pace in paces.values()):
        raise InputError(f"{key} is a share of an experienced worker's pace, so at most 1: write 70% as 0.7")
    return paces


def _pace(paces: Mapping[int, Fraction], key: str, level: int) -> Fraction:
    if level not in paces:
        raise InputError(f"{key} leaves out level {level}")
    return paces[level]
