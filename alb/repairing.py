"""The valid plan that is the fewest moves away from a given one."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from alb import algorithms, problems
from alb.core import result as core
from alb.core.case import Case, Row
from alb.core.checks import Plan
from alb.core.errors import InputError, listing
from alb.core.places import MOST_STATIONS, Places
from alb.core.problem import Problem
from alb.core.result import Solution
from alb.core.rows import MOVED
from alb.core.run import Limits, Run
from alb.core.schema import parse
from alb.io.edits.doubt import labelled
from alb.io.edits.finding import edits_in
from alb.io.sources import read, read_plan
from alb.line.instance import LineInstance
from alb.line.plan_rows import on_places
from alb.line.plans import written
from alb.line.today import has_labels, labels_in
from alb.result import Result
from alb.rules.locks import LOCKED
from alb.solve import solve_with

_PROVABLE_TASKS = 30
_PATIENCE = 0.5  # seconds


def repair(
    line: Any,
    plan: Plan | Solution | core.Result,
    locked: Iterable[Any] | None = (),
    *,
    seed: int = 1,
    time_limit: float | None = None,
    threads: int = 1,
) -> Result:
    """The valid plan with the fewest moves from the given one, which may break rules or leave tasks out.

    `line` is an instance, or anything that `read` takes. The result keeps the plan's stations, and the `locked` tasks
    stay as the plan has them. Without a `time_limit`, the search of a long line ends once it gains nothing more.
    """
    instance = as_line(line if isinstance(line, Problem) else read(line))
    instance = as_line(problems.build(replace(instance.case, draft=()))) if instance.case.draft else instance
    if isinstance(plan, core.Result):
        plan = plan.chosen or {}
    plan = plan.plan if isinstance(plan, Solution) else plan
    rows, labels = instance.rows(plan), instance.labels(plan)
    # A task that has a station but no operator is in no sequence, and so has no row yet.
    for number, station in enumerate(written(plan), 1):
        own = {"station": str(number)} | ({"label": labels[number - 1]} if labels else {})
        rows += [own | {"task": task} for task in station.tasks]
    name, config = algorithms.configured("auto")
    limits = parse(Limits, {"seed": seed, "time_limit": time_limit, "threads": threads})
    watch = None if time_limit else end_when_settled
    return solve_with(to_repair(instance.case, rows, locked or ()), name, algorithms.build(config), limits, watch)


def end_when_settled(run: Run) -> None:
    """For a run's progress. A small line gets the time for its proof, and any other as long again as its best took."""
    if run.history and len(run.problem.line.tasks) > _PROVABLE_TASKS:
        found_at = run.history[-1].seconds
        if run.clock.seconds > found_at + max(_PATIENCE, found_at):
            run.stop()


def table_to_repair(source: str, settings: Mapping[str, Any], locked: Iterable[Any]) -> Problem:
    """The plan is the table's station column. If alb wrote it, the tasks that have been moved since are locked."""
    case, path = labelled(read_plan(source, settings)), Path(source).expanduser()
    instance = as_line(problems.build(case))
    by_hand = [row["task"] for row in case.today if MOVED in row and row["task"] and row["station"]]
    note = f"  These tasks were moved by hand, so they are locked: {listing(by_hand, 30)}."
    case, rows = replace(instance.case, notes=(*instance.case.notes, *[note] * bool(by_hand))), case.today
    if by_hand and path.is_file() and not instance.model.is_built:
        written_rows = edits_in(path, case.table, settings.get("encoding"), only_plan=True).written
        whole = _with_emptied(rows, list(dict.fromkeys(row["station"] for row in written_rows if row.get("station"))))
        rows = whole if len(labels_in(whole)) <= (instance.model.most_stations or MOST_STATIONS) else rows
    return to_repair(case, rows, [*by_hand, *locked])


def _with_emptied(rows: Sequence[Row], written_labels: Sequence[str]) -> tuple[Row, ...]:
    """A station whose tasks have all been moved has no row left, but it is still there for the repair."""
    if not has_labels(rows):
        return (*rows, *({"task": "", "station": label} for label in written_labels[-1:]))
    labels, at = labels_in(rows), 0
    if list(written_labels) == [str(number) for number in range(1, len(written_labels) + 1)]:
        return tuple(rows)  # the file has numbers, and the labels are only derived from them
    for label in written_labels:
        if (found := Places(labels).find(label)) is None:
            labels.insert(found := at, label)
        at = found + 1
    return tuple(on_places(labels, [*rows, *({"task": "", "station": "1", "label": label} for label in labels)]))


def to_repair(case: Case, rows: Sequence[Row], locked: Iterable[Any]) -> Problem:
    """Of a task that has several rows, the first counts. One that the line does not have is left out."""
    table, seen, draft = case.table, set[str](), list[Row]()
    names: Collection[str] = {
        table.tasks[table.number_of(task, "locked")] for task in ([locked] if isinstance(locked, str) else locked)
    }
    for row in (row for row in rows if row["station"]):
        if (task := row["task"]) in table.index and task not in seen:
            draft.append({**row, LOCKED: "yes"} if task in names else row)
            seen.add(task)
        elif not draft or draft[-1]["station"] != row["station"]:
            draft.append({key: row[key] for key in ("station", "label") if key in row} | {"task": ""})
    if not draft:
        raise InputError("the plan has no stations, so there is nothing to repair")
    if loose := sorted(set(names) - seen):
        raise InputError(f"locked: task {listing(loose)} has no station in the plan")
    return problems.build(replace(case, draft=tuple(draft), today=case.today or tuple(draft)))


def as_line(instance: Problem) -> LineInstance:
    if not isinstance(instance, LineInstance):
        raise InputError(f"repair is for a line and its presets, and this is problem={instance.kind}")
    return instance
