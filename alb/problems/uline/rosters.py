"""Gives a balance its best staffing: for the search, for a finished plan, and for a plan read from a table."""

from collections.abc import Sequence

from alb.core.case import Row
from alb.core.checks import Plan, known
from alb.core.exact import plain
from alb.core.rows import group_by_station, on_return_leg, tasks_in, two_legs
from alb.problems.uline.check import overtime
from alb.problems.uline.instance import ULineInstance
from alb.problems.uline.staffing import Post, Roster, best_roster
from alb.problems.uline.workforce import Move

_REMEMBERED_ROSTERS = 500


def roster_of(problem: ULineInstance, stations: Sequence[dict[str, list[str]]]) -> Roster:
    """The best staffing of these stations. One whose tasks nobody is qualified for gets the highest level."""
    workforce, posts = problem.workforce, []
    for station in stations:
        tasks = known(problem.line, station["tasks"])
        needs = tuple(problem.needs[tasks].sum(axis=0).tolist())
        posts.append(Post(min(problem.level_of(tasks), workforce.levels[-1]), needs))
    if tuple(posts) not in problem.rosters:
        if len(problem.rosters) == _REMEMBERED_ROSTERS:
            del problem.rosters[next(iter(problem.rosters))]
        problem.rosters[tuple(posts)] = best_roster(workforce, posts)
    return problem.rosters[tuple(posts)]


def restaffed(problem: ULineInstance, plan: Plan) -> Plan:
    """Give the balance its best staffing, and state each worker's overtime."""
    anew = {"stations": plan["stations"], "staffing": roster_of(problem, plan["stations"]).staffing}
    best = plan if plan == anew else min(anew, plan, key=lambda each: problem.check(each).objectives["cost"])
    loads = [problem.times.loads(known(problem.line, station["tasks"])) for station in plan["stations"]]

    def hours(period: int, worker: dict[str, int]) -> int | float:
        move, station = Move(worker["from"], worker["to"]), worker["station"]
        return plain(overtime(problem, loads[station - 1], period, move)) if station else 0

    periods = enumerate(best["staffing"])
    staffing = [[worker | {"overtime": hours(period, worker)} for worker in workers] for period, workers in periods]
    return {"stations": plan["stations"], "staffing": staffing}


def plan_from_rows(problem: ULineInstance, rows: Sequence[Row]) -> Plan:
    """A table holds the balance; it gets the best staffing. Where it gives no legs, they are worked out too."""
    back = {row.get("task", "") for row in rows if on_return_leg(row)}
    tasks = [tasks_in(station) for station in group_by_station(problem.line, rows)]
    station_of = {task: number for number, each in enumerate(tasks) for task in each}
    if not any(row.get("leg", "").strip() for row in rows) and all(map(station_of.__contains__, problem.line.tasks)):
        laid_out = problem.stations_of([station_of[task] for task in problem.line.tasks])
        back = {task for station in laid_out for task in station["back"]}
    stations = [two_legs(each, back) for each in tasks]
    return {"stations": stations, "staffing": roster_of(problem, stations).staffing}
