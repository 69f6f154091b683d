"""A station whose tasks are being put in order, one after the other, and the orders that have been tried already."""

from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.kernels.bit_sets import bit, has, words_for
from alb.kernels.jit import inline
from alb.kernels.private import private
from alb.kernels.random_numbers import scrambled
from alb.kernels.station import IN, OUT, tally
from alb.line.solvers.fast.beam.graph import BACK, Graph
from alb.line.solvers.fast.beam.state import Guide, Scratch
from alb.line.solvers.fast.ordering import FORWARD, Ordering, setup

MOVES_AT_ONCE = 12

TASK, OPERATOR, PLACE, READY, CLOCK, HORIZON, NEXT, LISTED, EXTENSIBLE, LATE = range(10)
"""What a depth holds: the move that was made from it, and the task's PLACE among those READY; the latest start so far;
the time by which some task could be over; its NEXT move of those LISTED; and why its load is not worth having."""

KEY, HOPE = range(2)
PRIORITY, WEIGHT = range(2)


class Draft(NamedTuple):
    """One thread's working memory. The depth is the number of tasks in the station."""

    work: Scratch
    ordering: Ordering
    side: int
    tails: Ints  # [task], for the guide's model. They are 0 with one operator, where the other bounds say as much
    mean_time: float
    rest: Ints  # the set of the tasks that are left, and not in the station
    ready: Ints
    release: Ints  # [task, model]: when its predecessors in the station have ended
    finish: Ints  # [task, model]
    levels: Ints  # [depth]
    ends: Ints  # [depth, operator, model]
    lasts: Ints  # [depth, operator]: a task, or -1
    owed: Ints  # [depth]: the set of tasks without which the station cannot close
    gains: Floats  # [depth]: the tasks' PRIORITY, and their WEIGHT under the leading bound
    moves: Ints  # [depth, rank]: task * operators + operator
    merits: Floats  # [depth, rank]: the KEY by which moves are tried, and the most priority that one can lead to
    seen: Ints  # [slot]: a stamp, `rest`, each operator's last task, the first task, and each operator's end
    stamp: Ints  # one number. What `seen` holds under another is out of date
    by_end: Ints  # the operators


def most_tasks(ordering: Ordering, capacity: int) -> int:
    """In one station."""
    room = min(ordering.operators * capacity, int(ordering.times.sum()))
    return max(1, int((np.sort(ordering.times, axis=0).cumsum(axis=0) <= room).sum(axis=0).min()))


