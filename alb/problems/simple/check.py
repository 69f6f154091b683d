"""The independent check of a plan for the classic line."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import prod

from alb.core.checks import Plan, Verdict, known, overloads, shaped, skill_violations, smoothness_of, too_many_stations
from alb.core.exact import Number
from alb.core.times import ANYONE
from alb.core.uncertainty import chance_within, total_of
from alb.problems.simple.instance import SimpleInstance


@dataclass
class _Station:
    tasks: list[str]
    back: list[str] = field(default_factory=list)
    operators: int = 1


@dataclass
class _Plan:
    stations: list[_Station]


def check_plan(problem: SimpleInstance, plan: Plan) -> Verdict:
    line, times, stations = problem.line, problem.task_times, shaped(plan, _Plan).stations
    back = {task for station in stations for task in station.back}
    found = problem.misplaced([station.tasks for station in stations], back if problem.u_shaped else ())
    found += skill_violations(line, times, [(ANYONE, station.tasks) for station in stations])
    if back and not problem.u_shaped:
        found.append("the plan has tasks on a return leg, but the line is straight (see layout=u)")
    found += [
        f"station {number} lists task {task} on its return leg, but not among its tasks"
        for number, station in enumerate(stations, 1)
        for task in sorted(set(station.back) - set(station.tasks))
    ]
    found += too_many_stations(len(stations), problem.stations)
    tasks, operators = [known(line, station.tasks) for station in stations], [each.operators for each in stations]
    if problem.sharing:
        found += problem.sharing.staffing_violations(tasks, operators, problem.operators_needed)
    elif any(count != 1 for count in operators):
        found.append("the plan has parallel stations, but the line allows none (see max_parallel)")
    loads, counts = list(map(problem.loads, tasks)), [max(count, 1) for count in operators]
    found += overloads(loads, times.models, problem.cycle_time, counts)
    shares = ([load.shared_by(count) for load in by_model] for by_model, count in zip(loads, counts, strict=True))
    peaks = [max(load.rounded_up if problem.uncertain else load.mean for load in by_model) for by_model in shares]
    highest = max(peaks, default=Fraction())
    objectives: dict[str, Number] = {problem.cost_name: sum(counts), "cycle_time": highest}
    figures: dict[str, Number] = {"smoothness": smoothness_of(peaks)}
    if problem.sharing:
        figures["stations"] = len(stations)
    if problem.rebalancing:
        objectives["moves"] = problem.rebalancing.moves(tasks)
    if uncertain := problem.uncertain:
        pace = problem.cycle_time or highest
        figures["line_chance"] = prod(
            chance_within(count * pace, [load.mean for load in by_model], total_of(uncertain.variances, own))
            for own, by_model, count in zip(tasks, loads, counts, strict=True)
        )
    return Verdict(found, objectives, figures)
