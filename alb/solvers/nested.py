"""One search as a step of another."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

from alb.core.problem import Problem
from alb.core.run import Run

_POLL = 0.02


def nested(
    search: Callable[[Any, Run], None], problem: Problem, run: Run, seconds: float, *, any_plan: bool = False
) -> Run:
    """Search another problem for some of the run's time, or just until it has `any_plan`, and return that run."""
    inner = Run(problem, replace(run.limits, time_limit=run.clock.seconds + seconds))
    inner.clock = run.clock
    if problem.obstacles():
        inner.prove()
        return inner
    with ThreadPoolExecutor(1) as pool:
        searching = pool.submit(search, problem, inner)
        while not wait([searching], _POLL).done:
            if inner.should_stop() or run.should_stop() or (any_plan and inner.history):
                inner.stop()
                for callback in list(inner.on_stop):
                    callback()
        searching.result()
    run.evaluations += inner.evaluations
    return inner
