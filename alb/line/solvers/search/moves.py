"""The small moves. Each alters some rows within a transaction, and says whether precedence allowed it."""

from alb.core.exact import NEVER, Ints
from alb.kernels.jit import inline, piece
from alb.kernels.precedence import links_after, links_before
from alb.kernels.random_numbers import Stream, below
from alb.kernels.station import is_allowed
from alb.line.cobots import COBOT, PERSON
from alb.line.model import NOBODY
from alb.line.solvers.evaluator import (
    COPIES,
    CREW,
    SIZE,
    WAS,
    WEIGHT,
    Tables,
    entry_of,
    is_personal,
    owner_of,
    position_for,
    position_in,
    task_in,
)
from alb.line.solvers.search.rating import is_free, is_over_the_limit
from alb.line.solvers.search.state import (
    FAULTS,
    OVERLOAD,
    PLAIN,
    REMOVED,
    STATIONS,
    Aim,
    State,
    index_of,
    insert,
    length_of,
    place_at,
    slide,
    take_out,
    touch,
    window,
)

_TRIES = 8  # of an exchange for one task, whose window is then worked out only once
_SHIFTS, _ONE_FOR_TWO = 3, 2  # in 16 exchanges. The others swap the task for one other
_MOST_CANDIDATES = 30  # for a post, of whom the quickest is tried
_NEAR = 6  # stations


@inline
def places_within(state: State, first: int, last: int) -> tuple[int, int]:
    """How many of these places the line has on the way out, and how many in all."""
    length = length_of(state)
    out = max(0, min(last, length - 1) - first + 1)
    return out, out + max(0, last - max(first, place_at(state, length - 1, 1)) + 1)


@inline
def station_at(state: State, first: int, last: int, choice: int) -> tuple[int, int]:
    """The row and the leg of one of the `places_within`, counted along a unit's way."""
    out, count = places_within(state, first, last)
    if choice < out:
        return int(state.row_at[first + choice]), 0
    return int(state.row_at[place_at(state, last - (count - 1 - choice), 1)]), 1


@inline
def best_index(tables: Tables, row: Ints, entry: int, lowest: int, highest: int, stream: Stream) -> int:
    """Where the task adds least to its operator's setups, and otherwise anywhere between these indices."""
    chosen = lowest + below(stream, highest - lowest + 1)
    if len(tables.setups) == 0 or lowest == highest or not is_personal(tables, position_in(entry)):
        return chosen
    own, first, last, setups = tables.kinds[task_in(entry)], -1, -1, tables.setups
    owner = owner_of(tables, position_in(entry))
    for column in range(tables.first, tables.first + row[SIZE]):
        if owner_of(tables, position_in(row[column])) == owner:
            last = tables.kinds[task_in(row[column])]
            first = last if first < 0 else first
    before, least, ties = -1, NEVER, 0
    for index in range(highest + 1 if first >= 0 else 0):
        following = index
        while following < row[SIZE] and owner_of(tables, position_in(row[tables.first + following])) != owner:
            following += 1
        after = tables.kinds[task_in(row[tables.first + following])] if following < row[SIZE] else -1
        one, other = last if before < 0 else before, first if after < 0 else after
        added = setups[int(before < 0), one, own] + setups[int(after < 0), own, other]
        added -= setups[int(before < 0 or after < 0), one, other]
        if index >= lowest and added <= least:
            ties = ties + 1 if added == least else 1
            chosen, least = index if below(stream, ties) == 0 else chosen, added
        before = after if following == index else before
    return chosen


@piece
def put(tables: Tables, state: State, entry: int, station: int, near: int, stream: Stream) -> bool:
    """A removed task goes to the station, on the other leg if need be, and `near` that index unless it is below 0."""
    task, row = task_in(entry), state.rows[station]
    for _ in range(2 if tables.u_shaped else 1):
        first, last, lowest, highest = window(tables, state, task, station, entry & 1, True)
        if first <= place_at(state, state.number_of[station], entry & 1) <= last and tables.first + row[SIZE] < len(
            row
        ):
            touch(tables, state, station)
            index = (
                min(max(near, lowest), highest)
                if near >= 0
                else best_index(tables, row, entry, lowest, highest, stream)
            )
            insert(tables, row, index, entry)
            state.station_of[task], state.back[task] = station, entry & 1
            return True
        entry ^= 1
    return False


@inline
def _overload(
    tables: Tables, aim: Aim, state: State, station: int, position: int, moved: tuple[int, int, int], sign: int
) -> float:
    """Roughly, from the task times alone, once the first task has come and the others have gone, or the reverse."""
    row, models, overload = state.rows[station], tables.times.shape[2], 0.0
    worker, copies = max(row[CREW + position], 0), max(row[COPIES], 1)
    worker = tables.cobot + position - COBOT if tables.cobot and position > PERSON else worker
    for model in range(models):
        gained = tables.times[worker, moved[0], model]
        for other in (moved[1], moved[2]):
            gained -= tables.times[worker, other, model] if other >= 0 else 0
        load = state.ratings[station, PLAIN + owner_of(tables, position) * models + model]
        overload += max(0.0, (load - aim.target) * copies + sign * gained)
    return overload / aim.target


