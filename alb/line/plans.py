"""A line's plan in the shape that result.json has, from the solvers' stations and back to them."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import chain, pairwise
from typing import Any

from alb.core.checks import Plan, known, shaped
from alb.core.rows import two_legs
from alb.line.cobots import JOINT, MODES, PERSON
from alb.line.model import LineModel, Station, Turn
from alb.line.timing import Timing, zone_pairs


@dataclass
class Written:
    """A station as a plan states it, which may be wrong in any way."""

    tasks: list[str]
    back: list[str] = field(default_factory=list)
    operators: int | None = None
    worker: str | None = None
    team: list[str] | None = None
    sequences: dict[str, list[str]] | None = None
    workers: dict[str, str] = field(default_factory=dict)
    place: str | None = None

    def __post_init__(self) -> None:
        if self.sequences is not None and self.worker is not None and not self.workers:  # the person beside a cobot
            self.workers = {MODES[PERSON]: self.worker}

    @property
    def people(self) -> list[str]:
        """Those of a station with one position."""
        return self.team if self.team is not None else [] if self.worker is None else [self.worker]


@dataclass
class _Plan:
    stations: list[Written]


def written(plan: Plan) -> list[Written]:
    return shaped(plan, _Plan).stations


def station_in(model: LineModel, stated: Written) -> Station:
    """As much of it as makes sense, with the first worker for an unknown one. The check reports the rest."""
    number = model.staff.index
    if model.has_sequences:
        turns: dict[int, Turn] = {}
        for position, operator in enumerate(model.positions):
            for task in known(model.line, (stated.sequences or {}).get(operator, ())):
                is_joint = model.has_cobots and task in turns and turns[task].position != position
                turns[task] = Turn(task, JOINT) if is_joint else turns.get(task, Turn(task, position))
        if model.has_one_order:
            with suppress(CycleError):  # the check reports it
                turns = {task: turns[task] for task in in_listed_order(model, stated)}
        crew = [number.get(stated.workers.get(operator, ""), 0) for operator in model.positions]
        return Station(own := tuple(turns.values()), model.crew_for(own, crew))
    back = set(known(model.line, stated.back)) if model.u_shaped else set()
    tasks = dict.fromkeys(known(model.line, stated.tasks))
    if not (tasks or model.preset.staffs_empty):
        return Station((), ())
    people = [number.get(name, 0) for name in stated.people] or [0]
    copies = people if model.has_teams else people[:1] * min(max(1, stated.operators or 1), 10**4)
    return Station(tuple(Turn(task, 0, task in back) for task in tasks), tuple(copies))


def in_listed_order(model: LineModel, stated: Written) -> list[int]:
    """The operators' tasks in one order that keeps each sequence and, within each zone, the order of `tasks`."""
    sequences = [known(model.line, (stated.sequences or {}).get(operator, ())) for operator in model.positions]
    sorter = TopologicalSorter[int]({task: () for tasks in sequences for task in tasks})
    done = {task for tasks in sequences for task in tasks}
    listed = (task for task in dict.fromkeys(known(model.line, stated.tasks)) if task in done)
    for before, task in chain(zone_pairs(model, listed), *map(pairwise, sequences)):
        sorter.add(task, before)
    return list(sorter.static_order())


def stations_in(model: LineModel, plan: Plan) -> list[Station]:
    return [station_in(model, each) for each in written(plan)]


def as_timed(model: LineModel, plan: Plan) -> list[Station]:
    """A valid plan's stations for the search, with the turns of each in the one order in which they are timed."""
    return [each._replace(turns=tuple(Timing(model, each).turns)) for each in stations_in(model, plan)]


def plan_of(model: LineModel, stations: Iterable[Station], staffed: bool = False) -> Plan:
    """The turns of each station are in one order that keeps precedence.

    If it is `staffed`, the solver has also chosen who stands at the stations without work.
    """
    shapes = [_shaped(model, each) for each in (stations if staffed else _staffed(model, list(stations)))]
    for shape, place in zip(shapes, model.places, strict=False):
        shape["place"] = place
    return {"stations": shapes}


def _staffed(model: LineModel, stations: list[Station]) -> Iterator[Station]:
    """A preset's stations without work get the cheapest people who are left, or the cheapest type."""
    staff, preset = model.staff, model.preset
    stations += [Station((), ())] * ((model.plan_length or 0) - len(stations))
    busy = {worker for station in stations if station.turns for worker in station.crew}
    by_wage = sorted(staff.present, key=staff.wages.__getitem__ if staff.wages else None)
    spare = (worker for worker in by_wage if worker not in busy)
    for station in stations:
        if station.turns:
            yield station
        else:
            yield Station((), (next(spare) if staff.named else by_wage[0],) if preset.staffs_empty else ())


def _shaped(model: LineModel, station: Station) -> dict[str, Any]:
    name, names = model.line.tasks, model.staff.names
    tasks = [name[task] for task in station.tasks]
    if model.has_sequences:
        return {"tasks": tasks, **_shared_out(model, station)}
    back = {name[turn.task] for turn in station.turns if turn.back}
    shape: dict[str, Any] = {}
    if station.crew and not model.staff.identical:
        people = [names[worker] for worker in station.crew]
        shape |= {"team": people} if model.has_teams else {"worker": people[0]}
    if model.is_ordered:
        shape |= {"tasks": tasks} | ({"back": [task for task in tasks if task in back]} if model.u_shaped else {})
    else:
        tasks.sort(key=model.line.rank_of)
        shape |= two_legs(tasks, back) if model.u_shaped else {"tasks": tasks}
    return shape | ({"operators": len(station.crew)} if model.most_copies and station.crew else {})


def _shared_out(model: LineModel, station: Station) -> dict[str, Any]:
    """Operators who are alike are numbered as they first appear, so that none is left out."""
    lanes = [(at, model.line.tasks[turn.task]) for turn in station.turns for at in model.occupied_by(turn.position)]
    working: Sequence[int] = list(dict.fromkeys(at for at, _ in lanes))
    if model.tells_positions_apart:
        operators = {at: model.positions[at] for at in (range(2) if model.sides else sorted(working))}
    else:
        operators = dict(zip(working, model.positions, strict=False))
    shape = {"sequences": {operator: [task for own, task in lanes if own == at] for at, operator in operators.items()}}
    if model.staff.identical or (model.has_cobots and PERSON not in working):
        return shape
    if model.has_cobots:
        return shape | {"worker": model.staff.names[station.crew[PERSON]]}
    workers = {operator: model.staff.names[station.crew[at]] for at, operator in operators.items() if at in working}
    return shape | {"workers": workers}
