"""Cells that may hold precedence, outside the table: a range of its sheet, another sheet, or a file."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from alb.core.errors import InputError, listing, located
from alb.io.held import File
from alb.io.tables.files.source import Source, file_called
from alb.io.tables.frame import used_rows
from alb.io.tables.grid import Grid, column_number
from alb.io.tables.headers import meaning_of
from alb.io.tables.options import Options, items
from alb.io.tables.remarks import Remarks

ABOUT_PRECEDENCE = re.compile(r"pre[cd]e[cd]|succes|depend|\barcs?\b|\blinks\b|\bedges\b|vorrang|vorg[aä]nger", re.I)

_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{1,7})?:([A-Z]{1,3})([0-9]{1,7})?")


@dataclass(frozen=True)
class Block:
    grid: Grid
    label: str  # for messages
    name: str  # what precedence= calls it
    ignored_as: str = ""  # and ignore=
    stated: bool = False  # the user, its name or its form says that it is precedence
    doubtful: bool = False  # it may be something else, however well it reads
    cut_out: bool = False  # it was taken out of the table, so it cannot be passed over
    shares_rows: bool = False  # its rows are the table's own, footers and all

    def mentions(self) -> set[str]:
        rows = [self.grid.rows[row] for row in used_rows(self.grid)[:1]] if self.shares_rows else self.grid.rows
        cells = {cell for row in rows for cell in row}
        return cells | {piece.strip(" ()") for cell in cells for piece in re.split(r"-+>|[,;→]", cell)}


def named_range(grid: Grid, name: str) -> tuple[Block, Grid] | None:
    """The cells of a range such as D:E or A12:B30, and the grid without them."""
    if not (match := _RANGE.fullmatch(name)):
        return None
    lines = range(int(match[2] or 1), int(match[4] or 10**7) + 1)
    rows = {row for row in range(len(grid.rows)) if grid.row_number(row) in lines}
    inside, rest = grid.parted(rows, range(column_number(match[1]), column_number(match[3]) + 1))
    return Block(inside, f"the range {name}", name, stated=True), rest


def named_blocks(table: File, source: Source, options: Options) -> Iterator[Block]:
    """The sheets of the same workbook, and the files, that `precedence=` names."""
    value = options.precedence or ""
    for name in [value] if value and (source.sheet_called(value) or file_called(value, table)) else items(value):
        if sheet := source.sheet_called(name):
            yield Block(source.grid(sheet), f"sheet {sheet}", name, stated=True)
        elif not _RANGE.fullmatch(name):
            with located(f"precedence={name}"):
                yield _in_file(file_called(name, table), options.encoding)


def _in_file(file: Path | None, encoding: str | None) -> Block:
    if file is None:
        raise InputError("cannot be read: there is no such file or sheet")
    try:
        source = Source.at(file, encoding)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    sheets = [sheet for sheet in source.book.visible if used_rows(source.grid(sheet))]
    sheets = [sheet for sheet in sheets if ABOUT_PRECEDENCE.search(sheet)] or sheets
    if len(sheets) != 1:
        raise InputError(f"it has several sheets ({listing(sheets)}); save the arcs alone" if sheets else "it is empty")
    return Block(source.grid(sheets[0]), file.name, str(file), stated=True)


def sheet_blocks(source: Source, sheets: Iterable[str], remarks: Remarks) -> Iterator[Block]:
    """Those of the sheets that are no task table of their own."""
    for sheet in sheets:
        try:
            grid = source.grid(sheet)
        except InputError as error:
            remarks.note(f"Sheet {sheet} is not examined: {error}.")
            continue
        stated = bool(ABOUT_PRECEDENCE.search(sheet))
        roles = ({meaning_of(cell[:100]).role for cell in row[:50]} for row in grid.rows[:30])
        if stated or not any({"time", "task"} <= each for each in roles):
            name = sheet.replace(",", "")
            ignored_as = f"sheet {name}" if len(name) < 4 or name[0].isdecimal() else name
            yield Block(grid, f"sheet {sheet}", name, ignored_as, stated, doubtful=not source.book.visible[sheet])
