"""The classic line: identical workers, straight or U-shaped."""

from alb.problems.simple.problem import Simple

PROBLEM = Simple
