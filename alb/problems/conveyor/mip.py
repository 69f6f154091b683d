"""The paper's model for SCIP, tightened.

The paper assigns tasks by place in the sequence, so that a search must find every balance again for every sequence.
Here they are assigned by unit, and the sequence only deals each unit's work to a place, which is settled last. A
binary says that a job is done by a station, not at it: precedence is then an implication, and a branch halves the
line. Rotations and mirror images of the sequence are cut off, and so are swaps of like units.
"""

from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise, product
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

from alb.core.checks import Plan, known
from alb.core.exact import Ints
from alb.core.formulation import Staged, Term
from alb.problems.conveyor.arrays import Compiled
from alb.problems.conveyor.check import stretch
from alb.problems.conveyor.instance import ConveyorInstance
from alb.solvers.assignment import refuse_if_huge

Job = tuple[int, int]  # unit and task


class ConveyorModel(Staged):
    def __init__(self, problem: ConveyorInstance) -> None:
        self._problem, self._compiled = problem, Compiled.of(problem)
        self._arrays = arrays = self._compiled.arrays
        self._units = range(len(arrays.times))
        self._slowest_first = np.argsort(-arrays.times.sum(axis=1), kind="stable").tolist()
        self._tasks = [np.flatnonzero(row).tolist() for row in arrays.times]  # [unit]
        self._jobs = [(unit, task) for unit in self._slowest_first for task in self._tasks[unit]]
        self._stations_commute = not any(self._compiled.arcs)
        self._per_station = len(self._jobs) + len(self._units) ** 2
        refuse_if_huge(self._per_station * self._compiled.counts[0])
        self.model = Model()
        # The relaxation is weak and cuts do not help it, so many cheap nodes beat a few careful ones.
        self.model.setSeparating(SCIP_PARAMSETTING.OFF)
        self.model.setHeuristics(SCIP_PARAMSETTING.FAST)
        self.model.setParam("branching/pscost/priority", 100_000)
        self._floor = self._compiled.floor(self._compiled.counts[0])
        self._stand_in = self.model.addVar(lb=self._floor)
        self.terms = {"cost": Term(self._stand_in, self._compiled.unit)}

    def complete(self, ceilings: Mapping[str, int], checkpoint: Callable[[], None]) -> None:
        model, arrays, counts = self.model, self._arrays, self._compiled.counts
        affordable = [count for count in counts if self._compiled.floor(count) <= ceilings.get("cost", np.inf)]
        self._stations = stations = range(max(affordable, default=counts[0]))
        refuse_if_huge(self._per_station * len(stations))
        tasks = sorted({task for _, task in self._jobs})
        self._open = [model.addVar(vtype="B", lb=station < counts[0]) for station in stations]
        self._present = {key: model.addVar(vtype="B") for key in product(tasks, stations)}
        self._length = [model.addVar(vtype="I", ub=arrays.capacity) for _ in stations]
        self._launch = {key: model.addVar(vtype="B") for key in product(self._units, self._units)}  # unit, place
        self._offset = {key: model.addVar() for key in product(self._units, stations)}  # place, station
        self._dealt: dict[tuple[int, int, int], Any] = {}  # unit, place, station: the work
        self._done: dict[Job, list[Any]] = {}  # by each station; by the last it is 1
        for unit in self._slowest_first:
            self._assign_the_tasks(unit, checkpoint)
        self._sequence_the_units()
        for station in stations:
            checkpoint()
            self._measure(station, tasks)
        self._break_symmetry()
        copies = quicksum(int(arrays.duplication[task]) * present for (task, _), present in self._present.items())
        fixed = arrays.station_price * quicksum(self._open) + copies - int(arrays.duplication[tasks].sum())
        # SCIP prunes many times faster when the objective is the sum itself, not a variable that equals it.
        self.terms = {"cost": Term(arrays.length_price * quicksum(self._length) + fixed, self._compiled.unit)}
        for variables, priority in ((self._open, 1), (self._present.values(), -1), (self._launch.values(), -2)):
            for variable in variables:
                model.chgVarBranchPriority(variable, priority)

    def _at(self, job: Job, station: int) -> Any:
        done = self._done[job]
        return quicksum([done[station]]) - (done[station - 1] if station else 0)

    def _assign_the_tasks(self, unit: int, checkpoint: Callable[[], None]) -> None:
        model, done = self.model, self._done
        for task in self._tasks[unit]:
            checkpoint()
            done[unit, task] = [*(model.addVar(vtype="B") for _ in self._stations[1:]), 1]
            for earlier, later in pairwise(done[unit, task][:-1]):
                model.addCons(earlier <= later)
            for station in self._stations:
                model.addCons(self._at((unit, task), station) <= self._present[task, station])
        for tail, head in self._compiled.arcs[self._arrays.model[unit]]:
            checkpoint()
            for station in self._stations[:-1]:
                model.addCons(done[unit, head][station] <= done[unit, tail][station])

    def _sequence_the_units(self) -> None:
        model, units = self.model, self._units
        for one in units:
            model.addCons(quicksum(self._launch[one, place] for place in units) == 1)
            model.addCons(quicksum(self._launch[unit, one] for unit in units) == 1)

    def _measure(self, station: int, tasks: list[int]) -> None:
        model, arrays, units, is_open = self.model, self._arrays, self._units, self._open[station]
        works = []
        for unit, times in enumerate(arrays.times.tolist()):
            works.append(quicksum(times[task] * self._at((unit, task), station) for task in self._tasks[unit]))
            for place in units:
                self._dealt[unit, place, station] = dealt = model.addVar()
                model.addCons(dealt <= min(sum(times), arrays.capacity) * self._launch[unit, place])
            model.addCons(quicksum(self._dealt[unit, place, station] for place in units) == works[unit])
            model.addCons(works[unit] <= self._length[station])
        for place in units:
            end = self._offset[place, station] + quicksum(self._dealt[unit, place, station] for unit in units)
            model.addCons(end <= self._length[station])
            model.addCons(end - arrays.interval <= self._offset[(place + 1) % len(units), station])
        model.addCons(quicksum(works) <= arrays.capacity * is_open)
        for task in tasks:
            model.addCons(self._present[task, station] <= is_open)
        if station:
            model.addCons(is_open <= self._open[station - 1])

    def _break_symmetry(self) -> None:
        model, units = self.model, self._units
        model.addCons(self._launch[0, 0] == 1)
        if len(units) > 1:
            model.addCons(quicksum(self._launch[1, place] for place in units[: len(units) // 2 + 1]) == 1)
        if self._stations_commute:  # they are numbered as the slowest unit's tasks first come to them
            jobs = self._leading_jobs()
            for number, job in enumerate(jobs):
                for station in self._stations[1:]:
                    before = quicksum(self._at(other, station - 1) for other in jobs[:number])
                    model.addCons(self._at(job, station) <= before)
        for one, other in self._like_units():  # the first of them is further along
            progress = [
                quicksum(done for task in self._tasks[unit] for done in self._done[unit, task]) for unit in (one, other)
            ]
            model.addCons(progress[0] >= progress[1])

    def _leading_jobs(self) -> list[Job]:
        return self._jobs[: min(len(self._tasks[self._slowest_first[0]]), 2 * len(self._stations))]

    def _like_units(self) -> list[tuple[int, int]]:
        taken = self._slowest_first[0] if self._stations_commute else None
        kinds = self._arrays.model
        return [(one, other) for one, other in pairwise(self._units) if kinds[one] == kinds[other] and one != taken]

    def plan(self, value: Callable[[Any], float]) -> Plan:
        sequence = [max(self._units, key=lambda unit: value(self._launch[unit, place])) for place in self._units]
        station_of = np.zeros_like(self._arrays.times)
        for job, done in self._done.items():
            station_of[job] = sum(value(variable) < 0.5 for variable in done[:-1])
        return self._problem.plan_of(sequence, station_of.tolist())

    def start(self, plan: Plan) -> Iterable[tuple[Any, float]]:
        problem, arrays, count = self._problem, self._arrays, len(plan["stations"])
        if count > len(self._stations):
            return
        sequence, station_of = self._canonical(plan)
        yield self._stand_in, self._floor
        yield from ((self._launch[unit, place], 1) for place, unit in enumerate(sequence))
        for job, done in self._done.items():
            yield self._present[job[1], station_of[job]], 1
            yield from ((variable, 1) for variable in done[station_of[job] : -1])
        tick = problem.launch_interval / arrays.interval
        for station in range(count):
            works = (arrays.times * (station_of == station)).sum(axis=1)[sequence].tolist()
            own, pace = stretch(problem, [work * tick for work in works]), tick * problem.speed
            yield from ((self._open[station], 1), (self._length[station], float(own.length / pace)))
            for place, unit in enumerate(sequence):
                yield self._offset[place, station], float(own.starts[place] / pace)
                yield self._dealt[unit, place, station], works[place]

    def _canonical(self, plan: Plan) -> tuple[list[int], Ints]:
        """The one among the plan's symmetric forms that the model admits."""
        problem = self._problem
        kinds = [problem.models.index(name) for name in plan["sequence"]]
        places, station_of = np.argsort(kinds, kind="stable"), np.zeros_like(self._arrays.times)
        for station, stated in enumerate(plan["stations"]):
            for unit, place in enumerate(places):
                station_of[unit, known(problem.line, stated["units"][place])] = station
        if self._stations_commute:
            met = dict.fromkeys(station_of[job] for job in self._jobs)
            station_of = np.argsort(list(met))[station_of] * (self._arrays.times > 0)
        followers = {other for _, other in self._like_units()}
        groups = np.cumsum([unit not in followers for unit in self._units])
        relabelled = np.lexsort((station_of.sum(axis=1), groups))
        places, station_of = (places[relabelled] - places[relabelled[0]]) % len(places), station_of[relabelled]
        if len(places) > 1 and places[1] > len(places) // 2:
            places = -places % len(places)
        return np.argsort(places).tolist(), station_of
