"""A peer: OR-Tools CP-SAT, with a Boolean for each task and station within its window, and a greedy start."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from alb.core.exact import NEVER
from alb.core.problem import Problem
from alb.core.run import Run
from experiments.benchmarks.engine.cpsat_schedule import ScheduleModel
from experiments.benchmarks.engine.peer import Data, Peer, greedy, offer


class CpSat(Peer):
    lacks = "setups"

    def solve(self, problem: Problem, run: Run) -> None:
        (_schedule if problem.kind == "multi_manned" else _assign)(problem, run)


def _assign(problem: Problem, run: Run) -> None:
    with run.clock.paused():
        data = Data.of(problem)
        start, start_workers, most_load = greedy(data)
        model, station, staff = _model(data, start, start_workers, most_load)

    def found(value: Any) -> None:
        crew = [worker for workers in staff for worker, chosen in enumerate(workers) if value(chosen)]
        offer(run, [value(each) for each in station], crew)

    if start:
        offer(run, start, start_workers)
    if _is_solved(model, run, found):
        run.prove()


def _schedule(problem: Problem, run: Run) -> None:
    with run.clock.paused():
        own = ScheduleModel(problem, Data.of(problem))
    run.offer(own.plan(own.first))
    solved = _is_solved(own.model, run, lambda value: run.offer(own.plan(own.found(value))))
    if solved and len(problem.objectives) == 1:  # one end of a front is no proof of all of it
        run.prove()


def _is_solved(model: Any, run: Run, found: Callable[[Any], object]) -> bool:
    class Offering(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            found(self.value)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = run.remaining, run.limits.threads
    solver.parameters.catch_sigint_signal = False
    run.on_stop.append(solver.stop_search)
    return bool(solver.solve(model, Offering()) == cp_model.OPTIMAL)


def _model(data: Data, start: list[int], start_workers: list[int], most_load: int) -> tuple[Any, list[Any], list[Any]]:
    """With each task's station, and each station's choice of worker."""
    model, fastest = cp_model.CpModel(), data.times.min(axis=0)
    count = data.stations or sum(data.costs[worker] for worker in start_workers) // min(data.costs)
    least_load = max(int(fastest.max()), -(-int(fastest.sum()) // count))
    cycle: Any = data.capacity or model.new_int_var(least_load, most_load, "cycle")
    first, last = _windows(data, most_load, count)
    at = [{k: model.new_bool_var("") for k in range(first[i], last[i] + 1)} for i in range(data.tasks)]
    staff = [[model.new_bool_var("") for _ in data.times] for _ in range(count)]
    station = [model.new_int_var(first[i], last[i], "") for i in range(data.tasks)]
    for i, choices in enumerate(at):
        model.add_exactly_one(choices.values())
        for k, choice in choices.items():
            model.add(station[i] == k).only_enforce_if(choice)
            model.add(station[i] != k).only_enforce_if(~choice)
    _keep_precedence(model, data, station)
    for k, workers in enumerate(staff):
        here = [i for i in range(data.tasks) if k in at[i]]
        (model.add_at_most_one if data.capacity else model.add_exactly_one)(workers)
        room = data.capacity * sum(workers) if data.capacity else cycle
        model.add(sum(int(fastest[i]) * at[i][k] for i in here) <= room)
        for times, chosen in zip(data.times, workers, strict=True) if len(workers) > 1 else ():
            model.add(sum(int(times[i]) * at[i][k] for i in here if times[i] < NEVER) <= cycle).only_enforce_if(chosen)
            model.add_bool_and([~at[i][k] for i in here if times[i] == NEVER]).only_enforce_if(chosen)
    if data.capacity:
        for earlier, later in pairwise(staff):
            model.add(sum(earlier) >= sum(later))
        cost = sum(price * chosen for workers in staff for price, chosen in zip(data.costs, workers, strict=True))
        value = (np.minimum(data.times, 10**6) * np.array(data.costs)[:, None]).min(axis=0).sum()
        model.add(cost >= -(-int(value) // data.capacity))
        model.minimize(cost)
    else:
        for worker in range(len(data.times)) if len(data.times) > 1 else ():
            model.add_exactly_one(workers[worker] for workers in staff)
        model.minimize(cycle)
    for i, place in enumerate(start):
        model.add_hint(station[i], place)
    return model, station, staff


def _windows(data: Data, capacity: int, count: int) -> tuple[list[int], list[int]]:
    """The first and last station that each task can have, from the work before and after it."""
    fastest = data.times.min(axis=0)
    reaches = np.eye(data.tasks, dtype=bool)
    for task in data.order:
        for before in data.predecessors[task]:
            reaches[task] |= reaches[before]
    heads, tails = (np.maximum(-(-(side @ fastest) // capacity), 1) for side in (reaches, reaches.T))
    if data.u_shaped:
        return (np.minimum(heads, tails) - 1).tolist(), [count - 1] * data.tasks
    return (heads - 1).tolist(), (count - tails).tolist()


def _keep_precedence(model: Any, data: Data, station: list[Any]) -> None:
    back = [model.new_bool_var("") for _ in station] if data.u_shaped else []
    for task, predecessors in enumerate(data.predecessors):
        for before in predecessors:
            forward = model.add(station[before] <= station[task])
            if data.u_shaped:
                forward.only_enforce_if(~back[task])
                model.add_implication(back[before], back[task])
                model.add(station[before] >= station[task]).only_enforce_if(back[before])
