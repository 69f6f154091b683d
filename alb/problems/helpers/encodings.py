"""The paper's random keys: a priority for each block and a switch for each helper. A heuristic picks the crews."""

from typing import NamedTuple

import numpy as np

from alb.core.checks import Plan
from alb.core.encoding import Genomes, Keys, Scores, Segment
from alb.core.exact import Ints
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.station import EXCESS, IN, empty, tally
from alb.problems.helpers.arrays import Arrays, Compiled, Layout, blank_layout
from alb.problems.helpers.instance import HelpersInstance
from alb.problems.helpers.loads import add_task, spare_helper
from alb.solvers.sequence import Sequencer


class _Scratch(NamedTuple):
    """The decoder's scratch arrays."""

    sequence: Ints  # tasks, station by station
    starts: Ints  # where each station's begin
    loads: Ints
    able: Ints  # [station, worker]: how many of the station's tasks the worker can do
    candidates: Ints  # [station]: the free workers who can do them all; -1 once it has its crew
    doers: Ints  # [task]: how many of the crew can do it
    common: Ints  # [worker]: 1 if able to do all the latest tasks
    state: Ints  # of the open station, under the rules


class CrewKeys(Keys):
    def __init__(self, problem: HelpersInstance) -> None:
        self._compiled = Compiled.of(problem)
        arrays = self._compiled.arrays
        (tasks, workers), self._blocks = arrays.skilled.shape, len(arrays.pinned)
        self._sequencer = Sequencer(self._blocks, self._compiled.blocks.arcs)
        self.segments = (Segment("priority", self._blocks), Segment("switch", tasks))
        stations = self._blocks + int(arrays.pinned.max()) + 2
        shapes = (tasks, stations + 1, arrays.times.shape[1], (stations, workers), stations, tasks, workers)
        self._scratch = _Scratch(*(np.zeros(shape, np.int64) for shape in shapes), *arrays.rules.new_states(1))
        self._layout = blank_layout(arrays)

    def evaluate(self, genomes: Genomes) -> Scores:
        arrays, scores = self._compiled.arrays, Scores(np.empty((len(genomes), 1)), np.empty(len(genomes)))
        switches = (genomes[:, self._blocks : self._blocks + len(arrays.times)] > 0.5).astype(np.int64, order="C")
        _decode(arrays, self._scratch, self._layout, self._sequencer(genomes), switches, self._breaks(genomes), scores)
        return Scores(scores.objectives * float(self._compiled.unit), scores.violation)

    def decode(self, genome: Genomes) -> Plan:
        self.evaluate(genome[None])
        return self._compiled.plan(self._layout)

    def _breaks(self, genomes: Genomes) -> Ints:
        return np.zeros((len(genomes), self._blocks), np.int64)


class BreakKeys(CrewKeys):
    """A further key for each block can open a station early, which scarce skills or a pin may call for.

    Random keys do so about once.
    """

    def __init__(self, problem: HelpersInstance) -> None:
        super().__init__(problem)
        self.segments = (*self.segments, Segment("value", self._blocks))

    def _breaks(self, genomes: Genomes) -> Ints:
        return (genomes[:, -self._blocks :] > 1 - 1 / (self._blocks + 1)).astype(np.int64, order="C")


@bare_kernel
def _decode(
    arrays: Arrays, scratch: _Scratch, layout: Layout, orders: Ints, switches: Ints, breaks: Ints, scores: Scores
) -> None:
    for row in range(len(orders)):
        stations, faults = _cut(arrays, scratch, layout, orders[row], switches[row], breaks[row])
        _hire_all_rounders(arrays, scratch, layout, stations)
        cost = stations * arrays.station_cost
        for station in range(stations):
            first, end = scratch.starts[station], scratch.starts[station + 1]
            if scratch.candidates[station] >= 0:
                faults += _hire_team(arrays, scratch, layout, station)
            helpers, overloaded = _dismiss_spare_helpers(arrays, scratch, layout, first, end)
            people = helpers
            for worker in range(len(layout.post_of)):
                if layout.post_of[worker] == station:
                    people, cost = people + 1, cost + arrays.salary[worker]
            cost += helpers * arrays.helper_cost
            faults += overloaded + max(0, people - arrays.max_people)
            faults += max(0, end - first + helpers - arrays.max_assignments)
        scores.objectives[row, 0], scores.violation[row] = cost, faults


@inline
def _cut(
    arrays: Arrays, scratch: _Scratch, layout: Layout, order: Ints, switches: Ints, breaks: Ints
) -> tuple[int, int]:
    """Open a station wherever the next block does not fit. Return the number of stations and of missed pins."""
    for task in range(len(switches)):
        layout.station_of[task] = -1
        layout.helped[task] = switches[task] if min(arrays.max_assignments, arrays.max_people) > 1 else 0
        for model in range(len(scratch.loads)):
            layout.helped[task] |= arrays.times[task, model] > arrays.cycle
    station, placed, helpers, workers, missed = -1, 0, 0, 0, 0
    for block in order:
        first, end, pin = arrays.block_at[block], arrays.block_at[block + 1], arrays.pinned[block]
        opening = station < max(pin, 0)
        if arrays.rules.active:
            tally(arrays.rules, scratch.state, block, IN)
            opening |= scratch.state[EXCESS] > 0
        opening |= breaks[block] > 0 and pin != station
        while True:
            if opening:
                for opened in range(station + 1, max(station + 1, pin) + 1):
                    station, scratch.starts[opened] = opened, placed
                for model in range(len(scratch.loads)):
                    scratch.loads[model] = 0
                helpers = workers = 0
                if arrays.rules.active:
                    empty(arrays.rules, scratch.state)
                    tally(arrays.rules, scratch.state, block, IN)
            fits = True
            for task in range(first, end):
                fits &= add_task(arrays, scratch.loads, task, layout.helped[task], IN)
                helpers += layout.helped[task]
                if arrays.max_people < 2 * len(switches):
                    workers += _needs_another(arrays, scratch, task, workers == 0)
            tasks = placed + end - first - scratch.starts[station]
            if opening or (fits and helpers <= min(arrays.max_assignments - tasks, arrays.max_people - workers)):
                break
            opening = True
        for task in range(first, end):
            layout.station_of[task], scratch.sequence[placed] = station, task
            placed += 1
        missed += station - pin if pin >= 0 else 0
    scratch.starts[station + 1] = placed
    return station + 1, missed


