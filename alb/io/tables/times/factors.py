"""What stands beside a time and changes it: its unit, a count of repeats, a rating and an allowance."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from alb.core.errors import InputError
from alb.core.exact import exact
from alb.io.doubts import Reading
from alb.io.tables.columns import MOST_OFFERED, Columns, labels
from alb.io.tables.frame import Column
from alb.io.tables.numbers import NumberReader, roughly
from alb.io.tables.times.aspects import COUNTS, Aspect, aspect_of
from alb.io.tables.times.evidence import Evidence
from alb.io.tables.words import folded, is_none, word_set
from alb.io.units import SYMBOLS

_UNIT_WORDS = word_set("unit units uom einheit unidad unidade unite unita birim 单位 単位 단위")
_EXAMPLES = {"rating": "110% or 1.1", "allowance": "15% or 0.15"}


@dataclass(frozen=True)
class Factor:
    kind: str  # count, rating or allowance
    source: Column | Fraction

    def at(self, row: int) -> Fraction:
        """What the time is multiplied by. A blank changes nothing. ValueError says what is wrong."""
        if isinstance(self.source, Fraction):
            return self.source
        cell = self.source.cells[row]
        if is_none(cell) and not cell[:1].isdecimal():
            return Fraction(1)
        digits = cell.strip("x×% ") if re.search("[x×%]", cell) else cell
        value, unit = NumberReader("," if "," in digits else ".").read(digits)
        if value is None or unit:
            raise ValueError(f"'{cell}' is no {self.kind}")
        percent = "%" in cell or (self.kind == "allowance" and 1 <= value < 2 and "%" in self.source.title)
        return value if self._holds_factors and value and not percent else _multiplier(self.kind, value, percent)

    @cached_property
    def _holds_factors(self) -> bool:
        """An allowance of 1.15 is a factor only among others like it. Beside 0.1 or 5, a 1 may be 100% or 1%."""
        numbers = filter(None, map(roughly, self.source.filled)) if isinstance(self.source, Column) else ()
        return all(1 <= each < 2 for each in numbers)


def _multiplier(kind: str, value: Fraction, percent: bool) -> Fraction:
    """Ratings lie near 100% and allowances near 10%, so the size of a number shows how it is written."""
    if kind == "count":
        return value / 100 if percent else value
    if kind == "rating" and value > 0 and (percent or not 3 < value < 30):
        return value / 100 if percent or value > 3 else value
    if kind == "allowance" and (percent or not 1 <= value < 2):
        return 1 + (value / 100 if percent or value > 1 else value)
    raise ValueError(f"cannot tell what it means; write it as {_EXAMPLES[kind]}")


def given_factors(account: Columns) -> list[Factor]:
    factors = [Factor("count", column) for column in account.chosen.get("count", ())]
    for kind, text in account.options.factors.items():
        if match := re.fullmatch(r"([0-9]{1,4}(?:\.[0-9]{1,6})?) ?(%?)", text):
            try:
                factors.append(Factor(kind, _multiplier(kind, exact(match[1]), bool(match[2]))))
            except ValueError as error:
                raise InputError(f"{kind}={text}: {error}") from None
        elif not account.frame.called(text):
            expected = f"a number such as {_EXAMPLES[kind]}, or a column"
            raise InputError(f"{kind}={text}: expected {expected}. {account.listed()}")
        else:
            factors.append(Factor(kind, account.find(kind, text)[0]))
    account.take([factor.source for factor in factors if isinstance(factor.source, Column)])
    return factors


def unit_columns(account: Columns, evidence: Evidence) -> list[Column]:
    """Those whose cells are units of time. S and H may be sizes or grades, so they need a header to go by."""

    def holds_units(column: Column) -> bool:
        cells = [cell.strip(".()") for row in evidence.rows if (cell := column.cells[row])]
        units = [cell for cell in cells if cell.lower() in SYMBOLS]
        if _UNIT_WORDS.intersection(folded(column.title)):
            return bool(units)
        return 2 * len(units) > len(cells) and any(len(cell) > 1 or not cell.isupper() for cell in units)

    return [column for column in account.free if not column.numeric and holds_units(column)]


def unit_beside(account: Columns, units: list[Column], times: Sequence[Column]) -> Column | None:
    """A unit belongs to the numbers on its left, or else to the times."""
    numbers = {column.index for column in account.free if column.numeric}
    ours = [column for column in units if column.index - 1 not in numbers or column.meaning.role == "time"]
    ours = [column for column in units if any(column.index == each.index + 1 for each in times)] or ours
    if len(ours) > 1:
        rest = {each.label: account.ignoring([one for one in ours if one is not each]) for each in ours[:MOST_OFFERED]}
        readings = [Reading(f"{label} is their unit", keys) for label, keys in rest.items()]
        account.ask(f"{labels(ours)} could each give the unit of {labels(times)}.", readings)
    account.take(ours)
    return next(iter(ours), None)


def refuse_unused(account: Columns, times: Sequence[Column], evidence: Evidence, settled: Collection[Aspect]) -> None:
    """A count, a rating or an allowance may be in the time already, or not. Only the user knows."""
    counted = "count" in account.chosen or Aspect.REPEATS in settled
    for column in account.free:
        aspect = aspect_of(column)
        if (key := aspect.name.lower()) in _EXAMPLES:
            pending = key not in account.options.factors and aspect not in settled
            doubt, used, unused = "turn observed into standard times", "it is still to be applied", "they include it"
        else:
            key, pending = "columns.count", not counted
            doubt, used, unused = "say how often each task is done", "each is for one repeat", "they are whole times"
        if pending and _changes_times(column, times[0], evidence):
            readings = [Reading(used, {key: account.spelled([column])}), Reading(unused, account.ignoring([column]))]
            account.ask(f"{column.label} beside the times in {labels(times)} may {doubt}.", readings)


def _changes_times(column: Column, time: Column, evidence: Evidence) -> bool:
    aspect, numbers = aspect_of(column), evidence.numbers(column)
    if aspect is Aspect.ALLOWANCE:
        return set(numbers) != {0} and column.numeric
    if aspect is Aspect.RATING:
        near = all(0.4 <= each <= 1.8 or 40 <= each <= 180 for each in numbers)
        return column.numeric and near and set(numbers) not in ({1}, {100})
    if column.numeric:
        return aspect in COUNTS and not evidence.changes_nothing(column, time)
    signed = [cell for cell in column.filled if re.fullmatch(r"[x×] ?\d+|\d+ ?[x×]", cell)]
    several = aspect in COUNTS and re.search("[2-9]", "".join(column.filled))
    return bool(several) or 2 * len(signed) > len(column.filled)
