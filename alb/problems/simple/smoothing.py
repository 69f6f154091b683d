"""Evens out the loads of a finished plan, by moving and swapping tasks, without worsening an objective."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.checks import Plan
from alb.core.exact import Ints
from alb.core.precedence import neighbours, packed, reverse
from alb.kernels.jit import bare_kernel, inline
from alb.problems.simple.instance import SimpleInstance

_STEPS = 3_000_000  # a few hundredths of a second
_STEPS_ON_A_FRONT = 100_000  # it may have hundreds of plans


class _Line(NamedTuple):
    times: Ints  # [task, model]
    before_starts: Ints
    before: Ints
    after_starts: Ints
    after: Ints
    apart_starts: Ints
    apart: Ints
    fixed: NDArray[np.bool_]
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
    fixed = np.zeros(count, bool)
    fixed[[*line.pinned, *(task for pair in line.together for task in pair)]] = True
    lists = (reverse(line.arcs), line.arcs, [*line.apart, *reverse(line.apart)])
    before, after, apart = (packed(neighbours(count, arcs)) for arcs in lists)
    steps = _STEPS if len(problem.objectives) == 1 else _STEPS_ON_A_FRONT
    _descend(_Line(times, *before, *after, *apart, fixed, problem.u_shaped, place, loads), steps)
    return problem.plan_of(np.minimum(place, 2 * stations - 1 - place).tolist(), stations, (place >= stations).tolist())


@bare_kernel
def _descend(line: _Line, limit: int) -> None:
    count, stations, steps = len(line.place), len(line.loads), 0
    improved = True
    while improved and steps < limit:
        improved, highest = False, 0
        for station in range(stations):
            highest = max(highest, _peak(line, station, -1, -1))
        for task in range(count):
            if line.fixed[task] or steps > limit:
                continue
            first, last = 0, (2 if line.u_shaped else 1) * stations - 1
            for arc in range(line.before_starts[task], line.before_starts[task + 1]):
                first = max(first, line.place[line.before[arc]])
            for arc in range(line.after_starts[task], line.after_starts[task + 1]):
                last = min(last, line.place[line.after[arc]])
            steps += last - first + count // 8
            for place in range(first, last + 1):
                improved |= _try(line, task, place, -1, highest)
            for other in range(task + 1, count):
                if first <= line.place[other] <= last and not line.fixed[other]:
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
    if not (_is_allowed(line, task) and (other < 0 or _is_allowed(line, other))):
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
def _is_allowed(line: _Line, task: int) -> bool:
    place, allowed = line.place[task], True
    for arc in range(line.before_starts[task], line.before_starts[task + 1]):
        allowed &= line.place[line.before[arc]] <= place
    for arc in range(line.after_starts[task], line.after_starts[task + 1]):
        allowed &= line.place[line.after[arc]] >= place
    for link in range(line.apart_starts[task], line.apart_starts[task + 1]):
        allowed &= _station(line, line.place[line.apart[link]]) != _station(line, place)
    return allowed
