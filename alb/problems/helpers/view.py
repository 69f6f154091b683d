"""A plan with crews as a picture and as a table, and back from a table."""

from collections.abc import Sequence

from alb.core.case import Row
from alb.core.checks import Plan, known
from alb.core.errors import InputError
from alb.core.exact import plain, task_id
from alb.core.rows import group_by_station, tasks_in
from alb.core.view import Job, PlanView, Sheet, StationView
from alb.problems.helpers.instance import HelpersInstance

_YES = ("yes", "y", "true", "1", "x")
_NO = ("no", "n", "false", "0", "-", "")


def view_plan(problem: HelpersInstance, plan: Plan) -> PlanView:
    stations = tuple(_station_view(problem, station) for station in plan["stations"])
    crews = _crew_sheet(problem, plan)
    return PlanView(problem.times.models, problem.shares, stations, problem.settings.cycle_time, (crews,))


def _station_view(problem: HelpersInstance, station: Plan) -> StationView:
    names, helped = problem.line.tasks, station.get("helped", ())
    jobs = (
        Job(names[task], problem.time_of(task, names[task] in helped)) for task in known(problem.line, station["tasks"])
    )
    helpers = [f"{len(helped)} helper{'s' if len(helped) > 1 else ''}"] if helped else []
    return StationView(tuple(jobs), " + ".join([*station.get("crew", ()), *helpers]))


def _crew_sheet(problem: HelpersInstance, plan: Plan) -> Sheet:
    settings = problem.settings
    people: list[tuple[str | int | float, ...]] = []
    for number, station in enumerate(plan["stations"], 1):
        for worker, tasks in station.get("crew", {}).items():
            salary = plain(settings.salary[worker]) if worker in settings.salary else ""
            people.append((number, "skilled", worker, " ".join(tasks), salary))
        people += [(number, "helper", "", task, plain(settings.helper_salary)) for task in station.get("helped", ())]
    return Sheet("Crews", ("station", "role", "worker", "tasks", "salary"), tuple(people))


def rows_of(_: HelpersInstance, plan: Plan) -> list[Row]:
    found: list[Row] = []
    for number, station in enumerate(plan["stations"], 1):
        crew, helped = station.get("crew", {}), station.get("helped", ())
        doer = {task: worker for worker, tasks in crew.items() for task in tasks}
        cells = [(task, doer.get(task, ""), "yes" if task in helped else "no") for task in station["tasks"]]
        cells += [("", worker, "") for worker, tasks in crew.items() if not tasks]
        found += [
            {"station": str(number), "task": task, "worker": worker, "helped": mark}
            for task, worker, mark in cells or [("", "", "")]
        ]
    return found


def plan_from_rows(problem: HelpersInstance, rows: Sequence[Row]) -> Plan:
    stations = []
    for station in group_by_station(problem.line, rows):
        crew: dict[str, list[str]] = {}
        for row in station:
            if row.get("worker"):
                crew.setdefault(row["worker"], []).extend(tasks_in([row]))
        helped = tasks_in([row for row in station if _is_helped(row)])
        stations.append({"tasks": tasks_in(station), "crew": crew, "helped": helped})
    return {"stations": stations}


def _is_helped(row: Row) -> bool:
    mark = task_id(row.get("helped", "")).lower()
    if mark not in _YES + _NO:
        raise InputError(f"task {row.get('task', '')}: helped is '{row['helped']}', but must be yes or no")
    return mark in _YES
