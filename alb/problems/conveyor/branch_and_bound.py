"""The proof: for each launch order, a shortest path over the sets of jobs done, a station at a time.

A station's cost depends only on what it takes and what it leaves, because a task is duplicated once for
every station that does it for some units and leaves it for others.
"""

from collections.abc import Iterator, Sequence
from math import factorial, prod
from typing import NamedTuple

import numpy as np

from alb.core.exact import Ints
from alb.kernels.bit_sets import lowest
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.random_numbers import scrambled
from alb.problems.conveyor.anneal import Found
from alb.problems.conveyor.arrays import Arrays, Compiled, length_of

_MOST_JOBS = 62
_MOST_ORDERS = 50_000
_BYTES_PER_STATE = 64
_DONE, _COST, _PARENT, _DEPTH = range(4)
# A frame is a station under construction. These fields are followed by each unit's work taken, and its work left.
_TAKEN, _LEFT, _LENGTH, _SPLITS, _LOAD, _REST, _LONGEST_REST, _FIELDS = range(8)


class _Jobs(NamedTuple):
    """Bit sets over the jobs, which are numbered unit by unit in an order that keeps precedence."""

    unit: Ints
    task: Ints
    followers: Ints  # the job itself, and all that wait for it
    twins: Ints  # the jobs of the same task
    unordered: bool  # no precedence at all


class _Limits(NamedTuple):
    stations: int
    ceiling: int
    steps: int


class _Memory(NamedTuple):
    states: Ints  # [state, _DONE etc.]
    slots: Ints  # a hash table of the states
    frames: Ints