@inline
def _weight_of(tables: Tables, task: int, other: int) -> int:
    """The most moves that an exchange of the two can save."""
    return int(tables.traits[task, WEIGHT] + tables.traits[other if other >= 0 else task, WEIGHT])


@inline
def exchange(tables: Tables, aim: Aim, state: State, task: int, allowance: float, stream: Stream) -> bool:
    """The task goes to another station, position or index, and up to two tasks from there take its place.

    The task times alone rule out most exchanges, so it draws several until one looks affordable.
    """
    home, rows, ratings = state.station_of[task], state.rows, state.ratings
    index = index_of(tables, rows[home], task)
    entry, (first, last, _, _) = rows[home, tables.first + index], window(tables, state, task, -1, 0, False)
    count, ordered = places_within(state, first, last)[1], tables.positions > 1 or len(tables.setups) > 0
    for _ in range(_TRIES):
        (away, back), choice = station_at(state, first, last, below(stream, count)), below(stream, 16)
        if aim.per_move > 0 and tables.homes[task] >= 0 and rows[home, WAS] != tables.homes[task]:
            for _ in range(min(count, _NEAR) if below(stream, 2) else 0):
                if rows[away, WAS] != tables.homes[task]:
                    away, back = station_at(state, first, last, below(stream, count))
        size, second, third, near = rows[away, SIZE], -1, -1, -1
        position = position_for(tables, task, below(stream, tables.positions))
        if choice >= _SHIFTS and size:
            near = below(stream, size)
            second, position = task_in(rows[away, tables.first + near]), position_in(rows[away, tables.first + near])
            other = rows[away, tables.first + below(stream, size)]
            if choice >= 16 - _ONE_FOR_TWO and position_in(other) == position and task_in(other) != second:
                third = task_in(other)
        if away == home and position == position_in(entry):
            if not ordered and back == entry & 1:
                continue
            second, third, near = -1, -1, below(stream, size) if below(stream, 2) else -1
        elif position_for(tables, task, position) != position:
            continue
        elif is_over_the_limit(tables, aim, state, rows[away], position) and below(stream, 16):
            continue  # unless the task leaves its own operator idle, which is rare
        elif ratings[home, FAULTS] + ratings[away, FAULTS] == 0:
            if not is_allowed(tables.rules, task, state.number_of[away]):
                continue
            overload = _overload(tables, aim, state, away, position, (task, second, third), 1)
            overload += _overload(tables, aim, state, home, position_in(entry), (task, second, third), -1)
            overload -= ratings[home, OVERLOAD] + ratings[away, OVERLOAD]
            if tables.cobot and away == home:  # the two estimates may be of one operator
                overload = 0.0
            if (
                aim.per_overload * overload > allowance + aim.per_move * _weight_of(tables, task, second)
                and len(tables.needs) == 0
            ):
                continue
            if len(tables.setups) and below(stream, 4):
                near = -1
        for moved in (task, second, third):
            if moved >= 0:
                take_out(tables, state, moved)
        for moved in (task, second, third):
            if moved >= 0:
                own = (
                    entry_of(task, position, back)
                    if moved == task
                    else entry_of(moved, position_for(tables, moved, position_in(entry)), entry & 1)
                )
                if not put(
                    tables,
                    state,
                    own,
                    away if moved == task else home,
                    near if moved == task or near < 0 else index,
                    stream,
                ):
                    return False
        state.counts[REMOVED] = 0
        return True
    return False


@inline
def _drop_copy(tables: Tables, row: Ints, member: int) -> None:
    row[COPIES] -= 1
    if tables.named:
        row[CREW + member] = row[CREW + row[COPIES]]
        row[CREW + row[COPIES]] = NOBODY


