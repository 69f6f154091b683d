"""Exact numbers. Checkers compute with fractions; kernels with whole ticks of one common unit."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from alb.core.errors import InputError

Number = Fraction | int | float
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

# Stands for "cannot be done" in tick arrays. It exceeds any real total, and a few of them add up in int64.
NEVER = 1 << 60
MOST_TICKS = 1 << 52

_DECIMAL = re.compile(r"[+-]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][+-]?[0-9]{1,2})?")
_RATIO = re.compile(r"[0-9]{1,40}/[1-9][0-9]{0,40}")
_CLOCK = re.compile(r"[0-9]{1,6}(:[0-5][0-9]){1,2}(\.[0-9]{1,9})?")
_WHOLE_WITH_ZEROS = re.compile(r"([0-9]+)\.0+")


def exact(value: object) -> Fraction:
    """The number as it was written: 0.1 is one tenth, "2/3" two thirds and "1:30" ninety."""
    if isinstance(value, Fraction):
        return value
    text = str(value).strip()
    if _DECIMAL.fullmatch(text) or _RATIO.fullmatch(text):
        return Fraction(text)
    if _CLOCK.fullmatch(text):
        return sum((Fraction(part) * 60**place for place, part in enumerate(text.split(":")[::-1])), Fraction())
    raise ValueError(f"'{text}' is not a number")


def exact_sum(values: Sequence[Fraction]) -> Fraction:
    """Several times quicker than `sum`, which reduces the fraction after every term."""
    denominator = math.lcm(*{value.denominator for value in values})
    return Fraction(sum(value.numerator * (denominator // value.denominator) for value in values), denominator)


def plain(value: Number) -> int | float:
    """The nearest JSON number."""
    if isinstance(value, Fraction):
        return value.numerator if value.denominator == 1 else float(value)
    return value


def lossless(value: Fraction) -> int | float | str:
    """A JSON value from which `exact` gives the same fraction back."""
    number = plain(value)
    return number if Fraction(str(number)) == value else str(value)


def show(value: Number) -> str:
    """A number for a sentence or a table cell."""
    number = plain(value)
    if abs(number) < 1:
        return f"{number:.4g}"
    return f"{number:.4f}".rstrip("0").rstrip(".")


def task_id(value: object) -> str:
    """Ids keep their spelling, except that a whole number saved as 7.0 is 7."""
    text = str(value).strip()
    whole = _WHOLE_WITH_ZEROS.fullmatch(text)
    return whole[1] if whole else text


@dataclass(frozen=True)
class Ticks:
    """The largest unit in which all of some numbers are whole."""

    unit: Fraction
    exact: bool = True  # otherwise `count` and `above` round, each by less than a tick

    @classmethod
    def approaching(cls, values: Sequence[Fraction], whole: Fraction | None, most: int = 1 << 44) -> "Ticks":
        """A unit in which the values add up to `most` at most. It divides `whole`, and its thirds and such."""
        total = sum(map(float, values))
        unit = Fraction(min(whole or max(values), 2 * sum(values)), math.lcm(*range(1, 11)))
        return cls(unit * Fraction(2) ** math.ceil(math.log2(total / most / unit)), exact=False)

    @classmethod
    def fitting(cls, values: Iterable[Fraction | None], what: str = "times") -> "Ticks":
        numbers = [value for value in values if value]
        denominator = math.lcm(*{value.denominator for value in numbers})
        wholes = [value.numerator * (denominator // value.denominator) for value in numbers]
        divisor = math.gcd(*wholes) or 1
        if sum(wholes) // divisor > MOST_TICKS:
            raise InputError(f"the {what} have too many digits to add up exactly; round them to fewer decimals")
        return cls(Fraction(divisor, denominator))

    def count(self, value: Fraction | None) -> int:
        """Whole ticks within the value, which makes it exact for a capacity too. None is NEVER."""
        if value is None:
            return NEVER
        whole = (value.numerator * self.unit.denominator) // (value.denominator * self.unit.numerator)
        return min(whole, MOST_TICKS)

    def above(self, value: Fraction | None) -> int:
        """Whole ticks that hold the value."""
        return self.count(value) if self.exact or value is None else math.ceil(value / self.unit)

    def value(self, ticks: int) -> Fraction:
        return int(ticks) * self.unit
