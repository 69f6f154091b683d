"""Enumerates the loads of one station where the order of work matters, by appending one task after another.

Tasks are appended in the order of their starts, so that each schedule is met once. Operators who are alike take turns
as they become free. A task is not worth starting if another could have been over by then. And a load is not worth
having if a task that is `removable` could still be appended.
"""

from typing import NamedTuple

import numpy as np

from alb.core.exact import NEVER, Ints
from alb.kernels.bit_sets import bit, has, lowest
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.random_numbers import scrambled
from alb.kernels.station import CLOSED, faults, has_mates, may_join
from alb.line.model import EITHER
from alb.line.solvers.fast.beam.candidates import find_ready, thin_ready
from alb.line.solvers.fast.beam.draft import (
    CLOCK,
    EXTENSIBLE,
    HOPE,
    HORIZON,
    KEY,
    LATE,
    LISTED,
    MOVES_AT_ONCE,
    NEXT,
    OPERATOR,
    PRIORITY,
    READY,
    TASK,
    WEIGHT,
    Draft,
    append,
    lost,
    owe,
    start_of,
    take_back,
    was_beaten,
)
from alb.line.solvers.fast.beam.expand import Parents, Step, begin_layer, excess_of, set_needs, steps_for, weigh
from alb.line.solvers.fast.beam.graph import BACK, Graph
from alb.line.solvers.fast.beam.pool import COUNT, FINISHED, LOADS, LOSSY, STEPS, Pool, admit
from alb.line.solvers.fast.beam.state import SLACK, Guide
from alb.line.solvers.fast.ordering import BACKWARD, CLOSING, OPENING

_OPTIMISM = 0.3  # a narrow pass expects of the time left this much more than the mean priority, towards the highest
_DIVES = 6  # that an attempt of a narrow pass takes at least
_ATTEMPTS = 4
_STEPS_PER_TASK = 6  # that appending one is worth, apart from looking at those that are ready


class _Opening(NamedTuple):
    """One station to fill, after one parent state, with one crew."""

    parent: int
    station: int
    worker: int
    first: int  # the crew's operators
    end: int
    spent: int
    tasks_left: int
    score: float  # as in `Opening`
    excess: float
    until: int  # the time from this station's start to the end of the line
    weight_rate: float  # the most weight in a tick, under the leading bound
    priority_rate: float
    haste: float  # the ticks that are worth losing for the most urgent task
    noise: float  # likewise
    salt: int


