"""A line that loses time between tasks, and on the way back to each station's first."""

from alb.core.lazy import deferred, deferred_search
from alb.problems.setups.check import check_plan
from alb.problems.setups.instance import SetupsInstance
from alb.problems.setups.view import plan_from_rows, rows_of


class Setups(SetupsInstance):
    encodings = {"keys": deferred("alb.problems.setups.encodings", "OrderKeys")}  # noqa: RUF012
    check = check_plan
    rows = rows_of
    plan_from = plan_from_rows
    formulate = deferred("alb.problems.setups.mip", "SetupsModel")
    search = deferred_search("alb.problems.setups.auto")
    polish = deferred("alb.solvers.ordered.polish", "polished")


PROBLEM = Setups
