"""The ways to fill the next station. Loads are chosen by their sums, and only a promising one is scheduled."""

from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.kernels.bit_sets import bit, has
from alb.kernels.jit import bare_kernel, inline, piece
from alb.kernels.precedence import Precedence, links_after, links_before
from alb.kernels.private import private
from alb.line.cobots import COBOT, PERSON
from alb.line.solvers.fast.beam.pool import COUNT, FINISHED, LOSSY, STEPS, Pool, admit

END = -1
"""Of a station's turns, each of which is 3 * task + mode."""
_TURN, _NEXT, _OPEN, _BUSY, _COBOT_BUSY, _LIMIT, _COVERED, _TAIL, _PICK, _START, _FREE, _COBOT_FREE = range(12)
_WAITING, _PATH, _ENDS, _CANDIDATE, _PLACE = range(5)
_LEAST_STEPS = 24  # of a branch


class Filling(NamedTuple):
    """What holds for all the states that are extended together."""

    times: Ints  # [task, mode]
    graph: Precedence
    order: Ints  # of the tasks, as they are tried
    cycle: int
    first_mode: int
    last_mode: int
    values: Floats  # [task]. A state's score is that of the tasks that it has left
    weights: Floats  # [bound, task]
    rooms: Floats  # [bound], after this station
    due: Ints  # the tasks that cannot wait for a later station
    steps: int  # for each state
    halt: Ints


class Scratch(NamedTuple):
    levels: Ints  # [depth]: the choice of turns up to _COVERED, and their schedule from there on
    tasks: Ints  # [task]: predecessors _WAITING, the longest _PATH to its end, when it _ENDS or -1, its _PLACE or -1
    scores: Floats  # [depth]
    excess: Floats  # [bound]: the weight that the station has to take


def new_scratch(tasks: int, bounds: int) -> Scratch:
    levels, own = np.zeros((tasks + 2, _COBOT_FREE + 1), np.int64), np.zeros((tasks, _PLACE + 1), np.int64)
    return private(Scratch(levels, own, np.zeros(tasks + 2), np.zeros(bounds)))


@bare_kernel
def extend(filling: Filling, scratch: Scratch, parents: Ints, first: int, pool: Pool) -> None:
    """Each parent is a set of the tasks that are left, and they are numbered from `first`."""
    for parent in range(len(parents)):
        if filling.halt[0] or pool.cutoff[0] == FINISHED:
            pool.tally[LOSSY] = 1
            return
        _begin(filling, scratch, parents[parent])
        _fill(filling, scratch, parents[parent], first + parent, pool)


@inline
def _begin(filling: Filling, scratch: Scratch, left: Ints) -> None:
    tasks, level, graph = scratch.tasks, scratch.levels[0], filling.graph
    level[_NEXT] = level[_OPEN] = level[_BUSY] = level[_COBOT_BUSY] = 0
    level[_LIMIT], level[_COVERED], scratch.scores[0] = filling.steps, 1, 0.0
    for bound in range(len(filling.rooms)):
        scratch.excess[bound] = -filling.rooms[bound]
    for task in filling.order:
        tasks[task, _WAITING], tasks[task, _PATH], tasks[task, _ENDS], tasks[task, _PLACE] = 0, 0, 0, -1
        if has(left, task):
            scratch.scores[0] += filling.values[task]
            for bound in range(len(filling.rooms)):
                scratch.excess[bound] += filling.weights[bound, task]
            for link in links_before(graph, task):
                tasks[task, _WAITING] += has(left, graph.links[link])
            if tasks[task, _WAITING] == 0:
                tasks[level[_OPEN], _CANDIDATE] = task
                level[_OPEN] += 1


