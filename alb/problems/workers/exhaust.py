"""Every plan, station by station, less those whose lower bounds the archive already covers.

The walk keeps its place in arrays, so that it can take turns with the local search that fills the archive.
"""

from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from alb.core.exact import NEVER
from alb.core.jit import bare_kernel, inline
from alb.problems.workers.archive import Archive, admit, covered
from alb.problems.workers.shop import Floats, Ints, Shop, clashes, measure

_JUST_ARRIVED = -1
# Plain ints would each compile their own copy of the functions that they are passed to.
_IN: Any = np.int64(1)
_OUT: Any = np.int64(-1)
_UNSIGNED: Any = np.int64(0)  # the signature of a bound


class Walk(NamedTuple):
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


def new_walk(shop: Shop) -> Walk:
    stations, blocks, models = shop.times.shape

    def filled(value: int, *shape: int) -> Ints:
        return np.full(shape, value, np.int64)

    least = filled(0, stations, blocks, models + 2)
    least[0, :, -1] = np.where(shop.unable, NEVER, shop.costs).min(axis=0)
    return Walk(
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
    )


@bare_kernel
def advance(shop: Shop, walk: Walk, archive: Archive, steps: int, halt: Ints) -> int:
    """Take up to this many steps, and return how many. The walk is over once its open station is -1."""
    station, depth, cursor = walk.place[0], walk.place[1], walk.place[2]
    blocks, last, taken = len(walk.trail), len(walk.worker_at) - 1, 0
    while station >= 0 and taken < steps and halt[0] == 0:
        taken += 1
        newest = _newest(walk, station, depth)
        if cursor == _JUST_ARRIVED:
            cursor = newest + 1
            if station == last:
                _finish(shop, walk, archive, depth)
                cursor = blocks
            elif _in_canonical_order(shop, walk, station, depth) and _close(shop, walk, archive, station):
                station, cursor = station + 1, blocks
            continue
        while cursor < blocks and not _may_join(shop, walk, cursor, station):
            cursor += 1
        if cursor < blocks:
            _count(shop, walk, cursor, station, _IN)
            walk.trail[depth] = cursor
            depth += 1
            cursor = blocks if _hopeless(shop, walk, archive, station) else _JUST_ARRIVED
        elif newest >= 0:
            _count(shop, walk, newest, station, _OUT)
            depth, cursor = depth - 1, newest + 1
        elif _next_worker(shop, walk, station):
            cursor = _JUST_ARRIVED
        else:
            station -= 1
            cursor = _newest(walk, station, depth) + 1
    walk.place[0], walk.place[1], walk.place[2] = station, depth, cursor
    return taken


@inline
def _newest(walk: Walk, station: int, depth: int) -> int:
    if depth > 0 and walk.station_of[walk.trail[depth - 1]] == station:
        return walk.trail[depth - 1]
    return -1


@inline
def _may_join(shop: Shop, walk: Walk, block: int, station: int) -> bool:
    if walk.station_of[block] >= 0 or shop.unable[walk.worker_at[station], block]:
        return False
    for link in range(shop.before_at[block], shop.before_at[block + 1]):
        if walk.station_of[shop.before[link]] < 0:
            return False
    pin = shop.pinned[block]
    return (pin < 0 or pin == station) and clashes(shop, walk.station_of, block, station) == 0


@inline
def _count(shop: Shop, walk: Walk, block: int, station: int, sign: int) -> None:
    worker = walk.worker_at[station]
    walk.station_of[block] = station if sign > 0 else -1
    walk.cost_floor[station] += sign * (shop.costs[worker, block] - walk.least[station, block, -1])
    for model in range(len(shop.mix)):
        walk.loads[station, model] += sign * shop.times[worker, block, model]


@inline
def _next_worker(shop: Shop, walk: Walk, station: int) -> bool:
    workers, models = len(walk.busy), len(shop.mix)
    worker = walk.worker_at[station]
    if worker >= 0:
        walk.busy[worker] = 0
    worker += 1
    while worker < workers and walk.busy[worker]:
        worker += 1
    if worker == workers:
        walk.worker_at[station] = -1
        return False
    walk.worker_at[station], walk.busy[worker] = worker, 1
    for block in range(len(walk.trail) if station + 1 < workers else 0):
        if walk.station_of[block] >= 0:
            continue
        least = walk.least[station + 1, block]
        for column in range(models + 2):
            least[column] = NEVER
        for other in range(workers):
            if not (walk.busy[other] or shop.unable[other, block]):
                for model in range(models):
                    least[model] = min(least[model], shop.times[other, block, model])
                least[models] = min(least[models], shop.mixed[other, block])
                least[models + 1] = min(least[models + 1], shop.costs[other, block])
    return True


