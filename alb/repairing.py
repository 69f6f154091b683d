"""The valid plan that is the fewest moves away from a given one."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from alb import algorithms, problems
from alb.core.case import Case, Row
from alb.core.checks import Plan
from alb.core.errors import InputError, listing, located
from alb.core.places import key_of
from alb.core.problem import Problem
from alb.core.result import Solution
from alb.core.rows import MOVED, label_of
from alb.core.run import Limits, Run
from alb.core.schema import parse
from alb.io.edits.finding import edits_in
from alb.io.sources import read, read_plan
from alb.line.instance import LineInstance
from alb.line.plans import written
from alb.line.today import has_labels, rows_today
from alb.result import Result
from alb.rules.locks import LOCKED
from alb.solve import solve_with

_PROVABLE_TASKS = 30
_PATIENCE = 0.5  # seconds


def repair(
    line: Any,
    plan: Plan | Solution,
    locked: Iterable[Any] = (),
    *,
    seed: int = 1,
    time_limit: float | None = None,
    threads: int = 1,
) -> Result:
    """The valid plan with the fewest moves from the given one, which may break rules or leave tasks out.

    `line` is an instance, or anything that `read` takes. The result keeps the plan's stations, and the `locked` tasks
    stay as the plan has them. Without a `time_limit`, the search of a long line ends once it gains nothing more.
    """
    instance = _as_line(line if isinstance(line, Problem) else read(line))
    instance = _as_line(problems.build(replace(instance.case, draft=()))) if instance.case.draft else instance
    plan = plan.plan if isinstance(plan, Solution) else plan
    rows, labels = instance.rows(plan), instance.labels(plan)
    # A task that has a station but no operator is in no sequence, and so has no row yet.
    for number, station in enumerate(written(plan), 1):
        own = {"station": str(number)} | ({"label": labels[number - 1]} if labels else {})
        rows += [own | {"task": task} for task in station.tasks]
    name, config = algorithms.configured("auto")
    limits = parse(Limits, {"seed": seed, "time_limit": time_limit, "threads": threads})
    watch = None if time_limit else end_when_settled
    return solve_with(to_repair(instance.case, rows, locked), name, algorithms.build(config), limits, watch)


def end_when_settled(run: Run) -> None:
    """For a run's progress. A small line gets the time for its proof, and any other as long again as its best took."""
    if run.history and len(run.problem.line.tasks) > _PROVABLE_TASKS:
        found_at = run.history[-1].seconds
        if run.clock.seconds > found_at + max(_PATIENCE, found_at):
            run.stop()


def table_to_repair(source: str, settings: Mapping[str, Any], locked: Iterable[Any]) -> Problem:
    """The plan is the table's station column. If alb wrote it, the tasks that have been moved since are locked."""
    case, path = read_plan(source, settings), Path(source).expanduser()
    instance = _as_line(problems.build(case))
    before = (
        {row["task"]: row for row in edits_in(path, case.table, settings.get("encoding")).written}
        if path.is_file()
        else {}
    )
    rows, by_hand = list(case.today), list[str]()
    for number, row in enumerate(rows):
        was = before.get(row["task"], {})
        elsewhere = key_of(was.get("station", "")) != key_of(label_of(row)) if before else MOVED in row
        changed = {
            key for key in ("operator", "worker") if key in was and was[key].casefold() != row.get(key, "").casefold()
        }
        if row["task"] and row["station"] and (elsewhere or changed):
            by_hand.append(row["task"])
            # Whoever moves a task to another station does not mean that its worker goes along.
            stale = (
                {"worker", "operators", *["operator"] * (not instance.model.has_sequences)} - changed
                if elsewhere
                else ()
            )
            rows[number] = {key: cell for key, cell in row.items() if key not in stale}
    note = f"  These tasks were moved by hand, so they are locked: {listing(by_hand, 30)}."
    with located(source):
        return to_repair(
            replace(instance.case, notes=(*instance.case.notes, *[note] * bool(by_hand))),
            _labelled(instance, rows),
            [*by_hand, *locked],
        )


def _labelled(instance: LineInstance, rows: Sequence[Row]) -> Sequence[Row]:
    """A workbook may count its stations from 1 although today's line has labels."""
    if has_labels(rows) or instance.model.is_built or not has_labels(rows_today(instance.case)):
        return rows
    labels = instance.labels(instance.plan_from(rows))
    return [{**row, "label": labels[int(row["station"]) - 1]} if row["station"] else row for row in rows]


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


def _as_line(instance: Problem) -> LineInstance:
    if not isinstance(instance, LineInstance):
        raise InputError(f"repair is for a line and its presets, and this is problem={instance.kind}")
    return instance
