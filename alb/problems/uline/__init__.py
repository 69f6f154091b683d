"""A mixed-model U-line whose workers are hired, fired and trained over several periods."""

from alb.problems.uline.problem import ULine

PROBLEM = ULine
