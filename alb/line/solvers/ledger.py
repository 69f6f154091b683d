"""Keeps the checked plans and the bounds of one run on a line, whichever solver they come from."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np

from alb.core.checks import Plan
from alb.core.exact import Number
from alb.core.result import WEIGHTED
from alb.core.run import Run
from alb.line.instance import LineInstance
from alb.line.model import Station
from alb.line.plans import plan_of
from alb.line.presets import WORKERS
from alb.line.settings import OBJECTIVES
from alb.line.solvers.frontier import Frontier, Point, changed

# Shared among copies or rounded for the solvers, paces lie on no grid. But no two differ by less than this.
_FINEST = Fraction(1, 1 << 1024)
UNLIMITED = 10**200


class Entry(NamedTuple):
    point: Point
    stations: Sequence[Station]
    plan: Plan
    values: list[float]  # of all the problem's objectives


class Ledger:
    def __init__(self, problem: LineInstance, run: Run) -> None:
        self._problem, self._run, model = problem, run, problem.model
        self.names = [name for name in problem.objectives if name in OBJECTIVES]
        weights = dict(zip(problem.objectives, problem.weights or [Fraction(1)] * len(problem.objectives), strict=True))
        on_a_grid = model.ticks.exact and not (model.most_copies or model.preset is WORKERS)
        steps = {
            "cycle_time": model.resolution or (model.ticks.unit if on_a_grid else _FINEST),
            "cost": model.money.unit,
            "moves": model.move_ticks.unit,
        }
        self.frontier: Frontier[Entry] = Frontier(
            (UNLIMITED,) * len(self.names),
            tuple(steps.get(name, 1) for name in self.names),
            [Fraction() if problem.any_plan_will_do else weights[name] for name in self.names],
            problem.weights is not None,
            lambda entry: entry.point,
            lambda _: self._report_bounds(),
        )

    def ceilings(self, corner: Point) -> dict[str, Number]:
        return {name: value for name, value in zip(self.names, corner, strict=True) if value < UNLIMITED}

    def offer(self, stations: Sequence[Station]) -> bool:
        """Return whether the plan is valid, and a gain."""
        problem, run = self._problem, self._run
        if (verdict := problem.check(plan := plan_of(problem.model, stations))).violations:
            return False
        point, values = (
            tuple(verdict.objectives[name] for name in names) for names in (self.names, problem.objectives)
        )
        if gained := self.frontier.add(Entry(point, stations, plan, list(map(float, values)))):
            run.note([values], None if problem.weights is None else float(run.front.weighted(values)))
            run.expect(len(self.frontier.plans) if problem.weights is None else 1)
        return gained

    def learn(self, corner: Point, name: str, least: Number) -> None:
        """No plan within the corner has less of this objective."""
        step = self.frontier.steps[axis := self.names.index(name)]
        least = least if step is _FINEST else ceil(least / step) * step
        self.frontier.learn(changed(corner, axis, min(least - step, corner[axis])))

    def hand_over(self) -> None:
        """An objective that no solver knows leaves the front unproved, unless there is no plan at all."""
        problem, entries = self._problem, self.frontier.plans
        if problem.weights is not None and len(self.names) == len(problem.objectives):
            entries = sorted(entries, key=lambda entry: self.frontier.sum_of(entry.point))[:1]
        proved = self.frontier.is_closed and (len(self.names) == len(problem.objectives) or not entries)
        points = np.array([entry.values for entry in entries]).reshape(-1, len(problem.objectives))
        self._run.hand_over(points, lambda row: entries[row].plan, proved=proved)

    def _report_bounds(self) -> None:
        if (floors := self.frontier.floors) and not self._problem.any_plan_will_do:
            for name, least in zip(self.names, floors, strict=True):
                self._run.bound(name, least)
            if self._problem.weights is not None:
                self._run.bound(WEIGHTED, self.frontier.sum_of(floors))
