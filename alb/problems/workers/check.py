"""The independent check of a plan with named workers."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import isqrt

from alb.core.checks import Plan, Verdict, WorkerPlan, known, shaped, skill_violations
from alb.core.exact import Number
from alb.problems.workers.instance import WorkersInstance

Exact = Fraction | int

_ROOT_BITS = 128


class Checker:
    """A front can hold thousands of plans, so whole numbers are kept as ints, which add far faster than fractions."""

    def __init__(self, problem: WorkersInstance) -> None:
        self._problem = problem
        times, tasks = problem.times, range(len(problem.line.tasks))
        self._idle = [0] * len(times.models)
        self._times = {
            worker: [_quick(times.of_task(task, number) or self._idle) for task in tasks]
            for number, worker in enumerate(times.workers)
        }
        self._costs = dict(zip(times.workers, map(_quick, problem.costs), strict=True)) if problem.costs else {}

    def check(self, plan: Plan) -> Verdict:
        problem, stations = self._problem, shaped(plan, WorkerPlan).stations
        line, times = problem.line, problem.times
        found = problem.misplaced([station.tasks for station in stations])
        found += skill_violations(line, times, [(station.worker, station.tasks) for station in stations])
        if len(stations) != problem.stations:
            found.append(f"the plan has {len(stations)} stations, but the line has {problem.stations}")
        posts = Counter(station.worker for station in stations)
        found += [f"worker {worker} stands at {count} stations" for worker, count in posts.items() if count > 1]
        found += [f"worker {worker} has no station" for worker in times.workers if worker not in posts]
        if not stations or any(worker not in self._times for worker in posts):
            return Verdict(found)

        work = [(station.worker, known(line, station.tasks)) for station in stations]
        by_model = list(zip(*(self._loads(worker, tasks) for worker, tasks in work), strict=True))
        peaks = [Fraction(max(loads)) for loads in by_model]
        cycle_time = _expected(problem.shares, peaks)
        spread = _expected(problem.shares, [_deviation(loads) for loads in by_model])
        objectives: dict[str, Number] = {"cycle_time": cycle_time, "variation": float(spread / (cycle_time or 1))}
        if self._costs:
            objectives["cost"] = Fraction(sum(self._costs[worker][task] for worker, tasks in work for task in tasks))
        figures: dict[str, Number] = {}
        if len(peaks) > 1:
            figures = {f"cycle_time:{model}": peak for model, peak in zip(times.models, peaks, strict=True)}
            figures["average_cycle_time"] = sum(peaks, Fraction()) / len(peaks)
        return Verdict(found, objectives, figures)

    def _loads(self, worker: str, tasks: list[int]) -> list[Exact]:
        return [sum(times) for times in zip(self._idle, *(self._times[worker][task] for task in tasks), strict=True)]


def _quick(values: Sequence[Exact]) -> list[Exact]:
    return [value.numerator if value.denominator == 1 else value for value in values]


def _expected(shares: Sequence[Fraction], values: Sequence[Fraction]) -> Fraction:
    return sum((share * value for share, value in zip(shares, values, strict=True)), Fraction())


def _deviation(loads: Sequence[Exact]) -> Fraction:
    """The population standard deviation, to far more digits than a float holds.

    Rounding once, at the end, gives plans of equal variation the same float, so that noise never decides dominance.
    """
    square = len(loads) * sum(load * load for load in loads) - sum(loads) ** 2
    root = isqrt((square.numerator * square.denominator) << 2 * _ROOT_BITS)
    return Fraction(root, (square.denominator * len(loads)) << _ROOT_BITS)
