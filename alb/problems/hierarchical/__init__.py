"""Worker types with costs: a faster worker is dearer, and some tasks need the better types."""

from alb.core.lazy import deferred, deferred_search
from alb.problems.hierarchical.check import check_plan
from alb.problems.hierarchical.instance import HierarchicalInstance
from alb.problems.hierarchical.view import view_plan


class Hierarchical(HierarchicalInstance):
    encodings = {  # noqa: RUF012
        "keys": deferred("alb.problems.hierarchical.encodings", "PriorityKeys"),
        "stations": deferred("alb.problems.hierarchical.encodings", "StationChromosome"),
    }
    check = check_plan
    view = view_plan
    formulate = deferred("alb.problems.hierarchical.mip", "OneWorkerModel")
    search = deferred_search("alb.problems.hierarchical.auto")


PROBLEM = Hierarchical
