"""The instance: its settings and data, and how a plan is written down."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil

from alb.core.case import Case, Table
from alb.core.checks import Plan, for_model, known
from alb.core.errors import InputError, located, raise_all, unknown_name
from alb.core.exact import Ticks, show
from alb.core.line import GoalSettings, Line, shares_of
from alb.core.problem import Problem
from alb.core.schema import Amount, Positive, Stations
from alb.core.times import Times

COST_TERMS = ("length", "stations", "duplication")
MOST_UNITS = 500


@dataclass(frozen=True, kw_only=True)
class ConveyorSettings(GoalSettings):
    launch_interval: Positive
    speed: Positive = Positive(1)  # noqa: RUF009
    demand: dict[str, Amount] | None = None
    max_stations: Stations | None = None
    station_cost: Amount


class ConveyorInstance(Problem):
    kind = "conveyor"
    Settings = ConveyorSettings
    plan_columns = ("unit", "model")

    def __init__(self, case: Case, settings: ConveyorSettings) -> None:
        super().__init__(case, replace(settings, weights=None))  # they are no weights on objectives
        self.aim_at(("cost",))
        self.settings = settings
        self.line = Line.of(case.table)
        self.times = Times.of(case.table)
        self.models = self.times.models
        self.routes = _routes(case.table, self.line, self.models)
        """Each model's own precedence."""
        self.part_set = _part_set(self.models, settings.demand)
        self.units = tuple(model for model, count in enumerate(self.part_set) for _ in range(count))
        """The model of each unit of the minimum part set. These numbers are not places in the sequence."""
        self.launch_interval: Fraction = settings.launch_interval
        self.speed: Fraction = settings.speed
        self.max_stations = settings.max_stations
        self.station_cost: Fraction = settings.station_cost
        self.duplication_costs = _duplication_costs(case.table)
        self.cost_weights = _cost_weights(settings.weights or {})
        self.totals = [sum(filter(None, column), Fraction()) for column in self.times.columns[0]]
        self.work = sum((self.totals[model] for model in self.units), Fraction())
        self.capacity = len(self.units) * self.launch_interval
        """The most work that a station can do in one sequence."""
        if not any(time != 0 for model in self.units for time in self.times.columns[0][model]):
            raise InputError("the models in demand have no task that takes time")

    @classmethod
    def claim(cls, case: Case) -> int:
        return 3 if "launch_interval" in case.settings else 0

    def obstacles(self) -> list[str]:
        reasons, count = [], len(self.units)
        for model in dict.fromkeys(self.units):
            which = for_model(self.models[model])
            for task, time in zip(self.line.tasks, self.times.columns[0][model], strict=True):
                if time is None:
                    reasons.append(f"nobody can do task {task}{which}: its time is inf")
                elif time > self.capacity:
                    reasons.append(
                        f"task {task} takes {show(time)}{which}, but the whole sequence passes a station in "
                        f"{show(self.capacity)}. Split the task, or raise launch_interval to {show(time / count)}"
                    )
        if not reasons and self.max_stations is not None and self.work > self.max_stations * self.capacity:
            reasons.append(
                f"a sequence holds {show(self.work)} of work, more than {self.max_stations} stations can do while "
                f"it passes. It takes max_stations={ceil(self.work / self.capacity)}, or a launch_interval of "
                f"{show(self.work / (count * self.max_stations))}"
            )
        return reasons

    def works(self, sequence: Sequence[str], units: Sequence[Sequence[str]]) -> list[Fraction]:
        """The time that each unit of the sequence takes at a station. What is unknown adds nothing."""
        columns = dict(zip(self.models, self.times.columns[0], strict=True))
        return [
            sum(
                (columns[model][task] or Fraction() for task in known(self.line, tasks) if model in columns), Fraction()
            )
            for model, tasks in zip(sequence, units, strict=False)
        ]

    def plan_of(self, sequence: Sequence[int], station_of: Sequence[Sequence[int]]) -> Plan:
        """The plan for the units in launch order, and each unit's station for each task. Empty stations go."""
        stations: dict[int, list[list[str]]] = {}
        for place, unit in enumerate(sequence):
            model = self.units[unit]
            for task in self.routes[model].order:
                if self.times.columns[0][model][task]:
                    if (station := station_of[unit][task]) not in stations:
                        stations[station] = [[] for _ in sequence]
                    stations[station][place].append(self.line.tasks[task])
        return {
            "sequence": [self.models[self.units[unit]] for unit in sequence],
            "stations": [{"units": units} for _, units in sorted(stations.items())],
        }


def even_sequence(part_set: Sequence[int]) -> list[int]:
    """The models, each spread as evenly as it can be."""
    due = [((turn + 0.5) / count, model) for model, count in enumerate(part_set) for turn in range(count)]
    return [model for _, model in sorted(due)]


def _routes(table: Table, line: Line, models: tuple[str, ...]) -> tuple[Line, ...]:
    """A column `predecessors:MODEL` takes the place of `predecessors` for that model."""
    routes = dict.fromkeys(models, line)
    for header, column in table.lists.items():
        kind, _, model = header.partition(":")
        if kind == "predecessors" and model:
            with located(header):
                if model not in models:
                    raise unknown_name("model", model, models)
                routes[model] = Line.of(replace(table, lists={"predecessors": column}))
    return tuple(routes.values())


def _part_set(models: tuple[str, ...], demand: Mapping[str, Fraction] | None) -> tuple[int, ...]:
    shares = shares_of(models, demand)
    counts = tuple(map(Ticks.fitting(shares, "demands").count, shares))
    if sum(counts) > MOST_UNITS:
        raise InputError(
            f"demand makes a repeating sequence of {sum(counts)} units, and the limit is {MOST_UNITS}. "
            "Round it to a simpler ratio, such as {A: 2, B: 1}"
        )
    return counts


def _duplication_costs(table: Table) -> tuple[Fraction, ...]:
    column = table.numbers.get("duplication_cost", (Fraction(),) * len(table.tasks))
    cells = zip(table.tasks, column, strict=True)
    raise_all([f"task {task}: duplication_cost must be a finite number" for task, cost in cells if cost is None])
    return tuple(cost or Fraction() for cost in column)


def _cost_weights(given: Mapping[str, Fraction]) -> dict[str, Fraction]:
    for term in given:
        if term not in COST_TERMS:
            raise InputError(f"weights: for a conveyor, {unknown_name('term', term, COST_TERMS)}")
    return {term: Fraction(given.get(term, 1)) for term in COST_TERMS}
