"""What is known of a line with opaque parts: its plans so far, and values that no plan gets below."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import inf

from alb.core.exact import Number
from alb.core.front import Point
from alb.core.result import WEIGHTED
from alb.core.rule import Rule
from alb.core.run import Run
from alb.line.instance import LineInstance
from alb.line.model import Station
from alb.line.objectives import Highest
from alb.line.plans import as_timed, plan_of
from alb.line.solvers.opaque.judge import Judge
from alb.solvers.nested import nested

Solver = Callable[[LineInstance, Run], None]


class Ground:
    """The plain line is a relaxation, so its bounds hold here and its plans are the first ones to try."""

    def __init__(self, problem: LineInstance, run: Run, solver: Solver) -> None:
        self.problem, self.run, self.plain, self._solver = problem, run, problem.plain(), solver
        self.judge = Judge(problem, self.plain)
        self.seeds: list[list[Station]] = []  # plans of the plain line
        self.is_settled = False  # no plan adds to the front
        most = problem.model.plan_length or problem.model.most_stations or len(problem.line.tasks)
        self._floors: dict[str, Number] = dict.fromkeys(problem.objectives, 0)
        for each in (each for each in problem.own_objectives if each.name in problem.objectives):
            self._floors[each.name] = each.least(most) if isinstance(each, Highest) else -inf
        self._corners: list[Mapping[str, Number]] = [{}]  # every plan is at least as high as one of them

    def relax(self, seconds: float) -> tuple[list[list[Station]], bool]:
        """Solve the plain line, and return what `solve` does."""
        problem, (inner, plans, is_complete) = self.problem, self._solve(seconds)
        self.seeds, self.is_settled = list(plans), inner.proved and not plans
        if problem.plain_objectives:
            if inner.proved and plans:
                self._corners = [
                    {name: each.objectives[name] for name in inner.problem.objectives}
                    for each in inner.front.solutions()
                ]
            if problem.weights is None:
                least = {name: min(each[name] for each in self._corners) for name in self._corners[0]}
                self._floors |= {name: bound for name, bound in inner.bounds.items() if name in self._floors} | least
        if not (self.is_settled or problem.any_plan_will_do):
            bounds = dict(self._floors)
            if problem.weights is not None:
                bounds[WEIGHTED] = self.run.front.weighted(self._point(self._corners[0]))
            for name in (name for name, bound in bounds.items() if bound > 0):
                self.run.bound(name, bounds[name])
        return plans, is_complete

    def solve(self, seconds: float, rule: Rule) -> tuple[list[list[Station]], bool]:
        """The plain line with a further rule. Return its plans, and whether no other one is better in what counts."""
        return self._solve(seconds, rule)[1:]

    def even_out(self, stations: int, seconds: float) -> None:
        """The plan with the shortest cycle time for so many stations is nearly always the smoothest too."""
        line = self.problem.plain()
        line.objectives, line.weights, line.prefer = ("cycle_time",), None, (Fraction(1),)
        line.model, line.any_plan_will_do = replace(line.model, most_stations=stations, takt=None), False
        for solution in nested(self._solver, line, self.run, seconds).front.polished():
            self.seeds.append(as_timed(self.problem.model, solution.plan))
            self.offer(self.seeds[-1])

    def _solve(self, seconds: float, *rules: Rule) -> tuple[Run, list[list[Station]], bool]:
        any_plan = not self.problem.plain_objectives
        inner = nested(
            self._solver, self.problem.plain(*rules) if rules else self.plain, self.run, seconds, any_plan=any_plan
        )
        plans = [as_timed(self.problem.model, each.plan) for each in inner.front.solutions()]
        return inner, plans, inner.proved or (any_plan and bool(plans))

    def offer(self, stations: Sequence[Station]) -> None:
        """The plan need not be valid."""
        problem, run = self.problem, self.run
        verdict = problem.check(plan := plan_of(problem.model, stations))
        if not (verdict.violations or run.front.covers(tuple(verdict.objectives[name] for name in problem.objectives))):
            run.offer(plan)

    def could_gain(self, least: Mapping[str, Number]) -> bool:
        """Whether a plan with at least these values might add to the front."""
        if self.problem.any_plan_will_do:
            return not self.run.front
        if self.problem.weights is not None:  # the plain optimum bounds the sum, but none of its terms
            opaque = {name: value for name, value in least.items() if name in self.problem.opaque_objectives}
            return not any(self.run.front.covers(self._point(each)) for each in (least, {**self._corners[0], **opaque}))
        for corner in self._corners:
            raised = {name: max(value, corner.get(name, value)) for name, value in least.items()}
            if not self.run.front.covers(self._point({**corner, **raised})):
                return True
        return False

    def _point(self, values: Mapping[str, Number]) -> Point:
        return tuple(max(values.get(name, floor), floor) for name, floor in self._floors.items())

    def floor_of(self, name: str) -> Number:
        return self._floors[name]

    @property
    def is_proved(self) -> bool:
        return self.is_settled or not self.could_gain({})
