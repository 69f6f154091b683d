"""Annealing on a weighted sum of the objectives. Every valid plan on the way is offered to the archive.

Blocks belong to workers, and workers have places in the line. Precedence always holds. Tasks beyond a
worker's skills and broken rules are paid for with a penalty that grows while they last.
"""

from math import log, sqrt
from typing import Any, NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.precedence import links_after, links_before
from alb.kernels.random_numbers import Stream, below, uniform
from alb.kernels.station import IN, OUT, StationRules, change, is_movable
from alb.line.solvers.fast.workers.archive import Archive, admit
from alb.line.solvers.fast.workers.arrays import Arrays, measure

_ADAPTATION = 0.03
# Plain ints would each compile their own copy of the functions that they are passed to.
_ZERO: Any = np.int64(0)
_KINDS: Any = np.int64(32)  # a move's kind is drawn from so many lots
_TOTAL, _SQUARES, _POWERS, _SCALE = range(4)


class Schedule(NamedTuple):
    """What one anneal minimises, and how it cools. Heat is the share of uphill moves that are accepted."""

    cycle_weight: float
    variation_weight: float
    cost_weight: float
    softness: float  # the share of the cycle time that is replaced by a 16-norm, which also feels the other stations
    hot: float
    cold: float
    steps: int


class State(NamedTuple):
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
    stations: Ints  # their states under the rules


def new_state(arrays: Arrays, station_of: Ints, worker_at: Ints) -> State:
    workers, blocks, models = arrays.times.shape
    owner = worker_at[station_of]
    members, count = np.empty((workers, blocks), np.int64), np.bincount(owner, minlength=workers)
    by_owner = np.argsort(owner, kind="stable")
    members[owner[by_owner], np.arange(blocks) - (np.cumsum(count) - count)[owner[by_owner]]] = by_owner
    loads = np.zeros((workers, models), np.int64)
    np.add.at(loads, owner, arrays.times[owner, np.arange(blocks)])
    scratch = np.empty((models, 3), np.int64), np.empty(blocks, np.int64), np.empty((2, models), np.int64)
    line = np.argsort(worker_at), worker_at.copy(), station_of.copy()
    return State(owner, *line, members, count, loads, np.empty((models, 4)), *scratch, arrays.rules.new_states(workers))


@bare_kernel
def anneal(arrays: Arrays, state: State, archive: Archive, schedule: Schedule, stream: Stream, halt: Ints) -> int:
    """Return the number of moves tried."""
    cost, faults = _ZERO, _ZERO
    for block in range(len(state.owner)):
        owner = state.owner[block]
        cost += arrays.costs[owner, block]
        faults += arrays.unable[owner, block]
        if arrays.rules.active:
            faults += change(arrays.rules, state.stations[state.place[owner]], block, state.place[owner], IN)
    energy = _settle(arrays, state, archive, schedule, cost, faults)
    if len(state.place) == 1:
        return 0
    heat, temperature, penalty = schedule.hot, 0.0, 8.0
    for step in range(schedule.steps):
        if step & 255 == 255:
            if halt[0]:
                return step
            # Most of the time goes to the heat at which workers still change places.
            heat = schedule.hot * (schedule.cold / schedule.hot) ** ((step / schedule.steps) ** 2)
            penalty = min(1e4, max(2.0, penalty * (1.05 if faults else 0.95)))
        one, other, size, trading = _propose(arrays, state, stream)
        if size == 0 and not trading:
            continue
        dearer, worse = _try(arrays, state, one, other, size)
        tallied = arrays.rules.active and not trading  # in a trade, the blocks stay at their stations
        if tallied:
            worse += _tally(arrays.rules, state, one + other, size, IN)
        rise = _energy(arrays, state, schedule, one, other) - energy + schedule.cost_weight * dearer
        if temperature == 0.0:
            temperature = abs(rise) * heat
        uphill = rise + worse * penalty * temperature
        if uphill > 0 or (temperature == 0.0 and worse > 0):
            # The temperature is steered to the wanted acceptance, so it needs no unit.
            if uphill > -temperature * log(uniform(stream)) or temperature == 0.0:
                temperature = min(temperature * (1 + _ADAPTATION * heat), 1e100)
                if tallied:
                    _tally(arrays.rules, state, one + other, size, OUT)
                continue
            temperature *= 1 - _ADAPTATION
        _commit(state, one, other, size, trading)
        cost, faults = cost + dearer, faults + worse
        energy = _settle(arrays, state, archive, schedule, cost, faults)
    return schedule.steps


