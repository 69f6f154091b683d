"""One layer of the beam: every parent state gets one more station, with every worker who may stand there."""

from typing import NamedTuple

import numpy as np

from alb.core.exact import Ints
from alb.kernels.bit_sets import has, lowest
from alb.kernels.jit import bare_kernel, inline
from alb.solvers.beam.candidates import find_ready, gather, link, release, thin_ready
from alb.solvers.beam.graph import Graph
from alb.solvers.beam.loads import Opening, fill
from alb.solvers.beam.pool import LOSSY, STEPS, Pool, clear
from alb.solvers.beam.state import BEYOND, Guide, Scratch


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


@bare_kernel
def expand(graph: Graph, guide: Guide, work: Scratch, pool: Pool, parents: Parents, step: Step, halt: Ints) -> int:
    """Return the parent at which it stopped.

    A pool that never thins is filled bit by bit. Then it stops once the effort is spent, and at a parent that lost a
    child, so that the caller can go on from there with more effort or more room.
    """
    sets, spent = parents
    if pool.thins:
        clear(pool)
    for task in range(len(work.weights) if len(work.need) > 1 else 0):  # the LP's weights may be new
        work.weights[task, 1] = guide.weights[task, 1]
    count, workers = graph.waiting.size, len(graph.costs)
    for parent in range(step.first, len(sets), step.stride):
        if halt[0] or (not pool.thins and pool.tally[STEPS] >= step.effort):
            pool.tally[LOSSY] = pool.thins
            return parent
        left = sets[parent]
        tasks_left, due_here, guide_left = _weigh(graph, guide, work, left, step.station)
        ready = find_ready(graph, guide, work, left, step.side)
        if ready > step.most_ready:
            ready, pool.tally[LOSSY] = thin_ready(work, ready, step.most_ready), 1
        excess = 0.0 if graph.named else -np.inf
        if graph.named:
            _rank_workers(guide, work, left)
        else:
            for bound in range(len(work.need)):
                if guide.due[bound] < 0:
                    room = _room(guide, bound, step.stations_left + 1, step.budget - spent[parent])
                    excess = max(excess, work.left[bound] - room)
        # The better parents come first and get a larger share of what effort remains.
        parents_left = (len(sets) - parent - 1) // step.stride + 1
        share = 4 * (step.effort - pool.tally[STEPS]) // ((parents_left + 3) * workers)
        limit = max(share, step.effort * step.stride // (8 * workers * len(sets))) if pool.thins else step.effort
        for worker in range(workers):
            cost, urgent, score = spent[parent] + graph.costs[worker], due_here, guide_left
            if cost > step.budget or (graph.named and not has(left, count + worker)):
                continue
            if graph.named:
                urgent, score = _weigh_without(graph, guide, work, left, worker, step)
            else:
                score -= _set_needs(guide, work, step, step.budget - cost)
            candidates = gather(graph, guide, work, left, ready, worker, step.station)
            pool.tally[STEPS] += 2 * candidates + count // 8
            link(graph, work, left, candidates)
            steps = max(limit, 3 * candidates + 16)
            at = Opening(parent, step.station, worker, cost, tasks_left, urgent, score, excess, candidates, steps)
            pool.tally[STEPS] += fill(graph, guide, work, pool, left, at, halt)
            release(work, candidates)
            if pool.tally[LOSSY] and not pool.thins:
                return parent
    return len(sets)


@inline
def _weigh(graph: Graph, guide: Guide, work: Scratch, left: Ints, station: int) -> tuple[int, int, float]:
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
def _set_needs(guide: Guide, work: Scratch, step: Step, budget: int) -> float:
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
