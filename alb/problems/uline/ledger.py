"""What `auto` has learnt so far: the balances whose best staffing is known, their front, and their tariffs."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from alb.core.jit import inline
from alb.core.run import Run
from alb.problems.uline.plant import Floats, Ints, plant_of, summed
from alb.problems.uline.problem import ULine
from alb.problems.uline.tariffs import Tariffs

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
    tariff: Tariffs

    @property
    def stations(self) -> int:
        return int(self.station_of.max()) + 1


class Ledger:
    def __init__(self, problem: ULine, run: Run) -> None:
        self.problem, self.run, self.plant = problem, run, plant_of(problem)
        self.front: list[Entry] = []
        self.entries: dict[int, list[Entry]] = defaultdict(list)  # by number of stations
        self.tariffs: dict[int, list[Tariffs]] = defaultdict(list)  # likewise; each was the best for some balance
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
        """Enter the balance, unless the tariffs show that it adds nothing."""
        tariffs = self.tariffs[int(station_of.max()) + 1]
        if tariffs:
            cost = Tariffs.joined(tariffs).bound(self.plant, *summed(self.plant, station_of))
            if beaten.py_func(self.goal(), balance, cost):  # type: ignore[attr-defined]
                return
        self.enter(station_of)

    def enter(self, station_of: Ints) -> Entry:
        """Staff a valid balance in the best way, and offer the plan."""
        if station_of.tobytes() in self._seen:
            return self._seen[station_of.tobytes()]
        problem, stations = self.problem, self.problem.stations_of(station_of.tolist())
        roster = problem.roster(stations)
        began = self.run.clock.seconds
        values = self.run.offer({"stations": stations, "staffing": roster.staffing}).objectives
        self._check_seconds = min(self._check_seconds, self.run.clock.seconds - began)
        tariff = Tariffs.of(problem.workforce, roster.rents, len(station_of))
        new = Entry(float(values["balance"]), float(values["cost"]), station_of.copy(), tariff)
        self._seen[station_of.tobytes()] = new
        self.entries[new.stations].append(new)
        known, totals = self.tariffs[new.stations], summed(self.plant, station_of)
        if (
            not known
            or tariff.bound(self.plant, *totals) > Tariffs.joined(known).bound(self.plant, *totals) + 1e-9 * new.cost
        ):
            known.append(tariff)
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
