"""The form of an operator's setting. Reading it here loads neither DEAP nor the code that it names."""

from collections.abc import Mapping
from functools import partial
from typing import Any

ROLES = {"select": "sel", "mate": "cx", "mutate": "mut", "survive": "sel"}
"""Each role, and how DEAP's names for it begin."""


def taken_apart(setting: Any) -> tuple[Any, dict[str, Any]]:
    """The name or function, and its keyword arguments."""
    arguments = {str(key): value for key, value in setting.items()} if isinstance(setting, Mapping) else {}
    named = arguments.pop("name", None) if isinstance(setting, Mapping) else setting
    if isinstance(named, partial) and not named.args:
        return named.func, named.keywords | arguments
    return named, arguments


def code_named_by(setting: Any) -> str | None:
    """The dotted path in a stored setting, if using that setting would import one."""
    name = taken_apart(setting)[0]
    return name if isinstance(name, str) and "." in name else None
