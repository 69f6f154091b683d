"""A first line-up from the beam search, on one model with the demand-weighted times.

Where workers differ widely, the order in which they stand decides the cycle time. Annealing fixes that order early
and by chance, and the beam chooses it far better.
"""

from dataclasses import replace
from fractions import Fraction

from alb.core.checks import Plan
from alb.core.run import Run
from alb.line.instance import LineInstance
from alb.line.presets import WORKERS
from alb.line.settings import LineSettings
from alb.line.solvers.fast.beam import engine
from alb.line.solvers.fast.lowered import is_fast
from alb.solvers.nested import nested


def head_start(problem: LineInstance, run: Run, seconds: float) -> tuple[Plan | None, Fraction]:
    """A plan, and a lower bound on the cycle time: no station's weighted load passes the weighted peaks."""
    mean = problem.times.averaged(problem.model.shares)
    numbers = {worker: columns[0] for worker, columns in zip(mean.workers, mean.columns, strict=True)}
    settings = LineSettings(workers=list(numbers), objectives=["cycle_time"])
    single = LineInstance(replace(problem.case, table=replace(problem.case.table, numbers=numbers)), settings, WORKERS)
    single.rules, single.restrictions = problem.rules, problem.restrictions
    if not is_fast(single):  # a demand with so many digits that the beam cannot count in its ticks
        return None, Fraction()
    inner = nested(engine.search, single, run, seconds)
    best = next(iter(inner.front.solutions()), None)
    bound = best.objectives["cycle_time"] if best and inner.proved else inner.bounds.get("cycle_time", 0)
    return best.plan if best else None, Fraction(bound)
