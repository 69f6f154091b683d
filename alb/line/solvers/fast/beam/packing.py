"""The bin-packing LP, by column generation. Its dual values are the strongest weights that we have for a bound.

The simplex method only proposes them. They are then measured against the heaviest load that any station can hold,
so the bound is valid however the iterations went. A general LP solver costs more to call than this takes to run.
"""

from functools import cached_property

import numpy as np

from alb.core.exact import Floats, Ints
from alb.kernels.bit_sets import has
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.private import private
from alb.line.solvers.fast.arrays import Arrays
from alb.line.solvers.fast.beam.graph import Graph
from alb.line.solvers.fast.beam.knapsack import Knapsack, heaviest

_PRICING_STEPS = 1000
_PROOF_STEPS = 100_000
_MOST_PIVOTS = 100  # for each row
_MOST_STEPS = 1_500_000
_MOST_STEPS_WITH_MARGINS = 10_000_000  # the other bounds are weak there
_GAIN = 1e-7
_PENALTY = 3.0  # in stations, for a task that no named worker is left to take


class Packing:
    def __init__(self, arrays: Arrays, graph: Graph, capacity: int, halt: Ints) -> None:
        self._arrays, self._graph, self._capacity, self._halt = arrays, graph, capacity, halt

    @cached_property
    def _sack(self) -> Knapsack:
        return private(Knapsack.of(self._arrays, self._graph, self._capacity))

    @property
    def steps(self) -> int:
        """The work on the last LP, in steps of the beam, which are quicker."""
        return 5 * int(self._sack.steps[0])

    def weights(self, prices: Floats, left: Floats | None = None) -> Floats:
        """The weights of the greatest total, such that no station holds more than its worker's price."""
        fits = (self._arrays.alone <= self._capacity).all(axis=2)
        weights, ceilings = self._solve(prices, np.where(fits, prices[:, None], prices.max()).min(axis=0), prices, left)
        return weights * (prices / np.maximum(ceilings, 1e-12))[ceilings > prices].min(initial=1.0)

    def named_weights(self, left: Floats | None = None) -> tuple[Floats, Floats]:
        """Weights, and the most that each named worker can hold. The best who can be hired hold 1 on average."""
        arrays = self._arrays
        start = np.append(np.full(arrays.tasks, _PENALTY), np.zeros(arrays.workers))
        weights, ceilings = self._solve(np.ones(arrays.workers), start, np.zeros(arrays.workers), left)
        scale = max(np.sort(ceilings)[-arrays.most_stations :].mean(), 1e-6)
        return weights / scale, ceilings / scale

    def _solve(self, prices: Floats, duals: Floats, ceilings: Floats, left: Floats | None) -> tuple[Floats, Floats]:
        """The LP has a row for each task, and then one for each named worker, who may be used only once.

        `left` says how much there is of each, if not 1.
        """
        tasks, rows, ceilings = self._arrays.tasks, len(duals), ceilings.copy()
        # Slightly different demands keep the simplex method from cycling.
        amounts = (1 if left is None else left) + 1e-5 * (1 + np.sin(np.arange(rows)))
        self._sack.steps[0] = 0
        inverse = np.diag(np.where(np.arange(rows) < tasks, 1.0, -1.0))
        most = _MOST_STEPS_WITH_MARGINS if self._arrays.margins else _MOST_STEPS
        _optimise(self._sack, prices, inverse, amounts, duals, np.zeros(rows), ceilings, most, self._halt)
        return duals[:tasks], ceilings


@bare_kernel
def _optimise(
    sack: Knapsack,
    prices: Floats,
    inverse: Floats,
    amounts: Floats,
    duals: Floats,
    column: Floats,
    ceilings: Floats,
    most_steps: int,
    halt: Ints,
) -> None:
    """The revised simplex method from a basis of single tasks. `inverse` is that of the basis, transposed.

    At the end, each worker's ceiling is raised to a weight that no load of that worker exceeds.
    """
    rows, scale = len(duals), 0
    for _ in range(_MOST_PIVOTS * rows):
        sack.steps[0] += rows * rows // 100  # for the pivot
        if halt[0] or sack.steps[0] > most_steps:
            break
        surplus = 0
        for row in range(rows):
            if duals[row] < duals[surplus]:
                surplus = row
        gain = -duals[surplus]
        if gain > _GAIN:
            for row in range(rows):
                column[row] = -inverse[surplus, row]
        else:
            for _ in range(len(sack.sizes)):
                scale = (scale + 1) % len(sack.sizes)
                gain = _price(sack, prices[scale // sack.scales], inverse, duals, column, scale)
                if gain > _GAIN:
                    break
        if gain <= _GAIN or not _pivot(inverse, amounts, duals, column, gain):
            break
    for row in range(rows):
        if not 0.0 < duals[row] < 1e3:
            duals[row] = 0.0
    for scale in range(len(sack.sizes)):
        worker = scale // sack.scales
        ceilings[worker] = heaviest(sack, duals, scale, ceilings[worker], np.int64(1 if halt[0] else _PROOF_STEPS))[1]


@inline
def _price(sack: Knapsack, price: float, inverse: Floats, duals: Floats, column: Floats, scale: int) -> float:
    """What the worker's heaviest load gains over its price. If anything, that load becomes the column."""
    tasks, worker = sack.times.shape[1], scale // sack.scales
    named = len(duals) > tasks
    price += duals[tasks + worker] if named else 0.0
    gain = heaviest(sack, duals, scale, price, np.int64(_PRICING_STEPS))[0] - price
    if gain > _GAIN:
        for row in range(len(duals)):
            column[row] = -inverse[tasks + worker, row] if named else 0.0
        for task in range(tasks):
            for row in range(len(duals) if has(sack.best, task) else 0):
                column[row] += inverse[task, row]
    return gain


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