class BranchAndBound:
    """Works through the launch orders. One that is finished holds nothing better than the best plan then known."""

    def __init__(self, compiled: Compiled, memory: float) -> None:
        self._compiled, self._room = compiled, max(16, int(memory) // _BYTES_PER_STATE)
        repeats = np.bincount(compiled.arrays.model).tolist()
        orders = factorial(sum(repeats) - 1) // prod(map(factorial, repeats))
        self.hopeless = bool(np.count_nonzero(compiled.arrays.times) > _MOST_JOBS or orders > _MOST_ORDERS)
        self.finished = False
        if not self.hopeless:
            self._jobs, self._waiting = _jobs_of(compiled), launch_orders(compiled.arrays.model.tolist())
            self._sequence = next(self._waiting)

    def advance(self, ceiling: int, steps: int, halt: Ints) -> Found | None:
        """Spend some steps looking for a plan that costs less than the ceiling."""
        arrays, jobs, best = self._compiled.arrays, self._jobs, None
        frames = np.zeros((len(jobs.unit) + 2, _FIELDS + 2 * len(arrays.times)), np.int64)
        while steps > 0 and not self.finished:
            states = np.empty((min(self._room, max(1024, steps // 32)), 4), np.int64)
            slots = np.zeros(1 << (len(states) * 3 // 2).bit_length(), np.int64)
            limits, memory = _Limits(self._compiled.counts[-1], ceiling, steps), _Memory(states, slots, frames)
            used, end, complete = _search(arrays, jobs, self._sequence, limits, memory, halt)
            self.hopeless = not complete and used <= steps and len(states) == self._room  # out of memory
            steps -= used + len(slots) // 16
            if end >= 0:
                best = self._path(states, end)
                ceiling = best.cost
            if not complete:
                break
            following = next(self._waiting, None)
            if following is None:
                self.finished = True
            else:
                self._sequence = following
        return best

    def _path(self, states: Ints, end: int) -> Found:
        station_of, jobs, state = np.zeros_like(self._compiled.arrays.times), self._jobs, end
        while state:
            done = (states[state, _DONE] >> np.arange(len(jobs.unit))) & 1 == 1
            station_of[jobs.unit[done], jobs.task[done]] = states[state, _DEPTH] - 1
            state = states[state, _PARENT]
        return Found(0, int(states[end, _COST]), self._sequence, station_of)


def launch_orders(models: Sequence[int]) -> Iterator[Ints]:
    """Sequences of units, one for each cyclic order of their models. An order and its mirror image need the same
    lengths, since a length is set by the worst run of neighbouring units."""
    for order in _arrangements(list(models)):
        if all(order <= way[turn:] + way[:turn] for way in (order, order[::-1]) for turn in range(len(order))):
            yield np.argsort(np.argsort(order, kind="stable"))


def _arrangements(order: list[int]) -> Iterator[list[int]]:
    """The distinct permutations of a sorted list that keep its first item in place, in lexicographic order."""
    while True:
        yield order
        rise = next((place for place in range(len(order) - 2, 0, -1) if order[place] < order[place + 1]), None)
        if rise is None:
            return
        larger = max(place for place in range(rise, len(order)) if order[place] > order[rise])
        order[rise], order[larger] = order[larger], order[rise]
        order[rise + 1 :] = order[:rise:-1]


def _jobs_of(compiled: Compiled) -> _Jobs:
    arrays = compiled.arrays
    slowest_first = np.argsort(-arrays.times.sum(axis=1), kind="stable").tolist()
    jobs = [
        (unit, task) for unit in slowest_first for task in arrays.orders[arrays.model[unit]] if arrays.times[unit, task]
    ]
    followers = {job: 1 << number for number, job in enumerate(jobs)}
    for unit, task in reversed(jobs):
        for tail, head in compiled.arcs[arrays.model[unit]]:
            if tail == task:
                followers[unit, task] |= followers[unit, head]
    twins = [sum(1 << number for number, (_, other) in enumerate(jobs) if other == task) for _, task in jobs]
    units, tasks = (np.array(column, np.int64) for column in zip(*jobs, strict=True))
    return _Jobs(units, tasks, np.array(list(followers.values())), np.array(twins), not any(compiled.arcs))


@inline
def _take(arrays: Arrays, jobs: _Jobs, sequence: Ints, frame: Ints, job: int) -> None:
    time = arrays.times[jobs.unit[job], jobs.task[job]]
    if frame[_LEFT] & jobs.twins[job] and not frame[_TAKEN] & jobs.twins[job]:
        frame[_SPLITS] += arrays.duplication[jobs.task[job]]
    frame[_TAKEN] |= 1 << job
    frame[_LOAD] += time
    frame[_FIELDS + jobs.unit[job]] += time
    frame[_LENGTH] = length_of(frame[_FIELDS:], sequence, arrays.interval)


@inline
def _leave(arrays: Arrays, jobs: _Jobs, frame: Ints, job: int) -> None:
    leaving, rest = jobs.followers[job] & ~frame[_LEFT], _FIELDS + len(arrays.times) + jobs.unit[job]
    while leaving:
        other = lowest(leaving)
        leaving &= leaving - 1
        if frame[_TAKEN] & jobs.twins[other] and not frame[_LEFT] & jobs.twins[other]:
            frame[_SPLITS] += arrays.duplication[jobs.task[other]]
        frame[_LEFT] |= 1 << other
        frame[_REST] += arrays.times[jobs.unit[other], jobs.task[other]]
        frame[rest] += arrays.times[jobs.unit[other], jobs.task[other]]
    frame[_LONGEST_REST] = max(frame[_LONGEST_REST], frame[rest])


@inline
def _ahead(arrays: Arrays, sequence: Ints, frame: Ints, stations: int) -> int:
    """The least that the work left can cost, on this many stations or more. Together they are at least as
    long as one station that has all their work and all their time."""
    pooled = length_of(frame[_FIELDS + len(sequence) :], sequence, stations * arrays.interval)
    roomier = arrays.station_price + arrays.length_price * frame[_LONGEST_REST]
    return stations * arrays.station_price + min(arrays.length_price * pooled, roomier)


@inline
def _record(states: Ints, slots: Ints, count: int, done: int, cost: int, parent: int) -> int:
    """The row that now holds this state, or -1 if it was reached as cheaply with no more stations."""
    slot, depth = np.int64(scrambled(done) >> np.uint64(1)) & (len(slots) - 1), states[parent, _DEPTH] + 1
    while slots[slot] and states[slots[slot], _DONE] != done:
        slot = (slot + 1) & (len(slots) - 1)
    row = slots[slot]
    if row and states[row, _COST] <= cost:
        return -1
    if not row or states[row, _DEPTH] < depth:
        row = slots[slot] = count
    states[row, _DONE], states[row, _COST], states[row, _PARENT], states[row, _DEPTH] = done, cost, parent, depth
    return row


@bare_kernel
def _search(
    arrays: Arrays, jobs: _Jobs, sequence: Ints, limits: _Limits, memory: _Memory, halt: Ints
) -> tuple[int, int, bool]:
    """Returns the steps used, the last state of the best path below the ceiling or -1, and whether all was seen."""
    (most, ceiling, steps), (states, slots, frames) = limits, memory
    everything, width = (1 << len(jobs.unit)) - 1, frames.shape[1]
    states[0, _DONE] = states[0, _COST] = states[0, _DEPTH] = 0
    count, state, used, end = 1, 0, 0, -1
    while state < count:
        remaining = everything & ~states[state, _DONE]
        work = longest = run = 0
        for job in range(len(jobs.unit)):
            time = arrays.times[jobs.unit[job], jobs.task[job]] if remaining >> job & 1 else 0
            run = time + (run if job and jobs.unit[job] == jobs.unit[job - 1] else 0)
            work, longest = work + time, max(longest, run)
        for field in range(width):
            frames[0, field] = 0
        top = 0 if remaining else -1
        while top >= 0:
            used += 1
            if used > steps or count == len(states) or halt[0]:
                return used, end, False
            frame = frames[top]
            later = (max(frame[_REST], work - arrays.capacity) + arrays.capacity - 1) // arrays.capacity
            paid = states[state, _COST] + arrays.station_price + frame[_SPLITS]
            length = max(frame[_LENGTH] + frame[_LONGEST_REST], longest)
            undecided = remaining & ~(frame[_TAKEN] | frame[_LEFT])
            if (
                frame[_LOAD] > arrays.capacity
                or states[state, _DEPTH] + 1 + later > most
                or paid + later * arrays.station_price + length * arrays.length_price >= ceiling
                or (jobs.unordered and frame[_LEFT] & remaining & -remaining)  # stations then commute
            ):
                top -= 1
            elif undecided:
                top += 1
                for field in range(width):
                    frames[top, field] = frame[field]
                _leave(arrays, jobs, frame, lowest(undecided))
                _take(arrays, jobs, sequence, frames[top], lowest(undecided))
            else:
                top -= 1
                paid += frame[_LENGTH] * arrays.length_price
                if frame[_TAKEN] and paid + _ahead(arrays, sequence, frame, later) < ceiling:
                    row = _record(states, slots, count, everything & ~frame[_LEFT], paid, state)
                    count = max(count, row + 1)
                    if row >= 0 and not frame[_LEFT]:
                        ceiling, end = paid, row
        state += 1
    return used, end, True
