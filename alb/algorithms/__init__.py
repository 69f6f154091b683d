"""The algorithms, one module each. conf/algo/NAME.yaml names the class and holds its defaults."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import yaml

from alb.algorithms.provenance import attributes_of
from alb.core.errors import InputError, unknown_name
from alb.core.lazy import imported
from alb.core.paths import CONF
from alb.core.problem import Problem
from alb.core.run import Algorithm
from alb.core.schema import as_data, parse

TARGET = "_target_"


def names() -> list[str]:
    return sorted(path.stem for path in (CONF / "algo").glob("*.yaml"))


def defaults(name: str) -> dict[str, Any]:
    if name not in names():
        raise unknown_name("algo", name, names())
    return yaml.safe_load((CONF / "algo" / f"{name}.yaml").read_text(encoding="utf-8"))


def configured(algo: Any) -> tuple[str, dict[str, Any]]:
    """The name and the config of what Python gives as an algorithm: a name, a class or an object."""
    if isinstance(algo, str):
        return algo, defaults(algo)
    if not callable(getattr(algo, "solve", None)):
        raise InputError(f"algo={algo!r:.80}: expected a name, or an object with a method solve(problem, run)")
    return (algo if isinstance(algo, type) else type(algo)).__name__, {TARGET: algo}


def build(config: Mapping[str, Any]) -> Algorithm:
    """The algorithm that `_target_` names or is, with the other keys checked against its fields."""
    target, values = _target(config), {key: value for key, value in config.items() if key != TARGET}
    if not dataclasses.is_dataclass(target):
        if values:
            raise InputError(f"algo.{next(iter(values))} cannot be set, because the algorithm is not a dataclass")
        return target() if isinstance(target, type) else target
    keys = {field.name for field in dataclasses.fields(target)}
    if "selection" in values and "selection" not in keys and "survive" in keys:
        raise InputError(
            "this algorithm has no algo.selection. algo.survive chooses the survivors, as in algo.survive=selNSGA2, "
            "and algo.select the parents"
        )
    algorithm: Any = target
    if isinstance(target, type):
        algorithm = parse(target, values, "algo.")
    elif values or _has_raw_settings(target):
        algorithm = parse(type(target), values, "algo.", base=target)
    return algorithm


def keys_of(config: Mapping[str, Any]) -> set[str]:
    """The parameters that the algorithm has."""
    target = _target(config)
    return {field.name for field in dataclasses.fields(target)} if dataclasses.is_dataclass(target) else set()


def _target(config: Mapping[str, Any]) -> Any:
    target = config.get(TARGET, "")
    if not isinstance(target, str):
        return target
    kind = imported(target, f"algo.{TARGET}")
    if not (dataclasses.is_dataclass(kind) and isinstance(kind, type) and hasattr(kind, "solve")):
        raise InputError(f"algo.{TARGET}={target} is not a dataclass with a solve method")
    return kind


def _has_raw_settings(algorithm: Any) -> bool:
    """One of ours, made in Python, may hold a name or a function where it needs an operator."""
    return any(kind.__module__.startswith(f"{__name__}.") for kind in type(algorithm).__mro__)


def parameters(algorithm: Any) -> dict[str, Any]:
    return as_data(dict(attributes_of(algorithm)))


def refusal(algorithm: Algorithm, kind: type[Problem]) -> str | None:
    """Why the algorithm does not run on this kind of problem, if it does not."""
    ask = getattr(algorithm, "refusal", None)
    return ask(kind) if ask else None
