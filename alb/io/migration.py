"""What a file may hold, as it is stated today: an algorithm's parameters, cycle times, and the chosen plan."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil, isclose
from typing import Any

from alb.core.result import WEIGHTED, Result
from alb.line.instance import LineInstance

_MILLIONTH = Fraction(1, 10**6)

# A result names no class, so NSGA-II, MOGA and the hybrid GA are known by the parameters that they share.
_GENETIC = {"population", "tournament", "crossover_rate", "mutation_rate", "local_search", "verbose"}


def migrated(parameters: Any) -> Any:
    """`selection: deap` becomes the `survive` that it chose, and `selection: compiled` is dropped."""
    is_genetic = isinstance(parameters, Mapping) and parameters.keys() >= _GENETIC
    if not is_genetic or parameters.get("selection") not in ("compiled", "deap"):
        return parameters
    current = {key: value for key, value in parameters.items() if key != "selection"}
    sorts_fronts = "elite" not in parameters  # the others ignored the key
    if parameters["selection"] == "deap" and sorts_fronts and parameters.get("survive") is None:
        current["survive"] = "selNSGA2"
    return current


def migrated_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Of a run, which has its algorithm's parameters under `algo`."""
    return {key: migrated(value) if key == "algo" else value for key, value in settings.items()}


def with_plan_as_chosen(result: Result, chosen: object) -> Result:
    """Unless the file chose today's default plan, it chose by equal weights, and its workbook has that plan."""
    instance = result.instance
    if not all(name in each.objectives for each in result.solutions for name in instance.objectives):
        return result  # nothing can be chosen, and `alb check` names what is missing
    if result.chosen and chosen != result.solutions.index(result.chosen) and instance.settings.prefer is None:
        instance.prefer = (Fraction(1),) * len(instance.objectives)
    return result


def with_finer_margins(result: Result) -> Result:
    """Cycle times that were rounded up to a millionth, although the tasks are tiny, get their further digits.

    A proof or a bound that rested on the rounded values is dropped.
    """
    instance = result.instance
    if not isinstance(instance, LineInstance) or (instance.model.resolution or 1) >= _MILLIONTH:
        return result
    solutions = []
    for stated in result.solutions:
        verdict, coarse = instance.check(stated.plan), stated.objectives.get("cycle_time", 0)
        true = verdict.objectives["cycle_time"]
        was_rounded = not isclose(coarse, true) and isclose(coarse, ceil(true / _MILLIONTH) * _MILLIONTH)
        finer = replace(stated, objectives=stated.objectives | {"cycle_time": float(true)}, figures=verdict.figures)
        solutions.append(finer if was_rounded else stated)
    if solutions == result.solutions:
        return result
    if "cycle_time" not in instance.objectives:
        return replace(result, solutions=solutions)
    bounds = {name: bound for name, bound in result.bounds.items() if name not in ("cycle_time", WEIGHTED)}
    return replace(result, solutions=solutions, status="feasible", bounds=bounds)
