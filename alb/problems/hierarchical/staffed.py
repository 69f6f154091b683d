"""The instance as the encodings and the exact model see it."""

from alb.core.staffed.line import StaffedLine
from alb.problems.hierarchical.problem import Hierarchical


def as_staffed(problem: Hierarchical) -> StaffedLine:
    return StaffedLine(
        line=problem.line,
        times=problem.times,
        costs=problem.costs,
        cost_name="cost",
        objectives=problem.objectives,
        cycle_time=problem.cycle_time,
        stations=problem.stations,
        plan_of=lambda station_of, worker_at, _: problem.plan_of(station_of, worker_at),
        staff_all=problem.stations is not None,
    )
