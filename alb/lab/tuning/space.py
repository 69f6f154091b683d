"""Search spaces, from conf/tune/NAME.yaml."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from optuna.distributions import CategoricalDistribution, FloatDistribution, IntDistribution

from alb import algorithms
from alb.core.errors import InputError, located
from alb.core.schema import as_data, parse

STOP_RULES = ("generations", "stall", "starts", "evaluations")

Space = dict[str, Any]
"""An Optuna distribution for each parameter."""


@dataclass(frozen=True)
class _Range:
    low: float
    high: float
    log: bool = False


def space_of(stated: Mapping[str, Any], baseline: Mapping[str, Any]) -> Space:
    """A list is a choice; {low, high, log} is a range, of whole numbers if both ends are written as such."""
    space = {name: _distribution(name, entry) for name, entry in stated.items() if entry is not None}
    if not space:
        raise InputError("nothing is left to tune: a parameter given on the command line stays fixed")
    for name, distribution in space.items():
        if name in STOP_RULES:
            raise InputError(f"tune.{name}: this is part of the budget, which every trial shares")
        for value in getattr(distribution, "choices", None) or (distribution.low, distribution.high):
            with located(f"tune.{name}"):
                algorithms.build({**baseline, **as_settings({name: value})})
    return space


def size_of(space: Space) -> float:
    """How many different sets of parameters it holds."""

    def values(distribution: Any) -> float:
        if isinstance(distribution, CategoricalDistribution):
            return len(set(map(distribution.to_internal_repr, distribution.choices)))  # a choice may be listed twice
        if isinstance(distribution, IntDistribution):
            return distribution.high - distribution.low + 1
        return 1 if distribution.single() else math.inf

    return math.prod(map(values, space.values()))


def choices_of(space: Space, baseline: Mapping[str, Any]) -> list[Any]:
    """The algorithm with each listed choice in turn. Some may name the user's operators."""
    values = ((name, value) for name, each in space.items() for value in getattr(each, "choices", ()))
    return [algorithms.build({**baseline, **as_settings({name: value})}) for name, value in values]


def inside(space: Space, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values that the space holds."""

    def holds(distribution: Any, value: Any) -> bool:
        if isinstance(distribution, CategoricalDistribution):
            return value in distribution.choices
        return isinstance(value, int | float) and distribution.low <= value <= distribution.high

    choices = {name: _as_choice(as_data(values[name])) for name in space if name in values}
    return {name: value for name, value in choices.items() if holds(space[name], value)}


def as_settings(parameters: Mapping[str, Any]) -> dict[str, Any]:
    return {name: json.loads(value) if str(value).startswith('{"') else value for name, value in parameters.items()}


def _as_choice(value: Any) -> Any:
    """Optuna stores only plain choices, so an operator with arguments is held as JSON text."""
    return json.dumps(value, sort_keys=True) if isinstance(value, Mapping) else value


def _distribution(name: str, entry: Any) -> Any:
    if not isinstance(entry, list | Mapping):
        raise InputError(f"tune.{name}={entry}: expected a list of choices, or {{low: 1, high: 9}}")
    try:
        if isinstance(entry, list):
            return CategoricalDistribution([_as_choice(choice) for choice in entry])
        ends = parse(_Range, entry, f"tune.{name}.")
        if isinstance(entry["low"], int) and isinstance(entry["high"], int):
            return IntDistribution(entry["low"], entry["high"], log=ends.log)
        return FloatDistribution(ends.low, ends.high, log=ends.log)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"tune.{name}: {error}") from None
