"""`algo=auto` for worker types."""

from alb.core.run import Run
from alb.problems.hierarchical.problem import Hierarchical
from alb.search.engine import Request, balance_line


def search(problem: Hierarchical, run: Run) -> None:
    request = Request(
        problem.line,
        problem.times,
        problem.plan_of,
        problem.cycle_time,
        problem.stations,
        problem.costs,
        staff_all=problem.stations is not None,
    )
    balance_line(request, run)