def new_draft(work: Scratch, ordering: Ordering, guide: Guide, side: int, slots: int) -> Draft:
    (count, models), operators = ordering.times.shape, ordering.operators
    depths, words = most_tasks(ordering, guide.capacity) + 1, words_for(count)

    def ints(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    draft = Draft(
        work=work,
        ordering=ordering,
        side=side,
        tails=guide.tails[side] if len(guide.tails) else ints(count),
        mean_time=max(float(ordering.times[:, guide.model].mean()), 1e-3),
        rest=ints(words),
        ready=ints(count),
        release=ints(count, models),
        finish=ints(count, models),
        levels=ints(depths, LATE + 1),
        ends=ints(depths, operators, models),
        lasts=np.full((depths, operators), -1),
        owed=ints(depths, words),
        gains=np.zeros((depths, 2)),
        moves=ints(depths, MOVES_AT_ONCE),
        merits=np.zeros((depths, MOVES_AT_ONCE, 2)),
        seen=ints(slots, 2 + words + 2 * operators),
        stamp=ints(1),
        by_end=ints(operators),
    )
    return private(draft)


@inline
def lost(draft: Draft, table: int, earlier: int, later: int) -> int:
    """The setup between two tasks, in the order of the draft. From the BACK, that is the reverse of the work."""
    if draft.side == BACK:
        return setup(draft.ordering, table, later, earlier)
    return setup(draft.ordering, table, earlier, later)


@inline
def start_of(draft: Draft, depth: int, task: int, operator: int, model: int) -> int:
    if draft.ordering.has_setups and depth:
        return int(draft.ends[depth, 0, 0] + lost(draft, FORWARD, draft.lasts[depth, 0], task))
    return int(max(draft.ends[depth, operator, model], draft.release[task, model]))


@inline
def owe(graph: Graph, draft: Draft, depth: int, task: int) -> None:
    """The station must take the task, and so all that it waits for."""
    row = (1 - draft.side) * graph.waiting.size + task
    draft.owed[depth, task >> 6] |= bit(task)
    for word in range(len(draft.rest)):
        draft.owed[depth, word] |= graph.followers[row, word]


@inline
def append(graph: Graph, guide: Guide, draft: Draft, depth: int, task: int, operator: int) -> None:
    """Fill in the next depth."""
    count, models, level, then = graph.waiting.size, draft.finish.shape[1], draft.levels[depth], depth + 1
    for other in range(draft.ends.shape[1]):
        draft.lasts[then, other] = draft.lasts[depth, other]
        for model in range(models):
            draft.ends[then, other, model] = draft.ends[depth, other, model]
    for model in range(models):
        end = start_of(draft, depth, task, operator, model) + draft.ordering.times[task, model]
        draft.ends[then, operator, model] = draft.finish[task, model] = end
    draft.lasts[then, operator] = task
    draft.levels[then, CLOCK] = draft.finish[task, guide.model] - draft.ordering.times[task, guide.model]
    draft.gains[then, PRIORITY] = draft.gains[depth, PRIORITY] + draft.work.priority[task]
    draft.gains[then, WEIGHT] = draft.gains[depth, WEIGHT] + draft.work.weights[task, 0]
    draft.rest[task >> 6] ^= bit(task)
    place, ready = 0, level[READY] - 1
    while draft.ready[place] != task:
        place += 1
    level[TASK], level[OPERATOR], level[PLACE], draft.ready[place] = task, operator, place, draft.ready[ready]
    row = draft.side * count + task
    for arc in range(graph.waiting.starts[row], graph.waiting.starts[row + 1]):
        if _is_released(graph, draft, graph.waiting.links[arc]):
            draft.ready[ready] = graph.waiting.links[arc]
            ready += 1
    draft.levels[then, READY] = ready
    if graph.rules.active:
        tally(graph.rules, draft.work.state, task, IN)
        for word in range(len(draft.rest)):
            draft.owed[then, word] = draft.owed[depth, word]
        for link in range(graph.rules.lists[task], graph.rules.lists[task + 1]):
            owe(graph, draft, then, graph.rules.links[link])


@inline
def _is_released(graph: Graph, draft: Draft, task: int) -> bool:
    """Whether it waits for no task of the rest. If so, note when it could start. Earlier stations' tasks end at 0."""
    row = (1 - draft.side) * graph.waiting.size + task
    for model in range(draft.finish.shape[1]):
        draft.release[task, model] = 0
    for arc in range(graph.waiting.starts[row], graph.waiting.starts[row + 1]):
        awaited = graph.waiting.links[arc]
        if has(draft.rest, awaited):
            return False
        for model in range(draft.finish.shape[1]):
            draft.release[task, model] = max(draft.release[task, model], draft.finish[awaited, model])
    return True


@inline
def take_back(graph: Graph, draft: Draft, depth: int) -> None:
    """Undo the move that was made from this depth."""
    level = draft.levels[depth]
    task = level[TASK]
    draft.ready[level[READY] - 1] = draft.ready[level[PLACE]]
    draft.ready[level[PLACE]] = task
    draft.rest[task >> 6] ^= bit(task)
    for model in range(draft.finish.shape[1]):
        draft.finish[task, model] = 0
    if graph.rules.active:
        tally(graph.rules, draft.work.state, task, OUT)


@inline
def was_beaten(draft: Draft, depth: int, first: int, end: int) -> bool:
    """Whether the same tasks have been put in an order that ends alike, and no later. If not, this one is noted.

    That says all about what can follow only while every operator is still busy after the latest start.
    """
    ordering, size, words, ends = draft.ordering, end - first, len(draft.rest), draft.ends[depth]
    soonest = ends[first, 0]
    for rank in range(size):
        soonest, place = min(soonest, ends[first + rank, 0]), rank
        while place and ordering.alike and ends[draft.by_end[place - 1], 0] > ends[first + rank, 0]:
            draft.by_end[place] = draft.by_end[place - 1]
            place -= 1
        draft.by_end[place] = first + rank
    if size > 1 and (ends.shape[1] > 1 or soonest <= draft.levels[depth, CLOCK]):
        return False
    mixed = opener = draft.levels[0, TASK] if ordering.has_setups else 0
    for word in range(words):
        mixed = np.int64(scrambled(mixed)) ^ draft.rest[word]
    for rank in range(size):
        mixed = np.int64(scrambled(mixed)) ^ _still_matters(draft, depth, draft.by_end[rank], soonest)
    entry = draft.seen[np.int64(scrambled(mixed)) & (len(draft.seen) - 1)]
    beaten = entry[0] == draft.stamp[0] and entry[1] == opener
    for word in range(words):
        beaten &= entry[2 + word] == draft.rest[word]
    for rank in range(size):
        operator, at = draft.by_end[rank], 2 + words + 2 * rank
        beaten &= entry[at] == _still_matters(draft, depth, operator, soonest) and entry[at + 1] <= ends[operator, 0]
    if not beaten:
        entry[0], entry[1] = draft.stamp[0], opener
        for word in range(words):
            entry[2 + word] = draft.rest[word]
        for rank in range(size):
            operator, at = draft.by_end[rank], 2 + words + 2 * rank
            entry[at], entry[at + 1] = _still_matters(draft, depth, operator, soonest), ends[operator, 0]
    return beaten


@inline
def _still_matters(draft: Draft, depth: int, operator: int, soonest: int) -> int:
    """The operator's last task, if a setup depends on it or another operator could have to wait for it."""
    return int(
        draft.lasts[depth, operator] if draft.ordering.has_setups or draft.ends[depth, operator, 0] > soonest else -1
    )
