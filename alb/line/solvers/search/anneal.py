"""The annealing loop of the general search."""

from math import inf, log
from typing import NamedTuple

from alb.kernels.cooling import Cooling
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.random_numbers import Stream, below, uniform
from alb.kernels.station import has_mates
from alb.line.solvers.evaluator import SIZE, Tables
from alb.line.solvers.search.moves import (
    close_station,
    exchange,
    hand_over,
    relabel,
    restaff,
    shift_station,
    split_station,
)
from alb.line.solvers.search.rating import Hiring, fines_on, is_reached, rerate
from alb.line.solvers.search.recreate import recreate, ruin
from alb.line.solvers.search.state import (
    COBOTS,
    COST,
    ENERGY,
    FAULTS,
    LATE,
    OPERATORS,
    REMOVED,
    STATIONS,
    TOUCHED,
    Aim,
    State,
    conclude,
    enter,
    length_of,
)

_STEPS_AT_ONE_HEAT = 256
_LOOKS = 24
_STRAYS = 32  # one task in so many is taken from outside the stretch
_CHOICES = 3  # of workers, for a position that gets its first task


class Odds(NamedTuple):
    """Of each kind of step. The rest are exchanges."""

    ruin: float
    restaff: float
    shift: float
    relabel: float
    split: float  # only a station that is late or has a fault
    focus: float  # that it looks further for a task of a station that is late or has a fault
    first: int  # with `stations`, the stretch of the line in which most steps begin
    stations: int  # or 0 for all of it


@bare_kernel
def anneal(tables: Tables, aim: Aim, state: State, odds: Odds, cooling: Cooling, done: int) -> int:
    """Go on from step `done`, and return the step at which the aim was reached, the run was halted or it was cold.

    The first step gives a station to each task that has none.
    """
    stream, heat = cooling.stream, 0.0
    for number in range(length_of(state)):
        enter(tables, state, state.row_at[number])
    for number in range(length_of(state)):
        rerate(tables, aim, state, state.row_at[number], number, Hiring(0, len(state.preference), aim.per_move > 0))
    conclude(tables, state, True)
    for task in range(len(state.station_of)):
        if state.station_of[task] < 0:
            state.removed[state.counts[REMOVED]] = task
            state.counts[REMOVED] += 1
    for step in range(done, cooling.steps):
        if step % _STEPS_AT_ONE_HEAT == 0 or step == done:
            heat = cooling.hot * (cooling.cold / cooling.hot) ** (step / cooling.steps)
        incomplete, allowance = state.counts[REMOVED] > 0, -heat * log(uniform(stream))
        if not incomplete and (cooling.halt[0] or is_reached(aim, state)):
            return step
        keep = incomplete or _change(tables, aim, state, odds, allowance, stream)
        if keep and state.counts[REMOVED]:
            keep = recreate(tables, aim, state, _hiring(aim, state, stream), stream)
        if incomplete or state.counts[TOUCHED]:
            keep = keep and _is_affordable(tables, aim, state, inf if incomplete else allowance, stream)
            conclude(tables, state, keep or incomplete)
    return cooling.steps


@inline
def _hiring(aim: Aim, state: State, stream: Stream) -> Hiring:
    return Hiring(below(stream, len(state.preference)), 1 + below(stream, _CHOICES), aim.per_move > 0)


@inline
def _some_task(tables: Tables, state: State, odds: Odds, stream: Stream) -> int:
    """In a stretch of the line, one that stands there or belongs there. Or it could leave and never come back."""
    while True:
        task = below(stream, len(state.station_of))
        if odds.stations == 0 or 0 <= state.number_of[state.station_of[task]] - odds.first < odds.stations:
            return task
        if 0 <= tables.homes[task] - odds.first < odds.stations or below(stream, _STRAYS) == 0:
            return task


@inline
def _change(tables: Tables, aim: Aim, state: State, odds: Odds, allowance: float, stream: Stream) -> bool:
    task, draw = _some_task(tables, state, odds, stream), uniform(stream)
    for _ in range(_LOOKS if state.totals[LATE] + state.totals[FAULTS] and uniform(stream) < odds.focus else 0):
        if state.ratings[state.station_of[task], LATE] + state.ratings[state.station_of[task], FAULTS]:
            break
        task = _some_task(tables, state, odds, stream)
    station, too_large = state.station_of[task], False
    for total in (STATIONS, OPERATORS, COST, COBOTS):
        too_large |= aim.fines[total] > 0 and state.totals[total] > aim.limits[total]
    if draw < odds.restaff:
        if tables.most_copies > 1 and len(tables.needs) == 0 and below(stream, 3) == 0:
            return hand_over(tables, state, task, stream)
        return restaff(tables, state, station, stream)
    if draw < odds.restaff + odds.relabel:
        return relabel(tables, state, task)
    if draw < odds.restaff + odds.relabel + odds.shift:
        station = state.row_at[below(stream, length_of(state))]
        if state.rows[station, SIZE] or below(stream, 2):
            return shift_station(tables, state, station, stream)
        close_station(tables, state, station)
        return True
    if draw < odds.restaff + odds.relabel + odds.shift + odds.split:
        return state.ratings[station, LATE] + state.ratings[station, FAULTS] > 0 and split_station(tables, state, task)
    if draw > 1 - odds.ruin * (10 if too_large else 1) or (has_mates(tables.rules, task) and below(stream, 4) == 0):
        ruin(tables, state, task, too_large or below(stream, 4) == 0, stream)
        return True
    return exchange(tables, aim, state, task, allowance, stream)


@inline
def _is_affordable(tables: Tables, aim: Aim, state: State, allowance: float, stream: Stream) -> bool:
    """Close the stations that the change has emptied, unless a rule may want them, and rate all that it touched."""
    for index in range(0 if tables.places else state.counts[TOUCHED]):
        station = state.touched[index]
        if state.rows[station, SIZE] == 0 and state.number_of[station] < length_of(state):
            if state.number_of[station] >= tables.rules.last_opening or below(stream, 2):
                close_station(tables, state, station)
    while not tables.places and state.rows[state.row_at[length_of(state) - 1], SIZE] == 0:
        state.totals[STATIONS] -= 1
    hiring, allowance = _hiring(aim, state, stream), allowance + fines_on(aim, state.saved_totals)
    for index in range(state.counts[TOUCHED]):
        allowance += state.saved_ratings[state.touched[index], ENERGY]
    for index in range(state.counts[TOUCHED] - 1, -1, -1):  # the last is the likeliest to have become too full
        station = state.touched[index]
        rerate(tables, aim, state, station, state.number_of[station], hiring)
        allowance -= state.ratings[station, ENERGY]
        if allowance < 0:
            return False
    return fines_on(aim, state.totals) <= allowance
