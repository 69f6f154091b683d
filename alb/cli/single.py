"""`alb case=...`: one run."""

import os
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from alb import plugins
from alb.cli import status
from alb.cli.config import asks_for_sweep, load_replaying, overrides_from
from alb.core.errors import InputError
from alb.core.result import Result
from alb.core.run import Run
from alb.io.edits.doubt import EditedPlanError
from alb.io.results import RESULT_FILE
from alb.io.run_folder import REPORTS
from alb.lab.job import Job
from alb.lab.store.standby import Log, log_here, standing_by
from alb.problems import offers
from alb.report.files import save_result, write_reports
from alb.report.terminal import Progress, say, summary, warn


def main(arguments: list[str]) -> int:
    if asks_for_sweep(arguments):
        from alb.cli import sweep

        return sweep.main(arguments)
    config = load_replaying(overrides_from(arguments))
    spare_the_input(config)
    try:
        job = Job.of(config)
    except EditedPlanError as doubt:
        doubt.checked_by([*arguments, *plugins.as_typed()])
        raise
    return run_job(job)


def run_job(job: Job, watch: Callable[[Run], None] | None = None) -> int:
    """`watch` is called again and again while it is solved."""
    for line in (*job.instance.case.notes, *job.instance.advice(), *offers(job.instance)):
        say(line)
    is_long = job.algo_name != "auto"  # which often ends at once
    with standing_by(job.limits.threads, draws=is_long) if job.outputs.track else nullcontext(log_here) as log:
        return _run(job, log, watch)


def _run(job: Job, log: Log, watch: Callable[[Run], None] | None) -> int:
    from alb.supervise import noting_interrupts  # loads Numba, which a refusal need not wait for

    wanted = job.make_folder()
    progress = Progress(watch)
    try:
        result = job.solve(progress)
    finally:
        progress.clear()
    # An impatient second Ctrl-C must not cost the plans that the first one saved.
    with noting_interrupts():
        folder, obstacle = _saved(job, result, wanted)
    say(summary(result))
    if result.reasons:
        opening = "No plan exists: " if result.status == "infeasible" else "No plan was found in time, but "
        warn(opening + "\n  and ".join(result.reasons))
    say(f"\nSaved {folder / RESULT_FILE}")
    # Both are slow to import, so they come after the answer is on the screen and on disk.
    if job.outputs.report:
        for written in write_reports(result, folder):
            say(f"Saved {written}")
    if job.outputs.track:
        from alb.lab.tracking import track

        track(job, result, folder, log=log)
    if obstacle:
        warn(f"error: {obstacle}\nThe files in {wanted} are still the earlier run's. This run's are in {folder}")
    return status.BAD_INPUT if obstacle and not result.interrupted else status.status_of(result)


def _saved(job: Job, result: Result, folder: Path) -> tuple[Path, InputError | None]:
    """The folder that holds the result, and why that is not the one asked for.

    Excel on Windows lets nobody move a workbook that it has open. That must neither cost this run's result, nor
    leave it beside the earlier plan.
    """
    try:
        return save_result(result, folder).parent, None
    except InputError as obstacle:
        return save_result(result, job.new_folder_in(folder)).parent, obstacle


def spare_the_input(config: Mapping[str, Any]) -> None:
    source, out = Path(str(config["case"])).expanduser(), config.get("out")
    if out is None or not os.path.isfile(source):  # noqa: PTH113 (it does not raise on an impossible name)
        return
    for target in (Path(str(out)).expanduser() / name for name in (RESULT_FILE, *REPORTS)):
        if os.path.isfile(target) and target.samefile(source):  # noqa: PTH113
            raise InputError(f"out={out} would overwrite {source}, which is this run's input; choose another folder")
