"""The rules, one module each. A module is found by its name and exposes its class as RULE."""

import importlib
import pkgutil
from collections.abc import Iterator, Mapping
from typing import Any

from alb.core.case import Table
from alb.core.registry import Registry
from alb.core.rule import Rule


def _own() -> Iterator[type[Rule]]:
    return (importlib.import_module(f"{__name__}.{module.name}").RULE for module in pkgutil.iter_modules(__path__))


REGISTRY = Registry("rule", Rule, "name", _own)


def kinds() -> list[type[Rule]]:
    """Every registered rule."""
    return list(REGISTRY.by_name.values())


def is_on(kind: type[Rule], table: Table, settings: Mapping[str, Any]) -> bool:
    if kind.setting_names():
        return bool(kind.given(settings))
    return any(any(table.texts.get(header) or table.amounts.get(header) or ()) for header in kind.columns)
