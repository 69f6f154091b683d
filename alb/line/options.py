"""Options: tasks that only a share of the units get, and the units that a station is then timed for."""

from collections.abc import Sequence
from fractions import Fraction

from alb.core.case import Table
from alb.core.errors import raise_all
from alb.core.exact import show
from alb.core.times import Times

TAKE_RATE = "take_rate"


def has_options(table: Table) -> bool:
    return any(rate != 1 for rate in table.amounts.get(TAKE_RATE, ()))


def rates_of(table: Table) -> tuple[Fraction, ...]:
    """Each task's. There are none if every unit gets every task."""
    rates = table.amounts[TAKE_RATE] if has_options(table) else ()
    cells = zip(table.tasks, rates, strict=False)
    raise_all([f"task {task}: take_rate is {show(rate)}, but must be from 0 to 1" for task, rate in cells if rate > 1])
    return rates


def average_unit(times: Times, shares: Sequence[Fraction], rates: Sequence[Fraction]) -> Times:
    """One model, whose times are weighted by the demand and by the take rates."""
    mean = times.averaged(shares)
    if not rates:
        return mean
    columns = (tuple(time and time * rate for time, rate in zip(own, rates, strict=True)) for (own,) in mean.columns)
    return Times(times.workers, mean.models, tuple((column,) for column in columns))


def with_models(average: Times, times: Times, names: Sequence[str], scale: Fraction = Fraction(1)) -> Times:
    """The average unit, and after it each model with all its options."""
    columns = (
        (*first, *(tuple(time and time * scale for time in column) for column in own))
        for first, own in zip(average.columns, times.columns, strict=True)
    )
    return Times(times.workers, tuple(names), tuple(columns))
