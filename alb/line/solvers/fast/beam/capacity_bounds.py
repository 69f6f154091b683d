"""How much weight the stations that are left can hold, for the money that is left.

The lower bounds come from bin packing. Each gives every task a weight such that no feasible station weighs more than
1, or with several worker types, more than its worker's price on some price list.
"""

from dataclasses import dataclass

import numpy as np

from alb.core.exact import NEVER, Floats, Ints
from alb.kernels.jit import bare_kernel
from alb.line.solvers.fast.arrays import Arrays
from alb.line.solvers.fast.beam.state import SLACK

EQUAL = 0
"""The price list on which every worker counts 1."""

_MOST_CELLS = 1 << 20
_MOST_SKILL_LISTS = 3
_BOUNDLESS = 1e6


@dataclass(frozen=True)
class CapacityBounds:
    prices: Floats  # [price list, worker], at most 1
    table: Floats  # [price list, stations, budget // grid]; without a limit on stations there is one row
    grid: int

    @classmethod
    def of(cls, arrays: Arrays) -> "CapacityBounds":
        prices = _price_lists(arrays)
        rows = 1 if arrays.stations is None else arrays.most_stations + 1
        grid = arrays.most_cost * rows // _MOST_CELLS + 1
        table = np.zeros((len(prices), rows, arrays.most_cost // grid + 1))
        # Costs are rounded down to the grid, which can only overstate the room.
        _tabulate(table, prices, arrays.costs // grid)
        if grid > 1:
            np.minimum(table, _at_best_rate(arrays, prices, table.shape, grid), out=table)
        return cls(prices, table, grid)

    def whole(self, budget: int) -> Floats:
        """The room of the whole line, under each price list."""
        return self.table[:, -1, budget // self.grid]

    def least_budget(self, price_list: int, weight: float) -> int:
        """No smaller budget can hold the weight."""
        return int(np.searchsorted(self.table[price_list, -1], weight - SLACK)) * self.grid


def _price_lists(arrays: Arrays) -> Floats:
    lists = [np.ones(arrays.workers)]
    if arrays.workers > 1 and arrays.ordering:
        lists.append(arrays.costs / arrays.costs.max())
    elif arrays.workers > 1 and not arrays.named:
        able = arrays.times[:, :, 0] != NEVER
        work = np.where(able, arrays.times.sum(axis=2, dtype=float), 0).sum(axis=1)
        lists.append((able @ arrays.fastest.sum(axis=1, dtype=float) + 1e-9) / (work + 1e-9))
        lists.append(arrays.costs / max(1, arrays.costs.max()))
        # Tasks that only the most skilled can do need enough of those workers.
        by_skill = np.lexsort((-arrays.costs, -able.sum(axis=1)))
        for most_skilled in range(1, min(arrays.workers, _MOST_SKILL_LISTS + 1)):
            lists.append(np.isin(np.arange(arrays.workers), by_skill[:most_skilled]).astype(float))
    return np.array(lists)


def _at_best_rate(arrays: Arrays, prices: Floats, shape: tuple[int, ...], grid: int) -> Floats:
    """The room if the whole budget went, in fractions, on the worker who adds most for the money."""
    free = arrays.costs == 0
    base = prices[:, free].max(axis=1, initial=0.0)
    rate = (np.maximum(prices - base[:, None], 0)[:, ~free] / arrays.costs[~free]).max(axis=1, initial=0.0)
    stations = np.arange(shape[1]) if shape[1] > 1 else np.array([_BOUNDLESS])
    budgets = (np.arange(shape[2]) + 1.0) * grid - 1
    return base[:, None, None] * stations[None, :, None] + rate[:, None, None] * budgets


@bare_kernel
def _tabulate(table: Floats, prices: Floats, costs: Ints) -> None:
    unlimited = table.shape[1] == 1
    for price_list in range(len(prices)):
        for row in range(0 if unlimited else 1, table.shape[1]):
            for budget in range(table.shape[2]):
                most = 0.0
                for worker in range(len(costs)):
                    price = prices[price_list, worker]
                    if unlimited and costs[worker] == 0:
                        most = max(most, _BOUNDLESS if price > 0 else 0.0)
                    elif costs[worker] <= budget:
                        most = max(most, table[price_list, max(row - 1, 0), budget - costs[worker]] + price)
                table[price_list, row, budget] = most
