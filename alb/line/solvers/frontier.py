"""What is known of a trade-off with any number of axes: the plans found, and the regions proved empty."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from operator import le, mul
from typing import Any, Generic, TypeVar

import numpy as np

Item = TypeVar("Item")
Point = tuple[Any, ...]  # of exact numbers from 0 up


def changed(point: Point, axis: int, value: Any) -> Point:
    return (*point[:axis], value, *point[axis + 1 :])


def is_within(point: Point, corner: Point) -> bool:
    return all(map(le, point, corner))


class Frontier(Generic[Item]):
    """Any better plan lies within one of the `corners`, on every axis. The search is over when none is left."""

    def __init__(
        self,
        top: Point,
        steps: Point,
        weights: Sequence[Fraction],
        summed: bool,
        point_of: Callable[[Item], Point],
        on_change: Callable[[Any], None],
    ) -> None:
        """Every plan lies within `top`, and two values on an axis differ by its step at least.

        An axis without a weight is only limited. If the others are `summed`, one plan is wanted and not a front.
        """
        self.top, self.steps, self._weights, self._summed = top, steps, weights, summed
        self._point_of, self._on_change = point_of, on_change
        self.axes = [axis for axis, weight in enumerate(weights) if weight]
        self.corners: list[Point] = [top]
        self.plans: list[Item] = []  # non-dominated, from the highest point down. Each gain makes a new list
        # Points within which it is proved that there is no plan.
        self._empty = np.array([changed(top, axis, -step) for axis, step in enumerate(steps)])

    @property
    def is_closed(self) -> bool:
        return not self.corners

    @property
    def floors(self) -> Point | None:
        """No plan has less on any axis. There are none once it is known that no plan exists."""
        return None if self.is_empty(self.top) else self.floors_within(self.top)

    def floors_within(self, corner: Point) -> Point:
        return tuple(self.least(axis, corner) for axis in range(len(corner)))

    def is_empty(self, point: Point) -> bool:
        return bool((self._empty >= point).all(axis=1).any())

    def least(self, axis: int, point: Point) -> Any:
        """No plan within the point's other values has less on this axis."""
        below = self._empty[(self._empty >= changed(point, axis, -self.steps[axis])).all(axis=1), axis]
        return max(below.tolist()) + self.steps[axis]

    def add(self, plan: Item | None) -> bool:
        """Return whether it is a gain."""
        if plan is None:
            return False
        point = self._point_of(plan)
        if not (holding := [each for each in self.corners if is_within(point, each)]):
            return False
        others = [each for each in self.corners if each not in holding]
        lowered = (changed(each, axis, point[axis] - self.steps[axis]) for each in holding for axis in self.axes)
        parts = list(dict.fromkeys(lowered))
        self.corners = others + [
            part
            for part in parts
            if not (self.is_empty(part) or any(part != other and is_within(part, other) for other in (*parts, *others)))
        ]
        kept = (each for each in self.plans if any(self._point_of(each)[axis] < point[axis] for axis in self.axes))
        self.plans = sorted([*kept, plan], key=self._point_of, reverse=True)
        self._close_corners()
        return True

    def learn(self, empty: Point) -> None:
        if not self.is_empty(empty := tuple(map(min, empty, self.top))):
            self._empty = np.vstack([self._empty[(self._empty > empty).any(axis=1)], empty])
            self.corners = [corner for corner in self.corners if not is_within(corner, empty)]
            self._close_corners()

    def refuted(self) -> list[Point]:
        return list(map(tuple, self._empty.tolist()))

    def sum_of(self, point: Point) -> Fraction:
        return sum(map(mul, self._weights, point), Fraction())

    def _close_corners(self) -> None:
        """Of those that are not empty, the ones in which no sum can be lower."""
        if self._summed and self.plans:
            best = min(self.sum_of(self._point_of(each)) for each in self.plans)
            self.corners = [corner for corner in self.corners if self.sum_of(self.floors_within(corner)) < best]
        self._on_change(self)
