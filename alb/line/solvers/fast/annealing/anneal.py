"""Simulated annealing over shifts, swaps of one task for one or two, slides of whole stations and changes of worker."""

from math import log

from alb.kernels.cooling import Cooling
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.random_numbers import Stream, below, uniform
from alb.kernels.station import IN, change
from alb.line.solvers.fast.annealing.energy import energy
from alb.line.solvers.fast.annealing.moves import HOME, count, exchange, restaff, slide, slide_window, window
from alb.line.solvers.fast.annealing.state import COST, FAULTS, FIT, GATHER, LENGTH, Aim, State

_TRIES = 8  # on one task, whose window is then worked out only once
_STEPS_AT_ONE_HEAT = 4096
_SLIDES, _CHANGES_OF_WORKER = 4, 12  # in 64 moves. The others move a task
_SHIFTS, _ONE_FOR_TWO = 1, 2  # in 16 tries to move a task. The others swap it for one other


@bare_kernel
def anneal(aim: Aim, state: State, cooling: Cooling, done: int) -> int:
    """Go on from step `done`, and return the step at which the aim was reached, the run was halted or it was cold."""
    tasks, stream, heat, total = len(state.station_of), cooling.stream, 0.0, _take_stock(aim, state)
    for step in range(done, cooling.steps, _TRIES):
        if step % _STEPS_AT_ONE_HEAT == 0 or step == done:
            heat = cooling.hot * (cooling.cold / cooling.hot) ** (step / cooling.steps)
            if cooling.halt[0]:
                return step
        if state.totals[FAULTS] == 0 and state.totals[COST] <= aim.budget:
            if aim.kind == GATHER or (aim.kind == FIT and total < 0.5):
                return step
        task, allowance = below(stream, tasks), -heat * log(uniform(stream))
        home, choice = state.station_of[task], below(stream, 64)
        if choice < _SLIDES:
            first, last = slide_window(aim, state, home)
            if first < last and state.was[home] < 0:  # today's stations keep their order
                slide(aim, state, home, first + below(stream, last - first + 1))
        elif choice < _SLIDES + _CHANGES_OF_WORKER and aim.restaffs:
            total += _change_workers(aim, state, home, allowance, stream)
        else:
            total += _move_task(aim, state, task, allowance, stream)
            if aim.kind == GATHER and state.sizes[home] == 0 and slide(aim, state, home, state.totals[LENGTH] - 1):
                state.totals[LENGTH] -= 1
                state.totals[COST] -= aim.costs[state.worker_at[home]]
    return cooling.steps


@inline
def _take_stock(aim: Aim, state: State) -> float:
    """Count every task at its station, unless that is done already, and return the whole energy."""
    none, counted, total = len(state.station_of), 0, 0.0
    for size in state.sizes:
        counted += size
    for task in range(counted, none):
        station = state.station_of[task]
        count(aim, state, task, station, IN)
        if aim.rules.active:
            state.totals[FAULTS] += change(aim.rules, state.counters[station], task, state.position_of[station], IN)
    for position in range(state.totals[LENGTH]):
        station = state.station_at[position]
        state.energies[station] = energy(aim, state, station, state.worker_at[station], (none, none, none), HOME)
        total += state.energies[station]
    return total


@inline
def _move_task(aim: Aim, state: State, task: int, allowance: float, stream: Stream) -> float:
    none, length, home = len(state.station_of), state.totals[LENGTH], state.station_of[task]
    first, last = window(aim, state, task)
    for _ in range(_TRIES if first < last else 0):
        choice, second, third = below(stream, 16), none, none
        place = first + below(stream, last - first + 1)
        back = int(place >= length)
        away = state.station_at[2 * length - 1 - place if back else place]
        size = state.sizes[away]
        if away == home:
            state.back[task] = back
            continue
        if choice >= _SHIFTS and size:
            slot = below(stream, size)
            second = state.members[away, slot]
            if choice >= 16 - _ONE_FOR_TWO and size > 1:
                third = state.members[away, (slot + 1 + below(stream, size - 1)) % size]
        rise = exchange(aim, state, (task, second, third), away, back, allowance)
        if state.station_of[task] != home:
            return rise
    return 0.0


@inline
def _change_workers(aim: Aim, state: State, home: int, allowance: float, stream: Stream) -> float:
    """Two stations swap their workers, or get any two types."""
    away, types = state.station_at[below(stream, state.totals[LENGTH])], aim.times.shape[1]
    workers = state.worker_at[away], state.worker_at[home]
    if not aim.named and below(stream, 2):
        workers = below(stream, types), below(stream, types) if below(stream, 2) else state.worker_at[away]
    return restaff(aim, state, (home, away), workers, allowance) if away != home else 0.0
