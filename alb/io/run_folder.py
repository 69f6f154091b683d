"""The files of a run, and what one of them can learn from the result beside it."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from alb.core.errors import InputError
from alb.core.result import Result
from alb.io.held import File
from alb.io.results import RESULT_FILE, read_result

PAGE, WORKBOOK, PLAN_TABLE, FLOOR = REPORTS = "report.html", "plan.xlsx", "plan.csv", "floor.html"


def result_beside(path: File) -> Result | None:
    with suppress(InputError):
        if isinstance(path, Path) and (stored := path.with_name(RESULT_FILE)).is_file():
            return read_result(stored)
    return None


def run_of_table(path: File) -> Result | None:
    """Only by its name and its place can a plan.csv be told from any other table with a station column."""
    return result_beside(path) if path.name == PLAN_TABLE else None


def with_tables_of_run(path: File, settings: Mapping[str, Any]) -> Mapping[str, Any]:
    """plan.csv has no room for setups, walking or skills, so it uses its run's, unless the settings rule that out."""
    run = run_of_table(path) if settings.get("problem") in (None, "setups", "line") else None
    stated = run.instance.stated_settings() if run else {}
    settings = {**{key: stated[key] for key in ("walking", "skills") if key in stated}, **settings}
    if run is None or run.instance.case.table.setups is None or "setups" in settings:
        return settings
    if "changeover" in settings and "changeover" not in stated:  # it takes their place
        return settings
    return {**settings, "setups": str((path.parent / WORKBOOK).absolute())}
