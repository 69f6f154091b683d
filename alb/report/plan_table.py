"""A plan as one table that also holds the tasks' data, so that it can be edited and checked alone."""

import csv
import io
from fractions import Fraction

from alb.core.checks import Plan
from alb.core.exact import lossless
from alb.core.problem import Problem
from alb.core.view import Cell, Sheet
from alb.io.tables.files.source import PLAN_SHEET
from alb.io.tables.grid import as_inert_text


def plan_sheet(instance: Problem, plan: Plan) -> Sheet:
    table, rows = instance.case.table, instance.rows(plan)
    placed = {row["task"] for row in rows}
    rows += [{"task": task} for task in table.tasks if task not in placed]  # such as one that no model needs
    own = [column for column in instance.plan_columns if any(column in row for row in rows)]
    separator = "; " if any(" " in item for ids in table.lists.values() for cell in ids for item in cell) else " "
    data: dict[str, list[Cell]] = {"name": list(table.names)} if table.names else {}
    data |= {
        header: [_number(cell) for cell in column] for header, column in {**table.numbers, **table.amounts}.items()
    }
    data |= {header: [separator.join(ids) for ids in column] for header, column in table.lists.items()}
    data |= {header: list(column) for header, column in table.texts.items()}
    data |= {"time_unit": [table.unit] * len(table.tasks)} if table.unit else {}
    by_task = dict(zip(table.tasks, zip(*data.values(), strict=True), strict=True))
    lines = tuple(
        (
            int(row["station"]) if row.get("station") else "",
            *(row.get(column, "") for column in own),
            row["task"],
            *by_task.get(row["task"], [""] * len(data)),
        )
        for row in rows
    )
    return Sheet(PLAN_SHEET, ("station", *own, "task", *data), lines)


def as_csv(sheet: Sheet) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [as_inert_text(cell) if isinstance(cell, str) else cell for cell in row] for row in (sheet.header, *sheet.rows)
    )
    # Without the byte-order mark Excel garbles accents; plain ASCII is better off without one.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _number(cell: Fraction | None) -> Cell:
    return "inf" if cell is None else lossless(cell)
