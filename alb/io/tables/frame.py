"""A grid cut into a header and columns."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest

from alb.core.errors import InputError
from alb.io.tables.grid import Broken, Grid, column_number, letters, quoted
from alb.io.tables.header_row import header_of
from alb.io.tables.headers import Meaning, meaning_of
from alb.io.tables.numbers import looks_numeric
from alb.io.tables.options import Options, row_range

EMPTY = "it is empty"

_RULE = re.compile(r"[-–—=_:+ ]+|```\w*|")
_LETTERS = re.compile(r"([A-Z]{1,3}):([A-Z]{1,3})")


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
        """Mostly, so that one mistyped cell is reported and does not hide the column. Nor do unsaved formulas."""
        cells = [cell for cell in self.filled[:500] if cell != "-"]
        return 2 * sum(looks_numeric(cell) or (type(cell) is Broken and cell[0] in "=#") for cell in cells) > len(cells)


def used_rows(grid: Grid) -> list[int]:
    return [number for number, row in enumerate(grid.rows) if not all(map(_RULE.fullmatch, row))]


@dataclass(frozen=True)
class Frame:
    grid: Grid
    top: int | None  # the header's row in the grid, if there is a header
    rows: list[int]  # the grid's rows below the header that hold something
    columns: list[Column]
    titles: frozenset[str]  # in lower case, and also those of columns that were set aside
    shifts: list[int] = field(default_factory=list)  # for each row, how far to the right its part of the table stands

    @classmethod
    def of(cls, grid: Grid, used: list[int], options: Options) -> "Frame":
        if not used:
            raise InputError(EMPTY)
        top, titles, rows = header_of(grid, used, options)
        if not rows:
            raise InputError("there are no tasks below the header")
        return cls.cut(grid, top, rows, titles)

    @classmethod
    def cut(cls, grid: Grid, top: int | None, rows: list[int], titles: list[str] | None = None) -> "Frame":
        titles = titles or ([] if top is None else grid.rows[top])
        by_column = zip_longest(titles, *(grid.rows[row] for row in rows), fillvalue="")
        columns = [Column(index, " ".join(title.split()), cells) for index, (title, *cells) in enumerate(by_column)]
        names = frozenset(name.casefold() for each in columns for name in (each.title, each.meaning.bare))
        return cls(grid, top, rows, [column for column in columns if column.title or column.filled], names)

    def without(self, rows: Collection[int] = (), columns: Collection[Column] = ()) -> "Frame":
        """Also without the rows that this leaves empty, and the columns that it leaves without a header or a cell."""
        if not rows and not columns:
            return self
        left = [column for column in self.columns if column not in columns]
        kept = [row for row in range(len(self.rows)) if row not in rows and any(each.cells[row] for each in left)]
        left = [replace(column, cells=[column.cells[row] for row in kept]) for column in left]
        shifts = [self.shifts[row] for row in kept] if self.shifts else []
        left = [column for column in left if column.title or column.filled]
        return replace(self, rows=[self.rows[row] for row in kept], columns=left, shifts=shifts)

    def stacked(self) -> "Frame":
        """A printed table often goes on beside itself, under the same headers. The parts are put end to end."""
        titles = [column.title.casefold() for column in self.columns]
        width = next((place for place, title in enumerate(titles) if place > 1 and title == titles[0]), 0)
        if not width or not all(titles) or titles != titles[:width] * (len(titles) // width):
            return self
        firsts = self.columns[::width]
        if len({cell for each in firsts for cell in each.filled}) < 0.9 * sum(len(each.filled) for each in firsts):
            return self
        columns = [
            replace(column, cells=[cell for part in self.columns[place::width] for cell in part.cells])
            for place, column in enumerate(self.columns[:width])
        ]
        shifts = [each.index - firsts[0].index for each in firsts for _ in self.rows]
        grid = replace(self.grid, delimiter="", merged=[])
        whole = replace(self, grid=grid, rows=self.rows * len(firsts), columns=columns, shifts=shifts)
        return whole.without({row for row in range(len(shifts)) if not any(each.cells[row] for each in columns)})

    @property
    def is_plan(self) -> bool:
        """Whether it has the headers of a plan that alb wrote, in which a row with a station is surely a task."""
        titles = [column.title for column in self.columns]
        return titles[:1] == ["station"] and "task" in titles

    def line(self, row: int) -> int:
        return self.grid.row_number(self.rows[row])

    def after_gap(self, row: int) -> bool:
        return row > 0 and not any(self.grid.rows[self.rows[row] - 1])

    def follows(self, row: int) -> bool:
        """Whether nothing lies between a row and the one before it."""
        return row > 0 and self.rows[row] == self.rows[row - 1] + 1

    def row_name(self, row: int) -> str:
        return self.grid.row_name(self.rows[row])

    def where(self, column: Column, row: int) -> str:
        place = self.grid.where(self.rows[row], column.index + (self.shifts[row] if self.shifts else 0))
        return f"{place} ({column.title[:40]})" if column.title else place

    def called(self, name: str) -> list[Column]:
        """By header, else by letter. C:E is always a range of letters."""
        if match := _LETTERS.fullmatch(name):
            span = range(column_number(match[1]), column_number(match[2]) + 1)
            if not any(each.title == name for each in self.columns):
                return [each for each in self.columns if each.index in span]
        wanted, columns = " ".join(name.split()).casefold(), self.columns if name else []
        return (
            [each for each in columns if each.title == name]
            or [each for each in columns if wanted in (each.title.casefold(), each.meaning.bare.casefold())]
            or [each for each in columns if wanted == letters(each.index).lower()]
        )

    def spelled(self, column: Column) -> str:
        """The column's letter, in a form that no header can be taken for."""
        letter = letters(column.index)
        return f"{letter}:{letter}" if letter.lower() in self.titles else letter

    def rows_called(self, name: str) -> list[int]:
        """By number, or by the text of a cell."""
        if span := row_range(name):
            return [row for row in range(len(self.rows)) if self.line(row) in span]
        wanted = name.casefold()
        cells = (cell for column in self.columns[:4] for cell in enumerate(column.cells))
        return sorted({row for row, cell in cells if cell.casefold() == wanted})

    def rows_spelled(self, rows: Iterable[int], labels: list[str]) -> list[str]:
        """A label still means its row after another row has been inserted, so it is preferred to a number."""
        rows, names = list(rows), []
        spans: list[list[int]] = []
        for row in rows:
            label = labels[row]
            plain = re.fullmatch(r"[^\W\d][\w :./%-]{1,38}[\w:%]", label) and not self.called(label)
            if len(rows) < 8 and plain and self.rows_called(label) == [row]:
                names.append(label)
            elif spans and spans[-1][-1] == row - 1:
                spans[-1].append(row)
            else:
                spans.append([row])
        return names + [":".join(dict.fromkeys(str(self.line(row)) for row in (span[0], span[-1]))) for span in spans]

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

    def overlong(self, claimed: Iterable[Column] = ()) -> dict[int, str]:
        """Rows with more cells than the header. A separator inside a cell has shifted what follows it."""
        delimiter, rows = self.grid.delimiter, [self.grid.rows[row] for row in self.rows]
        if not delimiter or delimiter == "\t" or not rows:
            return {}
        usual = Counter(map(len, rows)).most_common(1)[0][0]
        width = usual if self.top is None else len(self.grid.rows[self.top])
        width = max([width, *(each.index + 1 for each in claimed)])
        padded = max(width, min(map(len, rows)))
        present = {column.index for column in self.columns}
        return {
            place: f"line {self.line(place)} has {len(row)} cells, but the table has {width} columns; "
            f'put a cell that holds "{delimiter}" in quotes, as in "4{delimiter}6"'
            for place, row in enumerate(rows)
            if any(cell and index in present for index, cell in enumerate(row[width:], width))
            or (delimiter == "," and len(row) > max(padded, usual) and not row[-1])
        }
