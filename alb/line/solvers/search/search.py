"""What the general search can do for a plan, even a broken one: bring it within limits, better it, and even it out."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor, inf
from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints, Number
from alb.core.restrictions import Restrictions
from alb.kernels.cooling import Cooling
from alb.kernels.private import apart
from alb.kernels.random_numbers import stream_from
from alb.line.check import matching_of
from alb.line.cobots import COBOT, JOINT
from alb.line.instance import LineInstance, cached_for
from alb.line.model import EITHER, NOBODY, LineModel, Station
from alb.line.solvers.evaluator import EARLIEST, LATEST, WAS, WEIGHT, Tables, stocks_of
from alb.line.solvers.search.anneal import Odds, anneal
from alb.line.solvers.search.state import COST, FAULTS, LATE, MOVES, OVERLOAD, PACE, STATIONS, Aim, State, new_state

TOTALS = ("stations", "operators", "cost", "cobots", "moves")
CYCLE = "cycle_time"
_NO_HALT = np.zeros(1, np.int64)
_JUST_UNDER = 1 - 1e-12
_PATIENT_STEPS = 4000  # for each task
_PRESSING, _RISING_STAGES = 8.0, 6
_FORBIDDEN = 1e3  # more than any move can gain
_SPARE_PRICE = 0.3  # of a cobot where people count, and of a person where cobots do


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
    focus: float = 0.2  # and of those that look for a broken station
    per_late: float = 0.0  # for a station with any overload, at the end. It rises from nothing, and the overloads' too
    restaff: float = 0.1  # the share of the steps that change a crew
    aim_under: float = 0.01  # of the cycle time to beat, so that the stations near it give way too


FITTING = Manner(0.15, 0.015, thrift=0.3, gathering=0.1)
TEAMING = Manner(0.18, 0.03, thrift=0.3, restaff=0.5, aim_under=0.003)
MENDING = Manner(0.03, 0.015, _PRESSING, thrift=0.3, gathering=0.1, split=0.002)
GATHERING = Manner(0.08, 0.012, _FORBIDDEN, thrift=0.6, gathering=1.0)
RETURNING = Manner(0.1, 0.012, thrift=0.1, per_move=0.1, ruin=0.1)
RESTORING = Manner(0.045, 0.028, 0.75, thrift=0.05, per_move=0.2, ruin=0.002, focus=0.35, per_late=0.4)
SMOOTHING = Manner(0.002, 0.00001, _FORBIDDEN, evenness=1.0)


def manner_for(objective: str | None) -> Manner:
    """Where there is time for just one."""
    return FITTING if objective in (None, CYCLE) else RETURNING if objective == "moves" else GATHERING


@dataclass(frozen=True)
class Effort:
    manner: Manner
    steps: int
    rng: np.random.Generator
    halt: Ints | None = None
    stretch: range = range(0)  # of the stations, if it is to work on only a part of the line
    anneal: Callable[[Tables, Aim, State, Odds, Cooling, int], int] = anneal  # or something that watches over it


class Found(NamedTuple):
    best: list[Station] | None  # the last plan that was within the ceilings
    last: list[Station]  # where the search ended
    is_sound: bool  # that keeps the rules and the ceiling of the cycle time


class Rated(NamedTuple):
    stations: Sequence[Station]
    scores: Floats  # [station]: how far it is from keeping the takt and the rules, and its moves
    total: tuple[float, float]  # the same for the line


def _stages(manner: Manner, cooling: Cooling) -> Iterator[tuple[Manner, Cooling]]:
    """Towards the end, overloads weigh more, so that the last few give way."""
    for stage in range(count := _RISING_STAGES if manner.per_late else 1):
        part, fall = stage / max(count - 1, 1), (cooling.cold / cooling.hot) ** (1 / count)
        own = manner._replace(
            per_overload=manner.per_overload * (_PRESSING / 2) ** part, per_late=manner.per_late * part**2
        )
        hot = cooling.hot * fall**stage
        yield (
            own,
            cooling._replace(hot=hot, cold=hot * fall if count > 1 else cooling.cold, steps=cooling.steps // count),
        )
    pressing = manner._replace(
        per_overload=max(manner.per_overload, _PRESSING), gathering=manner.gathering * (manner.per_overload > 1)
    )
    if pressing != manner:
        yield pressing, cooling._replace(hot=cooling.cold, steps=cooling.steps // 6)


class Search:
    def __init__(self, model: LineModel, restrictions: Restrictions) -> None:
        self.model, self.tables = model, Tables.of(model, restrictions)
        tables, tasks = self.tables, len(model.line.tasks)
        self.most_stations = model.enough_stations(restrictions)
        setups, margin = tables.setups.max(initial=0) * tasks, tables.squares.sum(axis=1).max(initial=0) ** 0.5
        self.longest = float(tables.times.max(axis=0).sum(axis=0).max() + setups + margin + 1)  # above any pace
        self._means = np.where(tables.unable, inf, tables.times.mean(axis=2))  # [worker, task]
        self._restaffs = len(model.staff.present) > 1 or (tables.most_copies > 1 and not model.needs)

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
        own = (model.most_stations, model.most_people, None, model.most_cobots, model.most_moves)
        limits = [ceilings.get(name, inf if most is None else most) for name, most in zip(TOTALS, own, strict=True)]
        for total, ticks in ((COST, model.money), (MOVES, model.move_ticks)):
            limits[total] = ticks.count(Fraction(limits[total])) if limits[total] < inf else inf
        target, whole = max(ceiling, 1e-3), objective == "stations"
        prices, stocks = self._prices(objective), stocks_of(model)
        values = np.minimum(self._means / target * np.maximum(prices, 1e-9)[:, None], prices.max() * model.hands).min(
            axis=0
        )
        task = self._task_share(target)
        move = task / max(float(np.median(tables.traits[:, WEIGHT])), 1) if model.today else 0.0
        per_fault, per_cost = task * (manner.per_overload + manner.per_late), _FORBIDDEN / max(tables.wages.mean(), 1)
        fines = np.array(
            [_FORBIDDEN, _FORBIDDEN, per_cost, _FORBIDDEN, move * manner.per_overload, *[per_fault] * len(stocks)]
        )
        if objective in TOTALS and (manner.per_overload == _FORBIDDEN or objective == "moves"):
            fines[TOTALS.index(objective)] = 0
        return Aim(
            ceiling=ceiling,
            limits=np.array([*limits, *stocks], np.float64),
            fines=fines,
            target=target * (1 - manner.aim_under * (objective == CYCLE)),
            per_overload=manner.per_overload,
            per_late=task * manner.per_late,
            per_fault=per_fault,
            per_move=move * manner.per_move * (limits[MOVES] < inf or objective == "moves"),
            thrift=manner.thrift / (model.lanes if whole else 1),
            evenness=manner.evenness,
            gathering=manner.gathering,
            whole_stations=whole,
            prices=prices,
            values=values / (model.lanes if whole else 1),
        )

    def _prices(self, objective: str | None) -> Floats:
        model, wages = self.model, self.tables.wages
        prices = np.full(len(wages), _SPARE_PRICE if objective == "cobots" else 1.0)
        if objective == "cost" and wages.any():
            prices = wages / wages[: model.worker_for(JOINT)].mean()
        elif model.has_cobots:
            prices[model.worker_for(COBOT)] = 1.0 if objective == "cobots" else _SPARE_PRICE
        if model.has_cobots:
            prices[model.worker_for(JOINT)] = prices[model.worker_for(COBOT)] + prices[: len(model.staff.names)].min()
        return prices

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
        best, aim = None, self.aim(ceilings, objective, effort.manner)
        state = self._state(start, aim)
        for manner, cooling in _stages(effort.manner, self._cooling(aim, effort)):
            aim, done = self.aim(ceilings, objective, manner), 0
            while (
                done := effort.anneal(self.tables, aim, state, self._odds(manner, effort.stretch), cooling, done)
            ) < cooling.steps and not cooling.halt[0]:
                best = self._rows(state)
                if objective is None or (value := self._value(state, objective)) <= enough:
                    return Found(self._stations(best), self._stations(best), True)
                aim = self.aim(
                    ceilings := {**ceilings, objective: self.just_under(objective, value)}, objective, manner
                )
        is_sound = not (state.totals[FAULTS] or state.totals[LATE])
        return Found(None if best is None else self._stations(best), self.stations_in(state), is_sound)

    def just_under(self, objective: str, value: Number) -> Number:
        return value - (value / 10**9 if objective == CYCLE else self._unit_of(objective))

    def rated(self, stations: Sequence[Station]) -> Rated | None:
        """Against the line's own limits. There is none if the plan breaks precedence or the like, or lacks a task."""
        aim, stream = self.aim({}, None, RESTORING), apart(stream_from(np.random.default_rng(0)))
        state = self._state(stations, aim)
        anneal(self.tables, aim, state, self._odds(RESTORING), Cooling(1.0, 1.0, 0, stream, _NO_HALT), 0)
        if (state.station_of < 0).any() or self.stations_in(state) != list(stations):
            return None
        own = state.ratings[: len(stations)]
        faults = own[:, FAULTS] + own[:, LATE] + own[:, OVERLOAD]
        limited = np.arange(-self.tables.stocks, MOVES)
        excess = np.maximum(0, state.totals[limited] - aim.limits[limited]).sum()
        return Rated(
            stations, np.column_stack([faults, own[:, MOVES]]), (round(faults.sum() + excess, 9), state.totals[MOVES])
        )

    def smoothed(self, start: Sequence[Station], ceilings: Mapping[str, Number], effort: Effort) -> list[Station]:
        """Within the ceilings, loads that are as short and as even as it can make them."""
        aim = self.aim(ceilings, None, effort.manner)
        aim = aim._replace(ceiling=-1.0, target=aim.target / _JUST_UNDER)  # never reached, so it cools to the end
        state = self._state(start, aim)
        effort.anneal(self.tables, aim, state, self._odds(effort.manner), self._cooling(aim, effort), 0)
        return self.stations_in(state)

    def _odds(self, manner: Manner, stretch: range = range(0)) -> Odds:
        restaff, slides = manner.restaff * self._restaffs, not self.model.places
        shift, relabel, split = 0.01 * slides, 0.01 * slides * bool(self.model.today), manner.split * slides
        return Odds(manner.ruin, restaff, shift, relabel, split, manner.focus, stretch.start, len(stretch))

    def _cooling(self, aim: Aim, effort: Effort) -> Cooling:
        task, halt = self._task_share(aim.target), _NO_HALT if effort.halt is None else effort.halt
        hot, cold = effort.manner.hot * task, effort.manner.cold * task
        # A short run has no time to make good what a high temperature spoils.
        patience = (
            1.0 if effort.manner.per_late else min(1.0, effort.steps / len(self.model.line.tasks) / _PATIENT_STEPS)
        )
        return Cooling(cold * (hot / cold) ** patience**0.5, cold, effort.steps, apart(stream_from(effort.rng)), halt)

    def _value(self, state: State, objective: str) -> Number:
        if objective == CYCLE:
            return Fraction(float(state.ratings[:-2, PACE].max())) * self.model.ticks.unit
        return int(state.totals[TOTALS.index(objective)]) * self._unit_of(objective)

    def _unit_of(self, total: str) -> Number:
        return {"cost": self.model.money.unit, "moves": self.model.move_ticks.unit}.get(total, 1)

    def stations_in(self, state: State) -> list[Station]:
        return self._stations(self._rows(state))

    def _rows(self, state: State) -> Ints:
        return state.rows[state.row_at[: self.tables.places or int(state.totals[STATIONS])]]

    def _stations(self, rows: Ints) -> list[Station]:
        return list(map(self.tables.station_in, rows))

    def _state(self, start: Sequence[Station], aim: Aim) -> State:
        model, tasks = self.model, len(self.model.line.tasks)
        stations = _in_order(model, self.tables, start[: self.tables.places or None])
        crowd = max(len(each.turns) for each in stations) + tasks - sum(len(each.turns) for each in stations)
        slots = min(tasks, 2 * max(crowd, int(model.lanes / self._task_share(aim.target))) + 16)
        needed = 2 * int(tasks * self._task_share(aim.target)) + self.tables.rules.last_opening
        count = max(len(stations), min(self.most_stations, max(needed, len(stations) * 3 // 2) + 4)) + 1
        state = new_state(self.tables, model.staff, stations, self.tables.places or count, slots, self.tables.places)
        if model.today and not model.places:
            was = matching_of(model, model.today, stations).was
            state.rows[: len(stations), WAS] = [-1 if home is None else home for home in was]
        return state


@cached_for
def search_for(problem: LineInstance) -> Search:
    """The search, the encoding and the polish of every plan all ask, and lowering a long line is slow."""
    return Search(problem.model, problem.restrictions)


def _in_order(model: LineModel, tables: Tables, stations: Sequence[Station]) -> list[Station]:
    """Without what the search cannot start from: a task before its predecessor, on the wrong side or out of its reach,
    a task twice, and a person who is absent or at two posts. The search then finds places and people for those.
    """
    sides, reach = model.fixed_positions, tables.traits[:, [EARLIEST, LATEST]].tolist()
    place = {
        turn.task: (2 * len(stations) - number if turn.back else number, number, index)
        for number, station in enumerate(stations)
        for index, turn in enumerate(station.turns)
        if sides[turn.task] in (EITHER, turn.position) and reach[turn.task][0] <= number <= reach[turn.task][1]
    }
    reached: dict[int, tuple[float, ...]] = {}
    for task in model.line.order:
        reached[task] = max((reached[each] for each in model.line.predecessors[task]), default=(-inf,))
        if task in place and place[task] < reached[task]:
            del place[task]
        reached[task] = place.get(task, reached[task])
    kept, found = {each[1:] for each in place.values()}, []
    away = {worker for worker, most in enumerate(model.staff.stock) if most == 0}
    for number, (turns, crew) in enumerate(stations):
        people = []
        for worker in crew:
            people.append(NOBODY if worker in away else worker)
            away |= {worker} if tables.named else set()
        found.append(Station(tuple(turn for index, turn in enumerate(turns) if (number, index) in kept), tuple(people)))
    return found or [Station((), ())]
