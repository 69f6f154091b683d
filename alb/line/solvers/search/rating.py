"""Staffs a station, and turns what the evaluator says of it into an energy."""

from math import sqrt
from typing import NamedTuple

from alb.core.exact import Floats, Ints
from alb.kernels.jit import inline, piece
from alb.line.model import NOBODY
from alb.line.solvers.evaluator import (
    COPIES,
    CREW,
    SIZE,
    WAS,
    WEIGHT,
    Tables,
    faults_of,
    is_reassigned,
    members_of,
    pace_of,
    position_in,
    task_in,
)
from alb.line.solvers.search.state import (
    COST,
    ENERGY,
    FAULTS,
    LATE,
    MOVES,
    OPERATORS,
    OVERLOAD,
    PACE,
    PLACES,
    PLAIN,
    STATIONS,
    Aim,
    State,
)


class Hiring(NamedTuple):
    start: int  # in `State.preference`
    choices: int  # the quickest of so many who can do the work gets it
    loyal: bool  # whoever does the tasks today comes first


@inline
def _is_in(tables: Tables, row: Ints, worker: int) -> bool:
    for column in range(CREW, tables.first):
        if row[column] == worker:
            return True
    return False


@inline
def is_free(tables: Tables, state: State, row: Ints, worker: int) -> bool:
    return not (
        tables.named and (_is_in(tables, state.rows[state.post_of[worker]], worker) or _is_in(tables, row, worker))
    )


@piece
def _hired(tables: Tables, state: State, row: Ints, position: int, hiring: Hiring) -> int:
    """Who should do the position's tasks. It is NOBODY only if every named person is at work."""
    workers, chosen, least, seen = len(state.preference), NOBODY, (0, 0), 0
    for step in range(workers):
        worker, against, time = state.preference[(hiring.start + step) % workers], 0, 0
        if not is_free(tables, state, row, worker):
            continue
        for column in range(tables.first, tables.first + row[SIZE]):
            if position_in(row[column]) == position:
                task = task_in(row[column])
                against += 100 * tables.unable[worker, task] + (hiring.loyal and not tables.keepers[task, worker])
                time += tables.times[worker, task, 0]
        if chosen == NOBODY or (against, time) < least:
            chosen, least = worker, (against, time)
        seen += against == 0
        if seen == hiring.choices:
            break
    return chosen


@inline
def _staff(tables: Tables, state: State, row: Ints, hiring: Hiring) -> None:
    """Each position with a task gets a worker, and the others lose theirs."""
    working, need = 0, 1
    for column in range(tables.first, tables.first + row[SIZE]):
        working |= 1 << position_in(row[column])
        if len(tables.needs):
            need = max(need, tables.needs[task_in(row[column])])
    row[COPIES] = (need if len(tables.needs) else max(row[COPIES], 1)) if working else 0
    for slot in range(tables.first - CREW):
        position = slot if tables.positions > 1 else 0
        if not (working >> position & 1 and (tables.positions > 1 or slot < row[COPIES])):
            row[CREW + slot] = NOBODY
        elif row[CREW + slot] == NOBODY:
            row[CREW + slot] = (
                _hired(tables, state, row, position, hiring) if len(state.preference) > 1 or tables.named else 0
            )


@inline
def _concave(waste: float) -> float:
    return sqrt(waste * sqrt(waste)) if waste > 0 else 0.0


@inline
def rate(tables: Tables, aim: Aim, state: State, station: int, number: int, hiring: Hiring) -> None:
    """Staff the row, and rate it as the station of this number."""
    row, rating, clocks, models = state.rows[station], state.ratings[station], state.clocks, tables.times.shape[2]
    _staff(tables, state, row, hiring)
    for column in range(len(rating)):
        rating[column] = 0
    if row[SIZE] == 0:
        return
    rating[STATIONS], rating[PACE] = state.counts[PLACES] > 0, pace_of(tables, clocks, row)
    rating[LATE], rating[FAULTS] = rating[PACE] > aim.ceiling, faults_of(tables, clocks, row, number, state.station_of)
    energy, filled, copies, members = 0.0, 0.0, row[COPIES], members_of(tables, row)
    for position in range(tables.positions):
        used, price, is_working = 0.0, 0.0, False
        for column in range(tables.first, tables.first + row[SIZE]):
            if position_in(row[column]) == position:
                task, is_working = task_in(row[column]), True
                used += aim.values[task]
                if len(tables.homes) and tables.homes[task] >= 0:
                    moves = tables.homes[task] != row[WAS] or is_reassigned(tables, row, row[column])
                    rating[MOVES] += tables.traits[task, WEIGHT] if moves else 0
        if not is_working:
            continue
        for member in range(members):
            worker, count = max(row[CREW + position + member], 0), 1 if tables.named else copies
            price += count * aim.prices[worker]
            rating[COST] += count * tables.wages[worker]
        for model in range(models):
            share = clocks.paces[position, model] / aim.target
            rating[OVERLOAD] += copies * max(0.0, share - 1)
            rating[PLAIN + position * models + model] = clocks.plain[position, model]
            energy += (aim.thrift * price + aim.evenness * copies * share) * share / models
        rating[OPERATORS] += copies
        filled += used
        energy += 0.0 if aim.whole_stations else aim.gathering * _concave(price - used)
    energy += aim.gathering * _concave(1 - filled) if aim.whole_stations else 0.0
    energy += aim.per_late * rating[LATE]
    rating[ENERGY] = (
        energy + aim.per_overload * rating[OVERLOAD] + aim.per_fault * rating[FAULTS] + aim.per_move * rating[MOVES]
    )


@piece
def rerate(tables: Tables, aim: Aim, state: State, station: int, number: int, hiring: Hiring) -> None:
    """As `rate`. Unless the row is a draft, the line's totals follow."""
    for total in range(STATIONS, LATE + 1 if station >= 0 else 0):
        state.totals[total] -= state.ratings[station, total]
    rate(tables, aim, state, station, number, hiring)
    for total in range(STATIONS, LATE + 1 if station >= 0 else 0):
        state.totals[total] += state.ratings[station, total]
    for column in range(CREW, tables.first if station >= 0 and tables.named else 0):
        if state.rows[station, column] != NOBODY:
            state.post_of[state.rows[station, column]] = station


@inline
def fines_on(aim: Aim, totals: Floats) -> float:
    fined = 0.0
    for total in range(MOVES + 1):
        fined += aim.fines[total] * max(0.0, totals[total] - aim.limits[total])
    return fined


@inline
def trial_rise(aim: Aim, state: State, station: int, draft: int) -> float:
    """What it would add to the energy and the fines if the draft took the station's place."""
    now, then = state.ratings[station], state.ratings[draft]
    rise = then[ENERGY] - now[ENERGY]
    for total in range(STATIONS, MOVES + 1):
        over = state.totals[total] - aim.limits[total]
        rise += aim.fines[total] * (max(0.0, over + then[total] - now[total]) - max(0.0, over))
    return float(rise)


@inline
def is_over_the_limit(aim: Aim, state: State, row: Ints, position: int) -> bool:
    """Whether a task at this position would take an operator whom the aim has no room for."""
    is_full = aim.fines[OPERATORS] > 0 and state.totals[OPERATORS] >= aim.limits[OPERATORS]
    return bool(is_full and row[CREW + position] == NOBODY)


@inline
def is_reached(aim: Aim, state: State) -> bool:
    reached = state.totals[FAULTS] == 0 and state.totals[LATE] == 0
    for total in range(MOVES + 1):
        reached &= state.totals[total] <= aim.limits[total]
    return reached
