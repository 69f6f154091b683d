"""Worker types with costs: a faster worker is dearer, and some tasks need the better types."""

from alb.problems.hierarchical.problem import Hierarchical

PROBLEM = Hierarchical
