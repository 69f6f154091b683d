"""The SCIP model: a start for each task and model, and an order for each two tasks that have one operator."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any

from pyscipopt import quicksum

from alb.core.precedence import paths
from alb.line.model import EITHER, Turn
from alb.line.solvers.mip.ordered import OrderedModel, Value
from alb.line.timing import Timing
from alb.solvers.assignment import refuse_if_huge


class MultiMannedModel(OrderedModel):
    def order_the_work(self) -> None:
        self._times: list[list[int]] = self.problem.fastest.tolist()  # [task][model]
        self._models = range(len(self._times[0]))
        self._share_out()
        self._schedule()

    def _share_out(self) -> None:
        """A binary for each task, station and operator, and one for each operator who works at a station."""
        problem, model, at = self.problem, self.model, self.assignment.binaries
        operators = range(
            len(problem.model.positions) if problem.model.sides else min(len(problem.model.positions), len(self.tasks))
        )
        refuse_if_huge(sum(map(len, at)) * len(operators))
        self._hired = [[model.addVar(vtype="B") for _ in operators] for _ in self.opened]
        model.addCons(self.operators == quicksum(each for hired in self._hired for each in hired))
        self._does: list[dict[tuple[int, int], Any]] = []  # [task][station, operator]
        for task in self.tasks:
            self.checkpoint()
            able = (
                [problem.model.sides[task]]
                if problem.model.sides and problem.model.sides[task] != EITHER
                else operators
            )
            self._does.append(does := {(station, own): model.addVar(vtype="B") for station in at[task] for own in able})
            for station, binary in at[task].items():
                model.addCons(quicksum(does[station, own] for own in able) == binary)
            for (station, own), binary in does.items():
                model.addCons(binary <= self._hired[station][own])
        for station, hired in enumerate(self._hired):
            for one, other in () if problem.model.sides else pairwise(hired):
                model.addCons(other <= one)
            for own in operators:
                model.addCons(hired[own] <= self.opened[station])
                tasks = [(task, does[station, own]) for task, does in enumerate(self._does) if (station, own) in does]
                for variant in self._models:
                    work = quicksum(self._times[task][variant] * binary for task, binary in tasks)
                    model.addCons(work <= self.capacity * hired[own])
                    model.addCons(work <= self.cycle)

    def _schedule(self) -> None:
        """Time runs on from one station to the next, so two tasks at different stations are always in order."""
        model, times, span = self.model, self._times, self.capacity + 1
        self._starts = [[model.addVar(vtype="I", ub=self.capacity) for _ in self._models] for _ in self.tasks]
        along = [[span * self.station_number(task) + start for start in self._starts[task]] for task in self.tasks]

        def follow(first: int, then: int, unless: Any) -> None:
            for variant in self._models:
                slack = span * len(self.opened) * unless
                model.addCons(along[first][variant] + times[first][variant] <= along[then][variant] + slack)

        for task in self.tasks:
            for variant in self._models:
                model.addCons(self._starts[task][variant] + times[task][variant] <= self.cycle)
        for a, b in self.problem.line.arcs:
            follow(a, b, 0)
        precedes = paths(len(self.tasks), self.problem.line.arcs)
        self._before: dict[tuple[int, int], Any] = {}
        for a, b in combinations(self.tasks, 2):
            self.checkpoint()
            if (shared := self._does[a].keys() & self._does[b].keys()) and not (precedes[a, b] or precedes[b, a]):
                for first, then in ((a, b), (b, a)):
                    self._before[first, then] = model.addVar(vtype="B")
                    follow(first, then, 1 - self._before[first, then])
                for operator in sorted({own for _, own in shared}):
                    both = quicksum(self._does[task][key] for task in (a, b) for key in shared if key[1] == operator)
                    model.addCons(self._before[a, b] + self._before[b, a] >= both - 1)

    def turns(self, value: Value) -> list[Turn]:
        def when(task: int) -> tuple[int, int]:
            return sum(round(value(start)) for start in self._starts[task]), sum(self._times[task])

        def operator(task: int) -> int:
            return max(self._does[task], key=lambda key: value(self._does[task][key]))[1]

        return [Turn(task, operator(task)) for task in sorted(self.problem.line.order, key=when)]

    def start_in_order(self, stations: list[Timing]) -> Iterator[tuple[Any, float]]:
        problem, rank = self.problem, dict[int, int]()
        operator_of: dict[int, int] = {}
        for number, timing in enumerate(stations):
            for task, operator, _ in timing.turns:
                rank[task], operator_of[task] = len(rank), operator
                if (number, operator) in self._does[task]:
                    yield from ((self._does[task][number, operator], 1.0), (self._hired[number][operator], 1.0))
            for variant, work in enumerate(timing.work[0]):
                for task, end in timing.run_through(work)[0].items():
                    yield self._starts[task][variant], problem.times.ticks.count(end - work.times[task])
        for (a, b), before in self._before.items():
            yield before, float(operator_of[a] == operator_of[b] and rank[a] < rank[b])
