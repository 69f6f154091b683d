"""A station's load as an exact number, although the margin of uncertain times is a root."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, isqrt, log10

from alb.core.exact import show

_ROOT_BITS = 256


@dataclass(frozen=True)
class Load:
    """The number `mean + sqrt(square)`. The root is the margin, and with fixed times there is none."""

    mean: Fraction
    square: Fraction = Fraction()

    def shared_by(self, operators: int | Fraction) -> "Load":
        return self if operators == 1 else Load(self.mean / operators, self.square / operators**2)

    def within(self, limit: Fraction) -> bool:
        return self.mean <= limit and (not self.square or self.square <= (limit - self.mean) ** 2)

    def steps(self, step: Fraction) -> int:
        """The fewest steps of this length that hold the load."""
        count = ceil(self.mean / step + isqrt(floor(self.square / step**2)))
        return count if self.within(count * step) else count + 1

    @property
    def value(self) -> Fraction:
        return self.mean + root(self.square) if self.square else self.mean

    @property
    def enough(self) -> str:
        """Rounded up for a sentence, so that it never seems to fit a limit that it passes."""
        step = decimal_step(self.value, 4)
        return show(self.steps(step) * step)

    def __str__(self) -> str:
        return f"{self.enough} with its margin (mean {show(self.mean)})" if self.square else show(self.mean)


def root(square: Fraction) -> Fraction:
    """Exact wherever it is a fraction, and otherwise rounded down after some 75 digits."""
    return Fraction(isqrt((square.numerator * square.denominator) << 2 * _ROOT_BITS), square.denominator << _ROOT_BITS)


def decimal_step(size: Fraction, digits: int) -> Fraction:
    """The last of so many decimals or, for a number of this size under 0.1, of so many significant digits."""
    return Fraction(10) ** (min(0, floor(log10(size or 1)) + 1) - digits)
