"""`alb -m ...`: a sweep."""

import shlex

from alb.cli import status
from alb.cli.config import overrides_from
from alb.cli.grid import tasks_of
from alb.cli.launch import launcher_for
from alb.lab.sweep import sweep, validated
from alb.report.terminal import say

JOB_FAILED = 1


def main(arguments: list[str]) -> int:
    overrides = overrides_from([word for word in arguments if word not in ("-m", "--multirun")], sweep=True)
    tasks = validated(tasks_of([overrides]))
    summary = sweep(tasks, launcher_for(overrides, tasks[0].root))
    say(str(summary))
    if summary.interrupted:
        return status.INTERRUPTED
    if tasks[0].job.outputs.track and summary.having("solved"):
        say(f"Next: alb compare {shlex.quote(tasks[0].job.outputs.experiment_name)}")
    if summary.having("failed"):
        return JOB_FAILED
    return status.NO_PLAN if summary.having("no plan") else status.OK
