"""A plan as something to draw. Problems fill these in; reports draw them and know no problem."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from alb.core.checks import Plan, known
from alb.core.exact import exact_sum
from alb.core.line import Line
from alb.core.times import Times

Cell = str | int | float


@dataclass(frozen=True)
class Job:
    task: str
    times: tuple[Fraction, ...]  # one for each of the view's models


WORK, TOGETHER, SETUP, WAIT = "task", "joint task", "setup", "wait"


@dataclass(frozen=True)
class Span:
    task: str  # empty for a setup or a wait
    start: Fraction
    end: Fraction
    kind: str = WORK
    awaited: tuple[str, str] | None = None  # the task that ends a wait, and its operator

    @property
    def length(self) -> Fraction:
        return self.end - self.start


@dataclass(frozen=True)
class Lane:
    """What one operator does in a cycle."""

    operator: str  # empty where no station has more than one
    spans: tuple[tuple[Span, ...], ...]  # for each model, end to end from 0
    staff: str = ""
    is_person: bool = True  # and not a cobot


def last_end(lanes: Sequence[Lane], model: int) -> Fraction:
    """When all of a station's operators are done with a unit."""
    return max((span.end for lane in lanes for span in lane.spans[model][-1:]), default=Fraction())


def length_of(kind: str, lanes: Iterable[Lane], model: int) -> Fraction:
    """Of all the setups, or all the waits, that these operators have with a unit."""
    spans = [span for lane in lanes for span in lane.spans[model] if span.kind == kind]
    return exact_sum([span.end for span in spans]) - exact_sum([span.start for span in spans])


@dataclass(frozen=True)
class StationView:
    jobs: tuple[Job, ...]
    staff: str = ""
    operators: int = 1
    in_parallel: int = 1  # how many of them take whole units in turn
    pace: Fraction | None = None  # what has to fit the takt, where that is not the highest load
    margins: tuple[Fraction, ...] = ()  # for each model, what uncertain times add to the load that has to fit
    chance: float | None = None  # that it finishes in time, where the table gives spreads
    lanes: tuple[Lane, ...] | None = None  # where the order of work matters

    def load(self, model: int) -> Fraction:
        """The time that a unit takes."""
        return self.work(model) if self.lanes is None else last_end(self.lanes, model)

    @property
    def positions(self) -> list[str]:
        """The operators who have work. The only one of a station has no name."""
        return [lane.operator for lane in self.lanes] if self.lanes else [""] * bool(self.jobs and self.lanes is None)

    def lane_of(self, operator: str) -> Lane | None:
        return next((lane for lane in self.lanes or () if lane.operator == operator), None)

    def tasks_of(self, operator: str) -> list[str]:
        """In working order."""
        if lane := self.lane_of(operator):
            return [span.task for span in lane.spans[0] if span.task]
        return [] if operator else [job.task for job in self.jobs]

    def loads_of(self, operator: str) -> list[Fraction]:
        """For each model. There are none for an operator without work."""
        if lane := self.lane_of(operator):
            return [spans[-1].end for spans in lane.spans]
        return [self.load(model) for model in range(len(self.jobs[0].times))] if self.tasks_of(operator) else []

    def work(self, model: int) -> Fraction:
        """The time for which the people are busy with a unit."""
        lanes = self.lanes or ()
        by_cobots = length_of(WORK, (lane for lane in lanes if not lane.is_person), model)
        return exact_sum([job.times[model] for job in self.jobs]) + length_of(SETUP, lanes, model) - by_cobots


@dataclass(frozen=True)
class Sheet:
    """A table, for the report and as a sheet of the workbook."""

    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True)
class Bar:
    lane: str
    start: float
    end: float
    label: str
    group: str  # bars of one group share a colour


@dataclass(frozen=True)
class Timeline:
    """A Gantt chart, over time or over distance."""

    title: str
    axis: str
    bars: tuple[Bar, ...]
    takt: float | None = None  # it is drawn as a line


@dataclass(frozen=True)
class Loop:
    """A U shape: each station's tasks on the way out and on the way back."""

    title: str
    out: tuple[tuple[str, ...], ...]
    back: tuple[tuple[str, ...], ...]

    @classmethod
    def of(cls, plan: Plan) -> "Loop":
        """For a plan whose stations list their `tasks`, and those on the return leg again under `back`."""
        stations = plan["stations"]
        out = (tuple(task for task in each["tasks"] if task not in each.get("back", ())) for each in stations)
        return cls("The U-line", tuple(out), tuple(tuple(each.get("back", ())) for each in stations))


Panel = Sheet | Timeline | Loop


@dataclass(frozen=True)
class PlanView:
    models: tuple[str, ...]  # one Yamazumi chart each; on a conveyor, the units of the sequence
    shares: tuple[Fraction, ...]
    stations: tuple[StationView, ...]
    takt: Fraction | None  # the cycle time or launch interval that was asked for, if any
    panels: tuple[Panel, ...] = ()
    averaged: bool = False  # the takt holds for the demand-weighted load, and a single model may pass it
    resolution: Fraction | None = None  # the paces hold margins, and are rounded up to this
    oee: Fraction | None = None  # the `takt` is this share of the one that was asked for
    tables: tuple[Sheet, ...] = ()  # those that are short enough for the terminal too
    peak: Fraction | None = None  # what a single model has to fit, where the takt holds for the average unit
    limits: Sequence[str] = ()  # sentences on the people and the machines that hold the plan back


def station_view(line: Line, times: Times, tasks: Sequence[str], worker: int = 0, staff: str = "") -> StationView:
    """Tolerates an invalid plan, because a report also draws the line as it runs today."""
    nothing = (Fraction(),) * len(times.models)
    jobs = (Job(line.tasks[task], times.of_task(task, worker) or nothing) for task in known(line, tasks))
    return StationView(tuple(jobs), staff)
