"""Evens out the loads of a finished plan, without worsening an objective."""

import numpy as np

from alb.core.checks import Plan
from alb.problems.simple.instance import SimpleInstance
from alb.solvers.arrays import Arrays, Balance
from alb.solvers.local_search.search import Effort, LocalSearch

_STEPS_PER_TASK = 600
_MOST_STEPS = 600_000  # a few hundredths of a second
_MOST_STEPS_ON_A_FRONT = 20_000  # it may have hundreds of plans
_HEAT = 0.01


def smoothed(problem: SimpleInstance, plan: Plan) -> Plan:
    arrays, index, stations = Arrays.of(problem, [1]), problem.line.index, len(plan["stations"])
    station_of, back = np.zeros((2, len(index)), np.int64)
    for number, station in enumerate(plan["stations"]):
        station_of[[index[task] for task in station["tasks"]]] = number
        back[[index[task] for task in station.get("back", ())]] = 1
    start = Balance.of(arrays, arrays.by_block(station_of), np.zeros(stations, np.int64), arrays.by_block(back))
    steps = min(_STEPS_PER_TASK * len(index), _MOST_STEPS if len(problem.objectives) == 1 else _MOST_STEPS_ON_A_FRONT)
    even = LocalSearch(arrays).smoothed(start, Effort(steps, _HEAT, np.random.default_rng(0)))
    if even is start:
        return plan
    return problem.plan_of(arrays.by_task(even.station_of).tolist(), stations, (arrays.by_task(even.back) > 0).tolist())
