"""The exact model."""

from alb.core.staffed.model import StaffedModel
from alb.problems.simple.problem import Simple
from alb.problems.simple.staffed import as_staffed


class SimpleModel(StaffedModel):
    def __init__(self, problem: Simple) -> None:
        super().__init__(as_staffed(problem))
