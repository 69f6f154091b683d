"""Annealing on a weighted sum of the objectives. Every valid plan on the way is offered to the archive.

Blocks belong to workers, and workers have places in the line. Precedence and pins always hold; tasks beyond a
worker's skills and broken `apart` rules are paid for with a penalty that grows while they last.
"""

from math import log, sqrt
from typing import Any, NamedTuple

import numpy as np

from alb.core.draws import Stream, below, uniform
from alb.core.jit import bare_kernel, inline
from alb.problems.workers.archive import Archive, admit
from alb.problems.workers.shop import Floats, Ints, Shop, clashes, measure

_ADAPTATION = 0.03
# Plain ints would each compile their own copy of the functions that they are passed to.
_ZERO: Any = np.int64(0)
_KINDS: Any = np.int64(32)  # a move's kind is drawn from so many lots
_TOTAL, _SQUARES, _POWERS, _SCALE = range(4)


class Course(NamedTuple):
    """What one anneal minimises, and how it cools. Heat is the share of uphill moves that are accepted."""

    cycle_weight: float
    variation_weight: float
    cost_weight: float
    softness: float  # the share of the cycle time that is replaced by a 16-norm, which also feels the other stations
    hot: float
    cold: float
    steps: int


class Floor(NamedTuple):
    owner: Ints  # each block's worker
    place: Ints  # each worker's station
    worker_at: Ints
    station_of: Ints  # filled in only for the archive
    members: Ints  # [worker, :size]
    size: Ints
    loads: Ints  # [worker, model]
    sums: Floats  # [model, _TOTAL etc.]
    highest: Ints  # [model, 3]: the workers with the highest loads, or -1
    moving: Ints  # the blocks of the move on trial
    trial: Ints  # [2, model]: the loads that it gives its two workers


def new_floor(shop: Shop, station_of: Ints, worker_at: Ints) -> Floor:
    workers, blocks, models = shop.times.shape
    owner = worker_at[station_of]
    members, count = np.empty((workers, blocks), np.int64), np.bincount(owner, minlength=workers)
    by_owner = np.argsort(owner, kind="stable")
    members[owner[by_owner], np.arange(blocks) - (np.cumsum(count) - count)[owner[by_owner]]] = by_owner
    loads = np.zeros((workers, models), np.int64)
    np.add.at(loads, owner, shop.times[owner, np.arange(blocks)])
    scratch = np.empty((models, 3), np.int64), np.empty(blocks, np.int64), np.empty((2, models), np.int64)
    line = np.argsort(worker_at), worker_at.copy(), station_of.copy()
    return Floor(owner, *line, members, count, loads, np.empty((models, 4)), *scratch)


@bare_kernel
def anneal(shop: Shop, floor: Floor, archive: Archive, course: Course, stream: Stream, halt: Ints) -> int:
    """Return the number of moves tried."""
    cost, faults = _ZERO, _ZERO
    for block in range(len(floor.owner)):
        owner = floor.owner[block]
        cost += shop.costs[owner, block]
        faults += 2 * shop.unable[owner, block] + clashes(shop, floor.owner, block, owner)
    faults //= 2
    energy = _settle(shop, floor, archive, course, cost, faults)
    if len(floor.place) == 1:
        return 0
    heat, temperature, penalty = course.hot, 0.0, 8.0
    for step in range(course.steps):
        if step & 255 == 255:
            if halt[0]:
                return step
            # Most of the time goes to the heat at which workers still change places.
            heat = course.hot * (course.cold / course.hot) ** ((step / course.steps) ** 2)
            penalty = min(1e4, max(2.0, penalty * (1.05 if faults else 0.95)))
        one, other, size, trading = _propose(shop, floor, stream)
        if size == 0 and not trading:
            continue
        dearer, worse = _try(shop, floor, one, other, size)
        rise = _energy(shop, floor, course, one, other) - energy + course.cost_weight * dearer
        if temperature == 0.0:
            temperature = abs(rise) * heat
        uphill = rise + worse * penalty * temperature
        if uphill > 0 or (temperature == 0.0 and worse > 0):
            # The temperature is steered to the wanted acceptance, so it needs no unit.
            if uphill > -temperature * log(uniform(stream)) or temperature == 0.0:
                temperature = min(temperature * (1 + _ADAPTATION * heat), 1e100)
                continue
            temperature *= 1 - _ADAPTATION
        _commit(floor, one, other, size, trading)
        cost, faults = cost + dearer, faults + worse
        energy = _settle(shop, floor, archive, course, cost, faults)
    return course.steps