@bare_kernel
def expand_in_order(
    graph: Graph, guide: Guide, draft: Draft, pool: Pool, parents: Parents, step: Step, halt: Ints
) -> int:
    """As `expand`."""
    work, count, cheapest = draft.work, graph.waiting.size, graph.costs[0]  # crews go by size
    begin_layer(guide, work, pool)
    for parent in range(step.first, len(parents.sets), step.stride):
        if halt[0] or (not pool.thins and pool.tally[STEPS] >= step.effort):
            pool.tally[LOSSY] = pool.thins
            return parent
        left, paid = parents.sets[parent], parents.spent[parent]
        tasks_left, _, priority = weigh(graph, guide, work, left, step.station)
        ready = find_ready(graph, guide, work, left, step.side)
        if ready > step.most_ready:
            ready, pool.tally[LOSSY] = thin_ready(work, ready, step.most_ready), 1
        weight_rate, priority_rate = _begin(graph, guide, draft, left, ready)
        excess = excess_of(guide, work, step, paid)
        limit = steps_for(pool, step, parent, len(parents.sets), len(graph.costs))
        pool.tally[STEPS] += count // 2
        for worker in range(len(graph.costs)):
            cost, crew = paid + graph.costs[worker], draft.ordering.crews[worker]
            if cost > step.budget:
                continue
            score = priority + guide.reluctance[worker] - set_needs(guide, work, step, step.budget - cost)
            later = min(step.stations_left, (step.budget - cost) // cheapest) if cheapest else step.stations_left
            until = min(later + 1, NEVER // max(guide.capacity, 1)) * guide.capacity
            at = _Opening(
                *(parent, step.station, worker, crew[0], crew[1], cost, tasks_left, score, excess, until),
                *(weight_rate, priority_rate, 0.0, 0.0, 0),
            )
            pool.tally[STEPS] += _fill(graph, guide, draft, pool, at, limit, halt)
            if pool.tally[LOSSY] and not pool.thins:
                return parent
    return len(parents.sets)


@inline
def _begin(graph: Graph, guide: Guide, draft: Draft, left: Ints, ready: int) -> tuple[float, float]:
    """Set up the empty station, and return the rates of `_Opening`."""
    work, weight_rate, highest, priority, total = draft.work, 0.0, 0.0, 0.0, 1e-12
    draft.levels[0, READY] = ready
    for place in range(ready):
        task = draft.ready[place] = work.ready[place] - draft.side * graph.waiting.size
        for model in range(draft.release.shape[1]):
            draft.release[task, model] = 0
    for word in range(len(draft.rest)):
        draft.rest[word], draft.owed[0, word] = left[word], 0
    for word in range(len(draft.rest)):
        rest = left[word]
        while rest:
            task = 64 * word + lowest(rest)
            rest &= rest - 1
            time = draft.ordering.times[task, guide.model]
            weight_rate = max(weight_rate, work.weights[task, 0] / (time + 1e-12))
            highest = max(highest, work.priority[task] / max(time, draft.mean_time / 4))
            priority, total = priority + work.priority[task], total + time
            if work.urgent[task]:
                owe(graph, draft, 0, task)
    return weight_rate * (1 + 1e-9), priority / total + _OPTIMISM * max(0.0, highest - priority / total)


@inline
def _fill(graph: Graph, guide: Guide, draft: Draft, pool: Pool, at: _Opening, limit: int, halt: Ints) -> int:
    """Return the steps taken.

    A search that is cut short has varied only the last few tasks. So a narrow pass starts again with other keys.
    """
    steps, attempt = 0, 0
    while True:
        draft.stamp[0] += 1
        salt = int(np.int64(scrambled(draft.stamp[0] + limit) >> np.uint64(1)))
        haste = draft.mean_time * guide.haste * 2.0 ** (salt % 5 - 2)
        noise = haste * (salt // 5 % 4) / 3 if attempt else 0.0
        own = _Opening(*at[:-3], haste, noise, salt)
        took, complete = _search(graph, guide, draft, pool, own, limit // _ATTEMPTS if pool.thins else limit, halt)
        steps, attempt = steps + took, attempt + 1
        if not complete:
            pool.tally[LOSSY] = 1
        if complete or halt[0] or not pool.thins or steps + took // 2 > limit:
            return steps


@inline
def _search(
    graph: Graph, guide: Guide, draft: Draft, pool: Pool, at: _Opening, limit: int, halt: Ints
) -> tuple[int, bool]:
    """Depth first. Return the steps taken, and whether it came to its end.

    A narrow pass may never come to the fuller load for which it passed another over. So once it is cut short, it takes
    the loads on its way back as they are.
    """
    depth, steps, operators = 0, 0, draft.ends.shape[1]
    arrived, dived, cut = True, False, False
    while True:
        level, fresh = draft.levels[depth], False
        if arrived:
            steps += _STEPS_PER_TASK
            level[NEXT] = level[LISTED] = 0
            fresh = not (depth > 1 and was_beaten(draft, depth, at.first, at.end))
            if fresh:
                _survey(graph, guide, draft, at, depth)
        if fresh or (level[NEXT] == MOVES_AT_ONCE and not cut):
            key = -np.inf if fresh else draft.merits[depth, MOVES_AT_ONCE - 1, KEY]
            steps += _list_moves(graph, guide, draft, pool, at, depth, key, draft.moves[depth, MOVES_AT_ONCE - 1])
        if fresh or (cut and pool.thins):
            _consider(graph, guide, draft, pool, at, depth, cut or (pool.cutoff[0] < np.inf and not level[LISTED]))
        arrived = False
        if level[NEXT] < level[LISTED] and not cut:
            move, hope = draft.moves[depth, level[NEXT]], draft.merits[depth, level[NEXT], HOPE]
            level[NEXT] += 1
            if hope >= _goal(guide, pool, at):
                append(graph, guide, draft, depth, move // operators, move % operators)
                depth, arrived = depth + 1, True
            continue
        if depth == 0:
            return steps, not cut
        if pool.thins and not dived:
            limit, dived = max(limit, min(_DIVES * steps, _ATTEMPTS * limit)), True
        cut |= steps > limit or halt[0] != 0 or (pool.tally[LOSSY] != 0 and not pool.thins)
        depth -= 1
        take_back(graph, draft, depth)


@inline
def _goal(guide: Guide, pool: Pool, at: _Opening) -> float:
    """The priority that a load needs to get into the pool."""
    return float(at.score + guide.peak * at.excess - pool.cutoff[0])


@inline
def _choice(draft: Draft, at: _Opening, depth: int) -> tuple[int, int]:
    """The operators who are worth trying next."""
    if draft.ordering.alike and at.first < at.end:
        first = at.first
        for operator in range(at.first + 1, at.end):
            if draft.ends[depth, operator, 0] < draft.ends[depth, first, 0]:
                first = operator
        return first, first + 1
    return at.first, at.end


@inline
def _end_of(guide: Guide, draft: Draft, depth: int, task: int, operator: int, table: int) -> int:
    """When the task would end, for the guide's model and with this way back to the start. NEVER if it does not fit."""
    ordering, own = draft.ordering, 0
    if ordering.sides[task] != EITHER and ordering.sides[task] != operator:
        return NEVER
    for model in range(ordering.times.shape[1]):
        end = start_of(draft, depth, task, operator, model) + ordering.times[task, model]
        if ordering.has_setups:
            end += lost(draft, table, task, draft.levels[0, TASK] if depth else task)
        if end > guide.capacity:
            return NEVER
        own = end if model == guide.model else own
    return own


@inline
def _survey(graph: Graph, guide: Guide, draft: Draft, at: _Opening, depth: int) -> None:
    """Work out the depth's HORIZON, and whether it is EXTENSIBLE or leaves some task LATE."""
    ordering, level, rules = draft.ordering, draft.levels[depth], graph.rules
    level[HORIZON], level[EXTENSIBLE], level[LATE] = NEVER, 0, 0
    if ordering.has_setups:  # one pass over the tasks is then enough, and only for a load that is otherwise good
        return
    first, end = _choice(draft, at, depth)
    for place in range(level[READY]):
        task, soonest = draft.ready[place], NEVER
        for operator in range(first, end):
            soonest = min(soonest, _end_of(guide, draft, depth, task, operator, BACKWARD))
        time, latest_start = ordering.times[task, guide.model], at.until - draft.tails[task]
        if latest_start < guide.capacity:
            level[LATE] = 1
            if max(soonest - time, level[CLOCK]) > latest_start:
                level[HORIZON] = -1
        if soonest < NEVER:
            if not level[EXTENSIBLE] and _could_come_forward(graph, draft, at, task):
                level[EXTENSIBLE] = 1
            if not rules.active and ordering.times.shape[1] == 1:
                level[HORIZON] = min(level[HORIZON], soonest + (time == 0))


@inline
def _could_come_forward(graph: Graph, draft: Draft, at: _Opening, task: int) -> bool:
    """Whether the task could leave any later station for this one, if there is time for it here."""
    if not (graph.maximal and draft.ordering.removable[task]):
        return False
    rules = graph.rules
    return not rules.active or (not has_mates(rules, task) and may_join(rules, draft.work.state, task, at.station))


@inline
def _list_moves(
    graph: Graph, guide: Guide, draft: Draft, pool: Pool, at: _Opening, depth: int, last_key: float, last_move: int
) -> int:
    """The best few moves after the one given, in order. Return the steps taken."""
    ordering, level, work, model = draft.ordering, draft.levels[depth], draft.work, guide.model
    table, goal, operators = OPENING if draft.side == BACK else CLOSING, _goal(guide, pool, at), draft.ends.shape[1]
    first, end = _choice(draft, at, depth)
    level[NEXT] = level[LISTED] = 0
    room, owed = _room(guide, draft, at, depth, -1, level[CLOCK]), _time_owed(graph, guide, draft, depth)
    if ordering.has_setups:
        room -= lost(draft, table, draft.lasts[depth, 0], draft.levels[0, TASK]) if depth else ordering.overhead
    for operator in range(first, end if owed <= room else first):
        if _is_spare(draft, depth, first, operator):
            continue
        for place in range(level[READY]):
            task = draft.ready[place]
            finish, time = _end_of(guide, draft, depth, task, operator, table), ordering.times[task, model]
            if finish == NEVER:
                continue
            room_after = guide.capacity - finish
            if at.end - at.first > 1:
                if not _is_in_turn(guide, draft, depth, task, finish - time):
                    continue
                room_after += _room(guide, draft, at, depth, operator, finish - time)
            elif level[HORIZON] < 0:
                continue
            hope = draft.gains[depth, PRIORITY] + work.priority[task] + room_after * at.priority_rate
            most = draft.gains[depth, WEIGHT] + work.weights[task, 0] + (room_after + 1e-6) * at.weight_rate
            if hope < goal or most < work.need[0] - SLACK:
                continue
            key = room - room_after - time + at.haste * guide.urgency[draft.side, task]
            if at.noise:
                key += at.noise * (scrambled(at.salt + task) >> np.uint64(48)) / 65536
            if graph.rules.active:
                if not may_join(graph.rules, work.state, task, at.station):
                    continue
                key += guide.capacity * (-1 if has(draft.owed[depth], task) else _draws_others(graph, draft, task))
            move = task * operators + operator
            if key > last_key or (key == last_key and move > last_move):
                _insert(draft, depth, move, key, hope)
    return int(level[READY] * (end - first) * (1 if ordering.has_setups else 2))


@inline
def _draws_others(graph: Graph, draft: Draft, task: int) -> bool:
    """Whether one of the task's mates waits for tasks that an earlier station could take."""
    count, drawn = graph.waiting.size, 0
    for link in range(graph.rules.lists[task], graph.rules.lists[task + 1]):
        for word in range(len(draft.rest)):
            awaited = graph.followers[(1 - draft.side) * count + graph.rules.links[link], word] & draft.rest[word]
            drawn |= awaited & ~graph.followers[draft.side * count + task, word] & ~(bit(task) * (word == task >> 6))
    return drawn != 0


@inline
def _is_spare(draft: Draft, depth: int, first: int, operator: int) -> bool:
    """Of several operators who have no task yet, only the first need be tried, unless they stand on different sides."""
    return draft.ends.shape[1] > 2 and operator > first and draft.lasts[depth, operator - 1] < 0


@inline
def _is_in_turn(guide: Guide, draft: Draft, depth: int, task: int, start: int) -> bool:
    """Of two tasks that start together and both take time, the lower comes first."""
    level, times = draft.levels[depth], draft.ordering.times
    if start >= level[HORIZON] or start < level[CLOCK]:
        return False
    if start > level[CLOCK] or depth == 0:
        return True
    previous = draft.levels[depth - 1, TASK]
    if times[task, guide.model] == 0 or times[previous, guide.model] == 0:
        return True
    return guide.rank[draft.side * len(times) + task] > guide.rank[draft.side * len(times) + previous]


@inline
def _room(guide: Guide, draft: Draft, at: _Opening, depth: int, but: int, clock: int) -> int:
    """The time that the operators, but for one, have left if no task starts before the clock."""
    room = 0
    for operator in range(at.first, at.end):
        if operator != but:
            room += guide.capacity - max(draft.ends[depth, operator, guide.model], clock)
    return room


@inline
def _time_owed(graph: Graph, guide: Guide, draft: Draft, depth: int) -> int:
    total = 0
    for word in range(len(draft.rest) if graph.rules.active else 0):
        rest = draft.owed[depth, word] & draft.rest[word]
        while rest:
            total += draft.ordering.times[64 * word + lowest(rest), guide.model]
            rest &= rest - 1
    return total


@inline
def _insert(draft: Draft, depth: int, move: int, key: float, hope: float) -> None:
    moves, merits, rank = draft.moves[depth], draft.merits[depth], draft.levels[depth, LISTED]
    draft.levels[depth, LISTED] = min(rank + 1, MOVES_AT_ONCE)
    while rank and (key < merits[rank - 1, KEY] or (key == merits[rank - 1, KEY] and move < moves[rank - 1])):
        if rank < MOVES_AT_ONCE:
            moves[rank], merits[rank, KEY], merits[rank, HOPE] = (
                moves[rank - 1],
                merits[rank - 1, KEY],
                merits[rank - 1, HOPE],
            )
        rank -= 1
    if rank < MOVES_AT_ONCE:
        moves[rank], merits[rank, KEY], merits[rank, HOPE] = move, key, hope


@inline
def _consider(graph: Graph, guide: Guide, draft: Draft, pool: Pool, at: _Opening, size: int, anyway: bool) -> None:
    """Offer the pool the station as it stands. With `anyway`, it need not be maximal."""
    work, level, rules = draft.work, draft.levels[size], graph.rules
    if level[LATE] or (size == 0 and at.station >= rules.last_opening):
        return
    if size < at.tasks_left and draft.gains[size, PRIORITY] < _goal(guide, pool, at):
        return
    if draft.gains[size, WEIGHT] < work.need[0] - SLACK or not _closes(graph, guide, draft, at, size):
        return
    if level[EXTENSIBLE] and not anyway:
        return
    pool.tally[LOADS] += 1
    excess = -np.inf
    for bound in range(len(work.need)):
        short = work.need[bound]
        for depth in range(size):
            short -= work.weights[draft.levels[depth, TASK], bound]
        if short > SLACK:
            return
        if guide.due[bound] < 0:
            excess = max(excess, short)
    score = FINISHED if size == at.tasks_left else at.score - draft.gains[size, PRIORITY] + guide.peak * excess
    if score >= pool.cutoff[0]:
        return
    row = pool.tally[COUNT]
    for word in range(len(draft.rest)):
        pool.sets[row, word] = draft.rest[word]
    for depth in range(size):
        pool.turns[row, depth] = draft.levels[depth, TASK] * draft.ends.shape[1] + draft.levels[depth, OPERATOR]
    admit(pool, at.spent, score, at.parent, at.worker)


@inline
def _closes(graph: Graph, guide: Guide, draft: Draft, at: _Opening, size: int) -> bool:
    """Whether the station keeps the rules and, with its backward setup, the capacity."""
    if graph.rules.active:
        for word in range(len(draft.rest)):
            if draft.owed[size, word] & draft.rest[word]:
                return False
        if faults(graph.rules, draft.work.state, at.station, CLOSED):
            return False
    if not draft.ordering.has_setups:
        return True
    if (
        size
        and draft.ends[size, 0, 0] + lost(draft, BACKWARD, draft.lasts[size, 0], draft.levels[0, TASK]) > guide.capacity
    ):
        return False
    for place in range(draft.levels[size, READY]):
        task = draft.ready[place]
        if _end_of(guide, draft, size, task, 0, BACKWARD) < NEVER and _could_come_forward(graph, draft, at, task):
            draft.levels[size, EXTENSIBLE] = 1
            break
    return True
