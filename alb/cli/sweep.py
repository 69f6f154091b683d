"""`alb -m ...`: a sweep."""

from alb.cli import status
from alb.cli.config import overrides_from
from alb.cli.grid import Grid, tasks_of
from alb.cli.launch import launcher_for
from alb.io.doubts import as_command
from alb.lab.sweep import Summary, sweep, validated
from alb.lab.task import Task
from alb.report.terminal import say

JOB_FAILED = 1


def main(arguments: list[str]) -> int:
    overrides = overrides_from([word for word in arguments if word not in ("-m", "--multirun")], sweep=True)
    summary = swept(tasks_of([overrides], grid := Grid()), grid)
    outputs = summary.tasks[0].job.outputs
    if summary.interrupted:
        return status.INTERRUPTED
    if outputs.track and summary.having("solved"):
        say(f"Next: {as_command(['alb', 'compare', outputs.experiment_name])}")
    if summary.having("failed"):
        return JOB_FAILED
    return status.NO_PLAN if summary.having("no plan") else status.OK


def swept(tasks: list[Task], grid: Grid) -> Summary:
    tasks = validated(tasks)
    summary = sweep(tasks, launcher_for(grid.master, tasks[0].root))
    say(str(summary))
    return summary
