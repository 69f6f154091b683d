"""The spreads of a table's task times, in the unit of those times."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from alb.core.case import SPREADS
from alb.core.errors import listing
from alb.io.doubts import Reading
from alb.io.tables.declared_cells import read_amounts
from alb.io.tables.frame import Column
from alb.io.tables.grid import quoted
from alb.io.tables.layout import Layout
from alb.io.tables.numbers import ROUNDED_DECIMALS, NumberReader, decimal_mark
from alb.io.tables.remarks import Remarks
from alb.io.tables.times.amounts import NumberColumns
from alb.io.tables.times.formulas import Formula, Term, seconds_in
from alb.io.tables.times.spread_columns import Spread
from alb.io.tables.words import folded
from alb.io.units import SECONDS, symbol_of

Spreads = dict[str, tuple[Column, tuple[Fraction, ...]]]
"""By standard header."""


def read_spreads(layout: Layout, rows: Sequence[int], numbers: NumberColumns, remarks: Remarks) -> Spreads:
    """Unless they were asked for, spreads that do not read cleanly are left alone."""
    account, terms = layout.account, layout.times.terms
    asked = account.options.wants_spreads or any(account.chosen.get(kind) for kind in SPREADS)
    own, found = remarks if asked else Remarks(), Spreads()
    headers = [header for header in terms if header.startswith("time")] or list(terms)  # or else those of workers
    models = {tuple(folded(header.partition(":")[2])): header for header in headers}
    spreads = [each for each in layout.spreads if not each.model or tuple(folded(each.model)) in models]
    for each in layout.spreads if models else ():
        if each not in spreads and each.column not in account.free:  # it is written as in sd:MODEL
            own.fault(each.column.label, f"no column holds the times of a model {each.model}")
    for spread in spreads if models else ():
        time = models[tuple(folded(spread.model))] if spread.model else next(iter(models.values()))
        # Repeats add their variances, so the sd of their sum would be a root.
        kind = "variance" if any(each.kind == "count" for each in layout.times.factors) else spread.kind
        header = kind + "".join(time.partition(":")[1:]) * bool(spread.model)
        if rivals := [column for other, (column, _) in found.items() if other.split(":")[1:] == header.split(":")[1:]]:
            own.fault(spread.column.label, f"it and {rivals[0].label} both give the spread")
            both = spread.column, rivals[0]
            own.ways_out += [Reading(f"{each.label} does not count", account.ignoring([each])) for each in both]
        found[header] = spread.column, _Cells(layout, spread, numbers, time, own).read(rows, kind)
    if own.faults and not asked:
        return {}
    account.take([column for column, _ in found.values()])
    if found and layout.times.factors:
        remarks.note(f"The spreads follow the times' {listing(each.kind for each in layout.times.factors)}.")
    return found


class _Cells:
    def __init__(self, layout: Layout, spread: Spread, numbers: NumberColumns, time: str, remarks: Remarks) -> None:
        self._layout, self._spread, self._remarks = layout, spread, remarks
        self._written, self._term = numbers.written, layout.times.terms[time]
        self._headers = [time] if spread.model else list(layout.times.terms)
        options, cells = layout.account.options, [spread.column, *layout.times.columns]
        self._unit = numbers.unit or (symbol_of(options.time_unit) if options.time_unit else "")
        evidence = (cell for column in cells for cell in column.filled)
        self._reader = NumberReader(options.mark or decimal_mark(evidence, layout.frame.grid.delimiter))

    def read(self, rows: Sequence[int], kind: str) -> tuple[Fraction, ...]:
        value = partial(self._value, rows, kind)
        return read_amounts(self._layout.frame, self._spread.column, rows, value, self._reader, self._remarks)

    def _value(self, rows: Sequence[int], kind: str, place: int, cell: str) -> Fraction:
        row, (value, unit) = rows[place], self._reader.read(cell)
        if value is None or unit == "%":
            raise ValueError(f"{quoted(cell)} is not a number of seconds or minutes, which a spread must be")
        if unit == "clock" and self._spread.unit == "hh:mm":
            unit = "hh:mm"
        scale = self._scale(place, cell, unit or self._spread.unit * (self._spread.unit in SECONDS))
        repeats = Fraction(1)
        for factor in self._layout.times.factors:
            scale, repeats = (scale, factor.at(row)) if factor.kind == "count" else (scale * factor.at(row), repeats)
        exact = value * scale if kind == "sd" else value ** (1 + (self._spread.kind == "sd")) * scale**2 * repeats
        if scale == 1 or (rounded := round(exact, ROUNDED_DECIMALS)) == exact:
            return exact
        self._reader.rounded.append(cell)
        return rounded

    def _scale(self, place: int, cell: str, unit: str) -> Fraction:
        """A spread without a unit is in the one that its task's time is written in."""
        if unit and not self._unit:
            if unit in SECONDS and not self._remarks.ways_out:
                self._remarks.ways_out.append(Reading("the times are in the same unit", {"time_unit": unit}))
            raise ValueError(f"{quoted(cell)} is in {unit}, but the times have no unit")
        if not unit and not _keeps_unit(self._term):
            raise ValueError("the time is worked out by a formula, so the spread needs a unit, as in 'SD (s)'")
        written = {self._written[header, place] for header in self._headers if (header, place) in self._written}
        if not unit and len(written) > 1:
            raise ValueError("the task's times are in several units, so the spread needs one, as in 'SD (s)'")
        unit = unit or next(iter(written), "")
        return seconds_in(unit) / SECONDS[self._unit] if unit and self._unit else Fraction(1)


def _keeps_unit(term: Term) -> bool:
    """A sum or a mean of columns is in their unit. A product or a quotient may be in any."""
    return not isinstance(term, Formula) or (term.name not in ("*", "/") and all(map(_keeps_unit, term.parts)))
