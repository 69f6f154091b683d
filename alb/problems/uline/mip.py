"""Balance and staffing in one model for SCIP.

A model's deviations from its mean load add up to zero, so the imbalance is twice their positive parts. A closed station
has none, and needs no big number to excuse it. A station's time is split by the pace of its worker, which keeps the
overtime linear.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

from alb.core.checks import Plan, known
from alb.core.formulation import Staged, Term
from alb.problems.uline.arrays import arrays_of
from alb.problems.uline.bounds import least_wages
from alb.problems.uline.instance import ULineInstance
from alb.problems.uline.staffing import entry, grades_of
from alb.problems.uline.workforce import Move
from alb.solvers.assignment import Assignment, refuse_if_huge


class ULineModel(Staged):
    def __init__(self, problem: ULineInstance) -> None:
        self._problem, self._arrays, self._workforce = problem, arrays_of(problem), problem.workforce
        self._graded = grades_of(problem.workforce)
        self._grades = list(dict.fromkeys(self._graded.values()))
        self._paces = sorted({grade.pace for grade in self._grades})
        fewest = problem.station_counts()[0]
        refuse_if_huge(2 * fewest * len(problem.line.tasks))
        self.model = Model()
        # Cuts, long presolving and strong branching cost far more here than they save.
        self.model.setSeparating(SCIP_PARAMSETTING.OFF)
        self.model.setHeuristics(SCIP_PARAMSETTING.FAST)
        self.model.setPresolve(SCIP_PARAMSETTING.FAST)
        self.model.setParam("branching/pscost/priority", 100_000)
        floors = {"balance": float(problem.balance_floor(fewest)), "cost": 0.0}
        self._stand_ins = {name: (self.model.addVar(lb=floor), floor) for name, floor in floors.items()}
        self.terms = {name: Term(variable, whole=False) for name, (variable, _) in self._stand_ins.items()}

    def complete(self, ceilings: Mapping[str, int], checkpoint: Callable[[], None]) -> None:
        problem, model, workforce = self._problem, self.model, self._workforce
        counts = problem.station_counts()
        affordable = len(counts)
        if "balance" in ceilings:
            affordable = bisect_right(counts, Fraction(ceilings["balance"]), key=problem.balance_floor)
        if "cost" in ceilings:
            affordable = bisect_right(
                counts[:affordable], Fraction(ceilings["cost"]), key=partial(least_wages, problem)
            )
        counts = counts[: max(1, affordable)]
        self._stations = range(counts[-1])
        self._assignment = Assignment(model, problem.restrictions, counts[-1], u_shaped=True, checkpoint=checkpoint)
        self._count = {count: model.addVar(vtype="B") for count in counts}
        model.addCons(quicksum(self._count.values()) == 1)
        self._flow = {key: model.addVar(vtype="I") for key in product(workforce.periods, workforce.fees)}
        self._duty = {key: model.addVar(vtype="B") for key in product(workforce.periods, self._stations, self._grades)}
        self._excess = {key: model.addVar() for key in product(self._stations, range(len(problem.totals)))}
        self._qualified = {key: model.addVar(vtype="B") for key in product(self._stations, set(problem.levels))}
        timed = list(product(workforce.periods, self._stations, self._paces))
        self._time, self._overtime = ({key: model.addVar() for key in timed} for _ in range(2))
        for station in self._stations:
            checkpoint()
            self._load(station)
            self._staff(station)
        self._keep_the_workforce()
        floor = quicksum(float(problem.balance_floor(count)) * chosen for count, chosen in self._count.items())
        imbalance = 2 * float(problem.balance_weights["imbalance"]) * quicksum(self._excess.values())
        wages = quicksum(float(workforce.price(move, period)) * flow for (period, move), flow in self._flow.items())
        extra = quicksum(float(workforce.overtime_rate[key[0]]) * time for key, time in self._overtime.items())
        self.terms = {"balance": Term(floor + imbalance, whole=False), "cost": Term(wages + extra, whole=False)}
        # Once the balance is settled, the relaxed staffing is nearly always whole.
        for priority, variables in ((2, self._count), *((1, own) for own in self._assignment.binaries)):
            for variable in variables.values():
                model.chgVarBranchPriority(variable, priority)

    def _is_open(self, station: int) -> Any:
        return quicksum(chosen for count, chosen in self._count.items() if count > station)

    def _total(self, station: int, values: Any) -> Any:
        return quicksum(value * self._assignment.at(task, station) for task, value in enumerate(values.tolist()))

    def _load(self, station: int) -> None:
        model, arrays, is_open = self.model, self._arrays, self._is_open(station)
        model.addCons(self._total(station, arrays.size) <= arrays.capacity * is_open)
        model.addCons(quicksum(self._assignment.at(task, station) for task in range(len(arrays.size))) >= is_open)
        for task, level in enumerate(self._problem.levels):
            model.addCons(self._assignment.at(task, station) <= self._qualified[station, level])
        for column, total in enumerate(arrays.totals.tolist()):
            mean = quicksum(total / count * chosen for count, chosen in self._count.items() if count > station)
            model.addCons(self._excess[station, column] >= self._total(station, arrays.amounts[:, column]) - mean)

    def _staff(self, station: int) -> None:
        model, arrays, workforce = self.model, self._arrays, self._workforce
        for period in workforce.periods:
            duty = {grade: self._duty[period, station, grade] for grade in self._grades}
            model.addCons(quicksum(duty.values()) == self._is_open(station))
            for level in set(self._problem.levels):
                able = quicksum(chosen for grade, chosen in duty.items() if grade.level >= level)
                model.addCons(self._qualified[station, level] <= able)
            needs = arrays.amounts[:, len(arrays.totals) + period]
            model.addCons(
                quicksum(self._time[period, station, pace] for pace in self._paces) == self._total(station, needs)
            )
            most = min(needs.sum(), arrays.capacity * (needs / arrays.size.clip(1)).max())
            for pace in self._paces:
                time, at_pace = (
                    self._time[period, station, pace],
                    quicksum(duty[each] for each in duty if each.pace == pace),
                )
                model.addCons(time <= float(most) * at_pace)
                regular = float(workforce.regular_time[period])
                model.addCons(self._overtime[period, station, pace] >= time / pace - regular * at_pace)

    def _keep_the_workforce(self) -> None:
        workforce, flow = self._workforce, self._flow
        for period, level in product(workforce.periods, workforce.levels):
            stayed = quicksum(flow[period - 1, move] for move in workforce.fees if period and move.after == level)
            there = stayed if period else workforce.initial[level]
            self.model.addCons(quicksum(flow[period, move] for move in workforce.fees if move.before == level) == there)
        for period, grade in product(workforce.periods, self._grades):
            supply = quicksum(flow[period, move] for move, own in self._graded.items() if own == grade)
            self.model.addCons(quicksum(self._duty[period, station, grade] for station in self._stations) <= supply)

    def plan(self, value: Callable[[Any], float]) -> Plan:
        staffing = []
        for period in self._workforce.periods:
            waiting = {
                grade: [station for station in self._stations if value(self._duty[period, station, grade]) > 0.5]
                for grade in self._grades
            }
            moves = [move for move in self._workforce.fees for _ in range(round(value(self._flow[period, move])))]
            places = (waiting[self._graded[move]] if move in self._graded else [] for move in moves)
            staffing.append(
                [entry(move, left.pop() if left else None) for move, left in zip(moves, places, strict=True)]
            )
        return {"stations": self._problem.stations_of(self._assignment.read(value)[0]), "staffing": staffing}

    def start(self, plan: Plan) -> Iterable[tuple[Any, float]]:
        problem, arrays, count = self._problem, self._arrays, len(plan["stations"])
        if count not in self._count:
            return
        models = len(arrays.totals)
        yield from self._stand_ins.values()
        yield self._count[count], 1
        yield from self._assignment.start(plan)
        tasks = [known(problem.line, station["tasks"]) for station in plan["stations"]]
        amounts = [arrays.amounts[each].sum(axis=0) for each in tasks]
        for station, each in enumerate(tasks):
            yield from ((self._qualified[station, problem.levels[task]], 1) for task in each)
            for column, total in enumerate(arrays.totals):
                yield self._excess[station, column], max(0, amounts[station][column] - total / count)
        for period, workers in enumerate(plan["staffing"]):
            moves = [Move(worker["from"], worker["to"]) for worker in workers]
            yield from ((self._flow[period, move], number) for move, number in Counter(moves).items())
            for move, worker in zip(moves, workers, strict=True):
                if worker["station"] is not None:
                    station, grade = worker["station"] - 1, self._graded[move]
                    time, key = amounts[station][models + period], (period, station, grade.pace)
                    yield from ((self._duty[period, station, grade], 1), (self._time[key], time))
                    yield self._overtime[key], max(0, time / grade.pace - arrays.regular_time[period])
