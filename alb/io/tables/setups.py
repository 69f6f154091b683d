"""A table of setup times: a row for each pair of tasks, under the headers from, to, forward and backward."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from alb.core.case import Case, Setup, Table
from alb.core.errors import InputError, located
from alb.io.held import File
from alb.io.tables.beside import BLANK, HEADER_ROWS, Beside, grid_beside, time_in
from alb.io.tables.columns import labels
from alb.io.tables.frame import Column, Frame, used_rows
from alb.io.tables.grid import Broken, Grid, quoted
from alb.io.tables.headers import meaning_of
from alb.io.tables.numbers import NumberReader, decimal_mark
from alb.io.tables.options import Options
from alb.io.tables.precedence.ids import Ids, as_id
from alb.io.tables.remarks import Remarks
from alb.io.tables.words import folded

SETUPS_SHEET = "Setups"
SETUPS_HEADER = ("from", "to", "forward", "backward")

_ROLES = {"from": "from", "to": "to", "forward": "forward", "backward": "backward", "back": "backward", "": "forward"}
_FILLER = {"task", "id", "setup", "set", "up", "time", "changeover"}


def with_setups(case: Case, named: Any, beside: File | None, options: Options) -> Case:
    """`named` is a sheet of the file `beside`, another file, or a table from Python. With none, the case has none."""
    if named is None or (isinstance(named, str) and named.lower() == "none"):
        return replace(case, table=replace(case.table, setups=None))
    place, grid = grid_beside(Beside("setups", SETUPS_SHEET, setups_header), named, beside, options)
    with located(place):
        setups = _read(grid, case.table, options, remarks := Remarks())
    notes = (f"  Setup times of {len(setups):,} pairs of tasks from {place}.", *(f"  {each}" for each in remarks.notes))
    return replace(case, table=replace(case.table, setups=setups), notes=(*case.notes, *notes))


def _role(title: str) -> str | None:
    """A header such as Setup time, which names no direction, is the forward one."""
    words = [word.removesuffix("s") for word in folded(meaning_of(title).bare)]
    left = [word for word in words if word not in _FILLER]
    timed = bool({"setup", "up", "time", "changeover"} & set(words))
    return _ROLES.get("".join(left)) if len(left) == 1 or (timed and not left) else None


def setups_header(grid: Grid) -> int | None:
    rows = (row for row in used_rows(grid)[:HEADER_ROWS] if {*SETUPS_HEADER[:3]} <= set(map(_role, grid.rows[row])))
    return next(rows, None)


def _read(grid: Grid, table: Table, options: Options, remarks: Remarks) -> tuple[Setup, ...]:
    if (top := setups_header(grid)) is None:
        needed = "a row for each pair of tasks, under the headers from, to and forward, and optionally backward"
        raise InputError(f"a table of setup times needs {needed}")
    frame, ids = Frame.cut(grid, top, [row for row in used_rows(grid) if row > top]), Ids.of(table.tasks)
    columns = _columns(frame)
    timed = (cell for way in SETUPS_HEADER[2:] if way in columns for cell in columns[way].filled)
    numbers = NumberReader(options.mark or decimal_mark(timed, grid.delimiter))
    remarks.faults += [*frame.overlong().values(), *grid.struck_faults()]

    def read(role: str) -> Iterator[Any]:
        column = columns.get(role, columns["forward"])
        for row, cell in enumerate(frame.unmerged(column)):
            try:
                yield (
                    _task(cell, ids)
                    if role in SETUPS_HEADER[:2]
                    else time_in(cell, column.meaning.unit, numbers, table.unit)
                )
            except ValueError as error:
                remarks.faults += [f"{frame.where(column, row)}: {error}"] * (role in columns)
                yield None

    pairs: dict[tuple[str, str], tuple[int, Setup]] = {}
    for row, setup in enumerate(map(Setup, *(list(read(role)) for role in SETUPS_HEADER))):
        earlier, other = pairs.setdefault(setup[:2], (row, setup))
        if other != setup and None not in (*setup, *other):
            cause = f"the setup from {setup.first} to {setup.then} differs from that in {frame.row_name(earlier)}"
            remarks.fault(frame.row_name(row), cause)
    remarks.raise_faults()
    for column in (columns[way] for way in SETUPS_HEADER[2:] if way in columns):
        if blanks := sum(cell in BLANK for cell in frame.unmerged(column)):
            remarks.note(f"{blanks:,} blank {'cell' if blanks == 1 else 'cells'} in {column.label}: read as 0.")
    if "backward" not in columns:
        remarks.note("It has no column backward, so the backward setups equal the forward ones.")
    if unused := [column for column in frame.columns if column not in columns.values()]:
        remarks.note(f"Not used there: {labels(unused)}.")
    return table.setups_of(setup for _, setup in pairs.values())


def _task(cell: str, ids: Ids) -> str:
    if isinstance(cell, Broken):
        raise ValueError(cell.complaint)
    if not (task := ids.find(as_id(cell))):
        raise ValueError(f"there is no task {quoted(cell)}" if cell else "a task is missing")
    return task


def _columns(frame: Frame) -> dict[str, Column]:
    """A column of numbers under an unknown header could be the backward setups, so it is not passed over for those."""
    columns: dict[str, Column] = {}
    for column in frame.columns:
        if (role := _role(column.title)) and columns.setdefault(role, column) is not column:
            raise InputError(f"{labels([columns[role], column])} could each be the column {role}; keep one")
    if "backward" in columns and frame.rows and not columns["backward"].filled:
        raise InputError("the column backward is empty. Fill it with 0, or remove it to have the forward setups there")
    after = (column for column in frame.columns if column.index > columns["to"].index)
    odd = [each for each in after if each not in columns.values() and each.filled and each.numeric]
    odd = [each for each in odd if not re.fullmatch(r"(?i)no\.?|#|index", each.title)]
    if odd and "backward" not in columns:
        raise InputError(f"{labels(odd)} holds numbers. If they are backward setups, head it backward; else remove it")
    return columns
