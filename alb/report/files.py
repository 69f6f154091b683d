"""The files that a run leaves for people."""

from pathlib import Path

from alb.core.errors import InputError
from alb.core.result import Result
from alb.io.atomic import write_atomically
from alb.report.page import as_page
from alb.report.plan_table import as_csv, plan_sheet
from alb.report.workbook import as_workbook


def write_reports(result: Result, folder: Path) -> list[Path]:
    """Write report.html, plan.xlsx and plan.csv. Without a plan there is only the report, which says why."""
    contents: dict[str, str | bytes] = {"report.html": as_page(result)}
    if chosen := result.chosen:
        plan = plan_sheet(result.instance, chosen.plan)
        contents |= {"plan.xlsx": as_workbook(result, chosen, plan), "plan.csv": as_csv(plan)}
    for name, content in contents.items():
        try:
            write_atomically(folder / name, content)
        except OSError as error:
            raise InputError(f"{folder / name}: cannot be written: {error.strerror}. Is it open elsewhere?") from None
    return [folder / name for name in contents]
