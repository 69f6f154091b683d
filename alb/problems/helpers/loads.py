"""Small pieces that the kernels share."""

from typing import Any

import numpy as np

from alb.core.exact import Ints
from alb.kernels.jit import inline
from alb.problems.helpers.arrays import Arrays, Layout

UNHELPED: Any = np.int64(0)  # a plain int would compile its own copy of each function that it is passed to


@inline
def spare_helper(arrays: Arrays, loads: Ints, task: int) -> bool:
    """Whether a station with these loads still fits if this task loses its helper."""
    for model in range(len(loads)):
        if loads[model] + arrays.savings[task, model] > arrays.cycle:
            return False
    return True


@inline
def add_task(arrays: Arrays, loads: Ints, task: int, helped: int, sign: int) -> bool:
    """Add the task's times to a station's loads, or take them off, and say whether the loads now fit."""
    fits = True
    for model in range(len(loads)):
        loads[model] += sign * (arrays.times[task, model] - helped * arrays.savings[task, model])
        fits &= loads[model] <= arrays.cycle
    return fits


@inline
def copy_layout(source: Layout, target: Layout) -> None:
    for task in range(len(source.station_of)):
        target.station_of[task], target.helped[task] = source.station_of[task], source.helped[task]
    for worker in range(len(source.post_of)):
        target.post_of[worker] = source.post_of[worker]
