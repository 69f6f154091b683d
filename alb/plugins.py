"""Rules, objectives and problems from outside: registering them, and taking them along to other processes."""

import importlib
import sys
from collections.abc import Sequence
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

from alb import problems, rules
from alb.core.errors import InputError
from alb.core.lazy import imported
from alb.kernels.digest import source_file
from alb.line import objectives

Kind = TypeVar("Kind", bound=type)

KEY = "plugins="

_registered: dict[tuple[str, str], type] = {}
_typed: list[str] = []


def register(kind: Kind) -> Kind:
    """Make a subclass of `Rule`, `Objective` or `Problem` known. It serves as a decorator."""
    registries = (rules.REGISTRY, objectives.REGISTRY, problems.REGISTRY)
    fitting = [each for each in registries if isinstance(kind, type) and issubclass(kind, each.base)]
    if not fitting:
        raise InputError(f"alb.register takes a subclass of Rule, of Objective or of Problem, not {kind!r:.80}")
    fitting[0].add(kind)
    _registered[kind.__module__, kind.__qualname__] = kind
    return kind


def load_named(words: Sequence[str]) -> list[str]:
    """Import the modules or files that `plugins=` lists on a command line. Return the other words."""
    _typed[:] = named = [word for word in words if word.lstrip("+").startswith(KEY)]
    for name in (each.strip(" '\"") for word in named for each in word.partition("=")[2].strip("[]").split(",")):
        if name.endswith(".py"):
            if not (path := Path(name).expanduser().resolve()).is_file():
                raise InputError(f"{KEY}{name}: no such file")
            _search_also(str(path.parent))
            if Path(imported(f"{path.stem}.__file__", "plugins", name)).resolve() != path:
                raise InputError(f"{KEY}{name}: another module is called {path.stem} already; rename the file")
        else:
            imported(f"{name}.__name__", "plugins", name)
    return [word for word in words if word not in named]


def as_typed() -> list[str]:
    """The words that `load_named` took out of the command line, for a message that proposes another command."""
    return list(_typed)


class Registered:
    """Stands for all that is registered in this process. Where it is unpickled, the same is registered there."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (list(map(_portable, _registered.values())),)


def _portable(kind: type) -> Any:
    """Where to import the class from. One from a notebook or a script has no such place, and goes whole."""
    file = source_file(kind.__module__)
    if file is None or "<locals>" in kind.__qualname__:
        return kind
    depth = kind.__module__.count(".") + (Path(file).stem == "__init__")
    return str(Path(file).resolve().parents[depth]), kind.__module__, kind.__qualname__


def _restore(portable: list[Any]) -> Registered:
    for each in portable:
        if isinstance(each, tuple):
            _search_also(each[0])
            each = reduce(getattr, each[2].split("."), importlib.import_module(each[1]))
        register(each)
    return Registered()


def _search_also(folder: str) -> None:
    if folder not in sys.path:
        sys.path.append(folder)
