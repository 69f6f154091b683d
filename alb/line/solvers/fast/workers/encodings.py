"""Random keys: a priority for each block, a permutation of the workers and, optionally, the breakpoints."""

from typing import NamedTuple

import numpy as np

from alb.core.checks import Plan
from alb.core.encoding import Genomes, Keys, Scores, Segment
from alb.core.exact import Floats, Ints
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.random_numbers import stream_from
from alb.kernels.station import IN, change, empty, may_join, tally
from alb.line.instance import LineInstance
from alb.line.solvers.fast.workers.anneal import Schedule, anneal, new_state
from alb.line.solvers.fast.workers.archive import new_archive, points_of
from alb.line.solvers.fast.workers.arrays import Arrays, Compiled, measure
from alb.solvers.sequence import Sequencer

_MOVES_PER_BLOCK, _MOST_MOVES = 100, 50_000
_WARM, _COLD = 0.05, 0.002
_LEAST_SCALES = (1, 0.4, 1)  # a variation is near 0, and would otherwise outweigh the rest


class _Scratch(NamedTuple):
    ends: Ints  # [station]: where its part of the sequence ends
    loads: Ints  # [station, model]
    state: Ints  # of one station, under the rules


class BisectionKeys(Keys):
    """The paper's decoder: the sequence is split where the highest demand-weighted load is least."""

    def __init__(self, problem: LineInstance) -> None:
        self.compiled = Compiled.of(problem)
        self._stations, self._blocks = self.compiled.arrays.costs.shape
        self._sequencer = Sequencer(self._blocks, self.compiled.blocks.arcs)
        self._units = np.array(self.compiled.units, np.float64)
        self.segments = (Segment("priority", self._blocks), Segment("permutation", self._stations))

    def evaluate(self, genomes: Genomes) -> Scores:
        _, _, values, violation = self._decoded(genomes)
        return Scores(np.ascontiguousarray((values * self._units)[:, self.compiled.columns]), violation)

    def decode(self, genome: Genomes) -> Plan:
        station_of, worker_at, _, _ = self._decoded(genome[None])
        return self.compiled.plan(station_of[0], worker_at[0])

    def keys_for(self, station_of: Ints, worker_at: Ints) -> Genomes:
        """Keys that take the blocks and the workers in the order of these plans."""
        keys = np.full((len(station_of), self.size), 0.5)
        keys[:, : self._blocks] = 1 - (station_of + 0.5) / (self._stations + 1)
        keys[:, self._blocks : self._blocks + self._stations] = (worker_at + 0.5) / self._stations
        return keys

    def improve(self, genomes: Genomes, rng: np.random.Generator) -> None:
        """A short anneal on the weighted sum that the line asks for, or else on a random one."""
        arrays, (station_of, worker_at, values, _) = self.compiled.arrays, self._decoded(genomes)
        steps, halt = min(_MOVES_PER_BLOCK * self._blocks, _MOST_MOVES), np.zeros(1, np.int64)
        for row in range(len(genomes)):
            archive = new_archive(self.compiled)
            weights = archive.weights
            if not weights.any():
                weights = archive.active * rng.dirichlet(np.ones(3)) / np.maximum(values[row], _LEAST_SCALES)
            cycle, variation, cost = weights.tolist()
            schedule = Schedule(cycle, variation, cost, 0.8, _WARM, _COLD, steps)
            anneal(
                arrays, new_state(arrays, station_of[row], worker_at[row]), archive, schedule, stream_from(rng), halt
            )
            if archive.size[0]:
                best = (points_of(archive) @ weights).argmin()
                station_of[row], worker_at[row] = archive.station_of[best], archive.worker_at[best]
        self.adopt_gains(genomes, self.keys_for(station_of, worker_at))

    def _shifts(self, genomes: Genomes) -> Ints:
        return np.zeros((len(genomes), self._stations - 1), np.int64)

    def _decoded(self, genomes: Genomes) -> tuple[Ints, Ints, Floats, Floats]:
        arrays, orders = self.compiled.arrays, self._sequencer(genomes)
        worker_at = genomes[:, self._blocks : self._blocks + self._stations].argsort(kind="stable").argsort()
        station_of, scores = np.empty_like(orders), Scores(np.empty((len(genomes), 3)), np.empty(len(genomes)))
        ends, loads = np.empty(self._stations, np.int64), np.empty((self._stations, len(arrays.mix)), np.int64)
        scratch = _Scratch(ends, loads, arrays.rules.new_states(1)[0])
        _decode(arrays, scratch, orders, worker_at, self._shifts(genomes), station_of, scores)
        return station_of, worker_at, *scores


