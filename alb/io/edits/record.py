"""The hidden sheet in which plan.xlsx keeps its plan as written, and a checksum of each sheet that is never read.

It holds only cells, since those are what every spreadsheet program keeps when it saves a workbook.
"""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from alb.core.case import Row
from alb.core.view import Cell, Sheet
from alb.io.edits.rows import rows_under_header
from alb.io.tables.grid import tidy

RECORD_SHEET = "As written by alb"

_SHEET, _CHECKSUM = "alb sheet", "alb checksum"
_ESCAPED = re.compile(r"(_x005F)?_x00[01][0-9A-F]_")  # a control character, which only some programs turn back into one


@dataclass(frozen=True)
class Record:
    rows: list[Row]
    checksums: dict[str, str]  # by the name of the sheet

    @classmethod
    def read(cls, cells: Sequence[Sequence[str]]) -> "Record":
        rows = rows_under_header(cells)
        plan = (row for row in rows if not row.get(_SHEET))
        return cls(
            [{column: cell for column, cell in row.items() if column not in (_SHEET, _CHECKSUM)} for row in plan],
            {row[_SHEET]: row.get(_CHECKSUM, "") for row in rows if row.get(_SHEET)},
        )


def record_sheet(plan: Sheet, unread: Mapping[str, Sheet]) -> Sheet:
    """In the sheet Plan, the columns up to `task` hold the plan, and the rest hold the tasks' data."""
    width = plan.header.index("task") + 1
    rows: list[tuple[Cell, ...]] = [(*row[:width], "", "") for row in plan.rows]
    for name, sheet in unread.items():
        cells = [[tidy(each) if isinstance(each, str) else f"{each:.15g}" for each in row] for row in sheet.rows]
        rows.append((*[""] * width, name, checksum(cells)))
    return Sheet(RECORD_SHEET, (*plan.header[:width], _SHEET, _CHECKSUM), tuple(rows))


def checksum(rows: Sequence[Sequence[str]]) -> str:
    """Of the cells below the header. Sorting them does not change it, nor does a program that saves fewer digits."""
    lines = ("|".join(map(_essence, row)).rstrip("|") for row in rows)
    return "sha256:" + hashlib.sha256("\n".join(sorted(filter(None, lines))).encode()).hexdigest()[:16]


def _essence(cell: str) -> str:
    try:
        return f"{float(cell) + 0.0:.9g}"
    except ValueError:
        return " ".join(re.findall(r"\w+", _ESCAPED.sub(" ", cell)))
