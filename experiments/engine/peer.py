"""What a peer is given, and what it gives back. Its plan then passes the same checker as ours."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from alb.core.checks import Plan
from alb.core.exact import NEVER
from alb.core.precedence import neighbours, reverse
from alb.search.bits import Ints


@dataclass(frozen=True)
class Data:
    """A single-model line with either a capacity or a number of stations."""

    times: Ints  # [worker, task]
    costs: list[int]
    order: tuple[int, ...]
    predecessors: list[list[int]]
    successors: list[list[int]]
    capacity: int | None
    stations: int
    u_shaped: bool

    @classmethod
    def of(cls, instance: Any) -> "Data":
        times, line = instance.times.array[:, :, 0], instance.line
        cycle_time = getattr(instance, "cycle_time", None)
        return cls(
            times,
            [int(cost) for cost in instance.costs] if instance.kind == "hierarchical" else [1],
            line.order,
            neighbours(len(line.tasks), reverse(line.arcs)),
            neighbours(len(line.tasks), line.arcs),
            cycle_time and instance.times.ticks.count(cycle_time),
            0 if cycle_time else getattr(instance, "stations", len(times)),
            getattr(instance, "u_shaped", False),
        )

    @property
    def tasks(self) -> int:
        return len(self.order)

    @property
    def horizon(self) -> int:
        return self.capacity or int(np.where(self.times == NEVER, 0, self.times).sum(axis=1).max())


@dataclass(frozen=True)
class Answer:
    station_of: list[int] | None
    worker_at: list[int]
    proved: bool
    seconds: float  # of solving, without building the model

    def plan(self, instance: Any) -> Plan:
        if instance.kind == "simple":
            return instance.plan_of_stations(self.station_of, len(self.worker_at))
        idle = [] if instance.kind == "hierarchical" else set(range(len(instance.times.workers))) - set(self.worker_at)
        return instance.plan_of(self.station_of, [*self.worker_at, *idle])


def greedy(data: Data) -> tuple[list[int], list[int], int]:
    """A start with the first worker everywhere: stations, workers and highest load. There is none for named workers."""
    if data.capacity:
        station_of = _first_fit(data, data.capacity)
        return station_of, [0] * (max(station_of) + 1), data.capacity
    if len(data.times) > 1:
        return [], [], data.horizon
    capacity = max(int(data.times.max()), -(-int(data.times.sum()) // data.stations))
    while max(station_of := _first_fit(data, capacity)) >= data.stations:
        capacity += 1 + capacity // 200
    return station_of, [0] * data.stations, capacity


def _first_fit(data: Data, capacity: int) -> list[int]:
    times, waiting = data.times[0], [len(each) for each in data.predecessors]
    ready = {task for task in data.order if not waiting[task]}
    station_of, station, idle = [0] * data.tasks, 0, capacity
    while ready:
        task = max((task for task in ready if times[task] <= idle), key=times.__getitem__, default=None)
        if task is None:
            station, idle = station + 1, capacity
            continue
        ready.remove(task)
        station_of[task], idle = station, idle - times[task]
        for after in data.successors[task]:
            waiting[after] -= 1
            if not waiting[after]:
                ready.add(after)
    return station_of
