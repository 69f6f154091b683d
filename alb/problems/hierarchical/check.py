"""The independent check of a plan with worker types."""

from fractions import Fraction
from typing import TYPE_CHECKING

from alb.core.checks import Plan, StaffedPlan, Verdict, known, overloads, placement_violations, shaped, skill_violations

if TYPE_CHECKING:
    from alb.problems.hierarchical.problem import Hierarchical


def check(problem: "Hierarchical", plan: Plan) -> Verdict:
    line, times, stations = problem.line, problem.times, shaped(plan, StaffedPlan).stations
    found = placement_violations(line, [station.tasks for station in stations])
    found += skill_violations(line, times, [(station.worker, station.tasks) for station in stations])
    if problem.stations is not None and len(stations) != problem.stations:
        found.append(f"the plan has {len(stations)} stations, but the line has {problem.stations}")
    if any(station.worker not in times.workers for station in stations):
        return Verdict(found)
    workers = [times.workers.index(station.worker) for station in stations]
    loads = [times.loads(known(line, each.tasks), worker) for each, worker in zip(stations, workers, strict=True)]
    found += overloads(loads, times.models, problem.cycle_time)
    cycle_time = max((load for by_model in loads for load in by_model), default=Fraction())
    return Verdict(found, {"cycle_time": cycle_time, "cost": sum(problem.costs[worker] for worker in workers)})
