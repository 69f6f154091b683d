"""Many jobs: skip those that finished, hand the rest to a launcher, and report on them all."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache

from alb.core.errors import InputError, raise_all
from alb.lab.store import open_store
from alb.lab.task import Outcome, Task
from alb.lab.tracking import first_line, tolerant
from alb.report.terminal import say

Launch = Callable[[Sequence[Task]], None]
"""Executes the tasks, here or elsewhere, and returns when they have ended."""

_POLL = 0.5


@dataclass(frozen=True)
class Summary:
    tasks: list[Task]
    skipped: int
    interrupted: bool

    def having(self, state: str) -> list[tuple[Task, Outcome]]:
        return [(task, outcome) for task in self.tasks if (outcome := task.outcome) and outcome.state == state]

    def __str__(self) -> str:
        troubles = {state: self.having(state) for state in ("no plan", "failed")}
        finished = len(self.having("solved")) + len(troubles["no plan"])
        lines = [
            f"{finished} of {len(self.tasks)} jobs finished ({self.skipped} skipped as done before), "
            f"{len(troubles['failed'])} failed."
        ]
        for state, found in troubles.items():
            lines += [f"  {state}: {task.label}: {outcome.detail}" for task, outcome in found]
        if self.interrupted:
            lines.append("Interrupted. The same command goes on from here.")
        return "\n".join(lines)


def validated(tasks: Sequence[Task]) -> list[Task]:
    """The distinct tasks. A bad key or value in any of them is refused before the first one starts."""
    faults: dict[str, InputError] = {}
    distinct: dict[object, Task] = {}
    for task in tasks:
        try:
            distinct.setdefault((task.folder, task.job.outputs.experiment_name), task)
        except InputError as error:
            faults[str(error)] = error
    if len(faults) == 1:
        raise faults.popitem()[1]  # whole, since a doubt carries its readings
    raise_all(list(faults))
    return list(distinct.values())


def sweep(tasks: list[Task], launch: Launch) -> Summary:
    pending = _unfinished(tasks)
    skipped = len(tasks) - len(pending)
    say(f"{len(tasks)} jobs, {len(pending)} to run. Files go to {tasks[0].root}")
    for task in pending:
        task.reset()
    try:
        with _progress(pending, skipped):
            _launch_all(pending, launch)
    except KeyboardInterrupt:
        return Summary(tasks, skipped, interrupted=True)
    return Summary(tasks, skipped, interrupted=False)


def _unfinished(tasks: list[Task]) -> list[Task]:
    @cache
    def tracked(experiment: str) -> set[str] | None:
        with tolerant("jobs that have their files are skipped"):
            runs = open_store().runs(experiment, kind="run")
            return {run.data.tags["alb.key"] for run in runs if run.info.status == "FINISHED"}
        return None

    def is_finished(task: Task) -> bool:
        if not task.has_its_files:
            return False
        keys = tracked(task.job.outputs.experiment_name) if task.job.outputs.track else None
        return keys is None or task.job.key in keys

    return [task for task in tasks if not is_finished(task)]


def _launch_all(tasks: list[Task], launch: Launch) -> None:
    """A job that kills its process takes the launcher down with it. Those under way are then tried one by one."""
    while tasks:
        try:
            launch(tasks)
            reason = "the job ended without an outcome"
        except Exception as error:
            reason = first_line(error)
        cut_short = [task for task in tasks if task.outcome == Outcome("started")]
        waiting = [task for task in tasks if task.outcome is None]
        if len(waiting) == len(tasks):
            raise InputError(f"the launcher started no job: {reason}")
        for task in cut_short:
            if len(tasks) == 1:
                task.record(Outcome("failed", f"its process died: {reason}"))
            else:
                _launch_all([task], launch)
        tasks = waiting


@contextmanager
def _progress(tasks: list[Task], skipped: int) -> Iterator[None]:
    """Outcomes are files, so this works the same whether jobs run here, in workers or on a cluster."""
    waiting, total, began, over = list(tasks), len(tasks) + skipped, time.monotonic(), threading.Event()

    def report() -> None:
        nonlocal waiting
        seen = [(task, task.outcome) for task in waiting]
        ended = [(task, outcome) for task, outcome in seen if outcome and outcome.state != "started"]
        before = len(tasks) - len(waiting)
        waiting = [task for task, outcome in seen if not outcome or outcome.state == "started"]
        for count, (task, outcome) in enumerate(ended, before + 1):
            left = (time.monotonic() - began) / (len(tasks) - len(waiting)) * len(waiting)
            detail = outcome.detail if outcome.state == "solved" else outcome.state
            forecast = f" (about {left // 60:.0f}:{int(left % 60):02} left)" if waiting else ""
            say(f"[{skipped + count}/{total}] {task.label}: {detail}{forecast}")

    def watch() -> None:
        while not over.wait(_POLL + len(waiting) / 1000):
            report()

    watcher = threading.Thread(target=watch, name="alb-progress", daemon=True)
    watcher.start()
    try:
        yield
    finally:
        over.set()
        watcher.join()
        report()
