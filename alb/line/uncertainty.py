"""Task times that are independent and normal: their columns, and the factor of a station's margin."""

from fractions import Fraction
from statistics import NormalDist

from alb.core.case import Column, Table, is_spread
from alb.core.errors import InputError, listing, unknown_name
from alb.core.exact import lossless
from alb.core.times import Times
from alb.line.settings import LineSettings

_MOST_Z = 10


def variances_of(table: Table, times: Times, for_all: bool) -> list[tuple[Fraction, ...]]:
    """[model][task]. It is empty if the table has no spreads. A column that names no model holds for the others.

    Unless it is `for_all`, that column does not hold where the time is 0. So a preset treats a task that takes no time.
    """
    models = times.models
    found: dict[str, str] = {}
    for header in filter(is_spread, table.amounts):
        if (model := header.partition(":")[2]) and model not in models:
            raise InputError(f"the column {header}: {unknown_name('model', model, models)}")
        if (other := found.setdefault(model, header)) != header:
            raise InputError(f"the columns {other} and {header} both give the spread; drop one, as in columns.sd=none")
    if found and "" not in found and (missing := [f"sd:{model}" for model in models if model not in found]):
        raise InputError(f"the table has {listing(found.values())}, but no {listing(missing)}")

    def column(model: str, means: Column) -> tuple[Fraction, ...]:
        header = found.get(model) or found[""]
        cells = zip(table.amounts[header], means, strict=True)
        spreads = (spread if mean or for_all or model in found else Fraction() for spread, mean in cells)
        return tuple(spread**2 if header.startswith("sd") else spread for spread in spreads)

    return list(map(column, models, times.columns[0])) if found else []


def factor_of(settings: LineSettings) -> Fraction | None:
    """The z of the margin, or None with fixed times."""
    if settings.z is None:
        return None if settings.reliability is None else quantile(settings.reliability)
    if (z := round(settings.z, 6)) > _MOST_Z:
        raise InputError(f"z={lossless(z)}: expected at most {_MOST_Z}. A reliability of 95% is z=1.645")
    return z


def quantile(reliability: Fraction) -> Fraction:
    if not 0.5 <= float(reliability) < 1:
        raise InputError(f"reliability={lossless(reliability)}: expected at least 0.5 and less than 1, as in 0.95")
    return round(Fraction(NormalDist().inv_cdf(float(reliability))), 6)
