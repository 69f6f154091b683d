"""The independent check of a plan with crews and helpers."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from alb.core.checks import Plan, Verdict, known, overloads, shaped
from alb.problems.helpers.instance import HelpersInstance


@dataclass
class _Station:
    tasks: list[str]
    crew: dict[str, list[str]] = field(default_factory=dict)
    helped: list[str] = field(default_factory=list)


@dataclass
class _Plan:
    stations: list[_Station]


def check_plan(problem: HelpersInstance, plan: Plan) -> Verdict:
    settings, stations = problem.settings, shaped(plan, _Plan).stations
    found = problem.misplaced([station.tasks for station in stations])
    for number, station in enumerate(stations, 1):
        found += _crew_violations(problem, number, station)
        found += _helper_violations(problem, number, station)
    posts = Counter(worker for station in stations for worker in station.crew)
    found += [f"worker {worker} stands at {count} stations" for worker, count in posts.items() if count > 1]
    found += overloads([_loads(problem, station) for station in stations], problem.times.models, settings.cycle_time)
    if any(worker not in settings.salary for worker in posts):
        return Verdict(found)
    helpers = sum(len(station.helped) for station in stations)
    salaries = sum(settings.salary[worker] for worker in posts)
    cost = settings.station_cost * len(stations) + salaries + settings.helper_salary * helpers
    return Verdict(found, {"cost": cost}, {"stations": len(stations), "workers": len(posts), "helpers": helpers})


def _loads(problem: HelpersInstance, station: _Station) -> list[Fraction]:
    line = problem.line
    times = [problem.time_of(task, line.tasks[task] in station.helped) for task in known(line, station.tasks)]
    return [sum((time[model] for time in times), Fraction()) for model in range(len(problem.times.models))]


def _crew_violations(problem: HelpersInstance, number: int, station: _Station) -> Iterator[str]:
    line = problem.line
    doers = Counter(task for tasks in station.crew.values() for task in tasks)
    for task in station.tasks:
        if doers[task] != 1:
            yield f"task {task} at station {number} needs one worker, but has {doers[task] or 'none'}"
    for worker, tasks in station.crew.items():
        for task in tasks:
            if task not in station.tasks:
                yield f"worker {worker} at station {number} is given task {task}, which is not at that station"
        if worker not in problem.workers:
            yield f"station {number} has the unknown worker '{worker}'"
            continue
        for each in known(line, tasks):
            if problem.workers.index(worker) not in problem.skilled[each] or not problem.times.of_task(each):
                yield f"worker {worker} at station {number} cannot do task {line.tasks[each]}"


def _helper_violations(problem: HelpersInstance, number: int, station: _Station) -> Iterator[str]:
    for task, count in Counter(station.helped).items():
        if task not in station.tasks:
            yield f"station {number} has a helper for task {task}, which is not at that station"
        if count > 1:
            yield f"task {task} has {count} helpers, but may have only one"
    limits = (
        ("max_assignments", problem.settings.max_assignments, len(station.tasks), "tasks"),
        ("max_people", problem.settings.max_people, len(station.crew), "workers"),
    )
    for key, limit, count, what in limits:
        if limit is not None and (total := count + len(station.helped)) > limit:
            yield f"station {number} has {total} {what} and helpers, more than {key}={limit}"
