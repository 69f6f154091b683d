"""A sheet's saved values, as the text that its user sees."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

from alb.io.held import MOST_BYTES
from alb.io.tables.grid import Broken, Grid, HoursMinutes, PartlyStruck, Place, Saved, check_extent, refuse_size, tidy
from alb.io.units import SYMBOLS

_DAY_ZERO = datetime(1899, 12, 31)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[\$[^\]]*\]')


@dataclass
class Appearance:
    """What a workbook says of a sheet, other than its values."""

    formats: dict[Place, str] = field(default_factory=dict)
    broken: dict[Place, Broken] = field(default_factory=dict)
    struck: set[Place] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    rows: int = 0
    columns: int = 0
    characters: int = 0

    def add(self, place: Place, number_format: str, runs: list[tuple[str, bool]]) -> None:
        """Notes a filled cell. `runs` are the pieces of its text, each with whether it is struck through."""
        if place[0] >= self.rows or place[1] >= self.columns:
            self.rows, self.columns = max(self.rows, place[0] + 1), max(self.columns, place[1] + 1)
            check_extent(self.rows, self.columns)
        whole = "".join([text for text, _ in runs])
        self.characters += len(whole)
        if self.characters > MOST_BYTES:
            refuse_size(" when unpacked")
        self.formats[place] = number_format
        strikes = {struck for text, struck in runs if text.strip()}
        if len(strikes) > 1:
            self.broken[place] = PartlyStruck(tidy(whole))
        elif any(strikes):
            self.struck.add(place)

    def grid(self, sheet: str, values: Iterable[Iterable[Any]]) -> Grid:
        rows = [[""] * self.columns for _ in range(self.rows)]
        for row, cells in zip(range(self.rows), values, strict=False):
            for column, value in zip(range(self.columns), cells, strict=False):
                rows[row][column] = _shown(value, self.formats.get((row, column), ""))
        for (row, column), cell in self.broken.items():
            rows[row][column] = cell
        grid = Grid(rows, f"sheet {sheet}", sheet, merged=self.merged)
        grid.hidden_rows, grid.hidden_columns = frozenset(self.hidden_rows), frozenset(self.hidden_columns)
        grid.struck = frozenset((row, column) for row, column in self.struck if rows[row][column])
        return grid


@lru_cache(maxsize=1024)
def format_parts(number_format: str) -> tuple[str, str]:
    """The codes that a format has for positive numbers, and the unit or % that it writes after them."""
    section = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', number_format[:255].lower())[0]
    codes = _LITERAL.sub("", section).strip()
    words = "".join(quoted + escaped for quoted, escaped in _LITERAL.findall(section)).partition("/")[0].strip(" .()[]")
    return codes, "%" if "%" in codes or words == "%" else f" {words}" if words in SYMBOLS else ""


def _shown(value: Any, number_format: str) -> str:
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, bool):
        return str(value).upper()
    codes, unit = format_parts(number_format)
    if isinstance(value, int | float):
        if unit:  # a comma after the digits shows thousands, as in 0.0,"s" for milliseconds
            value = value * 100 ** codes.count("%") / 1000 ** (len(codes) - len(codes.rstrip(",")))
        # A spreadsheet keeps 15 digits; any more are the noise of binary fractions.
        return Saved(f"{int(value)}{unit}" if value % 1 == 0 and abs(value) < 1e16 else f"{value:.15g}{unit}")
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime) and value.year <= 1900:
        value = value - _DAY_ZERO
    if isinstance(value, date):
        return Broken(str(value).removesuffix(" 00:00:00"))
    sign, milliseconds = "-" if value < timedelta() else "", round(abs(value) / timedelta(milliseconds=1))
    minutes, rest = divmod(milliseconds, 60_000)
    clock = f"{sign}{minutes // 60}:{minutes % 60:02}"
    if "h" in codes and "m" in codes and "s" not in codes and not rest:
        return HoursMinutes(clock)  # typing 1:30 stores an hour and a half, and a CSV file would hold 1:30
    return f"{clock}:{rest / 1000:06.3f}".rstrip("0").rstrip(".")
