"""Skilled workers and unskilled helpers: the cheapest line and crews for a given cycle time."""

from alb.core.lazy import deferred, deferred_search
from alb.problems.helpers.check import check_plan
from alb.problems.helpers.instance import HelpersInstance
from alb.problems.helpers.obstacles import find_obstacles
from alb.problems.helpers.view import plan_from_rows, rows_of, view_plan


class Helpers(HelpersInstance):
    encodings = {  # noqa: RUF012
        "keys": deferred("alb.problems.helpers.encodings", "BreakKeys"),
        "crews": deferred("alb.problems.helpers.encodings", "CrewKeys"),
    }
    check = check_plan
    view = view_plan
    formulate = deferred("alb.problems.helpers.mip", "HelpersModel")
    search = deferred_search("alb.problems.helpers.auto")
    obstacles = find_obstacles
    rows = rows_of
    plan_from = plan_from_rows


PROBLEM = Helpers
