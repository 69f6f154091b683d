"""The line as it runs today, from a table's station column, beside a new plan."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from alb.core.case import Row
from alb.core.checks import Plan, Verdict, known, with_labels
from alb.core.errors import InputError, listing
from alb.core.problem import Problem
from alb.core.rows import stated_operators
from alb.core.view import Loop, PlanView, Sheet
from alb.line.check import matching_of
from alb.line.instance import LineInstance
from alb.line.model import EITHER, LineModel
from alb.line.plans import stations_in
from alb.line.today import Matching, TodaysLine, rows_today
from alb.problems import build
from alb.report.figures import Figures, counted

_TITLE, _HEADER = "Tasks that move", ("Task", "Name", "From station", "To station")
COULD_BE_FEWER = "With other labels for its stations this plan would move less, and its figure of moves counts that."


@dataclass(frozen=True)
class Today:
    verdict: Verdict
    view: PlanView
    figures: Figures

    @classmethod
    def of(cls, instance: Problem) -> "Today":
        """Raises InputError if the station column does not make a plan of this problem."""
        instance = build(replace(instance.case, draft=())) if instance.case.draft else instance
        plan = instance.plan_from(rows_today(instance.case))
        verdict, view = instance.check(plan), instance.view(plan)
        if isinstance(instance, LineInstance):
            labels: Sequence[str] = instance.labels(plan)
        else:
            labels = matching.today.labels if (matching := _matching(instance, plan, view)) else ()
            verdict = replace(verdict, violations=[with_labels(each, labels) for each in verdict.violations])
        return cls(verdict, view, Figures.of(view, verdict.objectives, instance.case.table.unit, labels))


class Post(NamedTuple):
    station: str
    operator: str = ""
    worker: str = ""

    def __str__(self) -> str:
        who = ", ".join(filter(None, self[1:]))
        return f"{self.station} ({who})" if who else self.station


@dataclass(frozen=True)
class Changes:
    """What it takes to turn today's line into a plan."""

    moves: Sheet
    labels: Sequence[str] = ()  # of the plan's stations, where they are matched with today's
    new: Sequence[str] = ()  # the labels of the stations that open
    closed: dict[str, int] = field(default_factory=dict)  # by label, how many of the plan's stations come before it
    placed: Sequence[tuple[str, str]] = ()  # each task that has no station today, with the label of the one it gets
    posts: Mapping[str, tuple[Post, Post]] = field(default_factory=dict)  # of each task that moves, before and after
    emptied: Sequence[str] = ()  # the stations that stay, but lose all their work
    could_be_fewer: bool = False  # the plan has labels of its own, and others would leave more tasks where they are
    people: Sequence[str] = ()  # a sentence for each named person whose station changes
    crews: Mapping[str, str] = field(default_factory=dict)  # by label, a sentence on a new number of operators

    @classmethod
    def of(cls, instance: Problem, plan: Plan, view: PlanView) -> "Changes | None":
        if not (rows := instance.rows_today if isinstance(instance, LineInstance) else rows_today(instance.case)):
            return None
        if matching := _matching(instance, plan, view):
            is_free = isinstance(instance, LineInstance) and matching.stated and not instance.model.is_built
            fewest = matching.today.matched(matching.stations, matching.reassigned) if is_free else matching
            return replace(
                cls._staffed(matching, instance, plan, view, rows, any(matching.today.workers)),
                could_be_fewer=fewest.cost < matching.cost,
            )
        names, before, after = names_of(instance), _places(rows), _places(instance.rows(plan))
        moved = (task for task in instance.line.tasks if task in before and before[task] != after.get(task))
        return cls(Sheet(_TITLE, _HEADER, tuple((t, names[t], before[t], after.get(t, "none")) for t in moved)))

    @classmethod
    def between(
        cls,
        instance: LineInstance,
        rows: Sequence[Row],
        plan: Plan,
        view: PlanView,
        labels: Sequence[str],
        by_label: bool,
        anchors: Collection[int],
    ) -> "Changes":
        """From any plan, whose rows have labels, to one whose stations are called so.

        Unless that is done `by_label`, the stations are matched by their tasks, and first by the `anchors`.
        """
        model, count = instance.model, len(instance.line.tasks)
        before = replace(
            TodaysLine.of(instance.case.table, rows), costs=[count if task in anchors else 1 for task in range(count)]
        )
        matching = matching_of(model, before, stations_in(model, plan), labels if by_label else ())
        return cls._staffed(replace(matching, stated=labels), instance, plan, view, rows, True)

    @classmethod
    def _staffed(
        cls, matching: Matching, instance: Problem, plan: Plan, view: PlanView, rows: Sequence[Row], is_staffed: bool
    ) -> "Changes":
        """Unless it `is_staffed`, the earlier line does not say who works where."""
        changes = cls.by(matching, instance, plan)
        if not isinstance(instance, LineInstance):
            return changes
        people = list(_people(instance, plan, matching)) if is_staffed else []
        return replace(changes, people=people, crews=dict(_crews(instance, rows, matching, view)))

    @classmethod
    def by(cls, matching: Matching, instance: Problem, plan: Plan, title: str = _TITLE) -> "Changes":
        names, tasks, today, new = names_of(instance), instance.line.tasks, matching.today, matching.labels
        rows = {row["task"]: row for row in instance.rows(plan)} if isinstance(instance, LineInstance) else {}
        keys = ("operator", "worker") if matching.reassigned or any(today.workers) else ("operator",)
        posts = {
            tasks[task]: (
                Post(today.labels[home], today.operators[task], today.workers[task])
                if rows
                else Post(today.labels[home]),
                Post(new[station], *(rows.get(tasks[task], {}).get(key, "") for key in keys)),
            )
            for task, home, station in sorted(matching.moves, key=lambda move: move[1:])
        }
        ends = {home: place + 1 for place, home in enumerate(matching.was) if home is not None}
        closed, before_it, homes = dict[str, int](), 0, set(today.homes)
        for home, label in enumerate(today.labels):
            before_it = ends.get(home, before_it)
            closed |= {} if home in ends else {label: before_it}
        stations = list(zip(new, matching.was, matching.stations, strict=True))
        return cls(
            Sheet(title, _HEADER, tuple((task, names[task], str(was), str(now)) for task, (was, now) in posts.items())),
            new,
            [label for label, home, _ in stations if home is None],
            closed,
            [(tasks[task], label) for label, _, own in stations for task in own if today.homes[task] is None],
            posts,
            [label for label, home, own in stations if home is not None and home in homes and not own],
        )

    @classmethod
    def of_repair(cls, instance: Problem, plan: Plan, labels: Sequence[str]) -> "Changes | None":
        """From the plan that a repair was given, with the stations called as in the rest of the report."""
        if not (isinstance(instance, LineInstance) and instance.case.draft and (draft := instance.model.today)):
            return None
        matching = matching_of(instance.model, draft, stations_in(instance.model, plan))
        matching = replace(matching, today=replace(draft, labels=tuple(labels)), stated=labels)
        return cls.by(matching, instance, plan, "Moved by the repair")

    @property
    def sentences(self) -> list[str]:
        """What changes apart from the moves."""
        many, placed = len(self.closed) > 1, (f"{task} goes to {label}" for task, label in self.placed)
        return [
            *self.people,
            *list(self.crews.values())[:20],
            *[f"Station{'s' * many} {listing(self.closed, 20)} close{'s' * (not many)}."] * bool(self.closed),
            *(f"Station {label} has no more work." for label in self.emptied[:20]),
            *(f"Station {label} opens {self._beside(label)}." for label in self.new[:20]),
            *[f"Of the tasks that have no station today, {listing(placed, 20)}."] * bool(self.placed),
            *[COULD_BE_FEWER] * self.could_be_fewer,
        ]

    def _beside(self, label: str) -> str:
        place = self.labels.index(label)
        return f"after {self.labels[place - 1]}" if place else "at the start of the line"


