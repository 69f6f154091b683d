"""DEAP draws from the global generators of Python and NumPy. A run borrows them, and gives them back as they were."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

_IN_USE = threading.RLock()
_borrowers: list["GlobalStreams"] = []  # the last one's states are in the generators


class GlobalStreams:
    """One run's states of the two generators."""

    def __init__(self, rng: np.random.Generator) -> None:
        python, numpy = rng.integers(2**32, size=2).tolist()
        self._aside: tuple[Any, Any] = random.Random(python).getstate(), np.random.RandomState(numpy).get_state()

    @contextmanager
    def borrowed(self) -> Iterator[None]:
        with _IN_USE:
            _lend_to([*_borrowers, self])
        try:
            yield
        finally:
            with _IN_USE:
                _lend_to([other for other in _borrowers if other is not self])

    @contextmanager
    def turn(self) -> Iterator[None]:
        """For use inside `borrowed`. Runs in other threads wait meanwhile, so that none draws from another's stream."""
        with _IN_USE:
            _lend_to([*(other for other in _borrowers if other is not self), self])
            yield

    def exchange(self) -> None:
        (python, numpy), self._aside = self._aside, (random.getstate(), np.random.get_state(legacy=False))
        random.setstate(python)
        np.random.set_state(numpy)


def _lend_to(borrowers: list[GlobalStreams]) -> None:
    """An exchange costs as much as a tenth of a generation, so none is made while the same run goes on."""
    if borrowers[-1:] != _borrowers[-1:]:
        for streams in _borrowers[-1:] + borrowers[-1:]:
            streams.exchange()
    _borrowers[:] = borrowers
