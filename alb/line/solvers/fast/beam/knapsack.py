"""The heaviest load that one station can hold, by branch and bound. It prices the columns of the packing LP."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import Floats, Ints
from alb.kernels.bit_sets import bit, has, lowest, pack, unpack
from alb.kernels.jit import inline, piece
from alb.line.solvers.fast.arrays import Arrays
from alb.line.solvers.fast.beam.graph import Graph
from alb.line.solvers.fast.margin_rule import MarginRule, margin

_INSIDE, _AFTER, _BEFORE, _PASSED = range(4)
_CHORDS = 5


class Knapsack(NamedTuple):
    times: Ints  # [worker, task, model]
    sizes: Floats  # [scale, task]: a load that fits adds up to 1 at most on one of its worker's scales
    scales: int  # for each worker
    margins: MarginRule
    clash: Ints  # [worker, task]: the set of tasks that cannot share its station
    reaches: Ints  # [side, task]: the set of the task and its followers. On a U-line, of the task alone
    capacity: int
    orders: Ints  # [scale]: the tasks by falling value per size, as last sorted
    densities: Floats  # [task]
    items: Ints
    picks: Ints  # [depth]: a position in `items`
    sets: Ints  # [depth]: the tasks _INSIDE, those _AFTER and _BEFORE them, and those _PASSED over
    loads: Ints  # [depth, model]
    variances: Ints  # [depth, model]
    values: Floats  # [depth]
    spare: Floats  # [depth]
    best: Ints  # the set of the heaviest load found
    steps: Ints  # one counter, over all searches

    @classmethod
    def of(cls, arrays: Arrays, graph: Graph, capacity: int) -> "Knapsack":
        workers, count, models = arrays.times.shape
        followers = unpack(graph.followers, count).reshape(2, count, count) & (not arrays.u_shaped)
        reaches, words = followers | np.eye(count, dtype=bool), graph.followers.shape[1]
        clashes, capacity = _clashes(arrays, reaches[0], capacity), arrays.room(capacity)
        sizes = _sizes(arrays, max(capacity, 1))
        return cls(
            arrays.times,
            sizes.reshape(-1, count),
            sizes.shape[1],
            arrays.margin_rule,
            pack(clashes),
            pack(reaches),
            capacity,
            np.tile(np.arange(count), (workers * sizes.shape[1], 1)),
            np.zeros(count),
            np.zeros(count, np.int64),
            np.zeros(count, np.int64),
            np.zeros((count + 2, 4, words), np.int64),
            np.zeros((count + 2, models), np.int64),
            np.zeros((count + 2, models), np.int64),
            np.zeros(count + 2),
            np.zeros(count + 2),
            np.zeros(words, np.int64),
            np.zeros(1, np.int64),
        )


def _sizes(arrays: Arrays, capacity: int) -> Floats:
    """[worker, scale, task]. With fixed times there is one scale: the mean over the models, as a share of the capacity.

    A margin is a root, which lies above its chord. So each range of margins gives a linear scale, on which every load
    with a margin in that range fits.
    """
    if not arrays.margins or arrays.times.shape[2] > 1:
        return arrays.sizes(capacity).mean(axis=2)[:, None] / capacity
    widest = np.minimum(arrays.margins.reach(arrays.times, capacity).max(axis=1, keepdims=True), capacity) + 1e-3
    ends = widest * np.linspace(0, 1, _CHORDS + 1)[:, None]
    low, high = ends[:, :-1], ends[:, 1:]
    linear = arrays.times[:, None, :, 0] + arrays.margins.squares[:, None, :, 0] / (low + high)
    return np.asarray(linear / (capacity - low * high / (low + high)) * (1 - 1e-9))


def _clashes(arrays: Arrays, reaches: NDArray[np.bool_], capacity: int) -> NDArray[np.bool_]:
    """Two tasks share a station only together with every task between them."""
    clash, paths = np.zeros((arrays.workers, *reaches.shape), bool), reaches.astype(float)
    for worker, model in np.ndindex(arrays.workers, arrays.times.shape[2]):
        load = (paths * arrays.times[worker, :, model]) @ paths
        if arrays.margins:
            squares, unrelated = arrays.margins.squares[worker, :, model], ~(reaches | reaches.T)
            times = arrays.times[worker, :, model].astype(float)
            load += unrelated * (times[:, None] + times)
            load += np.sqrt((paths * squares) @ paths + unrelated * (squares[:, None] + squares)) * (1 - 1e-9)
        if ordering := arrays.ordering:
            load = np.maximum(load + ordering.overhead, arrays.least_pair_loads)
        clash[worker] |= load > capacity
    clash |= arrays.rules.conflicts()
    return np.ascontiguousarray(clash | clash.transpose(0, 2, 1))


@piece
def heaviest(sack: Knapsack, values: Floats, scale: int, floor: float, limit: Any) -> tuple[float, float]:
    """Of the loads on this scale: the heaviest above `floor` that so many steps find, and a value that none exceeds."""
    worker = scale // sack.scales
    count, best, ceiling, depth, position, steps = _list_items(sack, values, worker, scale), floor, floor, 0, 0, 0
    sack.spare[0] = 1.0 + 1e-12
    for word in range(sack.sets.shape[2]):
        sack.sets[0, _PASSED, word] = 0
    while True:
        steps += 1
        while position < count and not _is_open(sack, worker, scale, depth, sack.items[position]):
            position += 1
        bound = _bound(sack, values, worker, scale, depth, position, count)
        if position < count and bound > best and steps < limit:
            task = sack.items[position]
            taken = _take(sack, values, worker, scale, depth, task)
            sack.sets[depth, _PASSED, task >> 6] |= bit(task)
            if taken:
                sack.picks[depth] = position
                depth += 1
                if sack.values[depth] > best:
                    best = sack.values[depth]
                    for word in range(len(sack.best)):
                        sack.best[word] = sack.sets[depth, _INSIDE, word]
            position += 1
            continue
        # Past the limit this unwinds the search, and each branch left open counts with its bound.
        ceiling = max(ceiling, bound)
        if depth == 0:
            sack.steps[0] += steps + count // 4
            return best, max(ceiling, best)
        depth -= 1
        position = sack.picks[depth] + 1


@inline
def _list_items(sack: Knapsack, values: Floats, worker: int, scale: int) -> int:
    order, densities, count = sack.orders[scale], sack.densities, 0
    for task in range(len(order)):
        densities[task] = values[task] / max(sack.sizes[scale, task], 1e-30)
    for sorted_to in range(1, len(order)):
        task, position = order[sorted_to], sorted_to
        while position and densities[order[position - 1]] < densities[task]:
            order[position] = order[position - 1]
            position -= 1
        order[position] = task
    for task in order:
        if values[task] > 0 and not has(sack.clash[worker, task], task):
            sack.items[count] = task
            count += 1
    return count


@inline
def _is_open(sack: Knapsack, worker: int, scale: int, depth: int, task: int) -> bool:
    if sack.sizes[scale, task] > sack.spare[depth] or has(sack.sets[depth, _INSIDE], task):
        return False
    clashes = 0
    for word in range(sack.sets.shape[2]):
        clashes |= sack.clash[worker, task, word] & sack.sets[depth, _INSIDE, word]
    return clashes == 0


@inline
def _bound(sack: Knapsack, values: Floats, worker: int, scale: int, depth: int, position: int, count: int) -> float:
    """Dantzig's: the open items in turn, and a part of the first that does not fit."""
    bound, spare = sack.values[depth], sack.spare[depth]
    for later in range(position, count):
        task = sack.items[later]
        if later == position or _is_open(sack, worker, scale, depth, task):
            if sack.sizes[scale, task] > spare:
                return float(bound + spare * sack.densities[task])
            bound, spare = bound + values[task], spare - sack.sizes[scale, task]
    return float(bound)