def _people(instance: LineInstance, plan: Plan, matching: Matching) -> Iterator[str]:
    """Who moves where. Those who are absent come first."""
    model, today, staff = instance.model, matching.today, instance.model.staff
    if not staff.named:
        return
    cells = ((home, cell) for home, cell in zip(today.homes, today.workers, strict=True) if home is not None)
    before = {name: today.labels[home] for home, cell in cells for name in staff.people_in(cell)}
    stations = zip(matching.labels, stations_in(model, plan), strict=True)
    after = {staff.names[worker]: label for label, station in stations for worker in model.people_at(station)}
    for name, stock in sorted(zip(staff.names, staff.stock, strict=True), key=lambda each: bool(each[1])):
        was, now = before.get(name), after.get(name)
        if was and not now:
            yield f"{name} is {'no longer needed at' if stock else 'absent from'} station {was}."
        elif now != was:
            yield f"{name} {f'moves from station {was} to' if was else 'joins station'} {now}."


def _crews(
    instance: LineInstance, rows: Sequence[Row], matching: Matching, view: PlanView
) -> Iterator[tuple[str, str]]:
    """Where the table does not tell how many work at a station today, only a crew of several is worth saying."""
    model, homes, today = instance.model, matching.today.homes, dict[int | None, list[Row]]()
    for row in (row for row in rows if row["task"] in model.line.index):
        today.setdefault(homes[model.line.index[row["task"]]], []).append(row)
    for label, home, station in zip(matching.labels, matching.was, view.stations, strict=True):
        before, now = 0 if home is None else _headcount(model, today.get(home, [])), station.operators
        if before and now and before != now:
            yield label, f"Station {label} goes from {counted(before, 'operator')} to {now}."
        elif not before and now > 1:
            yield label, f"Station {label} has {now} operators."


def _headcount(model: LineModel, rows: Sequence[Row]) -> int:
    """Of a station's rows. It is 0 if they do not say."""
    if model.has_cobots:
        return 0
    if model.has_sequences:
        return len({model.position_of(row.get("operator", "")) for row in rows} - {None, EITHER})
    stated = [count for count in map(stated_operators, rows) if count is not None]
    names = {name for row in rows for name in model.staff.people_in(row.get("worker") or row.get("operator", ""))}
    return max(stated, default=len(names) if model.has_teams or model.staff.identical else 0) * bool(model.most_copies)


def names_of(instance: Problem) -> dict[str, str]:
    table = instance.case.table
    return dict(zip(table.tasks, table.names or [""] * len(table.tasks), strict=True))


def _matching(instance: Problem, plan: Plan, view: PlanView) -> Matching | None:
    """None where a task may be at several stations, or the problem's own panels call the stations by their numbers."""
    stations = [known(instance.line, [job.task for job in station.jobs]) for station in view.stations]
    single = sum(map(len, stations)) == len(set().union(*stations))
    with suppress(InputError):
        if single and isinstance(instance, LineInstance):
            if instance.labels(plan) or all(isinstance(panel, Loop) for panel in view.panels):
                return instance.matching(plan)
        elif single and all(isinstance(panel, Loop) for panel in view.panels):
            return TodaysLine.of(instance.case.table, rows_today(instance.case)).matched(stations)
    return None


def _places(rows: Iterable[Row]) -> dict[str, str]:
    stations: dict[str, set[str]] = {}
    for row in rows:
        if row.get("task") and row.get("station"):
            stations.setdefault(row["task"], set()).add(row["station"])
    return {task: listing(sorted(found, key=lambda text: (len(text), text))) for task, found in stations.items()}
