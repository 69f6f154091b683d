"""What every problem has: tasks, precedence and the model mix."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Annotated

from alb.core.case import IdLists, Table
from alb.core.errors import InputError, listing, raise_all, unknown_name
from alb.core.precedence import Arc, neighbours, reverse, topological_order
from alb.core.schema import Amount


@dataclass(frozen=True, kw_only=True)
class GoalSettings:
    """The settings that say what to minimise, which every problem has."""

    objectives: Annotated[list[str] | None, "What to minimise. Without any, the limits decide."] = None
    weights: Annotated[dict[str, Amount] | None, "Asks for the one plan of least weighted sum, as in cost: 2."] = None
    prefer: Annotated[dict[str, Amount] | None, "Leans to one plan of a trade-off, as in moves: 1."] = None


@dataclass(frozen=True)
class Line:
    """Tasks are numbered by their row in the table, which need not keep precedence; `order` does."""

    tasks: tuple[str, ...]
    arcs: tuple[Arc, ...]
    order: tuple[int, ...]

    @classmethod
    def of(cls, table: Table) -> "Line":
        """The table's tasks and precedence. A repeated task, an unknown predecessor or a cycle is refused."""
        if not table.tasks:
            raise InputError("the table has no tasks")
        if len(table.index) < len(table.tasks):
            twice = {task for number, task in enumerate(table.tasks) if table.index[task] != number}
            raise InputError(f"these tasks are listed more than once: {listing(sorted(twice))}")
        arcs = arcs_of(table.tasks, table.lists.get("predecessors", ((),) * len(table.tasks)))
        return cls(table.tasks, arcs, tuple(topological_order(table.tasks, arcs)))

    @cached_property
    def index(self) -> dict[str, int]:
        """Each task's number, by its name."""
        return {task: number for number, task in enumerate(self.tasks)}

    @cached_property
    def predecessors(self) -> list[list[int]]:
        """Each task's direct ones."""
        return neighbours(len(self.tasks), reverse(self.arcs))

    def rank_of(self, task: str) -> int:
        """The task's place in `order`, or -1 if the line has no such task."""
        return self._ranks.get(task, -1)

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {self.tasks[task]: place for place, task in enumerate(self.order)}

    def in_order(self, stations: Iterable[Iterable[int]]) -> list[list[int]]:
        """Each station's tasks as `order` has them. Code that gets these cannot depend on the order of the work."""
        return [sorted(tasks, key=self._places.__getitem__) for tasks in stations]

    @cached_property
    def _places(self) -> dict[int, int]:
        return {task: place for place, task in enumerate(self.order)}

    def sequence(self, priorities: Sequence[float]) -> list[int]:
        """The tasks in an order that keeps precedence: always the one of highest priority among those that are free."""
        ranked = sorted(range(len(self.tasks)), key=lambda task: -priorities[task])
        rank = {task: place for place, task in enumerate(ranked)}
        return [ranked[place] for place in topological_order(self.tasks, [(rank[a], rank[b]) for a, b in self.arcs])]

    def by_station(self, station_of: Sequence[int] | Iterable[int], stations: int) -> list[list[str]]:
        """Each station's task ids, in an order that keeps precedence."""
        places = list(station_of)
        tasks: list[list[str]] = [[] for _ in range(stations)]
        for task in self.order:
            tasks[places[task]].append(self.tasks[task])
        return tasks

    def return_leg(self, station_of: Sequence[int]) -> list[bool]:
        """On a U-line, whether each task must wait for the return leg because a predecessor is further along."""
        predecessors, back = self.predecessors, [False] * len(self.tasks)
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
