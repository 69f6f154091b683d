"""A table's columns of numbers, with all its times in one unit."""

from collections.abc import Sequence
from fractions import Fraction

from alb.core.case import Column as Numbers
from alb.io.tables.frame import Column, Frame
from alb.io.tables.grid import HoursMinutes, quoted
from alb.io.tables.layout import Layout
from alb.io.tables.links import is_none
from alb.io.tables.numbers import ROUNDED_DECIMALS, SECONDS, NumberReader, decimal_mark
from alb.io.tables.remarks import Remarks

Cell = tuple[str, int]
"""A standard header, and a place among the tasks."""


def read_numbers(frame: Frame, layout: Layout, rows: Sequence[int], mark: str, remarks: Remarks) -> dict[str, Numbers]:
    columns = layout.numbers
    cells = (column.cells[row] for column in columns.values() for row in rows)
    reader = NumberReader(mark or decimal_mark(cells, frame.grid.delimiter))
    values: dict[str, list[Fraction | None]] = {header: [Fraction()] * len(rows) for header in columns}
    units: dict[str, list[Cell]] = {}
    skipped = 0
    for place, row in enumerate(rows):
        for header, column in columns.items():
            cell = column.cells[row]
            try:
                if cell[:1].isdecimal() or not is_none(cell):
                    values[header][place], unit = reader.read(cell)
                    if values[header][place] and (header in layout.times or header == "saving"):
                        units.setdefault(_unit(unit, column), []).append((header, place))
                else:
                    _allow_blank(header, layout, row)
                    skipped += header in layout.times
            except ValueError as error:
                remarks.fault(frame.where(column, row), str(error))
    if skipped:
        remarks.note(f"Blank times ({skipped}) are read as 0: that model skips the task.")
    if reader.mark == ",":
        remarks.note("Decimals follow a comma.")
    if reader.rounded:
        first = quoted(reader.rounded[0])
        remarks.note(
            f"Long decimals ({len(reader.rounded)}, such as {first}) are rounded to {ROUNDED_DECIMALS} places."
        )

    def located(cell: Cell) -> tuple[str, str]:
        return frame.where(columns[cell[0]], rows[cell[1]]), columns[cell[0]].cells[rows[cell[1]]]

    clocks = [(cell, columns[cell[0]].cells[rows[cell[1]]]) for cell in units.get("clock", []) + units.get("hh:mm", [])]
    if odd := _odd_clock(clocks):
        where, text = located(odd)
        remarks.fault(where, f"{quoted(text)} has hours, unlike other times here; write them all alike, or in seconds")
    _unify(units, values, {unit: located(cells[0]) for unit, cells in units.items()}, remarks)
    return {header: tuple(column) for header, column in values.items()}


def _unit(written: str, column: Column) -> str:
    stated = column.meaning.unit
    if written == "clock":
        return "hh:mm" if stated == "hh:mm" else "clock"
    return written or (stated if stated in SECONDS else "")


def _allow_blank(header: str, layout: Layout, row: int) -> None:
    if header in ("saving", "duplication_cost"):
        return
    if header not in layout.times:
        raise ValueError("a number is missing")
    if header != "time" and not header.startswith("time:"):
        raise ValueError("the time is missing; write inf if this worker cannot do the task, or 0 if it is skipped")
    cells = (column.cells[row] for column in layout.times.values())
    if header == next(iter(layout.times)) and all(is_none(cell) and not cell[:1].isdecimal() for cell in cells):
        raise ValueError("the time is missing")


def _odd_clock(clocks: list[tuple[Cell, str]]) -> Cell | None:
    """A spreadsheet keeps a typed 12:30 as it is, but turns 25:30 into 25:30:00."""
    short = [text for _, text in clocks if text.count(":") == 1]
    long = [(cell, text) for cell, text in clocks if text.count(":") == 2]
    stored_as_hours = any(isinstance(text, HoursMinutes) for text in short)
    doubtful = [
        cell for cell, text in long if stored_as_hours or (text.endswith(":00") and int(text.split(":")[0]) > 23)
    ]
    return doubtful[0] if short and doubtful else None


def _unify(
    units: dict[str, list[Cell]],
    values: dict[str, list[Fraction | None]],
    first: dict[str, tuple[str, str]],
    remarks: Remarks,
) -> None:
    stated = [unit for unit in units if unit]
    factors = SECONDS | {"clock": Fraction(1), "hh:mm": Fraction(60)}
    if not stated:
        return
    if len(stated) == 1 and ("" not in units or (stated[0] in SECONDS and len(units[""]) <= len(units[stated[0]]))):
        unit = {"clock": "seconds (1:30 is 90)", "hh:mm": "minutes (1:30 is 90)"}.get(stated[0], stated[0])
        remarks.note(f"Times are in {unit}, and so is any cycle time.")
    elif "" in units and stated != ["seconds"]:
        where, text = first[next(unit for unit in stated if unit != "seconds")]
        remarks.fault(
            where,
            f"{quoted(text)} has a unit, but {quoted(first[''][1])} in {first[''][0]} has none. "
            "Write all times alike, or put the unit of the plain numbers in the header, as in 'Time (s)'",
        )
    else:
        for unit in stated:
            for header, place in units[unit]:
                values[header][place] = (values[header][place] or Fraction()) * factors[unit]
        remarks.note("Times are written in several ways; all are read as seconds, and so is any cycle time.")
