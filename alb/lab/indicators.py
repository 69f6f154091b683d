"""Quality indicators of a front. Every objective is minimised; what is undefined is None or absent, never 0."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import moocore
import numpy as np
from numpy.typing import ArrayLike, NDArray

from alb.core.encoding import Floats
from alb.core.problem import Problem
from alb.core.result import WEIGHTED

HIGHER_IS_BETTER = frozenset({"hypervolume", "coverage", "nps", "diversification", "diversification_raw"})
GAP, DEVIATION = RELATIVE = ("gap_pct", "rpd_pct")
"""The same figure against a known value, and against the best of the runs compared, which may be far from the best."""
POOLED = "pooled"
CORNER = 1.1  # the hypervolume's reference point, in each scaled objective

# Stored references were added up in floats: 42.599999999999994 stands for 42.6.
_TOLERANCE = 1e-13


@dataclass(frozen=True)
class Goal:
    """What the runs on an instance were asked for."""

    objectives: tuple[str, ...]
    weights: tuple[float, ...] | None = None

    @classmethod
    def of(cls, instance: Problem) -> "Goal":
        return cls(instance.objectives, None if instance.weights is None else tuple(map(float, instance.weights)))

    @property
    def is_front(self) -> bool:
        return self.weights is None and len(self.objectives) > 1

    @property
    def measure(self) -> str:
        """The name of the one number that says how good a run is."""
        return "hypervolume" if self.is_front else WEIGHTED if self.weights else self.objectives[0]

    def points(self, values: ArrayLike) -> Floats:
        """The distinct points, a row each."""
        return np.unique(np.asarray(values, np.float64).reshape(-1, len(self.objectives)), axis=0)

    def sums(self, points: Floats) -> Floats:
        """The weighted sums, or the values of the one objective."""
        return points @ np.array(self.weights or (1.0,))


@dataclass(frozen=True)
class Reference:
    """The front that runs are measured against. It also fixes the scale and the ideal point."""

    points: Floats
    source: str  # "proven", "best known", "suite's ub" or POOLED
    value: float | None = None  # the best weighted sum, where the points behind it are not known

    @classmethod
    def of_value(cls, value: float, goal: Goal, source: str) -> "Reference":
        return cls(goal.points([]), source, value) if goal.weights else cls(goal.points([value]), source)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any], goal: Goal) -> "Reference":
        return cls(goal.points(stored["points"]), stored["source"], stored.get("value"))

    @classmethod
    def pooled(cls, fronts: Sequence[Floats]) -> "Reference | None":
        found = [front for front in fronts if len(front)]
        return cls(non_dominated(np.concatenate(found)), POOLED) if found else None

    @cached_property
    def ideal(self) -> Floats:
        return self.points.min(axis=0)

    @cached_property
    def span(self) -> Floats:
        span = self.points.max(axis=0) - self.ideal
        return np.where(span > 0, span, np.where(self.ideal != 0, np.abs(self.ideal), 1.0))

    def as_json(self, goal: Goal) -> dict[str, object]:
        stored = {"source": self.source, "objectives": goal.objectives, "points": self.points.tolist()}
        return {**stored, **({} if self.value is None else {"value": self.value})}

    def best(self, goal: Goal) -> float:
        """Where one value is asked for."""
        return float(goal.sums(self.points).min()) if self.value is None else self.value

    def is_reached_by(self, points: Floats, goal: Goal) -> bool:
        if goal.is_front:
            return coverage(points, self.points) == 1
        return not is_below(self.best(goal), goal.sums(points).min(initial=math.inf))

    @property
    def gap_name(self) -> str:
        return DEVIATION if self.source == POOLED else GAP

    def scaled(self, points: Floats) -> Floats:
        return (points - self.ideal) / self.span


def measure(points: Floats, goal: Goal, reference: Reference | None) -> dict[str, float]:
    """Every indicator that is defined for these distinct points."""
    if not len(points):
        return {}
    found: dict[str, float | None] = {"nps": len(points)}
    if goal.is_front:
        found |= {"spacing_raw": spacing(points), "diversification_raw": diversification(points)}
    if reference is not None:
        found |= gaps(points, goal, reference)
    if reference is not None and goal.is_front:
        scaled = reference.scaled(points)
        found |= {
            "hypervolume": hypervolume(points, reference),
            "igd_plus": igd_plus(points, reference),
            "coverage": coverage(points, reference.points),
            "spacing": spacing(scaled),
            "diversification": diversification(scaled),
            "mid": np.linalg.norm(scaled, axis=1).mean(),
            "mid_raw": np.linalg.norm(points - reference.ideal, axis=1).mean(),
        }
    return {name: float(value) for name, value in found.items() if value is not None}


def sign_of(indicator: str) -> int:
    """What turns its values into losses, and back."""
    return -1 if indicator in HIGHER_IS_BETTER else 1


def non_dominated(points: Floats) -> Floats:
    distinct = np.unique(points, axis=0)
    return distinct[:1] if points.shape[1] == 1 else distinct[moocore.is_nondominated(distinct)]


def hypervolume(points: Floats, reference: Reference) -> float:
    return float(moocore.hypervolume(reference.scaled(points), ref=np.full(points.shape[1], CORNER)))


def igd_plus(points: Floats, reference: Reference) -> float:
    return float(moocore.igd_plus(reference.scaled(points), ref=reference.scaled(reference.points)))


def coverage(first: Floats, second: Floats) -> float | None:
    """C(first, second): the share of the second's points that some point of the first weakly dominates."""
    if not len(second):
        return None
    covered = np.zeros(len(second), bool)
    for point in first:
        covered |= covers(point, second)
    return float(covered.mean())