@inline
def _window(shop: Shop, floor: Floor, block: int) -> tuple[int, int]:
    """The first and the last station that the block may move to."""
    if shop.pinned[block] >= 0:
        return shop.pinned[block], shop.pinned[block]
    first, last = 0, len(floor.place) - 1
    for link in range(shop.before_at[block], shop.before_at[block + 1]):
        first = max(first, floor.place[floor.owner[shop.before[link]]])
    for link in range(shop.after_at[block], shop.after_at[block + 1]):
        last = min(last, floor.place[floor.owner[shop.after[link]]])
    return first, last


@inline
def _propose(shop: Shop, floor: Floor, stream: Stream) -> tuple[int, int, int, bool]:
    """Two workers, how many blocks of `moving` pass between them, and whether the two trade places."""
    kind, workers = below(stream, _KINDS), len(floor.place)
    if kind == 0:
        _exchange_neighbours(shop, floor, below(stream, workers - 1))
        return 0, 0, 0, False
    if kind <= 2:
        one = below(stream, workers)
        other = (one + 1 + below(stream, workers - 1)) % workers
        for slot in range(floor.size[one]):
            floor.moving[slot] = floor.members[one, slot]
        for slot in range(floor.size[other]):
            floor.moving[floor.size[one] + slot] = floor.members[other, slot]
        return one, other, floor.size[one] + floor.size[other], True
    block = below(stream, len(floor.owner))
    one = floor.owner[block]
    first, last = _window(shop, floor, block)
    if first == last:
        return 0, 0, 0, False
    target = first + below(stream, last - first)
    other = floor.worker_at[target + (target >= floor.place[one])]
    floor.moving[0] = block
    if kind <= 12 or floor.size[other] == 0:
        return one, other, 1, False
    floor.moving[1] = floor.members[other, below(stream, floor.size[other])]
    floor.owner[block] = other
    first, last = _window(shop, floor, floor.moving[1])
    floor.owner[block] = one
    return one, other, 2 if first <= floor.place[one] <= last else 0, False


@inline
def _exchange_neighbours(shop: Shop, floor: Floor, station: int) -> None:
    """Two stations change places with their workers, if they may. No objective changes, but other moves open up."""
    one, other = floor.worker_at[station], floor.worker_at[station + 1]
    for slot in range(floor.size[one]):
        if shop.pinned[floor.members[one, slot]] >= 0:
            return
    for slot in range(floor.size[other]):
        block = floor.members[other, slot]
        if shop.pinned[block] >= 0:
            return
        for link in range(shop.before_at[block], shop.before_at[block + 1]):
            if floor.owner[shop.before[link]] == one:
                return
    _trade_places(floor, one, other)


@inline
def _trade_places(floor: Floor, one: int, other: int) -> None:
    floor.place[one], floor.place[other] = floor.place[other], floor.place[one]
    floor.worker_at[floor.place[one]], floor.worker_at[floor.place[other]] = one, other


@inline
def _try(shop: Shop, floor: Floor, one: int, other: int, size: int) -> tuple[int, int]:
    """Fill in `trial`, and return what the move adds to the cost and to the faults."""
    for model in range(len(shop.mix)):
        floor.trial[0, model], floor.trial[1, model] = floor.loads[one, model], floor.loads[other, model]
    dearer, worse = 0, 0
    for slot in range(size):
        block = floor.moving[slot]
        giver = floor.owner[block]
        taker, side = one + other - giver, int(giver == other)
        for model in range(len(shop.mix)):
            floor.trial[side, model] -= shop.times[giver, block, model]
            floor.trial[1 - side, model] += shop.times[taker, block, model]
        dearer += shop.costs[taker, block] - shop.costs[giver, block]
        worse += shop.unable[taker, block] - shop.unable[giver, block]
        worse += clashes(shop, floor.owner, block, taker) - clashes(shop, floor.owner, block, giver)
        floor.owner[block] = taker
    for slot in range(size):
        floor.owner[floor.moving[slot]] = one + other - floor.owner[floor.moving[slot]]
    return dearer, worse