@inline
def _needs_another(arrays: Arrays, scratch: _Scratch, task: int, empty: bool) -> int:
    """For `max_people`, a guess at the crew: one more worker whenever no one can do all the tasks since the last."""
    shared = 0
    for worker in range(0 if empty else len(scratch.common)):
        scratch.common[worker] &= arrays.skilled[task, worker]
        shared |= scratch.common[worker]
    for worker in range(0 if shared else len(scratch.common)):
        scratch.common[worker] = arrays.skilled[task, worker]
    return 1 - shared


@inline
def _hire_all_rounders(arrays: Arrays, scratch: _Scratch, layout: Layout, stations: int) -> None:
    """The station with the fewest candidates takes the cheapest of them, until no station has any."""
    workers = len(layout.post_of)
    for worker in range(workers):
        layout.post_of[worker] = -1
    for station in range(stations):
        tasks, candidates = scratch.starts[station + 1] - scratch.starts[station], 0
        for worker in range(workers):
            scratch.able[station, worker] = 0
        for place in range(scratch.starts[station], scratch.starts[station + 1]):
            for worker in range(workers):
                scratch.able[station, worker] += arrays.skilled[scratch.sequence[place], worker]
        for worker in range(workers):
            candidates += scratch.able[station, worker] == tasks
        scratch.candidates[station] = candidates if tasks else -1
    while True:
        chosen, worker = -1, 0
        for station in range(stations):
            if scratch.candidates[station] > 0 and (
                chosen < 0 or scratch.candidates[station] < scratch.candidates[chosen]
            ):
                chosen = station
        if chosen < 0:
            return
        while (
            layout.post_of[worker] >= 0
            or scratch.able[chosen, worker] < scratch.starts[chosen + 1] - scratch.starts[chosen]
        ):
            worker += 1
        layout.post_of[worker], scratch.candidates[chosen] = chosen, -1
        for station in range(stations):
            if scratch.candidates[station] > 0:
                scratch.candidates[station] -= (
                    scratch.able[station, worker] == scratch.starts[station + 1] - scratch.starts[station]
                )


@inline
def _hire_team(arrays: Arrays, scratch: _Scratch, layout: Layout, station: int) -> int:
    """Hire whoever covers the most open tasks, the cheapest on a tie. Return how many tasks stay open."""
    first, end, workers = scratch.starts[station], scratch.starts[station + 1], len(layout.post_of)
    waiting = end - first
    for place in range(first, end):
        scratch.doers[place] = 0
    while waiting:
        chosen, most = -1, 0
        for worker in range(workers):
            if layout.post_of[worker] < 0 and scratch.able[station, worker] > most:
                chosen, most = worker, scratch.able[station, worker]
        if chosen < 0:
            break
        layout.post_of[chosen], waiting = station, waiting - most
        for place in range(first, end):
            if arrays.skilled[scratch.sequence[place], chosen]:
                scratch.doers[place] += 1
                for worker in range(workers if scratch.doers[place] == 1 else 0):
                    scratch.able[station, worker] -= arrays.skilled[scratch.sequence[place], worker]
    # A plan gives each task to the first of the crew who can do it, so everyone kept must have a task of their own.
    for worker in range(workers - 1, -1, -1):
        spare = layout.post_of[worker] == station
        for place in range(first, end if spare else first):
            spare &= scratch.doers[place] > 1 or not arrays.skilled[scratch.sequence[place], worker]
        for place in range(first, end if spare else first):
            scratch.doers[place] -= arrays.skilled[scratch.sequence[place], worker]
            layout.post_of[worker] = -1
    return waiting


@inline
def _dismiss_spare_helpers(arrays: Arrays, scratch: _Scratch, layout: Layout, first: int, end: int) -> tuple[int, int]:
    """Return how many helpers the station keeps, and 1 if it is overloaded."""
    fits, helpers = True, 0
    for model in range(len(scratch.loads)):
        scratch.loads[model] = 0
    for place in range(first, end):
        fits = add_task(arrays, scratch.loads, scratch.sequence[place], layout.helped[scratch.sequence[place]], IN)
    for place in range(first, end):
        task = scratch.sequence[place]
        if layout.helped[task] and spare_helper(arrays, scratch.loads, task):
            layout.helped[task] = 0
            for model in range(len(scratch.loads)):
                scratch.loads[model] += arrays.savings[task, model]
        helpers += layout.helped[task]
    return helpers, 1 - fits
