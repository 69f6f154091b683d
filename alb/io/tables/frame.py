"""A grid cut into a header and columns."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest
from statistics import median_low

from alb.core.errors import InputError
from alb.io.tables.grid import Grid, letters, quoted
from alb.io.tables.headers import UNITS, Meaning, header_score, meaning_of
from alb.io.tables.numbers import looks_numeric

HEADER_WITHIN = 100  # rows that hold something

_RULE = re.compile(r"[-–—=_:+ ]+|```\w*|")


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    title: str
    cells: list[str]  # one for each of the frame's rows

    @property
    def meaning(self) -> Meaning:
        return meaning_of(self.title)

    @property
    def label(self) -> str:
        return quoted(self.title) if self.title else f"column {letters(self.index)}"

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @cached_property
    def numeric(self) -> bool:
        """Mostly, so that one mistyped cell is reported and does not hide the column."""
        cells = [cell for cell in self.filled[:500] if cell != "-"]
        return 2 * sum(map(looks_numeric, cells)) > len(cells)


@dataclass(frozen=True)
class Frame:
    grid: Grid
    top: int | None  # the header's row in the grid, if there is a header
    rows: list[int]  # the grid's rows below the header that hold something
    columns: list[Column]

    @classmethod
    def of(cls, grid: Grid, named: Collection[str] = ()) -> "Frame":
        used = [number for number, row in enumerate(grid.rows) if any(row) and not _is_rule(row)]
        if not used:
            raise InputError("it is empty")
        top, first = _header_row(grid, used[:HEADER_WITHIN], named)
        titles = [] if top is None else grid.rows[top]
        rows = [row for row in used if row >= first and _trimmed(grid.rows[row]) != _trimmed(titles)]
        if top is not None and rows and _continues_header(titles, grid.rows[rows[0]]):
            titles = _joined(titles, grid.rows[rows.pop(0)])
        if not rows:
            raise InputError("there are no tasks below the header")
        return cls.cut(grid, top, rows, titles)

    @classmethod
    def cut(cls, grid: Grid, top: int | None, rows: list[int], titles: list[str] | None = None) -> "Frame":
        titles = titles or ([] if top is None else grid.rows[top])
        by_column = zip_longest(titles, *(grid.rows[row] for row in rows), fillvalue="")
        columns = [Column(index, " ".join(title.split()), cells) for index, (title, *cells) in enumerate(by_column)]
        return cls(grid, top, rows, [column for column in columns if column.title or column.filled])

    def line(self, row: int) -> int:
        return self.grid.row_number(self.rows[row])

    def where(self, column: Column, row: int) -> str:
        cell = f"{letters(column.index)}{self.line(row)}"
        place = f"cell {cell}" if self.grid.sheet else f"line {self.line(row)}, cell {cell}"
        return f"{place} ({column.title[:40]})" if column.title else place

    def unmerged(self, column: Column) -> list[str]:
        """The cells, with a merged cell's value in each row that it covers."""
        cells, end, value = list(column.cells), -1, ""
        ends = {top: bottom for (top, left), (bottom, _) in self.grid.merged if left == column.index}
        for place, row in enumerate(self.rows):
            if row in ends:
                end, value = ends[row], cells[place]
            elif row <= end:
                cells[place] = value
        return cells

    def overlong(self) -> dict[int, str]:
        """Rows with more cells than the header. A separator inside a cell has shifted what follows it."""
        delimiter, rows = self.grid.delimiter, [self.grid.rows[row] for row in self.rows]
        if not delimiter or delimiter == "\t":
            return {}
        usual = Counter(map(len, rows)).most_common(1)[0][0]
        width = usual if self.top is None else len(self.grid.rows[self.top])
        padded = max(width, min(map(len, rows)))
        return {
            place: f"line {self.line(place)} has {len(row)} cells, but the table has {width} columns; "
            f'put a cell that holds "{delimiter}" in quotes, as in "4{delimiter}6"'
            for place, row in enumerate(rows)
            if any(row[width:]) or (delimiter == "," and len(row) > max(padded, usual))
        }


def _is_rule(row: list[str]) -> bool:
    return all(_RULE.fullmatch(cell) for cell in row)


def _trimmed(row: list[str]) -> list[str]:
    return [cell for cell in row if cell]


def _header_row(grid: Grid, rows: list[int], named: Collection[str]) -> tuple[int | None, int]:
    """The row that names most known columns; else the row of words above the first full row of data."""
    scores = {row: header_score(grid.rows[row], named) for row in rows}
    best = max(rows, key=scores.__getitem__)
    if scores[best] > 1:
        return best, best + 1
    widths = {row: len(_trimmed(grid.rows[row])) for row in rows}
    usual = max(2, median_low(widths.values()))
    wordy = {row for row in rows if not any(map(looks_numeric, grid.rows[row]))}
    first_full = next((row for row in rows if widths[row] >= usual and row not in wordy), rows[-1])
    above = [row for row in rows if row < first_full and row in wordy and widths[row] >= usual]
    if above:
        top = max(reversed(above), key=widths.__getitem__)
        return top, top + 1
    return None, next((row for row in rows if widths[row] > 1), rows[0])


def _continues_header(titles: list[str], row: list[str]) -> bool:
    """A second header row holds units, or models under one wide title. It has no task and no number."""
    pairs = list(zip_longest(titles, row, fillvalue=""))
    units = [cell for cell in row if cell.strip("()[]").lower() in UNITS]
    timed = [cell for title, cell in pairs if meaning_of(title).role in ("time", "worker time")]
    if timed and all(cell in units or not cell.strip("-") for cell in timed) and any(cell in units for cell in timed):
        return not any(map(looks_numeric, row))
    if any(map(looks_numeric, row)) or any(cell for title, cell in pairs if meaning_of(title).role == "task"):
        return False
    if all(meaning_of(cell).unit and not meaning_of(cell).bare for cell in row if cell):
        return True
    return any(cell and not title for title, cell in islice(pairs, 1, None)) and len(_trimmed(row)) > 1 and not row[0]


def _joined(titles: list[str], row: list[str]) -> list[str]:
    joined, above = [], ""
    for title, cell in zip_longest(titles, row, fillvalue=""):
        above = title or (above if cell else "")
        unit = cell.strip("()[]").lower() in UNITS and not (len(cell) == 1 and cell.isupper())
        named = meaning_of(title).sureness and meaning_of(title).role != "time"
        joined.append(f"{above} ({cell.strip('()[]')})" if unit else title if named else f"{above} {cell.strip('-')}")
    return joined