@inline
def _take(sack: Knapsack, values: Floats, worker: int, scale: int, depth: int, task: int) -> bool:
    """Fill in the next depth with the task and all that then lie between two tasks inside, and say whether it fits."""
    now, then, models = sack.sets[depth], sack.sets[depth + 1], sack.loads.shape[1]
    value, spare, fits = sack.values[depth], sack.spare[depth], True
    for model in range(models):
        sack.loads[depth + 1, model] = sack.loads[depth, model]
        sack.variances[depth + 1, model] = sack.variances[depth, model]
    for word in range(now.shape[1]):
        then[_AFTER, word] = now[_AFTER, word] | sack.reaches[0, task, word]
        then[_BEFORE, word] = now[_BEFORE, word] | sack.reaches[1, task, word]
        then[_INSIDE, word], then[_PASSED, word] = then[_AFTER, word] & then[_BEFORE, word], now[_PASSED, word]
        added = then[_INSIDE, word] & ~now[_INSIDE, word]
        fits &= added & now[_PASSED, word] == 0
        while added and fits:
            other = 64 * word + lowest(added)
            added &= added - 1
            # Values below zero count as zero, so that the bounds hold.
            value, spare = value + max(values[other], 0.0), spare - sack.sizes[scale, other]
            for model in range(models):
                sack.loads[depth + 1, model] += sack.times[worker, other, model]
                fits &= sack.loads[depth + 1, model] <= sack.capacity
                if sack.margins.active:
                    sack.variances[depth + 1, model] += sack.margins.variances[other, model]
    for model in range(models if fits and sack.margins.active else 0):
        load = sack.loads[depth + 1, model] + margin(sack.margins, sack.variances[depth + 1, model], worker)
        fits &= load <= sack.capacity and spare >= 0
    sack.values[depth + 1], sack.spare[depth + 1] = value, spare
    return fits
