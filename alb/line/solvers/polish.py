"""The last pass over a finished plan: fewer operators, shorter setups and even loads. It worsens no objective."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from alb.core.checks import Plan
from alb.core.exact import Number
from alb.line.check import matching_of
from alb.line.draft import in_one_order
from alb.line.instance import LineInstance
from alb.line.model import LineModel, Station
from alb.line.plans import as_timed, plan_of
from alb.line.solvers.search.search import GATHERING, RETURNING, SMOOTHING, Effort, Search, search_for
from alb.line.timing import Timing

_STEPS_PER_TASK = 300
_MOST_STEPS, _MOST_STEPS_ON_A_FRONT = 60_000, 6000  # a few hundredths of a second, and there may be hundreds of plans
_MOST_TASKS_TIMED = 1_500_000  # each step times whole stations


def polished(problem: LineInstance, plan: Plan) -> Plan:
    model, search, values = problem.model, search_for(problem), problem.check(plan).objectives
    stations = as_timed(model, plan)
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
            stations, ceilings = found, _ceilings_of(problem, found)
    if "moves" in problem.objectives and model.today and 0 in model.today.costs:
        search = Search(dearer := _with_no_free_move(model), problem.restrictions)
        others = {name: most for name, most in ceilings.items() if name in problem.objectives and name != "moves"}
        stations = search.improved(stations, others, "moves", Effort(RETURNING, steps, rng)).best or stations
        assert dearer.today
        ceilings = _ceilings_of(problem, stations) | {"moves": matching_of(dearer, dearer.today, stations).cost}
    stations = search.smoothed(stations, ceilings, Effort(SMOOTHING, steps, rng))
    if "moves" in problem.objectives and model.is_ordered and problem.has_order_today:
        limit = values["cycle_time"] if "cycle_time" in problem.objectives else model.takt
        today = {task: rank for rank, task in enumerate(task for each in problem.standing for task in each.tasks)}
        stations = [_in_todays_order(model, each, today, limit) for each in stations]
    better = plan_of(model, stations)
    return plan if problem.check(better).violations else better


def _ceilings_of(problem: LineInstance, stations: Sequence[Station]) -> dict[str, Number]:
    return {"stations": len(stations), **problem.check(plan_of(problem.model, stations)).objectives}


def _with_no_free_move(model: LineModel) -> LineModel:
    """A move that is free is still not worth making for nothing. All the additions together stay under one tick."""
    assert model.today
    costs = [cost + model.move_ticks.unit / (len(model.line.tasks) + 1) for cost in model.today.costs]
    return replace(model, today=replace(model.today, costs=costs), most_moves=None)


def _in_todays_order(model: LineModel, station: Station, today: Mapping[int, int], limit: Number | None) -> Station:
    """Nobody should learn a new order of work for nothing. A task from elsewhere keeps its turn if it can."""
    assert model.today
    homes = [model.today.homes[task] for task in station.tasks]
    home = max((each for each in homes if each is not None), key=homes.count, default=-1)
    stayers = iter(
        sorted(
            (turn for turn, own in zip(station.turns, homes, strict=True) if own == home),
            key=lambda turn: today.get(turn.task, 0),
        )
    )
    turns = [next(stayers) if own == home else turn for turn, own in zip(station.turns, homes, strict=True)]
    familiar = station._replace(turns=in_one_order(model, turns))
    return familiar if familiar == station or limit is None or Timing(model, familiar).pace <= limit else station
