"""The instance: its settings and data, and how a plan is written down."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from typing import Literal

from alb.core.case import Case, Row
from alb.core.checks import Plan, for_model
from alb.core.errors import InputError
from alb.core.exact import show
from alb.core.line import GoalSettings, Line, shares_of
from alb.core.obstacles import contradictions, unworkable
from alb.core.one_worker import OneWorkerLine
from alb.core.rows import group_by_station, on_return_leg, tasks_in, two_legs
from alb.core.schema import Amount, Positive, Stations
from alb.core.times import Times


@dataclass(frozen=True, kw_only=True)
class SimpleSettings(GoalSettings):
    cycle_time: Positive | None = None
    available_time: Positive | None = None
    units: Positive | None = None
    stations: Stations | None = None
    demand: dict[str, Amount] | None = None
    load: Literal["each", "average"] = "each"
    layout: Literal["straight", "u"] = "straight"


class SimpleInstance(OneWorkerLine):
    kind = "simple"
    closing_seconds_per_task = 3e-5
    Settings = SimpleSettings
    plan_columns = ("leg",)
    wages = (Fraction(1),)
    cost_name = "stations"

    def __init__(self, case: Case, settings: SimpleSettings) -> None:
        super().__init__(case, settings)
        self.line = Line.of(case.table)
        self.model_times = Times.of(case.table)
        self.shares = shares_of(self.model_times.models, settings.demand)
        self.averaged = settings.load == "average"
        self.times = self.model_times.averaged(self.shares) if self.averaged else self.model_times
        self.cycle_time = _cycle_time(settings)
        self.stations = settings.stations
        self.u_shaped = settings.layout == "u"
        self.any_plan_will_do = self.cycle_time is not None and self.stations is not None
        if self.stations is not None:
            self.aim_at(("cycle_time",))
        else:
            self.aim_at(("stations", "cycle_time") if self.cycle_time is None else ("stations",))
        self.no_question = len(self.objectives) > 1 and settings.weights is settings.prefer is None

    @classmethod
    def claim(cls, case: Case) -> int:
        return 1

    def obstacles(self) -> list[str]:
        straight = not self.u_shaped
        reasons = contradictions(self.restrictions, self.stations, straight=straight)
        reasons += unworkable(self.restrictions, self.times, self.cycle_time, straight=straight)
        if not reasons and self.cycle_time is not None and self.stations is not None:
            work, model = max(zip(self.times.loads(self.line.order), self.times.models, strict=True))
            if work > self.stations * self.cycle_time:
                reasons.append(
                    f"the tasks take {show(work)}{for_model(model)}, more than {self.stations} stations can do "
                    f"in a cycle time of {show(self.cycle_time)}. It takes at least "
                    f"{-(-work // self.cycle_time)} stations, or a cycle time of {show(work / self.stations)}"
                )
        return reasons

    def plan_of(self, station_of: Sequence[int], worker_at: Sequence[int] | int, back: Sequence[bool] = ()) -> Plan:
        """The workers are alike, so their number will do. Without `back`, tasks go on the way out where they can."""
        tasks = self.line.by_station(station_of, worker_at if isinstance(worker_at, int) else len(worker_at))
        if not self.u_shaped:
            return {"stations": [{"tasks": each} for each in tasks]}
        returning = set(compress(self.line.tasks, back or self.line.return_leg(station_of)))
        return {"stations": [two_legs(each, returning) for each in tasks]}

    def rows(self, plan: Plan) -> list[Row]:
        return [
            {"station": str(number), "task": task}
            | ({"leg": "back" if task in station.get("back", ()) else "out"} if self.u_shaped else {})
            for number, station in enumerate(plan["stations"], 1)
            for task in station["tasks"] or [""]
        ]

    def plan_from(self, rows: Sequence[Row]) -> Plan:
        returning = {row.get("task", "") for row in rows if on_return_leg(row)}
        stations = [tasks_in(station) for station in group_by_station(self.line, rows)]
        if self.u_shaped or returning:
            return {"stations": [two_legs(tasks, returning) for tasks in stations]}
        return {"stations": [{"tasks": tasks} for tasks in stations]}


def _cycle_time(settings: SimpleSettings) -> Fraction | None:
    if settings.available_time is None and settings.units is None:
        return settings.cycle_time
    if settings.available_time is None or settings.units is None:
        raise InputError("available_time and units go together: the cycle time is their quotient")
    if settings.cycle_time is not None:
        raise InputError("give either cycle_time, or available_time and units; add cycle_time=null to drop it")
    return settings.available_time / settings.units
