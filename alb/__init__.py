"""Assembly line balancing: `alb.solve(alb.read("line.csv", cycle_time=60))`."""

from alb.core.errors import InputError
from alb.core.objective import Objective
from alb.core.result import Solution
from alb.core.rule import Rule
from alb.core.version import VERSION
from alb.io.sources import read
from alb.laboratory import compare, sweep, tune
from alb.own_loop import toolbox
from alb.plugins import register
from alb.repairing import repair
from alb.result import Result, load
from alb.solve import solve

__version__ = VERSION
__all__ = [
    "InputError",
    "Objective",
    "Result",
    "Rule",
    "Solution",
    "compare",
    "load",
    "read",
    "register",
    "repair",
    "solve",
    "sweep",
    "toolbox",
    "tune",
]
