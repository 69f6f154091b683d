"""One call of SCIP: its limits, its start, its plans as they come, and how far its answer can be trusted."""

import logging
import math
import threading
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Eventhdlr, Expr

from alb.algorithms.epsilon.muting import native_stderr_muted
from alb.algorithms.epsilon.zones import Value
from alb.core.checks import Plan
from alb.core.formulation import Formulation, Term
from alb.core.run import Run

# With larger numbers in the model, one tick is lost in SCIP's tightest tolerance, and it proves nothing.
MOST_TRUSTED = 1e8
_USUAL_TOLERANCE, _TIGHTEST_TOLERANCE = 1e-6, 1e-9
# SCIP retries a shaky LP with a thousandth of the tolerance. Below 1e-10 SoPlex warns of that, whatever its verbosity.
_TIGHTEST_QUIET_TOLERANCE = 1e-7
_UNTRUSTED_SLACK = 1e-4

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Outcome:
    bound: float  # on the objective; infinite if the model has no solution
    status: str  # SCIP's word
    trusted: bool


def term_range(term: Term) -> tuple[Value, Value]:
    """What the variables' bounds alone say of the term."""
    low = high = 0.0
    for product, factor in (Expr() + term.expression).terms.items():
        ends = (product[0].getLbOriginal(), product[0].getUbOriginal()) if len(product) else (1.0,)
        values = [factor * (end if abs(end) < 1e20 else end * math.inf) for end in ends] if factor else [0.0]
        low, high = low + min(values), high + max(values)
    return rounded_up(low, term.whole), -rounded_up(-high, term.whole)


def rounded_up(bound: float, whole: bool) -> Value:
    """A lower bound that came from floating point, as an exact number that is still one."""
    if math.isinf(bound):
        return bound
    return math.ceil(bound - 1e-4 - 1e-9 * abs(bound)) if whole else Fraction(bound)


class Solver:
    def __init__(self, formulation: Formulation, run: Run, verbose: bool) -> None:
        self._formulation, self._model, self._run = formulation, formulation.model, run
        self._model.hideOutput(not verbose)
        self._model.setParams(
            {
                "misc/catchctrlc": False,  # the main thread takes Ctrl-C, and stops us through `run.on_stop`
                # SCIP 10 can presolve a parity row wrongly once it has made an xor of it, and cut the optimum off.
                "constraints/linear/upgrade/xor": False,
                "limits/memory": run.limits.memory_limit * 1000,
                "randomization/randomseedshift": run.limits.seed % 2**30,
            }
        )

    def minimise(
        self, objective: Any, start: Plan | None, seconds: float, careful: bool, found: Callable[[Plan], None]
    ) -> Outcome:
        model, largest = self._model, self._largest_number()
        tolerance = min(_USUAL_TOLERANCE, 0.1 / largest) / (100 if careful else 1)
        model.setParam("numerics/feastol", max(tolerance, _TIGHTEST_TOLERANCE))
        model.setParam("limits/time", min(seconds, self._run.remaining, 1e9))
        model.setObjective(objective, "minimize")
        if start is not None:
            self._suggest(start)
        listener = _Listener(lambda: found(self._best_plan()))
        model.includeEventhdlr(listener, "plans", "hands on each better plan")
        with native_stderr_muted() if tolerance <= _TIGHTEST_QUIET_TOLERANCE else nullcontext():
            self._optimise()
        if listener.failure is not None:
            raise listener.failure
        if model.getNSols():
            found(self._best_plan())
        status, bound, trusted = model.getStatus(), model.getDualbound(), largest <= MOST_TRUSTED
        if status == "infeasible":
            bound = math.inf if trusted else -math.inf
        elif abs(bound) >= 1e20 or status in ("unbounded", "inforunbd"):
            bound = -math.inf
        elif not trusted:
            bound -= _UNTRUSTED_SLACK * abs(bound)
        return Outcome(bound, status, trusted)

    def _largest_number(self) -> float:
        model = self._model
        rows = [row for row in model.getConss() if row.getConshdlrName() == "linear"]
        numbers = [max(map(abs, model.getValsLinear(row).values()), default=0.0) for row in rows]
        numbers += [abs(side) for row in rows for side in (model.getLhs(row), model.getRhs(row))]
        return max([1.0, *(number for number in numbers if number < 1e20)])

    def _suggest(self, plan: Plan) -> None:
        """`addSol` would accept a start that breaks the model, and then prune by its value."""
        model = self._model
        solution = model.createSol()
        for variable, value in self._formulation.start(plan):
            model.setSolVal(solution, variable, value)
        if model.checkSol(solution, printreason=False, original=True):
            model.addSol(solution)
        else:
            _log.debug("the model does not admit the heuristic start")
            model.freeSol(solution)

    def _best_plan(self) -> Plan:
        solution = self._model.getBestSol()
        return self._formulation.plan(lambda variable: self._model.getSolVal(solution, variable))

    def _optimise(self) -> None:
        lock, solving = threading.Lock(), True

        def interrupt() -> None:
            # SCIP refuses in some stages, with a bare Exception. The call comes again a moment later.
            with lock, suppress(Exception):
                if solving:
                    self._model.interruptSolve()

        self._run.on_stop.append(interrupt)
        try:
            self._model.optimizeNogil()
        finally:
            with lock:
                solving = False
            self._run.on_stop.remove(interrupt)


class _Listener(Eventhdlr):
    def __init__(self, notify: Callable[[], None]) -> None:
        self._notify = notify
        self.failure: Exception | None = None

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND, self)

    def eventexec(self, event: Any) -> None:
        try:
            self._notify()
        except Exception as error:  # it cannot pass through SCIP's C frames
            self.failure = error
            self.model.interruptSolve()
