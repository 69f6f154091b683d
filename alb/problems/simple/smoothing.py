"""Evens out the loads of a finished plan, by moving and swapping tasks, without worsening an objective."""

from typing import NamedTuple

import numpy as np

from alb.core.checks import Plan
from alb.core.exact import Ints
from alb.kernels.jit import bare_kernel, inline, piece
from alb.kernels.precedence import Precedence, links_after, links_before
from alb.kernels.station import IN, OUT, StationRules, change, has_mates, tally
from alb.problems.simple.instance import SimpleInstance

_STEPS = 3_000_000  # a few hundredths of a second
_STEPS_ON_A_FRONT = 100_000  # it may have hundreds of plans


class _Line(NamedTuple):
    times: Ints  # [task, model]
    graph: Precedence
    rules: StationRules
    states: Ints  # [station], under the rules
    u_shaped: bool
    place: Ints  # the station on the way out, or 2 * stations - 1 - station on the way back
    loads: Ints  # [station, model]


def smoothed(problem: SimpleInstance, plan: Plan) -> Plan:
    line, stations = problem.line, len(plan["stations"])
    count, times = len(line.tasks), problem.times.array[0]
    place, loads = np.zeros(count, np.int64), np.zeros((stations, times.shape[1]), np.int64)
    for number, station in enumerate(plan["stations"]):
        tasks = [line.index[task] for task in station["tasks"]]
        place[tasks], loads[number] = number, times[tasks].sum(axis=0)
        place[[line.index[task] for task in station.get("back", ())]] = 2 * stations - 1 - number
    rules = StationRules.of(problem.restrictions)
    steps = _STEPS if len(problem.objectives) == 1 else _STEPS_ON_A_FRONT
    _descend(
        _Line(
            times, Precedence.of(count, line.arcs), rules, rules.new_states(stations), problem.u_shaped, place, loads
        ),
        steps,
    )
    return problem.plan_of(np.minimum(place, 2 * stations - 1 - place).tolist(), stations, (place >= stations).tolist())


@bare_kernel
def _descend(line: _Line, limit: int) -> None:
    count, stations, steps = len(line.place), len(line.loads), 0
    for task in range(count if line.rules.active else 0):
        tally(line.rules, line.states[_station(line, line.place[task])], task, IN)
    improved = True
    while improved and steps < limit:
        improved, highest = False, 0
        for station in range(stations):
            highest = max(highest, _peak(line, station, -1, -1))
        for task in range(count):
            if has_mates(line.rules, task) or steps > limit:
                continue
            first, last = 0, (2 if line.u_shaped else 1) * stations - 1
            for link in links_before(line.graph, task):
                first = max(first, line.place[line.graph.links[link]])
            for link in links_after(line.graph, task):
                last = min(last, line.place[line.graph.links[link]])
            steps += last - first + count // 8
            for place in range(first, last + 1):
                improved |= _try(line, task, place, -1, highest)
            for other in range(task + 1, count):
                if first <= line.place[other] <= last and not has_mates(line.rules, other):
                    steps += 1
                    improved |= _try(line, task, line.place[other], other, highest)


@inline
def _station(line: _Line, place: int) -> int:
    return min(place, 2 * len(line.loads) - 1 - place)


@inline
def _peak(line: _Line, station: int, joining: int, leaving: int) -> int:
    peak = 0
    for model in range(line.times.shape[1]):
        change = (line.times[joining, model] if joining >= 0 else 0) - (
            line.times[leaving, model] if leaving >= 0 else 0
        )
        peak = max(peak, line.loads[station, model] + change)
    return peak


@inline
def _try(line: _Line, task: int, place: int, other: int, highest: int) -> bool:
    """Move the task to the place, and `other`, unless it is -1, to the task's place, if that is smoother."""
    home = line.place[task]
    source, target = _station(line, home), _station(line, place)
    left, right = _peak(line, source, other, task), _peak(line, target, task, other)
    if source == target or max(left, right) > highest:
        return False
    now = float(highest - _peak(line, source, -1, -1)) ** 2 + float(highest - _peak(line, target, -1, -1)) ** 2
    if float(highest - left) ** 2 + float(highest - right) ** 2 >= now:
        return False
    line.place[task] = place
    if other >= 0:
        line.place[other] = home
    in_order = _is_in_order(line, task) and (other < 0 or _is_in_order(line, other))
    if not in_order or (line.rules.active and not _exchanged(line.rules, line.states, task, other, source, target)):
        line.place[task] = home
        if other >= 0:
            line.place[other] = place
        return False
    for model in range(line.times.shape[1]):
        change = line.times[task, model] - (line.times[other, model] if other >= 0 else 0)
        line.loads[source, model] -= change
        line.loads[target, model] += change
    return True


@inline
def _is_in_order(line: _Line, task: int) -> bool:
    place, ordered = line.place[task], True
    for link in links_before(line.graph, task):
        ordered &= line.place[line.graph.links[link]] <= place
    for link in links_after(line.graph, task):
        ordered &= line.place[line.graph.links[link]] >= place
    return ordered


@piece
def _exchanged(rules: StationRules, states: Ints, task: int, other: int, source: int, target: int) -> bool:
    """Make the move in the stations' states, and take it back if it breaks a rule."""
    for attempt in range(2):
        found = 0
        for item, leaves, joins in ((task, source, target), (other, target, source)):
            if item >= 0:
                found += change(rules, states[leaves], item, leaves, OUT) + change(
                    rules, states[joins], item, joins, IN
                )
        if found == 0 and attempt == 0:
            return True
        source, target = target, source
    return False
