"""Tables that are kept beside the tasks, as setups and skills are: finding one, and reading its cells."""

import os
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from alb.core.errors import InputError, listing, located
from alb.io.held import File, held
from alb.io.tables.files.source import Source, file_called, is_workbook
from alb.io.tables.grid import Grid, quoted
from alb.io.tables.numbers import NumberReader, looks_numeric
from alb.io.tables.options import Options
from alb.io.units import NAMES, SECONDS

BLANK = ("", "-", "–", "—")  # n/a and the like may mean that the time is not known
HEADER_ROWS = 30  # in which the header is looked for


class Beside(NamedTuple):
    """A table that is kept apart from the tasks."""

    key: str
    usual_sheet: str
    header_in: Callable[[Grid], object]  # None if a sheet holds no such table


def grid_beside(kind: Beside, named: Any, beside: File | None, options: Options) -> tuple[str, Grid]:
    """The words for where it is, and its cells."""
    try:
        return _located(kind, named, beside, options)
    except OSError as error:
        raise InputError(f"{kind.key}={named}: cannot be read: {error.strerror}") from None


def _located(kind: Beside, named: Any, beside: File | None, options: Options) -> tuple[str, Grid]:
    if isinstance(named, str) and beside and is_workbook(beside):
        source = Source.at(beside, options.encoding)
        if sheet := source.sheet_called(named):
            return f"sheet {sheet}", source.grid(sheet)
    path = file_called(str(named), beside) if isinstance(named, str | os.PathLike | int | float) else held(named)
    if path is None:
        is_time = kind.key in ("setups", "walking") and looks_numeric(str(named))
        hint = f". For one time wherever the equipment changes, use changeover={named}" * is_time
        raise InputError(f"{kind.key}={named}: there is no such file or sheet{hint}")
    with located(path):
        source = Source.at(path, options.encoding)
        sheets = [sheet for sheet, visible in source.book.visible.items() if visible]
        headed = [sheet for sheet in sheets if kind.header_in(source.grid(sheet)) is not None]
        headed = [sheet for sheet in headed if sheet == kind.usual_sheet] or headed
        if len(headed) > 1:
            raise InputError(f"the sheets {listing(headed)} could each hold the {kind.key}; keep one in this file")
        return path.name, source.grid((headed or sheets or [""])[0])


def time_in(cell: str, stated: str, numbers: NumberReader, own: str) -> Fraction:
    """In the tasks' `own` unit. `stated` is the unit that a header gives."""
    value, unit = (Fraction(), own) if cell in BLANK else numbers.read(cell)
    unit = unit or stated * (cell not in BLANK)
    if value is None or (unit and unit not in SECONDS):
        raise ValueError(f"{quoted(cell)} must be a finite number, such as 2.5 or 30 s")
    if unit and not own:
        raise ValueError(f"it is in {NAMES[unit]}, but the tasks' unit is not known; add time_unit=... for those")
    return value * SECONDS[unit] / SECONDS[own] if unit else value
