"""Task times that are independent and normal: their columns, and a station's load in exact numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, erfc, floor, isqrt, sqrt

from alb.core.case import Table
from alb.core.errors import InputError, listing, unknown_name
from alb.core.exact import Number, exact_sum, show
from alb.core.times import ANYONE

SPREADS = ("sd", "variance")

RESOLUTION = Fraction(1, 10**6)
"""A load with a square root in it is reported as the next multiple of this."""

_SHOWN = Fraction(1, 10**4)

Variances = dict[str, tuple[Fraction, ...]]
"""Each task's, by model."""


def is_spread(header: str) -> bool:
    return header.partition(":")[0] in SPREADS


def variances_of(table: Table) -> Variances:
    """Empty if the table has no spreads. A column that names no model holds for each that does not skip the task."""
    times, found = table.under(ANYONE), dict[str, str]()
    for header in filter(is_spread, table.amounts):
        if (model := header.partition(":")[2]) and model not in times:
            raise InputError(f"the column {header}: {unknown_name('model', model, times)}")
        if (other := found.setdefault(model, header)) != header:
            raise InputError(f"the columns {other} and {header} both give the spread; drop one, as in columns.sd=none")
    if found and "" not in found and (missing := [f"sd:{model}" for model in times if model not in found]):
        raise InputError(f"the table has {listing(found.values())}, but no {listing(missing)}")

    def column(model: str) -> tuple[Fraction, ...]:
        header = found.get(model) or found[""]
        cells = zip(table.amounts[header], times[model], strict=True)
        spreads = (spread if time or model in found else Fraction() for spread, time in cells)
        return tuple(spread**2 if header.startswith("sd") else spread for spread in spreads)

    return {model: column(model) for model in times} if found else {}


def total_of(variances: Variances, tasks: Sequence[int]) -> tuple[Fraction, ...]:
    """A station's variance for each model."""
    return tuple(exact_sum([column[task] for task in tasks]) for column in variances.values())


@dataclass(frozen=True)
class Load:
    """The number `mean + sqrt(square)`. The root is the margin, and with fixed times there is none."""

    mean: Fraction
    square: Fraction = Fraction()

    def shared_by(self, operators: int) -> "Load":
        return self if operators == 1 else Load(self.mean / operators, self.square / operators**2)

    def within(self, limit: Fraction) -> bool:
        return self.mean <= limit and (not self.square or self.square <= (limit - self.mean) ** 2)

    def steps(self, step: Fraction) -> int:
        """The fewest steps of this length that hold the load."""
        count = ceil(self.mean / step + isqrt(floor(self.square / step**2)))
        return count if self.within(count * step) else count + 1

    @property
    def rounded_up(self) -> Fraction:
        return self.steps(RESOLUTION) * RESOLUTION

    @property
    def value(self) -> Fraction:
        return self.rounded_up if self.square else self.mean

    @property
    def enough(self) -> str:
        """Rounded up for a sentence, so that it never seems to fit a limit that it passes."""
        return show(self.steps(_SHOWN) * _SHOWN)

    def __str__(self) -> str:
        return f"{self.enough} with its margin (mean {show(self.mean)})" if self.square else show(self.mean)


def chance_within(limit: Number, means: Sequence[Fraction], variances: Sequence[Fraction]) -> float:
    """That a station finishes within the limit, for the model that is least likely to."""
    return min(
        erfc((mean - limit) / sqrt(2 * variance)) / 2 if variance else float(mean <= limit)
        for mean, variance in zip(means, variances, strict=True)
    )