@inline
def _fill(filling: Filling, scratch: Scratch, left: Ints, parent: int, pool: Pool) -> None:
    """Depth first. A load is offered unless a larger one has settled it."""
    levels, tasks, graph, depth, steps = scratch.levels, scratch.tasks, filling.graph, 0, 0
    while depth >= 0 and pool.cutoff[0] != FINISHED:
        turn = _next_turn(filling, scratch, depth)
        if turn != END and steps >= levels[depth, _LIMIT]:
            turn, pool.tally[LOSSY] = END, 1
        if turn == END:
            if depth:
                is_covered = levels[depth, _COVERED] or _offer(filling, scratch, left, parent, depth, pool)
                levels[depth - 1, _COVERED] |= is_covered
                task = levels[depth, _TURN] // 3
                tasks[task, _PATH], tasks[task, _ENDS], tasks[task, _PLACE] = 0, 0, -1
                for link in links_after(graph, task):
                    tasks[graph.links[link], _WAITING] += 1
            depth -= 1
            continue
        above, level, task, mode = levels[depth], levels[depth + 1], turn // 3, turn % 3
        time, path = filling.times[task, mode], 0
        for link in links_before(graph, task):
            path = max(path, tasks[graph.links[link], _PATH])
        if path + time > filling.cycle:
            continue
        depth, steps = depth + 1, steps + 1
        level[_TURN], level[_NEXT], level[_OPEN], level[_COVERED] = turn, above[_NEXT] // 4 * 4 + 4, above[_OPEN], 0
        level[_BUSY] = above[_BUSY] + time * (mode != COBOT)
        level[_COBOT_BUSY] = above[_COBOT_BUSY] + time * (mode != PERSON)
        # No branch may use up the steps of those beside it.
        level[_LIMIT] = steps + max((above[_LIMIT] - steps) * 2 // 3, _LEAST_STEPS)
        tasks[task, _PATH], tasks[task, _PLACE] = path + time, depth
        scratch.scores[depth] = scratch.scores[depth - 1] - filling.values[task]
        for link in links_after(graph, task):
            tasks[graph.links[link], _WAITING] -= 1
            if tasks[graph.links[link], _WAITING] == 0:
                tasks[level[_OPEN], _CANDIDATE] = graph.links[link]
                level[_OPEN] += 1
    pool.tally[STEPS] += steps + len(tasks) // 8


@inline
def _next_turn(filling: Filling, scratch: Scratch, depth: int) -> int:
    """_NEXT is 4 * the place among the candidates + the mode from which to go on."""
    level = scratch.levels[depth]
    room, cobot_room = filling.cycle - level[_BUSY], filling.cycle - level[_COBOT_BUSY]
    for place in range(level[_NEXT] // 4, level[_OPEN]):
        task = scratch.tasks[place, _CANDIDATE]
        for mode in range(max(filling.first_mode, level[_NEXT] - 4 * place), filling.last_mode + 1):
            time = filling.times[task, mode]
            if (mode == COBOT or time <= room) and (mode == PERSON or time <= cobot_room):
                level[_NEXT] = 4 * place + mode + 1
                return int(3 * task + mode)
        if has(filling.due, task):
            break
    return END


@inline
def _offer(filling: Filling, scratch: Scratch, left: Ints, parent: int, count: int, pool: Pool) -> bool:
    """Return whether that settles the load's subsets too."""
    levels, draft = scratch.levels, pool.tally[COUNT]
    if scratch.scores[count] >= pool.cutoff[0]:
        return True
    for bound in range(len(filling.rooms)):
        weight = 0.0
        for depth in range(1, count + 1):
            weight += filling.weights[bound, levels[depth, _TURN] // 3]
        if weight < scratch.excess[bound]:
            return True
    is_finished, has_cobot = True, False
    for word in range(len(left)):
        pool.sets[draft, word] = left[word]
    for depth in range(1, count + 1):
        pool.sets[draft, levels[depth, _TURN] // 3 >> 6] ^= bit(levels[depth, _TURN] // 3)
        has_cobot |= levels[depth, _TURN] % 3 != PERSON
    for word in range(len(left)):
        is_finished &= pool.sets[draft, word] == 0
        if pool.sets[draft, word] & filling.due[word]:
            return True
    if filling.last_mode != PERSON and not has_cobot:  # the station without a cobot has this load
        return True
    if not _schedule(filling, scratch, count, pool):
        return False
    if not _can_grow(filling, scratch, count):
        for depth in range(count):
            pool.turns[draft, depth] = levels[levels[depth, _PICK], _TURN]
        pool.turns[draft, count] = END
        admit(pool, 0, scratch.scores[count], parent, 0)
        pool.cutoff[0] = FINISHED if is_finished else pool.cutoff[0]
    return True


@inline
def _earliest(filling: Filling, scratch: Scratch, task: int, mode: int, placed: int) -> int:
    """After so many turns of the schedule. It is -1 if the task still lacks a predecessor."""
    level = scratch.levels[placed]
    start = max(level[_FREE] * (mode != COBOT), level[_COBOT_FREE] * (mode != PERSON))
    for link in links_before(filling.graph, task):
        end = scratch.tasks[filling.graph.links[link], _ENDS]
        if end < 0:
            return -1
        start = max(start, end)
    return int(start)


@piece
def _schedule(filling: Filling, scratch: Scratch, count: int, pool: Pool) -> bool:
    """Try the orders in which the turns start, until one keeps the cycle. Level k then has its k-th _PICK."""
    levels, tasks, graph, cycle = scratch.levels, scratch.tasks, filling.graph, filling.cycle
    for depth in range(count, 0, -1):
        task, tail = levels[depth, _TURN] // 3, 0
        for link in links_after(graph, task):
            if tasks[graph.links[link], _PLACE] > 0:
                tail = max(tail, levels[tasks[graph.links[link], _PLACE], _TAIL])
        levels[depth, _TAIL], tasks[task, _ENDS] = tail + filling.times[task, levels[depth, _TURN] % 3], -1
    levels[0, _PICK] = levels[0, _START] = levels[0, _FREE] = levels[0, _COBOT_FREE] = 0
    placed, work, cobot_work, steps = 0, levels[count, _BUSY], levels[count, _COBOT_BUSY], 0
    while 0 <= placed < count:
        level, sign = levels[placed], 1
        level[_PICK] += 1
        if level[_PICK] > count or steps > filling.steps:
            pool.tally[LOSSY] |= level[_PICK] <= count
            placed, sign = placed - 1, -1
            if placed < 0:
                break
        pick = levels[placed, _PICK]
        task, mode = levels[pick, _TURN] // 3, levels[pick, _TURN] % 3
        time = filling.times[task, mode]
        own, cobots = time * (mode != COBOT), time * (mode != PERSON)
        if sign < 0:
            tasks[task, _ENDS], work, cobot_work = -1, work + own, cobot_work + cobots
            continue
        start = _earliest(filling, scratch, task, mode, placed) if tasks[task, _ENDS] < 0 else -1
        if start >= level[_START]:
            free = level[_FREE] if mode == COBOT else start + time
            cobot_free = level[_COBOT_FREE] if mode == PERSON else start + time
            last = max(max(free, start) + work - own, max(cobot_free, start) + cobot_work - cobots)
            if max(last, start + levels[pick, _TAIL]) <= cycle:
                tasks[task, _ENDS], work, cobot_work = start + time, work - own, cobot_work - cobots
                placed, steps, level = placed + 1, steps + 1, levels[placed + 1]
                level[_PICK], level[_START], level[_FREE], level[_COBOT_FREE] = 0, start, free, cobot_free
    pool.tally[STEPS] += steps
    return placed == count


@inline
def _can_grow(filling: Filling, scratch: Scratch, count: int) -> bool:
    """Whether a further task fits at the end of the schedule. Taking it from a later station does that no harm."""
    for place in range(scratch.levels[count, _OPEN]):
        task = scratch.tasks[place, _CANDIDATE]
        for mode in range(filling.first_mode, filling.last_mode + 1 if scratch.tasks[task, _PLACE] < 0 else 0):
            if _earliest(filling, scratch, task, mode, count) + filling.times[task, mode] <= filling.cycle:
                return True
    return False
