"""A table's columns of numbers, with all its times in one unit."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from alb.core.case import Column as Numbers
from alb.core.exact import show
from alb.io.doubts import Reading
from alb.io.tables.frame import Column
from alb.io.tables.grid import HoursMinutes, quoted
from alb.io.tables.layout import Layout
from alb.io.tables.numbers import ROUNDED_DECIMALS, NumberReader, decimal_mark
from alb.io.tables.remarks import Remarks
from alb.io.tables.times.aspects import unit_of
from alb.io.tables.times.formulas import CLOCKS, Amount, Formula, Term, columns_of, evaluate, seconds_in
from alb.io.tables.words import is_mark, is_none, is_ticked
from alb.io.units import NAMES, SECONDS, SYMBOLS, symbol_of
from alb.line.cobots import is_of_cobots

Cell = tuple[str, int]
"""A standard header, and a place among the tasks."""

_STATED = re.compile(r"\W*(?:note\W*)?(?:all )?(?:task )?(?:times|durations)(?: are)?(?: given)? in (\w+)\W*", re.I)
_EXACT_WITHIN = 2520 * 10**ROUNDED_DECIMALS  # so a mean of up to ten readings is exact


class NumberColumns(NamedTuple):
    columns: dict[str, Numbers]  # by standard header
    unit: str  # of the times among them
    written: dict[Cell, str]  # the unit that each time above 0 had in the table, if any


def read_numbers(layout: Layout, rows: Sequence[int], remarks: Remarks) -> NumberColumns:
    reader = _Reader(layout, rows, remarks)
    reader.read()
    unit = reader.unify()
    written = {cell: each for each, cells in reader.units.items() for cell in cells}
    return NumberColumns({header: tuple(column) for header, column in reader.values.items()}, unit, written)


class _Reader:
    def __init__(self, layout: Layout, rows: Sequence[int], remarks: Remarks) -> None:
        self.frame, self.rows, self.remarks = layout.frame, rows, remarks
        self.times, self.options = layout.times, layout.account.options
        terms: dict[str, Term] = {**layout.times.terms, **layout.extras}
        self.terms = dict(sorted(terms.items(), key=lambda entry: columns_of(entry[1])[0].index))
        columns = [*self.times.columns, *layout.extras.values()]
        cells = (column.cells[row] for column in columns for row in rows)
        self.numbers = NumberReader(self.options.mark or decimal_mark(cells, self.frame.grid.delimiter))
        self.stated = {column: unit_of(column, self.frame.columns[:60]) for column in columns}
        self.whole = {term for term in self.times.terms.values() if isinstance(term, Column)}
        self.whole |= {column for header, column in layout.extras.items() if is_of_cobots(header)}
        self.values: dict[str, list[Fraction | None]] = {header: [Fraction()] * len(rows) for header in self.terms}
        self.units: dict[str, list[Cell]] = {}
        self.blanks = 0

    def read(self) -> None:
        for place, row in enumerate(self.rows):
            (factor, repeats), unit = self._factors(row), self._row_unit(row)
            for header, term in self.terms.items():
                try:
                    amount = evaluate(term, partial(self._cell, row))
                    if amount is None:
                        self._allow_blank(header, row)
                        self.values[header][place] = None if is_of_cobots(header) else Fraction()
                        continue
                except ValueError as error:
                    cause, column, *_ = *error.args, columns_of(term)[0]  # a cell's own fault comes with its column
                    self.remarks.fault(self.frame.where(column, row), cause)
                    continue
                value = amount.value
                if value and (header in self.times.terms or header == "saving" or is_of_cobots(header)):
                    self.units.setdefault(self._unit(amount, term, row, unit), []).append((header, place))
                    own = repeats if is_of_cobots(header) else factor  # a cobot has no rating and no allowance
                    value = self._rounded(value * own) if own != 1 or isinstance(term, Formula) else value
                self.values[header][place] = value
        self._refuse_free_work()
        self._note()

    def _cell(self, row: int, column: Column) -> Amount | None:
        cell, sign = column.cells[row], self.times.scales.get(column)
        if sign and is_mark(cell):  # a model gets the task or not, and a worker can do it or not
            return Amount(Fraction(1) if is_ticked(cell) else Fraction() if sign == "*" else None)
        if is_none(cell) and not cell[:1].isdecimal():
            return None
        try:
            value, unit = self.numbers.read(cell)
        except ValueError as error:
            raise ValueError(str(error), column) from None
        if unit == "%" and column in self.whole:
            raise ValueError(f"{quoted(cell)} is a percentage, and no time", column)
        if unit == "%" or sign:
            return Amount(value or None if sign == "/" else value)
        stated = self.stated[column]
        if unit == "clock":
            return Amount(value, "hh:mm" if stated == "hh:mm" else "clock")
        return Amount(value, unit or (stated if stated in SECONDS else ""))

    def _unit(self, amount: Amount, term: Term, row: int, of_row: str) -> str:
        """A cell's own unit comes before its row's, and that before its header's."""
        own = amount.unit in CLOCKS or columns_of(term)[0].cells[row].rstrip(".")[-1:].isalpha()
        return amount.unit if own else of_row or amount.unit

    def _row_unit(self, row: int) -> str:
        word = self.times.unit.cells[row].strip(".()").lower() if self.times.unit else ""
        if self.times.unit and not is_none(word) and word not in SYMBOLS and word != "m":
            self.remarks.fault(self.frame.where(self.times.unit, row), f"{quoted(word)} is no unit of time")
        return "min" if word == "m" else SYMBOLS.get(word, "")

    def _refuse_free_work(self) -> None:
        """People write 0 for "cannot" too, and a cobot would then do that task in no time."""
        for header, column in self.terms.items():
            if is_of_cobots(header) and not (self.frame.is_plan or header in self.options.columns):
                for place, row in enumerate(self.rows):
                    if self.values[header][place] == 0 and all(
                        self.values[each][place] != 0 for each in self.times.terms
                    ):
                        where = self.frame.where(columns_of(column)[0], row)
                        self.remarks.fault(where, "0 would take no time. If it cannot be done so, leave the cell blank")

    def _factors(self, row: int) -> tuple[Fraction, Fraction]:
        """The product of all, and the count alone."""
        product = repeats = Fraction(1)
        for factor in self.times.factors:
            try:
                product *= factor.at(row)
                repeats *= factor.at(row) if factor.kind == "count" else 1
            except ValueError as error:
                assert isinstance(factor.source, Column)
                self.remarks.fault(self.frame.where(factor.source, row), str(error))
        return product, repeats

    def _rounded(self, value: Fraction) -> Fraction:
        """Quotients would soon have no common denominator that fits a machine word."""
        if _EXACT_WITHIN % value.denominator == 0:
            return value
        self.numbers.rounded.append(f"{float(value):.12g}")
        return round(value, ROUNDED_DECIMALS) or value

    def _allow_blank(self, header: str, row: int) -> None:
        if header in ("saving", "duplication_cost") or is_of_cobots(header):
            return
        if header not in self.times.terms:
            raise ValueError("a number is missing")
        if header != "time" and not header.startswith("time:"):
            raise ValueError("the time is missing; write inf if this worker cannot do the task, or 0 if it is skipped")
        cells = (column.cells[row] for column in self.times.columns if column not in self.times.scales)
        if header == next(iter(self.times.terms)) and all(is_none(cell) and not cell[:1].isdecimal() for cell in cells):
            raise ValueError("the time is missing")
        self.blanks += 1

    def _note(self) -> None:
        note, rounded = self.remarks.note, self.numbers.rounded
        if self.blanks:
            note(f"Blank times ({self.blanks}) are read as 0: that model skips the task.")
        if self.numbers.mark == ",":
            note("Decimals follow a comma.")
        if rounded:
            note(f"Long decimals, such as {quoted(rounded[0])}, are rounded to {ROUNDED_DECIMALS} places.")
        if fixed := {each.kind: each.source for each in self.times.factors if isinstance(each.source, Fraction)}:
            note(f"Each time is multiplied by {show(math.prod(fixed.values()))} for the {' and '.join(fixed)}.")

    def _located(self, cell: Cell) -> tuple[str, str]:
        column, row = columns_of(self.terms[cell[0]])[0], self.rows[cell[1]]
        return self.frame.where(column, row), column.cells[row]

    def unify(self) -> str:
        """Converts where the times are in several units, and gives the unit that they are then in."""
        units, remarks = self.units, self.remarks
        if odd := _odd_clock([(cell, self._located(cell)[1]) for clock in CLOCKS for cell in units.get(clock, ())]):
            where, text = self._located(odd)
            remarks.fault(where, f"{quoted(text)} has hours, unlike other times here; write them all alike")
        stated, plain = [unit for unit in units if unit], units.get("", [])
        given = symbol_of(self.options.time_unit) if self.options.time_unit else ""
        if not stated:
            unit = "" if given else self._unit_in_title()
        elif len(stated) == 1 and not (plain and (given or stated[0] in CLOCKS or len(plain) > len(units[stated[0]]))):
            unit = CLOCKS.get(stated[0], stated[0])
        elif plain and not given and stated != ["s"]:
            where, text = self._located(units[next(each for each in stated if each != "s")][0])
            other, number = self._located(plain[0])
            remarks.fault(where, f"{quoted(text)} has a unit, but {quoted(number)} in {other} has none")
            remarks.ways_out += [Reading(f"the plain numbers are {NAMES[u]}", {"time_unit": u}) for u in ("s", "min")]
            return ""
        else:
            unit = given or "s"
            for each in stated:
                factor = seconds_in(each) / SECONDS[unit]
                for header, place in units[each]:
                    self.values[header][place] = (self.values[header][place] or Fraction()) * factor
            remarks.note("Times are written in several ways, and are converted.")
        if unit:
            clock = " (1:30 is 90)" if len(stated) == 1 and CLOCKS.get(stated[0]) == unit else ""
            remarks.note(f"Times are in {NAMES[unit]}{clock}, and so is any cycle time that has no unit.")
        return unit

    def _unit_in_title(self) -> str:
        rows = self.frame.grid.rows
        cells = (cell[:80] for row in (*rows[: self.frame.top or 0][:20], *rows[-10:]) for cell in row[:10])
        words = (match[1].lower() for cell in cells if (match := _STATED.fullmatch(cell)))
        return next(filter(None, map(SYMBOLS.get, words)), "")


def _odd_clock(clocks: list[tuple[Cell, str]]) -> Cell | None:
    """A spreadsheet keeps a typed 12:30 as it is, but turns 25:30 into 25:30:00."""
    short = [text for _, text in clocks if text.count(":") == 1]
    long = [(cell, text) for cell, text in clocks if text.count(":") == 2]
    stored_as_hours = any(isinstance(text, HoursMinutes) for text in short)
    past_a_day = {cell for cell, text in long if text.endswith(":00") and int(text.split(":")[0]) > 23}
    return next((cell for cell, _ in long if stored_as_hours or cell in past_a_day), None) if short else None
