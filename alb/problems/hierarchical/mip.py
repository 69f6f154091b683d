"""The exact model."""

from alb.core.staffed.model import StaffedModel
from alb.problems.hierarchical.problem import Hierarchical
from alb.problems.hierarchical.staffed import as_staffed


class HierarchicalModel(StaffedModel):
    def __init__(self, problem: Hierarchical) -> None:
        super().__init__(as_staffed(problem))
