"""The instance as arrays for the kernels. Levels are numbered from 0, and one more number stands for outside."""

from typing import NamedTuple

import numpy as np

from alb.core.blocks import forced_groups
from alb.core.exact import Floats, Ints
from alb.core.precedence import packed
from alb.kernels.jit import inline
from alb.kernels.precedence import Precedence
from alb.kernels.station import EXCESS, IN, StationRules, tally
from alb.problems.uline.instance import ULineInstance


class Arrays(NamedTuple):
    size: Ints  # [task]: ticks of its slowest model
    capacity: int
    level: Ints  # [task]
    amounts: Floats  # [task, column]: its time for each model, then the time that it takes in each period
    totals: Floats  # [model]
    regular_time: Floats  # [period]
    overtime_rate: Floats  # [period]
    graph: Precedence
    rules: StationRules
    mates_at: Ints  # the other tasks that must share its station
    mates: Ints
    pin: Ints  # [task]: its station, or -1


def arrays_of(problem: ULineInstance) -> Arrays:
    line, workforce, count = problem.line, problem.workforce, len(problem.line.tasks)
    times = np.array(problem.times.columns[0], np.float64).T
    mates: list[list[int]] = [[] for _ in range(count)]
    for group in forced_groups(problem.restrictions, straight=False):
        for task in group:
            mates[task] = [other for other in group if other != task]
    return Arrays(
        np.ascontiguousarray(problem.longest.array[0, :, 0]),
        problem.longest.ticks.count(problem.cycle_time),
        np.searchsorted(workforce.levels, problem.levels).astype(np.int64),
        np.ascontiguousarray(np.hstack((times, times @ np.array(workforce.demand, np.float64)))),
        np.array(problem.totals, np.float64),
        np.array(workforce.regular_time, np.float64),
        np.array(workforce.overtime_rate, np.float64),
        Precedence.of(count, line.arcs),
        StationRules.of(problem.restrictions),
        *packed(mates),
        np.array([problem.restrictions.pinned.get(task, -1) for task in range(count)], np.int64),
    )


def summed(arrays: Arrays, station_of: Ints) -> tuple[Floats, Ints]:
    """Each station's amounts and level."""
    stations = int(station_of.max()) + 1
    amounts, levels = np.zeros((stations, arrays.amounts.shape[1])), np.zeros(stations, np.int64)
    np.add.at(amounts, station_of, arrays.amounts)
    np.maximum.at(levels, station_of, arrays.level)
    return amounts, levels


@inline
def imbalance_of(arrays: Arrays, amounts: Floats, station: int, stations: int) -> float:
    imbalance = 0.0
    for model in range(len(arrays.totals)):
        imbalance += abs(amounts[station, model] - arrays.totals[model] / stations)
    return imbalance


@inline
def overtime_pay(arrays: Arrays, amounts: Floats, station: int, period: int, slowness: float) -> float:
    needed = amounts[station, len(arrays.totals) + period] * slowness
    return arrays.overtime_rate[period] * max(0.0, needed - arrays.regular_time[period])


@inline
def broken_rules(arrays: Arrays, station_of: Ints, state: Ints, task: int) -> int:
    """Put the task in its station's state. Return twice the faults that this adds and the stations by which it misses
    its pin, plus its mates elsewhere. Summed over the tasks, that counts everything twice."""
    if not arrays.rules.active:
        return 0
    station, before = station_of[task], state[EXCESS]
    tally(arrays.rules, state, task, IN)
    broken = 2 * (state[EXCESS] - before + (abs(arrays.pin[task] - station) if arrays.pin[task] >= 0 else 0))
    for link in range(arrays.mates_at[task], arrays.mates_at[task + 1]):
        broken += station_of[arrays.mates[link]] != station
    return broken
