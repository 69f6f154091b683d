"""The part of the check that is about who works, and with which machines."""

from collections.abc import Iterator, Sequence

from alb.core.checks import Violation, skill_violations
from alb.core.errors import listing
from alb.line.cobots import COBOT, MODES
from alb.line.model import NOBODY, LineModel, Station
from alb.line.plans import Written
from alb.line.presets import WORKERS

Fault = tuple[str, Sequence[str]]
"""What is wrong at a station, and with which tasks."""


def _people(model: LineModel, stated: Written) -> list[str]:
    """The names of those who count. In a `line`, an operator with no task does not exist."""
    if model.has_sequences:
        working = {operator for operator, tasks in (stated.sequences or {}).items() if tasks} - {MODES[COBOT]}
        return [name for operator, name in stated.workers.items() if operator in working]
    return stated.people if stated.tasks or model.preset.staffs_empty else []


def strangers(model: LineModel, stated: Written) -> list[str]:
    return [] if model.staff.identical else [name for name in _people(model, stated) if name not in model.staff.names]


def staff_faults(model: LineModel, stated: Written, station: Station) -> Iterator[Fault]:
    yield from ((f"has the unknown worker '{name}'", ()) for name in strangers(model, stated))
    for task in stated.back:
        if not model.u_shaped:
            yield f"has task {task} on a return leg, but the line is straight (see layout=u)", [task]
        elif task not in stated.tasks:
            yield f"lists task {task} on its return leg, but not among its tasks", [task]
    if (stated.sequences or {}).get(MODES[COBOT]) and not model.has_sequences:
        yield "has a cobot, but the line has none (see cobots)", ()
    elif sum(map(bool, (stated.sequences or {}).values())) > 1 and not model.has_sequences:
        yield "has several operators, but the line allows one (see max_operators)", ()
    if not station.crew:
        return
    if not (model.has_sequences or model.staff.identical or stated.people):
        yield "has no worker", stated.tasks
        return
    count = len(stated.people) or 1 if stated.operators is None else stated.operators
    has = f"has {count} operator{'s' * (count != 1)}"
    if len(stated.people) != count and (model.has_teams or len(stated.people) > 1):
        yield f"{has}, but names {len(stated.people)}", ()
    elif len(stated.people) > 1 and not model.has_teams:
        yield "has a team, which takes named people and max_parallel", ()
    elif count != 1 and not model.most_copies:
        yield f"{has}, but the line allows no parallel stations (see max_parallel)", ()
    elif not 1 <= count <= (model.most_copies or 1):
        yield f"{has}, but must have from 1 to max_parallel={model.most_copies}", ()
    elif not stated.tasks and count > 1:
        yield f"{has}, but no task; an empty station has 1", ()
    elif station.turns and model.needs and count > (need := max(model.needs[task] for task in station.tasks)):
        yield f"{has}, but its longest task needs only {need} (parallel=any would allow more)", ()


def beyond_skill(model: LineModel, station: Station, number: int) -> Iterator[str]:
    for worker in sorted(set(station.crew) - {NOBODY}):
        tasks = [turn.task for turn in station.turns if worker in model.timed_as(station, turn)]
        if worker < len(model.staff.names):
            yield from skill_violations(model.line, model.times, tasks, number, worker)
            continue
        how = "by a cobot alone" if worker == model.worker_for(COBOT) else "jointly with a cobot"
        for name in (model.line.tasks[task] for task in tasks if model.times.of_task(task, worker) is None):
            yield Violation(f"task {name} (station {number}) cannot be done {how}", [name], number)


def machine_faults(model: LineModel, stations: Sequence[Station]) -> Iterator[Violation]:
    for kind, (name, stock, taken) in enumerate(model.machines_in(stations)):
        if (count := sum(taken)) > stock:
            where = listing(f"station {number}" for number, own in enumerate(taken, 1) if own)
            tasks = (model.line.tasks[task] for task in model.machines.needing(kind))
            yield Violation(f"the plan needs {count} of the machine {name} ({where}), but the stock is {stock}", tasks)


def people_faults(model: LineModel, stated: Sequence[Written], operators: int) -> Iterator[str]:
    posts: dict[str, list[int]] = {name: [] for name in model.staff.names}
    for number, station in enumerate(stated, 1):
        for name in filter(posts.__contains__, _people(model, station)):
            posts[name] += [number] * (
                1 if model.staff.named or model.has_sequences else min(station.operators or 1, 10**4)
            )
    for (name, numbers), stock in zip(posts.items(), model.staff.stock, strict=True):
        if not model.staff.named:
            count = operators if model.staff.identical else len(numbers)
            if stock is not None and count > stock:
                yield f"the plan has {count} operators of the type {name}, more than the {stock} available"
        elif numbers and not stock:
            yield Violation(f"station {numbers[0]} has {name}, who is absent", stated[numbers[0] - 1].tasks, numbers[0])
        elif len(numbers) > 1:
            places = f"at {len(numbers)} stations" if len(set(numbers)) > 1 else f"twice at station {numbers[0]}"
            yield Violation(f"worker {name} stands {places}", (), numbers[-1])
        elif not numbers and model.preset is WORKERS:
            yield f"worker {name} has no station"
