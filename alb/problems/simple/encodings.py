"""Random keys, and a chromosome with a station for each task."""

from alb.core.staffed.encodings import StaffedChromosome, StaffedKeys
from alb.problems.simple.problem import Simple
from alb.problems.simple.staffed import as_staffed


class PriorityKeys(StaffedKeys):
    def __init__(self, problem: Simple) -> None:
        super().__init__(as_staffed(problem))


class StationChromosome(StaffedChromosome):
    def __init__(self, problem: Simple) -> None:
        super().__init__(as_staffed(problem))
