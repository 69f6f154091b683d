"""Asks the opaque rules and objectives about a plan, in far less time than the whole check takes."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from alb.core.exact import Number
from alb.line.instance import LineInstance
from alb.line.model import Station
from alb.line.objectives import SMOOTHNESS, value_of
from alb.line.solvers.evaluator import paces_of
from alb.line.solvers.search.search import search_for


class Judgement(NamedTuple):
    breaches: int
    values: dict[str, Number]  # of the opaque objectives, if nothing is breached. The smoothness is approximate


class Judge:
    def __init__(self, problem: LineInstance, plain: LineInstance) -> None:
        self._line, self._model, self._tables = problem.line, problem.model, search_for(plain).tables
        self._rules = [rule for rule in problem.rules if rule.is_opaque]
        self._objectives = [each for each in problem.own_objectives if each.name in problem.objectives]
        self._smooths = SMOOTHNESS in problem.objectives

    def __call__(self, stations: Sequence[Station]) -> Judgement:
        """For a plan that has every task."""
        stations = [*stations, *[Station((), ())] * ((self._model.plan_length or 0) - len(stations))]
        tasks = self._line.in_order(each.tasks for each in stations) if self._rules or self._objectives else []
        breaches, values = sum(1 for rule in self._rules for _ in rule.violations(tasks)), dict[str, Number]()
        for objective in self._objectives:
            value = None if breaches else value_of(objective, tasks, len(self._line.tasks))
            breaches += value is None and not breaches
            values[objective.name] = inf if value is None else value
        if self._smooths:
            paces = paces_of(self._tables, [each for each in stations if each.turns or not self._model.is_built])
            values[SMOOTHNESS] = float(np.linalg.norm(paces.max() - paces)) * self._model.ticks.unit
        return Judgement(breaches, values)
