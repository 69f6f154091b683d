"""A matrix of walking times, with the zones along both edges, from the row's zone to the column's."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from alb.core.case import Case
from alb.core.errors import InputError, listing, located, raise_all
from alb.core.places import key_of
from alb.io.held import File
from alb.io.tables.frame import Column, Frame, used_rows
from alb.io.tables.grid import Grid
from alb.io.tables.headers import meaning_of
from alb.io.tables.numbers import NumberReader, decimal_mark
from alb.io.tables.options import Options
from alb.io.tables.precedence.ids import as_id
from alb.io.tables.setups import BLANK, Beside, grid_beside, time_in
from alb.io.units import SECONDS

WALKING_SHEET = "Walking"
MOST_ZONES = 500

_HEADER_ROWS = 30


def with_walking(case: Case, named: Any, beside: File | None, options: Options) -> Case:
    """The setting `walking` names a sheet, a file or a table from Python, and becomes a mapping of mappings."""
    if isinstance(named, str) and named.lower() == "none":
        return replace(case, settings={**case.settings, "walking": None})
    place, grid = grid_beside(Beside("walking", WALKING_SHEET, _edges), named, beside, options)
    with located(place):
        times, is_half = _read(grid, case.table.unit, options)
    note = f"  Walking times between {len(times)} zones from {place}{', the same both ways' * is_half}."
    return replace(case, settings={**case.settings, "walking": times}, notes=(*case.notes, note))


def _edges(grid: Grid) -> tuple[int, int] | None:
    """The row and the column that name the zones: the first two that name the same ones."""
    used = used_rows(grid)
    for place, top in enumerate(used[:_HEADER_ROWS]):
        for left in range(min(len(grid.rows[top]), 10)):
            across = {key_of(as_id(cell)) for cell in grid.rows[top][left + 1 :]} - {""}
            below = (grid.rows[row] for row in used[place + 1 : place + 2 + MOST_ZONES])
            down = {key_of(as_id(row[left])) for row in below if any(row[left + 1 :])} - {""}
            if across and 2 * len(across & down) > max(len(across), len(down)):
                return top, left
    return None


def _read(grid: Grid, unit: str, options: Options) -> tuple[dict[str, dict[str, Fraction]], bool]:
    """Also whether only one half of the matrix is filled in."""
    if not (edges := _edges(grid)):
        raise InputError(
            f"a matrix of walking times needs the same zones, up to {MOST_ZONES}, along its top and down its left side"
        )
    top, left = edges
    frame = Frame.cut(grid, top, [row for row in used_rows(grid) if row > top and any(grid.rows[row][left + 1 :])])
    columns = [column for column in frame.columns if column.index > left and column.title]
    starts = [as_id(grid.rows[row][left]) for row in frame.rows]
    faults = [
        *frame.overlong().values(),
        *grid.struck_faults(),
        *_odd_zones(starts, [as_id(each.title) for each in columns]),
    ]
    raise_all(faults)
    numbers = NumberReader(
        options.mark or decimal_mark((cell for each in columns for cell in each.filled), grid.delimiter)
    )
    titles = (
        meaning_of(cell).unit
        for row in grid.rows[: top + 1]
        for cell in (row if row is not grid.rows[top] else row[: left + 1])
    )
    stated, zone = next(filter(SECONDS.__contains__, titles), ""), {key_of(start): start for start in starts}
    times: dict[str, dict[str, Fraction]] = {start: {} for start in starts}
    blanks: list[tuple[str, str, Column, int]] = []
    for column in columns:
        for row, (start, cell) in enumerate(zip(starts, column.cells, strict=True)):
            end = zone[key_of(as_id(column.title))]
            if start != end and cell in BLANK:
                blanks.append((start, end, column, row))
                continue
            try:
                times[start][end] = time_in("" if start == end and cell.lower() == "x" else cell, stated, numbers, unit)
            except ValueError as error:
                faults.append(f"{frame.where(column, row)}: {error}")
    is_half = 2 * len(blanks) == len(starts) * (len(starts) - 1) and all(a in times[b] for a, b, _, _ in blanks)
    for start, end, column, row in blanks:
        if is_half:
            times[start][end] = times[end][start]
        else:
            faults.append(f"{frame.where(column, row)}: the time from {start} to {end} is missing; type 0 for none")
    raise_all(faults)
    return {start: {end: times[start][end] for end in starts} for start in starts}, bool(blanks)


def _odd_zones(down: list[str], across: list[str]) -> list[str]:
    faults = []
    for own, other, edge in ((down, across, "row"), (across, down, "column")):
        keys, others = list(map(key_of, own)), set(map(key_of, other))
        if twice := [zone for zone, key in zip(own, keys, strict=True) if keys.count(key) > 1]:
            faults.append(f"the zone {twice[0]} has more than one {edge}")
        if lone := [f"'{zone}'" for zone, key in zip(own, keys, strict=True) if key not in others]:
            faults.append(f"the zone {listing(lone)} has only a {edge}, but needs both a row and a column")
    return faults
