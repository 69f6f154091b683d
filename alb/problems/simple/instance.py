"""The instance: its settings and data, and how a plan is written down."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import Any, Literal, TypeVar

from alb.core.case import Case, Row
from alb.core.checks import Plan, known
from alb.core.errors import InputError
from alb.core.exact import task_id
from alb.core.line import Line, shares_of
from alb.core.margins import Margins
from alb.core.one_worker import OneWorkerLine
from alb.core.primitives import Variance
from alb.core.rows import group_by_station, on_return_leg, shared_by, tasks_in, two_legs
from alb.core.rule import Rule
from alb.core.schema import Amount
from alb.core.takt import TaktSettings
from alb.core.times import Times
from alb.core.uncertainty import RESOLUTION, Load
from alb.rules.parallel import ParallelStations
from alb.rules.rebalancing import Rebalancing
from alb.rules.uncertain_times import UncertainTimes

Kind = TypeVar("Kind", bound=Rule)


@dataclass(frozen=True, kw_only=True)
class SimpleSettings(TaktSettings):
    demand: dict[str, Amount] | None = None
    load: Literal["each", "average"] = "each"
    layout: Literal["straight", "u"] = "straight"


class SimpleInstance(OneWorkerLine):
    kind = "simple"
    closing_seconds_per_task = 3e-5
    Settings = SimpleSettings
    adapts_to = (UncertainTimes.name, ParallelStations.name, Rebalancing.name)
    plan_columns = ("leg",)
    wages: tuple[Fraction, ...] = (Fraction(1),)
    cost_name = "stations"

    def __init__(self, case: Case, settings: SimpleSettings) -> None:
        super().__init__(case, settings)
        self.line = Line.of(case.table)
        self.model_times = Times.of(case.table)
        self.shares = shares_of(self.model_times.models, settings.demand)
        self.averaged = settings.load == "average"
        # Those of one operator. Under parallel stations, `times` has a worker for each number of operators.
        self.task_times = self.times = self.model_times.averaged(self.shares) if self.averaged else self.model_times
        self.cycle_time = settings.takt
        self.stations = settings.stations
        self.u_shaped = settings.layout == "u"

    @classmethod
    def claim(cls, case: Case) -> int:
        return 1

    def adopt(self, rules: tuple[Rule, ...]) -> None:
        super().adopt(rules)
        self.uncertain, self.sharing, self.rebalancing = (
            _among(rules, UncertainTimes),
            _among(rules, ParallelStations),
            _among(rules, Rebalancing),
        )
        if self.uncertain and self.averaged:
            raise InputError("load=average cannot be combined with uncertain times, whose margins are for each model")
        if self.sharing and self.sharing.settings.parallel == "needed" and self.cycle_time is None:
            raise InputError("parallel=needed takes a cycle time, to tell which tasks are too long. Try parallel=any")
        if self.uncertain or self.sharing:
            self._count_loads_in_ticks()
        self.closing_seconds_per_task *= 1 + 4 * sum(rule.changes_question for rule in rules)
        self._put_question()

    def _put_question(self) -> None:
        self.cost_name = "operators" if self.sharing else "stations"
        limits = {self.cost_name: self.budget if self.sharing else self.stations, "cycle_time": self.cycle_time}
        self.ask(limits, ["moves"] if self.rebalancing and self.rebalancing.settings.rebalance else [])

    def _count_loads_in_ticks(self) -> None:
        counts, finer = [1], [RESOLUTION] if self.uncertain else []
        if self.sharing and self.operators_needed:
            counts = sorted({1, *(min(need, self.sharing.most) for need in self.operators_needed)})
            self.needs = tuple(counts.index(min(need, counts[-1])) for need in self.operators_needed) * (counts > [1])
        elif self.sharing:
            useful = self.fewest_operators(self.line.order) if self.cycle_time else self.sharing.most
            counts = list(range(1, 1 + min(self.sharing.most, useful, self.budget or useful)))
        finer += [self.cycle_time] if self.cycle_time and self.uncertain else []
        self.wages, self.times = tuple(map(Fraction, counts)), self.task_times.shared_by(counts, finer)
        try:
            tick = self.times.ticks.unit
        except InputError as error:
            raise InputError(f"{error}{', or lower max_parallel' * (len(counts) > 1)}") from None
        if variance := self.restrictions.one(Variance):
            self.margins = Margins.of(variance.by_model, [variance.z / tick / count for count in counts])

    def loads(self, tasks: Sequence[int]) -> list[Load]:
        """A station's load for each model, with its margin."""
        means = self.task_times.loads(tasks)
        return list(map(Load, means, self.uncertain.margins_squared(tasks)) if self.uncertain else map(Load, means))

    def fewest_operators(self, tasks: Sequence[int]) -> int:
        """Those that do these tasks at one station within the cycle time."""
        return max(1, *(load.steps(self.cycle_time) for load in self.loads(tasks))) if self.cycle_time else 1

    @cached_property
    def operators_needed(self) -> list[int]:
        """Under parallel=needed, those that each task takes alone. Otherwise it is empty."""
        needed = self.sharing and self.cycle_time and self.sharing.settings.parallel != "any"
        return [self.fewest_operators([task]) for task in range(len(self.line.tasks))] if needed else []

    def plan_of(self, station_of: Sequence[int], worker_at: Sequence[int] | int, back: Sequence[bool] = ()) -> Plan:
        """If the workers are alike, their number will do. Without `back`, tasks go on the way out where they can."""
        workers = [0] * worker_at if isinstance(worker_at, int) else worker_at
        returning = set(compress(self.line.tasks, back or self.line.return_leg(station_of))) if self.u_shaped else set()
        stations = [self._station(tasks, returning) for tasks in self.line.by_station(station_of, len(workers))]
        for station, worker in zip(stations, workers, strict=True) if self.sharing else ():
            station["operators"] = int(self.wages[worker]) if station["tasks"] else 1
        return {"stations": stations}

    def worker_of(self, station: dict[str, Any]) -> int:
        counts = (worker for worker, wage in enumerate(self.wages) if wage <= station.get("operators", 1))
        return max(counts)

    def _station(self, tasks: list[str], returning: set[str]) -> dict[str, Any]:
        return two_legs(tasks, returning) if self.u_shaped or returning else {"tasks": tasks}

    def rows(self, plan: Plan) -> list[Row]:
        return [
            {"station": str(number), "task": task}
            | ({"leg": "back" if task in station.get("back", ()) else "out"} if self.u_shaped else {})
            | ({"operators": str(station["operators"])} if "operators" in station else {})
            for number, station in enumerate(plan["stations"], 1)
            for task in station["tasks"] or [""]
        ]

    def plan_from(self, rows: Sequence[Row]) -> Plan:
        returning = {row.get("task", "") for row in rows if on_return_leg(row)}
        groups = group_by_station(self.line, rows)
        stations = [self._station(tasks_in(group), returning) for group in groups]
        for number, (station, group) in enumerate(zip(stations, groups, strict=True), 1) if self.sharing else ():
            station["operators"] = self._operators_in(number, group)
        return {"stations": stations}

    def _operators_in(self, station: int, rows: Sequence[Row]) -> int:
        """Where the rows do not say, the fewest that the rule would give the station."""
        if any(row.get("operators") for row in rows):
            if not (count := task_id(shared_by("operators", station, rows, "number of operators"))).isdecimal():
                raise InputError(f"station {station}: operators is '{count}', but must be a whole number")
            return int(count)
        tasks = known(self.line, tasks_in(rows))
        fewest = max(map(self.operators_needed.__getitem__, tasks), default=1) if self.operators_needed else None
        return min(fewest or self.fewest_operators(tasks), self.sharing.most if self.sharing else 1)


def _among(rules: Sequence[Rule], kind: type[Kind]) -> Kind | None:
    return next((rule for rule in rules if isinstance(rule, kind)), None)
