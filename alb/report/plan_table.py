"""A plan as one table that also holds the tasks' data, so that it can be edited and checked alone."""

import csv
import io
import re
from fractions import Fraction

from alb.core.checks import Plan
from alb.core.exact import lossless
from alb.core.problem import Problem
from alb.core.rows import TODAY, label_of
from alb.core.view import Cell, Sheet
from alb.io.tables.carried import listing_headers
from alb.io.tables.declared import LINE_ORDER
from alb.io.tables.files.source import PLAN_SHEET
from alb.io.tables.grid import as_inert_text
from alb.io.tables.precedence.ids import as_id
from alb.io.tables.stations import line_order
from alb.line.today import has_labels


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
    data |= {header: list(column) for header, column in sorted(table.texts.items(), key=lambda each: each[0] in TODAY)}
    data |= {"time_unit": [table.unit] * len(table.tasks)} if table.unit else {}
    carried = _carried(instance, {"station", *own, "task", *data, LINE_ORDER})
    order = [LINE_ORDER] * has_labels(rows)
    by_task, others = (
        dict(zip(table.tasks, zip(*each.values(), strict=True), strict=False)) for each in (data, carried)
    )
    lists = list(listing_headers(list(carried)))
    lines = tuple(
        (
            as_cell(label_of(row)),
            *(row.get(column, "") for column in own),
            row["task"],
            *by_task.get(row["task"], [""] * len(data)),
            *others.get(row["task"], [""] * len(carried)),
            *(line_order(row["label"], row["station"]) if "label" in row else "" for _ in order),
            *[""] * len(lists),
        )
        for row in rows
    )
    return Sheet(PLAN_SHEET, ("station", *own, "task", *data, *carried, *order, *lists), lines)


def _carried(instance: Problem, taken: set[str]) -> dict[str, list[Cell]]:
    """The user's other columns. One that said who does a task today gives way where the plan says that anew."""
    case, found = instance.case, dict[str, list[Cell]]()
    today = {row["task"]: row for row in reversed(case.today)}
    for title, cells in case.table.carried.items():
        role, own = title.casefold(), zip(case.table.tasks, cells, strict=True)
        is_read = role in today.get(case.table.tasks[0], ()) and all(
            today.get(task, {}).get(role) == as_id(cell) for task, cell in own if cell
        )
        if not (is_read and role in taken):
            while title in found or title.casefold() in map(str.casefold, taken):
                title += " (original)"
            found[title] = list(map(as_cell, cells))
    return found


def as_cell(text: str) -> Cell:
    """A number if it would be shown just as it was typed, as 20 is and 020 is not."""
    if not re.fullmatch(r"-?[0-9]{1,12}(\.[0-9]{1,12})?", text) or len(text) > 15:
        return text
    number = float(text) if "." in text else int(text)
    return number if str(number) == text and not text.endswith(".0") else text


def as_csv(sheet: Sheet) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [as_inert_text(cell) if isinstance(cell, str) else cell for cell in row] for row in (sheet.header, *sheet.rows)
    )
    # Without the byte-order mark Excel garbles accents; plain ASCII is better off without one.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _number(cell: Fraction | None) -> Cell:
    return "inf" if cell is None else lossless(cell)
