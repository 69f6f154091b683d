"""What holds a plan back: the people who set its pace, and the machines, types and cobots of which none is spare.

These are facts about the one plan. They show where to try more, but do not promise that more would help.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from alb.core.errors import listing
from alb.core.exact import show
from alb.core.view import Cell, Sheet
from alb.line.model import LineModel, Station
from alb.line.presets import LINE

_MOST_NAMED = 3  # of the stations that share the highest pace


def limits_of(
    model: LineModel, stations: Sequence[Station], paces: Sequence[Fraction], names: Sequence[Cell]
) -> list[str]:
    highest = max(paces, default=0)
    slowest = [number for number, pace in enumerate(paces) if pace == highest and pace]
    found = list(_machines(model, stations, slowest, names))
    for number in slowest[:_MOST_NAMED] if model.staff.named and model.preset is LINE else ():
        if people := model.people_at(stations[number]):
            who = listing(model.staff.names[each] for each in people)
            found.append(f"The pace is set by {who} at station {names[number]}{_why(model, stations[number])}.")
    hired = Counter(worker for station in stations for worker in model.people_at(station))
    types = [] if model.staff.named else [each for each, count in hired.items() if count == model.staff.stock[each]]
    types.sort(key=lambda each: not any(each in stations[number].crew for number in slowest))
    found += [
        f"No further operator of the type {listing(model.staff.names[each] for each in types)} is available."
    ] * bool(types)
    if model.most_cobots and model.most_cobots == model.cobots_in(stations):
        found.append("No further cobot is available.")
    return found


def _why(model: LineModel, station: Station) -> str:
    """A task that nobody else can do, or else the lowest efficiency, if that is under the standard."""
    own = [(worker, turn.task) for turn in station.turns for worker in model.timed_as(station, turn)]
    own = [(worker, task) for worker, task in own if worker < len(model.staff.names)]
    others = [each for each in model.doers if each not in station.crew or each >= len(model.staff.names)]
    sole = {task: None for _, task in own if not any(model.times.of_task(task, each) for each in others)}
    if sole and others:
        return f". Nobody else who is there can do task {listing(model.line.tasks[task] for task in sole)}"
    rates = ((model.efficiencies[worker][task], worker, task) for worker, task in own if model.efficiencies)
    rate, worker, task = min(rates, default=(Fraction(1), 0, 0))
    name = model.staff.names[worker]
    return f", where {name} works at {show(100 * rate)}% on task {model.line.tasks[task]}" * (0 < rate < 1)


def _machines(
    model: LineModel, stations: Sequence[Station], slowest: list[int], names: Sequence[Cell]
) -> Iterator[str]:
    others = []
    for name, stock, taken in model.machines_in(stations):
        if sum(taken) >= stock:
            if where := [str(names[number]) for number in slowest if taken[number]]:
                yield f"Station {where[0]} sets the pace and needs the machine {name}, of which none is spare."
            else:
                others.append(name)
    if others:
        yield f"The whole stock of {listing(others)} is in use."


def machine_sheet(model: LineModel, stations: Sequence[Station], names: Sequence[Cell]) -> Sheet:
    rows = []
    for name, stock, taken in model.machines_in(stations):
        where = (f"{label}{f' ({own})' * (own > 1)}" for label, own in zip(names, taken, strict=True) if own)
        rows.append((name, stock, sum(taken), ", ".join(where)))
    return Sheet("Machines in use", ("machine", "stock", "in use", "stations"), tuple(rows))
