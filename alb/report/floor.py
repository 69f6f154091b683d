"""floor.html: a sheet to print for each station and operator, with the work in order and what has changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from alb.core.exact import show
from alb.core.view import TOGETHER, Loop, StationView
from alb.line.cobots import JOINT, MODES, PERSON
from alb.line.model import SIDE_WORDS
from alb.line.options import TAKE_RATE, has_options
from alb.line.view import AVERAGE
from alb.report.figures import brief, in_unit
from alb.report.page import template
from alb.report.shown import Shown
from alb.report.timelines import operator_words
from alb.report.today import Post, names_of


@dataclass(frozen=True)
class Step:
    task: str
    name: str
    cells: Sequence[str]
    arrival: str  # where it comes from, if it is new to this operator


@dataclass(frozen=True)
class FloorSheet:
    station: str
    operator: str
    staff: str
    steps: Sequence[Step]
    loads: Sequence[str]
    gone: Sequence[tuple[str, str, str]]  # each task that has left, with its name and its new post


def as_floor_sheets(shown: Shown) -> str:
    floor, figures = _Floor(shown), shown.figures
    models = [shown.view.models[model] for model in floor.models]
    return template("floor.html").render(
        line=shown.instance.case.name,
        takt=f"Takt {figures.both_times}" if figures.takt else f"Cycle time {figures.time(figures.cycle_time)}",
        details=list(floor.details),
        times=[in_unit(name, figures.unit) for name in (models if len(models) > 1 else ["Time"])],
        sheets=list(floor.sheets()),
        crews=shown.changes.crews if shown.changes else {},
        is_compared=shown.changes is not None,
    )


class _Floor:
    def __init__(self, shown: Shown) -> None:
        table, view, changes = shown.instance.case.table, shown.view, shown.changes
        self._shown, self._names, self._index = shown, names_of(shown.instance), table.index
        self.models = [model for model, name in enumerate(view.models) if name != AVERAGE]
        self.details = {
            header.capitalize(): table.texts[header] for header in ("zone", "equipment") if header in table.texts
        }
        for loop in (panel for panel in view.panels if isinstance(panel, Loop)):
            back = {task for tasks in loop.back for task in tasks}
            self.details["Leg"] = tuple("back" if task in back else "out" for task in table.tasks)
        spans = (span for station in view.stations for lane in station.lanes or () for span in lane.spans[0])
        if joint := {span.task for span in spans if span.kind == TOGETHER}:
            self.details["Joint"] = tuple("yes" * (task in joint) for task in table.tasks)
        if has_options(table):
            self.details["Take rate"] = tuple(
                "" if rate == 1 else f"{show(100 * rate)}%" for rate in table.amounts[TAKE_RATE]
            )
        self._posts = changes.posts if changes else {}
        self._arrivals = {task: f"from {was}" for task, (was, _) in self._posts.items()}
        self._arrivals |= {task: "a new task" for task, _ in (changes.placed if changes else ())}
        self._left: dict[str, list[str]] = {}
        for task, (was, _) in self._posts.items():
            self._left.setdefault(was.station, []).append(task)

    def sheets(self) -> Iterator[FloorSheet]:
        """Whoever has lost all work gets a sheet too."""
        shown = self._shown
        closed = ((label, StationView(())) for label in (shown.changes.closed if shown.changes else ()))
        for label, station in (*zip(shown.figures.labels, shown.view.stations, strict=True), *closed):
            former = {_operator(self._posts[task][0]) for task in self._left.get(label, ())}
            operators = sorted({*station.positions, *former} - {""}, key=lambda name: (len(name), name)) or [""]
            for operator in operators if station.jobs or label in self._left else ():
                yield self._sheet(label, station, operator)

    def _sheet(self, label: str, station: StationView, operator: str) -> FloorSheet:
        times, tasks, lane = (
            {job.task: job.times for job in station.jobs},
            station.tasks_of(operator),
            station.lane_of(operator),
        )
        steps = [
            Step(task, self._names[task], self._cells(task, times[task]), self._arrivals.get(task, ""))
            for task in tasks
        ]
        loads = (load for model, load in enumerate(station.loads_of(operator)) if model in self.models)
        left = (task for task in self._left.get(label, ()) if _operator(self._posts[task][0]) in ("", operator))
        gone = [(task, self._names[task], str(self._posts[task][1])) for task in left]
        staff = lane.staff if lane and operator else "" if operator else station.staff
        parallel = f"{station.in_parallel} operators, who take whole units in turn" * (station.in_parallel > 1)
        who = operator and operator_words(operator)
        return FloorSheet(label, who, ": ".join(filter(None, (parallel, staff))), steps, list(map(brief, loads)), gone)

    def _cells(self, task: str, times: Sequence[Fraction]) -> list[str]:
        details = (column[self._index[task]] for column in self.details.values())
        return [*details, *(brief(times[model]) if times[model] else "–" for model in self.models)]


def _operator(post: Post) -> str:
    """As a plan spells it."""
    if post.operator == MODES[JOINT]:
        return MODES[PERSON]
    side = SIDE_WORDS.get(post.operator.lower())
    return post.operator.lstrip("0") if side is None else {0: "L", 1: "R"}.get(side, "")