@inline
def _commit(floor: Floor, one: int, other: int, size: int, trading: bool) -> None:
    for slot in range(size):
        block = floor.moving[slot]
        giver = floor.owner[block]
        taker, seat = one + other - giver, 0
        while floor.members[giver, seat] != block:
            seat += 1
        floor.size[giver] -= 1
        floor.members[giver, seat] = floor.members[giver, floor.size[giver]]
        floor.members[taker, floor.size[taker]] = block
        floor.size[taker] += 1
        floor.owner[block] = taker
    for model in range(floor.trial.shape[1]):
        floor.loads[one, model], floor.loads[other, model] = floor.trial[0, model], floor.trial[1, model]
    if trading:
        _trade_places(floor, one, other)


@inline
def _power(load: int, scale: float) -> float:
    value = load * scale
    for _ in range(4):
        value *= value
    return value


@inline
def _energy(shop: Shop, floor: Floor, course: Course, one: int, other: int) -> float:
    """The weighted cycle time and variation if the two workers had the loads in `trial`."""
    workers = len(floor.place)
    cycle, soft, spread = 0.0, 0.0, 0.0
    for model in range(len(shop.mix)):
        new, new_other = floor.trial[0, model], floor.trial[1, model]
        old, old_other = floor.loads[one, model], floor.loads[other, model]
        peak = max(new, new_other)
        for rank in range(3):
            worker = floor.highest[model, rank]
            if worker >= 0 and worker != one and worker != other:
                peak = max(peak, floor.loads[worker, model])
        scale = floor.sums[model, _SCALE]
        powers = max(0.0, floor.sums[model, _POWERS] - _power(old, scale) - _power(old_other, scale))
        powers += _power(new, scale) + _power(new_other, scale)
        mean = (floor.sums[model, _TOTAL] + (new + new_other - old - old_other)) / workers
        squares = floor.sums[model, _SQUARES] + float(new - old) * (new + old)
        squares += float(new_other - old_other) * (new_other + old_other)
        cycle += shop.mix[model] * peak
        soft += shop.mix[model] * sqrt(sqrt(sqrt(sqrt(powers)))) / scale
        spread += shop.mix[model] * sqrt(max(0.0, squares / workers - mean * mean))
    blended = cycle + course.softness * (soft - cycle)
    return course.cycle_weight * blended + course.variation_weight * spread / max(cycle, 1.0)


@inline
def _settle(shop: Shop, floor: Floor, archive: Archive, course: Course, cost: int, faults: int) -> float:
    """Renew the sums from the loads, offer the plan, and return its energy without the cost."""
    workers = len(floor.place)
    for model in range(len(shop.mix)):
        top = floor.highest[model]
        top[0] = top[1] = top[2] = -1
        for worker in range(workers):
            rank = 3
            while rank > 0 and (top[rank - 1] < 0 or floor.loads[top[rank - 1], model] < floor.loads[worker, model]):
                rank -= 1
                if rank < 2:
                    top[rank + 1] = top[rank]
                top[rank] = worker
        scale = 1.0 / max(1, floor.loads[top[0], model])
        total, squares, powers = 0.0, 0.0, 0.0
        for worker in range(workers):
            total += floor.loads[worker, model]
            squares += float(floor.loads[worker, model]) ** 2
            powers += _power(floor.loads[worker, model], scale)
        sums = floor.sums[model]
        sums[_TOTAL], sums[_SQUARES], sums[_POWERS], sums[_SCALE] = total, squares, powers, scale
        floor.trial[0, model], floor.trial[1, model] = floor.loads[0, model], floor.loads[workers - 1, model]
    if faults == 0:
        for block in range(len(floor.owner)):
            floor.station_of[block] = floor.place[floor.owner[block]]
        cycle, variation, signature = measure(shop.mix, floor.loads)
        admit(archive, (cycle, variation, cost, signature), floor.station_of, floor.worker_at)
    return _energy(shop, floor, course, _ZERO, workers - 1)
