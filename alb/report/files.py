"""The files that a run leaves in its folder. They always belong to one result."""

from collections.abc import Callable
from pathlib import Path

from alb.core.result import Result
from alb.io.results import RESULT_FILE, result_as_bytes
from alb.io.run_folder import FLOOR, PAGE, PLAN_TABLE, REPORTS, WORKBOOK
from alb.line.instance import LineInstance
from alb.report.folder import replace_files
from alb.report.shown import Shown


def save_result(result: Result, folder: Path) -> Path:
    return save_result_file(result_as_bytes(result), folder)


def save_result_file(content: bytes, folder: Path) -> Path:
    """An earlier result's reports go with it, or they would pass for this one's if it gets none."""
    replace_files(folder, {RESULT_FILE: content}, outdated=REPORTS)
    return folder / RESULT_FILE


def write_reports(result: Result, folder: Path) -> list[Path]:
    """Write the REPORTS. Without a plan there is only the page, which says why."""
    files = {name: make() for name, make in reports_of(result).items()}
    replace_files(folder, files, outdated=REPORTS)
    return [folder / name for name in files]


def reports_of(result: Result) -> dict[str, Callable[[], bytes]]:
    # These are slow to import, and the result is saved first.
    from alb.report.floor import as_floor_sheets
    from alb.report.page import as_page
    from alb.report.plan_table import as_csv, plan_sheet
    from alb.report.workbook import as_workbook

    if not (chosen := result.chosen):
        return {PAGE: lambda: as_page(result).encode()}
    shown, plan = Shown.of(result.instance, chosen), plan_sheet(result.instance, chosen.plan)
    return {
        PAGE: lambda: as_page(result, shown).encode(),
        WORKBOOK: lambda: as_workbook(result, chosen, shown, plan),
        PLAN_TABLE: lambda: as_csv(plan),
    } | ({FLOOR: lambda: as_floor_sheets(shown).encode()} if isinstance(result.instance, LineInstance) else {})