@inline
def _window(arrays: Arrays, state: State, block: int) -> tuple[int, int]:
    """The first and the last station that the block may move to."""
    first, last = 0, min(len(state.place) - 1, arrays.rules.last[block])
    for link in links_before(arrays.graph, block):
        first = max(first, state.place[state.owner[arrays.graph.links[link]]])
    for link in links_after(arrays.graph, block):
        last = min(last, state.place[state.owner[arrays.graph.links[link]]])
    return first, last


@inline
def _propose(arrays: Arrays, state: State, stream: Stream) -> tuple[int, int, int, bool]:
    """Two workers, how many blocks of `moving` pass between them, and whether the two trade places."""
    kind, workers = below(stream, _KINDS), len(state.place)
    if kind == 0:
        _exchange_neighbours(arrays, state, below(stream, workers - 1))
        return 0, 0, 0, False
    if kind <= 2:
        one = below(stream, workers)
        other = (one + 1 + below(stream, workers - 1)) % workers
        for slot in range(state.size[one]):
            state.moving[slot] = state.members[one, slot]
        for slot in range(state.size[other]):
            state.moving[state.size[one] + slot] = state.members[other, slot]
        return one, other, state.size[one] + state.size[other], True
    block = below(stream, len(state.owner))
    one = state.owner[block]
    first, last = _window(arrays, state, block)
    if first == last:
        return 0, 0, 0, False
    target = first + below(stream, last - first)
    other = state.worker_at[target + (target >= state.place[one])]
    state.moving[0] = block
    if kind <= 12 or state.size[other] == 0:
        return one, other, 1, False
    state.moving[1] = state.members[other, below(stream, state.size[other])]
    state.owner[block] = other
    first, last = _window(arrays, state, state.moving[1])
    state.owner[block] = one
    return one, other, 2 if first <= state.place[one] <= last else 0, False


@inline
def _exchange_neighbours(arrays: Arrays, state: State, station: int) -> None:
    """Two stations change places with their workers, if they may. No objective changes, but other moves open up."""
    one, other = state.worker_at[station], state.worker_at[station + 1]
    for slot in range(state.size[one]):
        if not is_movable(arrays.rules, state.members[one, slot]):
            return
    for slot in range(state.size[other]):
        block = state.members[other, slot]
        if not is_movable(arrays.rules, block):
            return
        for link in links_before(arrays.graph, block):
            if state.owner[arrays.graph.links[link]] == one:
                return
    _trade_places(state, one, other)
    rows = state.stations
    for place in range(rows.shape[1]):
        rows[station, place], rows[station + 1, place] = rows[station + 1, place], rows[station, place]


@inline
def _trade_places(state: State, one: int, other: int) -> None:
    state.place[one], state.place[other] = state.place[other], state.place[one]
    state.worker_at[state.place[one]], state.worker_at[state.place[other]] = one, other


@inline
def _try(arrays: Arrays, state: State, one: int, other: int, size: int) -> tuple[int, int]:
    """Fill in `trial`, and return what the move adds to the cost and to the tasks beyond their workers."""
    for model in range(len(arrays.mix)):
        state.trial[0, model], state.trial[1, model] = state.loads[one, model], state.loads[other, model]
    dearer, worse = 0, 0
    for slot in range(size):
        block = state.moving[slot]
        giver = state.owner[block]
        taker, side = one + other - giver, int(giver == other)
        for model in range(len(arrays.mix)):
            state.trial[side, model] -= arrays.times[giver, block, model]
            state.trial[1 - side, model] += arrays.times[taker, block, model]
        dearer += arrays.costs[taker, block] - arrays.costs[giver, block]
        worse += arrays.unable[taker, block] - arrays.unable[giver, block]
    return dearer, worse


