"""The independent check of a plan for the classic line."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import sqrt

from alb.core.checks import Plan, Verdict, known, overloads, shaped, skill_violations
from alb.core.times import ANYONE
from alb.problems.simple.instance import SimpleInstance


@dataclass
class _Station:
    tasks: list[str]
    back: list[str] = field(default_factory=list)


@dataclass
class _Plan:
    stations: list[_Station]


def check_plan(problem: SimpleInstance, plan: Plan) -> Verdict:
    line, times, stations = problem.line, problem.times, shaped(plan, _Plan).stations
    back = {task for station in stations for task in station.back}
    found = problem.misplaced([station.tasks for station in stations], back if problem.u_shaped else ())
    found += skill_violations(line, times, [(ANYONE, station.tasks) for station in stations])
    if back and not problem.u_shaped:
        found.append("the plan has tasks on a return leg, but the line is straight (see layout=u)")
    found += [
        f"station {number} lists task {task} on its return leg, but not among its tasks"
        for number, station in enumerate(stations, 1)
        for task in sorted(set(station.back) - set(station.tasks))
    ]
    if problem.stations is not None and len(stations) > problem.stations:
        found.append(f"the plan has {len(stations)} stations, more than the {problem.stations} allowed")
    loads = [times.loads(known(line, station.tasks)) for station in stations]
    found += overloads(loads, times.models, problem.cycle_time)
    peaks = [max(by_model) for by_model in loads]
    highest = max(peaks, default=Fraction())
    smoothness = sqrt(sum((highest - peak) ** 2 for peak in peaks))
    return Verdict(found, {"stations": len(stations), "cycle_time": highest}, {"smoothness": smoothness})
