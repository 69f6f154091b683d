"""The best staffing of a given balance: a small integer program, whose relaxation also prices other balances."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

from pyscipopt import LP, Model, quicksum

from alb.problems.uline.workforce import Move, Workforce

Staffing = list[list[dict[str, Any]]]


class Post(NamedTuple):
    """All that staffing needs to know of a station."""

    level: int
    needs: tuple[float, ...]  # in each period, the time that an experienced worker takes


class Grade(NamedTuple):
    """Workers of one grade are alike at a station."""

    level: int
    pace: float


@dataclass(frozen=True)
class Roster:
    staffing: Staffing
    rents: dict[tuple[int, Grade], float]  # what the relaxation pays in a period for a worker at a station


def grades_of(workforce: Workforce) -> dict[Move, Grade]:
    return {move: Grade(move.after, float(pace)) for move, pace in workforce.paces.items() if move.after is not None}


def entry(move: Move, station: int | None) -> dict[str, Any]:
    """A worker's line in a period of the plan, for a station counted from 0."""
    return {"from": move.before, "to": move.after, "station": None if station is None else station + 1}


def best_roster(workforce: Workforce, posts: Sequence[Post]) -> Roster:
    """Workers flow between levels from period to period, and each period's grades are dealt to the stations."""
    graded = grades_of(workforce)
    grades = list(dict.fromkeys(graded.values()))
    program = _Program()
    flows, duties = {}, {}
    for period in workforce.periods:
        for level in workforce.levels:
            program.equal[period, level] = workforce.initial[level] if period == 0 else 0
        for move in workforce.fees:
            column = flows[period, move] = program.column(float(workforce.price(move, period)))
            if move.before is not None:
                program.equations[period, move.before].append((column, 1))
            if move.after is not None:
                program.limits[period, graded[move]].append((column, -1))
                if period + 1 in workforce.periods:
                    program.equations[period + 1, move.after].append((column, -1))
        rate, regular = float(workforce.overtime_rate[period]), float(workforce.regular_time[period])
        alike = defaultdict(list)
        for station, post in enumerate(posts):
            alike[post.level, post.needs[period]].append(station)
        for (level, need), stations in alike.items():
            row = ("stations", period, stations[0])
            program.equal[row] = len(stations)
            for grade in grades:
                if grade.level >= level:
                    column = program.column(rate * max(0.0, need / grade.pace - regular))
                    duties[column] = (period, grade, stations)
                    program.equations[row].append((column, 1))
                    program.limits[period, grade].append((column, 1))
    counts, rents = program.solve()
    places: dict[tuple[int, Grade], list[int]] = defaultdict(list)
    for column, (period, grade, stations) in duties.items():
        places[period, grade] += [stations.pop() for _ in range(counts[column])]
    staffing: Staffing = [[] for _ in workforce.periods]
    for (period, move), column in flows.items():
        waiting = places[period, graded[move]] if move in graded else []
        staffing[period] += [entry(move, waiting.pop() if waiting else None) for _ in range(counts[column])]
    return Roster([sorted(workers, key=lambda each: each["station"] or inf) for workers in staffing], rents)


class _Program:
    """Least cost over whole columns, with equations and with limits whose right-hand side is zero."""

    def __init__(self) -> None:
        self.costs: list[float] = []
        self.equal: dict[Any, int] = {}
        self.equations: dict[Any, list[tuple[int, int]]] = defaultdict(list)  # (column, coefficient)
        self.limits: dict[Any, list[tuple[int, int]]] = defaultdict(list)

    def column(self, cost: float) -> int:
        self.costs.append(cost)
        return len(self.costs) - 1

    def solve(self) -> tuple[list[int], dict[Any, float]]:
        """The columns' values, and the price of each limit in the relaxation, which is nearly always whole."""
        # The solver's tolerances are absolute, so they would swallow prices given in a large unit.
        scale = 1e6 / (max(self.costs) or 1.0)
        costs, sides = [scale * cost for cost in self.costs], [self.equal[name] for name in self.equations]
        relaxed, count = LP(), len(self.limits)
        relaxed.addCols([[]] * len(costs), objs=costs)
        rows = [*self.limits.values(), *self.equations.values()]
        relaxed.addRows(rows, lhss=[-relaxed.infinity()] * count + sides, rhss=[0] * count + sides)
        relaxed.solve()
        if not relaxed.isOptimal():
            raise RuntimeError("the staffing's linear program was not solved")
        values = relaxed.getPrimal()
        if any(abs(value - round(value)) > 1e-6 for value in values):
            values = self._whole_values(costs)
        prices = {name: max(0.0, -dual / scale) for name, dual in zip(self.limits, relaxed.getDual(), strict=False)}
        return list(map(round, values)), prices

    def _whole_values(self, costs: list[float]) -> list[float]:
        model = Model()
        model.hideOutput()
        model.setParam("misc/catchctrlc", False)
        columns = [model.addVar(vtype="I", obj=cost) for cost in costs]
        for name, entries in self.equations.items():
            model.addCons(quicksum(factor * columns[column] for column, factor in entries) == self.equal[name])
        for entries in self.limits.values():
            model.addCons(quicksum(factor * columns[column] for column, factor in entries) <= 0)
        model.optimizeNogil()
        if model.getStatus() != "optimal":
            raise RuntimeError(f"the staffing's integer program ended as {model.getStatus()}")
        return list(map(model.getVal, columns))
