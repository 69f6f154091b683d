"""Evaluators of the station chromosome in plain Python, for a line with fixed stations and no zoning."""

from heapq import heapify, heappop, heappush

from alb.core.exact import NEVER
from alb.core.precedence import neighbours
from alb.line.instance import LineInstance


class PlainDecoder:
    def __init__(self, problem: LineInstance) -> None:
        line, array = problem.line, problem.times.array
        self._tasks, self._order, self._unit = len(line.tasks), line.order, float(problem.times.ticks.unit)
        self._before, self._after = line.predecessors, neighbours(self._tasks, line.arcs)
        self._times: list[list[list[int]]] = array.tolist()
        self._costs, self._nothing = [float(cost) for cost in problem.model.staff.wages or ()], [0] * array.shape[2]
        fastest = array.min(axis=0)
        self._sizes = fastest.max(axis=1).tolist()
        self._paces = [1 / (own * (own < NEVER) + fastest * (own == NEVER)).sum(axis=0).max().item() for own in array]

    def pushed(self, genes: list[int]) -> tuple[float, float]:
        """The least that makes a plan: move tasks behind their predecessors, and hire a type that can do them."""
        types = genes[self._tasks :]
        for task in self._order:
            for other in self._before[task]:
                genes[task] = max(genes[task], genes[other])
            while self._times[types[genes[task]]][task][0] == NEVER:
                types[genes[task]] -= 1
        genes[self._tasks :] = types
        loads = [list(self._nothing) for _ in types]
        for task in self._order:
            for model, time in enumerate(self._times[types[genes[task]]][task]):
                loads[genes[task]][model] += time
        return self._unit * max(map(max, loads)), sum(self._costs[worker] for worker in types)

    def refilled(self, genes: list[int]) -> tuple[float, float]:
        """The product's repair, step for step."""
        order, types = self._sequence(genes), genes[self._tasks :]
        cycle, stations = self._shortest(order, types)
        if not stations:
            cycle, stations = self._shortest(order, [0] * len(types))
        for number, tasks in enumerate(stations):
            for task in tasks:
                genes[task] = number
            fitting = [worker for worker in range(len(self._costs)) if self._peak(worker, tasks) <= cycle]
            genes[self._tasks + number] = types[number] = min(fitting, key=self._costs.__getitem__)
        return self._unit * max(map(self._peak, types, stations)), sum(self._costs[worker] for worker in types)

    def _peak(self, worker: int, tasks: list[int]) -> int:
        return max(map(sum, zip(self._nothing, *(self._times[worker][task] for task in tasks), strict=True)))

    def _sequence(self, genes: list[int]) -> list[int]:
        waiting = [len(tasks) for tasks in self._before]
        ready = [(genes[task], -self._sizes[task], task) for task in range(self._tasks) if not waiting[task]]
        heapify(ready)
        order = []
        while ready:
            order.append(heappop(ready)[2])
            for task in self._after[order[-1]]:
                waiting[task] -= 1
                if not waiting[task]:
                    heappush(ready, (genes[task], -self._sizes[task], task))
        return order

    def _shortest(self, order: list[int], types: list[int]) -> tuple[int, list[list[int]]]:
        low, high, best = max(self._sizes), NEVER, []
        probe = max(low, int(1.02 / sum(self._paces[worker] for worker in types)))
        step = probe // 64 + 1
        while low < high:
            stations, peak, differs = self._fill(order, types, probe)
            if stations:
                best, high = stations, peak
                probe = max((low + high) // 2, high - step)
            else:
                low = differs
                probe = min((low + high) // 2, low + step)
            step *= 2
        return high, best

    def _fill(self, order: list[int], types: list[int], capacity: int) -> tuple[list[list[int]], int, int]:
        placed: set[int] = set()
        stations, peak, differs = [], 0, NEVER
        for worker in types:
            times, load, tasks, rest = self._times[worker], self._nothing, [], []
            for task in order:
                if placed.issuperset(self._before[task]):
                    trial = [have + time for have, time in zip(load, times[task], strict=True)]
                    if max(trial) <= capacity:
                        load = trial
                        placed.add(task)
                        tasks.append(task)
                        continue
                    differs = min(differs, max(trial))
                rest.append(task)
            stations.append(tasks)
            order, peak = rest, max(peak, *load)
        return [] if order else stations, peak, differs
