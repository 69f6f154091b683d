"""The last pass over a finished plan: fewer operators, shorter setups and even loads. It worsens no objective."""

import numpy as np

from alb.core.checks import Plan
from alb.line.instance import LineInstance
from alb.line.plans import plan_of, stations_in
from alb.line.solvers.search.search import GATHERING, SMOOTHING, Effort, search_for
from alb.line.timing import Timing

_STEPS_PER_TASK = 300
_MOST_STEPS, _MOST_STEPS_ON_A_FRONT = 60_000, 6000  # a few hundredths of a second, and there may be hundreds of plans
_MOST_TASKS_TIMED = 1_500_000  # each step times whole stations


def polished(problem: LineInstance, plan: Plan) -> Plan:
    model, search, values = problem.model, search_for(problem), problem.check(plan).objectives
    stations = [station._replace(turns=tuple(Timing(model, station).turns)) for station in stations_in(model, plan)]
    steps = min(
        _STEPS_PER_TASK * len(model.line.tasks), _MOST_STEPS if len(problem.objectives) == 1 else _MOST_STEPS_ON_A_FRONT
    )
    steps, rng = min(steps, _MOST_TASKS_TIMED // max(len(each.turns) for each in stations)), np.random.default_rng(0)
    ceilings = {"stations": len(stations), **values}
    if model.hands > 1 and not {"operators", "cost"} & set(problem.objectives):
        fewer = {**ceilings, "operators": values["operators"] - 1} | (
            {} if "cycle_time" in problem.objectives else {"cycle_time": model.takt or values["cycle_time"]}
        )
        if found := search.improved(stations, fewer, "operators", Effort(GATHERING, steps, rng)).best:
            stations, ceilings = found, {"stations": len(found), **problem.check(plan_of(model, found)).objectives}
    better = plan_of(model, search.smoothed(stations, ceilings, Effort(SMOOTHING, steps, rng)))
    return plan if problem.check(better).violations else better
