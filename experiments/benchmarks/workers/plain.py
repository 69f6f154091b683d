"""gp-siff in plain Python, on lists, as the yardstick for speed. It knows no zoning and no `inf`."""

import heapq
import random
from math import sqrt
from operator import le
from typing import NamedTuple

from alb.core.precedence import neighbours
from alb.line.solvers.fast.workers.arrays import Compiled

Point = tuple[float, ...]


class Individual(NamedTuple):
    keys: list[float]
    line_up: list[int]
    point: Point


class PlainGpSiff:
    def __init__(self, compiled: Compiled, seed: int) -> None:
        arrays = compiled.arrays
        self._times, self._mixed, self._costs = arrays.times.tolist(), arrays.mixed.tolist(), arrays.costs.tolist()
        self._mix, self._units = arrays.mix.tolist(), [float(unit) for unit in compiled.units]
        self._successors = neighbours(arrays.graph.size, compiled.blocks.arcs)
        self._waiting = (
            arrays.graph.starts[: arrays.graph.size + 1][1:] - arrays.graph.starts[: arrays.graph.size + 1][:-1]
        ).tolist()
        # The paper's equation 16.
        self._low = int(arrays.mixed.min(axis=0).sum()) // len(self._times)
        self._high = int(arrays.mixed.max(axis=0).sum()) // len(self._times) + int(arrays.mixed.max()) + 1
        self._random = random.Random(seed)
        self.evaluations = 0
        self.archive: list[Point] = []

    def run(self, size: int, generations: int, crossover: float, mutation: float, immigration: float) -> None:
        rng, immigrants = self._random, round(size * immigration)
        population = [self.newcomer() for _ in range(size)]
        ranked = list(zip(_fitness(population), population, strict=True))
        for _ in range(generations):
            parents = [individual for _, individual in ranked]
            pool = [individual for _, individual in sorted(ranked, key=lambda entry: entry[0])[immigrants:]]
            for one, other in zip(parents[::2], parents[1::2], strict=False):
                if rng.random() < crossover:
                    share, cut = rng.random(), rng.randrange(1, len(one.line_up))
                    pool += [self._crossed(one, other, share, cut), self._crossed(other, one, share, cut)]
            pool += [self._mutant(parent) for parent in parents if rng.random() < mutation]
            pool += [self.newcomer() for _ in range(immigrants)]
            entries = list(zip(_fitness(pool), pool, strict=True))
            ranked = [max(rng.choices(entries, k=2), key=lambda entry: entry[0]) for _ in range(size)]

    def newcomer(self) -> Individual:
        workers = len(self._times)
        return self._born([self._random.random() for _ in self._waiting], self._random.sample(range(workers), workers))

    def _crossed(self, own: Individual, other: Individual, share: float, cut: int) -> Individual:
        keys = [share * a + (1 - share) * b for a, b in zip(own.keys, other.keys, strict=True)]
        mapped = dict(zip(sorted(other.line_up[cut:]), sorted(own.line_up[cut:]), strict=True))
        return self._born(keys, own.line_up[:cut] + [mapped[worker] for worker in other.line_up[cut:]])

    def _mutant(self, parent: Individual) -> Individual:
        keys, line_up = parent.keys.copy(), parent.line_up.copy()
        genes: list = keys if self._random.random() < 0.5 else line_up
        one, other = self._random.sample(range(len(genes)), 2)
        genes[one], genes[other] = genes[other], genes[one]
        return self._born(keys, line_up)

    def _born(self, keys: list[float], line_up: list[int]) -> Individual:
        point = self._point(self._split(self._sequence(keys), line_up), line_up)
        self.evaluations += 1
        if not any(all(map(le, other, point)) for other in self.archive):
            self.archive = [other for other in self.archive if not all(map(le, point, other))] + [point]
        return Individual(keys, line_up, point)

    def _sequence(self, keys: list[float]) -> list[int]:
        waiting, order = self._waiting.copy(), []
        ready = sorted((-keys[task], task) for task, count in enumerate(waiting) if count == 0)
        while ready:
            order.append(heapq.heappop(ready)[1])
            for task in self._successors[order[-1]]:
                waiting[task] -= 1
                if waiting[task] == 0:
                    heapq.heappush(ready, (-keys[task], task))
        return order

    def _split(self, order: list[int], line_up: list[int]) -> list[list[int]]:
        low, high = self._low, self._high
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if self._ends(order, line_up, middle)[-1] == len(order) else (middle + 1, high)
        ends = self._ends(order, line_up, low)
        return [order[start:end] for start, end in zip([0, *ends], ends, strict=False)]

    def _ends(self, order: list[int], line_up: list[int], capacity: int) -> list[int]:
        ends, position, count = [], 0, len(order)
        for worker in line_up:
            times, room = self._mixed[worker], capacity
            while position < count and (room := room - times[order[position]]) >= 0:
                position += 1
            ends.append(position)
        return ends

    def _point(self, stations: list[list[int]], line_up: list[int]) -> Point:
        staffed, idle = list(zip(line_up, stations, strict=True)), [0] * len(self._mix)
        loads = [
            list(map(sum, zip(idle, *(self._times[w][task] for task in tasks), strict=True))) for w, tasks in staffed
        ]
        cycle, spread = 0, 0.0
        for part, column in zip(self._mix, zip(*loads, strict=True), strict=True):
            mean = sum(column) / len(column)
            cycle += part * max(column)
            spread += part * sqrt(sum((load - mean) ** 2 for load in column) / len(column))
        cost = sum(self._costs[worker][task] for worker, tasks in staffed for task in tasks)
        return cycle * self._units[0], spread / cycle, cost * self._units[2]


def _fitness(individuals: list[Individual]) -> list[int]:
    points = [individual.point for individual in individuals]
    merit = [len(points)] * len(points)
    for row, (a, b, c) in enumerate(points):
        for other, (x, y, z) in enumerate(points[:row]):
            if outcome := (a <= x and b <= y and c <= z) - (x <= a and y <= b and z <= c):
                merit[row] += outcome
                merit[other] -= outcome
    return merit
