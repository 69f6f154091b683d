"""`alb.toolbox`: a line as a DEAP toolbox, for DEAP's loops and for the user's own."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.run import Limits, Run
from alb.core.schema import parse
from alb.result import Result
from alb.solve import result_of


class ToolboxRun:
    """`toolbox` is for use inside the `with` block, and `result` after it."""

    def __init__(self) -> None:
        self.toolbox: Any = None
        self._result: Result | None = None

    @property
    def result(self) -> Result:
        """The checked plans, once the `with` block has ended."""
        if self._result is None:
            raise InputError("run.result is there once the `with alb.toolbox(...)` block has ended")
        return self._result


@contextmanager
def toolbox(instance: Problem, *, seed: int = 1, encoding: str | None = None) -> Iterator[ToolboxRun]:
    """A DEAP toolbox with `individual`, `population`, `clone`, `evaluate`, `map`, `mate`, `mutate` and `select`.

    The result holds the checked, non-dominated plans among all that were evaluated, also if an error or Ctrl-C ends
    the block. Inside it, `random` and `numpy.random` follow the seed; afterwards they are as they were.
    """
    # Both load Numba, which reading and checking do without.
    from alb.algorithms.evolution.toolbox import equipped
    from alb.supervise import not_timing_compilation

    if reasons := instance.obstacles():
        raise InputError("no plan exists: " + "; ".join(reasons))
    run, handle, interrupted = Run(instance, parse(Limits, {"seed": seed})), ToolboxRun(), True
    with not_timing_compilation(run):
        try:
            with equipped(run, encoding) as handle.toolbox:
                yield handle
            interrupted = False
        finally:
            handle._result = result_of(run, "toolbox", {"encoding": encoding}, run.front.polished(), [], interrupted)
