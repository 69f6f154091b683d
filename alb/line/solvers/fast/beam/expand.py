"""One layer of the beam: every parent state gets one more station, with every worker who may stand there."""

from typing import NamedTuple

import numpy as np

from alb.core.exact import Ints
from alb.kernels.bit_sets import bit, has, lowest
from alb.kernels.jit import bare_kernel, inline
from alb.line.solvers.fast.beam.candidates import find_ready, gather, link, release, thin_ready
from alb.line.solvers.fast.beam.graph import Graph
from alb.line.solvers.fast.beam.homes import HOME_BITS, KEEP, LEFT, can_stay, most_kept
from alb.line.solvers.fast.beam.loads import Match, Opening, fill
from alb.line.solvers.fast.beam.pool import LOSSY, STEPS, Pool, clear
from alb.line.solvers.fast.beam.state import BEYOND, Guide, Scratch

_MOST_MATCHES = 4  # that a narrow pass tries for a station, apart from making it a new one


class Parents(NamedTuple):
    sets: Ints
    spent: Ints


class Step(NamedTuple):
    station: int  # how many stations the parents have
    stations_left: int  # after this one
    side: int
    budget: int
    effort: int  # steps of enumeration for the whole layer
    most_ready: int  # a narrow pass over a very long line does not look at every task that is ready
    first: int  # a thread takes the parents first, first + stride, ...
    stride: int
    most_moves: int = 0


@bare_kernel
def expand(graph: Graph, guide: Guide, work: Scratch, pool: Pool, parents: Parents, step: Step, halt: Ints) -> int:
    """Return the parent at which it stopped.

    A pool that never thins is filled bit by bit. Then it stops once the effort is spent, and at a parent that lost a
    child, so that the caller can go on from there with more effort or more room.
    """
    sets, spent = parents
    begin_layer(guide, work, pool)
    count, workers = graph.waiting.size, len(graph.costs)
    for parent in range(step.first, len(sets), step.stride):
        if halt[0] or (not pool.thins and pool.tally[STEPS] >= step.effort):
            pool.tally[LOSSY] = pool.thins
            return parent
        left, paid = sets[parent], spent[parent]
        if guide.today.active:
            paid = left[len(left) - 1] >> HOME_BITS
            _tally_homes(graph, guide, work, left)
            pool.tally[STEPS] += count // 4
        tasks_left, due_here, guide_left = weigh(graph, guide, work, left, step.station)
        ready = find_ready(graph, guide, work, left, step.side)
        if ready > step.most_ready:
            ready, pool.tally[LOSSY] = thin_ready(work, ready, step.most_ready), 1
        if graph.named:
            _rank_workers(guide, work, left)
        excess = 0.0 if graph.named else excess_of(guide, work, step, paid)
        limit = steps_for(pool, step, parent, len(sets), workers)
        for worker in range(workers):
            cost, urgent, score = paid + graph.costs[worker], due_here, guide_left + guide.reluctance[worker]
            if cost > step.budget or (graph.named and not has(left, count + worker)):
                continue
            if graph.named:
                urgent, score = _weigh_without(graph, guide, work, left, worker, step)
            else:
                score -= set_needs(guide, work, step, step.budget - cost)
            candidates = gather(graph, guide, work, left, ready, worker, step.station)
            pool.tally[STEPS] += 2 * candidates + count // 8
            link(graph, work, left, candidates)
            steps = max(limit, 3 * candidates + 16)
            at = Opening(parent, step.station, worker, cost, tasks_left, urgent, score, excess, candidates, steps)
            _fill_each_match(graph, guide, work, pool, left, at, step, spent[parent], halt)
            release(work, candidates)
            if pool.tally[LOSSY] and not pool.thins:
                return parent
    return len(sets)


@inline
def begin_layer(guide: Guide, work: Scratch, pool: Pool) -> None:
    if pool.thins:
        clear(pool)
    for task in range(len(work.weights) if len(work.need) > 1 else 0):  # the LP's weights may be new
        work.weights[task, 1] = guide.weights[task, 1]


