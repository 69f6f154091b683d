"""Random keys, and a chromosome with a station for each task, as for all lines with one worker a station."""

from alb.solvers.one_worker.encodings import PriorityKeys, StationChromosome

__all__ = ["PriorityKeys", "StationChromosome"]