@inline
def _hopeless(shop: Shop, walk: Walk, archive: Archive, station: int) -> bool:
    cycle = 0
    for model in range(len(shop.mix)):
        cycle += shop.mix[model] * max(walk.peaks[station, model], walk.loads[station, model])
    cycle = max(cycle, walk.cycle_floor[station])
    return covered(archive, cycle, walk.variation_floor[station], walk.cost_floor[station], _UNSIGNED)


@inline
def _in_canonical_order(shop: Shop, walk: Walk, station: int, depth: int) -> bool:
    """Neighbours with no arc between them can change places, so only one of their orders is walked."""
    if station == 0 or walk.worker_at[station - 1] < walk.worker_at[station]:
        return True
    for place in range(depth - 1, -1, -1):
        block = walk.trail[place]
        if walk.station_of[block] < station - 1:
            break
        if shop.pinned[block] >= 0:
            return True
        for link in range(shop.before_at[block], shop.before_at[block + 1]):
            if walk.station_of[block] == station and walk.station_of[shop.before[link]] == station - 1:
                return True
    return False


@inline
def _close(shop: Shop, walk: Walk, archive: Archive, station: int) -> bool:
    """Work out the bounds for the next station, and say whether it is worth opening."""
    following, models = station + 1, len(shop.mix)
    left = len(walk.busy) - following
    cost, mixed = 0, 0
    for block in range(len(walk.trail)):
        if walk.station_of[block] >= 0:
            cost += shop.costs[walk.worker_at[walk.station_of[block]], block]
        elif shop.pinned[block] == station or walk.least[following, block, models] == NEVER:
            return False
        else:
            cost += walk.least[following, block, models + 1]
            mixed += walk.least[following, block, models]
    for model in range(models):
        peak, work = max(walk.peaks[station, model], walk.loads[station, model]), 0
        for block in range(len(walk.trail)):
            if walk.station_of[block] < 0:
                peak = max(peak, walk.least[following, block, model])
                work += walk.least[following, block, model]
        walk.peaks[following, model] = max(peak, (work + left - 1) // left)
    walk.cost_floor[following] = cost
    walk.cycle_floor[following] = max(walk.cycle_floor[station], (mixed + left - 1) // left)
    walk.variation_floor[following] = max(walk.variation_floor[station], _variation_floor(shop, walk, following))
    return not _hopeless(shop, walk, archive, following)


@inline
def _variation_floor(shop: Shop, walk: Walk, closed: int) -> float:
    """A model's deviation is at least that among the closed stations, and at least `slope` times the distance of
    a later peak from their mean. So past a knee, a higher peak adds to the ratio's numerator at that rate."""
    stations = len(walk.busy)
    slope = sqrt(closed / ((closed + 1) * stations))
    spread, knees = 0.0, 0.0
    for model in range(len(shop.mix)):
        total, peak, squares = 0, 0, 0.0
        for station in range(closed):
            total += walk.loads[station, model]
            peak = max(peak, walk.loads[station, model])
        for station in range(closed):
            squares += float(closed * walk.loads[station, model] - total) ** 2
        deviation = sqrt(squares / stations) / closed
        spread += shop.mix[model] * deviation
        knees += shop.mix[model] * max(float(peak), total / closed + deviation / slope)
    return min(spread / max(knees, 1.0), slope)


@inline
def _finish(shop: Shop, walk: Walk, archive: Archive, depth: int) -> None:
    """The last station takes whatever is left."""
    station, end = len(walk.busy) - 1, depth
    for block in range(len(walk.trail)):
        if _may_join(shop, walk, block, station):
            _count(shop, walk, block, station, _IN)
            walk.trail[end] = block
            end += 1
    if end == len(walk.trail):
        cycle, variation, signature = measure(shop.mix, walk.loads)
        admit(archive, (cycle, variation, walk.cost_floor[station], signature), walk.station_of, walk.worker_at)
    for place in range(depth, end):
        _count(shop, walk, walk.trail[place], station, _OUT)
