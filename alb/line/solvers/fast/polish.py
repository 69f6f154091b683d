"""The last pass over a finished plan: fewer parallel stations, and even loads. It worsens no objective."""

import numpy as np

from alb.core.checks import Plan
from alb.core.exact import Ints
from alb.line.instance import LineInstance
from alb.line.solvers.fast.annealing.search import Effort, LocalSearch
from alb.line.solvers.fast.arrays import Arrays, Balance
from alb.line.solvers.fast.lowered import lowered

_STEPS_PER_TASK = 600
_MOST_STEPS = 600_000  # a few hundredths of a second
_MOST_STEPS_ON_A_FRONT = 20_000  # it may have hundreds of plans
_SMOOTHING_HEAT, _SPLITTING_HEAT = 0.01, 0.1
_MOST_FAILED_SPLITS = 8


def polished(instance: LineInstance, plan: Plan) -> Plan:
    problem = lowered(instance)
    arrays, index, rng = Arrays.of(instance, problem.prices), problem.line.index, np.random.default_rng(0)
    station_of, back = np.zeros((2, len(index)), np.int64)
    for number, station in enumerate(plan["stations"]):
        station_of[[index[task] for task in station["tasks"]]] = number
        back[[index[task] for task in station.get("back", ())]] = 1
    worker_at = np.array([problem.worker_of(station) for station in plan["stations"]])
    best = start = Balance.of(arrays, arrays.by_block(station_of), worker_at, arrays.by_block(back))
    steps = min(_STEPS_PER_TASK * len(index), _MOST_STEPS if len(problem.objectives) == 1 else _MOST_STEPS_ON_A_FRONT)
    search = LocalSearch(arrays)
    if problem.parallel and not problem.needs:
        capacity = start.peak if problem.cycle_time is None else problem.longest_cycle
        best = _with_fewer_parallel(arrays, search, start, capacity, Effort(steps // 2, _SPLITTING_HEAT, rng))
    best = search.smoothed(best, Effort(steps, _SMOOTHING_HEAT, rng))
    if best is start:
        return plan
    station_of, back = arrays.by_task(best.station_of), arrays.by_task(best.back)
    return problem.plan_of(station_of.tolist(), best.worker_at.tolist(), (back > 0).tolist())


def _with_fewer_parallel(arrays: Arrays, search: LocalSearch, best: Balance, capacity: int, effort: Effort) -> Balance:
    """An operator of a parallel station gets a station of their own, wherever the line can then be made to fit.

    Under parallel=any, worker w is w + 1 operators.
    """
    tried, failures = 0, 0
    while failures < _MOST_FAILED_SPLITS and tried < 2 * len(parallel := np.flatnonzero(best.worker_at)):
        if len(best.worker_at) == arrays.stations:
            break
        split = _split(arrays, best, parallel[tried // 2], alone_first=tried % 2 == 0)
        if not _may_fit(arrays, split, capacity):
            tried += 1
            continue
        fitted = search.fitted(split, capacity, best.cost, effort)
        if fitted and fitted.moves <= best.moves and _in_parallel(fitted) < _in_parallel(best):
            best = fitted
        else:
            tried, failures = tried + 1, failures + 1
    return best


def _may_fit(arrays: Arrays, balance: Balance, capacity: int) -> bool:
    """Whether each task has a station with enough operators for it alone. The search cannot join tasks again."""
    station_of = arrays.by_task(balance.station_of)
    if any(station_of[one] != station_of[other] for one, other in arrays.restrictions.together):
        return False
    return bool((arrays.alone[balance.worker_at.max()] <= capacity).all())


def _in_parallel(balance: Balance) -> int:
    """The operators who share their station."""
    return int((balance.worker_at + 1)[balance.worker_at > 0].sum())


def _split(arrays: Arrays, balance: Balance, station: int, *, alone_first: bool) -> Balance:
    """Two stations in place of one, which share its tasks in the order of the work and by their operators."""
    tasks, others = np.flatnonzero(balance.station_of == station), balance.worker_at[station] - 1
    # The return leg passes the later station first.
    tasks = np.append(tasks[balance.back[tasks] == 0], tasks[balance.back[tasks] > 0][::-1])
    times = arrays.times[0, tasks].max(axis=1)
    share = (1 if alone_first else others + 1) / (others + 2)
    station_of: Ints = balance.station_of + (balance.station_of > station)
    station_of[tasks] += times.cumsum() - times / 2 > share * times.sum()
    pair = [0, others] if alone_first else [others, 0]
    worker_at = np.concatenate([balance.worker_at[:station], pair, balance.worker_at[station + 1 :]])
    return Balance.of(arrays, station_of, worker_at, balance.back)
