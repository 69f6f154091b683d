"""The algorithms, one module each. conf/algo/NAME.yaml names the class and holds its defaults."""

import dataclasses
import importlib
from collections.abc import Mapping
from typing import Any

import yaml

from alb.core.errors import InputError, unknown_name
from alb.core.paths import CONF
from alb.core.problem import Problem
from alb.core.run import Algorithm
from alb.core.schema import ADDED_LATER, as_json, parse


def names() -> list[str]:
    return sorted(path.stem for path in (CONF / "algo").glob("*.yaml"))


def defaults(name: str) -> dict[str, Any]:
    if name not in names():
        raise unknown_name("algo", name, names())
    return yaml.safe_load((CONF / "algo" / f"{name}.yaml").read_text(encoding="utf-8"))


def build(config: Mapping[str, Any]) -> Algorithm:
    """The algorithm that `_target_` names, with the other keys checked against its fields."""
    values = dict(config)
    target = str(values.pop("_target_", ""))
    module, _, attribute = target.rpartition(".")
    try:
        kind = getattr(importlib.import_module(module), attribute)
    except (ImportError, AttributeError, ValueError) as error:
        raise InputError(f"algo._target_={target} cannot be loaded: {error}") from None
    if not (dataclasses.is_dataclass(kind) and isinstance(kind, type) and hasattr(kind, "solve")):
        raise InputError(f"algo._target_={target} is not a dataclass with a solve method")
    algorithm: Any = parse(kind, values, "algo.")
    return algorithm


def parameters(algorithm: Any) -> dict[str, Any]:
    return as_json(dataclasses.asdict(algorithm))


def identity(algorithm: Any) -> dict[str, Any]:
    """The parameters that tell one job from another. Stored sweeps and studies are found by them."""
    later = {field.name for field in dataclasses.fields(algorithm) if field.metadata.get(ADDED_LATER)}
    return {name: value for name, value in parameters(algorithm).items() if value is not None or name not in later}


def refusal(algorithm: Algorithm, kind: type[Problem]) -> str | None:
    """Why the algorithm does not run on this kind of problem, if it does not."""
    ask = getattr(algorithm, "refusal", None)
    return ask(kind) if ask else None
