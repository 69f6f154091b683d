"""A run in progress: its limits, and where an algorithm leaves what it finds."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Protocol

import msgspec
import numpy as np
from numpy.typing import NDArray

from alb.core.checks import Plan
from alb.core.clock import Clock
from alb.core.exact import Floats, Number
from alb.core.front import Front
from alb.core.growth import Growth, growth_of
from alb.core.problem import Problem
from alb.core.result import WEIGHTED, Moment, Solution
from alb.core.schema import Natural, Seconds
from alb.core.spread import spread_order

_OVERTIME = 0.5  # seconds past the time limit in which plans may still be handed over


@dataclass(frozen=True)
class Limits:
    """The seed of a run, and the time, threads and memory that it may use."""

    seed: Natural = 1
    time_limit: Seconds | None = None
    threads: Annotated[int, msgspec.Meta(ge=1, le=256)] = 1
    memory_limit: Annotated[float, msgspec.Meta(gt=0, le=1e6)] = 2.0  # GB


class Run:
    """An algorithm's link to alb: its limits and random numbers, and the plans and bounds that it has handed over."""

    def __init__(self, problem: Problem, limits: Limits) -> None:
        self.problem = problem
        self.limits = limits
        self.rng = np.random.default_rng(limits.seed)
        self.clock = Clock()
        self.evaluations = 0
        self.front = Front(problem)
        self.bounds: dict[str, Number] = {}
        self.history: list[Moment] = []
        self._found: dict[tuple[float, ...], tuple[float, int]] = {}  # when each point joined the front
        self.logbook: list[dict[str, float]] = []
        self.proved = False
        self.compiling = False
        self.is_cut_short = False  # whoever watches the progress may set it, to the same effect as Ctrl-C
        self.halt = np.zeros(1, np.int64)
        """Becomes 1 at the time limit or on Ctrl-C, even while a kernel runs. Long kernels poll it."""
        self.on_stop: list[Callable[[], None]] = []
        """Called from another thread, again and again, once the run should stop: for solvers that cannot poll."""
        self._reserved = 0.0
        self._lock = threading.RLock()

    @property
    def remaining(self) -> float:
        """Seconds of solving left; infinite without a limit."""
        limit = self.limits.time_limit
        return float("inf") if limit is None else max(0.0, limit - self._reserved - self.clock.seconds)

    def expect(self, plans: int) -> None:
        """Hold back the time that this many plans, handed over at the end, take to check and polish."""
        closing = self.problem.closing_seconds_per_task * len(self.problem.line.tasks) * plans
        self._reserved = min(closing, (self.limits.time_limit or 0) / 2)

    def should_stop(self) -> bool:
        """Whether the time is up, or Ctrl-C or `stop` has ended the run."""
        return bool(self.halt[0]) or self.remaining == 0

    def stop(self) -> None:
        """Ask the algorithm and its kernels to end."""
        self.halt[0] = 1

    def offer(self, plan: Plan) -> Solution:
        """Check the plan, keep it if it adds to the front, and return its exact values."""
        solution = self.front.check(plan)
        with self._lock:
            if self.front.add(solution):
                point = self.front.point(solution)
                weighted = None if self.problem.weights is None else float(self.front.weighted(point))
                self.note([point], weighted)
        if self.problem.any_plan_will_do:
            self.stop()
        return solution

    def hand_over(self, points: NDArray[np.float64], plan_at: Callable[[int], Plan], *, proved: bool = False) -> None:
        """Offer and polish the plans that a search ends with, given their values as [plan, objective].

        On a long line that can take far longer than the search. So the most useful plans go first, and the rest
        are left out when the time is up, unless they are `proved` to be all that there is.
        """
        weights, limit = self.problem.weights, self.limits.time_limit
        deadline = float("inf") if proved or limit is None else limit + _OVERTIME
        rows = spread_order(points) if weights is None else np.argsort(points @ np.array(weights, np.float64)).tolist()
        for row in rows:
            began = self.clock.seconds
            if (solution := self.offer(plan_at(row))) in self.front:
                self.front.polish(solution)
            if self.clock.seconds + (self.clock.seconds - began) > deadline:
                return
        if proved:
            self.prove()

    def note(self, points: Floats | Sequence[Sequence[Number]], weighted: float | None = None) -> None:
        """Record progress, for an algorithm that offers its plans only at the end.

        Each point holds the values of one valid plan that is not dominated so far. `weighted` is the least sum.
        """
        values = np.asarray(points, np.float64)
        seen = dict(zip(self.problem.objectives, values.min(axis=0).tolist(), strict=True))
        if weighted is not None:
            seen[WEIGHTED] = float(weighted)
        with self._lock:
            now = self.clock.seconds, int(self.evaluations)
            before = self.history[-1].best if self.history else {}
            best = {name: min(value, before.get(name, value)) for name, value in seen.items()}
            if best != before:
                self.history.append(Moment(*now, best))
            if self.problem.weights is None and len(best) > 1:
                for point in map(tuple, values.tolist()):
                    self._found.setdefault(point, now)

    def growth(self, solutions: Sequence[Solution], seconds: float) -> Growth:
        """How the front came to be these solutions. What only the polish gained counts as found at `seconds`."""
        with self._lock:
            found = dict(self._found)
        if not (found and solutions):
            return []
        final = [tuple(map(float, self.front.point(solution))) for solution in solutions]
        for point in final:
            found.setdefault(point, (seconds, int(self.evaluations)))
        return growth_of(found, final)

    def bound(self, objective: str, value: Number) -> None:
        """Record that no plan has a lower value of this objective, or of WEIGHTED."""
        with self._lock:
            self.bounds[objective] = max(value, self.bounds.get(objective, value))

    def prove(self) -> None:
        """Record that no plan improves on those offered; if none was offered, that no plan exists."""
        self.proved = True


class Algorithm(Protocol):
    """A dataclass of parameters, filled from conf/algo/NAME.yaml.

    It may also have `default_time_limit`, `polished = False` if its plans are to be reported as it offers them,
    and `refusal(kind: type[Problem]) -> str | None` if it does not run on every problem.
    """

    def solve(self, problem: Problem, run: Run) -> None: ...
