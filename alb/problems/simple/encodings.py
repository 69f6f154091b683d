"""The encodings of all lines with one worker a station, and the keys for rebalancing."""

from alb.solvers.one_worker.encodings import PriorityKeys, StationChromosome
from alb.solvers.one_worker.move_keys import MoveKeys

__all__ = ["MoveKeys", "PriorityKeys", "StationChromosome"]
