"""Boxes of objective space in which a better plan may still lie. Values are counted in each term's units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

Value = Fraction | int | float  # a float only where it is infinite
Point = tuple[Fraction, ...]

RESOLUTION = Fraction(1, 10**6)
"""Relative. Values of a term that is not whole count as equal when they are closer than this."""

_FINEST_RATIO = 1000


@dataclass(eq=False)
class Zone:
    floors: list[Value]
    ceilings: list[Value]
    least: Value = -math.inf  # a lower bound on the weighted sum
    setbacks: int = 0  # solves that ended without narrowing the zone

    @property
    def is_empty(self) -> bool:
        return math.inf in self.floors or any(
            floor > ceiling for floor, ceiling in zip(self.floors, self.ceilings, strict=True)
        )

    def without(self, point: Point, whole: Sequence[bool], order: Sequence[int]) -> list["Zone"]:
        """Disjoint zones that hold all of this one that the point does not dominate."""
        if any(value > ceiling for value, ceiling in zip(point, self.ceilings, strict=True)):
            return [self]
        parts, floors = [], list(self.floors)
        for axis in order:
            ceilings = list(self.ceilings)
            ceilings[axis] = just_below(point[axis], whole[axis])
            parts.append(replace(self, floors=list(floors), ceilings=ceilings, setbacks=0))
            floors[axis] = max(floors[axis], point[axis])
        return [part for part in parts if not part.is_empty]

    def clip(self, weights: Sequence[Fraction], best: Value, whole: Sequence[bool]) -> None:
        """Lower the ceilings to what a plan with a weighted sum below `best` can have."""
        base = dot(weights, self.floors)
        self.least = max(self.least, base)
        if math.isinf(base) or math.isinf(best):
            return
        for axis, weight in enumerate(weights):
            limit = self.floors[axis] + (best - base) / weight
            self.ceilings[axis] = min(self.ceilings[axis], just_below(limit, whole[axis]))


@dataclass(frozen=True)
class Aim:
    """What SCIP minimises in a zone: the terms times small whole numbers.

    Within the zone, a plan's weighted sum is at least `scale` times that, plus `rest`.
    """

    factors: tuple[int, ...]
    scale: Fraction = Fraction(1)
    rest: Value = 0

    @classmethod
    def along_widest(cls, zone: Zone) -> "Aim":
        """The other objectives then have the fewest values to step through."""
        widths = [ceiling - floor for floor, ceiling in zip(zone.floors, zone.ceilings, strict=True)]
        return cls(tuple(int(axis == widths.index(max(widths))) for axis in range(len(widths))))

    @classmethod
    def below(cls, weights: Sequence[Fraction], zone: Zone) -> "Aim":
        """The weights rounded down to what SCIP can tell apart. A tiny one counts once the others are settled."""
        free = [weight * (zone.floors[axis] < zone.ceilings[axis]) for axis, weight in enumerate(weights)]
        free = free if any(free) else list(weights)
        denominator = math.lcm(*(weight.denominator for weight in free))
        scale = Fraction(math.gcd(*(int(weight * denominator) for weight in free)), denominator)
        scale = max(scale, max(free) / _FINEST_RATIO)
        factors = [weight // scale for weight in free]
        common = math.gcd(*factors)
        rest = dot([weight - scale * factor for weight, factor in zip(weights, factors, strict=True)], zone.floors)
        return cls(tuple(factor // common for factor in factors), scale * common, rest)

    @property
    def axes(self) -> list[int]:
        return [axis for axis, factor in enumerate(self.factors) if factor]


def just_below(value: Value, whole: bool) -> Value:
    return math.ceil(value) - 1 if whole else value - RESOLUTION * max(1, value, -value)


def dot(weights: Sequence[Value], values: Sequence[Value]) -> Value:
    return sum(weight * value for weight, value in zip(weights, values, strict=True) if weight)
