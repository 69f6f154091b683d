"""The SCIP model. The objectives' ceilings set the number of stations, each task's window and the capacity rows."""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import Any

from pyscipopt import Model, quicksum

from alb.core.assignment import Assignment, refuse_if_huge
from alb.core.checks import Plan
from alb.core.errors import InputError
from alb.core.formulation import Term
from alb.core.staffed.line import StaffedLine
from alb.core.staffed.windows import places
from alb.core.staged import Staged

MOST_TASKS = 2000


class StaffedModel(Staged):
    def __init__(self, staffed: StaffedLine) -> None:
        if len(staffed.line.tasks) > MOST_TASKS:
            raise InputError(f"algo=mip takes at most {MOST_TASKS:,} tasks. Use algo=auto for a line of this size")
        self._staffed, self.model = staffed, Model()
        most, longest, prices = staffed.most_stations, staffed.longest_cycle, staffed.prices
        self._cycle = self.model.addVar("cycle_time", "I", min(staffed.least_cycle(most), longest), longest)
        least = min(staffed.least_stations(longest), most)
        self._cost = self.model.addVar("cost", "I", least * min(prices), most * max(prices))
        terms = {
            "cycle_time": Term(self._cycle, staffed.times.ticks.unit),
            staffed.cost_name: Term(self._cost, staffed.cost_ticks.unit),
        }
        self.terms = {name: terms[name] for name in staffed.objectives}

    def complete(self, ceilings: Mapping[str, int], checkpoint: Callable[[], None]) -> None:
        staffed, stations = self._staffed, self._staffed.most_stations
        self._capacity = min(staffed.longest_cycle, ceilings.get("cycle_time", staffed.longest_cycle))
        if staffed.cost_name in ceilings and min(staffed.prices) > 0 and not staffed.staff_all:
            stations = max(1, min(stations, ceilings[staffed.cost_name] // min(staffed.prices)))
        windows = places(staffed, stations, self._capacity)
        refuse_if_huge((sum(map(len, windows)) + stations) * len(staffed.costs))
        self._assignment = Assignment(
            self.model, staffed.line, stations, u_shaped=staffed.u_shaped, places=windows, checkpoint=checkpoint
        )
        self._hire(stations)
        self._shares: dict[tuple[int, int, int], Any] = {}  # task, station and type
        for station in range(stations):
            checkpoint()
            self._limit_loads(station, self._share_out(station))

    def plan(self, value: Callable[[Any], float]) -> Plan:
        station_of, back = self._assignment.read(value)
        used = self._hired if self._staffed.staff_all else self._hired[: max(station_of) + 1]
        worker_at = [max(range(len(hired)), key=lambda worker: value(hired[worker])) for hired in used]
        return self._staffed.plan_of(station_of, worker_at, back)

    def start(self, plan: Plan) -> Iterator[tuple[Any, float]]:
        staffed, peak, cost = self._staffed, 0, 0
        yield from self._assignment.start(plan)
        for number, (station, hired) in enumerate(zip(plan["stations"], self._hired, strict=False)):
            worker = staffed.times.workers.index(station["worker"]) if "worker" in station else 0
            tasks = [staffed.line.index[task] for task in station["tasks"]]
            yield hired[worker], 1.0
            yield from ((self._shares[key], 1.0) for task in tasks if (key := (task, number, worker)) in self._shares)
            peak = max(peak, int(staffed.times.array[worker, tasks].sum(axis=0).max()))
            cost += staffed.prices[worker]
        yield self._cycle, max(peak, self._cycle.getLbOriginal())
        yield self._cost, cost

    def _hire(self, stations: int) -> None:
        """A station has at most one worker, and those with a worker come first."""
        model, prices = self.model, self._staffed.prices
        self._hired = [
            [model.addVar(f"y_{at}_{worker}", "B") for worker in range(len(prices))] for at in range(stations)
        ]
        needed = self._staffed.least_stations(self._capacity)
        for station, hired in enumerate(self._hired):
            model.addCons(quicksum(hired) == 1 if station < needed else quicksum(hired) <= 1)
        for hired, after in pairwise(self._hired[needed:]):
            model.addCons(quicksum(after) <= quicksum(hired))
        model.addCons(
            self._cost == quicksum(p * y for hired in self._hired for p, y in zip(prices, hired, strict=True))
        )

    def _share_out(self, station: int) -> list[dict[int, Any]]:
        """For each type, the tasks that it might do here, with an expression that is 1 if it does."""
        array, hired = self._staffed.times.array, self._hired[station]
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
        array = self._staffed.times.array
        for model in range(array.shape[2]):
            loads = [
                quicksum(int(array[worker, task, model]) * does for task, does in tasks.items())
                for worker, tasks in enumerate(done)
            ]
            for load, hired in zip(loads, self._hired[station], strict=True):
                self.model.addCons(load <= self._capacity * hired)
            if "cycle_time" in self.terms:
                self.model.addCons(quicksum(loads) <= self._cycle)
