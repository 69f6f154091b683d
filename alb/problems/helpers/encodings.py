"""The paper's random keys: a priority for each block and a switch for each helper. A heuristic picks the crews."""

from typing import NamedTuple

import numpy as np

from alb.core.checks import Plan
from alb.core.encoding import Floats, Genomes, Keys, Scores, Segment
from alb.core.jit import bare_kernel, inline
from alb.core.sequence import Sequencer
from alb.problems.helpers.crewing import Compiled, Crewing, Ints, Layout, blank_layout
from alb.problems.helpers.problem import Helpers
from alb.problems.helpers.rules import IN, add_task, clashes, spare_helper


class _Desk(NamedTuple):
    """The decoder's scratch arrays."""

    sequence: Ints  # tasks, station by station
    starts: Ints  # where each station's begin
    loads: Ints
    able: Ints  # [station, worker]: how many of the station's tasks the worker can do
    candidates: Ints  # [station]: the free workers who can do them all; -1 once it has its crew
    doers: Ints  # [task]: how many of the crew can do it
    common: Ints  # [worker]: 1 if able to do all the latest tasks


class CrewKeys(Keys):
    def __init__(self, problem: Helpers) -> None:
        self._compiled = Compiled.of(problem)
        crewing = self._compiled.crewing
        (tasks, workers), self._blocks = crewing.skilled.shape, len(crewing.pinned)
        self._sequencer = Sequencer(self._blocks, self._compiled.blocks.arcs)
        self.segments = (Segment("priority", self._blocks), Segment("switch", tasks))
        stations = self._blocks + int(crewing.pinned.max()) + 2
        shapes = (tasks, stations + 1, crewing.times.shape[1], (stations, workers), stations, tasks, workers)
        self._desk = _Desk(*(np.zeros(shape, np.int64) for shape in shapes))
        self._layout = blank_layout(crewing)

    def evaluate(self, genomes: Genomes) -> Scores:
        crewing, costs, violation = self._compiled.crewing, np.empty((len(genomes), 1)), np.empty(len(genomes))
        switches = (genomes[:, self._blocks : self._blocks + len(crewing.times)] > 0.5).astype(np.int64, order="C")
        orders = self._sequencer(genomes)
        _decode(crewing, self._desk, self._layout, orders, switches, self._breaks(genomes), costs, violation)
        return Scores(costs * float(self._compiled.unit), violation)

    def decode(self, genome: Genomes) -> Plan:
        self.evaluate(genome[None])
        return self._compiled.plan(self._layout)

    def _breaks(self, genomes: Genomes) -> Ints:
        return np.zeros((len(genomes), self._blocks), np.int64)


class BreakKeys(CrewKeys):
    """A further key for each block can open a station early, which scarce skills or a pin may call for.

    Random keys do so about once.
    """

    def __init__(self, problem: Helpers) -> None:
        super().__init__(problem)
        self.segments = (*self.segments, Segment("value", self._blocks))

    def _breaks(self, genomes: Genomes) -> Ints:
        return (genomes[:, -self._blocks :] > 1 - 1 / (self._blocks + 1)).astype(np.int64, order="C")


@bare_kernel
def _decode(
    crewing: Crewing,
    desk: _Desk,
    layout: Layout,
    orders: Ints,
    switches: Ints,
    breaks: Ints,
    costs: Floats,
    violation: Floats,
) -> None:
    for row in range(len(orders)):
        stations, faults = _cut(crewing, desk, layout, orders[row], switches[row], breaks[row])
        _hire_all_rounders(crewing, desk, layout, stations)
        cost = stations * crewing.station_cost
        for station in range(stations):
            first, end = desk.starts[station], desk.starts[station + 1]
            if desk.candidates[station] >= 0:
                faults += _hire_team(crewing, desk, layout, station)
            helpers, overloaded = _dismiss_spare_helpers(crewing, desk, layout, first, end)
            people = helpers
            for worker in range(len(layout.post_of)):
                if layout.post_of[worker] == station:
                    people, cost = people + 1, cost + crewing.salary[worker]
            cost += helpers * crewing.helper_cost
            faults += overloaded + max(0, people - crewing.max_people)
            faults += max(0, end - first + helpers - crewing.max_assignments)
        costs[row, 0], violation[row] = cost, faults


