"""A peer: dynamic programming models solved by didppy's complete anytime beam search.

The model at a fixed cycle time is that of Kuroiwa and Beck for SALBP-1: maximal loads, idle time as a resource, and
three bin-packing bounds. It is extended here to U-lines and worker types. The cycle time is minimised as a maximum.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import didppy as dp
import numpy as np

from alb.core.problem import Problem
from alb.core.run import Run
from experiments.benchmarks.engine.cabs_setups import setups_model, stations_of
from experiments.benchmarks.engine.peer import QUESTIONS, Data, offer


@dataclass(frozen=True)
class Cabs:
    """Its time leaves out building the model."""

    default_time_limit: ClassVar[float] = 10.0
    polished: ClassVar[bool] = False

    def refusal(self, kind: type[Problem]) -> str | None:
        return None if kind.kind in QUESTIONS else "this peer has no model of it. Try algo=auto"

    def solve(self, problem: Problem, run: Run) -> None:
        with run.clock.paused():
            data = Data.of(problem)
            operator = dp.FOperator.Max if data.capacity is None else dp.FOperator.Plus
            if problem.kind == "setups":
                model = setups_model(problem, data)
            else:
                model = _least_cycle_time(data) if data.capacity is None else _least_cost(data, data.capacity)
            solver = dp.CABS(model, f_operator=operator, time_limit=run.remaining, quiet=True)
        ended = False
        while not (ended or run.should_stop()):
            solution, ended = solver.search_next()
            if solution.cost is not None and problem.kind == "setups":
                run.offer(
                    {
                        "stations": [
                            {"tasks": [problem.line.tasks[task] for task in tasks]}
                            for tasks in stations_of(solution.transitions)
                        ]
                    }
                )
            elif solution.cost is not None:
                offer(run, *_stations(data, solution.transitions))
            if solution.is_optimal:
                run.prove()


def _stations(data: Data, transitions: list[Any]) -> tuple[list[int], list[int]]:
    station_of, workers = [0] * data.tasks, []
    for transition in transitions:
        action, number, *_ = transition.name.split()
        if action == "open":
            workers.append(int(number))
        else:
            station_of[int(number)] = len(workers) - 1
    return station_of, workers


class _Frame:
    """The state that both models share."""

    def __init__(self, data: Data) -> None:
        self.model = model = dp.Model()
        task = model.add_object_type(number=data.tasks)
        self.left = model.add_set_var(object_type=task, target=list(range(data.tasks)))
        self.several = len(data.times) > 1
        self.kind = model.add_object_type(number=len(data.times))
        self.worker = model.add_element_var(object_type=self.kind, target=0) if self.several else 0
        self.time = model.add_int_table(np.minimum(data.times, data.horizon + 1).tolist())
        before = model.add_set_table(data.predecessors, object_type=task)
        after = model.add_set_table(data.successors, object_type=task)
        self.free = [self.left.contains(i) & self.left.isdisjoint(before[i]) for i in range(data.tasks)]
        if data.u_shaped:
            self.free = [
                free | (self.left.contains(i) & self.left.isdisjoint(after[i])) for i, free in enumerate(self.free)
            ]
        model.add_base_case([self.left.is_empty()])

    def add(self, name: str, cost: Any, effects: list[Any], preconditions: list[Any], forced: bool = False) -> None:
        self.model.add_transition(dp.Transition(name, cost, preconditions, effects), forced=forced)


def _least_cost(data: Data, capacity: int) -> Any:
    frame, so_far = _Frame(data), dp.IntExpr.state_cost()
    model, left = frame.model, frame.left
    idle = model.add_int_resource_var(target=0, less_is_better=False)
    takes = [frame.time[frame.worker, i] if frame.several else int(data.times[0, i]) for i in range(data.tasks)]
    for i, (free, time) in enumerate(zip(frame.free, takes, strict=True)):
        frame.add(f"do {i}", so_far, [(left, left.remove(i)), (idle, idle - time)], [free, idle >= time])
    full = [~free | (idle < time) for free, time in zip(frame.free, takes, strict=True)]
    for worker, cost in enumerate(data.costs):
        effects = [(idle, capacity), *([(frame.worker, worker)] if frame.several else [])]
        frame.add(f"open {worker}", so_far + cost, effects, full, forced=not frame.several)
    fastest, cheapest = data.times.min(axis=0), min(data.costs)
    if frame.several:
        value = model.add_int_table(
            (np.minimum(data.times, 10**6) * np.array(data.costs)[:, None]).min(axis=0).tolist()
        )
        credit = model.add_int_table(data.costs)[frame.worker] * idle
        model.add_dual_bound((value[left] - credit + capacity - 1) // capacity)
    total = model.add_int_table(fastest.tolist())
    model.add_dual_bound(cheapest * ((total[left] - idle + capacity - 1) // capacity))
    halves = model.add_int_table([2 if 2 * time > capacity else int(2 * time == capacity) for time in fastest])
    model.add_dual_bound(cheapest * ((halves[left] + 1) // 2 - (2 * idle >= capacity).if_then_else(1, 0)))
    sixths = model.add_int_table([_sixths(int(time), capacity) for time in fastest])
    model.add_dual_bound(cheapest * ((sixths[left] + 5) // 6 - (3 * idle >= capacity).if_then_else(1, 0)))
    model.add_dual_bound(0)
    return model


def _sixths(time: int, capacity: int) -> int:
    if 3 * time >= 2 * capacity:
        return 4 if 3 * time == 2 * capacity else 6
    return 3 if 3 * time > capacity else 2 * (3 * time == capacity)


def _least_cycle_time(data: Data) -> Any:
    frame, so_far = _Frame(data), dp.IntExpr.state_cost()
    model, left = frame.model, frame.left
    load = model.add_int_resource_var(target=0, less_is_better=True)
    unopened = model.add_int_resource_var(target=data.stations, less_is_better=False)
    started = unopened < data.stations
    for i, free in enumerate(frame.free):
        time = frame.time[frame.worker, i] if frame.several else int(data.times[0, i])
        effects = [(left, left.remove(i)), (load, load + time)]
        frame.add(f"do {i}", dp.max(load + time, so_far), effects, [free, started, load + time <= data.horizon])
    idle = model.add_set_var(object_type=frame.kind, target=list(range(len(data.times)))) if frame.several else None
    for worker in range(len(data.times)):
        effects, allowed = [(load, 0), (unopened, unopened - 1)], [unopened > 0]
        if idle is not None:
            effects += [(frame.worker, worker), (idle, idle.remove(worker))]
            allowed.append(idle.contains(worker))
        frame.add(f"open {worker}", dp.max(0, so_far), effects, allowed)
    if idle is None:
        work = model.add_int_table(data.times[0].tolist())[left]
    else:
        able = idle.add(frame.worker)
        work = sum(left.contains(i).if_then_else(frame.time.min(able, i), 0) for i in range(data.tasks))
    model.add_dual_bound(left.is_empty().if_then_else(0, (work + load + unopened) // (unopened + 1)))
    return model
