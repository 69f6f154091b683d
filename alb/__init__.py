"""Assembly line balancing: `alb.solve(alb.read("line.csv", cycle_time=60))`."""

from alb.core.errors import InputError
from alb.core.result import Result, Solution
from alb.io.sources import read
from alb.own_loop import toolbox
from alb.solve import solve

__version__ = "0.1.0"
__all__ = ["InputError", "Result", "Solution", "read", "solve", "toolbox"]
