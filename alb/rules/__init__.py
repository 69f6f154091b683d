"""The rules, one module each. A module is found by its name and exposes its class as RULE."""

import importlib
import pkgutil
from collections.abc import Iterator

from alb.core.registry import Registry
from alb.core.rule import Rule


def _own() -> Iterator[type[Rule]]:
    return (importlib.import_module(f"{__name__}.{module.name}").RULE for module in pkgutil.iter_modules(__path__))


REGISTRY = Registry("rule", Rule, "name", _own)


def kinds() -> list[type[Rule]]:
    """Every registered rule."""
    return list(REGISTRY.by_name.values())
