"""The two ways to prove a front with opaque parts: ever lower limits on one column, and a list of all assignments."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from math import inf

from alb.core.exact import Number
from alb.core.registry import is_outside
from alb.core.run import Run
from alb.core.schema import Amount
from alb.line.model import Station
from alb.line.objectives import SMOOTHNESS, Highest
from alb.line.presets import WORKERS
from alb.line.solvers.ledger import Ledger
from alb.line.solvers.opaque.ground import Ground
from alb.line.solvers.opaque.listing import Assigned, Assignments
from alb.rules.budgets import Budgets

_SOLVES = 8  # one limit gets at most the time for one of so many
_HEAD_START = 1.25  # the limits may fall slowly at first
_SMOOTHNESS_NOISE = 1e-4  # of the cycle time
_SECONDS_A_CREWING = 2.0


def lower_limits(ground: Ground, objective: Highest, plans: list[list[Station]], seconds: float) -> bool:
    """The epsilon-constraint method, from the plain line's plans down. A limit on a column is a budget, which every
    solver knows. Where time is short it skips limits. Return whether it has skipped none and proved each answer."""
    run, step, is_exact = ground.run, objective.step, True
    deadline, low = run.clock.seconds + seconds, Fraction(ground.floor_of(objective.name))
    first = high = max(objective.value([each.tasks for each in plan]) for plan in plans)
    while high > low:
        if (left := deadline - run.clock.seconds) <= 0 or run.should_stop():
            return False
        due = low + Fraction(float(first - low) * _HEAD_START * left / seconds) // step * step
        limit = min(high - step, due)
        rule = Budgets(objective.table, Budgets.Settings({objective.header: Amount(limit)}))
        plans, is_complete = ground.solve(min(left, seconds / _SOLVES), rule)
        is_exact &= is_complete and (limit == high - step or not plans)
        for plan in plans:
            ground.offer(plan)
        if plans:
            high = max(objective.value([each.tasks for each in plan]) for plan in plans)
        else:
            low = limit + step
    return is_exact


class Listing:
    """Goes through all assignments, the shortest lines first. CP-SAT staffs and orders each one that could gain."""

    def __init__(self, ground: Ground) -> None:
        self._ground, self._problem, model = ground, ground.problem, ground.problem.model
        self._assignments = Assignments(model, ground.plain.restrictions)
        # Otherwise the tasks' stations leave open who works there, how many, or in which order.
        self._is_whole = model.staff.identical and not (model.is_ordered or model.most_copies)
        self._is_exact = self._is_whole or not {SMOOTHNESS, "variation"} & set(self._problem.objectives)
        self._steps, self.is_over = self._listed(), False

    def advance(self, seconds: float) -> None:
        run, deadline = self._ground.run, self._ground.run.clock.seconds + seconds
        for _ in self._steps:
            if run.clock.seconds > deadline or run.should_stop():
                return
        self.is_over = self._is_exact

    def _listed(self) -> Iterator[None]:
        """To outside code an empty station may be of use, so only a limit or a bound ends the list with a proof."""
        ground, problem, model = self._ground, self._problem, self._problem.model
        has_outside = any(rule.is_opaque for rule in problem.rules) or any(
            map(is_outside, map(type, problem.own_objectives))
        )
        enough = model.enough_stations(ground.plain.restrictions)
        has_gaps = has_outside or bool(model.plan_length) or ground.plain.restrictions.last_opening >= 0
        most = (model.longest_line or inf) if has_outside else enough
        for length in count(model.plan_length or 1):
            if length > most or not ground.could_gain(self._sizes(length, 0)):
                ground.is_settled = self._is_exact
                return
            if length > enough and most == inf and ground.run.front:
                return
            for stations in self._assignments.of_length(length, has_gaps):
                if stations:
                    self._try(stations)
                yield

    def _sizes(self, length: int, working: int) -> dict[str, Number]:
        """The least stations, operators and cost."""
        model = self._problem.model
        people = length if model.preset.staffs_empty else max(0, working - (model.most_cobots or 0))
        wage = 0 if model.preset is WORKERS else min(model.staff.wages or [0])
        return {"stations": working if model.is_built else length, "operators": people, "cost": people * wage}

    def _try(self, stations: list[Station]) -> None:
        ground, model = self._ground, self._problem.model
        breaches, values = ground.judge(stations)
        if breaches:
            return
        pace = self._assignments.least_pace(stations)
        if SMOOTHNESS in values:
            noise = _SMOOTHNESS_NOISE * len(stations) * float(pace + (model.ticks.unit if model.z else 0))
            values[SMOOTHNESS] = values[SMOOTHNESS] - noise if self._is_whole and model.ticks.exact else 0
        if model.preset is not WORKERS or len(model.times.models) == 1:
            values["cycle_time"] = pace
        if not ground.could_gain(values | self._sizes(len(stations), sum(bool(each.turns) for each in stations))):
            return
        for plan in [stations] if self._is_whole else self._crewed(stations):
            ground.offer(plan)

    def _crewed(self, stations: list[Station]) -> list[list[Station]]:
        """The best plans in which the tasks have these stations."""
        with self._ground.run.clock.paused():
            from alb.line.solvers.cpsat.prover import Prover  # OR-Tools is slow to load
        run, line = self._ground.run, self._problem.plain(Assigned(self._problem.case.table, stations))
        line.any_plan_will_do = not self._problem.plain_objectives
        inner = Run(line, run.limits)
        inner.clock, inner.halt, inner.on_stop = run.clock, run.halt, run.on_stop
        Prover(line, ledger := Ledger(line, inner), inner).advance(_SECONDS_A_CREWING)
        self._is_exact &= ledger.frontier.is_closed
        empty = [Station((), ())] * len(stations)
        return [[*each.stations, *empty][: len(stations)] for each in ledger.frontier.plans]
