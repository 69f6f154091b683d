"""A setting or a case file may name a further file. Whoever reads for someone else can say which are allowed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

Gate = Callable[[str, Path], bool]
"""It gets the name as it was written, and a path that the name may mean."""

_GATE = ContextVar[Gate | None]("gate", default=None)


def may_read(name: str, path: Path) -> bool:
    gate = _GATE.get()
    return gate is None or gate(name, path)


@contextmanager
def gated(gate: Gate) -> Iterator[None]:
    token = _GATE.set(gate)
    try:
        yield
    finally:
        _GATE.reset(token)
