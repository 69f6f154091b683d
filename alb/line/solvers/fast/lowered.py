"""A preset as the fast paths take it: a station has one worker, in whose place may stand a number of copies or a crew.

The objectives are the highest load, called `cycle_time`, and the sum of the stations' wages.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from alb.core.checks import Plan
from alb.core.errors import InputError
from alb.core.exact import NEVER, Ints, Ticks
from alb.core.rule import Shortcut
from alb.core.times import Times
from alb.line.instance import LineInstance, cached_for
from alb.line.model import Station, Turn
from alb.line.plans import plan_of
from alb.line.presets import HIERARCHICAL, LINE, WORKERS
from alb.line.solvers.fast.margins import Margins


class Lowered:
    def __init__(self, problem: LineInstance) -> None:
        """Raises InputError if the numbers have too many digits to be counted exactly."""
        self.model = model = problem.model
        self.line, self.restrictions, self.cycle_time, self.stations = (
            model.line,
            problem.restrictions,
            model.takt,
            model.most_stations,
        )
        self.objectives, self.weights, self.any_plan_will_do = (
            problem.objectives,
            problem.weights,
            problem.any_plan_will_do,
        )
        self.u_shaped, self.named, self.parallel = model.u_shaped, model.staff.named, model.most_copies is not None
        self.staff_all = model.fixed_stations is not None  # and pay for the empty ones
        self.budget = model.most_operators  # the most that the wages may add up to
        self.station_limit = min(filter(None, (self.stations, self.budget)), default=None)
        self.cost_name = (
            "operators" if self.parallel else "cost" if model.preset in (HIERARCHICAL, WORKERS) else "stations"
        )
        self.margins: Margins | None = None
        self.times, self.needs = model.times, tuple[int, ...]()
        """If there are `needs`, a station has the highest worker that one of its tasks needs."""
        self.wages = model.staff.wages or (Fraction(not self.named),) * len(model.staff.names)
        if model.preset is WORKERS and not model.ticks.exact:  # it has no takt, so its plans stay valid
            self.times = model.times.rounded_down(model.ticks)
        elif self.parallel or model.z is not None:
            self._count_copies_as_workers()
        self.grain = self.times.ticks.count(model.resolution or self.times.ticks.unit)
        """The ticks to which a cycle time is rounded up."""
        self.cost_ticks = Ticks.fitting(self.wages, "worker costs")
        self.prices = [self.cost_ticks.count(cost) for cost in self.wages]

    def _count_copies_as_workers(self) -> None:
        """Each number of copies becomes a worker who is so many times as fast and as dear."""
        model, most, counts = self.model, self.model.most_copies or 1, [1]
        if model.needs:
            counts = sorted({1, *(min(need, most) for need in model.needs)})
            self.needs = tuple(counts.index(min(need, most)) for need in model.needs if len(counts) > 1)
        elif self.parallel:
            useful = model.fewest_copies(model.line.order) if model.takt else most
            counts = list(range(1, 1 + min(most, useful, self.budget or useful)))
        finer = (model.resolution, model.takt or model.resolution) if model.resolution else ()
        alone = model.times.columns[0]
        columns = tuple(tuple(tuple(time and time / count for time in column) for column in alone) for count in counts)
        self.wages, self.times = (
            tuple(map(Fraction, counts)),
            Times(tuple(map(str, counts)), model.times.models, columns, finer),
        )
        if model.z is not None:
            self.margins = Margins.of(model.spreads, [model.z / self.times.ticks.unit / count for count in counts])

    def plan_of(self, station_of: Sequence[int], worker_at: Sequence[int], back: Sequence[bool] = ()) -> Plan:
        """For each task's station and each station's worker. Without `back`, tasks go on the way out where they can."""
        back = back or (self.line.return_leg(station_of) if self.u_shaped else [False] * len(station_of))
        turns: list[list[Turn]] = [[] for _ in worker_at]
        for task in self.line.order:
            turns[station_of[task]].append(Turn(task, 0, back[task]))
        crews = ((0,) * int(self.wages[worker]) if self.parallel else (worker,) for worker in worker_at)
        return plan_of(self.model, map(Station, map(tuple, turns), crews), staffed=not self.model.staff.identical)

    def worker_of(self, station: dict[str, Any]) -> int:
        """The number of the worker at a station of a valid plan."""
        if "worker" in station:
            return self.times.workers.index(station["worker"])
        return max(worker for worker, wage in enumerate(self.wages) if wage <= station.get("operators", 1))

    @cached_property
    def fastest(self) -> Ints:
        """Each task's least ticks over the types, as [task, model]."""
        least = self.times.array.min(axis=0)
        return np.where(least == NEVER, 0, least)

    @cached_property
    def setups(self) -> Any:
        return self.model.setups and self.model.setups.in_ticks(self.times.ticks.count)

    @cached_property
    def longest_cycle(self) -> int:
        """No station's load passes this, in ticks."""
        array = self.times.array
        everything = int(np.where(array == NEVER, 0, array).sum(axis=1).max())
        everything += self.margins.widest if self.margins else 0
        everything += len(self.line.tasks) * int(np.max(self.setups[1:])) if self.setups else 0
        return min(everything, self.times.ticks.count(self.cycle_time))

    @cached_property
    def most_stations(self) -> int:
        """Enough stations for some plan at every point of the front."""
        if self.model.fixed_stations:
            return self.model.fixed_stations
        restrictions, model = self.restrictions, self.model
        busy = len(self.line.tasks)  # past the last opening, no station need be empty
        is_plain = len(self.wages) == 1 and not (model.is_ordered or model.today or self.margins or self.parallel)
        if is_plain and Shortcut.MERGING in restrictions.shortcuts:
            # There, two neighbours can merge unless they overrun the cycle time or hold tasks to keep apart.
            cycle = self.longest_cycle if self.cycle_time is not None else int(self.fastest.max())
            busy = min(busy, 2 * (int(self.fastest.max(axis=1).sum()) // max(cycle, 1) + len(restrictions.apart)) + 1)
        return min(restrictions.last_opening + 1 + busy, self.station_limit or NEVER)

    def least_cycle(self, stations: int) -> int:
        return max(
            int(self.fastest.max()), -(-int(self.fastest.sum(axis=0).max()) // (stations * len(self.model.positions)))
        )

    def least_stations(self, cycle: int) -> int:
        if self.staff_all:
            return self.most_stations
        room = max(cycle * len(self.model.positions), 1)
        return max(self.restrictions.least_stations, -(-int(self.fastest.sum(axis=0).max()) // room))


lowered = cached_for(Lowered)


@cached_for
def is_fast(problem: LineInstance) -> bool:
    """Whether the fast paths are right for it: it is a preset, and they can count its times exactly."""
    try:
        is_preset = problem.model.preset is not LINE and not (problem.model.is_repair_or_locked or problem.opaque)
        return is_preset and lowered(problem) is not None and problem.model.ticks.exact
    except InputError:
        return False