class BreakpointKeys(BisectionKeys):
    """A further key for each breakpoint moves it from where bisection puts it, so that every plan can be reached.

    Keys near 0.5 leave it there, and 0 and 1 send it to the ends of the sequence. Random keys move about two
    breakpoints, so a first population is still roughly balanced.
    """

    def __init__(self, problem: LineInstance) -> None:
        super().__init__(problem)
        if self._stations > 1:
            self.segments = (*self.segments, Segment("value", self._stations - 1))

    def _shifts(self, genomes: Genomes) -> Ints:
        lean = 2 * genomes[:, self._blocks + self._stations :] - 1
        shifts = 2 / self._stations * lean / np.maximum(1 - np.abs(lean), 1e-12)
        return np.clip(shifts, -self._blocks, self._blocks).astype(np.int64, order="C")


@inline
def _fill(arrays: Arrays, order: Ints, worker_at: Ints, capacity: int, scratch: _Scratch) -> int:
    """Fill each station in turn as far as it goes. Return the highest load if all blocks fit, and otherwise the least
    capacity that would change anything, or -1 if none would."""
    rules, ends, position, peak, wanted = arrays.rules, scratch.ends, 0, 0, -1
    for station in range(len(worker_at)):
        worker, load = worker_at[station], 0
        if rules.active:
            empty(rules, scratch.state)
        while position < len(order):
            block = order[position]
            if arrays.unable[worker, block] or (rules.active and not may_join(rules, scratch.state, block, station)):
                break
            fuller = load + arrays.mixed[worker, block]
            if fuller > capacity:
                wanted = fuller if wanted < 0 else min(wanted, fuller)
                break
            if rules.active:
                tally(rules, scratch.state, block, IN)
            load, position = fuller, position + 1
        ends[station], peak = position, max(peak, load)
    return peak if position == len(order) else wanted


@inline
def _bisect(arrays: Arrays, order: Ints, worker_at: Ints, low: int, high: int, scratch: _Scratch) -> None:
    """Leave in `ends` the split for the least capacity that takes all blocks, or the longest split if none does."""
    capacity, ends = min(high, 2 * low), scratch.ends
    while True:
        outcome = _fill(arrays, order, worker_at, capacity, scratch)
        if ends[len(ends) - 1] == len(order):
            high = outcome
            if low >= high:
                return
        elif outcome < 0:
            return
        else:
            low = outcome
        capacity = min(2 * low, (low + high) // 2)


@bare_kernel
def _decode(
    arrays: Arrays, scratch: _Scratch, orders: Ints, workers: Ints, shifts: Ints, stations: Ints, scores: Scores
) -> None:
    (count, blocks), (ends, loads, state), (values, violation) = arrays.mixed.shape, scratch, scores
    least, most = 0, 0
    for block in range(blocks):
        quickest = slowest = arrays.mixed[0, block]
        for worker in range(count):
            quickest, slowest = min(quickest, arrays.mixed[worker, block]), max(slowest, arrays.mixed[worker, block])
        least, most = least + quickest, most + slowest
    for row in range(len(orders)):
        order, worker_at, station_of = orders[row], workers[row], stations[row]
        _bisect(arrays, order, worker_at, least // count, most, scratch)
        faults, cost, position = blocks - ends[count - 1], 0, 0
        for station in range(count):
            worker = worker_at[station]
            end = min(blocks, ends[station] + shifts[row, station]) if station + 1 < count else blocks
            for model in range(len(arrays.mix)):
                loads[station, model] = 0
            empty(arrays.rules, state)
            while position < end:
                block = order[position]
                station_of[block] = station
                faults += arrays.unable[worker, block]
                if arrays.rules.active:
                    faults += change(arrays.rules, state, block, station, IN)
                cost += arrays.costs[worker, block]
                for model in range(len(arrays.mix)):
                    loads[station, model] += arrays.times[worker, block, model]
                position += 1
        cycle, variation, _ = measure(arrays.mix, loads)
        values[row, 0], values[row, 1], values[row, 2], violation[row] = cycle, variation, cost, faults
