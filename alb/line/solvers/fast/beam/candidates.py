"""Which tasks might join the next station, in an order that keeps precedence."""

from alb.core.exact import Ints
from alb.kernels.bit_sets import bit, has, lowest
from alb.kernels.jit import inline
from alb.kernels.station import is_allowed
from alb.line.solvers.fast.beam.graph import BACK, FRONT, Graph
from alb.line.solvers.fast.beam.state import Guide, Scratch


@inline
def find_ready(graph: Graph, guide: Guide, work: Scratch, left: Ints, side: int) -> int:
    count, found = graph.waiting.size, 0
    for position in range(2 * count - 1, -1, -1):
        row = guide.order[position]
        at_back = row >= count
        task = row - count * at_back
        if side != (FRONT if at_back else BACK) and has(left, task):
            mirror = task if at_back else task + count
            arc, end = graph.waiting.starts[mirror], graph.waiting.starts[mirror + 1]
            while arc < end and not has(left, graph.waiting.links[arc]):
                arc += 1
            if arc == end:
                work.ready[found] = row
                found += 1
    return found


@inline
def thin_ready(work: Scratch, ready: int, most: int) -> int:
    """Keep the most urgent half, and an even sample of the rest, which has the short tasks that fill gaps."""
    half = most // 2
    for position in range(half):
        work.ready[position] = work.ready[position * (ready - half) // half]
    for position in range(half):
        work.ready[half + position] = work.ready[ready - half + position]
    return 2 * half


@inline
def gather(graph: Graph, guide: Guide, work: Scratch, left: Ints, ready: int, worker: int, station: int) -> int:
    """List the candidates, the most urgent first as far as precedence allows, and count them."""
    count, top, found = graph.waiting.size, ready, 0
    for position in range(ready):
        work.stack[position] = work.ready[position]
        work.reach[work.ready[position]] = 0
    while top:
        top -= 1
        row = work.stack[top]
        offset = count * (row >= count)
        task = row - offset
        work.reach[row] += graph.times[worker, task, guide.model]
        if work.reach[row] > guide.capacity or not is_allowed(graph.rules, task, station):
            continue
        work.tasks[found], work.place[row] = row, found
        found += 1
        for arc in range(graph.waiting.starts[row], graph.waiting.starts[row + 1]):
            follower = graph.waiting.links[arc]
            if has(left, follower) and _is_reached(graph, guide, work, left, worker, offset, follower):
                position = top
                while position and guide.rank[work.stack[position - 1]] < guide.rank[offset + follower]:
                    work.stack[position] = work.stack[position - 1]
                    position -= 1
                work.stack[position] = offset + follower
                top += 1
    return found


@inline
def _is_reached(graph: Graph, guide: Guide, work: Scratch, left: Ints, worker: int, offset: int, task: int) -> bool:
    """Whether all that the task still waits for are candidates. If so, note the least load before it."""
    mirror, longest, direct = graph.waiting.size - offset + task, 0, 0
    for arc in range(graph.waiting.starts[mirror], graph.waiting.starts[mirror + 1]):
        before = graph.waiting.links[arc]
        if has(left, before):
            if work.place[offset + before] < 0:
                return False
            longest = max(longest, work.reach[offset + before])
            direct += graph.times[worker, before, guide.model]
    work.reach[offset + task] = max(longest, direct)
    return True


@inline
def link(graph: Graph, work: Scratch, left: Ints, candidates: int) -> None:
    """Work out which later candidates are ruled out once a candidate is passed over: followers and twins."""
    count, words = graph.waiting.size, (candidates + 63) >> 6
    for candidate in range(candidates - 1, -1, -1):
        row = work.tasks[candidate]
        offset = count * (row >= count)
        for word in range(words):
            work.blocks[candidate * words + word] = 0
        work.blocks[candidate * words + (candidate >> 6)] = bit(candidate)
        for arc in range(graph.waiting.starts[row], graph.waiting.starts[row + 1]):
            _block(work, words, candidate, work.place[offset + graph.waiting.links[arc]])
    # Twins come second: only a task that was free to join, and was passed over, rules out its twins.
    for candidate in range(candidates):
        row = work.tasks[candidate]
        offset = count * (row >= count)
        for word in range(graph.twins.shape[1]):
            twins = graph.twins[row, word] & left[word]
            while twins:
                twin = work.place[offset + 64 * word + lowest(twins)]
                if twin > candidate:
                    work.blocks[candidate * words + (twin >> 6)] |= bit(twin)
                twins &= twins - 1


@inline
def _block(work: Scratch, words: int, candidate: int, other: int) -> None:
    if other > candidate:
        for word in range(words):
            work.blocks[candidate * words + word] |= work.blocks[other * words + word]


@inline
def release(work: Scratch, candidates: int) -> None:
    for candidate in range(candidates):
        work.place[work.tasks[candidate]] = -1
