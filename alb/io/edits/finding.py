"""What was done to a plan since alb wrote it, by the best evidence that its file has."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from alb.core.case import Row, Table
from alb.core.result import Result
from alb.io.edits import restated
from alb.io.edits.record import RECORD_SHEET, Record, checksum
from alb.io.edits.rows import as_read_back, differences, rows_under_header
from alb.io.held import File
from alb.io.run_folder import result_beside, run_of_table
from alb.io.tables.files.source import PLAN_SHEET, Source, is_workbook

_OURS = "the plan that alb wrote"


@dataclass(frozen=True)
class Edits:
    changes: Sequence[str] = ()  # to the plan's rows, in words
    sheets: Sequence[str] = ()  # those that were edited, although they are never read
    deleted: Sequence[str] = ()  # tasks
    written: Sequence[Row] = ()  # the plan as alb wrote it, as far as that is known


def edits_in(path: File, table: Table, encoding: str | None, *, only_plan: bool = False) -> Edits:
    """None are found in a table that alb did not write. The sheets that only show the plan are slow to read."""
    if is_workbook(path):
        return _in_workbook(Source.at(path, None), path, table, only_plan)
    # A CSV file has no room for evidence. Away from its run, it is any table with today's line.
    if (run := run_of_table(path)) and run.chosen:
        return _against_run(rows_under_header(Source.at(path, encoding).grid("").rows), run)
    return Edits()


def _in_workbook(source: Source, path: File, table: Table, only_plan: bool) -> Edits:
    def sheet(name: str) -> list[Row]:
        return rows_under_header(source.grid(name).rows) if name in source.sheets else []

    if not (RECORD_SHEET in source.sheets or source.stored_settings()):
        return Edits()
    if not (plan := sheet(PLAN_SHEET if PLAN_SHEET in source.sheets else source.sheets[0])):
        return Edits()
    if RECORD_SHEET in source.sheets:
        record = Record.read(source.grid(RECORD_SHEET).rows)
        left = (name for name in record.checksums if name in source.sheets and not only_plan)
        sheets = [name for name in left if checksum(source.grid(name).rows[1:]) != record.checksums[name]]
        return _against(plan, record.rows, sheets)
    run = result_beside(path)
    found = _against_run(plan, run) if run and run.chosen and _is_summary_of(run, sheet("Summary")) else Edits()
    if found.changes:
        return found
    changes = list(restated.disagreements(plan, sheet, table))
    tasks = {row.get("task", "") for row in plan}
    written = found.written or list(restated.from_stations(sheet("Stations"), tasks, plan[0].keys()))
    return Edits(changes, (), restated.unknown_tasks(sheet("Stations"), tasks), written)


def _against(plan: Sequence[Row], written: Sequence[Row], sheets: Sequence[str] = ()) -> Edits:
    tasks = {row.get("task", "") for row in plan}
    deleted = dict.fromkeys(row["task"] for row in written if row.get("task") and row["task"] not in tasks)
    return Edits(list(differences(plan, written, _OURS)), sheets, list(deleted), written)


def _is_summary_of(run: Result, summary: Sequence[Row]) -> bool:
    """A workbook without a record may be left over from an earlier run, which would not have taken just as long."""
    seconds = next((row.get("value", "") for row in summary if row.get("figure") == "Seconds"), "")
    with suppress(ValueError):
        return abs(float(seconds) - run.seconds) < 0.001
    return False


def _against_run(plan: Sequence[Row], run: Result) -> Edits:
    """The file may count the stations from 1, although they have labels."""
    rows = run.instance.rows(run.chosen.plan) if run.chosen else []
    ways = (rows, [{**row, "label": row["station"]} for row in rows])
    return min((_against(plan, list(map(as_read_back, each))) for each in ways), key=lambda each: len(each.changes))
