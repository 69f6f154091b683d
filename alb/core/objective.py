"""The contract between an objective of one's own and everything else."""

from abc import abstractmethod

from alb.core.criterion import Criterion, Stations
from alb.core.exact import Number


class Objective(Criterion):
    """Something to minimise that depends on which tasks stand at which station. It is on when `objectives` names it."""

    @abstractmethod
    def value(self, stations: Stations) -> Number:
        """Any finite number. A station may be empty, and lists its tasks in an order that says nothing of the work."""
