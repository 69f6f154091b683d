from dataclasses import dataclass


@dataclass(frozen=True)
class InOrder:
    def solve(self, problem, run):
        run.offer(problem.plan_of([0] * len(problem.line.tasks), [0] * problem.stations))
