"""The instance, and its ties to the rest of the package."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from alb.core.case import Case, Row
from alb.core.checks import Plan, Verdict
from alb.core.errors import InputError
from alb.core.exact import Ticks
from alb.core.formulation import Formulation
from alb.core.lazy import deferred
from alb.core.line import Line, ZoningSettings, shares_of
from alb.core.obstacles import unworkable
from alb.core.problem import Problem
from alb.core.rows import staffed_plan, staffed_plan_of, staffed_rows
from alb.core.run import Run
from alb.core.schema import Amount, Positive, Stations
from alb.core.times import Times
from alb.core.view import PlanView, staffed_views
from alb.core.zoning import contradictions
from alb.problems.hierarchical.check import check


@dataclass(frozen=True, kw_only=True)
class HierarchicalSettings(ZoningSettings):
    worker_cost: dict[str, Amount]
    stations: Stations | None = None
    cycle_time: Positive | None = None
    demand: dict[str, Amount] | None = None


class Hierarchical(Problem):
    kind = "hierarchical"
    Settings = HierarchicalSettings
    plan_columns = ("worker",)
    encodings = {  # noqa: RUF012
        "keys": deferred("alb.problems.hierarchical.encodings", "PriorityKeys"),
        "stations": deferred("alb.problems.hierarchical.encodings", "StationChromosome"),
    }

    def __init__(self, case: Case, settings: HierarchicalSettings) -> None:
        super().__init__(case, settings)
        self.line = Line.of(case.table, settings)
        self.times = Times.of(case.table, settings.worker_cost)
        self.shares = shares_of(self.times.models, settings.demand)
        self.costs: tuple[Fraction, ...] = tuple(settings.worker_cost.values())
        self.cost_ticks = Ticks.fitting(self.costs, "worker costs")
        self.stations = settings.stations
        self.cycle_time = settings.cycle_time
        if self.stations is None and self.cycle_time is None:
            raise InputError("give stations=K for the front of cycle time and cost, or cycle_time=C for least cost")
        self.aim_at(("cycle_time", "cost") if self.cycle_time is None else ("cost",))

    @classmethod
    def claim(cls, case: Case) -> int:
        return 4 if "worker_cost" in case.settings else 0

    def obstacles(self) -> list[str]:
        return contradictions(self.line, self.stations) + unworkable(self.line, self.times, self.cycle_time)

    def useful_stations(self) -> int:
        """The paper's upper bound (equation 22): over models, the most ⌈Σ time / max time⌉ of the fastest type."""

        def slowness(worker: int) -> tuple[int, Fraction]:
            beyond = sum(self.times.of_task(task, worker) is None for task in self.line.order)
            return beyond, sum(self.times.loads(self.line.order, worker), Fraction())

        columns = self.times.columns[min(range(len(self.costs)), key=slowness)]
        times = [[time for time in column if time] for column in columns]
        return max((ceil(sum(column) / max(column)) for column in times if column), default=1)

    def advice(self) -> list[str]:
        if self.stations is None or self.stations <= (useful := self.useful_stations()):
            return []
        return [f"With more than about {useful} stations, the longest task sets the shortest cycle time."]

    def check(self, plan: Plan) -> Verdict:
        return check(self, plan)

    def formulate(self) -> Formulation:
        return deferred("alb.problems.hierarchical.mip", "HierarchicalModel")(self)

    def search(self, run: Run) -> None:
        with run.clock.paused():
            from alb.problems.hierarchical.auto import search
        search(self, run)

    def plan_of(self, station_of: Sequence[int], worker_at: Sequence[int]) -> Plan:
        """The plan for each task's station and each station's worker type, both from 0."""
        return staffed_plan_of(self.line, self.times.workers, station_of, worker_at)

    def view(self, plan: Plan) -> PlanView:
        return PlanView(self.times.models, self.shares, staffed_views(self.line, self.times, plan), self.cycle_time)

    def rows(self, plan: Plan) -> list[Row]:
        return staffed_rows(plan)

    def plan_from(self, rows: Sequence[Row]) -> Plan:
        return staffed_plan(self.line, rows)
