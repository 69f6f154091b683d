"""`algo=auto` for one model and the cycle time alone (ALWABP), where one capacity holds for every station."""

from alb.core.run import Run
from alb.problems.workers.problem import Workers
from alb.search.engine import Request, balance_line


def search(problem: Workers, run: Run) -> None:
    stations = len(problem.times.workers)
    balance_line(Request(problem.line, problem.times, problem.plan_of, stations=stations, named=True), run)
