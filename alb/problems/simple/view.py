"""A plan for the classic line as something to draw."""

from alb.core.checks import Plan
from alb.core.view import Loop, PlanView, station_view
from alb.problems.simple.instance import SimpleInstance


def view_plan(problem: SimpleInstance, plan: Plan) -> PlanView:
    """Each model is drawn, even where only their average has to fit."""
    times = problem.model_times
    stations = tuple(station_view(problem.line, times, station["tasks"]) for station in plan["stations"])
    panels = (Loop.of(plan),) if problem.u_shaped else ()
    return PlanView(times.models, problem.shares, stations, problem.cycle_time, panels, problem.averaged)
