"""The epsilon-constraint method for any number of objectives.

The plans known so far leave zones of objective space that none of them dominates. SCIP searches one zone at a
time, with its ceilings as constraints, and either empties it or finds a plan that splits it. When no zone is
left, the front is complete. With `weights`, a zone also closes once it cannot beat the best weighted sum.
"""

import logging
import math
from fractions import Fraction

from pyscipopt import quicksum

from alb.algorithms.epsilon.scip import Outcome, Solver, rounded_up, term_range
from alb.algorithms.epsilon.zones import Aim, Point, Value, Zone, dot, just_below
from alb.core.checks import Plan
from alb.core.errors import InputError, listing
from alb.core.formulation import Formulation, Staged
from alb.core.problem import Problem
from alb.core.result import WEIGHTED, Solution
from alb.core.run import Run

_MOST_SETBACKS = 3  # the second try has no start, and the third has tighter tolerances too
_LEAST_SECONDS = 2.0

_log = logging.getLogger(__name__)


class _StoppedError(Exception):
    """The run ended while a model was being built."""


class ZoneSearch:
    def __init__(self, problem: Problem, run: Run, verbose: bool) -> None:
        self._problem, self._run, self._verbose = problem, run, verbose
        self._unused: Formulation | None = problem.formulate()
        terms = self._unused.terms
        weights = dict(
            zip(problem.objectives, problem.weights or (Fraction(1),) * len(problem.objectives), strict=True)
        )
        self._names = [name for name in problem.objectives if name in terms and weights[name]]
        if not self._names:
            raise InputError(f"algo=mip can optimise only {listing(terms)} here; choose other objectives or algo=auto")
        self._covers_all = all(name in terms for name in problem.objectives)
        self._units = [terms[name].unit for name in self._names]
        self._whole = [terms[name].whole for name in self._names]
        self._weights = [weights[name] * terms[name].unit for name in self._names] if problem.weights else []
        self._order = sorted(range(len(self._names)), key=lambda axis: -self._weights[axis] if self._weights else 0)
        floors, ceilings = zip(*(term_range(terms[name]) for name in self._names), strict=True)
        self._zones = [Zone(list(floors), list(ceilings))]
        self._known: dict[Point, Plan] = {}

    def solve(self) -> None:
        for solution in self._run.front.solutions():
            self._learn(solution)
        self._tidy()
        while not self._run.should_stop():
            waiting = [zone for zone in self._zones if zone.setbacks < _MOST_SETBACKS]
            if not waiting:
                break
            # Zones take turns, so that a hard one leaves time for the rest of the front.
            self._zones.remove(waiting[0])
            self._zones.append(waiting[0])
            try:
                self._explore(waiting[0], max(_LEAST_SECONDS, self._run.remaining / len(waiting)))
            except _StoppedError:
                break
            self._tidy()
        if not self._zones and (self._covers_all or not self._known):
            self._run.prove()

    def _explore(self, zone: Zone, seconds: float) -> None:
        aim = Aim.below(self._weights, zone) if self._weights else Aim.along_widest(zone)
        start = self._start(zone, aim) if zone.setbacks == 0 else None
        ceilings = list(map(max, zone.ceilings, start)) if start else zone.ceilings
        formulation = self._formulate(ceilings)
        terms = [formulation.terms[name].expression for name in self._names]
        objective = quicksum(aim.factors[axis] * terms[axis] for axis in aim.axes)
        whole = all(self._whole[axis] for axis in aim.axes)
        if len(aim.axes) > 1 and self._known and start is None and aim.rest > -math.inf:
            formulation.model.addCons(objective <= float(just_below((self._best() - aim.rest) / aim.scale, whole)))
        found: list[Solution] = []
        careful = zone.setbacks > 1 or not all(self._whole)
        plan = self._known[start] if start else None
        solver = Solver(formulation, self._run, self._verbose)
        outcome = solver.minimise(objective, plan, seconds, careful, lambda plan: self._offer(plan, found))
        formulation.model.free()  # its event handler holds it in a cycle, which the collector is slow to see
        self._record(zone, aim, rounded_up(outcome.bound, whole), outcome)
        for solution in found:
            self._learn(solution)

    def _start(self, zone: Zone, aim: Aim) -> Point | None:
        """The best known plan that misses the zone only in what SCIP is about to minimise."""
        others = [axis for axis, factor in enumerate(aim.factors) if not factor]
        near = [point for point in self._known if all(point[axis] <= zone.ceilings[axis] for axis in others)]
        return min(near, key=lambda point: dot(aim.factors, point), default=None)

    def _formulate(self, ceilings: list[Value]) -> Formulation:
        formulation, self._unused = self._unused or self._problem.formulate(), None
        limits = {name: ceiling for name, ceiling in zip(self._names, ceilings, strict=True) if ceiling < math.inf}
        if isinstance(formulation, Staged):
            formulation.complete({name: math.ceil(ceiling) for name, ceiling in limits.items()}, self._checkpoint)
        for name, ceiling in limits.items():
            if ceiling < term_range(formulation.terms[name])[1] and not formulation.terms[name].rough:
                formulation.model.addCons(quicksum([formulation.terms[name].expression]) <= float(ceiling))
        return formulation

    def _checkpoint(self) -> None:
        if self._run.should_stop():
            raise _StoppedError

    def _offer(self, plan: Plan, found: list[Solution]) -> None:
        """Within its tolerances SCIP may accept what the exact check does not."""
        if violations := self._problem.check(plan).violations:
            _log.warning("dropped a plan from SCIP that fails the exact check: %s", violations[0])
        else:
            found.append(self._run.offer(plan))

    def _record(self, zone: Zone, aim: Aim, bound: Value, outcome: Outcome) -> None:
        if self._weights and bound > -math.inf:
            zone.least = max(zone.least, math.inf if bound == math.inf else aim.scale * bound + aim.rest)
        if len(aim.axes) == 1:
            zone.floors[aim.axes[0]] = max(zone.floors[aim.axes[0]], bound)
        if outcome.status not in ("timelimit", "userinterrupt"):
            # A zone that this solve has split or emptied is gone before the count matters.
            hopeless = outcome.status == "memlimit" or not outcome.trusted
            zone.setbacks = _MOST_SETBACKS if hopeless else zone.setbacks + 1

    def _learn(self, solution: Solution) -> None:
        values = (Fraction(solution.objectives[name]) for name in self._names)
        point = tuple(value / unit for value, unit in zip(values, self._units, strict=True))
        self._known.setdefault(point, solution.plan)
        self._zones = [part for zone in self._zones for part in zone.without(point, self._whole, self._order)]

    def _best(self) -> Fraction:
        return min(Fraction(dot(self._weights, point)) for point in self._known)

    def _tidy(self) -> None:
        """Drop the zones that are closed, and report what the others leave of the bounds."""
        if self._weights:
            best = self._best() if self._known else math.inf
            for zone in self._zones:
                zone.clip(self._weights, best, self._whole)
            limit = best if all(self._whole) or not self._known else just_below(best, whole=False)
            self._zones = [zone for zone in self._zones if zone.least < limit and not zone.is_empty]
            # Objectives without a term add to the sum, and none is ever negative.
            bounds = {WEIGHTED: min([best, *(zone.least for zone in self._zones)])}
        else:
            self._zones = [zone for zone in self._zones if not zone.is_empty]
            corners = [*self._known, *(zone.floors for zone in self._zones)]
            bounds = {
                name: self._units[axis] * min((corner[axis] for corner in corners), default=math.inf)
                for axis, name in enumerate(self._names)
            }
        for name, bound in bounds.items():
            if math.isfinite(bound):
                self._run.bound(name, bound)
