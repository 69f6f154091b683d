"""Imports by name: of the user's code, and of the kernels that only some runs use."""

import importlib
import sys
from collections.abc import Callable
from typing import Any

from alb.core.errors import InputError


def imported(path: str, key: str, value: str = "") -> Any:
    """What the setting `key` names as module.attribute. `value` is the setting as typed, if that is not the path."""
    module, _, attribute = path.rpartition(".")
    # An installed command does not look in the working folder. It stays on the path, for imports inside functions.
    if not module.startswith("alb.") and "" not in sys.path:
        sys.path.append("")
    try:
        return getattr(importlib.import_module(module), attribute)
    except (ImportError, AttributeError, ValueError, TypeError, SyntaxError) as error:
        raise InputError(f"{key}={value or path} cannot be loaded: {error}") from None


def deferred(module: str, name: str) -> Callable[..., Any]:
    """Stands for `module.name` and imports it at the first call."""

    def call(*arguments: Any) -> Any:
        return getattr(importlib.import_module(module), name)(*arguments)

    return call


def deferred_search(module: str) -> Callable[..., None]:
    """Stands for `module.search`. The time that its import takes does not count as solving."""

    def search(problem: Any, run: Any) -> None:
        with run.clock.paused():
            loaded = importlib.import_module(module)
        loaded.search(problem, run)

    return search
