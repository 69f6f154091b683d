"""Builds plans from sequences of tasks, a population at a time. Each task goes to the first station where it fits."""

from math import inf
from typing import NamedTuple

from alb.core.exact import Floats, Ints
from alb.kernels.jit import bare_kernel, inline, piece
from alb.line.model import EITHER, NOBODY
from alb.line.solvers.evaluator import (
    COPIES,
    LATEST,
    SIDE,
    SIZE,
    WAS,
    Tables,
    entry_of,
    is_reassigned,
    position_for,
    task_in,
)
from alb.line.solvers.search.rating import Hiring, is_over_the_limit, rerate, trial_rise
from alb.line.solvers.search.recreate import adopt, keep_trial
from alb.line.solvers.search.state import (
    BEST,
    COBOTS,
    FAULTS,
    LATE,
    MOVES,
    OPERATORS,
    PACE,
    STATIONS,
    TRIAL,
    Aim,
    State,
    copy_row,
    insert,
    length_of,
    place_at,
    window,
)

CYCLE, BROKEN = MOVES + 1, MOVES + 2
"""The columns of `Fillings.figures` after the totals. BROKEN is 0 for a valid plan."""
_LOOK_BACK = 12  # stations, which keeps the time for a long line in step with its length
_PRECISION = 1e-3  # of the search for a capacity


class Requests(NamedTuple):
    """A row for each individual."""

    sequences: Ints  # the tasks of a group follow each other
    back: Ints  # [task]
    breaks: Ints  # [task]: 1 if neither it nor a later task may go to a station that is open already
    earliest: Ints  # [task]: the first station to try
    positions: Ints  # [task], or EITHER for whichever suits best
    sizes: Ints  # [station]: the operators, or the person and the cobot, that it may have unless a task needs more
    starts: Ints  # [station, position]: as in `Hiring`, where a loyal one is below 0 and counts from -1
    preferences: Ints
    floors: Floats  # the least capacity to try


class Fillings(NamedTuple):
    figures: Floats
    station_of: Ints
    stays: Ints  # [task]: 0 if it has another operator or worker than today


@bare_kernel
def fill_all(tables: Tables, aim: Aim, state: State, groups: Ints, requests: Requests, out: Fillings) -> None:
    """Each row gets about the least capacity, from its floor up to the aim's ceiling, at which its plan is valid.

    The state is left with the last row's plan.
    """
    for row in range(len(requests.sequences)):
        capacity, low, high, is_last = min(requests.floors[row], aim.ceiling), 0.0, inf, False
        while True:
            own = Aim(capacity, aim[1], aim[2], max(capacity, 1e-3), *aim[4:])
            broken, peak = _fill(tables, own, state, groups, requests, row)
            if is_last or (capacity == aim.ceiling and broken) or (low == 0 and not broken):
                break
            low, high = (max(capacity, 1e-3), high) if broken else (low, capacity)
            is_last = high <= low * (1 + _PRECISION)
            capacity = high if is_last else min(low * 1.3 + 1, (low + high) / 2, aim.ceiling)
        for total in range(MOVES):
            out.figures[row, total] = state.totals[total]
        out.figures[row, CYCLE], out.figures[row, BROKEN] = peak, broken
        for number in range(length_of(state)):
            for entry in state.rows[number, tables.first : tables.first + state.rows[number, SIZE]]:
                out.station_of[row, task_in(entry)] = number
                out.stays[row, task_in(entry)] = len(tables.homes) == 0 or not is_reassigned(
                    tables, state.rows[number], entry
                )


@inline
def _fill(tables: Tables, aim: Aim, state: State, groups: Ints, requests: Requests, row: int) -> tuple[float, float]:
    """Return how far the plan is from valid, and its highest pace."""
    sequence, floor, start, broken, peak = requests.sequences[row], 0, 0, 0.0, 0.0
    for number in range(length_of(state)):
        for column in range(tables.first):
            state.rows[number, column] = 0 if column < WAS else NOBODY
        state.rows[number, WAS] = number if tables.places else NOBODY
        for column in range(state.ratings.shape[1]):
            state.ratings[number, column] = 0
    for total in range(len(state.totals)):
        state.totals[total] = 0
    for task in sequence:
        state.station_of[task] = -1
    for place in range(len(state.preference)):
        state.preference[place] = requests.preferences[row, place]
    for end in range(1, len(sequence) + 1):
        if end == len(sequence) or groups[sequence[end]] != groups[sequence[start]]:
            if requests.breaks[row, sequence[start]]:
                floor = min(length_of(state), len(state.row_at) - 1)
            broken += _place(tables, aim, state, requests, row, sequence[start:end], floor)
            start = end
    for number in range(length_of(state)):
        peak = max(peak, state.ratings[number, PACE])
    for total in range(-tables.stocks, 0):
        broken += max(0.0, state.totals[total] - aim.limits[total])
    for total in (OPERATORS, COBOTS):
        broken += max(0.0, state.totals[total] - aim.limits[total])
    return broken + state.totals[FAULTS] + state.totals[LATE], peak


