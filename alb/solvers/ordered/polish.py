"""The last pass over a finished plan: fewer operators, shorter setups and even loads. It worsens no objective."""

from typing import Any

import numpy as np

from alb.core.checks import Plan
from alb.core.ordered_line import OrderedLine
from alb.solvers.arrays import Arrays, Balance
from alb.solvers.local_search.search import Effort, LocalSearch

_STEPS_PER_TASK = 1000
_MOST_STEPS = 200_000  # a few hundredths of a second
_MOST_STEPS_ON_A_FRONT = 20_000
_MOST_TASKS_TIMED = 3_000_000  # each step times whole stations
_SMOOTHING_HEAT, _GATHERING_HEAT = 0.01, 0.02


def polished(problem: OrderedLine, plan: Plan) -> Plan:
    arrays, rng = Arrays.with_crews(problem), np.random.default_rng(0)
    best, search = Balance.in_order(problem, arrays, _closed_up(problem, plan)), LocalSearch(arrays)
    steps = min(_STEPS_PER_TASK * arrays.tasks, _MOST_STEPS if len(problem.objectives) == 1 else _MOST_STEPS_ON_A_FRONT)
    steps = min(steps, _MOST_TASKS_TIMED // int(np.bincount(best.station_of).max()))
    if len(problem.operators) > 1 and "operators" not in problem.objectives:
        capacity = best.peak if "cycle_time" in problem.objectives else problem.longest_cycle
        best = search.cheapened(best, capacity, 0, Effort(steps, _GATHERING_HEAT, rng)).with_least_crews(arrays)
    best = search.smoothed(best, Effort(steps, _SMOOTHING_HEAT, rng))
    return best.plan_in_order(problem, arrays)


def _closed_up(problem: OrderedLine, plan: Plan) -> Plan:
    """Without the empty stations that no rule calls for. Smoothing would give them work, and so operators."""
    kept: list[dict[str, Any]] = []
    for station in plan["stations"]:
        if station["tasks"] or len(kept) < problem.restrictions.last_opening:
            kept.append(station)
    return {"stations": kept}
