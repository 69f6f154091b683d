"""The parts of a plan's check that all problems share. Plain Python: nothing here is used by a kernel."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import sqrt
from typing import Any, TypeVar

import msgspec

from alb.core.errors import InputError
from alb.core.exact import Number, show
from alb.core.line import Line
from alb.core.times import ANYONE, Times

Shape = TypeVar("Shape")

Plan = dict[str, Any]
"""A plan exactly as result.json holds it, without its objectives."""


class Violation(str):
    """A sentence on what is wrong with a plan. It holds the ids of its tasks too, and its station, counted from 1."""

    tasks: tuple[str, ...]
    station: int | None

    def __new__(cls, sentence: str, tasks: Iterable[str] = (), station: int | None = None) -> "Violation":
        violation = super().__new__(cls, sentence)
        violation.tasks, violation.station = tuple(tasks), station
        return violation

    @property
    def sentence(self) -> str:
        return str(self)


@dataclass(frozen=True)
class Verdict:
    """A plan is valid if it has no violations. Only then are its objectives sure to be complete."""

    violations: list[str]
    objectives: dict[str, Number] = field(default_factory=dict)
    figures: dict[str, Number] = field(default_factory=dict)  # reported, never optimised

    def __post_init__(self) -> None:
        """A check may give plain sentences, which then point at nothing."""
        found = [each if isinstance(each, Violation) else Violation(each) for each in self.violations]
        object.__setattr__(self, "violations", found)


def with_labels(violation: str, labels: Sequence[str]) -> Violation:
    """Checks and rules count the stations from 1. This puts each one's label in the place of its number."""
    tasks, station = getattr(violation, "tasks", ()), getattr(violation, "station", None)
    spared = "".join(f"task {re.escape(task)}|" for task in tasks if "station" in task)

    def label(match: re.Match[str]) -> str:
        return f"station {labels[int(match[1]) - 1]}" if 0 < int(match[1] or 0) <= len(labels) else match[0]

    return Violation(re.sub(rf"{spared}\bstation ([0-9]{{1,9}})\b", label, violation), tasks, station)


def shaped(plan: Plan, shape: type[Shape]) -> Shape:
    """The plan as the problem's dataclass. It may come from an edited file, so nothing is assumed."""
    try:
        return msgspec.convert(plan, shape)
    except msgspec.ValidationError as error:
        raise InputError(f"this is not a plan of this problem: {error}") from None


def placement_violations(line: Line, stations: Sequence[Sequence[str]], back: Collection[str] = ()) -> list[str]:
    """Every task once, and precedence. `back` holds the tasks on a U-line's return leg."""
    name = line.tasks
    listed = Counter(task for tasks in stations for task in tasks)
    faults = [(task, "is not in the table") for task in listed if task not in line.index]
    faults += [(task, f"is assigned {count} times") for task, count in listed.items() if count > 1]
    faults += [(task, "has no station") for task in name if task not in listed]
    station_of, place_of = {}, {}
    for station, tasks in enumerate(stations, 1):
        for rank, task in enumerate(tasks):
            station_of[task] = station
            place_of[task] = (2 * len(stations) + 1 - station if task in back else station, rank)

    def where(task: str) -> str:
        return f"task {task} (station {station_of[task]}{', return leg' if task in back else ''})"

    found: list[str] = [Violation(f"task {task} {fault}", [task], station_of.get(task)) for task, fault in faults]
    for a, b in ((name[a], name[b]) for a, b in line.arcs):
        if a in listed and b in listed and place_of[a] > place_of[b]:
            found.append(Violation(f"{where(b)} comes before its predecessor, {where(a)}", [b, a], station_of[b]))
    return found


def known(line: Line, tasks: Sequence[str]) -> list[int]:
    """The numbers of those tasks that exist; `placement_violations` reports the others."""
    return [line.index[task] for task in tasks if task in line.index]


def too_many_stations(count: int, most: int | None) -> list[str]:
    return [] if most is None or count <= most else [f"the plan has {count} stations, more than the {most} allowed"]


def smoothness_of(peaks: Sequence[Fraction]) -> float:
    """The smoothness index, from each station's highest load."""
    highest = max(peaks, default=Fraction())
    return sqrt(sum((highest - peak) ** 2 for peak in peaks))


def overloads(loads: Sequence[Sequence[Fraction]], models: Sequence[str], cycle_time: Fraction | None) -> list[str]:
    """A sentence for each load, given as [station][model], that is over the cycle time."""
    return [
        Violation(f"station {station} takes {show(load)}{for_model(model)}, {more_than(cycle_time)}", (), station)
        for station, by_model in enumerate(loads, 1)
        for model, load in zip(models, by_model, strict=True)
        if cycle_time is not None and load > cycle_time
    ]


def more_than(cycle_time: Fraction, operators: int = 1, oee: Fraction | None = None) -> str:
    limit = f"the cycle time of {show(cycle_time)}"
    limit += f" ({show(100 * oee)}% of the takt of {show(cycle_time / oee)})" if oee else ""
    return f"more than {f'{operators} operators can do in ' * (operators > 1)}{limit}"


def skill_violations(line: Line, times: Times, tasks: Iterable[int], station: int, worker: int = 0) -> list[str]:
    """For those of a station's tasks that its worker cannot do."""
    who = (
        f"worker {times.workers[worker]}"
        if len(times.workers) > 1 and times.workers[worker] != ANYONE
        else "the worker"
    )
    beyond = (line.tasks[task] for task in tasks if times.of_task(task, worker) is None)
    return [Violation(f"{who} at station {station} cannot do task {task}", [task], station) for task in beyond]


def for_model(model: str) -> str:
    return f" for model {model}" if model else ""