def covers(points: Floats, targets: Floats) -> NDArray[np.bool_]:
    """Weak dominance, of one point over several or of several over one."""
    return np.asarray((points <= targets + np.abs(targets) * _TOLERANCE).all(axis=1))


def spacing(points: Floats) -> float | None:
    """The sample standard deviation of each point's distance to its nearest neighbour."""
    if len(points) < 3:
        return None
    nearest = [np.partition(np.linalg.norm(points - point, axis=1), 1)[1] for point in points]
    return float(np.std(nearest, ddof=1))


def diversification(points: Floats) -> float | None:
    """The square root of the sum of each point's distance to the farthest other."""
    if len(points) < 2:
        return None
    return math.sqrt(sum(np.linalg.norm(points - point, axis=1).max() for point in points))


def is_below(value: float, other: float) -> bool:
    return value < other and not math.isclose(value, other, rel_tol=_TOLERANCE)


def gaps(points: Floats, goal: Goal, reference: Reference) -> dict[str, float]:
    """The gap, and the same for each objective: of a front's best value in it, or of the one plan's value."""
    name = reference.gap_name
    if goal.is_front:
        overall, ours, theirs = _front_gap(points, reference), points.min(axis=0), reference.ideal
    else:
        overall = float(_excess_pct(goal.sums(points).min(), reference.best(goal), 1.0))
        if reference.value is not None:
            return {name: overall}
        ours, theirs = (each[goal.sums(each).argmin()] for each in (points, reference.points))
    each_gap = zip(goal.objectives, _excess_pct(ours, theirs, reference.span), strict=True)
    return {name: overall} | {f"{name}.{objective}": gap for objective, gap in each_gap}


def _front_gap(points: Floats, reference: Reference) -> float:
    """The mean, over the reference's points, of how far the nearest plan falls short in its worst objective.

    A gain on one point never offsets the miss of another. Gains count, below 0, only once no point is missed.
    """
    shortfalls, gains = [], []
    for target in reference.points:
        excess = _excess_pct(points, target, reference.span)
        worst = excess.max(axis=1)
        shortfalls.append(max(0.0, worst.min()))
        gains.append(excess[worst <= 0].mean(axis=1).min(initial=0.0))
    return float(np.mean(shortfalls if any(shortfalls) else gains))


def _excess_pct(values: Floats, targets: Floats | float, instead_of_zero: Floats | float) -> Floats:
    """A target of 0 needs another divisor: were the gap left out, a method's misses would drop out of its median."""
    sizes, excess = np.abs(targets), values - targets
    return 100 * np.where(np.abs(excess) > sizes * _TOLERANCE, excess, 0) / np.where(sizes > 0, sizes, instead_of_zero)
