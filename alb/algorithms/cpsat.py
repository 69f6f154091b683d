"""Exact solving of any line with OR-Tools' CP-SAT: one objective, a weighted sum, or the whole front."""

from dataclasses import dataclass
from typing import Any, ClassVar

from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Natural
from alb.line.instance import LineInstance
from alb.line.presets import WORKERS
from alb.line.solvers.ledger import Ledger

_FIRST_EFFORT = 1.0  # in deterministic seconds, for the corners of a front in turn


@dataclass(frozen=True, kw_only=True)
class CpSat:
    default_time_limit: ClassVar[float] = 120.0

    start_evaluations: Natural
    verbose: bool

    def refusal(self, kind: type[Problem]) -> str | None:
        return None if issubclass(kind, LineInstance) else "its model is of a line and its presets. Try algo=mip"

    def solve(self, problem: Any, run: Run) -> None:
        with run.clock.paused():
            from alb.line.solvers.cpsat.prover import Prover
            from alb.line.solvers.encodings import LineKeys
            from alb.line.solvers.opaque.auto import list_all
        if problem.opaque:
            list_all(problem, run, self.solve)
            return
        if problem.objectives == ("variation",):
            raise InputError("algo=cpsat cannot optimise variation; choose other objectives or algo=auto")
        ledger = Ledger(problem, run)
        if self.start_evaluations and problem.model.preset is not WORKERS:
            count = max(1, min(self.start_evaluations, 20_000 // len(problem.line.tasks)))
            for stations in LineKeys(problem).best_samples(count, run.rng):
                ledger.offer(stations)
        prover = Prover(problem, ledger, run, self.verbose)
        effort = _FIRST_EFFORT if len(ledger.frontier.axes) > 1 else float("inf")
        while prover.advance(effort) and not run.should_stop():
            effort *= 2
        ledger.hand_over()
