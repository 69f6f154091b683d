"""The energy of one station, as it is or as a move would leave it."""

from math import inf

from alb.kernels.jit import inline
from alb.line.solvers.fast.annealing.state import FIT, GATHER, RETURN, SMOOTH, Aim, State
from alb.line.solvers.fast.margin_rule import margin

POWER = 0.7


@inline
def energy(aim: Aim, state: State, station: int, worker: int, moved: tuple[int, int, int], sign: int) -> float:
    """With the first of the moved tasks gone and the other two come, or with a sign of -1, the other way round."""
    (one, second, third), peak, overload = moved, 0, 0
    for model in range(aim.times.shape[2]):
        load = _load(aim, state, station, worker, model, moved, sign)
        peak, overload = max(peak, load), overload + max(0, load - aim.capacities[worker])
    if aim.kind == FIT:
        return float(overload)
    if overload:
        return inf
    if aim.kind == SMOOTH:
        return float(aim.capacities[worker] - peak) ** 2
    if aim.kind == RETURN:
        return 0.0
    used = state.used[station] + sign * (aim.values[second] + aim.values[third] - aim.values[one])
    return float(max(0.0, aim.wages[worker] - used) ** POWER)


@inline
def _load(aim: Aim, state: State, station: int, worker: int, model: int, moved: tuple[int, int, int], sign: int) -> int:
    (one, second, third), times, variances = moved, aim.times, aim.margins.variances
    gained = times[second, worker, model] + times[third, worker, model] - times[one, worker, model]
    load = state.loads[station, worker, model] + sign * gained
    if aim.margins.active:
        gained = variances[second, model] + variances[third, model] - variances[one, model]
        load += margin(aim.margins, state.variances[station, model] + sign * gained, worker)
    return int(load)


@inline
def worker_for(aim: Aim, state: State, station: int, moved: tuple[int, int, int], sign: int) -> int:
    """Who would work there after the move, or -1 if nobody could. To GATHER, that is the cheapest worker who can."""
    worker, choices = state.worker_at[station], aim.times.shape[1] if aim.kind == GATHER else 1
    if len(aim.needs):
        needed, choices = _needed(aim, state, station, moved, sign), 1
        if needed != worker and aim.kind != GATHER and aim.kind != FIT:
            return -1
        worker = needed
    if aim.kind == FIT:
        return int(worker)
    for choice in range(choices):
        worker, fits = aim.by_cost[choice] if choices > 1 else worker, True
        for model in range(aim.times.shape[2]):
            fits &= _load(aim, state, station, worker, model, moved, sign) <= aim.capacities[worker]
        if fits:
            return int(worker)
    return -1


@inline
def _needed(aim: Aim, state: State, station: int, moved: tuple[int, int, int], sign: int) -> int:
    one, second, third = moved
    needed = max(aim.needs[second], aim.needs[third]) if sign > 0 else aim.needs[one]
    for slot in range(state.sizes[station]):
        task = state.members[station, slot]
        if task != one and task != second and task != third:
            needed = max(needed, aim.needs[task])
    return int(needed)