@inline
def excess_of(guide: Guide, work: Scratch, step: Step, paid: int) -> float:
    """The negative of what the parent has to spare under its tightest bound."""
    excess = -np.inf
    for bound in range(len(work.need)):
        if guide.due[bound] < 0:
            excess = max(excess, work.left[bound] - _room(guide, bound, step.stations_left + 1, step.budget - paid))
    return excess


@inline
def steps_for(pool: Pool, step: Step, parent: int, parents: int, workers: int) -> int:
    """The most for each worker. The better parents come first and get a larger share of what effort remains."""
    parents_left = (parents - parent - 1) // step.stride + 1
    share = 4 * (step.effort - pool.tally[STEPS]) // ((parents_left + 3) * workers)
    return int(max(share, step.effort * step.stride // (8 * workers * parents)) if pool.thins else step.effort)


@inline
def _fill_each_match(
    graph: Graph, guide: Guide, work: Scratch, pool: Pool, left: Ints, at: Opening, step: Step, moves: int, halt: Ints
) -> None:
    """Fill the station as each of today's that it could be, and then as a new one. Without homes, it is only that."""
    today, homes = guide.today, len(work.homes)
    first = left[len(left) - 1] & ((1 << HOME_BITS) - 1) if today.active else 0
    later = min(step.stations_left, (step.budget - at.spent) // today.least_cost if today.least_cost else homes)
    passed, all_moved, tried, home = moves, moves, 0, first - 1
    for other in range(first, homes):
        all_moved += work.homes[other, LEFT]
    while home < homes and not (pool.tally[LOSSY] and not pool.thins):
        home = home + 1 if passed <= step.most_moves or not today.active else homes
        own, onward, certain, keep = -1, first, moves, 0
        if home < homes:
            passed += work.homes[home, LEFT]
            if not work.homes[home, KEEP] or not _mark_home(graph, guide, work, at.candidates, home):
                continue
            own, onward, certain, keep = home, home + 1, passed, work.homes[home, KEEP]
        least = spare = threshold = 0
        if today.active:
            kept, threshold = most_kept(work.homes, work.home_sizes, onward, later)
            least = all_moved - kept - keep
            spare = step.most_moves - least
            tried += spare >= 0
            if pool.thins and tried > _MOST_MATCHES and home < homes:
                pool.tally[LOSSY], home = 1, homes - 1
                continue
        # A narrow pass may run out of steps, so it looks at the loads with the fewest moves first.
        # Before all, with an allowance of -1, come those that leave the later stations alone.
        allowance = -1 if pool.thins and today.active else max(spare, 0)
        while max(allowance, 0) <= spare:
            match = Match(own, onward, certain, least, threshold, spare if allowance < 0 else allowance, allowance >= 0)
            pool.tally[STEPS] += fill(graph, guide, work, pool, left, at, match, halt)
            allowance = max(allowance + 1, min(spare, 2 * allowance + 1) if allowance < 3 else spare)


@inline
def _tally_homes(graph: Graph, guide: Guide, work: Scratch, left: Ints) -> None:
    today = guide.today
    for home in range(len(work.homes)):
        count, size = 0, today.starts[home + 1] - today.starts[home]
        for member in range(today.starts[home], today.starts[home + 1]):
            count += has(left, today.members[member])
        keep = min(count, today.keepable[home])
        if keep == count and today.keepable[home] < size and count > 1:
            keep = can_stay(graph, today, guide.capacity, left, work.inside, work.home_state, home)
        work.homes[home, LEFT], work.homes[home, KEEP] = count, keep


@inline
def _mark_home(graph: Graph, guide: Guide, work: Scratch, candidates: int, home: int) -> bool:
    """Note the candidates that have this home, and say whether there are any."""
    found, today = False, guide.today
    for word in range((candidates + 63) >> 6):
        work.at_home[word] = 0
    for member in range(today.starts[home], today.starts[home + 1]):
        for side in range(2):
            candidate = work.place[side * graph.waiting.size + today.members[member]]
            if candidate >= 0:
                work.at_home[candidate >> 6] |= bit(candidate)
                found = True
    return found


@inline
def weigh(graph: Graph, guide: Guide, work: Scratch, left: Ints, station: int) -> tuple[int, int, float]:
    """Total the weights of the tasks left. Return their number, how many are due here, and their guide."""
    count, tasks, due_here, priority = graph.waiting.size, 0, 0, 0.0
    for bound in range(len(work.left)):
        work.left[bound] = 0.0
    for word in range(len(left)):
        rest = left[word]
        while rest:
            task = 64 * word + lowest(rest)
            rest &= rest - 1
            if task < count:
                tasks += 1
                priority += guide.priority[task]
                work.urgent[task] = graph.rules.last[task] == station
                due_here += work.urgent[task]
                for bound in range(len(work.left)):
                    work.left[bound] += guide.weights[task, bound]
    return tasks, due_here, priority


@inline
def _room(guide: Guide, bound: int, stations: int, budget: int) -> float:
    row = min(stations, guide.capacities.shape[1] - 1)
    return float(guide.capacities[guide.price_of[bound], row, max(budget, 0) // guide.grid])


@inline
def set_needs(guide: Guide, work: Scratch, step: Step, budget: int) -> float:
    """What the later stations cannot hold, this one must. Return the room that counts in the score."""
    credit = 0.0
    for bound in range(len(work.need)):
        if guide.due[bound] < 0:
            room = _room(guide, bound, step.stations_left, budget)
        else:
            room = float(max(0, guide.due[bound] - step.station))
        work.need[bound] = work.left[bound] - room
        credit += guide.mix[bound] * room
    return credit


@inline
def _rank_workers(guide: Guide, work: Scratch, left: Ints) -> None:
    """For each task, the two least efforts among the named workers left, and their total aptitude."""
    count, available = len(guide.efforts), 0
    for worker in range(guide.efforts.shape[1]):
        if has(left, count + worker):
            work.stack[available] = worker
            available += 1
    for task in range(count):
        if has(left, task):
            first, second, aptitude = BEYOND, BEYOND, 0.0
            for position in range(available):
                effort = guide.efforts[task, work.stack[position]]
                first, second = min(first, effort), min(second, max(first, effort))
                aptitude += guide.aptitudes[task, work.stack[position]]
            work.best[task, 0], work.best[task, 1], work.best[task, 2] = first, second, aptitude


@inline
def _weigh_without(graph: Graph, guide: Guide, work: Scratch, left: Ints, worker: int, step: Step) -> tuple[int, float]:
    """Weigh each task by the least effort of the workers who come after this one.

    Precedence mostly keeps a task from its best worker, so the guide leans to a harmonic mean over all of them.
    Return the number of tasks that this station must take, and the score if it took none.
    """
    urgent, total, priority, share = 0, 0.0, 0.0, 0.0
    if len(guide.limits):
        share, work.need[1] = guide.mix[1], work.left[1]
        for other in range(len(guide.limits)):
            if other != worker and has(left, graph.waiting.size + other):
                work.need[1] -= guide.limits[other]
        priority = share * (work.need[1] - work.left[1])
    for task in range(graph.waiting.size):
        if not has(left, task):
            continue
        least = work.best[task, 1] if guide.efforts[task, worker] == work.best[task, 0] else work.best[task, 0]
        work.urgent[task] = least >= BEYOND or graph.rules.last[task] == step.station
        urgent += work.urgent[task]
        work.weights[task, 0] = work.priority[task] = 0.0
        if least < BEYOND:
            usual = step.stations_left / (work.best[task, 2] - guide.aptitudes[task, worker])
            work.weights[task, 0] = least
            work.priority[task] = (1 - share) * guide.priority[task] * (least + guide.mix[0] * (usual - least))
            if share:
                work.priority[task] += share * guide.weights[task, 1]
        total += work.weights[task, 0]
        priority += work.priority[task]
    work.need[0] = total - step.stations_left
    return urgent, priority
