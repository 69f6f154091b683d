"""The independent check of a plan with worker types."""

from fractions import Fraction

from alb.core.checks import Plan, Verdict, WorkerPlan, known, overloads, shaped, skill_violations
from alb.problems.hierarchical.instance import HierarchicalInstance


def check_plan(problem: HierarchicalInstance, plan: Plan) -> Verdict:
    line, times, stations = problem.line, problem.times, shaped(plan, WorkerPlan).stations
    found = problem.misplaced([station.tasks for station in stations])
    found += skill_violations(line, times, [(station.worker, station.tasks) for station in stations])
    if problem.stations is not None and len(stations) != problem.stations:
        found.append(f"the plan has {len(stations)} stations, but the line has {problem.stations}")
    if any(station.worker not in times.workers for station in stations):
        return Verdict(found)
    workers = [times.workers.index(station.worker) for station in stations]
    loads = [times.loads(known(line, each.tasks), worker) for each, worker in zip(stations, workers, strict=True)]
    found += overloads(loads, times.models, problem.cycle_time)
    cycle_time = max((load for by_model in loads for load in by_model), default=Fraction())
    return Verdict(found, {"cycle_time": cycle_time, "cost": sum(problem.wages[worker] for worker in workers)})
