"""`alb check`: a stored result or a hand-made plan, held against the problem's own check."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from alb import problems
from alb.core.errors import InputError, listing, located
from alb.core.exact import Number, show
from alb.core.front import Front
from alb.core.problem import Problem
from alb.core.result import Result, Solution
from alb.io.results import is_result, read_result
from alb.io.sources import read_plan
from alb.line.instance import LineInstance
from alb.line.today import has_labels
from alb.report.figures import best_values
from alb.report.today import Today


@dataclass(frozen=True)
class Audit:
    instance: Problem
    violations: list[str]
    plans: int
    shown: Solution | None = None  # with its true values; a plan with violations may lack some
    valid: list[Solution] = dataclasses.field(default_factory=list)  # of a result's plans, with their true values


def audit(source: str, settings: Mapping[str, Any]) -> Audit:
    if not is_result(Path(source)):
        return audit_table(source, settings)
    if settings:
        raise InputError(f"{source} holds its own settings, so it is checked without {listing(settings)}")
    return audit_result(read_result(Path(source).expanduser()))


def audit_table(source: str, settings: Mapping[str, Any]) -> Audit:
    case = read_plan(source, settings)
    instance = problems.build(case)
    with located(source):
        plan = instance.plan_from(case.today)
        verdict = instance.check(plan)
    shown, violations = Solution(verdict.objectives, plan, verdict.figures), verdict.violations
    if violations and has_labels(case.today) and not isinstance(instance, LineInstance):  # a line labels its own
        violations = Today.of(instance).verdict.violations
    return Audit(instance, violations, 1, shown)


def audit_result(result: Result) -> Audit:
    """A proof cannot be checked from the file, but a claim that the file's own plans contradict is named."""
    instance, found = result.instance, []
    valid: dict[int, Solution] = {}
    for number, stated in enumerate(result.solutions, 1):
        try:
            verdict = instance.check(stated.plan)
        except InputError as error:
            found.append(f"plan {number}: {error}")
            continue
        true = Solution(verdict.objectives, stated.plan, verdict.figures)
        found += [f"plan {number}: {fault}" for fault in verdict.violations or _misstated(stated, true)]
        if not verdict.violations:
            valid[number] = true
    checked = dataclasses.replace(result, solutions=list(valid.values()))
    found += _redundant(instance, valid)
    if valid:
        found += _false_bounds(checked)
    if (result.status in ("optimal", "feasible")) != bool(result.solutions):
        found.append(f"the status is {result.status}, but the file holds {len(result.solutions) or 'no'} plans")
    return Audit(instance, found, len(result.solutions), checked.chosen, checked.solutions)


def _same(stated: Number, true: Number) -> bool:
    """A file holds the nearest float to an exact value."""
    return math.isclose(stated, true, rel_tol=1e-12, abs_tol=1e-15)


def _misstated(stated: Solution, true: Solution) -> Iterator[str]:
    values = true.figures | true.objectives
    for name, value in (*stated.objectives.items(), *stated.figures.items()):
        if name not in values:
            yield f"it states {name}, which this problem does not have"
        elif not _same(value, values[name]):
            yield f"it states {name} {value}, but the true value is {float(values[name]):.12g}"
    yield from (f"it does not state its {name}" for name in true.objectives if name not in stated.objectives)


def _redundant(instance: Problem, solutions: dict[int, Solution]) -> Iterator[str]:
    front = Front(instance)
    numbers: dict[tuple[Number, ...], int] = {}
    # In this order, whatever dominates a plan comes before it.
    for number, solution in sorted(solutions.items(), key=lambda entry: front.point(entry[1])):
        if (first := numbers.setdefault(front.point(solution), number)) != number:
            yield f"plan {number} repeats the objectives of plan {first}"
        front.add(solution)
    kept = [front.point(solution) for solution in front.solutions()]
    for point in sorted(set(numbers) - set(kept), key=numbers.__getitem__):
        better = next((other for other in kept if all(a <= b for a, b in zip(other, point, strict=True))), None)
        if better:
            yield f"plan {numbers[point]} is dominated by plan {numbers[better]}"
        else:
            yield f"plan {numbers[point]} has no lower weighted sum than plan {numbers[kept[0]]}"


def _false_bounds(result: Result) -> Iterator[str]:
    values = [solution.objectives for solution in result.solutions]
    best = {name: min(each[name] for each in values) for name in values[0]} | best_values(result)
    for name, bound in result.bounds.items():
        if name in best and bound > best[name] and not _same(bound, best[name]):
            yield f"the lower bound on {name} is {show(bound)}, but a plan reaches {show(best[name])}"
