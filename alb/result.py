"""A result as Python's user meets it: as a table, as files, and in a notebook."""

import dataclasses
import math
import os
from pathlib import Path
from typing import TYPE_CHECKING

from alb.core import result as core
from alb.core.errors import InputError, listing
from alb.io.results import RESULT_FILE, read_result

if TYPE_CHECKING:
    import pandas


class Result(core.Result):
    """The checked plans of a run, with its status and bounds."""

    def to_frame(self) -> "pandas.DataFrame":
        """The chosen plan with the tasks' data, a row for each task, as in plan.csv."""
        import pandas

        from alb.report.figures import assurance
        from alb.report.plan_table import plan_sheet

        if (chosen := self.chosen) is None:
            raise InputError(f"this result has no plan. {assurance(self)} {'; '.join(self.reasons)}".strip())
        sheet = plan_sheet(self.instance, chosen.plan)
        frame = pandas.DataFrame(sheet.rows, columns=list(sheet.header))
        for column in ("station", *self.instance.case.table.numbers, *self.instance.case.table.amounts):
            frame[column] = [{"inf": math.inf, "": None}.get(cell, cell) for cell in frame[column]]
        return frame

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write result.json, report.html, plan.xlsx and plan.csv, as the command does. Returns the first's path."""
        from alb.report.files import save_result, write_reports

        folder = Path(folder).expanduser()
        path = save_result(self, folder)
        write_reports(self, folder)
        return path

    def __repr__(self) -> str:
        from alb.report.terminal import summary

        return summary(self)

    def _repr_html_(self) -> str:
        from alb.report.notebook import as_html

        return as_html(self)


def load(path: str | os.PathLike[str]) -> Result:
    """The result in a result.json, or in a run's folder. Its plans are checked again, as by `alb check`."""
    from alb.report.audit import audit_result

    path = Path(path).expanduser()
    stated = read_result(path / RESULT_FILE if path.is_dir() else path)
    found = audit_result(stated)
    if found.violations:
        raise InputError(f"{path} does not pass its check: {listing(found.violations, 5)}")
    # The file holds the nearest floats, and the check gives the exact values back.
    return Result(**vars(dataclasses.replace(stated, solutions=found.valid)))
