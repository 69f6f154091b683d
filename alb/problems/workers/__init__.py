"""Named workers, one to a station, on a mixed-model line (Zhang and Gen, 2009). With one model it is ALWABP."""

from functools import cached_property

from alb.core.checks import Plan, Verdict
from alb.core.lazy import deferred, deferred_search
from alb.problems.workers.check import Checker
from alb.problems.workers.instance import WorkersInstance
from alb.problems.workers.view import view_plan


class Workers(WorkersInstance):
    encodings = {  # noqa: RUF012
        "keys": deferred("alb.problems.workers.encodings", "BreakpointKeys"),
        "bisection": deferred("alb.problems.workers.encodings", "BisectionKeys"),
        "breakpoints": deferred("alb.problems.workers.encodings", "BreakpointKeys"),
    }
    view = view_plan
    formulate = deferred("alb.problems.workers.mip", "WorkersModel")
    search = deferred_search("alb.problems.workers.auto")

    @cached_property
    def _checker(self) -> Checker:
        return Checker(self)

    def check(self, plan: Plan) -> Verdict:
        return self._checker.check(plan)


PROBLEM = Workers
