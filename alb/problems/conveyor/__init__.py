"""Balancing and sequencing together, on a belt that never stops."""

from alb.core.lazy import deferred, deferred_search
from alb.problems.conveyor.check import check_plan
from alb.problems.conveyor.instance import ConveyorInstance
from alb.problems.conveyor.tables import plan_from_rows, rows_of
from alb.problems.conveyor.view import view_plan, with_positions


class Conveyor(ConveyorInstance):
    encodings = {  # noqa: RUF012
        "keys": deferred("alb.problems.conveyor.encodings", "ConveyorKeys"),
        "segments": deferred("alb.problems.conveyor.segments", "Segments"),
        "segments-lp": deferred("alb.problems.conveyor.lp", "SegmentsWithLp"),
    }
    check = check_plan
    view = view_plan
    formulate = deferred("alb.problems.conveyor.mip", "ConveyorModel")
    search = deferred_search("alb.problems.conveyor.auto")
    polish = with_positions
    rows = rows_of
    plan_from = plan_from_rows


PROBLEM = Conveyor
