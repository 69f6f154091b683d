"""What would give a plan to a line with fixed stations: locks or pins to lift, or places to add.

Each is found by solving the line with all of them granted, and then taking back one after the other.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from alb.core.case import Case, Row
from alb.core.checks import Plan, known
from alb.core.errors import listing
from alb.core.places import new_labels
from alb.core.primitives import Allowed
from alb.core.rows import label_of
from alb.line.draft import COST
from alb.line.instance import LineInstance
from alb.line.plan_rows import on_places
from alb.line.plans import written
from alb.line.today import rows_today
from alb.rules.locks import LOCKED

Grant = TypeVar("Grant")
Solver = Callable[[Case], Plan | None]
"""Any plan for the case, if one is found soon."""

_HOLDING_COLUMNS = (LOCKED, "allowed_stations")
_PINS = ("pinned", "allowed only at")
_COST_OF_A_LOCK = "10"  # moves, so that a search would sooner move other tasks


class MorePlaces(str):
    """The sentence on places to add."""

    gaps: Sequence[int]  # for each, how many of the line's own come before it


def lifting(instance: LineInstance, solve: Solver) -> str | None:
    held = _holds(instance, "locked", *_PINS)

    def needed(tasks: Collection[int]) -> set[int] | None:
        if (plan := solve(_lifted(instance, tasks))) is None:
            return None
        broken = (task for each in instance.check(plan).violations for task in getattr(each, "tasks", ()))
        return set(known(instance.line, list(broken))).intersection(tasks)

    if not (tasks := _fewest(sorted({each.task for each in held}), needed)):
        return None
    said = (f"task {instance.line.tasks[task]} ({_holds_of(task, held)})" for task in tasks)
    return f"freeing {listing(said, 20)} would allow a plan"


def _holds(instance: LineInstance, *wordings: str) -> list[Allowed]:
    return [each for each in instance.restrictions.all(Allowed) if each.wording.startswith(wordings)]


def _holds_of(task: int, held: Sequence[Allowed]) -> str:
    return " and ".join(dict.fromkeys(each.wording for each in held if each.task == task))


def adding_places(instance: LineInstance, solve: Solver) -> str | None:
    places = instance.model.places
    # An empty station then changes which one a pin means, so a plan may need it.
    pins_count_stations = not instance.model.is_built and bool(_holds(instance, *_PINS))

    def needed(gaps: Collection[int]) -> set[int] | None:
        if (plan := solve(_widened(instance, _with_new(places, gaps)))) is None:
            return None
        busy = {station.place for station in written(plan) if station.tasks}
        used = {gap for gap, label in _new_places(places, gaps).items() if label in busy}
        return used if used and not pins_count_stations else set(gaps)

    if not (gaps := _fewest(list(range(len(places) + 1)), needed)):
        return None
    ends = {0: f"before {places[0]}", len(places): f"after {places[-1]}"}
    where = listing((ends.get(gap) or f"between {places[gap - 1]} and {places[gap]}" for gap in gaps), 20)
    how = (
        f', as in "places=[{", ".join(_with_new(places, gaps))}]"'
        if instance.model.is_built and len(places) <= 40
        else ""
    )
    more = "one more place" if len(gaps) == 1 else f"{len(gaps)} more places"
    remedy = MorePlaces(f"{more} would allow a plan: {where}{how}")
    remedy.gaps = gaps
    return remedy


def _fewest(grants: Sequence[Grant], needed: Callable[[Collection[Grant]], set[Grant] | None]) -> list[Grant]:
    """`needed` gives those of some grants that a plan uses, and None if it finds no plan."""
    if not (best := needed(grants) if grants else None):
        return []
    for grant in [each for each in grants if each in best]:
        if grant in best and len(best) > 1:
            best = needed(best - {grant}) or best
    singles = (needed({grant}) for grant in grants if len(best) > 1 and grant not in best)
    best = next(filter(None, singles), best)
    return [grant for grant in grants if grant in best]


def _new_places(places: Sequence[str], gaps: Collection[int]) -> dict[int, str]:
    return dict(zip(sorted(gaps), new_labels(places), strict=False))


def _with_new(places: Sequence[str], gaps: Collection[int]) -> list[str]:
    labels = list(places)
    for gap, label in reversed(_new_places(places, gaps).items()):
        labels.insert(gap, label)
    return labels


def _start(instance: LineInstance) -> Sequence[Row]:
    """A repair of today's line is the quickest way to a plan, and its plan is the most telling."""
    return instance.case.draft or [row for row in rows_today(instance.case) if row["station"] and row["task"]]


def _lifted(instance: LineInstance, tasks: Collection[int]) -> Case:
    case, names = instance.case, {instance.line.tasks[task] for task in tasks}
    texts = {
        header: tuple("" if task in tasks and header in _HOLDING_COLUMNS else cell for task, cell in enumerate(cells))
        for header, cells in case.table.texts.items()
    }
    pins = instance.stated_settings().get("pinned", {})
    settings: Mapping[str, object] = {
        **case.settings,
        "pinned": {task: pin for task, pin in pins.items() if case.table.number_of(task, "pinned") not in tasks},
    }
    draft = (
        {key: cell for key, cell in row.items() if key != LOCKED} | {COST: _COST_OF_A_LOCK}
        if row["task"] in names
        else row
        for row in _start(instance)
    )
    locks = tuple(row for row in case.locks if row["task"] not in names)
    return replace(case, table=replace(case.table, texts=texts), settings=settings, draft=tuple(draft), locks=locks)


def _widened(instance: LineInstance, labels: Sequence[str]) -> Case:
    case, places = instance.case, instance.model.places
    rows = [{**row, "label": label_of(row)} for row in on_places(places, _start(instance))]
    rows += [{"task": "", "station": "1", "label": label} for label in labels if rows]
    settings = {**case.settings, "places": list(labels)} if instance.model.is_built else case.settings
    return replace(case, settings=settings, draft=tuple(on_places(labels, rows)))
