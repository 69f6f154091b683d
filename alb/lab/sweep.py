"""Many jobs: skip those that finished, hand the rest to a launcher, and report on them all."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from alb.core.errors import MOST_LISTED, InputError, first_line, listing, raise_all
from alb.io.doubts import DoubtError
from alb.lab.indicators import Goal
from alb.lab.store import open_store
from alb.lab.task import Origin, Outcome, Task
from alb.lab.tracking import LISTING, listing_tag, tolerant
from alb.report.figures import counted
from alb.report.terminal import say

Launch = Callable[[Sequence[Task]], None]
"""Executes the tasks, here or elsewhere, and returns when they have ended."""

_Tracked = Mapping[str, Mapping[str, str | None]]
"""By experiment, the keys of its finished runs, each with what a suite said of its instance."""

_POLL = 0.5
_NOT_SOLVED: dict[Origin, str] = {"store": "fetched from the MLflow store", "folder": "taken from a saved result"}


@dataclass(frozen=True)
class Summary:
    tasks: list[Task]
    skipped: int
    origins: Counter[Origin]  # of the jobs that were not skipped, and have finished
    interrupted: bool

    def having(self, state: str) -> list[tuple[Task, Outcome]]:
        return [(task, outcome) for task in self.tasks if (outcome := task.outcome) and outcome.state == state]

    def __str__(self) -> str:
        troubles = {state: self.having(state) for state in ("no plan", "failed")}
        finished = len(self.having("solved")) + len(troubles["no plan"])
        counts = [f"{self.origins['solver']} run", *_reused(self.origins), f"{self.skipped} skipped as done before"]
        lines = [
            f"{finished} of {len(self.tasks)} jobs finished ({', '.join(counts)}), {len(troubles['failed'])} failed."
        ]
        for state, found in troubles.items():
            lines += [f"  {state}: {task.label}: {outcome.detail}" for task, outcome in found]
        if self.interrupted:
            without = ", without rerun=true," * self.tasks[0].job.outputs.rerun
            lines.append(f"Interrupted. The same command{without} goes on from here.")
        elif self.origins["store"] or not (self.origins["solver"] or troubles["failed"]):
            lines.append("To solve every job anew, add rerun=true.")
        return "\n".join(lines)


def _reused(origins: Counter[Origin], verb: str = "") -> list[str]:
    return [f"{origins[origin]} {verb}{words}" for origin, words in _NOT_SOLVED.items() if origins[origin]]


def validated(tasks: Sequence[Task]) -> list[Task]:
    """The distinct tasks. A bad key or value in any of them is refused before the first one starts."""
    faults: dict[str, InputError] = {}
    distinct: dict[object, Task] = {}
    for task in tasks:
        try:
            task.job.code.refuse_outdated()
            distinct.setdefault((task.folder, task.job.outputs.experiment_name), task)
            _refuse_idle_bounds(task)
        except InputError as error:
            place = task.member.place if task.member and not isinstance(error, DoubtError) else ""
            faults.setdefault(str(error), error.at(place) if place else error)
    if len(faults) == 1:
        raise faults.popitem()[1]  # whole, since a doubt carries its readings
    raise_all([str(fault) for fault in faults.values()][:MOST_LISTED])
    return list(distinct.values())


def _refuse_idle_bounds(task: Task) -> None:
    instance = task.job.instance
    if not (task.listing and task.listing.has_bounds):
        return
    if instance.any_plan_will_do:
        raise InputError("with both cycle_time and stations any plan will do, so lb and ub bound nothing; give one")
    if Goal.of(instance).is_front:
        raise InputError(
            f"lb and ub bound one value, but {instance.case.name} asks for a front of {listing(instance.objectives)}. "
            "Give cycle_time, stations, objectives or weights"
        )


def sweep(tasks: list[Task], launch: Launch) -> Summary:
    tracked = _tracked({task.job.outputs.experiment_name for task in tasks if task.job.outputs.track})
    _remark_on_twins(tasks)
    pending = [task for task in tasks if not _is_finished(task, tracked)]
    skipped = len(tasks) - len(pending)
    expected = Counter(_origin_of(task, tracked) for task in pending)
    counts = [f"{expected['solver']} to run", *_reused(expected, "to be ")]
    say(f"{counted(len(tasks), 'job')}, {', '.join(counts)}. Files go to {tasks[0].root}")
    for task in pending:
        task.reset()
    interrupted = False
    try:
        with _progress(pending, skipped):
            _launch_all(pending, launch)
    except KeyboardInterrupt:
        interrupted = True
    origins = Counter(outcome.origin for task in pending if (outcome := task.outcome) and outcome.is_finished)
    return Summary(tasks, skipped, origins, interrupted)


def _tracked(experiments: set[str]) -> _Tracked:
    found = {}
    for experiment in experiments:
        with tolerant("jobs that have their files are skipped"):
            (store := open_store()).free_name(experiment)  # here, once, and not in workers at the same time
            runs = [run.data.tags for run in store.runs(experiment, kind="run") if run.info.status == "FINISHED"]
            found[experiment] = {tags["alb.key"]: tags.get(LISTING) for tags in reversed(runs)}
    return found


def _is_finished(task: Task, tracked: _Tracked) -> bool:
    if task.must_rerun or not task.has_its_files:
        return False
    key, outputs = task.job.key, task.job.outputs
    keys = tracked.get(outputs.experiment_name) if outputs.track else None
    if keys is None:
        return True
    return key in keys and not task.awaits_tracking and (not task.listing or keys[key] == listing_tag(task.listing))


def _origin_of(task: Task, tracked: _Tracked) -> Origin:
    if task.must_rerun:
        return "solver"
    if task.result():
        return "folder"
    outputs = task.job.outputs
    return "store" if outputs.track and task.job.key in tracked.get(outputs.experiment_name, ()) else "solver"


def _remark_on_twins(tasks: list[Task]) -> None:
    first: dict[str, str] = {}
    names = ((first.setdefault(task.job.key, name := task.job.instance.case.name), name) for task in tasks)
    if twins := dict.fromkeys(f"{one} and {other}" for one, other in names if one != other):
        say(f"These have the same content, so each pair counts as one instance: {listing(twins, 5)}")


def _launch_all(tasks: list[Task], launch: Launch) -> None:
    """A job that kills its process takes the launcher down with it. Those under way are then tried one by one."""
    while tasks:
        try:
            launch(tasks)
            reason = "the job ended without an outcome"
        except InputError:
            raise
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
            detail += f", {_NOT_SOLVED[outcome.origin]}" if outcome.origin != "solver" else ""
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
