"""What the problems with one worker a station have in common, and so what their shared solvers rely on."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from alb.core.checks import Plan
from alb.core.exact import NEVER, Ticks
from alb.core.margins import Margins
from alb.core.primitives import Homes, Parallel
from alb.core.problem import Problem
from alb.core.rule import Shortcut
from alb.core.times import Times
from alb.core.uncertainty import RESOLUTION
from alb.core.view import PlanView, station_view


class OneWorkerLine(Problem):
    """The objectives are the highest load, called `cycle_time`, and the sum of the stations' wages."""

    takes_rules = True
    plan_columns: ClassVar[tuple[str, ...]] = ("worker",)

    times: Times  # those that must fit the cycle time
    shares: tuple[Fraction, ...]
    wages: tuple[Fraction, ...]  # what a station costs with each worker
    cost_name = "cost"  # of the second objective
    cycle_time: Fraction | None = None
    stations: int | None  # at most
    staff_all = False  # a plan has exactly `stations`, and pays for the empty ones
    u_shaped = False
    named = False  # each worker stands at one station; otherwise workers are types that never run out
    margins: Margins | None = None  # what uncertain times add to a load
    needs: tuple[int, ...] = ()  # if given, each task's worker: a station has the highest that one of its tasks needs

    @cached_property
    def parallel(self) -> Parallel | None:
        """With parallel stations, a worker stands for a number of operators, and that number is the wage."""
        return self.restrictions.one(Parallel)

    @cached_property
    def homes(self) -> Homes | None:
        return self.restrictions.one(Homes)

    @property
    def budget(self) -> int | None:
        """The most that the wages may add up to."""
        return self.parallel.operators if self.parallel else None

    @property
    def station_limit(self) -> int | None:
        return min(filter(None, (self.stations, self.budget)), default=None)

    def ask(self, limits: Mapping[str, object], more: Sequence[str] = ()) -> None:
        """Put the question. Of two objectives, those whose limits the settings leave open are minimised."""
        offered = [name for name, limit in limits.items() if limit is None]
        self.any_plan_will_do = not (offered or more)
        self.aim_at((*offered, *more) or ("cycle_time",))
        unweighted = self.settings.weights is self.settings.prefer is None
        self.no_question = len(offered) == 2 and unweighted and set(limits) <= set(self.objectives)

    def plan_of(self, station_of: Sequence[int], worker_at: Sequence[int], back: Sequence[bool] = ()) -> Plan:
        """The plan for each task's station and each station's worker, from 0, and on a U-line each task's leg."""
        stations = zip(worker_at, self.line.by_station(station_of, len(worker_at)), strict=True)
        return {"stations": [{"worker": self.times.workers[worker], "tasks": tasks} for worker, tasks in stations]}

    def worker_of(self, station: dict[str, Any]) -> int:
        """The number of the worker at a station of a valid plan."""
        return self.times.workers.index(station["worker"])

    def view(self, plan: Plan) -> PlanView:
        """An unknown worker is drawn as the first."""
        number = {worker: place for place, worker in enumerate(self.times.workers)}
        stations = tuple(
            station_view(self.line, self.times, each["tasks"], number.get(each["worker"], 0), each["worker"])
            for each in plan["stations"]
        )
        return PlanView(self.times.models, self.shares, stations, self.cycle_time)

    @cached_property
    def grain(self) -> int:
        """The ticks to which a cycle time is rounded up."""
        return self.times.ticks.count(RESOLUTION) if self.margins else 1

    @cached_property
    def cost_ticks(self) -> Ticks:
        return Ticks.fitting(self.wages, "worker costs")

    @cached_property
    def prices(self) -> list[int]:
        return [self.cost_ticks.count(cost) for cost in self.wages]

    @cached_property
    def fastest(self) -> NDArray[np.int64]:
        """Each task's least ticks over the types, as [task, model]."""
        least = self.times.array.min(axis=0)
        return np.where(least == NEVER, 0, least)

    @cached_property
    def longest_cycle(self) -> int:
        """No station's load passes this, in ticks."""
        array = self.times.array
        everything = int(np.where(array == NEVER, 0, array).sum(axis=1).max())
        everything += self.margins.widest if self.margins else 0
        return everything if self.cycle_time is None else min(everything, self.times.ticks.count(self.cycle_time))

    @cached_property
    def most_stations(self) -> int:
        """Enough stations for some plan at every point of the front."""
        if self.staff_all and self.stations is not None:
            return self.stations
        restrictions = self.restrictions
        busy = len(self.line.tasks)  # past the last opening, no station need be empty
        if len(self.wages) == 1 and Shortcut.MERGING in restrictions.shortcuts:
            # There, two neighbours can merge unless they overrun the cycle time or hold tasks to keep apart.
            cycle = self.longest_cycle if self.cycle_time is not None else int(self.fastest.max())
            busy = min(busy, 2 * (int(self.fastest.max(axis=1).sum()) // max(cycle, 1) + len(restrictions.apart)) + 1)
        return min(restrictions.last_opening + 1 + busy, self.station_limit or NEVER)

    def least_cycle(self, stations: int) -> int:
        return max(int(self.fastest.max()), -(-int(self.fastest.sum(axis=0).max()) // stations))

    def least_stations(self, cycle: int) -> int:
        if self.staff_all:
            return self.most_stations
        return max(self.restrictions.least_stations, -(-int(self.fastest.sum(axis=0).max()) // max(cycle, 1)))
