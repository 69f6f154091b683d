"""The part of a SCIP model that lines share on which the order of work matters: stations and the objectives."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import Any

from pyscipopt import Model, quicksum

from alb.core.checks import Plan
from alb.core.exact import NEVER
from alb.core.formulation import Staged, Term
from alb.line.instance import LineInstance
from alb.line.model import Station, Turn
from alb.line.plans import plan_of, stations_in
from alb.line.solvers.fast.lowered import lowered
from alb.line.solvers.windows import places_within
from alb.line.timing import Timing
from alb.solvers.assignment import Assignment, refuse_if_huge
from alb.solvers.rule_constraints import refuse_untranslated

Value = Callable[[Any], float]


class OrderedModel(Staged):
    """A subclass adds the order of the work, and holds each station's load to `cycle`."""

    def __init__(self, instance: LineInstance) -> None:
        self._instance, problem = instance, lowered(instance)
        self.tasks = range(len(problem.line.tasks))
        refuse_if_huge(len(self.tasks) ** 2 * len(problem.model.positions))
        refuse_untranslated(problem.restrictions)
        self.problem, self.model = problem, Model()
        most, longest, hands = problem.most_stations, problem.longest_cycle, len(problem.model.positions)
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
        places = places_within(
            problem.model, problem.times.array, stations, self.capacity * len(problem.model.positions)
        )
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
        for turn in self.turns(value):
            stations[station_of[turn.task]].append(turn)
        everybody = (0,) * len(self.problem.model.positions)
        return plan_of(self.problem.model, (Station(tuple(turns), everybody) for turns in stations))

    def start(self, plan: Plan) -> Iterator[tuple[Any, float]]:
        problem, values = self.problem, self._instance.check(plan).objectives
        yield from self.assignment.start(plan)
        yield from ((opened, 1.0) for opened in self.opened[: len(plan["stations"])])
        yield self._stations, len(plan["stations"])
        yield self.operators, float(values.get("operators", 1))
        yield self.cycle, max(float(values["cycle_time"] / problem.times.ticks.unit), self.cycle.getLbOriginal())
        if len(plan["stations"]) <= len(self.opened):
            yield from self.start_in_order([Timing(problem.model, each) for each in stations_in(problem.model, plan)])

    @abstractmethod
    def order_the_work(self) -> None: ...

    @abstractmethod
    def turns(self, value: Value) -> list[Turn]:
        """All tasks of a solution with their operators, in an order that holds within each station."""

    @abstractmethod
    def start_in_order(self, stations: list[Timing]) -> Iterator[tuple[Any, float]]:
        """As `start`, for the subclass's variables."""
