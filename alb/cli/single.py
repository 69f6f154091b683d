"""`alb case=...`: one run."""

from pathlib import Path

from alb.cli import status
from alb.cli.config import asks_for_sweep, load_replaying, overrides_from
from alb.core.errors import InputError
from alb.io.results import save
from alb.lab.job import Job
from alb.problems import offers
from alb.report.terminal import Progress, say, summary, warn

_WRITTEN = ("result.json", "plan.xlsx", "plan.csv")


def main(arguments: list[str]) -> int:
    if asks_for_sweep(arguments):
        from alb.cli import sweep

        return sweep.main(arguments)
    config = load_replaying(overrides_from(arguments))
    job = Job.of(config)
    _spare_the_input(Path(str(config["case"])).expanduser(), job.outputs.out)
    for line in (*job.instance.case.notes, *job.instance.advice(), *offers(job.instance)):
        say(line)
    from alb.supervise import noting_interrupts  # loads Numba, which a refusal need not wait for

    folder = job.make_folder()
    progress = Progress()
    try:
        result = job.solve(progress)
    finally:
        progress.clear()
    # An impatient second Ctrl-C must not cost the plans that the first one saved.
    with noting_interrupts():
        path = save(result, folder)
    say(summary(result))
    if result.reasons:
        warn("No plan exists: " + "\n  and ".join(result.reasons))
    say(f"\nSaved {path}")
    # Both are slow to import, so they come after the answer is on the screen and on disk.
    if job.outputs.report:
        from alb.report.files import write_reports

        for written in write_reports(result, folder):
            say(f"Saved {written}")
    if job.outputs.track:
        from alb.lab.tracking import track

        track(job, result, folder)
    return status.status_of(result)


def _spare_the_input(source: Path, out: str | None) -> None:
    if out is None or not source.is_file():
        return
    for target in (Path(out).expanduser() / name for name in _WRITTEN):
        if target.is_file() and target.samefile(source):
            raise InputError(f"out={out} would overwrite {source}, which is this run's input; choose another folder")
