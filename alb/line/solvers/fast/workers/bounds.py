"""Lower bounds on the cycle time and the cost, in ticks."""

import numpy as np

from alb.core.exact import NEVER, Ints
from alb.line.solvers.fast.workers.arrays import Arrays

_ROUNDS = 300
_MOST_CELLS = 20_000_000


def least_cost(arrays: Arrays) -> int:
    return int(np.where(arrays.unable, NEVER, arrays.costs).min(axis=0).sum())


def least_cycle(arrays: Arrays) -> int:
    """The better of two bounds: on the mixed times, and on each model's own."""
    unable = arrays.unable > 0
    by_model = (int(part) * _least_peak(arrays.times[:, :, model], unable) for model, part in enumerate(arrays.mix))
    return max(_least_peak(arrays.mixed, unable), sum(by_model))


def _least_peak(times: Ints, unable: np.ndarray) -> int:
    """The highest load is at least any weighted mean of the loads. Weights that favour the busy workers approach
    the linear relaxation; they are searched in floats, and the bound is then worked out in whole numbers."""
    workers, blocks = times.shape
    rounds = max(1, min(_ROUNDS, _MOST_CELLS // times.size // 8))
    priced, every = np.where(unable, np.inf, times), np.arange(blocks)
    weights = best = np.full(workers, 1 / workers)
    highest = 0.0
    for step in range(rounds):
        chosen = (priced * weights[:, None]).argmin(axis=0)
        loads = np.bincount(chosen, priced[chosen, every], workers)
        if loads @ weights > highest:
            highest, best = loads @ weights, weights
        weights = weights * np.exp(loads / max(loads.max(), 1.0) * 0.3 * 0.01 ** (step / rounds))
        weights /= weights.sum()
    parts = max(1, min(1 << 20, NEVER // max(1, int(times.max(axis=0).sum()))))
    whole = np.ceil(best / best.max() * parts).astype(np.int64)
    shared = -(-int(np.where(unable, NEVER, times * whole[:, None]).min(axis=0).sum()) // int(whole.sum()))
    quickest = np.where(unable, NEVER, times).min(axis=0)
    return max(shared, int(quickest.max()), -(-int(quickest.sum()) // workers))
