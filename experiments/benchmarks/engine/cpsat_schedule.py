"""The CP-SAT peer's model for several operators at a station: a scheduling problem on one axis of time.

Station k lasts from k to k + 1 cycle times, and no task lies across two stations. Operators who are alike are a
cumulative resource, and each side of a two-sided line is a machine. It starts from the best of some priority rules.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from alb.core.checks import Plan
from alb.core.ordered_line import EITHER
from alb.core.precedence import paths
from experiments.benchmarks.engine.peer import Data


@dataclass(frozen=True)
class Schedule:
    starts: list[int]
    operators: list[int]


class ScheduleModel:
    """With both objectives, it minimises the stations first and then the operators, which is one end of the front."""

    def __init__(self, problem: Any, data: Data) -> None:
        self.problem, self.data, self.model = problem, data, cp_model.CpModel()
        self.cycle, self.hands, self.times = data.capacity or 0, len(problem.operators), data.times[0].tolist()
        self.able = [range(self.hands) if side == EITHER else [side] for side in problem.sides or [EITHER] * data.tasks]
        precedes = paths(data.tasks, problem.line.arcs)
        heads = self._ends(data.order, data.predecessors, precedes.T)
        tails = self._ends(data.order[::-1], data.successors, precedes)
        rules = (tails, precedes @ data.times[0] + data.times[0], data.times[0])
        self.first = min((self._greedy(list(rule)) for rule in rules), key=self._values)
        self._schedule(heads, tails, self._values(self.first)[0])

    def _ends(self, order: tuple[int, ...], before: list[list[int]], needs: Any) -> list[int]:
        """Each task's earliest end, from its chains of predecessors and from their total work."""
        ends = [0] * self.data.tasks
        for task in order:
            start = max(
                [-(-int(needs[task] @ self.data.times[0]) // self.hands), *(ends[each] for each in before[task])]
            )
            ends[task] = self._within_a_station(start, task) + self.times[task]
        return ends

    def _within_a_station(self, start: int, task: int) -> int:
        return start + (-start % self.cycle) * (start % self.cycle + self.times[task] > self.cycle)

    def _greedy(self, priorities: list[int]) -> Schedule:
        data, free, ends = self.data, [0] * self.hands, dict[int, int]()
        found = Schedule([0] * data.tasks, [0] * data.tasks)
        while len(ends) < data.tasks:
            start, _, operator, task = min(
                (
                    self._within_a_station(max([free[own], *map(ends.__getitem__, before)]), task),
                    -priorities[task],
                    own,
                    task,
                )
                for task, before in enumerate(data.predecessors)
                if task not in ends and all(map(ends.__contains__, before))
                for own in self.able[task]
            )
            found.starts[task], found.operators[task] = start, operator
            free[operator] = ends[task] = start + self.times[task]
        return found

    def _values(self, schedule: Schedule) -> tuple[int, int]:
        stations = [start // self.cycle for start in schedule.starts]
        return max(stations) + 1, len(set(zip(stations, schedule.operators, strict=True)))

    def _schedule(self, heads: list[int], tails: list[int], most: int) -> None:
        model, cycle, times, tasks = self.model, self.cycle, self.times, range(self.data.tasks)
        self._count = model.new_int_var(-(-sum(times) // (cycle * self.hands)), most, "stations")
        self._starts, self._at = [], []
        for task in tasks:
            earliest, latest = heads[task] - times[task], most * cycle - tails[task]
            stations = range(earliest // cycle, latest // cycle + 1)
            spans = [[max(earliest, k * cycle), min(latest, (k + 1) * cycle - times[task])] for k in stations]
            start = model.new_int_var_from_domain(cp_model.Domain.from_intervals(spans), "")
            at = {k: model.new_bool_var("") for k in stations}
            model.add_exactly_one(at.values())
            for k, there in at.items():
                model.add_linear_constraint(start, k * cycle, (k + 1) * cycle - times[task]).only_enforce_if(there)
            model.add(start + tails[task] <= cycle * self._count)
            model.add_hint(start, self.first.starts[task])
            self._starts.append(start)
            self._at.append(at)
        for a, b in self.problem.line.arcs:
            model.add(self._starts[a] + times[a] <= self._starts[b])
        operators = self._staff(most)
        model.minimize(self._count * (most * self.hands + 1) + operators if operators is not None else self._count)

    def _staff(self, most: int) -> Any:
        """Return the number of operators, if that counts. One who is not hired is kept busy for the whole cycle."""
        model, cycle, times, tasks = self.model, self.cycle, self.times, range(self.data.tasks)
        counted = "operators" in self.problem.objectives
        hired = [[model.new_bool_var("") if counted else 1 for _ in range(self.hands)] for _ in range(most)]
        absent = [
            [
                model.new_optional_fixed_size_interval_var(k * cycle, cycle, ~own[side], "")
                for k, own in enumerate(hired)
            ]
            for side in range(self.hands * counted)
        ]
        busy = [model.new_fixed_size_interval_var(self._starts[task], times[task], "") for task in tasks]
        busy += [interval for own in absent for interval in own]
        model.add_cumulative(busy, [1] * len(busy), self.hands)
        for k, own in enumerate(hired):
            model.add(sum(times[task] * at[k] for task, at in enumerate(self._at) if k in at) <= cycle * sum(own))
            for one, other in pairwise(own) if counted and not self.problem.sides else ():
                model.add(one >= other)
        self._on = [{side: model.new_bool_var("") for side in self.able[task]} for task in tasks if self.problem.sides]
        for on in self._on:
            model.add_exactly_one(on.values())
        for side in range(2) if self._on else ():
            own_side = [
                model.new_optional_fixed_size_interval_var(self._starts[task], times[task], on[side], "")
                for task, on in enumerate(self._on)
                if side in on
            ]
            model.add_no_overlap([*own_side, *(absent[side] if counted else ())])
        if not counted:
            return None
        model.add(sum(map(sum, hired)) >= -(-sum(times) // cycle))
        return sum(map(sum, hired))

    def found(self, value: Any) -> Schedule:
        starts = [value(start) for start in self._starts]
        if self._on:
            return Schedule(starts, [next(side for side in on if value(on[side])) for on in self._on])
        free, operators = [0] * self.hands, [0] * len(starts)
        for task in np.argsort(starts):
            operators[task] = next(own for own, since in enumerate(free) if since <= starts[task])
            free[operators[task]] = starts[task] + self.times[task]
        return Schedule(starts, operators)

    def plan(self, schedule: Schedule) -> Plan:
        stations: dict[int, list[tuple[int, int]]] = {}
        for task in sorted(self.data.order, key=schedule.starts.__getitem__):
            stations.setdefault(schedule.starts[task] // self.cycle, []).append((task, schedule.operators[task]))
        return dict(self.problem.plan_in_order(stations.values()))
