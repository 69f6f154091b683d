"""Cells as exact numbers: decimal marks, clock times, units, and the noise of binary fractions."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from alb.core.exact import exact
from alb.io.tables.grid import Broken, Saved, quoted
from alb.io.units import SYMBOLS

MOST_DECIMALS = 9
ROUNDED_DECIMALS = 6

_UNITS = SYMBOLS | {"": "", "%": "%"}
_INFINITE = ("inf", "+inf", "infinity", "∞")
_NUMBER = re.compile(r"([-+−]?[0-9.,][0-9.,:/ '’]{0,80}?(?:[eE][-+]?[0-9]{1,2})?) ?([^\W\d_]{1,12}|%)?\.?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([ '’.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
_TWO_READINGS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")


def _split(cell: str) -> tuple[str, str] | None:
    """The digits and the unit."""
    match = _NUMBER.fullmatch(cell)
    unit = _UNITS.get((match[2] or "").lower()) if match else None
    if not match or unit is None or not any(map(str.isdecimal, match[1])):
        return None
    return match[1].replace("−", "-").strip(), unit


def looks_numeric(cell: str) -> bool:
    return cell.isdecimal() or cell.lower() in _INFINITE or roughly(cell) is not None


def roughly(cell: str) -> float | None:
    """A cell's number as evidence, for which digits and units need not be exact. None if it holds none."""
    try:
        value = NumberReader(".").read(cell)[0] if cell else None
    except ValueError:
        return None
    return None if value is None else float(value)


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """The mark that the table's unmistakable numbers use; empty if they use both, or nothing tells."""
    marks, doubtful = set(), set()
    for cell in cells:
        if cell.isdecimal() or isinstance(cell, Saved) or not (parts := _split(cell)):
            continue
        if match := _TWO_READINGS.fullmatch(parts[0]):
            doubtful.add(match[1])
        elif match := _GROUPED.fullmatch(parts[0]):
            marks.add(match[2] or {".": ",", ",": "."}.get(match[1], ""))
        else:
            marks.update(mark for mark in ".," if mark in parts[0])
    marks.discard("")
    if not marks and doubtful == {"."} and delimiter != ";":
        return "."
    return marks.pop() if len(marks) == 1 else ""


@dataclass
class NumberReader:
    mark: str
    rounded: list[str] = field(default_factory=list)

    def read(self, cell: str) -> tuple[Fraction | None, str]:
        """The number, with None for inf and 1/2 for 50%, and the cell's unit. ValueError says what is wrong."""
        if cell.isascii() and cell.isdecimal() and len(cell) < 16:
            return Fraction(int(cell)), ""
        if isinstance(cell, Broken):
            raise ValueError(cell.complaint)
        if cell.lower() in _INFINITE:
            return None, ""
        if not (parts := _split(cell)):
            raise ValueError(f"{quoted(cell)} is not a number")
        digits = parts[0] if isinstance(cell, Saved) else self._with_point(parts[0])
        try:
            value = exact(digits)
        except ValueError:
            raise ValueError(f"{quoted(cell)} is not a number") from None
        if value < 0:
            raise ValueError(f"{quoted(cell)} is negative")
        if ":" in digits:
            return value, "clock"
        value = value if "/" in digits else self._denoised(value, cell)
        return value / 100 if parts[1] == "%" else value, parts[1]

    def _with_point(self, digits: str) -> str:
        if match := _TWO_READINGS.fullmatch(digits):
            if not self.mark:
                raise ValueError(
                    f"'{digits}' may be {digits.replace(match[1], '')} or about {digits.partition(match[1])[0]}; "
                    "add decimal=comma or decimal=point to say which mark the decimals follow"
                )
            return digits.replace(match[1], "." if match[1] == self.mark else "")
        if match := _GROUPED.fullmatch(digits):
            digits = digits.replace(match[1], "")
        return digits.replace(",", ".")

    def _denoised(self, value: Fraction, cell: str) -> Fraction:
        if 10**MOST_DECIMALS % value.denominator == 0:
            return value
        # A formula such as =20/60 leaves 0.333333333333333, and three of those must still make exactly 1.
        for steps in (10**ROUNDED_DECIMALS, 3600):
            near = Fraction(round(value * steps), steps)
            if abs(near - value) <= value * Fraction(1, 10**14):
                return near
        self.rounded.append(cell)
        return round(value, ROUNDED_DECIMALS) or Fraction(f"{float(value):.3g}")
