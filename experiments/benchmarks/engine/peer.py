"""A line as the peer CABS takes it. The peer is an outside algorithm, so its plans pass the same checker as ours."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from alb.core.errors import InputError
from alb.core.exact import NEVER, Ints
from alb.core.precedence import neighbours
from alb.core.run import Run
from alb.line.solvers.fast.lowered import lowered

QUESTIONS: dict[str, list[tuple[str, ...]]] = {
    "simple": [("stations",), ("cycle_time",)],
    "hierarchical": [("cost",)],
    "workers": [("cycle_time",)],
    "setups": [("stations",), ("cycle_time",)],
}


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
        if instance.rules or instance.objectives not in QUESTIONS[instance.kind] or len(instance.times.models) > 1:
            raise InputError("the peer takes the benchmarks' lines only: one model, one objective and no rule")
        cycle_time = instance.cycle_time
        return cls(
            times,
            [int(cost) for cost in instance.model.staff.wages] if instance.kind == "hierarchical" else [1],
            line.order,
            line.predecessors,
            neighbours(len(line.tasks), line.arcs),
            cycle_time and instance.times.ticks.count(cycle_time),
            0 if cycle_time else instance.model.most_stations,
            instance.model.u_shaped,
        )

    @property
    def tasks(self) -> int:
        return len(self.order)

    @property
    def horizon(self) -> int:
        return self.capacity or int(np.where(self.times == NEVER, 0, self.times).sum(axis=1).max())


def offer(run: Run, station_of: list[int], worker_at: list[int]) -> None:
    """Checking is ours, so it is not on the peer's clock."""
    with run.clock.paused():
        problem: Any = run.problem
        run.offer(lowered(problem).plan_of(station_of, worker_at))
