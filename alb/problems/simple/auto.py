"""`algo=auto` for the classic line."""

from fractions import Fraction

from alb.core.run import Run
from alb.problems.simple.problem import Simple
from alb.search.engine import Request, balance_line


def search(problem: Simple, run: Run) -> None:
    request = Request(
        problem.line,
        problem.times,
        lambda station_of, workers: problem.plan_of_stations(station_of, len(workers)),
        problem.cycle_time,
        problem.stations,
        costs=(Fraction(1),) if problem.stations is None else (),
        cost_name="stations",
        u_shaped=problem.u_shaped,
    )
    balance_line(request, run)
