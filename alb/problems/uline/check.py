"""The independent check of a U-line plan and its staffing."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import isclose

import msgspec

from alb.core.checks import Plan, Verdict, known, overloads, shaped, skill_violations
from alb.core.exact import Number, show
from alb.problems.uline.instance import ULineInstance
from alb.problems.uline.workforce import Move

Loads = Sequence[Sequence[Fraction]]  # [station][model]

_NONE = Fraction()


@dataclass
class _Station:
    tasks: list[str]
    back: list[str] = field(default_factory=list)


class _Worker(msgspec.Struct, rename={"before": "from", "after": "to"}):
    before: int | None
    after: int | None
    station: int | None
    overtime: float | None = None


@dataclass
class _Plan:
    stations: list[_Station]
    staffing: list[list[_Worker]]


def check_plan(problem: ULineInstance, plan: Plan) -> Verdict:
    line, read = problem.line, shaped(plan, _Plan)
    stations = read.stations
    tasks = [known(line, station.tasks) for station in stations]
    back = {task for station in stations for task in station.back}
    found = problem.misplaced([station.tasks for station in stations], back)
    for number, station in enumerate(stations, 1):
        found += skill_violations(line, problem.times, known(line, station.tasks), number)
    for number, station in enumerate(stations, 1):
        if not station.tasks:
            found.append(f"station {number} is empty")
        found += [
            f"station {number} lists task {task} on its return leg, but not among its tasks"
            for task in sorted(set(station.back) - set(station.tasks))
        ]
    found += overloads([problem.longest.loads(each) for each in tasks], ("",), problem.cycle_time)
    if not stations:
        return Verdict(found)
    loads = [problem.times.loads(each) for each in tasks]
    balance, figures = _balance(problem, loads)
    faults = _staffing_violations(problem, read.staffing, [problem.level_of(each) for each in tasks])
    if faults:
        return Verdict(found + faults, {"balance": balance}, figures)
    costs = _costs(problem, read.staffing, loads, found)
    return Verdict(found, {"balance": balance, "cost": sum(costs.values())}, figures | costs)


def overtime(problem: ULineInstance, load: Sequence[Fraction], period: int, move: Move) -> Fraction:
    workforce = problem.workforce
    needed = _dot([demand[period] for demand in workforce.demand], load)
    return max(_NONE, needed / workforce.paces[move] - workforce.regular_time[period])


def _dot(first: Sequence[Fraction], second: Sequence[Fraction]) -> Fraction:
    """Reduced once rather than at every step, which is where a check would spend its time."""
    numerator, denominator = 0, 1
    for one, other in zip(first, second, strict=True):
        below = one.denominator * other.denominator
        numerator, denominator = numerator * below + one.numerator * other.numerator * denominator, denominator * below
    return Fraction(numerator, denominator)


def _balance(problem: ULineInstance, loads: Loads) -> tuple[Fraction, dict[str, Number]]:
    count, cycle_time, models = len(loads), problem.cycle_time, len(problem.shares)
    means = [total / count for total in problem.totals]
    imbalance = sum(abs(time - mean) for load in loads for time, mean in zip(load, means, strict=True))
    idle = count * cycle_time - problem.work
    figures: dict[str, Number] = {"WE": problem.work / (count * cycle_time), "WIT": idle, "WI": imbalance}
    shares, cycle = list(map(float, problem.shares)), float(cycle_time)
    waits = [[share * (cycle - float(time)) for share, time in zip(shares, load, strict=True)] for load in loads]
    if count > 1 and idle:
        figures["Bb"] = count / (count - 1) * sum((sum(wait) / float(idle) - 1 / count) ** 2 for wait in waits)
    if models > 1:
        spread = sum((part / sum(wait) - 1 / models) ** 2 for wait in waits if sum(wait) for part in wait)
        figures["Bw"] = models / (count * (models - 1)) * spread
    weight = problem.balance_weights
    balance = weight["efficiency"] * count * cycle_time / problem.work + weight["idle"] * idle
    return balance + weight["imbalance"] * imbalance + weight["stations"] * count, figures


def _staffing_violations(problem: ULineInstance, staffing: list[list[_Worker]], needed: Sequence[int]) -> list[str]:
    workforce = problem.workforce
    if len(staffing) != len(workforce.periods):
        return [f"the staffing covers {len(staffing)} periods, but the demand has {len(workforce.periods)}"]
    found, present = [], Counter(workforce.initial)
    for period, workers in enumerate(staffing, 1):
        faults = []
        listed = Counter(worker.before for worker in workers if worker.before is not None)
        faults += [
            f"{present[level]} workers of level {level} are there at the start, but {listed[level]} are listed"
            for level in sorted({*present, *listed})
            if present[level] != listed[level]
        ]
        for worker in workers:
            if Move(worker.before, worker.after) not in workforce.fees:
                before, after = ("outside" if at is None else f"level {at}" for at in (worker.before, worker.after))
                faults.append(f"no worker can go from {before} to {after}")
            elif worker.station is None:
                continue
            elif not 1 <= worker.station <= len(needed):
                faults.append(f"there is no station {worker.station}")
            elif worker.after is None:
                faults.append(f"the worker of station {worker.station} is fired")
            elif worker.after < (level := needed[worker.station - 1]):
                faults.append(f"station {worker.station} needs level {level}, but its worker has {worker.after}")
        staffed = Counter(worker.station for worker in workers)
        faults += [
            f"station {station} has {staffed[station]} workers, not one"
            for station in range(1, len(needed) + 1)
            if staffed[station] != 1
        ]
        found += [f"period {period}: {fault}" for fault in faults]
        present = Counter(worker.after for worker in workers if worker.after is not None)
    return found


def _costs(problem: ULineInstance, staffing: list[list[_Worker]], loads: Loads, found: list[str]) -> dict[str, Number]:
    """The cost by its parts. Overtime that the plan misstates is added to `found`."""
    workforce = problem.workforce
    parts = ("hiring_cost", "firing_cost", "training_cost", "salaries", "overtime_cost")
    costs: dict[str, Number] = dict.fromkeys(parts, Fraction())
    for period, workers in enumerate(staffing):
        for move, count in Counter(Move(worker.before, worker.after) for worker in workers).items():
            part = "hiring_cost" if move.before is None else "firing_cost" if move.after is None else "training_cost"
            costs[part] += count * workforce.fees[move][period]
            if move.after is not None:
                costs["salaries"] += count * workforce.salary[move.after][period]
        for worker in workers:
            move = Move(worker.before, worker.after)
            extra = 0 if worker.station is None else overtime(problem, loads[worker.station - 1], period, move)
            if extra:
                costs["overtime_cost"] += workforce.overtime_rate[period] * extra
            if worker.overtime is not None and not isclose(worker.overtime, extra, rel_tol=1e-9, abs_tol=1e-9):
                who = "a worker with no station" if worker.station is None else f"station {worker.station}"
                found.append(f"period {period + 1}: {who} has {show(extra)} overtime, not {show(worker.overtime)}")
    return costs
