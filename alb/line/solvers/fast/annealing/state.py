"""What the local search works on: the line, an aim, and a plan that can be changed in a few steps."""

from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.kernels.jit import inline
from alb.kernels.precedence import Precedence
from alb.kernels.private import private
from alb.kernels.station import StationRules
from alb.line.solvers.fast.arrays import Balance
from alb.line.solvers.fast.margin_rule import MarginRule

GATHER, FIT, SMOOTH, RETURN = range(4)
"""The aims. Each gives a station an energy, and the search lowers their sum.

GATHER keeps the capacity, and takes a concave power of the wage that a station wastes. So waste gathers in a few
stations until they are empty. FIT keeps the stations and the budget, and takes the overload. SMOOTH keeps the capacity
and the stations, and takes the square of the idle time. RETURN keeps them too, and counts the tasks that are not at
their station of today.
"""


class Aim(NamedTuple):
    kind: int
    capacities: Ints  # [worker]
    budget: int  # GATHER ends once the cost is down to it, and FIT only within it
    times: Ints  # [task, worker, model]. The last row is of zeros, and stands for no task
    costs: Ints  # [worker]
    by_cost: Ints  # the workers, the cheapest first
    values: Floats  # [task]: the least wage that it can use up, as a share of the lowest wage
    wages: Floats  # [worker], in the same unit
    graph: Precedence
    rules: StationRules
    u_shaped: bool
    named: bool
    restaffs: bool  # a move may change a station's worker, and nothing else
    margins: MarginRule
    needs: Ints  # [task], with a last entry for no task; see `Lowered`
    homes: Ints  # [task], likewise. It is empty unless moves count


class State(NamedTuple):
    """A station keeps its row in these arrays when it slides to another position along the line."""

    station_of: Ints  # [task]
    back: Ints  # [task]: 1 on the return leg of a U
    slot: Ints  # [task]: its column in `members`
    members: Ints  # [station, slot]
    sizes: Ints  # [station]
    position_of: Ints  # [station]
    station_at: Ints  # [position]
    worker_at: Ints  # [station]
    loads: Ints  # [station, worker, model]: with whoever might work there
    variances: Ints  # [station, model]
    was: Ints  # [station]: which of today's it is
    used: Floats  # [station]: the values of its tasks
    energies: Floats  # [station]
    counters: Ints  # [station]: its state under the rules
    totals: Ints  # the LENGTH of the line, its COST, its FAULTS under the rules, and the MOVES that it has gained


LENGTH, COST, FAULTS, MOVES = range(4)


def new_state(aim: Aim, start: Balance, was: Ints) -> State:
    """The search fills in the rest when it begins."""
    station_of, back, worker_at = start.station_of, start.back, start.worker_at
    tasks, stations = len(station_of), len(worker_at)
    slots = min(tasks, 2 * int(np.bincount(station_of).max()) + 16) + 2  # no move may overfill a station's row
    state = State(
        station_of.astype(np.int64),
        back.astype(np.int64),
        np.zeros(tasks, np.int64),
        np.zeros((stations, slots), np.int64),
        np.zeros(stations, np.int64),
        np.arange(stations),
        np.arange(stations),
        worker_at.astype(np.int64),
        np.zeros((stations, *aim.times.shape[1:]), np.int64),
        np.zeros((stations, aim.margins.variances.shape[1]), np.int64),
        was,
        np.zeros(stations),
        np.zeros(stations),
        aim.rules.new_states(stations),
        np.array([stations, aim.costs[worker_at].sum(), 0, 0]),
    )
    return private(state)


@inline
def place_of(state: State, task: int) -> int:
    """How many stations a unit has passed before the task, out along the line and back."""
    position = state.position_of[state.station_of[task]]
    return int(2 * state.totals[LENGTH] - 1 - position if state.back[task] else position)
