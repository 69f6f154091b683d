"""The stock of machines: a list of kinds, each with its number."""

import re
from dataclasses import replace
from typing import Any

from alb.core.case import Case
from alb.core.errors import InputError, listing, located, raise_all
from alb.io.held import File
from alb.io.tables.beside import Beside, grid_beside
from alb.io.tables.frame import Column, Frame, used_rows
from alb.io.tables.grid import MOST_COLUMNS, Grid, letters, quoted
from alb.io.tables.numbers import looks_numeric
from alb.io.tables.options import Options
from alb.io.tables.precedence.ids import as_id
from alb.io.tables.words import any_of, folded, is_total
from alb.line.machines import kind_key, kinds_by_key
from alb.rules.equipment import kinds_in

_COUNT = re.compile(rf"\b({any_of('aspects', 'quantity')}|stock|available|on hand|number|nos)\b")


def with_machines(case: Case, named: Any, beside: File | None, options: Options) -> Case:
    """The setting `machines` names a sheet, a file or a table from Python, and becomes a mapping."""
    needed = kinds_by_key(kinds_in(case.table))
    place, grid = grid_beside(
        Beside("machines", "Machines", lambda each: _list_in(each, needed)), named, beside, options
    )
    with located(place):
        if not (found := _list_in(grid, needed)):
            raise InputError(
                f"it needs a column of the tasks' kinds of equipment ({listing(needed.values())}), and one of numbers"
            )
        stock = _read(*found, needed)
    note = f"  Machines from {place}: {listing((f'{count} {kind}' for kind, count in stock.items()), 30)}."
    return replace(case, settings={**case.settings, "machines": stock}, notes=(*case.notes, note))


def _list_in(grid: Grid, needed: dict[str, str]) -> tuple[Frame, Column, list[Column]] | None:
    """The rows from the header on, the column of kinds, and those of numbers. The list may run across."""
    found = []
    for own in (grid, grid.transposed()) if len(grid.rows) <= MOST_COLUMNS else ():
        used = [row for row in used_rows(own) if len(own.rows[row]) > 1]
        first = next((at for at, row in enumerate(used) if any(map(looks_numeric, own.rows[row]))), None)
        if first is None:
            continue
        has_header = first > 0 and needed.keys().isdisjoint(map(kind_key, own.rows[used[first - 1]]))
        frame = Frame.cut(own, used[first - 1] if has_header else None, used[first - (first > 0 and not has_header) :])
        known = {each: len(needed.keys() & map(kind_key, each.filled)) for each in frame.columns}
        kinds = max(frame.columns, key=known.__getitem__)
        numbers = [each for each in frame.columns if each is not kinds and each.numeric]
        if known[kinds] and numbers:
            found.append(((known[kinds], -len(numbers)), (frame, kinds, numbers)))
    return max(found, key=lambda each: each[0])[1] if found else None


def _read(frame: Frame, kinds: Column, numbers: list[Column], needed: dict[str, str]) -> dict[str, int]:
    raise_all([*frame.overlong().values(), *frame.grid.struck_faults()])
    counts = [each for each in numbers if each.meaning.role != "task" or each.index > kinds.index] or numbers
    counts = [each for each in counts if _COUNT.search(" ".join(folded(each.title)))] or counts
    if len(counts) > 1:
        labels = (each.label if each.title or not frame.grid.turned else letters(each.index) for each in counts)
        raise InputError(f"{listing(labels)} could each be the number of machines; keep one of them")
    stock, faults = dict[str, tuple[str, int]](), []
    for row, (kind, cell) in enumerate(zip(map(as_id, kinds.cells), map(as_id, counts[0].cells), strict=True)):
        if (key := kind_key(kind)) not in needed and (not kind or is_total(kind) or not looks_numeric(cell)):
            continue
        if not (cell.isdecimal() and len(cell) < 7):
            faults.append(
                f"{frame.where(counts[0], row)}: {quoted(cell)} must be the number of {kind}; type 0 for none"
            )
        elif key in stock:
            faults.append(f"{frame.where(kinds, row)}: {kind} comes twice; give it one row, with the whole number")
        else:
            stock[key] = kind, int(cell)
    raise_all(faults)
    return dict(stock.values())
