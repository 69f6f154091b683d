"""A mixed-model U-line whose workers are hired, fired and trained over several periods."""

from alb.core.lazy import deferred, deferred_search
from alb.problems.uline.check import check_plan
from alb.problems.uline.instance import ULineInstance
from alb.problems.uline.view import view_plan


class ULine(ULineInstance):
    encodings = {  # noqa: RUF012
        "keys": deferred("alb.problems.uline.encodings", "PriorityKeys"),
        "stations": deferred("alb.problems.uline.encodings", "StationChromosome"),
    }
    check = check_plan
    view = view_plan
    formulate = deferred("alb.problems.uline.mip", "ULineModel")
    search = deferred_search("alb.problems.uline.auto")
    polish = deferred("alb.problems.uline.rosters", "restaffed")
    plan_from = deferred("alb.problems.uline.rosters", "plan_from_rows")


PROBLEM = ULine
