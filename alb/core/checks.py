"""The parts of a plan's check that all problems share. Plain Python: nothing here is used by a kernel."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import sqrt
from typing import Any, TypeVar

import msgspec

from alb.core.errors import InputError
from alb.core.exact import Number, show
from alb.core.line import Line
from alb.core.times import Times
from alb.core.uncertainty import Load

Shape = TypeVar("Shape")

Plan = dict[str, Any]
"""A plan exactly as result.json holds it, without its objectives."""


@dataclass(frozen=True)
class Verdict:
    """A plan is valid if it has no violations. Only then are its objectives sure to be complete."""

    violations: list[str]
    objectives: dict[str, Number] = field(default_factory=dict)
    figures: dict[str, Number] = field(default_factory=dict)  # reported, never optimised


@dataclass
class WorkerStation:
    worker: str
    tasks: list[str]


@dataclass
class WorkerPlan:
    """The shape of a plan with one worker at each station."""

    stations: list[WorkerStation]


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
    found = [f"task {task} is not in the table" for task in listed if task not in line.index]
    found += [f"task {task} is assigned {count} times" for task, count in listed.items() if count > 1]
    found += [f"task {task} has no station" for task in name if task not in listed]
    station_of, place_of = {}, {}
    for station, tasks in enumerate(stations, 1):
        for rank, task in enumerate(tasks):
            station_of[task] = station
            place_of[task] = (2 * len(stations) + 1 - station if task in back else station, rank)

    def where(task: str) -> str:
        return f"task {task} (station {station_of[task]}{', return leg' if task in back else ''})"

    for a, b in ((name[a], name[b]) for a, b in line.arcs):
        if a in listed and b in listed and place_of[a] > place_of[b]:
            found.append(f"{where(b)} comes before its predecessor, {where(a)}")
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


def overloads(
    loads: Sequence[Sequence[Fraction | Load]],
    models: Sequence[str],
    cycle_time: Fraction | None,
    operators: Sequence[int] = (),
) -> list[str]:
    """A sentence for each load, given as [station][model], that is over the cycle time of the station's operators."""
    found = []
    for station, by_model in enumerate(loads, 1):
        count = operators[station - 1] if operators else 1
        for model, each in zip(models, by_model, strict=True):
            load = each if isinstance(each, Load) else Load(each)
            if cycle_time is not None and not load.within(count * cycle_time):
                found.append(f"station {station} takes {load}{for_model(model)}, {more_than(cycle_time, count)}")
    return found


def more_than(cycle_time: Fraction, operators: int = 1) -> str:
    return f"more than {f'{operators} operators can do in ' * (operators > 1)}the cycle time of {show(cycle_time)}"


def skill_violations(line: Line, times: Times, stations: Sequence[tuple[str, Sequence[str]]]) -> list[str]:
    """For stations given as (worker, tasks): each worker exists and can do the station's tasks."""
    found = []
    for station, (worker, tasks) in enumerate(stations, 1):
        if worker not in times.workers:
            found.append(f"station {station} has the unknown worker '{worker}'")
            continue
        who = f"worker {worker}" if len(times.workers) > 1 else "the worker"
        found += [
            f"{who} at station {station} cannot do task {line.tasks[task]}"
            for task in known(line, tasks)
            if times.of_task(task, times.workers.index(worker)) is None
        ]
    return found


def for_model(model: str) -> str:
    return f" for model {model}" if model else ""
