"""What the general search can do for a plan, even a broken one: bring it within limits, better it, and even it out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor, inf
from typing import NamedTuple

import numpy as np

from alb.core.exact import Ints, Number
from alb.core.restrictions import Restrictions
from alb.kernels.cooling import Cooling
from alb.kernels.private import apart
from alb.kernels.random_numbers import stream_from
from alb.line.check import matching_of
from alb.line.instance import LineInstance, cached_for
from alb.line.model import EITHER, NOBODY, LineModel, Station
from alb.line.solvers.evaluator import WAS, Tables
from alb.line.solvers.search.anneal import Odds, anneal
from alb.line.solvers.search.state import COST, FAULTS, LATE, MOVES, PACE, STATIONS, Aim, State, new_state

TOTALS = ("stations", "operators", "cost", "moves")
CYCLE = "cycle_time"
_NO_HALT = np.zeros(1, np.int64)
_JUST_UNDER = 1 - 1e-12
_AIM_UNDER = 0.01  # of the cycle time to beat, so that the stations near it give way too
_PATIENT_STEPS = 4000  # for each task
_PRESSING = 8.0
_FORBIDDEN = 1e3  # more than any move can gain


class Manner(NamedTuple):
    """The weights of an `Aim`, and the temperatures. Their unit is the share of the cycle that a mean task takes."""

    hot: float
    cold: float
    per_overload: float = 1.0  # where overloads are forbidden the objective falls by itself, and elsewhere by a fine
    thrift: float = 0.0
    evenness: float = 0.0
    gathering: float = 0.0
    per_move: float = 1e-3
    ruin: float = 0.004  # the share of the steps that ruin and recreate, each of which costs as much as fifty others
    split: float = 0.0  # and of those that cut a broken station in two


FITTING = Manner(0.15, 0.015, thrift=0.3, gathering=0.1)
MENDING = Manner(0.03, 0.015, _PRESSING, thrift=0.3, gathering=0.1, split=0.002)
GATHERING = Manner(0.08, 0.012, _FORBIDDEN, thrift=0.6, gathering=1.0)
RETURNING = Manner(0.1, 0.012, thrift=0.1, per_move=0.1, ruin=0.1)
SMOOTHING = Manner(0.002, 0.00001, _FORBIDDEN, evenness=1.0)


@dataclass(frozen=True)
class Effort:
    manner: Manner
    steps: int
    rng: np.random.Generator
    halt: Ints | None = None


class Found(NamedTuple):
    best: list[Station] | None  # the last plan that was within the ceilings
    last: list[Station]  # where the search ended
    is_sound: bool  # that keeps the rules and the ceiling of the cycle time


class Search:
    def __init__(self, model: LineModel, restrictions: Restrictions) -> None:
        self.model, self.tables = model, Tables.of(model, restrictions)
        tables, tasks = self.tables, len(model.line.tasks)
        self.most_stations = model.enough_stations(restrictions)
        setups, margin = tables.setups.max(initial=0) * tasks, tables.squares.sum(axis=1).max(initial=0) ** 0.5
        self.longest = float(tables.times.max(axis=0).sum(axis=0).max() + setups + margin + 1)  # above any pace
        self._means = np.where(tables.unable, inf, tables.times.mean(axis=2))  # [worker, task]
        self._restaffs = len(tables.wages) > 1 or (tables.most_copies > 1 and not model.needs)

    def capacity(self, cycle_time: Number | None) -> float:
        """The highest pace in ticks that keeps this cycle time and the takt."""
        model = self.model
        limit = min(filter(lambda each: each is not None, (cycle_time, model.takt, self.longest * model.ticks.unit)))  # type: ignore[type-var]
        ticks = Fraction(limit) / model.ticks.unit  # type: ignore[arg-type]
        if not (model.most_copies or model.z):
            return float(floor(ticks))
        return float(ticks) * (1 if limit == model.takt or ticks.denominator == 1 else _JUST_UNDER)

    def aim(self, ceilings: Mapping[str, Number], objective: str | None, manner: Manner) -> Aim:
        """The line's own limit holds where there is no ceiling."""
        model, tables, ceiling = self.model, self.tables, self.capacity(ceilings.get(CYCLE))
        own = (model.most_stations, model.most_people, None, model.most_moves)
        limits = [ceilings.get(name, inf if most is None else most) for name, most in zip(TOTALS, own, strict=True)]
        limits[COST] = self.model.money.count(Fraction(limits[COST])) if limits[COST] < inf else inf
        target, whole = max(ceiling, 1e-3), objective == "stations"
        prices = np.ones(len(tables.wages))
        if objective == "cost" and tables.wages.any():
            prices = tables.wages / tables.wages.mean()
        values = np.minimum(self._means / target * np.maximum(prices, 1e-9)[:, None], prices.max() * model.hands).min(
            axis=0
        )
        task = self._task_share(target)
        fines = np.array([_FORBIDDEN, _FORBIDDEN, _FORBIDDEN / max(tables.wages.mean(), 1), task * manner.per_overload])
        if objective in TOTALS and (manner.per_overload == _FORBIDDEN or objective == "moves"):
            fines[TOTALS.index(objective)] = 0
        return Aim(
            ceiling=ceiling,
            limits=np.array(limits, np.float64),
            fines=fines,
            target=target * (1 - _AIM_UNDER * (objective == CYCLE)),
            per_overload=manner.per_overload,
            per_fault=task * manner.per_overload,
            per_move=task * manner.per_move * (limits[MOVES] < inf or objective == "moves") * bool(model.today),
            thrift=manner.thrift / (model.hands if whole else 1),
            evenness=manner.evenness,
            gathering=manner.gathering,
            whole_stations=whole,
            prices=prices,
            values=values / (model.hands if whole else 1),
        )

    def _task_share(self, target: float) -> float:
        return min(max(float(np.minimum(self._means.min(axis=0), target).mean()), 1e-3) / target, 1.0)

    def improved(
        self,
        start: Sequence[Station],
        ceilings: Mapping[str, Number],
        objective: str | None,
        effort: Effort,
        enough: Number = 0,
    ) -> Found:
        """Look for a plan within the ceilings, and then for ever less of the objective, if there is one."""
        manner, best = effort.manner, None
        aim = self.aim(ceilings, objective, manner)
        state, cooling = self._state(start, aim), self._cooling(aim, effort)
        # Towards the end, overloads weigh more, so that the last few give way.
        pressing = manner._replace(
            per_overload=max(manner.per_overload, _PRESSING), gathering=manner.gathering * (manner.per_overload > 1)
        )
        stages = [(manner, cooling), (pressing, cooling._replace(hot=cooling.cold, steps=cooling.steps // 6))]
        for manner, cooling in stages[:1] if pressing == effort.manner else stages:
            aim, done = self.aim(ceilings, objective, manner), 0
            while (
                done := anneal(self.tables, aim, state, self._odds(manner), cooling, done)
            ) < cooling.steps and not cooling.halt[0]:
                best = self._rows(state)
                if objective is None or (value := self._value(state, objective)) <= enough:
                    return Found(self._stations(best), self._stations(best), True)
                step = value / 10**9 if objective == CYCLE else self.model.money.unit if objective == "cost" else 1
                aim = self.aim(ceilings := {**ceilings, objective: value - step}, objective, manner)
        is_sound = not (state.totals[FAULTS] or state.totals[LATE])
        return Found(None if best is None else self._stations(best), self._stations(self._rows(state)), is_sound)

    def smoothed(self, start: Sequence[Station], ceilings: Mapping[str, Number], effort: Effort) -> list[Station]:
        """Within the ceilings, loads that are as short and as even as it can make them."""
        aim = self.aim(ceilings, None, effort.manner)
        aim = aim._replace(ceiling=-1.0, target=aim.target / _JUST_UNDER)  # never reached, so it cools to the end
        state = self._state(start, aim)
        anneal(self.tables, aim, state, self._odds(effort.manner), self._cooling(aim, effort), 0)
        return self._stations(self._rows(state))

    def _odds(self, manner: Manner) -> Odds:
        restaff, relabel = 0.1 * self._restaffs, 0.01 * bool(self.model.today)
        return Odds(manner.ruin, restaff, shift=0.01, relabel=relabel, split=manner.split, focus=0.2)

    def _cooling(self, aim: Aim, effort: Effort) -> Cooling:
        task, halt = self._task_share(aim.target), _NO_HALT if effort.halt is None else effort.halt
        hot, cold = effort.manner.hot * task, effort.manner.cold * task
        # A short run has no time to make good what a high temperature spoils.
        patience = min(1.0, effort.steps / len(self.model.line.tasks) / _PATIENT_STEPS)
        return Cooling(cold * (hot / cold) ** patience**0.5, cold, effort.steps, apart(stream_from(effort.rng)), halt)

    def _value(self, state: State, objective: str) -> Number:
        if objective == CYCLE:
            return Fraction(float(state.ratings[:-2, PACE].max())) * self.model.ticks.unit
        total = int(state.totals[TOTALS.index(objective)])
        return self.model.money.value(total) if objective == "cost" else total

    def _rows(self, state: State) -> Ints:
        return state.rows[state.row_at[: int(state.totals[STATIONS])]]

    def _stations(self, rows: Ints) -> list[Station]:
        return list(map(self.tables.station_in, rows))

    def _state(self, start: Sequence[Station], aim: Aim) -> State:
        model, tasks = self.model, len(self.model.line.tasks)
        stations = _in_order(model, start)
        crowd = max(len(each.turns) for each in stations) + tasks - sum(len(each.turns) for each in stations)
        slots = min(tasks, 2 * max(crowd, int(model.hands / self._task_share(aim.target))) + 16)
        needed = 2 * int(tasks * self._task_share(aim.target)) + self.tables.rules.last_opening
        count = max(len(stations), min(self.most_stations, max(needed, len(stations) * 3 // 2) + 4)) + 1
        state = new_state(self.tables, stations, count, slots)
        if model.today:
            was = matching_of(model, model.today, stations).was
            state.rows[: len(stations), WAS] = [-1 if home is None else home for home in was]
        return state


@cached_for
def search_for(problem: LineInstance) -> Search:
    """The search, the encoding and the polish of every plan all ask, and lowering a long line is slow."""
    return Search(problem.model, problem.restrictions)


def _in_order(model: LineModel, stations: Sequence[Station]) -> list[Station]:
    """Without what the search cannot start from: a task before its predecessor or on the wrong side, a task twice,
    and a person at two posts. The search then finds places for those tasks, and people for those posts."""
    place = {
        turn.task: (2 * len(stations) - number if turn.back else number, number, index)
        for number, station in enumerate(stations)
        for index, turn in enumerate(station.turns)
        if not model.sides or model.sides[turn.task] in (EITHER, turn.position)
    }
    reached: dict[int, tuple[float, ...]] = {}
    for task in model.line.order:
        reached[task] = max((reached[each] for each in model.line.predecessors[task]), default=(-inf,))
        if task in place and place[task] < reached[task]:
            del place[task]
        reached[task] = place.get(task, reached[task])
    kept, busy, found = {each[1:] for each in place.values()}, {NOBODY}, []
    for number, (turns, crew) in enumerate(stations):
        people = []
        for worker in crew:
            people.append(NOBODY if model.staff.named and worker in busy else worker)
            busy.add(worker)
        found.append(Station(tuple(turn for index, turn in enumerate(turns) if (number, index) in kept), tuple(people)))
    return found or [Station((), ())]