@piece
def restaff(tables: Tables, state: State, station: int, stream: Stream) -> bool:
    """The station gains or loses a copy, or one of its workers gives way to another, who may come from another post."""
    row, workers = state.rows[station], len(state.preference)
    touch(tables, state, station)
    slots = 1 if tables.cobot else tables.positions if tables.positions > 1 else row[COPIES] if tables.named else 1
    slot = below(stream, slots)
    if tables.most_copies > 1 and len(tables.needs) == 0 and (workers == 1 or below(stream, 2)):
        other = state.row_at[below(stream, length_of(state))]
        if row[COPIES] < tables.most_copies and (row[COPIES] == 1 or below(stream, 2)):
            row[COPIES] += 1
            if other != station and state.rows[other, COPIES] > 1 and below(stream, 2):  # the line keeps its size
                touch(tables, state, other)
                _drop_copy(tables, state.rows[other], below(stream, state.rows[other, COPIES]))
        else:
            _drop_copy(tables, row, slot)
        return True
    worker, least = NOBODY, NEVER
    for _ in range(1 + below(stream, 1 + min(workers // 4, _MOST_CANDIDATES))):
        candidate, time = state.preference[below(stream, workers)], 0
        for column in range(tables.first, tables.first + row[SIZE]):
            if tables.positions == 1 or position_in(row[column]) == slot:
                task = task_in(row[column])
                time += tables.times[candidate, task, 0] * (1 + tables.unable[candidate, task])
        if time < least:
            worker, least = candidate, time
    if worker == row[CREW + slot] or row[CREW + slot] == NOBODY:
        return False
    if not is_free(tables, state, row, worker):
        other = state.post_of[worker]
        touch(tables, state, other)
        for column in range(CREW, tables.first):
            if state.rows[other, column] == worker:
                state.rows[other, column], state.post_of[row[CREW + slot]] = row[CREW + slot], other
    row[CREW + slot], state.post_of[worker] = worker, station
    return True


@inline
def open_station(tables: Tables, state: State, number: int) -> int:
    """Return the row of a new, empty station with this number, or -1 if there is no room for one."""
    length = length_of(state)
    if length == len(state.row_at):
        return -1
    slide(tables, state, state.row_at[length], number)
    state.totals[STATIONS] += 1
    return int(state.row_at[number])


@inline
def hand_over(tables: Tables, state: State, task: int, stream: Stream) -> bool:
    """One or two tasks go to another station or to a new one, and a copy goes with them. A last task takes them all.

    Either half alone would overload a station by about a whole cycle.
    """
    home, rows = state.station_of[task], state.rows
    first, last, _, _ = window(tables, state, task, -1, 0, False)
    away, back = station_at(state, first, last, below(stream, places_within(state, first, last)[1]))
    if not tables.places and rows[home, COPIES] > 1 and (away == home or below(stream, 3) == 0):
        away = open_station(tables, state, state.number_of[away] + below(stream, 2))
    if away < 0 or away == home or rows[away, COPIES] == tables.most_copies:
        return False
    other = task_in(rows[home, tables.first + below(stream, rows[home, SIZE])]) if below(stream, 2) else task
    take_out(tables, state, task)
    if other != task:
        take_out(tables, state, other)
    if not put(tables, state, entry_of(task, 0, back), away, -1, stream):
        return False
    if other != task and not put(tables, state, entry_of(other, 0, back), away, -1, stream):
        return False
    for _ in range(1 if rows[home, SIZE] else rows[home, COPIES]):
        _drop_copy(tables, rows[home], below(stream, rows[home, COPIES]))
        rows[away, COPIES] = min(rows[away, COPIES] + 1, tables.most_copies)
    state.counts[REMOVED] = 0
    return bool(rows[home, COPIES] > 0 or rows[home, SIZE] == 0)


@inline
def split_station(tables: Tables, state: State, task: int) -> bool:
    """A new station after the task's own takes it over, with the work on its leg that lies beyond it."""
    row, back = state.rows[state.station_of[task]], state.back[task]
    cut, new = index_of(tables, row, task), open_station(tables, state, state.number_of[state.station_of[task]] + 1)
    if new < 0:
        return False
    for index in range(row[SIZE] - 1, -1, -1):
        entry = row[tables.first + index]
        if entry & 1 == back and (index <= cut if back else index >= cut):
            take_out(tables, state, task_in(entry))
            insert(tables, state.rows[new], 0, entry)
            state.station_of[task_in(entry)] = new
    state.counts[REMOVED] = 0
    return True


@inline
def close_station(tables: Tables, state: State, station: int) -> None:
    slide(tables, state, station, length_of(state) - 1)
    state.totals[STATIONS] -= 1


@inline
def shift_station(tables: Tables, state: State, station: int, stream: Stream) -> bool:
    """It slides as a whole to another number that precedence allows."""
    graph, row, first, last, own = tables.graph, state.rows[station], 0, length_of(state) - 1, state.number_of[station]
    for column in range(tables.first, tables.first + row[SIZE]):
        task = task_in(row[column])
        for after in range(2):
            for link in links_after(graph, task) if after else links_before(graph, task):
                number = state.number_of[state.station_of[graph.links[link]]]
                if state.back[graph.links[link]] == state.back[task] and number != own:
                    first, last = (max(first, number + 1), last) if number < own else (first, min(last, number - 1))
    target = first + below(stream, last - first + 1)
    if target != own:
        slide(tables, state, station, target)
    return target != own


@inline
def relabel(tables: Tables, state: State, task: int) -> bool:
    """The task's station becomes the match of the one that it has today, and any match that crosses this one ends."""
    station, home = state.station_of[task], tables.homes[task]
    if home < 0 or state.rows[station, WAS] == home:
        return False
    for number in range(length_of(state)):
        other, side = state.row_at[number], number - state.number_of[station]
        if side == 0 or (state.rows[other, WAS] >= 0 and side * (state.rows[other, WAS] - home) <= 0):
            touch(tables, state, other)
            state.rows[other, WAS] = -1 if side else home
    return True
