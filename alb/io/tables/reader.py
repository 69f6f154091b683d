"""A table as a case."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from alb.core.case import Case, Table
from alb.core.errors import InputError, listing
from alb.core.exact import task_id
from alb.io.tables.amounts import read_numbers
from alb.io.tables.body import check_count, task_rows
from alb.io.tables.frame import Frame
from alb.io.tables.layout import Layout
from alb.io.tables.links import Ids, as_id
from alb.io.tables.options import Options
from alb.io.tables.precedence import Link, arc_links, as_lists, table_links
from alb.io.tables.remarks import Remarks
from alb.io.tables.sheets import SETTINGS_SHEET, Source
from alb.io.tables.stations import plan_rows


def read_table(path: Path, settings: Mapping[str, Any]) -> Case:
    """The case's own settings are those that the file holds or implies; `settings` only guide the reading."""
    try:
        source = Source.at(path)
        stored = source.stored_settings()
        options = Options.of(stored, settings)
        frame, layout = source.table(options, own=bool(stored))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    remarks = Remarks()
    try:
        rows, empty = task_rows(frame, layout, remarks)
        firsts = _first_rows(frame, layout, rows, remarks)
        arcs = []
        if options.precedence is not None:
            arcs = _second_table(path, source, options.precedence, options, Ids.of(firsts), remarks)
        elif not layout.links and "predecessors" not in options.columns:
            _without_links(source, remarks)
        table = _table(frame, layout, firsts, arcs, options, remarks)
        remarks.raise_faults()
    except InputError as error:
        raise InputError(f"{path}{f', sheet {frame.grid.sheet}' if frame.grid.sheet else ''}: {error}") from None
    today = plan_rows(frame, layout, sorted(rows + empty), remarks)
    if stored:
        remarks.note(f"From the sheet {SETTINGS_SHEET}: {listing(stored)}.")
    notes = [*_how_read(frame, layout), *remarks.notes]
    opening = f"Read {path.name} ({frame.grid.form}): {len(firsts):,} tasks."
    return Case(path.name, table, stored or _implied(layout, options), (opening, *(f"  {n}" for n in notes)), today)


def _first_rows(frame: Frame, layout: Layout, rows: list[int], remarks: Remarks) -> dict[str, int]:
    """Each task's row. A plan may list a task again, at another station or for another unit, with the same data."""
    data = [column for header, column in layout.used() if header not in layout.plan and header != "task"]
    firsts: dict[str, int] = {}
    again = []
    for row in rows:
        task = as_id(layout.task.cells[row])
        if (first := firsts.setdefault(task, row)) == row:
            continue
        again.append(task)
        differing = [column for column in data if column.cells[row] != column.cells[first]]
        if not any(column.cells[row] != column.cells[first] for column in layout.plan.values()):
            remarks.fault(frame.where(layout.task, row), f"task {task} is listed already, in row {frame.line(first)}")
        elif differing:
            cause = f"task {task} is also in row {frame.line(first)}, with another value; make them agree"
            remarks.fault(frame.where(differing[0], row), cause)
    check_count(len(firsts))
    if again:
        remarks.note(f"Tasks with several rows count once: {listing(dict.fromkeys(again), 8)}.")
    return firsts


def _second_table(path: Path, source: Source, name: str, options: Options, ids: Ids, remarks: Remarks) -> list[Link]:
    """The links in the table that `precedence=` names: a sheet of the same workbook, or a file."""
    own, sheet, file = Remarks(), source.sheet_called(name), Path(name).expanduser()
    try:
        if not sheet:
            source = Source.at(file if file.exists() else path.parent / file)
            if len(source.sheets) > 1:
                raise InputError(f"it has several sheets ({listing(source.sheets)}); save the arcs alone")
        links = arc_links(source.grid(sheet, options.encoding), ids, own)
    except InputError as error:
        links, own.faults = [], [str(error)]
    except OSError as error:
        links, own.faults = [], [f"cannot be read: {error.strerror}"]
    remarks.faults += [f"precedence={name}: {fault}" for fault in own.faults]
    remarks.notes += [f"{file.name}: {note}" for note in own.notes]
    return links


def _without_links(source: Source, remarks: Remarks) -> None:
    for sheet in source.sheets:
        if re.search("pre[cd]e[cd]|succes|arcs|links", sheet, re.IGNORECASE):
            raise InputError(f"no column lists predecessors. Add precedence='{sheet}', or columns.predecessors=none")
    remarks.note("No column lists predecessors, so the tasks may be done in any order.")


def _table(
    frame: Frame, layout: Layout, firsts: dict[str, int], arcs: list[Link], options: Options, remarks: Remarks
) -> Table:
    tasks, rows, ids = tuple(firsts), list(firsts.values()), Ids.of(firsts)
    numbers = read_numbers(frame, layout, rows, options.mark, remarks)
    links = table_links(frame, layout, rows, ids, remarks)
    if arcs or not links:
        links["predecessors"] = links.get("predecessors", []) + arcs
    lists = {header: as_lists(tasks, found, header, remarks) for header, found in links.items()}
    if skilled := layout.texts.get("skilled"):
        staff = Ids.of(options.staff)
        listed = ([staff.find(name) or task_id(name) for name in staff.tokens(skilled.cells[row])] for row in rows)
        lists["skilled"] = tuple(map(tuple, listed))
    names = layout.texts.get("name")
    return Table(tasks, lists, numbers, tuple(" ".join(names.cells[row].split()) for row in rows) if names else ())


def _implied(layout: Layout, options: Options) -> dict[str, Any]:
    """Columns such as Worker 1 and Worker 2 say who works, unless the settings do."""
    workers = [header for header, column in layout.times.items() if column.meaning.role == "worker time"]
    return {"workers": workers} if workers and ":" not in workers[0] and not options.workers else {}


def _how_read(frame: Frame, layout: Layout) -> list[str]:
    used = layout.used()
    roles = [
        header
        if header == column.title
        else f"{header} = {column.label}{' (by its contents)' * (column in layout.inferred)}"
        for header, column in used
    ]
    header = "No header" if frame.top is None else f"Header in row {frame.grid.row_number(frame.top)}"
    notes = [f"{header}. Columns: {listing(roles, 30)}."]
    taken = {column for _, column in used}
    if ignored := [column.label for column in frame.columns if column not in taken]:
        notes.append(f"Not used: {listing(ignored)}.")
    return notes
