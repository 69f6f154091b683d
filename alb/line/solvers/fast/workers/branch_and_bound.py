"""Branch and bound: every plan, station by station, less those whose lower bounds the archive already covers.

The search keeps its place in arrays, so that it can take turns with the local search that fills the archive.
"""

from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from alb.core.exact import NEVER, Floats, Ints
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.precedence import links_before
from alb.kernels.station import CLOSED, IN, OUT, faults, is_movable, may_join, tally
from alb.line.solvers.fast.workers.archive import Archive, admit, covered
from alb.line.solvers.fast.workers.arrays import Arrays, measure

_JUST_ARRIVED = -1
_UNSIGNED: Any = np.int64(0)  # the signature of a bound


class Tree(NamedTuple):
    """Row s of the arrays by station holds what is known once the stations before s are closed."""

    place: Ints  # the open station, the number of blocks placed, and the next block to try
    trail: Ints  # the placed blocks, in rising order within each station
    station_of: Ints
    worker_at: Ints
    busy: Ints
    loads: Ints  # [station, model]
    peaks: Ints  # [station, model]: lower bounds on each model's cycle time
    least: Ints  # [station, block, :]: over the free workers, each model's time, the mixed time and the cost
    cycle_floor: Ints
    variation_floor: Floats
    cost_floor: Ints  # it grows as the open station fills
    states: Ints  # [station], under the rules


def new_tree(arrays: Arrays) -> Tree:
    stations, blocks, models = arrays.times.shape

    def filled(value: int, *shape: int) -> Ints:
        return np.full(shape, value, np.int64)

    least = filled(0, stations, blocks, models + 2)
    least[0, :, -1] = np.where(arrays.unable, NEVER, arrays.costs).min(axis=0)
    return Tree(
        np.array([0, 0, blocks], np.int64),
        filled(0, blocks),
        filled(-1, blocks),
        filled(-1, stations),
        filled(0, stations),
        filled(0, stations, models),
        filled(0, stations, models),
        least,
        filled(0, stations),
        np.zeros(stations),
        filled(int(least[0, :, -1].sum()), stations),
        arrays.rules.new_states(stations),
    )


@bare_kernel
def advance(arrays: Arrays, tree: Tree, archive: Archive, steps: int, halt: Ints) -> int:
    """Take up to this many steps, and return how many. The search is over once its open station is -1."""
    station, depth, cursor = tree.place[0], tree.place[1], tree.place[2]
    blocks, last, taken = len(tree.trail), len(tree.worker_at) - 1, 0
    while station >= 0 and taken < steps and halt[0] == 0:
        taken += 1
        newest = _newest(tree, station, depth)
        if cursor == _JUST_ARRIVED:
            cursor = newest + 1
            if station == last:
                _finish(arrays, tree, archive, depth)
                cursor = blocks
            elif _in_canonical_order(arrays, tree, station, depth) and _close(arrays, tree, archive, station):
                station, cursor = station + 1, blocks
            continue
        while cursor < blocks and not _may_join(arrays, tree, cursor, station):
            cursor += 1
        if cursor < blocks:
            _count(arrays, tree, cursor, station, IN)
            tree.trail[depth] = cursor
            depth += 1
            cursor = blocks if _hopeless(arrays, tree, archive, station) else _JUST_ARRIVED
        elif newest >= 0:
            _count(arrays, tree, newest, station, OUT)
            depth, cursor = depth - 1, newest + 1
        elif _next_worker(arrays, tree, station):
            cursor = _JUST_ARRIVED
        else:
            station -= 1
            cursor = _newest(tree, station, depth) + 1
    tree.place[0], tree.place[1], tree.place[2] = station, depth, cursor
    return taken


@inline
def _newest(tree: Tree, station: int, depth: int) -> int:
    if depth > 0 and tree.station_of[tree.trail[depth - 1]] == station:
        return tree.trail[depth - 1]
    return -1


@inline
def _may_join(arrays: Arrays, tree: Tree, block: int, station: int) -> bool:
    if tree.station_of[block] >= 0 or arrays.unable[tree.worker_at[station], block]:
        return False
    for link in links_before(arrays.graph, block):
        if tree.station_of[arrays.graph.links[link]] < 0:
            return False
    return not arrays.rules.active or may_join(arrays.rules, tree.states[station], block, station)


@inline
def _count(arrays: Arrays, tree: Tree, block: int, station: int, sign: int) -> None:
    worker = tree.worker_at[station]
    tree.station_of[block] = station if sign > 0 else -1
    if arrays.rules.active:
        tally(arrays.rules, tree.states[station], block, sign)
    tree.cost_floor[station] += sign * (arrays.costs[worker, block] - tree.least[station, block, -1])
    for model in range(len(arrays.mix)):
        tree.loads[station, model] += sign * arrays.times[worker, block, model]


