"""A matrix of walking times, with the zones along both edges, from the row's zone to the column's."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Any

from alb.core.case import Case
from alb.core.errors import InputError, listing, located, raise_all
from alb.core.places import key_of
from alb.io.held import File
from alb.io.tables.beside import BLANK, HEADER_ROWS, Beside, grid_beside, time_in
from alb.io.tables.frame import Column, Frame, used_rows
from alb.io.tables.grid import Grid, quoted
from alb.io.tables.headers import meaning_of
from alb.io.tables.numbers import NumberReader, decimal_mark, looks_numeric
from alb.io.tables.options import Options
from alb.io.tables.precedence.ids import as_id
from alb.io.tables.words import folded, is_total
from alb.io.units import NAMES, SECONDS

WALKING_SHEET = "Walking"
MOST_ZONES = 500

_DISTANCE = re.compile(r"[(\[](m|cm|mm|ft|steps)[)\]]|\b(metres|meters|feet)\b|^\W*distances?\W*$", re.IGNORECASE)


def with_walking(case: Case, named: Any, beside: File | None, options: Options) -> Case:
    """The setting `walking` names a sheet, a file or a table from Python, and becomes a mapping of mappings."""
    place, grid = grid_beside(Beside("walking", WALKING_SHEET, _edges), named, beside, options)
    with located(place):
        if not (edges := _edges(grid)):
            needed = f"the same zones, up to {MOST_ZONES}, along its top and down its left side"
            raise InputError(f"a matrix of walking times needs {needed}")
        stated = _unit_stated(grid, *edges)
        times, is_half = _read(grid, *edges, stated, case.table.unit, options)
    unit = f", in {NAMES[stated or case.table.unit]}" if stated or case.table.unit else ""
    note = f"  Walking times between {len(times)} zones from {place}{unit}{', the same both ways' * is_half}."
    return replace(case, settings={**case.settings, "walking": times}, notes=(*case.notes, note))


def _edges(grid: Grid) -> tuple[int, int] | None:
    """The row and the column that name the zones: the first two that name the same ones."""
    used = used_rows(grid)
    for place, top in enumerate(used[:HEADER_ROWS]):
        header = [key_of(as_id(cell)) for cell in grid.rows[top][: 2 * MOST_ZONES]]
        below = [grid.rows[row] for row in used[place + 1 : place + 2 + MOST_ZONES]]
        for left in range(len(header) if below else 0):
            across = {key for column, key in enumerate(header) if key and column != left}
            if any(row[left:] and key_of(as_id(row[left])) in across for row in below[:3]):
                down = {key_of(as_id(row[left])) for row in below if row[left:]}
                if 2 * len(across & down) >= len(across):
                    return top, left
    return None


def _unit_stated(grid: Grid, top: int, left: int) -> str:
    """In the corner, a title or the sheet's name. Those may also show that the matrix holds something else."""
    corner, titles = " ".join(grid.rows[top][: left + 1]), [cell for row in grid.rows[:top] for cell in row]
    banner = [cell for row in grid.rows[:top] for cell in row[left + 1 :]]
    if re.match(r"\W*to\b.*\bfrom\b", corner, re.IGNORECASE) or any(
        folded(cell)[:1] == ["from"] and "to" not in folded(cell) for cell in banner
    ):
        raise InputError("it seems to run from the column's zone to the row's; turn it, so that each row is a start")
    words = [corner, *titles, grid.sheet]
    if distance := next((each for each in words if _DISTANCE.search(each)), None):
        raise InputError(f"{quoted(distance)} speaks of distances, but walking needs times; divide them by the speed")
    return next((unit for each in words if (unit := meaning_of(each).unit) in SECONDS), "")


def _read(
    grid: Grid, top: int, left: int, stated: str, unit: str, options: Options
) -> tuple[dict[str, dict[str, Fraction]], bool]:
    """Also whether only one half of the matrix is filled in."""
    across = {key_of(as_id(cell)) for cell in grid.rows[top] if cell}
    labels = {row: as_id("".join(grid.rows[row][left : left + 1])) for row in used_rows(grid) if row > top}
    frame = Frame.cut(grid, top, [row for row, label in labels.items() if _is_of_a_zone(label, grid.rows[row], across)])
    starts = [labels[row] for row in frame.rows]
    down = set(map(key_of, starts))
    columns = [
        each
        for each in frame.columns
        if each.index != left and each.title and _is_of_a_zone(as_id(each.title), each.filled, down)
    ]
    faults = [
        *frame.overlong().values(),
        *grid.struck_faults(),
        *_odd_zones(starts, [as_id(each.title) for each in columns]),
    ]
    raise_all(faults)
    numbers = NumberReader(
        options.mark or decimal_mark((cell for each in columns for cell in each.filled), grid.delimiter)
    )
    zone = {key_of(start): start for start in starts}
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


def _is_of_a_zone(label: str, cells: list[str], other_edge: set[str]) -> bool:
    """A row or a column may also hold remarks or totals."""
    return key_of(label) in other_edge or (any(map(looks_numeric, cells)) and not is_total(label))


def _odd_zones(down: list[str], across: list[str]) -> list[str]:
    faults = []
    for own, other, edge in ((down, across, "row"), (across, down, "column")):
        keys, others = list(map(key_of, own)), set(map(key_of, other))
        if twice := [zone for zone, key in zip(own, keys, strict=True) if keys.count(key) > 1]:
            faults.append(f"the zone {twice[0]} has more than one {edge}")
        if lone := [f"'{zone}'" for zone, key in zip(own, keys, strict=True) if key not in others]:
            faults.append(f"the zone {listing(lone)} has only a {edge}, but needs both a row and a column")
    return faults
