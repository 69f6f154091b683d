"""Rules, objectives and problems by name: alb's own, those of installed packages, and those registered from Python."""

import dataclasses
from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from importlib import metadata
from typing import Any

from alb.core.errors import InputError, listing

RESERVED_KEYS = frozenset(
    "case suite where algo experiment hydra plugins problem rules tasks note takt takt_time time_unit "  # noqa: SIM905
    "seed time_limit threads memory_limit out experiment_name track report rerun sheet encoding decimal transpose "
    "header rows ignore keep columns precedence direction positions words rating allowance".split()
)
"""Keys that are used up before the settings reach a rule or a problem."""


class Registry:
    """`label` is the attribute that holds a class's name, and `taken` has names that alb uses without a class."""

    def __init__(
        self, what: str, base: type, label: str, own: Callable[[], Iterable[Any]] = tuple, taken: Collection[str] = ()
    ) -> None:
        self.what, self.base, self._label, self._own, self._taken = what, base, label, own, taken
        self._has_installed = False

    @cached_property
    def _known(self) -> dict[str, Any]:
        return {getattr(kind, self._label): kind for kind in self._own()}

    @property
    def by_name(self) -> dict[str, Any]:
        if self._has_installed:
            return self._known
        self._has_installed = True  # before loading, since an installed module may ask the registry as it is imported
        for point in metadata.entry_points(group=f"alb.{self.what}s"):
            try:
                self.add(point.load())
            except Exception as error:  # going on without it could drop a rule that its column switches on
                self._has_installed = False
                raise InputError(
                    f"the installed {self.what} {point.name} ({point.value}) cannot be loaded: {error}. "
                    "Mend or uninstall its package"
                ) from None
        return self._known

    def add(self, kind: Any) -> None:
        """A class from the same module may come again, as when a notebook's cell is run twice."""
        found = self._known
        if not (isinstance(kind, type) and issubclass(kind, self.base)):
            raise InputError(f"{kind!r} is no subclass of {self.base.__name__}")
        name, settings = getattr(kind, self._label, None), getattr(kind, "Settings", None)
        if not (isinstance(name, str) and name.isidentifier()):
            raise InputError(f"{kind.__name__} needs a {self._label}, such as {self._label} = 'mine'")
        if missing := sorted(getattr(kind, "__abstractmethods__", ())):
            raise InputError(f"{kind.__name__} needs the method {listing(missing)}")
        if not dataclasses.is_dataclass(settings):
            raise InputError(f"{kind.__name__}.Settings must be a dataclass")
        if taken := sorted(RESERVED_KEYS & {field.name for field in dataclasses.fields(settings)}):
            raise InputError(f"{kind.__name__} cannot have the setting {listing(taken)}, which is a key of alb's own")
        if name in self._taken:
            raise InputError(f"alb has its own {self.what} called {name}; give {kind.__name__} another {self._label}")
        if name in found and found[name].__module__ != kind.__module__:
            raise InputError(f"the {self.what} {name} exists already, in {found[name].__module__}")
        found[name] = kind


def is_outside(kind: type) -> bool:
    return not kind.__module__.startswith("alb.")


NO_CODE = "A file never loads code: if it comes from a module of yours, add plugins=MODULE, or import that in Python"
