"""What the peers share. Each is an outside algorithm, so its plans pass the same checker as ours."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from alb.core.checks import Plan
from alb.core.errors import InputError
from alb.core.exact import NEVER, Ints
from alb.core.precedence import neighbours
from alb.core.problem import Problem
from alb.core.run import Run

_QUESTIONS: dict[str, list[tuple[str, ...]]] = {
    "simple": [("stations",), ("cycle_time",)],
    "hierarchical": [("cost",)],
    "workers": [("cycle_time",)],
    "setups": [("stations",), ("cycle_time",)],
    "multi_manned": [("stations",), ("stations", "operators")],
}


@dataclass(frozen=True)
class Peer:
    """Its time leaves out building the model."""

    default_time_limit: ClassVar[float] = 10.0
    polished: ClassVar[bool] = False
    lacks: ClassVar[str]  # a problem that only the other peer has a model of

    def refusal(self, kind: type[Problem]) -> str | None:
        return None if kind.kind in _QUESTIONS.keys() - {self.lacks} else "this peer has no model of it. Try algo=auto"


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
        if instance.rules or instance.objectives not in _QUESTIONS[instance.kind] or len(instance.times.models) > 1:
            raise InputError("the peers take the benchmarks' lines only: one model, one objective and no rule")
        cycle_time = getattr(instance, "cycle_time", None)
        return cls(
            times,
            [int(cost) for cost in instance.wages] if instance.kind == "hierarchical" else [1],
            line.order,
            line.predecessors,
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


def _plan_of(instance: Any, station_of: list[int], worker_at: list[int]) -> Plan:
    if instance.kind == "simple":
        return instance.plan_of(station_of, worker_at)
    idle = [] if instance.kind == "hierarchical" else set(range(len(instance.times.workers))) - set(worker_at)
    return instance.plan_of(station_of, [*worker_at, *idle])


def offer(run: Run, station_of: list[int], worker_at: list[int]) -> None:
    """Checking is ours, so it is not on the peer's clock."""
    with run.clock.paused():
        run.offer(_plan_of(run.problem, station_of, worker_at))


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