@inline
def _cut(crewing: Crewing, desk: _Desk, layout: Layout, order: Ints, switches: Ints, breaks: Ints) -> tuple[int, int]:
    """Open a station wherever the next block does not fit. Return the number of stations and of missed pins."""
    for task in range(len(switches)):
        layout.station_of[task] = -1
        layout.helped[task] = switches[task] if min(crewing.max_assignments, crewing.max_people) > 1 else 0
        for model in range(len(desk.loads)):
            layout.helped[task] |= crewing.times[task, model] > crewing.cycle
    station, placed, helpers, workers, missed = -1, 0, 0, 0, 0
    for block in order:
        first, end, pin = crewing.block_at[block], crewing.block_at[block + 1], crewing.pinned[block]
        opening = station < max(pin, 0) or clashes(crewing, layout.station_of, block, station) > 0
        opening |= breaks[block] > 0 and pin != station
        while True:
            if opening:
                for opened in range(station + 1, max(station + 1, pin) + 1):
                    station, desk.starts[opened] = opened, placed
                for model in range(len(desk.loads)):
                    desk.loads[model] = 0
                helpers = workers = 0
            fits = True
            for task in range(first, end):
                fits &= add_task(crewing, desk.loads, task, layout.helped[task], IN)
                helpers += layout.helped[task]
                if crewing.max_people < 2 * len(switches):
                    workers += _needs_another(crewing, desk, task, workers == 0)
            tasks = placed + end - first - desk.starts[station]
            if opening or (fits and helpers <= min(crewing.max_assignments - tasks, crewing.max_people - workers)):
                break
            opening = True
        for task in range(first, end):
            layout.station_of[task], desk.sequence[placed] = station, task
            placed += 1
        missed += station - pin if pin >= 0 else 0
    desk.starts[station + 1] = placed
    return station + 1, missed


@inline
def _needs_another(crewing: Crewing, desk: _Desk, task: int, empty: bool) -> int:
    """For `max_people`, a guess at the crew: one more worker whenever no one can do all the tasks since the last."""
    shared = 0
    for worker in range(0 if empty else len(desk.common)):
        desk.common[worker] &= crewing.skilled[task, worker]
        shared |= desk.common[worker]
    for worker in range(0 if shared else len(desk.common)):
        desk.common[worker] = crewing.skilled[task, worker]
    return 1 - shared


@inline
def _hire_all_rounders(crewing: Crewing, desk: _Desk, layout: Layout, stations: int) -> None:
    """The station with the fewest candidates takes the cheapest of them, until no station has any."""
    workers = len(layout.post_of)
    for worker in range(workers):
        layout.post_of[worker] = -1
    for station in range(stations):
        tasks, candidates = desk.starts[station + 1] - desk.starts[station], 0
        for worker in range(workers):
            desk.able[station, worker] = 0
        for place in range(desk.starts[station], desk.starts[station + 1]):
            for worker in range(workers):
                desk.able[station, worker] += crewing.skilled[desk.sequence[place], worker]
        for worker in range(workers):
            candidates += desk.able[station, worker] == tasks
        desk.candidates[station] = candidates if tasks else -1
    while True:
        chosen, worker = -1, 0
        for station in range(stations):
            if desk.candidates[station] > 0 and (chosen < 0 or desk.candidates[station] < desk.candidates[chosen]):
                chosen = station
        if chosen < 0:
            return
        while layout.post_of[worker] >= 0 or desk.able[chosen, worker] < desk.starts[chosen + 1] - desk.starts[chosen]:
            worker += 1
        layout.post_of[worker], desk.candidates[chosen] = chosen, -1
        for station in range(stations):
            if desk.candidates[station] > 0:
                desk.candidates[station] -= (
                    desk.able[station, worker] == desk.starts[station + 1] - desk.starts[station]
                )


@inline
def _hire_team(crewing: Crewing, desk: _Desk, layout: Layout, station: int) -> int:
    """Hire whoever covers the most open tasks, the cheapest on a tie. Return how many tasks stay open."""
    first, end, workers = desk.starts[station], desk.starts[station + 1], len(layout.post_of)
    waiting = end - first
    for place in range(first, end):
        desk.doers[place] = 0
    while waiting:
        chosen, most = -1, 0
        for worker in range(workers):
            if layout.post_of[worker] < 0 and desk.able[station, worker] > most:
                chosen, most = worker, desk.able[station, worker]
        if chosen < 0:
            break
        layout.post_of[chosen], waiting = station, waiting - most
        for place in range(first, end):
            if crewing.skilled[desk.sequence[place], chosen]:
                desk.doers[place] += 1
                for worker in range(workers if desk.doers[place] == 1 else 0):
                    desk.able[station, worker] -= crewing.skilled[desk.sequence[place], worker]
    # A plan gives each task to the first of the crew who can do it, so everyone kept must have a task of their own.
    for worker in range(workers - 1, -1, -1):
        spare = layout.post_of[worker] == station
        for place in range(first, end if spare else first):
            spare &= desk.doers[place] > 1 or not crewing.skilled[desk.sequence[place], worker]
        for place in range(first, end if spare else first):
            desk.doers[place] -= crewing.skilled[desk.sequence[place], worker]
            layout.post_of[worker] = -1
    return waiting


@inline
def _dismiss_spare_helpers(crewing: Crewing, desk: _Desk, layout: Layout, first: int, end: int) -> tuple[int, int]:
    """Return how many helpers the station keeps, and 1 if it is overloaded."""
    fits, helpers = True, 0
    for model in range(len(desk.loads)):
        desk.loads[model] = 0
    for place in range(first, end):
        fits = add_task(crewing, desk.loads, desk.sequence[place], layout.helped[desk.sequence[place]], IN)
    for place in range(first, end):
        task = desk.sequence[place]
        if layout.helped[task] and spare_helper(crewing, desk.loads, task):
            layout.helped[task] = 0
            for model in range(len(desk.loads)):
                desk.loads[model] += crewing.savings[task, model]
        helpers += layout.helped[task]
    return helpers, 1 - fits