@inline
def _place(tables: Tables, aim: Aim, state: State, requests: Requests, row: int, group: Ints, floor: int) -> int:
    """Where the group fits nowhere, it goes where it does least harm. Return how many tasks got no station."""
    back, rules, length, earliest = requests.back[row, group[0]], tables.rules, length_of(state), 0
    for task in group:
        first, last, _, _ = window(tables, state, task, -1, 0, False)
        earliest = max(earliest, place_at(state, last, 1) if back else first)
    if rules.last[group[0]] > length and rules.lists[group[0]] == rules.lists[group[0] + 1]:
        earliest = max(earliest, min(max(floor, length - _LOOK_BACK), tables.traits[group[0], LATEST]))
    earliest = max(
        earliest, min(requests.earliest[row, group[0]], tables.traits[group[0], LATEST], rules.last[group[0]])
    )
    best, least, fits = -1, inf, False
    for number in range(earliest, min(len(state.row_at), max(earliest, length, rules.last_opening) + 1)):
        size, is_new = requests.sizes[row, number], state.rows[number, SIZE] == 0
        for attempt in range(tables.positions if tables.positions > 1 else tables.most_copies if is_new else 1):
            if not _draft(tables, aim, state, requests, row, group, number, attempt):
                continue
            if is_new and tables.positions == 1:
                state.rows[TRIAL, COPIES] = min(size + attempt, tables.most_copies)
            start = requests.starts[row, number, attempt if tables.positions > 1 else 0]
            rerate(tables, aim, state, TRIAL, number, Hiring(-1 - start if start < 0 else start, 1, start < 0))
            trial, now = state.ratings[TRIAL], state.ratings[number]
            is_good = trial[FAULTS] <= now[FAULTS] and not trial[LATE]
            is_good &= is_new or trial[OPERATORS] <= max(size, now[OPERATORS]) or len(tables.needs) > 0
            is_good &= trial[COBOTS] == now[COBOTS] or (size > 1 and state.totals[COBOTS] < aim.limits[COBOTS])
            for stock in range(-tables.stocks, 0):
                is_good &= trial[stock] <= now[stock] + max(0.0, aim.limits[stock] - state.totals[stock])
            rise = trial_rise(aim, state, number, TRIAL)
            if (is_good and not fits) or (is_good == fits and rise < least):
                best, least, fits = number, rise, is_good
                keep_trial(tables, state)
            if fits and tables.positions == 1:
                break
        if fits:
            break
    if best < 0:
        return len(group)
    adopt(tables, state, BEST, best)
    state.totals[STATIONS] = max(length, best + 1)
    return 0


@piece
def _draft(
    tables: Tables, aim: Aim, state: State, requests: Requests, row: int, group: Ints, number: int, attempt: int
) -> bool:
    """The station with the group as late in its work as may be. Say whether that is worth rating."""
    trial, has_choice = state.rows[TRIAL], attempt == 0 or tables.positions == 1
    if tables.first + state.rows[number, SIZE] + len(group) > len(trial):
        return False
    copy_row(tables, state.rows[number], trial)
    for task in group:
        position, back = (
            tables.traits[task, SIDE] if tables.traits[task, SIDE] != EITHER else requests.positions[row, task],
            requests.back[row, task],
        )
        if tables.cobot and position != EITHER and is_over_the_limit(tables, aim, state, trial, position):
            position = EITHER
        if position == EITHER:
            position, has_choice = attempt if tables.positions > 1 else 0, True
        position = position_for(tables, task, position)
        index = window(tables, state, task, number, back, False)[3] if back else trial[SIZE]
        insert(tables, trial, index, entry_of(task, position, back))
    return has_choice
