"""The plans worth reporting. Nothing gets in without passing the problem's check."""

from operator import is_, le

from alb.core.checks import Plan, known
from alb.core.errors import InputError
from alb.core.exact import Number
from alb.core.problem import Problem
from alb.core.registry import is_outside
from alb.core.result import Solution

Point = tuple[Number, ...]


class InvalidPlanError(RuntimeError):
    """An algorithm offered a plan that fails the check. That is a bug in the algorithm, not in the input."""


class Front:
    """Distinct, non-dominated plans; with `weights`, only the one of least weighted sum."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._solutions: dict[Point, Solution] = {}
        # Rounding keeps order, so floats can rule out most pairs before the slow exact comparison.
        self._rounded: dict[tuple[float, ...], list[Point]] = {}
        self._polished: dict[Point, Solution] = {}

    def check(self, plan: Plan) -> Solution:
        verdict = self._problem.check(plan)
        if verdict.violations:
            self._blame_a_rule(plan)
            raise InvalidPlanError("a plan failed its check: " + "; ".join(verdict.violations[:5]))
        return Solution(verdict.objectives, plan, verdict.figures)

    def _blame_a_rule(self, plan: Plan) -> None:
        """The solvers know an outside rule by its `lower`, which its author may have got wrong."""
        problem = self._problem
        for rule in (rule for rule in problem.rules if is_outside(type(rule)) and not rule.is_opaque):
            stations = [known(problem.line, each.get("tasks", ())) for each in plan.get("stations", ())]
            for violation in rule.violations(stations):
                raise InputError(
                    f"the rule {rule.name}: its method lower allows a plan in which {violation}. If primitives "
                    "cannot state the rule, remove lower, and alb will search with violations alone"
                )

    def point(self, solution: Solution) -> Point:
        return tuple(solution.objectives[name] for name in self._problem.objectives)

    def weighted(self, point: Point) -> Number:
        return sum(weight * value for weight, value in zip(self._problem.weights or (), point, strict=True) if weight)

    def add(self, solution: Solution) -> bool:
        """Keep the solution unless one as good is there already."""
        point = self.point(solution)
        if self._problem.weights is not None:
            if any((self.weighted(other), other) <= (self.weighted(point), point) for other in self._solutions):
                return False
            self._solutions = {point: solution}
            return True
        if self.covers(point):
            return False
        rounded = tuple(map(float, point))
        for near in [near for near in self._rounded if all(map(le, rounded, near))]:
            for other in [other for other in self._rounded[near] if all(map(le, point, other))]:
                self._rounded[near].remove(other)
                del self._solutions[other]
            if not self._rounded[near]:
                del self._rounded[near]
        self._solutions[point] = solution
        self._rounded.setdefault(rounded, []).append(point)
        return True

    def covers(self, point: Point) -> bool:
        """Whether some plan is at least as good."""
        if self._problem.weights is not None:
            return any(self._is_as_good(other, point) for other in self._solutions)
        rounded = tuple(map(float, point))
        for near, others in self._rounded.items():
            if all(map(le, near, rounded)) and any(all(map(le, other, point)) for other in others):
                return True
        return False

    def solutions(self) -> list[Solution]:
        return [solution for _, solution in sorted(self._solutions.copy().items())]

    def polish(self, solution: Solution) -> Solution:
        """For a solution that was added. No two of those share a point, so each is polished only once."""
        point = self.point(solution)
        if point not in self._polished:
            plan = self._problem.polish(solution.plan)
            polished = solution if plan is solution.plan else self.check(plan)
            # A proof is of the plan as it was found, and must not pass to a worse one.
            self._polished[point] = polished if self._is_as_good(self.point(polished), point) else solution
        return self._polished[point]

    def _is_as_good(self, point: Point, other: Point) -> bool:
        if self._problem.weights is not None:
            return self.weighted(point) <= self.weighted(other)
        return all(map(le, point, other))

    def polished(self) -> list[Solution]:
        """Polishing may improve an objective, so that one plan comes to dominate another."""
        found = self.solutions()
        polished = [self.polish(solution) for solution in found]
        if all(map(is_, polished, found)):
            return found
        front = Front(self._problem)
        for solution in polished:
            front.add(solution)
        return front.solutions()

    def __contains__(self, solution: Solution) -> bool:
        return self._solutions.get(self.point(solution)) is solution

    def __len__(self) -> int:
        return len(self._solutions)
