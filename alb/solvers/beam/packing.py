"""The bin-packing LP, by column generation. Its dual values are the strongest weights that we have for a bound.

The simplex method only proposes them. They are then scaled by the heaviest load that any station can hold,
so the bound is valid however the iterations went. A general LP solver costs more to call than this takes to run.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import Floats, Ints
from alb.kernels.bit_sets import unpack
from alb.kernels.jit import bare_kernel, inline
from alb.solvers.beam.arrays import Arrays
from alb.solvers.beam.graph import Graph

_PRICING_STEPS = 3000
_PROOF_STEPS = 300_000
_GAIN = 1e-7


class _Knapsack(NamedTuple):
    times: Ints  # [worker, task, model]
    sizes: Floats  # [worker, task]: the mean over models, as a share of the capacity
    clash: NDArray[np.bool_]  # [worker, task, task]: the two cannot share a station
    capacity: int
    orders: Ints  # [worker]: the tasks by falling value per size, as last sorted
    items: Ints
    picks: Ints
    load: Ints
    best: Ints  # the heaviest load found, ended by -1


class Packing:
    def __init__(self, arrays: Arrays, graph: Graph, capacity: int) -> None:
        self._times, self._capacity = arrays.times, capacity
        self._clash = _clashes(arrays, graph, capacity)

    def weights(self, prices: Floats, halt: Ints) -> Floats:
        """The weights of the greatest total, such that no station holds more than its worker's price."""
        workers, count, models = self._times.shape
        sack = _Knapsack(
            self._times,
            self._times.mean(axis=2) / max(self._capacity, 1),
            self._clash,
            self._capacity,
            np.tile(np.arange(count), (workers, 1)),
            *(np.zeros(size, np.int64) for size in (count, count, models, count + 1)),
        )
        duals = np.where((self._times <= self._capacity).all(axis=2), prices[:, None], prices.max()).min(axis=0)
        # Slightly different demands keep the simplex method from cycling.
        amounts = 1 + 1e-5 * np.sin(np.arange(count))
        _optimise(sack, prices, np.eye(count), amounts, duals, np.zeros(count), halt)
        return duals


def _clashes(arrays: Arrays, graph: Graph, capacity: int) -> NDArray[np.bool_]:
    """On a straight line, two tasks share a station only together with every task between them."""
    count = arrays.tasks
    clash = np.zeros((arrays.workers, count, count), bool)
    if not arrays.u_shaped:
        reaches = (unpack(graph.followers[:count], count) | np.eye(count, dtype=bool)).astype(float)
        for worker, model in np.ndindex(arrays.workers, arrays.times.shape[2]):
            clash[worker] |= (reaches * arrays.times[worker, :, model]) @ reaches > capacity
    clash |= arrays.rules.conflicts()
    return np.ascontiguousarray(clash | clash.transpose(0, 2, 1))


@bare_kernel
def _optimise(
    sack: _Knapsack, prices: Floats, inverse: Floats, amounts: Floats, duals: Floats, column: Floats, halt: Ints
) -> None:
    """The revised simplex method from a basis of single tasks. `inverse` is that of the basis, transposed."""
    count, worker = len(duals), 0
    for _ in range(12 * count):
        if halt[0]:
            break
        surplus = 0
        for task in range(count):
            if duals[task] < duals[surplus]:
                surplus = task
        gain = -duals[surplus]
        if gain > _GAIN:
            for row in range(count):
                column[row] = -inverse[surplus, row]
        else:
            for _ in range(len(prices)):
                worker = (worker + 1) % len(prices)
                gain = _heaviest(sack, duals, worker, prices[worker], _PRICING_STEPS)[0] - prices[worker]
                if gain > _GAIN:
                    break
            if gain <= _GAIN:
                break
            for row in range(count):
                column[row] = 0.0
            for task in sack.best:
                if task < 0:
                    break
                for row in range(count):
                    column[row] += inverse[task, row]
        if not _pivot(inverse, amounts, duals, column, gain):
            break
    _make_valid(sack, prices, duals)


@inline
def _pivot(inverse: Floats, amounts: Floats, duals: Floats, column: Floats, gain: float) -> bool:
    leaving, least = -1, np.inf
    for row in range(len(column)):
        if column[row] > 1e-7 and amounts[row] / column[row] < least:
            leaving, least = row, amounts[row] / column[row]
    if leaving < 0:
        return False
    for row in range(len(column)):
        amounts[row] = max(0.0, amounts[row] - least * column[row])
    amounts[leaving] = least
    for task in range(len(column)):
        factor = inverse[task, leaving] / column[leaving]
        if abs(factor) > 1e-12:
            entries = inverse[task]
            for row in range(len(column)):
                entries[row] -= factor * column[row]
            duals[task] -= gain * factor
        inverse[task, leaving] = factor
    return True


@inline
def _make_valid(sack: _Knapsack, prices: Floats, duals: Floats) -> None:
    scale = 1.0
    for task in range(len(duals)):
        if not 0.0 < duals[task] < 2.0:
            duals[task] = 0.0
    for worker in range(len(prices)):
        ceiling = _heaviest(sack, duals, worker, prices[worker], _PROOF_STEPS)[1]
        if ceiling > prices[worker]:
            scale = min(scale, prices[worker] / ceiling)
    for task in range(len(duals)):
        duals[task] *= scale


@inline
def _heaviest(sack: _Knapsack, values: Floats, worker: int, floor: float, limit: int) -> tuple[float, float]:
    """The heaviest load above `floor`, and a value that no load exceeds."""
    order, sizes, times, clash = sack.orders[worker], sack.sizes[worker], sack.times[worker], sack.clash[worker]
    for sorted_to in range(1, len(order)):
        task, position = order[sorted_to], sorted_to
        while position and _density(values, sizes, order[position - 1]) < _density(values, sizes, task):
            order[position] = order[position - 1]
            position -= 1
        order[position] = task
    count = 0
    for task in order:
        if values[task] > 0 and not clash[task, task]:
            sack.items[count] = task
            count += 1
    best, ceiling, value, spare, depth, position, steps = floor, floor, 0.0, 1.0 + 1e-12, 0, 0, 0
    while True:
        steps += 1
        bound = value + spare * _density(values, sizes, sack.items[position]) if position < count else value
        if position < count and bound > best and steps < limit:
            task = sack.items[position]
            fits = sizes[task] <= spare
            for model in range(len(sack.load) if fits else 0):
                fits = fits and sack.load[model] + times[task, model] <= sack.capacity
            for level in range(depth if fits else 0):
                fits = fits and not clash[task, sack.items[sack.picks[level]]]
            if fits:
                sack.picks[depth] = position
                depth, value, spare = depth + 1, value + values[task], spare - sizes[task]
                for model in range(len(sack.load)):
                    sack.load[model] += times[task, model]
                if value > best:
                    best, sack.best[depth] = value, -1
                    for level in range(depth):
                        sack.best[level] = sack.items[sack.picks[level]]
            position += 1
            continue
        # Past the limit this unwinds the search, and each branch left open counts with its bound.
        ceiling = max(ceiling, bound)
        if depth == 0:
            return best, max(ceiling, best)
        depth -= 1
        task, position = sack.items[sack.picks[depth]], sack.picks[depth] + 1
        value, spare = value - values[task], spare + sizes[task]
        for model in range(len(sack.load)):
            sack.load[model] -= times[task, model]


@inline
def _density(values: Floats, sizes: Floats, task: int) -> float:
    return float(values[task] / max(sizes[task], 1e-30))
