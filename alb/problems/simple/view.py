"""A plan for the classic line as something to draw."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from alb.core.checks import Plan, known
from alb.core.errors import InputError
from alb.core.uncertainty import Variances, total_of, variances_of
from alb.core.view import Loop, PlanView, StationView, station_view
from alb.problems.simple.instance import SimpleInstance


def view_plan(problem: SimpleInstance, plan: Plan) -> PlanView:
    """Each model is drawn, even where only their average has to fit."""
    variances = problem.uncertain.variances if problem.uncertain else {}
    with suppress(InputError):  # while their rule is off, spreads that make no sense are no reason to refuse a plan
        variances = variances or variances_of(problem.case.table)
    stations = tuple(_station(problem, station, variances) for station in plan["stations"])
    panels = (Loop.of(plan),) if problem.u_shaped else ()
    return PlanView(problem.model_times.models, problem.shares, stations, problem.cycle_time, panels, problem.averaged)


def _station(problem: SimpleInstance, station: dict[str, Any], variances: Variances) -> StationView:
    view = station_view(problem.line, problem.model_times, station["tasks"])
    if not (variances or problem.sharing):
        return view
    tasks, operators = known(problem.line, station["tasks"]), max(1, station.get("operators", 1))
    loads = problem.loads(tasks) if problem.uncertain else []
    margins = tuple(load.value - load.mean for load in loads)
    return replace(view, operators=operators, margins=margins, variances=total_of(variances, tasks))
