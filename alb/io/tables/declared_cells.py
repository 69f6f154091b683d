"""The cells of the columns that rules and problems declare."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from alb.io.tables.body import Body
from alb.io.tables.frame import Column, Frame
from alb.io.tables.grid import Broken, Saved, quoted
from alb.io.tables.layout import Layout
from alb.io.tables.numbers import ROUNDED_DECIMALS, NumberReader, decimal_mark, looks_numeric
from alb.io.tables.remarks import Remarks
from alb.io.tables.words import is_none, is_total
from alb.line.options import TAKE_RATE
from alb.line.today import MOVE_COST

Cells = dict[str, tuple[Any, ...]]


def read_declared(layout: Layout, body: Body, remarks: Remarks) -> tuple[Cells, Cells]:
    """The texts and the amounts. A column whose rule is off is kept for later, but only if it reads cleanly."""
    texts, amounts = Cells(), Cells()
    for header, wanted in layout.account.options.declared.items():
        claimed = wanted.urgent or wanted.optional
        if column := layout.declared.get(header) if claimed else layout.account.declared(header):
            own = remarks if claimed else Remarks()
            read: Any = _OWN_READERS.get(header) or (_texts if wanted.kind is str else _amounts)
            cells = read(layout, body, column, own)
            if claimed or not own.faults:
                (texts if wanted.kind is str else amounts)[header] = cells
    return texts, amounts


def _texts(layout: Layout, body: Body, column: Column, remarks: Remarks) -> tuple[str, ...]:
    frame = layout.frame
    cells = frame.unmerged(column)
    for row, cell in enumerate(column.cells):
        if cell and row not in body.placed and not is_total(layout.labels[row]) and _goes_on(layout, body, row):
            remarks.fault(frame.where(column, row), f"{quoted(cell)} belongs to no task; put it in its task's row")
    for row in body.rows:
        if isinstance(cell := cells[row], Broken):
            remarks.fault(frame.where(column, row), cell.complaint)
        elif isinstance(cell, Saved) and not cell.isdecimal():
            cause = f"the spreadsheet has made it the number {cell}; format the column as text and type it again"
            remarks.fault(frame.where(column, row), cause)
    return tuple(str(cells[row]) for row in body.rows)


def _goes_on(layout: Layout, body: Body, row: int) -> bool:
    """Whether a row that is no task stands right below one, without a label of its own."""
    return not layout.labels[row] and layout.frame.follows(row) and any(row - 1 == each for each, _ in body.owners)


def _amounts(layout: Layout, body: Body, column: Column, remarks: Remarks) -> tuple[Fraction, ...]:
    frame = layout.frame
    evidence = (each.cells[row] for each in (column, *layout.times.columns) for row in body.rows)
    reader = NumberReader(layout.account.options.mark or decimal_mark(evidence, frame.grid.delimiter))

    def amount(_: int, cell: str) -> Fraction:
        value, unit = reader.read(cell)
        if value is None or unit not in ("", "%"):
            raise ValueError(f"{quoted(cell)} must be a plain number, without a unit")
        return value

    return read_amounts(frame, column, body.rows, amount, reader, remarks)


def _one_for_blank(layout: Layout, body: Body, column: Column, remarks: Remarks) -> tuple[Fraction, ...]:
    """Here a word such as "no" could mean 0 as well as a blank."""
    for row in body.rows:
        if is_none(cell := column.cells[row]) and not _is_blank(cell) and not looks_numeric(cell):
            remarks.fault(layout.frame.where(column, row), f"{quoted(cell)} must be a number, or be blank")
    amounts = zip(_amounts(layout, body, column, remarks), body.rows, strict=False)
    return tuple(Fraction(1) if _is_blank(column.cells[row]) else amount for amount, row in amounts)


def _is_blank(cell: str) -> bool:
    return cell.lower().strip("-–—−") in ("", "n/a", "na", "nan", "null")


def _take_rates(layout: Layout, body: Body, column: Column, remarks: Remarks) -> tuple[Fraction, ...]:
    """Numbers without a sign are percentages if they are too large for shares."""
    faults, rates = len(remarks.faults), _one_for_blank(layout, body, column, remarks)
    if len(remarks.faults) > faults:
        return rates
    cells = dict(zip(body.rows, rates, strict=True))
    bare = {row: rate for row, rate in cells.items() if not (_is_blank(column.cells[row]) or "%" in column.cells[row])}
    signed = "%" in column.title
    if max(bare.values(), default=0) >= (2 if signed else 5):
        remarks.note(f"The numbers in {column.label} are read as percentages.")
        cells |= {row: rate / 100 for row, rate in bare.items()}
        for row in (row for row, rate in bare.items() if 0 < rate <= 1 and not (signed and rate == 1)):
            cause = f"{quoted(column.cells[row])} may be a share or a percentage; write it with the sign %"
            remarks.fault(layout.frame.where(column, row), cause)
    elif signed and any(rate < 1 for rate in bare.values()):
        remarks.note(f"The numbers in {column.label} are read as shares, so 0.5 is 50%.")
    for row in (row for row, rate in cells.items() if rate > 1):
        remarks.fault(
            layout.frame.where(column, row), f"{quoted(column.cells[row])} must be from 0 to 1, or up to 100%"
        )
    return tuple(cells.values())


_OWN_READERS = {TAKE_RATE: _take_rates, MOVE_COST: _one_for_blank}


def read_amounts(
    frame: Frame,
    column: Column,
    rows: Sequence[int],
    amount: Callable[[int, str], Fraction],
    reader: NumberReader,
    remarks: Remarks,
) -> tuple[Fraction, ...]:
    """A number for each task, and 0 for a blank. `amount` gets a task's place and cell, and may raise ValueError."""
    values, unmerged = [], frame.unmerged(column)
    for place, row in enumerate(rows):
        try:
            if (cell := column.cells[row]) != unmerged[row]:
                raise ValueError("it is merged with the cell above; give each task a number of its own")
            values.append(Fraction() if is_none(cell) else amount(place, cell))
        except ValueError as error:
            remarks.fault(frame.where(column, row), str(error))
    if reader.rounded:
        remarks.note(f"Long decimals in {column.label} are rounded to {ROUNDED_DECIMALS} places.")
    return tuple(values)
