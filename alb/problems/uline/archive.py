"""The Pareto archive of `auto`: the balances whose best staffing is known, their front, and their multipliers."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.core.run import Run
from alb.kernels.jit import inline
from alb.problems.uline.arrays import arrays_of, summed
from alb.problems.uline.instance import ULineInstance
from alb.problems.uline.lagrangian import Multipliers
from alb.problems.uline.rosters import roster_of

TOLERANCE = 1e-10
"""Values that differ by less than this share count as equal. It is far above the rounding error of their sums."""


class Goal(NamedTuple):
    """What a new plan has to beat."""

    points: Floats  # [point, (balance, cost)]; -inf for an objective that does not count
    weights: Floats  # zeros where a front is wanted
    least_sum: float


class Entry(NamedTuple):
    balance: float
    cost: float
    station_of: Ints
    multiplier: Multipliers

    @property
    def stations(self) -> int:
        return int(self.station_of.max()) + 1


class ParetoArchive:
    def __init__(self, problem: ULineInstance, run: Run) -> None:
        self.problem, self.run, self.arrays = problem, run, arrays_of(problem)
        self.front: list[Entry] = []
        self.entries: dict[int, list[Entry]] = defaultdict(list)  # by number of stations
        self.multipliers: dict[int, list[Multipliers]] = defaultdict(
            list
        )  # likewise; each was the best for some balance
        self.imbalance_weight = float(problem.balance_weights["imbalance"])
        weights = dict(zip(problem.objectives, problem.weights or (1, 1), strict=False))
        self.weights = np.array([weights.get("balance", 0), weights.get("cost", 0)], np.float64)
        self.wants_front = problem.weights is None and len(problem.objectives) == 2
        self._seen: dict[bytes, Entry] = {}
        self._check_seconds = np.inf

    @property
    def seconds_left(self) -> float:
        """For searching. Every plan of the front is polished and checked once more, within the time limit."""
        closing = 2 * len(self.run.front) * self._check_seconds if self.front else 0.0
        return 0.0 if self.run.should_stop() else max(0.0, self.run.remaining - closing)

    def goal(self) -> Goal:
        points = np.array([entry[:2] for entry in self.front]).reshape(-1, 2)
        if self.wants_front or not self.front:
            return Goal(points, np.zeros(2), np.inf)
        least_sum = float((points @ self.weights).min())
        return Goal(np.where(self.weights > 0, points, -np.inf), self.weights, least_sum)

    def consider(self, station_of: Ints, balance: float) -> None:
        """Enter the balance, unless the Lagrangian bounds show that it adds nothing."""
        multipliers = self.multipliers[int(station_of.max()) + 1]
        if multipliers:
            cost = Multipliers.joined(multipliers).bound(self.arrays, *summed(self.arrays, station_of))
            if beaten.py_func(self.goal(), balance, cost):  # type: ignore[attr-defined]
                return
        self.enter(station_of)

    def enter(self, station_of: Ints) -> Entry:
        """Staff a valid balance in the best way, and offer the plan."""
        if station_of.tobytes() in self._seen:
            return self._seen[station_of.tobytes()]
        problem, stations = self.problem, self.problem.stations_of(station_of.tolist())
        roster = roster_of(problem, stations)
        began = self.run.clock.seconds
        values = self.run.offer({"stations": stations, "staffing": roster.staffing}).objectives
        self._check_seconds = min(self._check_seconds, self.run.clock.seconds - began)
        multiplier = Multipliers.of(problem.workforce, roster.rents, len(station_of))
        new = Entry(float(values["balance"]), float(values["cost"]), station_of.copy(), multiplier)
        self._seen[station_of.tobytes()] = new
        self.entries[new.stations].append(new)
        known, totals = self.multipliers[new.stations], summed(self.arrays, station_of)
        if (
            not known
            or multiplier.bound(self.arrays, *totals)
            > Multipliers.joined(known).bound(self.arrays, *totals) + 1e-9 * new.cost
        ):
            known.append(multiplier)
        if not any(old.balance <= new.balance and old.cost <= new.cost for old in self.front):
            self.front = [old for old in self.front if old.balance < new.balance or old.cost < new.cost] + [new]
        return new


@inline
def beaten(goal: Goal, balance: float, cost: float) -> bool:
    """Whether no plan with these values or higher ones is of use."""
    balance, cost = balance + TOLERANCE * abs(balance), cost + TOLERANCE * abs(cost)
    if goal.weights[0] * balance + goal.weights[1] * cost > goal.least_sum * (1 + 3 * TOLERANCE):
        return True
    for point in range(len(goal.points)):
        if goal.points[point, 0] <= balance and goal.points[point, 1] <= cost:
            return True
    return False
