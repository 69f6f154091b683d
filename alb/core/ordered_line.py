"""What the problems have in common whose loads depend on the order of work in a station."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from alb.core.case import Case
from alb.core.checks import Plan, Verdict, overloads, skill_violations, smoothness_of, too_many_stations
from alb.core.exact import NEVER, Ints, Number, show
from alb.core.line import Line
from alb.core.obstacles import contradictions, unworkable
from alb.core.one_worker import OneWorkerLine
from alb.core.restrictions import Restrictions
from alb.core.takt import TaktSettings
from alb.core.times import ANYONE
from alb.core.view import Lane, PlanView, StationView, last_end, station_view

EITHER = -1
"""In place of the one operator who may do a task."""

Turn = tuple[int, int]
"""A task and its operator."""


@dataclass(frozen=True)
class SetupTicks:
    """Tasks of one kind have the same setups, which keeps the tables of a long line small."""

    kinds: Ints  # [task]
    forward: Ints  # [kind before, kind after]
    backward: Ints


class OrderedLine(OneWorkerLine):
    """Each of a station's operators works through a sequence of tasks, and its load is the time when all are done."""

    wages: tuple[Fraction, ...] = (Fraction(1),)
    cost_name = "stations"
    chosen_by_settings = True
    closing_seconds_per_task = 1.5e-4

    operators: tuple[str, ...] = ("",)  # the names of those that a station may have
    sides: tuple[int, ...] = ()  # if given, the operator who must do each task, or EITHER
    setup_ticks: SetupTicks | None = None

    def __init__(self, case: Case, settings: TaktSettings) -> None:
        super().__init__(case, settings)
        self.line = Line.of(case.table)
        self.cycle_time, self.stations = settings.takt, settings.stations

    @abstractmethod
    def station_of(self, turns: Sequence[Turn]) -> dict[str, Any]:
        """A station of a plan. The turns keep precedence, and are in each operator's working order."""

    @abstractmethod
    def turns_of(self, station: dict[str, Any]) -> list[Turn]:
        """The inverse, for a station of a valid plan."""

    @abstractmethod
    def lanes_of(self, station: dict[str, Any]) -> tuple[Lane, ...]:
        """When each operator does what, in exact numbers. The station may have violations."""

    def plan_in_order(self, stations: Iterable[Sequence[Turn]]) -> Plan:
        """The plan for each station's turns."""
        return {"stations": list(map(self.station_of, stations))}

    def view(self, plan: Plan) -> PlanView:
        return PlanView(self.times.models, self.shares, tuple(map(self._timed, plan["stations"])), self.cycle_time)

    def _timed(self, station: dict[str, Any]) -> StationView:
        lanes = self.lanes_of(station)
        return StationView(
            station_view(self.line, self.times, station["tasks"]).jobs, operators=len(lanes), lanes=lanes
        )

    def verdict(self, found: list[str], stations: Sequence[list[str]], lanes: Sequence[tuple[Lane, ...]]) -> Verdict:
        """The end of a check, given what it has found so far, and each station's tasks and lanes."""
        found += skill_violations(self.line, self.times, [(ANYONE, tasks) for tasks in stations])
        found += too_many_stations(len(stations), self.stations)
        loads = [[last_end(own, model) for model in range(len(self.times.models))] for own in lanes]
        found += overloads(loads, self.times.models, self.cycle_time)
        peaks = list(map(max, loads))
        objectives: dict[str, Number] = {"stations": len(stations), "cycle_time": max(peaks, default=Fraction())}
        return Verdict(found, objectives, {"smoothness": smoothness_of(peaks)})

    def obstacles(self) -> list[str]:
        # Several operators can share tasks that one could not fit.
        tied = self.restrictions if len(self.operators) == 1 else Restrictions(self.line)
        reasons = contradictions(self.restrictions, self.stations) + unworkable(tied, self.times, self.cycle_time)
        if reasons or not (self.cycle_time and self.stations):
            return reasons
        work, room = max(self.times.loads(self.line.order)), len(self.operators) * self.cycle_time
        if work <= self.stations * room:
            return []
        return [
            f"the tasks take {show(work)}, more than {self.stations} stations can do in a cycle time of "
            f"{show(self.cycle_time)}. It takes at least {-(-work // room)} stations"
        ]

    @cached_property
    def longest_cycle(self) -> int:
        setups = self.setup_ticks
        longest_setup = int(max(setups.forward.max(), setups.backward.max())) if setups else 0
        everything = int(self.fastest.sum(axis=0).max()) + len(self.line.tasks) * longest_setup
        return min(everything, self.times.ticks.count(self.cycle_time))

    @cached_property
    def most_stations(self) -> int:
        return min(self.restrictions.last_opening + 1 + len(self.line.tasks), self.stations or NEVER)

    def least_cycle(self, stations: int) -> int:
        return super().least_cycle(stations * len(self.operators))

    def least_stations(self, cycle: int) -> int:
        return super().least_stations(cycle * len(self.operators))
