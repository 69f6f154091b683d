"""Staffs a station, and turns what the evaluator says of it into an energy."""

from math import sqrt
from typing import NamedTuple

from alb.core.exact import Floats, Ints
from alb.kernels.bit_sets import lowest
from alb.kernels.jit import inline, piece
from alb.line.cobots import COBOT, JOINT, PERSON
from alb.line.model import NOBODY
from alb.line.solvers.evaluator import (
    COPIES,
    CREW,
    MACHINES,
    MOST,
    SIZE,
    TALLY,
    WAGE,
    WAS,
    WEIGHT,
    Tables,
    faults_of,
    is_personal,
    is_reassigned,
    members_of,
    owner_of,
    pace_of,
    position_in,
    task_in,
)
from alb.line.solvers.search.state import (
    COBOTS,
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
    if tables.named:
        return not (_is_in(tables, state.rows[state.post_of[worker]], worker) or _is_in(tables, row, worker))
    most = tables.workers[worker, MOST]
    return bool(most == 0 or state.totals[tables.workers[worker, TALLY]] < most)


@piece
def _hired(tables: Tables, state: State, row: Ints, position: int, hiring: Hiring) -> int:
    """Who should do the position's tasks. It is NOBODY only if all who can be hired are at work."""
    workers, chosen, least, seen = len(state.preference), NOBODY, (0, 0), 0
    for step in range(workers):
        worker, against, time = state.preference[(hiring.start + step) % workers], 0, 0
        if not is_free(tables, state, row, worker):
            continue
        for column in range(tables.first, tables.first + row[SIZE]):
            if owner_of(tables, position_in(row[column])) == position:
                task, is_joint = task_in(row[column]), position_in(row[column]) != position
                against += 100 * (tables.unable[worker, task] > is_joint)
                against += hiring.loyal and not tables.keepers[task, worker]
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
    if tables.cobot and working >> JOINT:
        working |= 1 << PERSON | 1 << COBOT
    row[COPIES] = (need if len(tables.needs) else max(row[COPIES], 1)) if working else 0
    for slot in range(tables.first - CREW):
        position = slot if tables.positions > 1 else 0
        if not (working >> position & 1 and (tables.positions > 1 or slot < row[COPIES])):
            row[CREW + slot] = NOBODY
        elif tables.cobot and slot > PERSON:
            row[CREW + slot] = tables.cobot + slot - COBOT
        elif row[CREW + slot] == NOBODY:
            has_choice = len(state.preference) > 1 or tables.named
            row[CREW + slot] = _hired(tables, state, row, position, hiring) if has_choice else state.preference[0]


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
    for position in range(JOINT if tables.cobot else tables.positions):
        used, price, machines, is_working = 0.0, 0.0, 0, row[CREW + position] != NOBODY
        for column in range(tables.first, tables.first + row[SIZE]):
            if owner_of(tables, position_in(row[column])) == position:
                task, is_working = task_in(row[column]), True
                used, machines = used + aim.values[task], machines | tables.traits[task, MACHINES]
                if len(tables.homes) and tables.homes[task] >= 0:
                    moves = tables.homes[task] != row[WAS] or is_reassigned(tables, row, row[column])
                    rating[MOVES] += tables.traits[task, WEIGHT] if moves else 0
        if not is_working:
            continue
        for member in range(members):
            worker, count = max(row[CREW + position + member], 0), 1 if tables.named else copies
            price += count * aim.prices[worker]
            rating[COST] += count * tables.workers[worker, WAGE]
            if tables.workers[worker, MOST]:
                rating[tables.workers[worker, TALLY]] += count
        while machines:
            rating[lowest(machines) - tables.stocks] += copies
            machines &= machines - 1
        for model in range(models):
            share = clocks.paces[position, model] / aim.target
            rating[OVERLOAD] += copies * max(0.0, share - 1)
            rating[PLAIN + position * models + model] = clocks.plain[position, model]
            energy += (aim.thrift * price + aim.evenness * copies * share) * share / models
        rating[OPERATORS if is_personal(tables, position) else COBOTS] += copies
        filled += used
        energy += 0.0 if aim.whole_stations else aim.gathering * _concave(price - used)
    energy += aim.gathering * _concave(1 - filled) if aim.whole_stations else 0.0
    energy += aim.per_late * rating[LATE]
    rating[ENERGY] = (
        energy + aim.per_overload * rating[OVERLOAD] + aim.per_fault * rating[FAULTS] + aim.per_move * rating[MOVES]
    )


@inline
def add_to_totals(tables: Tables, state: State, station: int, sign: float) -> None:
    """Here and below, the stocks have a loop of their own, so that the other has a fixed length and is unrolled."""
    for total in range(LATE + 1):
        state.totals[total] += sign * state.ratings[station, total]
    for stock in range(-tables.stocks, 0):
        state.totals[stock] += sign * state.ratings[station, stock]


@piece
def rerate(tables: Tables, aim: Aim, state: State, station: int, number: int, hiring: Hiring) -> None:
    """As `rate`. Unless the row is a draft, the line's totals follow."""
    if station >= 0:
        add_to_totals(tables, state, station, -1.0)
    rate(tables, aim, state, station, number, hiring)
    if station >= 0:
        add_to_totals(tables, state, station, 1.0)
    for column in range(CREW, tables.first if station >= 0 and (tables.named or tables.stocks) else 0):
        if state.rows[station, column] != NOBODY:
            state.post_of[state.rows[station, column]] = station


@inline
def _first_stock(aim: Aim) -> int:
    return MOVES + 1 - len(aim.limits)


@inline
def _fine(aim: Aim, total: int, value: float) -> float:
    return float(aim.fines[total] * max(0.0, value - aim.limits[total]))


@inline
def fines_on(aim: Aim, totals: Floats) -> float:
    fined = 0.0
    for total in range(MOVES + 1):
        fined += _fine(aim, total, totals[total])
    for stock in range(_first_stock(aim), 0):
        fined += _fine(aim, stock, totals[stock])
    return fined


@inline
def trial_rise(aim: Aim, state: State, station: int, draft: int) -> float:
    """What it would add to the energy and the fines if the draft took the station's place."""
    now, then, totals = state.ratings[station], state.ratings[draft], state.totals
    rise = then[ENERGY] - now[ENERGY]
    for total in range(_first_stock(aim), MOVES + 1):
        rise += _fine(aim, total, totals[total] + then[total] - now[total]) - _fine(aim, total, totals[total])
    return float(rise)


@inline
def _is_full(aim: Aim, state: State, total: int) -> bool:
    return bool(aim.fines[total] > 0 and state.totals[total] >= aim.limits[total])


@inline
def is_over_the_limit(tables: Tables, aim: Aim, state: State, row: Ints, position: int) -> bool:
    """Whether a task at this position would take an operator or a cobot that the aim has no room for."""
    if tables.cobot and position > PERSON and row[CREW + COBOT] == NOBODY and _is_full(aim, state, COBOTS):
        return True
    is_new = is_personal(tables, position) and row[CREW + owner_of(tables, position)] == NOBODY
    return bool(is_new and _is_full(aim, state, OPERATORS))


@inline
def is_reached(aim: Aim, state: State) -> bool:
    if state.totals[FAULTS] or state.totals[LATE]:
        return False
    for total in range(_first_stock(aim), MOVES + 1):
        if state.totals[total] > aim.limits[total]:
            return False
    return True
