"""The SCIP model. The objectives' ceilings set the number of stations, each task's window and the capacity rows."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from pyscipopt import Model, quicksum

from alb.core.checks import Plan
from alb.core.errors import InputError
from alb.core.formulation import Staged, Term
from alb.core.one_worker import OneWorkerLine
from alb.core.precedence import Arc, neighbours, reverse
from alb.solvers.assignment import Assignment, refuse_if_huge
from alb.solvers.rule_constraints import refuse_untranslated

MOST_TASKS = 2000


class OneWorkerModel(Staged):
    def __init__(self, problem: OneWorkerLine) -> None:
        if len(problem.line.tasks) > MOST_TASKS:
            raise InputError(f"algo=mip takes at most {MOST_TASKS:,} tasks. Use algo=auto for a line of this size")
        refuse_untranslated(problem.restrictions)
        self._problem, self.model = problem, Model()
        most, longest, prices = problem.most_stations, problem.longest_cycle, problem.prices
        self._cycle = self.model.addVar("cycle_time", "I", min(problem.least_cycle(most), longest), longest)
        least = min(problem.least_stations(longest), most)
        self._cost = self.model.addVar("cost", "I", least * min(prices), most * max(prices))
        terms = {
            "cycle_time": Term(self._cycle, problem.times.ticks.unit),
            problem.cost_name: Term(self._cost, problem.cost_ticks.unit),
        }
        self.terms = {name: terms[name] for name in problem.objectives}

    def complete(self, ceilings: Mapping[str, int], checkpoint: Callable[[], None]) -> None:
        problem, stations = self._problem, self._problem.most_stations
        self._capacity = min(problem.longest_cycle, ceilings.get("cycle_time", problem.longest_cycle))
        if problem.cost_name in ceilings and min(problem.prices) > 0 and not problem.staff_all:
            stations = max(1, min(stations, ceilings[problem.cost_name] // min(problem.prices)))
        windows = _places(problem, stations, self._capacity)
        refuse_if_huge((sum(map(len, windows)) + stations) * len(problem.wages))
        self._assignment = Assignment(
            self.model, problem.restrictions, stations, u_shaped=problem.u_shaped, places=windows, checkpoint=checkpoint
        )
        self._hire(stations)
        self._shares: dict[tuple[int, int, int], Any] = {}  # task, station and type
        for station in range(stations):
            checkpoint()
            self._limit_loads(station, self._share_out(station))

    def plan(self, value: Callable[[Any], float]) -> Plan:
        station_of, back = self._assignment.read(value)
        used = self._hired if self._problem.staff_all else self._hired[: max(station_of) + 1]
        worker_at = [max(range(len(hired)), key=lambda worker: value(hired[worker])) for hired in used]
        return self._problem.plan_of(station_of, worker_at, back)

    def start(self, plan: Plan) -> Iterator[tuple[Any, float]]:
        problem, peak, cost = self._problem, 0, 0
        yield from self._assignment.start(plan)
        for number, (station, hired) in enumerate(zip(plan["stations"], self._hired, strict=False)):
            worker = problem.times.workers.index(station["worker"]) if "worker" in station else 0
            tasks = [problem.line.index[task] for task in station["tasks"]]
            yield hired[worker], 1.0
            yield from ((self._shares[key], 1.0) for task in tasks if (key := (task, number, worker)) in self._shares)
            peak = max(peak, int(problem.times.array[worker, tasks].sum(axis=0).max()))
            cost += problem.prices[worker]
        yield self._cycle, max(peak, self._cycle.getLbOriginal())
        yield self._cost, cost

    def _hire(self, stations: int) -> None:
        """A station has at most one worker, and those with a worker come first."""
        model, prices = self.model, self._problem.prices
        self._hired = [
            [model.addVar(f"y_{at}_{worker}", "B") for worker in range(len(prices))] for at in range(stations)
        ]
        needed = self._problem.least_stations(self._capacity)
        for station, hired in enumerate(self._hired):
            model.addCons(quicksum(hired) == 1 if station < needed else quicksum(hired) <= 1)
        for hired, after in pairwise(self._hired[needed:]):
            model.addCons(quicksum(after) <= quicksum(hired))
        model.addCons(
            self._cost == quicksum(p * y for hired in self._hired for p, y in zip(prices, hired, strict=True))
        )

    def _share_out(self, station: int) -> list[dict[int, Any]]:
        """For each type, the tasks that it might do here, with an expression that is 1 if it does."""
        array, hired = self._problem.times.array, self._hired[station]
        done: list[dict[int, Any]] = [{} for _ in hired]
        for task in range(array.shape[1]):
            if not self._assignment.can_be(task, station):
                continue
            here = self._assignment.at(task, station)
            able = [worker for worker in range(len(hired)) if array[worker, task].max() <= self._capacity]
            if len(able) == 1:
                done[able[0]][task] = here
            else:
                for worker in able:
                    share = self.model.addVar(f"z_{task}_{station}_{worker}", "B")
                    done[worker][task] = self._shares[task, station, worker] = share
                self.model.addCons(quicksum(done[worker][task] for worker in able) == here)
            for worker in able:
                self.model.addCons(done[worker][task] <= hired[worker])
        return done

    def _limit_loads(self, station: int, done: list[dict[int, Any]]) -> None:
        array = self._problem.times.array
        for model in range(array.shape[2]):
            loads = [
                quicksum(int(array[worker, task, model]) * does for task, does in tasks.items())
                for worker, tasks in enumerate(done)
            ]
            for load, hired in zip(loads, self._hired[station], strict=True):
                self.model.addCons(load <= self._capacity * hired)
            if "cycle_time" in self.terms:
                self.model.addCons(quicksum(loads) <= self._cycle)


def _places(problem: OneWorkerLine, stations: int, cycle: int) -> list[list[int]]:
    """For each task, its places as `Assignment` numbers them, with at most `cycle` ticks in a station."""
    line = problem.line
    heads = _stations_before(problem, line.order, reverse(line.arcs), cycle)
    tails = _stations_before(problem, reversed(line.order), line.arcs, cycle)
    ends = zip(heads, tails, strict=True)
    if problem.u_shaped:
        return [[*range(head, stations), *range(stations, 2 * stations - tail)] for head, tail in ends]
    return [list(range(head, stations - tail)) for head, tail in ends]


def _stations_before(problem: OneWorkerLine, order: Iterable[int], arcs: Sequence[Arc], cycle: int) -> list[int]:
    """How many stations a task and all that its arcs lead to fill before the task's own."""
    count = len(problem.line.tasks)
    linked, needs, before = neighbours(count, arcs), np.eye(count, dtype=np.bool_), [0] * count
    for task in order:
        for other in linked[task]:
            needs[task] |= needs[other]
        work = int(problem.fastest[needs[task]].sum(axis=0).max())
        before[task] = max(0, work - 1) // max(cycle, 1)
    return before
