"""The instance: its settings and data, and how a plan is written down."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from alb.core.case import Case
from alb.core.errors import InputError
from alb.core.exact import Ticks
from alb.core.line import GoalSettings, Line, shares_of
from alb.core.obstacles import contradictions, unworkable
from alb.core.one_worker import OneWorkerLine
from alb.core.schema import Amount, Positive, Stations
from alb.core.times import Times


@dataclass(frozen=True, kw_only=True)
class HierarchicalSettings(GoalSettings):
    worker_cost: dict[str, Amount]
    stations: Stations | None = None
    cycle_time: Positive | None = None
    demand: dict[str, Amount] | None = None


class HierarchicalInstance(OneWorkerLine):
    kind = "hierarchical"
    Settings = HierarchicalSettings

    def __init__(self, case: Case, settings: HierarchicalSettings) -> None:
        super().__init__(case, settings)
        self.line = Line.of(case.table)
        self.times = Times.of(case.table, settings.worker_cost)
        self.shares = shares_of(self.times.models, settings.demand)
        self.wages = tuple(settings.worker_cost.values())
        self.cost_ticks = Ticks.fitting(self.wages, "worker costs")
        self.stations = settings.stations
        self.staff_all = self.stations is not None
        self.cycle_time = settings.cycle_time
        if self.stations is None and self.cycle_time is None:
            raise InputError("give stations=K for the front of cycle time and cost, or cycle_time=C for least cost")
        self.aim_at(("cycle_time", "cost") if self.cycle_time is None else ("cost",))

    @classmethod
    def claim(cls, case: Case) -> int:
        return 4 if "worker_cost" in case.settings else 0

    def obstacles(self) -> list[str]:
        return contradictions(self.restrictions, self.stations) + unworkable(
            self.restrictions, self.times, self.cycle_time
        )

    def useful_stations(self) -> int:
        """The paper's upper bound (equation 22): over models, the most ⌈Σ time / max time⌉ of the fastest type."""

        def slowness(worker: int) -> tuple[int, Fraction]:
            beyond = sum(self.times.of_task(task, worker) is None for task in self.line.order)
            return beyond, sum(self.times.loads(self.line.order, worker), Fraction())

        columns = self.times.columns[min(range(len(self.wages)), key=slowness)]
        times = [[time for time in column if time] for column in columns]
        return max((ceil(sum(column) / max(column)) for column in times if column), default=1)

    def advice(self) -> list[str]:
        if self.stations is None or self.stations <= (useful := self.useful_stations()):
            return []
        return [f"With more than about {useful} stations, the longest task sets the shortest cycle time."]
