"""Balancing and sequencing together, on a belt that never stops."""

from alb.problems.conveyor.problem import Conveyor

PROBLEM = Conveyor
