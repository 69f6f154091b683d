"""Ruin and recreate: some related tasks leave their stations, and each then goes where it adds least."""

from math import inf

from alb.kernels.jit import inline, piece
from alb.kernels.random_numbers import Stream, below, uniform
from alb.line.cobots import PERSON
from alb.line.model import EITHER
from alb.line.solvers.evaluator import COPIES, SIZE, Tables, entry_of, position_for, position_in, task_in
from alb.line.solvers.search.moves import best_index, open_station, places_within, restaff, station_at
from alb.line.solvers.search.rating import Hiring, add_to_totals, is_over_the_limit, rerate, trial_rise
from alb.line.solvers.search.state import (
    BEST,
    REMOVED,
    TOUCHED,
    TRIAL,
    Aim,
    State,
    copy_row,
    copy_values,
    enter,
    index_of,
    insert,
    length_of,
    take_out,
    touch,
    window,
)

_MOST_PLACES = 10  # that are tried for a task
_MOST_RUINED = 4  # tasks of one station, unless an operator goes
_NEAR = 3  # stations


@inline
def adopt(tables: Tables, state: State, draft: int, station: int) -> None:
    """The draft takes the place of a station that has been touched."""
    add_to_totals(tables, state, station, -1.0)
    add_to_totals(tables, state, draft, 1.0)
    copy_row(tables, state.rows[draft], state.rows[station])
    copy_values(state.ratings[draft], state.ratings[station])
    enter(tables, state, station)


@inline
def keep_trial(tables: Tables, state: State) -> None:
    copy_row(tables, state.rows[TRIAL], state.rows[BEST])
    copy_values(state.ratings[TRIAL], state.ratings[BEST])


@piece
def _remove(tables: Tables, state: State, task: int) -> None:
    """With all that must share its station."""
    done, rules = state.counts[REMOVED], tables.rules
    take_out(tables, state, task)
    while done < state.counts[REMOVED]:
        for link in range(rules.lists[state.removed[done]], rules.lists[state.removed[done] + 1]):
            if state.station_of[rules.links[link]] >= 0:
                take_out(tables, state, rules.links[link])
        done += 1


@inline
def ruin(tables: Tables, state: State, task: int, whole: bool, stream: Stream) -> None:
    """Around the task. With `whole`, its operator or its station loses all work. The line may change its shape too."""
    station = state.station_of[task]
    row, number, shape = state.rows[station], state.number_of[station], below(stream, 8)
    position = position_in(row[tables.first + index_of(tables, row, task)]) if below(stream, 4) else EITHER
    if shape == 0:
        open_station(tables, state, number + below(stream, 2))
    if shape <= 2 and (len(state.preference) > 1 or tables.most_copies > 1):
        restaff(tables, state, station, stream)
    if whole and row[COPIES] > 1 and below(stream, 2):
        touch(tables, state, station)
        row[COPIES], whole = row[COPIES] - 1, False
    _remove(tables, state, task)
    if (
        whole and tables.most_copies > 1 and not tables.named and below(stream, 2)
    ):  # a neighbour takes over its operators
        heir = state.row_at[min(max(number + 2 * below(stream, 2) - 1, 0), length_of(state) - 1)]
        touch(tables, state, heir)
        state.rows[heir, COPIES] = min(state.rows[heir, COPIES] + row[COPIES], tables.most_copies)
    for index in range(row[SIZE] - 1 if whole else -1, -1, -1):
        if index < row[SIZE] and (position == EITHER or position_in(row[tables.first + index]) == position):
            _remove(tables, state, task_in(row[tables.first + index]))
    if tables.cobot and shape > 4:  # a cobot becomes free for another station
        other = state.rows[state.row_at[below(stream, length_of(state))]]
        for index in range(other[SIZE] - 1, -1, -1):
            if index < other[SIZE] and position_in(other[tables.first + index]) != PERSON:
                _remove(tables, state, task_in(other[tables.first + index]))
    for turn in range(1 + below(stream, 3)):
        near = min(max(number + below(stream, 2 * _NEAR + 1) - _NEAR, 0), length_of(state) - 1)
        other = state.rows[state.row_at[near] if turn >= state.counts[TOUCHED] else state.touched[turn]]
        for _ in range(1 + below(stream, _MOST_RUINED)):
            if other[SIZE]:
                _remove(tables, state, task_in(other[tables.first + below(stream, other[SIZE])]))


@piece
def recreate(tables: Tables, aim: Aim, state: State, hiring: Hiring, stream: Stream) -> bool:
    """The long tasks tend to go first. It fails only where a row has no room."""
    for index in range(state.counts[TOUCHED]):
        rerate(tables, aim, state, state.touched[index], state.number_of[state.touched[index]], hiring)
    removed = state.removed
    for left in range(state.counts[REMOVED], 0, -1):
        one, other = below(stream, left), below(stream, left)
        chosen = one if aim.values[removed[one]] > aim.values[removed[other]] else other
        task, removed[chosen] = removed[chosen], removed[left - 1]
        if not _place(tables, aim, state, task, hiring, stream):
            return False
    state.counts[REMOVED] = 0
    return True


@inline
def _place(tables: Tables, aim: Aim, state: State, task: int, hiring: Hiring, stream: Stream) -> bool:
    """In a wide window, it tries the stations that have been touched, and some others."""
    first, last, _, _ = window(tables, state, task, -1, 0, True)
    count, best, least = places_within(state, first, last)[1], -1, inf
    for choice in range(count):
        station, back = station_at(state, first, last, choice)
        row = state.rows[station]
        if (
            not state.is_touched[station] and best >= 0 and uniform(stream) * count > _MOST_PLACES
        ) or tables.first + row[SIZE] == len(row):
            continue
        _, _, lowest, highest = window(tables, state, task, station, back, True)
        for position in range(tables.positions):
            is_vain = best >= 0 and is_over_the_limit(tables, aim, state, row, position)
            if position_for(tables, task, position) == position and not is_vain:
                entry = entry_of(task, position, back)
                copy_row(tables, row, state.rows[TRIAL])
                insert(tables, state.rows[TRIAL], best_index(tables, row, entry, lowest, highest, stream), entry)
                rerate(tables, aim, state, TRIAL, state.number_of[station], hiring)
                rise = trial_rise(aim, state, station, TRIAL) + 1e-9 * uniform(stream)
                if rise < least:
                    best, least = station, rise
                    keep_trial(tables, state)
    if best >= 0:
        touch(tables, state, best)
        adopt(tables, state, BEST, best)
    return best >= 0