@inline
def _next_worker(arrays: Arrays, tree: Tree, station: int) -> bool:
    workers, models = len(tree.busy), len(arrays.mix)
    worker = tree.worker_at[station]
    if worker >= 0:
        tree.busy[worker] = 0
    worker += 1
    while worker < workers and tree.busy[worker]:
        worker += 1
    if worker == workers:
        tree.worker_at[station] = -1
        return False
    tree.worker_at[station], tree.busy[worker] = worker, 1
    for block in range(len(tree.trail) if station + 1 < workers else 0):
        if tree.station_of[block] >= 0:
            continue
        least = tree.least[station + 1, block]
        for column in range(models + 2):
            least[column] = NEVER
        for other in range(workers):
            if not (tree.busy[other] or arrays.unable[other, block]):
                for model in range(models):
                    least[model] = min(least[model], arrays.times[other, block, model])
                least[models] = min(least[models], arrays.mixed[other, block])
                least[models + 1] = min(least[models + 1], arrays.costs[other, block])
    return True


@inline
def _hopeless(arrays: Arrays, tree: Tree, archive: Archive, station: int) -> bool:
    cycle = 0
    for model in range(len(arrays.mix)):
        cycle += arrays.mix[model] * max(tree.peaks[station, model], tree.loads[station, model])
    cycle = max(cycle, tree.cycle_floor[station])
    return covered(archive, cycle, tree.variation_floor[station], tree.cost_floor[station], _UNSIGNED)


@inline
def _in_canonical_order(arrays: Arrays, tree: Tree, station: int, depth: int) -> bool:
    """Neighbours with no arc between them can change places, so only one of their orders is tried."""
    if station == 0 or tree.worker_at[station - 1] < tree.worker_at[station]:
        return True
    for place in range(depth - 1, -1, -1):
        block = tree.trail[place]
        if tree.station_of[block] < station - 1:
            break
        if not is_movable(arrays.rules, block):
            return True
        for link in links_before(arrays.graph, block):
            if tree.station_of[block] == station and tree.station_of[arrays.graph.links[link]] == station - 1:
                return True
    return False


@inline
def _close(arrays: Arrays, tree: Tree, archive: Archive, station: int) -> bool:
    """Work out the bounds for the next station, and say whether it is worth opening."""
    if arrays.rules.active and faults(arrays.rules, tree.states[station], station, CLOSED):
        return False
    following, models = station + 1, len(arrays.mix)
    left = len(tree.busy) - following
    cost, mixed = 0, 0
    for block in range(len(tree.trail)):
        if tree.station_of[block] >= 0:
            cost += arrays.costs[tree.worker_at[tree.station_of[block]], block]
        elif arrays.rules.last[block] == station or tree.least[following, block, models] == NEVER:
            return False
        else:
            cost += tree.least[following, block, models + 1]
            mixed += tree.least[following, block, models]
    for model in range(models):
        peak, work = max(tree.peaks[station, model], tree.loads[station, model]), 0
        for block in range(len(tree.trail)):
            if tree.station_of[block] < 0:
                peak = max(peak, tree.least[following, block, model])
                work += tree.least[following, block, model]
        tree.peaks[following, model] = max(peak, (work + left - 1) // left)
    tree.cost_floor[following] = cost
    tree.cycle_floor[following] = max(tree.cycle_floor[station], (mixed + left - 1) // left)
    tree.variation_floor[following] = max(tree.variation_floor[station], _variation_floor(arrays, tree, following))
    return not _hopeless(arrays, tree, archive, following)


@inline
def _variation_floor(arrays: Arrays, tree: Tree, closed: int) -> float:
    """A model's deviation is at least that among the closed stations, and at least `slope` times the distance of
    a later peak from their mean. So past a knee, a higher peak adds to the ratio's numerator at that rate."""
    stations = len(tree.busy)
    slope = sqrt(closed / ((closed + 1) * stations))
    spread, knees = 0.0, 0.0
    for model in range(len(arrays.mix)):
        total, peak, squares = 0, 0, 0.0
        for station in range(closed):
            total += tree.loads[station, model]
            peak = max(peak, tree.loads[station, model])
        for station in range(closed):
            squares += float(closed * tree.loads[station, model] - total) ** 2
        deviation = sqrt(squares / stations) / closed
        spread += arrays.mix[model] * deviation
        knees += arrays.mix[model] * max(float(peak), total / closed + deviation / slope)
    return min(spread / max(knees, 1.0), slope)


@inline
def _finish(arrays: Arrays, tree: Tree, archive: Archive, depth: int) -> None:
    """The last station takes whatever is left."""
    station, end = len(tree.busy) - 1, depth
    for block in range(len(tree.trail)):
        if _may_join(arrays, tree, block, station):
            _count(arrays, tree, block, station, IN)
            tree.trail[end] = block
            end += 1
    if end == len(tree.trail) and faults(arrays.rules, tree.states[station], station, CLOSED) == 0:
        cycle, variation, signature = measure(arrays.mix, tree.loads)
        admit(archive, (cycle, variation, tree.cost_floor[station], signature), tree.station_of, tree.worker_at)
    for place in range(depth, end):
        _count(arrays, tree, tree.trail[place], station, OUT)
