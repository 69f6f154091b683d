"""The SCIP model: each station's tasks form one tour, with one backward link from the last task to the first."""

from collections.abc import Iterator
from typing import Any

from pyscipopt import quicksum

from alb.core.precedence import paths
from alb.line.model import Turn
from alb.line.solvers.mip.ordered import OrderedModel, Value
from alb.line.timing import Timing

_FORWARD, _BACKWARD = range(2)


class SetupsModel(OrderedModel):
    def order_the_work(self) -> None:
        self._link()
        self._rank()
        self._limit_loads()

    def _ticks(self, way: int, first: int, then: int) -> int:
        setups = self.problem.setups
        assert setups
        return int((setups.forward, setups.backward)[way][setups.kinds[first], setups.kinds[then]])

    def _link(self) -> None:
        """One link leaves each task and one comes to it. Linked tasks share a station."""
        model, at, times = self.model, self.assignment.binaries, self.problem.fastest[:, 0]
        precedes, last = paths(len(self.tasks), self.problem.line.arcs), len(self.opened) - 1
        self._links: dict[tuple[int, int, int], Any] = {}  # way, from and to
        self._out: list[list[tuple[int, Any]]] = [[] for _ in self.tasks]  # each link with its setup
        into: list[list[list[Any]]] = [[[], []] for _ in self.tasks]
        for a in self.tasks:
            self.checkpoint()
            for b in (b for b in self.tasks if at[a].keys() & at[b].keys()):
                for way, barred in ((_FORWARD, a == b or precedes[b, a]), (_BACKWARD, precedes[a, b])):
                    if not barred and times[a] + times[b] * (a != b) + self._ticks(way, a, b) <= self.capacity:
                        link = self._links[way, a, b] = model.addVar(f"link_{way}_{a}_{b}", "B")
                        self._out[a].append((self._ticks(way, a, b), link))
                        into[b][way].append(link)
                if a != b and (own := [self._links[key] for way in range(2) if (key := (way, a, b)) in self._links]):
                    gap = self.station_number(a) - self.station_number(b)
                    model.addCons(gap <= last * (1 - quicksum(own)))
                    model.addCons(-gap <= last * (1 - quicksum(own)))
        self._firsts = [{station: model.addVar(ub=1) for station in at[task]} for task in self.tasks]
        for task in self.tasks:
            model.addCons(quicksum(link for _, link in self._out[task]) == 1)
            model.addCons(quicksum([*into[task][_FORWARD], *into[task][_BACKWARD]]) == 1)
            model.addCons(quicksum(self._firsts[task].values()) == quicksum(into[task][_BACKWARD]))
            for station, first in self._firsts[task].items():
                model.addCons(first <= at[task][station])
        for station, opened in enumerate(self.opened):
            model.addCons(quicksum(own[station] for own in self._firsts if station in own) <= opened)

    def _rank(self) -> None:
        """Ranks rise along forward links and along precedence, so no tour does without a backward link."""
        model, count = self.model, len(self.tasks)
        self._ranks = [model.addVar(f"rank_{task}", ub=count - 1) for task in self.tasks]
        for a, b in self.problem.line.arcs:
            model.addCons(self._ranks[b] >= self._ranks[a] + 1)
        for (way, a, b), link in self._links.items():
            if way == _FORWARD:
                model.addCons(self._ranks[b] >= self._ranks[a] + 1 - count * (1 - link))

    def _limit_loads(self) -> None:
        """The setup after each task counts at the task's station."""
        model, at, times = self.model, self.assignment.binaries, self.problem.fastest[:, 0]
        self._lost = [{station: model.addVar() for station in at[task]} for task in self.tasks]
        for task, links in enumerate(self._out):
            model.addCons(quicksum(self._lost[task].values()) == quicksum(ticks * link for ticks, link in links))
            for station, lost in self._lost[task].items():
                model.addCons(lost <= max((ticks for ticks, _ in links), default=0) * at[task][station])
        for station, opened in enumerate(self.opened):
            here = [task for task in self.tasks if station in at[task]]
            load = quicksum(int(times[task]) * at[task][station] + self._lost[task][station] for task in here)
            model.addCons(load <= self.capacity * opened)
            model.addCons(load <= self.cycle)

    def turns(self, value: Value) -> list[Turn]:
        return [Turn(task) for task in sorted(self.tasks, key=lambda task: value(self._ranks[task]))]

    def start_in_order(self, stations: list[Timing]) -> Iterator[tuple[Any, float]]:
        orders = [[turn.task for turn in each.turns] for each in stations]
        yield from ((self._ranks[task], rank) for rank, task in enumerate(task for own in orders for task in own))
        for station, tasks in enumerate(orders):
            for place, task in enumerate(tasks):
                key = (_FORWARD, task, tasks[place + 1]) if place + 1 < len(tasks) else (_BACKWARD, task, tasks[0])
                if key in self._links and station in self._lost[task]:
                    yield self._links[key], 1.0
                    yield self._lost[task][station], self._ticks(*key)
                    yield self._firsts[task][station], float(place == 0)
