"""The energy of one station, as it is or as a move would leave it."""

from math import inf

from alb.kernels.jit import inline
from alb.solvers.local_search.state import FIT, GATHER, SMOOTH, Aim, State

_POWER = 0.7


@inline
def energy(aim: Aim, state: State, station: int, worker: int, moved: tuple[int, int, int], sign: int) -> float:
    """With the first of the moved tasks gone and the other two come, or with a sign of -1, the other way round."""
    (one, second, third), times, peak, overload = moved, aim.times, 0, 0
    for model in range(times.shape[2]):
        gained = times[second, worker, model] + times[third, worker, model] - times[one, worker, model]
        load = state.loads[station, worker, model] + sign * gained
        peak, overload = max(peak, load), overload + max(0, load - aim.capacities[worker])
    if aim.kind == FIT:
        return float(overload)
    if overload:
        return inf
    if aim.kind == SMOOTH:
        return float(aim.capacities[worker] - peak) ** 2
    used = state.used[station] + sign * (aim.values[second] + aim.values[third] - aim.values[one])
    return float(max(0.0, aim.wages[worker] - used) ** _POWER)


@inline
def worker_for(aim: Aim, state: State, station: int, moved: tuple[int, int, int], sign: int) -> int:
    """Who would work there after the move, or -1 if nobody could. To GATHER, that is the cheapest worker who can."""
    if aim.kind == FIT:
        return int(state.worker_at[station])
    (one, second, third), times = moved, aim.times
    for choice in range(times.shape[1] if aim.kind == GATHER else 1):
        worker, fits = aim.by_cost[choice] if aim.kind == GATHER else state.worker_at[station], True
        for model in range(times.shape[2]):
            gained = times[second, worker, model] + times[third, worker, model] - times[one, worker, model]
            fits &= state.loads[station, worker, model] + sign * gained <= aim.capacities[worker]
        if fits:
            return int(worker)
    return -1
