"""What the general search works on: an aim, and a plan that keeps precedence but may break anything else.

A change is a transaction. It `touch`es each row before it alters that, and `undo` brings them all back.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.kernels.jit import inline, piece
from alb.kernels.precedence import links_after, links_before
from alb.kernels.private import private
from alb.line.model import NOBODY, Station
from alb.line.solvers.evaluator import CREW, EARLIEST, LATEST, SIZE, WAS, Clocks, Tables, task_in
from alb.line.staff import Staff

STATIONS, OPERATORS, COST, COBOTS, MOVES, FAULTS, LATE, ENERGY, OVERLOAD, PACE, PLAIN = range(11)
"""A station's rating. The line's totals are the sums up to LATE, which is 1 for a pace above the ceiling, except that
STATIONS is its length unless it has places. From PLAIN on come the `Clocks.plain`, and last the `stocks_of`."""
TOUCHED, SLID, REMOVED, PLACES, VISIT = range(5)
TRIAL, BEST = -1, -2
"""Two rows for drafts, which are no stations."""


class Aim(NamedTuple):
    """The search lowers the stations' energies and the fines, until the plan keeps the ceiling and the limits."""

    ceiling: float  # of the pace, in ticks
    limits: Floats  # of the totals up to MOVES, and of the stocks
    fines: Floats  # for each unit above a limit
    target: float  # a pace above this is an overload
    per_overload: float  # for a whole target of it
    per_late: float  # for a station with any overload
    per_fault: float
    per_move: float
    thrift: float  # for an operator's busy share, so that setups, waits and slow hands count
    evenness: float  # for the square of that share
    gathering: float  # for a concave power of the price that is wasted, so that waste gathers until someone can go
    whole_stations: bool  # it is a station that is to go, and not an operator
    prices: Floats  # [worker]
    values: Floats  # [task]: the least price that it uses up


class State(NamedTuple):
    """A station keeps its row when it slides to another number along the line. The rows past its end are empty."""

    rows: Ints
    ratings: Floats
    totals: Floats
    row_at: Ints  # [number]
    number_of: Ints  # [row]
    station_of: Ints  # [task]: its row, or -1
    back: Ints  # [task]
    post_of: Ints  # [worker]: the row that last hired this person
    preference: Ints  # the workers who can be hired, in the order in which they are considered
    saved_rows: Ints
    saved_ratings: Floats
    saved_totals: Floats
    saved_row_at: Ints
    touched: Ints  # the TOUCHED rows
    is_touched: Ints
    removed: Ints  # the REMOVED tasks
    pending: Ints
    visited: Ints  # [task]: the last VISIT
    counts: Ints
    clocks: Clocks


def new_state(
    tables: Tables, staff: Staff, stations: Sequence[Station], count: int, slots: int, places: int = 0
) -> State:
    """With room for so many stations of so many tasks. The search rates them when it begins.

    With `places`, the line has that length for good, and its stations never slide.
    """
    (workers, tasks, models), rows = tables.times.shape, tables.rows_of(stations, count + 2, slots)
    ratings = np.zeros((count + 2, PLAIN + tables.positions * models + tables.stocks))
    totals = np.zeros(LATE + 1 + tables.stocks)
    totals[STATIONS] = 0 if places else len(stations)

    def ints(size: int) -> Ints:
        return np.zeros(size, np.int64)

    state = State(
        *(rows, ratings, totals, np.arange(count), np.arange(count), ints(tasks) - 1, ints(tasks), ints(workers)),
        *(
            np.array(staff.candidates, np.int64),
            np.empty_like(rows),
            ratings.copy(),
            totals.copy(),
            ints(count),
            ints(count),
            ints(count),
        ),
        *(ints(tasks), ints(tasks + 1), ints(tasks), ints(VISIT + 1), private(tables.new_clocks())),
    )
    state.counts[PLACES] = places
    return private(state)


@inline
def length_of(state: State) -> int:
    return int(state.counts[PLACES]) if state.counts[PLACES] else int(state.totals[STATIONS])


@inline
def copy_row(tables: Tables, source: Ints, target: Ints) -> None:
    for column in range(tables.first + source[SIZE]):
        target[column] = source[column]


@inline
def copy_values(source: Floats, target: Floats) -> None:
    for column in range(len(source)):
        target[column] = source[column]


@inline
def enter(tables: Tables, state: State, station: int) -> None:
    """Note where the row's tasks and people are."""
    row = state.rows[station]
    for column in range(tables.first, tables.first + row[SIZE]):
        state.station_of[task_in(row[column])], state.back[task_in(row[column])] = station, row[column] & 1
    for column in range(CREW, tables.first):
        if row[column] != NOBODY:
            state.post_of[row[column]] = station


