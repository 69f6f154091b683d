"""What is known so far where moves count. The trade-off then has three axes: highest load, cost and moves."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from operator import mul

import numpy as np

from alb.core.exact import NEVER
from alb.solvers.arrays import Arrays, Balance

PEAK, COST, MOVES = range(3)

Point = tuple[int, ...]


def point_of(balance: Balance) -> Point:
    return balance.peak, balance.cost, balance.moves


def changed(point: Point, axis: int, value: int) -> Point:
    return (*point[:axis], value, *point[axis + 1 :])


class MoveFrontier:
    """Any better plan lies within one of the `corners`, on all three axes. The search is over when none is left."""

    def __init__(
        self,
        arrays: Arrays,
        capacity: int | None,
        weights: Sequence[Fraction],
        summed: bool,
        on_change: Callable[["MoveFrontier"], None],
    ) -> None:
        """An axis without a weight is only limited. If the others are `summed`, one plan is wanted and not a front."""
        self._weights, self._summed, self._on_change = weights, summed, on_change
        self.axes = [axis for axis, weight in enumerate(weights) if weight]
        self.top = (min(arrays.most_load, NEVER if capacity is None else capacity), arrays.most_cost, arrays.most_moves)
        self.corners: list[Point] = [self.top]
        self.balances: list[Balance] = []  # non-dominated. Each gain makes a new list
        # Points within which it is proved that there is no plan.
        self._empty = np.array([changed((NEVER,) * 3, axis, -1) for axis in range(3)])
        self._empty[PEAK, PEAK] = arrays.least_load - 1
        self._close_corners()

    @property
    def is_closed(self) -> bool:
        return not self.corners

    @property
    def floors(self) -> Point | None:
        """No plan has a lower peak, cost or number of moves. There are none once it is known that no plan exists."""
        return None if self.is_empty(self.top) else self._floors(self.top)

    def is_empty(self, point: Point) -> bool:
        return bool((self._empty >= point).all(axis=1).any())

    def least(self, axis: int, point: Point) -> int:
        """No plan within the point's other two values has less on this axis."""
        return int(self._empty[(self._empty >= changed(point, axis, -1)).all(axis=1), axis].max()) + 1

    def add(self, balance: Balance | None) -> None:
        if balance is None or not (holding := [each for each in self.corners if _within(point_of(balance), each)]):
            return
        point, others = point_of(balance), [each for each in self.corners if each not in holding]
        parts = list(dict.fromkeys(changed(each, axis, point[axis] - 1) for each in holding for axis in self.axes))
        self.corners = others + [
            part for part in parts if not any(part != other and _within(part, other) for other in (*parts, *others))
        ]
        kept = (each for each in self.balances if any(point_of(each)[axis] < point[axis] for axis in self.axes))
        self.balances = [*kept, balance]
        self._close_corners()
        self._on_change(self)

    def learn(self, empty: Point) -> None:
        if not self.is_empty(empty):
            self._empty = np.vstack([self._empty[(self._empty > empty).any(axis=1)], empty])
            self._close_corners()
            self._on_change(self)

    def _close_corners(self) -> None:
        self.corners = [corner for corner in self.corners if not self.is_empty(corner)]
        if self._summed and self.balances:
            best = min(self._sum(point_of(each)) for each in self.balances)
            self.corners = [corner for corner in self.corners if self._sum(self._floors(corner)) < best]

    def _floors(self, corner: Point) -> Point:
        return tuple(self.least(axis, corner) for axis in range(3))

    def _sum(self, point: Point) -> Fraction:
        return sum(map(mul, self._weights, point), Fraction())


def _within(point: Point, corner: Point) -> bool:
    return point[PEAK] <= corner[PEAK] and point[COST] <= corner[COST] and point[MOVES] <= corner[MOVES]
