"""What every problem has: tasks, precedence, the model mix, zoning and pins."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations, pairwise

from alb.core.case import IdLists, Table
from alb.core.errors import InputError, listing, raise_all, unknown_name
from alb.core.exact import task_id
from alb.core.precedence import Arc, neighbours, reverse, topological_order
from alb.core.schema import Amount, Stations


@dataclass(frozen=True, kw_only=True)
class GoalSettings:
    objectives: list[str] | None = None
    weights: dict[str, Amount] | None = None
    prefer: dict[str, Amount] | None = None


@dataclass(frozen=True, kw_only=True)
class ZoningSettings(GoalSettings):
    together: list[list[str]] = field(default_factory=list)
    apart: list[list[str]] = field(default_factory=list)
    pinned: dict[str, Stations] = field(default_factory=dict)


@dataclass(frozen=True)
class Line:
    """Tasks are numbered by their row in the table, which need not keep precedence; `order` does."""

    tasks: tuple[str, ...]
    arcs: tuple[Arc, ...]
    order: tuple[int, ...]
    together: tuple[Arc, ...] = ()
    apart: tuple[Arc, ...] = ()
    pinned: Mapping[int, int] = field(default_factory=dict)  # task -> station, counted from 0

    @classmethod
    def of(cls, table: Table, settings: ZoningSettings | None = None) -> "Line":
        if not table.tasks:
            raise InputError("the table has no tasks")
        index = {task: number for number, task in enumerate(table.tasks)}
        if len(index) < len(table.tasks):
            twice = {task for number, task in enumerate(table.tasks) if index[task] != number}
            raise InputError(f"these tasks are listed more than once: {listing(sorted(twice))}")
        arcs = arcs_of(table.tasks, table.lists.get("predecessors", ((),) * len(index)))
        order = tuple(topological_order(table.tasks, arcs))
        settings = settings or ZoningSettings()

        def find(key: str, task: str) -> int:
            if task_id(task) not in index:
                raise InputError(f"{key}: {unknown_name('task', task, index)}")
            return index[task_id(task)]

        def groups(key: str, lists: list[list[str]]) -> list[list[int]]:
            if any(len(set(group)) < max(2, len(group)) for group in lists):
                raise InputError(f"{key}: each group needs two or more different tasks, as in [[a, b]]")
            return [[find(key, task) for task in group] for group in lists]

        return cls(
            table.tasks,
            arcs,
            order,
            tuple(pair for group in groups("together", settings.together) for pair in pairwise(group)),
            tuple(pair for group in groups("apart", settings.apart) for pair in combinations(group, 2)),
            {find("pinned", task): station - 1 for task, station in settings.pinned.items()},
        )

    @cached_property
    def index(self) -> dict[str, int]:
        return {task: number for number, task in enumerate(self.tasks)}

    def by_station(self, station_of: Sequence[int] | Iterable[int], stations: int) -> list[list[str]]:
        """Each station's task ids, in an order that keeps precedence."""
        places = list(station_of)
        tasks: list[list[str]] = [[] for _ in range(stations)]
        for task in self.order:
            tasks[places[task]].append(self.tasks[task])
        return tasks

    def return_leg(self, station_of: Sequence[int]) -> list[bool]:
        """On a U-line, whether each task must wait for the return leg because a predecessor is further along."""
        predecessors = neighbours(len(self.tasks), reverse(self.arcs))
        back = [False] * len(self.tasks)
        for task in self.order:
            back[task] = any(back[before] or station_of[before] > station_of[task] for before in predecessors[task])
        return back


def arcs_of(tasks: Sequence[str], predecessors: IdLists) -> tuple[Arc, ...]:
    index = {task: number for number, task in enumerate(tasks)}
    links = [(before, task) for task, ids in zip(tasks, predecessors, strict=True) for before in ids]
    raise_all([f"task {task} has the unknown predecessor '{other}'" for other, task in links if other not in index])
    return tuple(dict.fromkeys((index[before], index[task]) for before, task in links))


def shares_of(models: Sequence[str], demand: Mapping[str, Fraction] | None) -> tuple[Fraction, ...]:
    """Each model's share of the demand; equal if there is none."""
    if demand is None:
        return (Fraction(1, len(models)),) * len(models)
    if list(models) == [""]:
        raise InputError("demand needs a time column for each model, such as time:A and time:B")
    for model in demand:
        if model not in models:
            raise InputError(f"demand: {unknown_name('model', model, models)}")
    if missing := [model for model in models if model not in demand]:
        raise InputError(f"demand leaves out model {listing(missing)}; give 0 for a model that is not made")
    total = sum(demand.values())
    if total == 0:
        raise InputError("demand is zero for every model")
    return tuple(demand[model] / total for model in models)