@inline
def _tally(rules: StationRules, state: State, pair: int, size: int, sign: int) -> int:
    """Make the move in the stations' states, or take it back. `pair` is the sum of its two workers."""
    worse = 0
    for slot in range(size):
        block = state.moving[slot]
        home, away = state.place[state.owner[block]], state.place[pair - state.owner[block]]
        worse += change(rules, state.stations[home], block, home, -sign)
        worse += change(rules, state.stations[away], block, away, sign)
    return worse


@inline
def _commit(state: State, one: int, other: int, size: int, trading: bool) -> None:
    for slot in range(size):
        block = state.moving[slot]
        giver = state.owner[block]
        taker, seat = one + other - giver, 0
        while state.members[giver, seat] != block:
            seat += 1
        state.size[giver] -= 1
        state.members[giver, seat] = state.members[giver, state.size[giver]]
        state.members[taker, state.size[taker]] = block
        state.size[taker] += 1
        state.owner[block] = taker
    for model in range(state.trial.shape[1]):
        state.loads[one, model], state.loads[other, model] = state.trial[0, model], state.trial[1, model]
    if trading:
        _trade_places(state, one, other)


@inline
def _power(load: int, scale: float) -> float:
    value = load * scale
    for _ in range(4):
        value *= value
    return value


@inline
def _energy(arrays: Arrays, state: State, schedule: Schedule, one: int, other: int) -> float:
    """The weighted cycle time and variation if the two workers had the loads in `trial`."""
    workers = len(state.place)
    cycle, soft, spread = 0.0, 0.0, 0.0
    for model in range(len(arrays.mix)):
        new, new_other = state.trial[0, model], state.trial[1, model]
        old, old_other = state.loads[one, model], state.loads[other, model]
        peak = max(new, new_other)
        for rank in range(3):
            worker = state.highest[model, rank]
            if worker >= 0 and worker != one and worker != other:
                peak = max(peak, state.loads[worker, model])
        scale = state.sums[model, _SCALE]
        powers = max(0.0, state.sums[model, _POWERS] - _power(old, scale) - _power(old_other, scale))
        powers += _power(new, scale) + _power(new_other, scale)
        mean = (state.sums[model, _TOTAL] + (new + new_other - old - old_other)) / workers
        squares = state.sums[model, _SQUARES] + float(new - old) * (new + old)
        squares += float(new_other - old_other) * (new_other + old_other)
        cycle += arrays.mix[model] * peak
        soft += arrays.mix[model] * sqrt(sqrt(sqrt(sqrt(powers)))) / scale
        spread += arrays.mix[model] * sqrt(max(0.0, squares / workers - mean * mean))
    blended = cycle + schedule.softness * (soft - cycle)
    return schedule.cycle_weight * blended + schedule.variation_weight * spread / max(cycle, 1.0)


@inline
def _settle(arrays: Arrays, state: State, archive: Archive, schedule: Schedule, cost: int, faults: int) -> float:
    """Renew the sums from the loads, offer the plan, and return its energy without the cost."""
    workers = len(state.place)
    for model in range(len(arrays.mix)):
        top = state.highest[model]
        top[0] = top[1] = top[2] = -1
        for worker in range(workers):
            rank = 3
            while rank > 0 and (top[rank - 1] < 0 or state.loads[top[rank - 1], model] < state.loads[worker, model]):
                rank -= 1
                if rank < 2:
                    top[rank + 1] = top[rank]
                top[rank] = worker
        scale = 1.0 / max(1, state.loads[top[0], model])
        total, squares, powers = 0.0, 0.0, 0.0
        for worker in range(workers):
            total += state.loads[worker, model]
            squares += float(state.loads[worker, model]) ** 2
            powers += _power(state.loads[worker, model], scale)
        sums = state.sums[model]
        sums[_TOTAL], sums[_SQUARES], sums[_POWERS], sums[_SCALE] = total, squares, powers, scale
        state.trial[0, model], state.trial[1, model] = state.loads[0, model], state.loads[workers - 1, model]
    if faults == 0:
        for block in range(len(state.owner)):
            state.station_of[block] = state.place[state.owner[block]]
        cycle, variation, signature = measure(arrays.mix, state.loads)
        admit(archive, (cycle, variation, cost, signature), state.station_of, state.worker_at)
    return _energy(arrays, state, schedule, _ZERO, workers - 1)
