"""The part of a SCIP model that lines share on which the order of work matters: stations and the objectives."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import Any

from pyscipopt import Model, quicksum

from alb.core.checks import Plan
from alb.core.exact import NEVER
from alb.core.formulation import Staged, Term
from alb.core.ordered_line import OrderedLine, Turn
from alb.solvers.assignment import Assignment, refuse_if_huge
from alb.solvers.one_worker.mip import places_within
from alb.solvers.rule_constraints import refuse_untranslated

Value = Callable[[Any], float]


class OrderedModel(Staged):
    """A subclass adds the order of the work, and holds each station's load to `cycle`."""

    def __init__(self, problem: OrderedLine) -> None:
        self.tasks = range(len(problem.line.tasks))
        refuse_if_huge(len(self.tasks) ** 2 * len(problem.operators))
        refuse_untranslated(problem.restrictions)
        self.problem, self.model = problem, Model()
        most, longest, hands = problem.most_stations, problem.longest_cycle, len(problem.operators)
        self.cycle = self.model.addVar("cycle_time", "I", min(problem.least_cycle(most), longest), longest)
        self._stations = self.model.addVar("stations", "I", min(problem.least_stations(longest), most), most)
        self.operators = self.model.addVar("operators", "I", 1, most * hands)
        terms = {
            "cycle_time": Term(self.cycle, problem.times.ticks.unit),
            "stations": Term(self._stations),
            "operators": Term(self.operators),
        }
        self.terms = {name: terms[name] for name in problem.objectives}

    def complete(self, ceilings: Mapping[str, int], checkpoint: Callable[[], None]) -> None:
        problem, model, self.checkpoint = self.problem, self.model, checkpoint
        self.capacity = min(problem.longest_cycle, ceilings.get("cycle_time", NEVER))
        busy = problem.restrictions.last_opening + 1 + ceilings.get("operators", NEVER)
        stations = max(1, min(problem.most_stations, ceilings.get("stations", NEVER), busy))
        places = places_within(problem, problem.times.array, stations, self.capacity * len(problem.operators))
        self.assignment = Assignment(model, problem.restrictions, stations, places=places, checkpoint=checkpoint)
        self.opened = [model.addVar(f"open_{station}", "B") for station in range(stations)]
        model.addCons(self._stations == quicksum(self.opened))
        for opened, after in pairwise(self.opened):
            model.addCons(after <= opened)
        for binaries in self.assignment.binaries:
            for station, binary in binaries.items():
                model.addCons(binary <= self.opened[station])
        self.order_the_work()

    def station_number(self, task: int) -> Any:
        return quicksum(station * binary for station, binary in self.assignment.binaries[task].items())

    def plan(self, value: Value) -> Plan:
        station_of = self.assignment.read(value)[0]
        stations: list[list[Turn]] = [[] for _ in range(max(station_of) + 1)]
        for task, operator in self.turns(value):
            stations[station_of[task]].append((task, operator))
        return self.problem.plan_in_order(stations)

    def start(self, plan: Plan) -> Iterator[tuple[Any, float]]:
        problem, values = self.problem, self.problem.check(plan).objectives
        yield from self.assignment.start(plan)
        yield from ((opened, 1.0) for opened in self.opened[: len(plan["stations"])])
        yield self._stations, len(plan["stations"])
        yield self.operators, float(values.get("operators", 1))
        yield self.cycle, max(float(values["cycle_time"] / problem.times.ticks.unit), self.cycle.getLbOriginal())
        if len(plan["stations"]) <= len(self.opened):
            yield from self.start_in_order(plan)

    @abstractmethod
    def order_the_work(self) -> None: ...

    @abstractmethod
    def turns(self, value: Value) -> list[Turn]:
        """All tasks of a solution with their operators, in an order that holds within each station."""

    @abstractmethod
    def start_in_order(self, plan: Plan) -> Iterator[tuple[Any, float]]:
        """As `start`, for the subclass's variables."""
