"""The line as it runs today, from a table's station column, beside a new plan."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from alb.core.case import Row
from alb.core.checks import Plan, Verdict, known
from alb.core.errors import InputError, listing
from alb.core.problem import Problem
from alb.core.view import Loop, PlanView, Sheet
from alb.line.instance import LineInstance
from alb.line.today import Matching, TodaysLine, rows_today
from alb.report.figures import Figures

_TITLE, _HEADER = "Tasks that move", ("Task", "Name", "From station", "To station")


@dataclass(frozen=True)
class Today:
    verdict: Verdict
    view: PlanView
    figures: Figures

    @classmethod
    def of(cls, instance: Problem) -> "Today":
        """Raises InputError if the station column does not make a plan of this problem."""
        plan = instance.plan_from(rows_today(instance.case))
        verdict, view = instance.check(plan), instance.view(plan)
        labels = matching.today.labels if (matching := _matching(instance, plan, view)) else ()
        return cls(verdict, view, Figures.of(view, verdict.objectives, instance.case.table.unit, labels))


@dataclass(frozen=True)
class Changes:
    """What it takes to turn today's line into a plan."""

    moves: Sheet
    labels: Sequence[str] = ()  # of the plan's stations, where they are matched with today's
    new: Sequence[str] = ()  # the labels of the stations that open
    closed: dict[str, int] = field(default_factory=dict)  # by label, how many of the plan's stations come before it
    placed: Sequence[tuple[str, str]] = ()  # each task that has no station today, with the label of the one it gets

    @classmethod
    def of(cls, instance: Problem, plan: Plan, view: PlanView) -> "Changes | None":
        if not (rows := rows_today(instance.case)):
            return None
        names, tasks = names_of(instance), instance.line.tasks
        if not (matching := _matching(instance, plan, view)):
            before, after = _places(rows), _places(instance.rows(plan))
            moved = (task for task in tasks if task in before and before[task] != after.get(task))
            return cls(Sheet(_TITLE, _HEADER, tuple((t, names[t], before[t], after.get(t, "none")) for t in moved)))
        old, new, was = matching.today.labels, matching.labels, matching.was
        listed = sorted(matching.moves, key=lambda move: move[1:])
        posts = {row["task"]: row for row in instance.rows(plan) if matching.reassigned}
        moves = tuple(
            (
                tasks[task],
                names[tasks[task]],
                _post(old[home], matching.today.operators[task], matching.today.workers[task]) if posts else old[home],
                _post(new[station], *(posts.get(tasks[task], {}).get(key, "") for key in ("operator", "worker"))),
            )
            for task, home, station in listed
        )
        ends = {home: place + 1 for place, home in enumerate(was) if home is not None}
        closed, before_it = dict[str, int](), 0
        for home, label in enumerate(old):
            before_it = ends.get(home, before_it)
            closed |= {} if home in ends else {label: before_it}
        return cls(
            Sheet(_TITLE, _HEADER, moves),
            new,
            [label for label, home in zip(new, was, strict=True) if home is None],
            closed,
            [
                (tasks[task], label)
                for label, own in zip(new, matching.stations, strict=True)
                for task in own
                if matching.today.homes[task] is None
            ],
        )

    @property
    def sentences(self) -> list[str]:
        """What changes apart from the moves."""
        many, placed = len(self.closed) > 1, (f"{task} goes to {label}" for task, label in self.placed)
        return [
            *[f"Station{'s' * many} {listing(self.closed, 20)} close{'s' * (not many)}."] * bool(self.closed),
            *(f"Station {label} opens {self._beside(label)}." for label in self.new[:20]),
            *[f"Of the tasks that have no station today, {listing(placed, 20)}."] * bool(self.placed),
        ]

    def _beside(self, label: str) -> str:
        place = self.labels.index(label)
        return f"after {self.labels[place - 1]}" if place else "at the start of the line"


def _post(station: str, *who: str) -> str:
    return f"{station} ({', '.join(filter(None, who))})" if any(who) else station


def names_of(instance: Problem) -> dict[str, str]:
    table = instance.case.table
    return dict(zip(table.tasks, table.names or [""] * len(table.tasks), strict=True))


def _matching(instance: Problem, plan: Plan, view: PlanView) -> Matching | None:
    """None where a task may be at several stations, or the problem's own panels call the stations by their numbers."""
    stations = [known(instance.line, [job.task for job in station.jobs]) for station in view.stations]
    single = sum(map(len, stations)) == len(set().union(*stations))
    if single and all(isinstance(panel, Loop) for panel in view.panels):
        with suppress(InputError):
            if isinstance(instance, LineInstance):
                return instance.matching(plan)
            return TodaysLine.of(instance.case.table, rows_today(instance.case)).matched(stations)
    return None


def _places(rows: Iterable[Row]) -> dict[str, str]:
    stations: dict[str, set[str]] = {}
    for row in rows:
        if row.get("task") and row.get("station"):
            stations.setdefault(row["task"], set()).add(row["station"])
    return {task: listing(sorted(found, key=lambda text: (len(text), text))) for task, found in stations.items()}
