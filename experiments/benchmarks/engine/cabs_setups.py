"""The didppy peer's model for setup times, after that of Zhang and Beck.

A state holds the tasks that are left, the station's first and last task, and its load. A station closes with its
backward setup, and at a fixed cycle time only when no further task fits, which takes the triangle inequality for
granted. The bounds count each task with the least setup that can come before it.
"""

from typing import Any

import didppy as dp
import numpy as np

from alb.core.precedence import paths
from alb.line.solvers.fast.lowered import lowered
from experiments.benchmarks.engine.peer import Data


def setups_model(problem: Any, data: Data) -> Any:
    count, times, so_far, kinds = data.tasks, data.times[0], dp.IntExpr.state_cost(), lowered(problem).setups.kinds
    forward, backward = (
        each[np.ix_(kinds, kinds)] for each in (lowered(problem).setups.forward, lowered(problem).setups.backward)
    )
    model = dp.Model()
    task = model.add_object_type(number=count + 1)  # the last one stands for a station that is closed
    left = model.add_set_var(object_type=task, target=list(range(count)))
    first, last = (model.add_element_var(object_type=task, target=count) for _ in range(2))
    load = model.add_int_resource_var(target=0, less_is_better=True)
    before = model.add_set_table([*data.predecessors, []], object_type=task)
    forth, back = (model.add_int_table(np.pad(each, (0, 1)).tolist()) for each in (forward, backward))
    precedes = paths(count, problem.line.arcs)
    least_back = np.where(precedes, backward.max(), backward).min(axis=0)
    least_forth = np.where(precedes.T | np.eye(count, dtype=bool), forward.max(), forward).min(axis=0)
    closing = model.add_int_table([*least_back.tolist(), 0])[first]
    sizes = times + np.minimum(least_forth, least_back)
    work = model.add_int_table([*sizes.tolist(), 0])[left]
    unopened = None if data.capacity else model.add_int_resource_var(target=data.stations, less_is_better=False)

    def add(name: str, reached: Any, stations: int, effects: list[Any], preconditions: list[Any]) -> None:
        """`reached` is a load that the station will surely have."""
        if unopened is None:
            fitting = [] if stations else [reached <= data.capacity]
            transition = dp.Transition(name, so_far + stations, [*preconditions, *fitting], effects)
        else:
            effects = [*effects, (unopened, unopened - stations)]
            transition = dp.Transition(name, dp.max(reached, so_far), [*preconditions, unopened >= stations], effects)
        model.add_transition(transition)

    full = []
    for i, time in enumerate(times.tolist()):
        free, done = [left.contains(i), left.isdisjoint(before[i])], [(left, left.remove(i)), (last, i)]
        add(
            f"open {i}",
            dp.IntExpr(time + int(least_back[i])),
            1,
            [*done, (first, i), (load, time)],
            [*free, first == count],
        )
        longer = load + forth[last, i] + time
        add(f"do {i}", longer + closing, 0, [*done, (load, longer)], [*free, first != count])
        full += [~free[0] | ~free[1] | (longer + back[i, first] > data.capacity)] if data.capacity else []
    add("close 0", load + back[last, first], 0, [(first, count), (last, count), (load, 0)], [first != count, *full])
    model.add_base_case([left.is_empty(), first == count])
    if unopened is not None:
        in_use = unopened + (first == count).if_then_else(0, 1)
        model.add_dual_bound((in_use == 0).if_then_else(0, (work + load + closing + in_use - 1) // dp.max(in_use, 1)))
        return model
    capacity, overhead = data.horizon, int(np.maximum(least_back - least_forth, 0).min())
    idle = (first == count).if_then_else(0, capacity - load - closing)
    model.add_dual_bound((work - idle + capacity - overhead - 1) // (capacity - overhead))
    halves = model.add_int_table([*(2 if 2 * size > capacity else int(2 * size == capacity) for size in sizes), 0])
    model.add_dual_bound((halves[left] + 1) // 2 - (2 * idle >= capacity).if_then_else(1, 0))
    sixths = [3 * (3 * size > capacity) + 3 * (3 * size > 2 * capacity) for size in sizes.tolist()]
    thirds = model.add_int_table([*sixths, 0])
    model.add_dual_bound((thirds[left] + 5) // 6 - (3 * idle >= capacity).if_then_else(1, 0))
    model.add_dual_bound(0)
    return model


def stations_of(transitions: list[Any]) -> list[list[int]]:
    stations: list[list[int]] = []
    for action, number in (transition.name.split() for transition in transitions):
        stations += [[]] if action == "open" else []
        stations[-1] += [] if action == "close" else [int(number)]
    return stations
