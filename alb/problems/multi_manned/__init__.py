"""A line whose stations have several operators at work on one unit, as on a two-sided line."""

from alb.core.lazy import deferred, deferred_search
from alb.problems.multi_manned.check import check_plan
from alb.problems.multi_manned.instance import MultiMannedInstance
from alb.problems.multi_manned.view import plan_from_rows, rows_of


class MultiManned(MultiMannedInstance):
    encodings = {"keys": deferred("alb.problems.multi_manned.encodings", "OrderKeys")}  # noqa: RUF012
    check = check_plan
    rows = rows_of
    plan_from = plan_from_rows
    formulate = deferred("alb.problems.multi_manned.mip", "MultiMannedModel")
    search = deferred_search("alb.problems.multi_manned.auto")
    polish = deferred("alb.solvers.ordered.polish", "polished")


PROBLEM = MultiManned