@inline
def touch(tables: Tables, state: State, station: int) -> None:
    if not state.is_touched[station]:
        state.is_touched[station], state.touched[state.counts[TOUCHED]] = 1, station
        state.counts[TOUCHED] += 1
        copy_row(tables, state.rows[station], state.saved_rows[station])
        copy_values(state.ratings[station], state.saved_ratings[station])


@inline
def conclude(tables: Tables, state: State, keep: bool) -> None:
    """End the transaction, and undo it unless it is to be kept."""
    for index in range(state.counts[TOUCHED]):
        station = state.touched[index]
        state.is_touched[station] = 0
        if not keep:
            copy_row(tables, state.saved_rows[station], state.rows[station])
            copy_values(state.saved_ratings[station], state.ratings[station])
            enter(tables, state, station)
    for number in range(len(state.row_at) if state.counts[SLID] and not keep else 0):
        state.row_at[number] = state.saved_row_at[number]
        state.number_of[state.row_at[number]] = number
    for total in range(len(state.totals)):
        state.totals[total] = state.saved_totals[total] = (state.totals if keep else state.saved_totals)[total]
    state.counts[TOUCHED] = state.counts[SLID] = state.counts[REMOVED] = 0


@inline
def insert(tables: Tables, row: Ints, index: int, entry: int) -> None:
    for column in range(tables.first + row[SIZE], tables.first + index, -1):
        row[column] = row[column - 1]
    row[tables.first + index] = entry
    row[SIZE] += 1


@inline
def index_of(tables: Tables, row: Ints, task: int) -> int:
    index = 0
    while task_in(row[tables.first + index]) != task:
        index += 1
    return index


@inline
def take_out(tables: Tables, state: State, task: int) -> None:
    """It joins the REMOVED tasks."""
    touch(tables, state, state.station_of[task])
    row = state.rows[state.station_of[task]]
    row[SIZE] -= 1
    for column in range(tables.first + index_of(tables, row, task), tables.first + row[SIZE]):
        row[column] = row[column + 1]
    state.station_of[task], state.removed[state.counts[REMOVED]] = -1, task
    state.counts[REMOVED] += 1


@piece
def slide(tables: Tables, state: State, station: int, target: int) -> None:
    """The station gets this number, and those between move up. Precedence is the caller's concern."""
    for number in range(0 if state.counts[SLID] else len(state.row_at)):
        state.saved_row_at[number] = state.row_at[number]
    state.counts[SLID], own = 1, state.number_of[station]
    step = 1 if target > own else -1
    for number in range(own, target + step, step):
        state.row_at[number] = moved = station if number == target else state.row_at[number + step]
        state.number_of[moved] = number
        if moved == station or (
            tables.rules.last_opening >= 0 and number <= max(tables.rules.horizon, tables.rules.last_opening)
        ):
            touch(tables, state, moved)
    state.rows[station, WAS] = -1  # today's stations keep their order


@inline
def place_at(state: State, number: int, back: int) -> int:
    """Places rise along a unit's way, out along the line and back."""
    return 2 * len(state.row_at) - 1 - number if back else number


@inline
def window(tables: Tables, state: State, task: int, station: int, back: int, deep: bool) -> tuple[int, int, int, int]:
    """The first and the last place that precedence allows the task, and the same for its index at this row and leg.

    If it is `deep`, precedence also counts where it passes through tasks that have no station.
    """
    first, lowest = tables.traits[task, EARLIEST], 0
    last = min(tables.traits[task, LATEST], len(state.row_at) * (2 if tables.u_shaped else 1) - 1)
    highest = state.rows[station, SIZE] if station >= 0 else 0
    visit = state.counts[VISIT] = state.counts[VISIT] + 1
    for after in range(2):
        state.pending[0], pending = task, 1
        while pending:
            pending -= 1
            near = state.pending[pending]
            for link in links_after(tables.graph, near) if after else links_before(tables.graph, near):
                other = tables.graph.links[link]
                own = state.station_of[other]
                if own >= 0:
                    place = place_at(state, state.number_of[own], state.back[other])
                    first, last = (first, min(last, place)) if after else (max(first, place), last)
                    if own == station and state.back[other] == back:
                        index = index_of(tables, state.rows[own], other)
                        lowest, highest = (lowest, min(highest, index)) if after else (max(lowest, index + 1), highest)
                elif deep and state.visited[other] != visit:
                    state.visited[other], state.pending[pending] = visit, other
                    pending += 1
    return first, last, lowest, highest
