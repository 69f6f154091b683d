"""Tasks that the people who are there, or the machines in stock, cannot cover. They are found without a search."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from alb.core.checks import for_model
from alb.core.errors import listing
from alb.core.exact import show
from alb.core.load import Load
from alb.core.precedence import paths
from alb.line.cobots import COBOT
from alb.line.model import LineModel

_MOST_TASKS_TRACED = 2000  # a table of all paths has the square of the tasks
_Between = Callable[[list[int]], list[int]]


def undone(model: LineModel) -> Iterator[str]:
    """The tasks that nobody who is there can do."""
    staff, times = model.staff, model.times
    doers = model.doers if staff.present else [each for each in model.doers if each == model.worker_for(COBOT)]
    for task, name in enumerate(model.line.tasks):
        if any(times.of_task(task, each) for each in doers):
            continue
        away = [worker for each, worker in enumerate(staff.names) if times.of_task(task, each)]
        if away and staff.named:
            yield f"nobody present can do task {name}: all who can are absent ({listing(away)})"
        elif away:
            yield f"nobody can do task {name}: it takes {listing(away)}, of which none is available"
        elif model.has_cobots and any(
            times.of_task(task, each) for each in range(len(staff.names), len(times.workers))
        ):
            yield f"nobody can do task {name} without {'a person' if model.most_cobots else 'a cobot'}"
        elif model.efficiencies and not any(own[task] for own in model.efficiencies):
            yield f"nobody can do task {name}: in skills, nobody is trained for it or for all its equipment"
        else:
            yield f"nobody can do task {name}: its time is inf for every worker"


def _sole_tasks(model: LineModel) -> dict[int, list[int]]:
    """For each person, or type of which there is one, the tasks that no other doer can do."""
    found: dict[int, list[int]] = {}
    for task in model.line.order if 1 in model.staff.stock and len(model.times.workers) > 1 else ():
        able = (each for each in model.doers if model.times.of_task(task, each))
        first = next(able, len(model.staff.names))
        if next(able, None) is None and model.staff.stock[first : first + 1] == (1,):
            found.setdefault(first, []).append(task)
    return found


def shortages(model: LineModel) -> list[str]:
    sole, count = _sole_tasks(model), len(model.line.tasks)
    is_traced = len(model.positions) == 1 and not model.u_shaped and count <= _MOST_TASKS_TRACED
    is_wanted = sole or (model.takt and 1 in model.machines.stock)
    precedes = paths(count, model.line.arcs) if is_traced and is_wanted else None

    def between(tasks: list[int]) -> list[int]:
        """If these are at one station of a straight line with one operator, so are the tasks that this gives."""
        inner = () if precedes is None else np.flatnonzero(precedes[tasks].any(axis=0) & precedes[:, tasks].any(axis=1))
        return sorted(set(map(int, inner)) - set(tasks))

    return [*_of_machines(model, between), *_of_people(model, sole, between)]


def _of_machines(model: LineModel, between: _Between) -> Iterator[str]:
    machines, takt = model.machines, model.takt
    for kind, (name, stock) in enumerate(zip(machines.kinds, machines.stock, strict=True)):
        tasks = machines.needing(kind)
        if not stock:
            yield f"the machine {name} is needed for {_named(model, tasks)}, but the stock has none"
        if not (stock and takt):
            continue
        further = between(tasks) if stock == 1 else []
        load, variant = _work(model.best_hands, [*tasks, *further], 0)
        if not load.within(stock * takt):
            least = max(stock + 1, _work(model.best_hands, tasks, 0)[0].steps(takt))
            yield (
                f"the work on the machine {name} ({_with(model, tasks, further)}) takes {load}{for_model(variant)}, "
                f"more than {stock} of them can do in a cycle time of {show(takt)}. It takes at least "
                f"machines={{{name}: {least}}}"
            )


def _of_people(model: LineModel, sole: Mapping[int, list[int]], between: _Between) -> Iterator[str]:
    """Whoever alone can do some tasks has them all at one station."""
    for worker, tasks in sole.items():
        further, opening = between(tasks), f"only {model.staff.names[worker]} is there to do"
        load, variant = _work(model, [*tasks, *further], worker)
        if beyond := _named(model, [task for task in further if not model.times.of_task(task, worker)]):
            yield f"{opening} {_named(model, tasks)}, but cannot do {beyond}, which must come between them"
        elif model.takt and len(tasks) > 1 and not load.within(model.takt):
            yield (
                f"{opening} {_with(model, tasks, further)}. That takes {load}{for_model(variant)}, more than the cycle "
                f"time of {show(model.takt)}"
            )


def _work(model: LineModel, tasks: Sequence[int], worker: int) -> tuple[Load, str]:
    """The highest load without any margin, and its model."""
    load, name = max(zip(model.times.loads(tasks, worker), model.times.models, strict=True))
    return Load(load), name


def _named(model: LineModel, tasks: Sequence[int]) -> str:
    return f"task{'s' * (len(tasks) > 1)} {listing(model.line.tasks[task] for task in tasks)}" * bool(tasks)


def _with(model: LineModel, tasks: Sequence[int], between: Sequence[int]) -> str:
    return _named(model, tasks) + f", with {_named(model, between)} between them" * bool(between)
