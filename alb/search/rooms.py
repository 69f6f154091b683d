"""Price lists, and how much weight the stations that are left can hold under each.

A bound gives each task a weight, such that no station holds more than its worker's price.
"""

from dataclasses import dataclass

import numpy as np

from alb.core.exact import NEVER
from alb.core.jit import bare_kernel
from alb.search.bits import Floats, Ints
from alb.search.state import SLACK
from alb.search.workload import Workload

EQUAL = 0
"""The price list on which every worker counts 1."""

_MOST_CELLS = 1 << 20
_MOST_SKILL_LISTS = 3
_BOUNDLESS = 1e6


@dataclass(frozen=True)
class Rooms:
    prices: Floats  # [price list, worker], at most 1
    table: Floats  # [price list, stations, budget // grid]; without a limit on stations there is one row
    grid: int

    @classmethod
    def of(cls, workload: Workload) -> "Rooms":
        prices = _price_lists(workload)
        rows = 1 if workload.stations is None else workload.most_stations + 1
        grid = workload.most_cost * rows // _MOST_CELLS + 1
        table = np.zeros((len(prices), rows, workload.most_cost // grid + 1))
        # Costs are rounded down to the grid, which can only overstate the room.
        _tabulate(table, prices, workload.costs // grid)
        if grid > 1:
            np.minimum(table, _at_best_rate(workload, prices, table.shape, grid), out=table)
        return cls(prices, table, grid)

    def whole(self, budget: int) -> Floats:
        """The room of the whole line, under each price list."""
        return self.table[:, -1, budget // self.grid]

    def least_budget(self, price_list: int, weight: float) -> int:
        """No smaller budget can hold the weight."""
        return int(np.searchsorted(self.table[price_list, -1], weight - SLACK)) * self.grid


def _price_lists(workload: Workload) -> Floats:
    lists = [np.ones(workload.workers)]
    if workload.workers > 1 and not workload.named:
        able = workload.times[:, :, 0] != NEVER
        work = np.where(able, workload.times.sum(axis=2, dtype=float), 0).sum(axis=1)
        lists.append((able @ workload.fastest.sum(axis=1, dtype=float) + 1e-9) / (work + 1e-9))
        lists.append(workload.costs / max(1, workload.costs.max()))
        # Tasks that only the most skilled can do need enough of those workers.
        by_skill = np.lexsort((-workload.costs, -able.sum(axis=1)))
        for most_skilled in range(1, min(workload.workers, _MOST_SKILL_LISTS + 1)):
            lists.append(np.isin(np.arange(workload.workers), by_skill[:most_skilled]).astype(float))
    return np.array(lists)


def _at_best_rate(workload: Workload, prices: Floats, shape: tuple[int, ...], grid: int) -> Floats:
    """The room if the whole budget went, in fractions, on the worker who adds most for the money."""
    free = workload.costs == 0
    base = prices[:, free].max(axis=1, initial=0.0)
    rate = (np.maximum(prices - base[:, None], 0)[:, ~free] / workload.costs[~free]).max(axis=1, initial=0.0)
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
