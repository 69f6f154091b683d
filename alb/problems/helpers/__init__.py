"""Skilled workers and unskilled helpers: the cheapest line and crews for a given cycle time."""

from alb.problems.helpers.problem import Helpers

PROBLEM = Helpers
