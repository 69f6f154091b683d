"""A sheet or text file as rows of text, before anything is known about its meaning."""

import re
import unicodedata
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import NoReturn

from alb.core.errors import InputError
from alb.io.held import MOST_BYTES

MOST_ROWS = 500_000  # a conveyor's plan has a row for each unit and task
MOST_COLUMNS = 2_000
MOST_CELLS = 4_000_000

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\u00ad]")
_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_FULL_WIDTH_NUMBERS = re.compile("[0-9０-９.．,，:：;； ]+")
_FORMULA = re.compile(r"'*[=+\-@].", re.DOTALL)

Place = tuple[int, int]
"""A row and a column, both from 0."""


class Saved(str):
    """A cell that the spreadsheet holds as a number, whatever was typed into it."""


class HoursMinutes(str):
    """A cell that the spreadsheet holds as hours and minutes, which is what typing 1:30 gives."""


class Broken(str):
    """A cell with an error, a date, or a formula that has no saved result."""

    @property
    def complaint(self) -> str:
        if self.startswith("="):
            return (
                "its formula has no saved result; open the workbook, recalculate all of it "
                "(Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice), and save it"
            )
        if self[0].isdecimal():
            return f"the spreadsheet has made it the date {self}; format the column as text and type it again"
        return f"it holds the error {self}"


class PartlyStruck(Broken):
    @property
    def complaint(self) -> str:
        return f"a part of {quoted(self)} is struck through; delete that part, or take the line off it"


@dataclass
class Grid:
    rows: list[list[str]]  # they may differ in length
    form: str  # for the note on how the file was read
    sheet: str = ""
    delimiter: str = ""
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # first and last cell of each range
    lines: list[int] = field(default_factory=list)  # each row's line, where a text file has cells of several lines
    aliases: dict[str, str] = field(default_factory=dict)  # the label that each node of a graph is drawn with
    records: bool = False  # its rows are the records of a JSON list, which have no lines or cells to point at
    turned: bool = False  # its rows are the file's columns
    hidden_rows: frozenset[int] = frozenset()  # hidden, filtered out, collapsed or of no height
    hidden_columns: frozenset[int] = frozenset()
    struck: frozenset[Place] = frozenset()  # filled cells that are wholly struck through
    beside: dict[str, str] = field(default_factory=dict)  # the single values at the top of a JSON file

    def row_number(self, row: int) -> int:
        return self.lines[row] if self.lines else row + (not self.records)

    def row_name(self, row: int) -> str:
        kind = "record" if self.records else "row"
        return f"column {letters(row)}" if self.turned else f"{kind} {self.row_number(row)}"

    def where(self, row: int, column: int) -> str:
        if self.records:
            return self.row_name(row)
        if self.turned:
            return f"cell {letters(row)}{column + 1}"
        cell = f"cell {letters(column)}{self.row_number(row)}"
        return cell if self.sheet else f"line {self.row_number(row)}, {cell}"

    def struck_faults(self) -> list[str]:
        return [f"{self.where(*place)}: it is struck through; delete or restore it" for place in sorted(self.struck)]

    def transposed(self) -> "Grid":
        rows = [list(column) for column in zip_longest(*self.rows, fillvalue="")]
        check_extent(len(rows), len(self.rows))
        merged = [((left, top), (right, bottom)) for (top, left), (bottom, right) in self.merged]
        grid = Grid(rows, f"{self.form}, with the tasks across", self.sheet, merged=merged, beside=self.beside)
        struck = frozenset((column, row) for row, column in self.struck)
        return replace(grid, turned=True, hidden_rows=self.hidden_columns, struck=struck)

    def parted(self, rows: Collection[int] | None, columns: Collection[int] | None) -> tuple["Grid", "Grid"]:
        """These cells, and the rest, each with blanks for the other so that cells keep their names. None is all."""

        def part(inside: bool) -> Grid:
            parts = []
            for number, row in enumerate(self.rows):
                if (rows is not None and number not in rows) or columns is None:
                    parts.append(row if (rows is None or number in rows) == inside else [])
                    continue
                parts.append([cell if (place in columns) == inside else "" for place, cell in enumerate(row)])
                while parts[-1] and len(parts[-1]) - 1 in columns and not inside:
                    parts[-1].pop()
            struck = frozenset((row, column) for row, column in self.struck if any(parts[row][column : column + 1]))
            return replace(self, rows=parts, struck=struck)

        return replace(part(True), delimiter=""), part(False)


@dataclass(frozen=True)
class Workbook:
    visible: dict[str, bool]  # by sheet name, in the workbook's order
    load: Callable[[str], Grid]


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(name: str) -> int:
    """The inverse of `letters`."""
    return (column_number(name[:-1]) + 1 if name[:-1] else 0) * 26 + ord(name[-1].upper()) - ord("A")


def tidy(text: str) -> str:
    """Without what cannot be seen, and without the apostrophe that `as_inert_text` adds."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _SPACES.sub(" ", _INVISIBLE.sub("", text)))
        if _FULL_WIDTH_NUMBERS.fullmatch(text):
            text = unicodedata.normalize("NFKC", text)
    text = text.strip()
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text


def as_inert_text(text: str) -> str:
    """Text for a CSV cell that a spreadsheet will not take for a formula."""
    return "'" + text if _FORMULA.match(text) else text


def quoted(text: str) -> str:
    line = " ".join(text[:200].split())
    return f"'{line if len(line) <= 50 else line[:47] + '...'}'"


def check_extent(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"its cells reach row {rows:,} and column {letters(min(columns, 16_384) - 1)}, past the limit of "
            f"{MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells. Delete any stray cell there"
        )


def refuse_size(how: str = "") -> NoReturn:
    raise InputError(f"larger than the limit of {MOST_BYTES // 10**6} MB{how}")
