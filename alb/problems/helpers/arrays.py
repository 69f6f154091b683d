"""The instance as arrays of whole ticks, and what counting alone says about its cost."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.blocks import Blocks
from alb.core.checks import Plan
from alb.core.exact import NEVER, Ints, Ticks
from alb.core.precedence import packed
from alb.kernels.precedence import Precedence
from alb.kernels.station import StationRules
from alb.problems.helpers.instance import HelpersInstance


class Arrays(NamedTuple):
    """Workers are numbered by rising salary, and tasks block by block, so that arcs lead to higher numbers.

    A block holds the tasks that must share a station.
    """

    times: Ints  # [task, model]
    savings: Ints  # [task, model]
    skilled: NDArray[np.bool_]  # [task, worker]
    salary: Ints
    block_of: Ints
    block_at: Ints  # each block's first task, and the number of tasks
    pinned: Ints  # each block's station, or -1
    graph: Precedence  # of the blocks, like the rules
    rules: StationRules
    cycle: int
    station_cost: int
    helper_cost: int
    max_assignments: int  # more than any station could hold where there is no limit
    max_people: int


class Layout(NamedTuple):
    """A plan in the numbering of `Arrays`."""

    station_of: Ints  # by task
    helped: Ints
    post_of: Ints  # each worker's station, or -1


@dataclass(frozen=True)
class Compiled:
    problem: HelpersInstance
    blocks: Blocks
    arrays: Arrays
    unit: Fraction  # of cost
    tasks: Ints  # the problem's number for each task here
    workers: Ints

    @classmethod
    def of(cls, problem: HelpersInstance) -> "Compiled":
        settings, blocks = problem.settings, Blocks.of(problem.restrictions)
        block_at, tasks = packed(blocks.members)
        times, savings = [problem.time_of(task, False) for task in tasks], [problem.savings[task] for task in tasks]
        cycle = min(settings.cycle_time, sum(map(max, times), Fraction())) or Fraction(1)
        ticks = Ticks.fitting([cycle, *(value for row in times + savings for value in row)])
        salaries = list(settings.salary.values())
        prices = [settings.station_cost] * (len(tasks) + problem.restrictions.last_opening + 1) + [
            settings.helper_salary
        ] * len(tasks)
        money = Ticks.fitting(salaries + prices, "costs")
        workers = np.array(sorted(range(len(salaries)), key=salaries.__getitem__), np.int64)
        skilled = np.zeros((len(tasks), len(workers)), np.bool_)
        for row, task in zip(skilled, tasks, strict=True):
            row[list(problem.skilled[task])] = True
        rules = StationRules.of(problem.restrictions, blocks.members)
        count, no_limit = len(blocks.members), 2 * len(tasks) + len(workers)
        arrays = Arrays(
            np.array([list(map(ticks.count, row)) for row in times], np.int64),
            np.array([list(map(ticks.count, row)) for row in savings], np.int64),
            np.ascontiguousarray(skilled[:, workers]),
            np.array([money.count(salaries[worker]) for worker in workers], np.int64),
            np.repeat(np.arange(count), np.diff(block_at)),
            block_at,
            np.where(rules.last < NEVER, rules.last, -1),
            Precedence.of(count, blocks.arcs),
            rules,
            ticks.count(cycle),
            money.count(settings.station_cost),
            money.count(settings.helper_salary),
            min(settings.max_assignments or no_limit, no_limit),
            min(settings.max_people or no_limit, no_limit),
        )
        return cls(problem, blocks, arrays, money.unit, tasks, workers)

    def plan(self, layout: Layout) -> Plan:
        by_task, by_worker = np.argsort(self.tasks), np.argsort(self.workers)
        return self.problem.plan_of(
            layout.station_of[by_task].tolist(), layout.helped[by_task].tolist(), layout.post_of[by_worker].tolist()
        )

    def floors(self) -> dict[int, int]:
        """For each number of stations that a cheapest plan might have, a lower bound on the cost."""
        arrays = self.arrays
        useful = arrays.salary[arrays.skilled.any(axis=0)].tolist()
        most_staffed, last_pin = min(len(useful), len(arrays.pinned)), int(arrays.pinned.max())
        payroll = [0, *accumulate(useful)]
        staffed = [
            NEVER if (helpers := self.helpers_needed(count)) is None else payroll[count] + helpers * arrays.helper_cost
            for count in range(most_staffed + 1)
        ]
        # Only the stations before the last pin can be empty.
        floors = {
            stations: min(staffed[max(1, stations - max(last_pin, 0)) : stations + 1]) + stations * arrays.station_cost
            for stations in range(max(1, last_pin + 1), most_staffed + max(last_pin, 0) + 1)
        }
        return {stations: floor for stations, floor in floors.items() if floor < NEVER}

    def helpers_needed(self, stations: int) -> int | None:
        """The fewest helpers with which the work could fit so many staffed stations; None if it never does."""
        arrays = self.arrays
        helpers = int((arrays.times > arrays.cycle).any(axis=1).sum())
        for times, savings in zip(arrays.times.T, arrays.savings.T, strict=True):
            excess = int(times.sum()) - stations * arrays.cycle
            if excess > 0:
                helpers = max(helpers, 1 + int(np.searchsorted(np.cumsum(np.sort(savings)[::-1]), excess)))
        tasks = len(arrays.times)
        room = min(tasks, stations * arrays.max_assignments - tasks, stations * (arrays.max_people - 1))
        return helpers if helpers <= room else None


def blank_layout(arrays: Arrays) -> Layout:
    tasks, workers = arrays.skilled.shape
    return Layout(np.full(tasks, -1, np.int64), np.zeros(tasks, np.int64), np.full(workers, -1, np.int64))
