"""A U-line plan as something to draw: the loop, and the staffing by period."""

from collections.abc import Iterator

from alb.core.checks import Plan
from alb.core.exact import plain
from alb.core.view import Loop, PlanView, Sheet, station_view
from alb.problems.uline.check import overtime
from alb.problems.uline.instance import ULineInstance
from alb.problems.uline.workforce import Move


def view_plan(problem: ULineInstance, plan: Plan) -> PlanView:
    stations = plan["stations"]
    views = tuple(
        station_view(problem.line, problem.times, station["tasks"], staff=_levels_at(plan, number))
        for number, station in enumerate(stations, 1)
    )
    loads = {number: list(map(each.load, range(len(problem.shares)))) for number, each in enumerate(views, 1)}

    def lines() -> Iterator[tuple[str | int | float, ...]]:
        for period, workers in zip(problem.workforce.periods, plan["staffing"], strict=False):
            for worker in workers:
                move, station = Move(worker["from"], worker["to"]), worker["station"]
                at_work = station in loads and move in problem.workforce.paces
                extra = plain(overtime(problem, loads[station], period, move)) if at_work else 0
                place = station or ("none" if move.after is None else "spare")
                yield (
                    period + 1,
                    place,
                    move.after if move.after is not None else move.before or 0,
                    _change(move),
                    extra,
                )

    sheet = Sheet("Staffing", ("Period", "Station", "Level", "Change", "Overtime"), tuple(lines()))
    return PlanView(problem.times.models, problem.shares, views, problem.cycle_time, (Loop.of(plan), sheet))


def _levels_at(plan: Plan, station: int) -> str:
    levels = [str(worker["to"]) for workers in plan["staffing"] for worker in workers if worker["station"] == station]
    return "level " + "/".join(levels[:1] if len(set(levels)) == 1 else levels) if levels else ""


def _change(move: Move) -> str:
    if move.before is None:
        return "hired"
    if move.after is None:
        return "fired"
    return "kept" if move.before == move.after else f"trained from level {move.before}"
