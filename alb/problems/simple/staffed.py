"""The instance as a line with one worker type, whose cost counts the stations."""

from fractions import Fraction

from alb.core.staffed.line import StaffedLine
from alb.problems.simple.problem import Simple


def as_staffed(problem: Simple) -> StaffedLine:
    return StaffedLine(
        line=problem.line,
        times=problem.times,
        costs=(Fraction(1),),
        cost_name="stations",
        objectives=problem.objectives,
        cycle_time=problem.cycle_time,
        stations=problem.stations,
        plan_of=lambda station_of, worker_at, back: problem.plan_of(station_of, len(worker_at), back),
        u_shaped=problem.u_shaped,
    )
