"""The independent check of a sequence and its balance on a moving belt."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import isclose

from alb.core.checks import Plan, Verdict, shaped, too_many_stations
from alb.core.exact import Number, show
from alb.problems.conveyor.instance import ConveyorInstance


@dataclass
class _Station:
    units: list[list[str]]
    length: float | None = None
    starts: list[float] | None = None
    ends: list[float] | None = None


@dataclass
class _Plan:
    sequence: list[str]
    stations: list[_Station]


@dataclass(frozen=True)
class Stretch:
    """A station's piece of the belt. Each unit's positions are measured from where the station begins."""

    starts: tuple[Fraction, ...]
    ends: tuple[Fraction, ...]

    @property
    def length(self) -> Fraction:
        return max(self.ends, default=Fraction())


def stretch(problem: ConveyorInstance, works: Sequence[Fraction]) -> Stretch:
    """The earliest positions. The first lap finds what spills over into the next, and the second repeats for ever."""
    offsets = [Fraction()]
    for work in (*works, *works):
        offsets.append(max(Fraction(), offsets[-1] + work - problem.launch_interval))
    starts = [problem.speed * offset for offset in offsets[len(works) : -1]]
    return Stretch(tuple(starts), tuple(at + problem.speed * work for at, work in zip(starts, works, strict=True)))


def check_plan(problem: ConveyorInstance, plan: Plan) -> Verdict:
    read = shaped(plan, _Plan)
    sequence, stations = read.sequence, read.stations
    found = [f"the sequence has the unknown model '{model}'" for model in set(sequence) - set(problem.models)]
    found += [
        f"station {number} lists {len(station.units)} units, but the sequence has {len(sequence)}"
        for number, station in enumerate(stations, 1)
        if len(station.units) != len(sequence)
    ]
    if found:
        return Verdict(sorted(found))
    found += [
        f"the sequence has {sequence.count(model)} units{f' of model {model}' if model else ''}, not {wanted}"
        for model, wanted in zip(problem.models, problem.part_set, strict=True)
        if sequence.count(model) != wanted
    ]
    found += too_many_stations(len(stations), problem.max_stations)
    for unit, model in enumerate(sequence):
        faults = _route_violations(problem, problem.models.index(model), [each.units[unit] for each in stations])
        found += [f"unit {unit + 1}{f' (model {model})' if model else ''}: {fault}" for fault in faults]
    length, available = Fraction(), len(sequence) * problem.launch_interval
    for number, station in enumerate(stations, 1):
        works = problem.works(sequence, station.units)
        own = stretch(problem, works)
        length += own.length
        if sum(works) > available:
            found.append(
                f"station {number} has {show(sum(works))} of work in a sequence that passes in {show(available)}, "
                "so its worker falls ever further behind"
            )
        else:
            found += [f"station {number}: {fault}" for fault in _misstated(station, own)]
    places = Counter(task for station in stations for task in {task for tasks in station.units for task in tasks})
    costs = dict(zip(problem.line.tasks, problem.duplication_costs, strict=True))
    duplication = sum(costs.get(task, 0) * (count - 1) for task, count in places.items())
    weight = problem.cost_weights
    cost = weight["length"] * length + weight["stations"] * problem.station_cost * len(stations)
    figures: dict[str, Number] = {"stations": len(stations), "length": length, "duplication": duplication}
    return Verdict(found, {"cost": cost + weight["duplication"] * duplication}, figures)


def _route_violations(problem: ConveyorInstance, model: int, stations: Sequence[Sequence[str]]) -> list[str]:
    line, times = problem.routes[model], problem.times.columns[0][model]
    listed = Counter(task for tasks in stations for task in tasks)
    found = [f"task {task} is not in the table" for task in listed if task not in line.index]
    found += [f"task {task} is assigned {count} times" for task, count in listed.items() if count > 1]
    for task, time in zip(line.tasks, times, strict=True):
        if time != 0 and task not in listed:
            found.append(f"task {task} has no station")
        elif time is None:
            found.append(f"task {task} cannot be done")
        elif time == 0 and task in listed:
            found.append(f"task {task} is assigned, but the model skips it")
    place = {task: (number, rank) for number, tasks in enumerate(stations, 1) for rank, task in enumerate(tasks)}
    before: dict[int, list[int]] = {task: [] for task in line.order}
    for tail, head in line.arcs:
        before[head].append(tail)
    latest: dict[int, str] = {}  # the task that each one's successors wait for: itself, unless it is skipped
    for number in line.order:
        name, waited_for = line.tasks[number], (latest[each] for each in before[number] if each in latest)
        last = max(waited_for, key=place.__getitem__, default=None)
        if name in place and last is not None and place[last] > place[name]:
            found.append(
                f"task {name} (station {place[name][0]}) comes before its predecessor, "
                f"task {last} (station {place[last][0]})"
            )
        if name in place:
            latest[number] = name
        elif last is not None:
            latest[number] = last
    return found


def _misstated(station: _Station, own: Stretch) -> list[str]:
    claims = {
        "length": (None if station.length is None else [station.length], (own.length,)),
        "starts": (station.starts, own.starts),
        "ends": (station.ends, own.ends),
    }
    return [
        f"its {key} should be {' '.join(map(show, true))}, not {' '.join(map(show, stated))}"
        for key, (stated, true) in claims.items()
        if stated is not None and not (len(stated) == len(true) and all(map(isclose, stated, true)))
    ]
