"""The independent check of a plan with several operators at a station."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from alb.core.checks import Plan, Verdict, known, shaped
from alb.core.errors import listing
from alb.core.ordered_line import EITHER
from alb.problems.multi_manned.instance import MultiMannedInstance
from alb.problems.multi_manned.schedule import Schedule


@dataclass
class _Station:
    tasks: list[str]
    sequences: dict[str, list[str]]


@dataclass
class _Plan:
    stations: list[_Station]


def check_plan(problem: MultiMannedInstance, plan: Plan) -> Verdict:
    stations = shaped(plan, _Plan).stations
    # Within a station only the sequences say what comes first.
    found = problem.misplaced([sorted(station.tasks, key=problem.line.rank_of) for station in stations])
    schedules = [problem.schedule(vars(station)) for station in stations]
    for number, (station, schedule) in enumerate(zip(stations, schedules, strict=True), 1):
        faults = (*_unshared(problem, station), *_on_the_wrong_side(problem, station), *_stuck(problem, schedule))
        found += [f"at station {number}, {fault}" for fault in faults]
    verdict = problem.verdict(found, [station.tasks for station in stations], [each.lanes() for each in schedules])
    operators = sum(bool(tasks) for station in stations for tasks in station.sequences.values())
    objectives = {"stations": len(stations), "operators": operators} | verdict.objectives
    return Verdict(verdict.violations, objectives, verdict.figures)


def _unshared(problem: MultiMannedInstance, station: _Station) -> Iterator[str]:
    for operator in station.sequences:
        if operator not in problem.operators:
            yield f"there is no operator '{operator}'; a station may have {listing(problem.operators)}"
    done = Counter(task for tasks in station.sequences.values() for task in tasks)
    yield from (f"task {task} has no operator" for task in station.tasks if task not in done)
    yield from (f"task {task} comes {count} times in the sequences" for task, count in done.items() if count > 1)
    listed = set(station.tasks)
    yield from (f"task {task} is in a sequence, but not among the tasks" for task in done if task not in listed)


def _on_the_wrong_side(problem: MultiMannedInstance, station: _Station) -> Iterator[str]:
    for operator, tasks in station.sequences.items() if problem.sides else ():
        for task in known(problem.line, tasks):
            if (side := problem.sides[task]) != EITHER and problem.operators[side] != operator:
                yield f"operator {operator} has task {problem.line.tasks[task]}, of side {problem.operators[side]}"


def _stuck(problem: MultiMannedInstance, schedule: Schedule) -> Iterator[str]:
    if not (circle := schedule.deadlock):
        return
    doer, name = schedule.operator_of, problem.line.tasks
    links = [(a, b) for a, b in pairwise([*circle, circle[0]]) if a in problem.line.predecessors[b]]
    waits = listing(f"task {name[b]} of {doer[b]} needs task {name[a]} of {doer[a]}" for a, b in links)
    if len(operators := sorted({doer[task] for task in circle})) > 1:
        yield f"operators {listing(operators)} would wait for each other for ever (a deadlock): {waits}"
    else:
        yield f"operator {operators[0]} has a task before its predecessor, and would wait for ever: {waits}"
