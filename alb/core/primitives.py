"""The few forms in which a rule reaches the solvers. Tasks are numbered by their row, and stations from 0."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from math import lcm
from operator import or_
from typing import Any

import numpy as np

from alb.core.errors import InputError
from alb.core.exact import MOST_TICKS, Number, exact

ANYWHERE = -1
"""Sets of stations are the bits of an integer, so a negative one holds all stations from some number on."""


@dataclass(frozen=True)
class Together:
    """These tasks share a station."""

    tasks: Sequence[int]


@dataclass(frozen=True)
class Apart:
    """No two of these tasks share a station."""

    tasks: Sequence[int]


@dataclass(frozen=True)
class Allowed:
    """The task is at one of the `stations`, or at `onward` or any later one. `wording` says so to the user."""

    task: int
    stations: Iterable[int | range]
    onward: int | None = None
    wording: str = "held to certain stations by a rule"
    side: str = ""  # on a two-sided line, the operator that the task must have too

    @property
    def mask(self) -> int:
        """The stations as bits. With `onward`, the number is negative, so that its bits never end."""
        spans = (each if isinstance(each, range) else range(each, each + 1) for each in self.stations)
        masks = (
            ((1 << len(span)) - 1) << span.start if span.step == 1 else sum(1 << at for at in span) for span in spans
        )
        return reduce(or_, masks, 0 if self.onward is None else ANYWHERE << self.onward)


class Resource:
    """Each task uses an amount, zero or more, and a station's amounts add up to the limit at most."""

    def __init__(self, amounts: Sequence[Number], limit: Number) -> None:
        self.amounts, self.limit = whole_numbers(amounts, limit)
        if self.limit < 0 or (self.amounts < 0).any():
            raise InputError("a resource's amounts and limit cannot be negative")


@dataclass(frozen=True)
class Kinds:
    """Each task needs some kinds of thing, and a station's tasks need at most so many different ones."""

    of_task: Sequence[Collection[Hashable]]
    most: int


class StationTest:
    """Any other condition on one station: `holds(tasks, values, limit)`, written in the Python that Numba compiles.

    `tasks` is an array of the station's tasks, in no particular order and never empty. `values` is an array of one or
    two dimensions. It and `limit` arrive as whole numbers, both multiplied by their least common denominator.
    With `numbered=N`, the function takes the station as a fourth argument, and gets N for any station from N on.
    """

    def __init__(self, holds: Callable[..., bool], values: Any, limit: Number = 0, *, numbered: int = 0) -> None:
        self.holds, self.numbered = holds, numbered
        self.values, self.limit = whole_numbers(values, limit)
        if self.values.ndim not in (1, 2):
            raise InputError("the values of a station test must have one or two dimensions")
        self.failed = np.zeros(1, np.int64)
        """Becomes 1 if the function raises an error, which compiled code cannot pass on."""


Primitive = Together | Apart | Allowed | Resource | Kinds | StationTest


def whole_numbers(values: Any, limit: Number) -> tuple[np.ndarray, int]:
    """Both multiplied by their least common denominator, so that kernels compare them exactly."""
    cells = np.array(values, object)
    numbers = [exact(int(each) if isinstance(each, bool | np.bool_) else each) for each in (*cells.flat, limit)]
    scale = lcm(*{number.denominator for number in numbers})
    *wholes, whole_limit = (number.numerator * (scale // number.denominator) for number in numbers)
    if sum(map(abs, wholes)) + abs(whole_limit) > MOST_TICKS:
        raise InputError("a rule's numbers have too many digits to add up exactly; round them to fewer decimals")
    return np.array(wholes, np.int64).reshape(cells.shape), whole_limit
