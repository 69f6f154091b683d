"""Matches a plan's stations with today's, in line order, so that most tasks stay where they are."""

import numpy as np

from alb.core.exact import Ints
from alb.kernels.jit import bare_kernel, inline

NONE = -1


def matched(homes: Ints, station_of: Ints, stations: int, weights: Ints | None = None) -> tuple[Ints, Ints]:
    """For plans given as [plan, task]: the moves of each, and as [plan, station] which station of today each one is.

    `homes` has each task's station today, or NONE. A move counts 1, or else the task's weight.
    """
    count, span = len(homes), int(homes.max()) + 1
    orders = np.argsort(station_of * (span + 1) - homes, axis=1, kind="stable")
    kept, was = np.zeros(len(station_of), np.int64), np.full((len(station_of), stations), NONE)
    weights = np.ones(count, np.int64) if weights is None else weights
    _match(
        homes, weights, station_of, orders, np.zeros(span + 1, np.int64), np.zeros((count + 1, 2), np.int64), kept, was
    )
    return weights[homes >= 0].sum() - kept, was


_KEPT, _BEFORE = range(2)


@bare_kernel
def _match(
    homes: Ints, weights: Ints, station_of: Ints, orders: Ints, tree: Ints, chains: Ints, kept: Ints, was: Ints
) -> None:
    """The heaviest increasing subsequence, with a Fenwick tree over the homes.

    Tasks come by station, and within one by falling home, so that no chain uses a station twice. A chain of matches is
    known by a task of its last match, and the number after the last task's is the empty chain.
    """
    none = len(homes)
    for plan in range(len(orders)):
        for node in range(len(tree)):
            tree[node] = none
        together, last = 0, none
        for task in orders[plan]:
            home = homes[task]
            if home < 0:
                continue
            same = last < none and homes[last] == home and station_of[plan, last] == station_of[plan, task]
            together, last, before = weights[task] + together * same, task, _best_before(tree, chains, home)
            chains[task, _KEPT], chains[task, _BEFORE] = chains[before, _KEPT] + together, before
            node = home + 1
            while node < len(tree):
                if chains[task, _KEPT] > chains[tree[node], _KEPT]:
                    tree[node] = task
                node += node & -node
        task = _best_before(tree, chains, len(tree) - 1)
        kept[plan] = chains[task, _KEPT]
        while task < none:
            was[plan, station_of[plan, task]], task = homes[task], chains[task, _BEFORE]


@inline
def _best_before(tree: Ints, chains: Ints, home: int) -> int:
    best = len(chains) - 1
    while home > 0:
        if chains[tree[home], _KEPT] > chains[best, _KEPT]:
            best = tree[home]
        home &= home - 1
    return best
