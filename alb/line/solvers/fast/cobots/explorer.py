"""Takes the corners of a front to the beam search, on a line that has only this one's times and precedence.

That line has the heaviest model and the best of the people. What has no plan there has none here, and where the line
has no other feature, a plan there is one here too. Otherwise it is a start for the general search.
"""

from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from itertools import repeat

import numpy as np

from alb.core.exact import NEVER
from alb.core.run import Run
from alb.line.cobots import COBOT, JOINT
from alb.line.model import NOBODY, LineModel, Station
from alb.line.solvers.fast.beam.pool import bytes_per_width
from alb.line.solvers.fast.cobots.beam import Beam, Means, Style
from alb.line.solvers.frontier import Point, changed
from alb.line.solvers.ledger import Ledger
from alb.line.solvers.search.search import CYCLE

MOST_TASKS = 1000
_GROWTH, _STEPS_A_WIDTH, _LEAST_STEPS, _LEAST_POOLS = 1.6, 40, 300, 12
_MOST_GAIN = 64  # times the bound that is known, up to which a better one is looked for
_MOST_FLOATS = 1 << 23  # in the test of one pool against all the bounds


@dataclass
class _Progress:
    """With the same means, whatever the cycle time."""

    width: float = 4
    stride: int = 0  # how far under the best cycle time the next pass aims
    reached: int = NEVER  # the shortest cycle time of a plan, valid or not
    passes: int = 0
    steps: int = 0


class Explorer:
    def __init__(self, model: LineModel, ledger: Ledger, run: Run, threads: Executor) -> None:
        self._model, self._ledger, self._run, self._threads = model, ledger, run, threads
        people, times = model.best_person.times, model.times
        variant = (work := people.loads(model.line.order)).index(max(work))
        columns = (people.columns[0], *(times.columns[model.worker_for(mode)] for mode in (COBOT, JOINT)))
        ticks = np.array([list(map(model.ticks.count, own[variant])) for own in columns], np.int64).T.copy()
        self._beam, self._longest = Beam(ticks, model.line.arcs, run.halt), int((ticks % NEVER).max(axis=1).sum())
        self._progress: dict[Means, _Progress] = {}
        self._credit = 0.0
        self.start: list[Station] = []
        """The last plan that was not valid."""
        self._bound(ledger.frontier.top)

    def advance(self, steps: float) -> bool:
        """Return whether a question is left."""
        frontier, self._credit = self._ledger.frontier, min(self._credit, 0.0) + steps
        while self._credit > 0 and not self._run.should_stop():
            questions = [(corner, *self._question(corner)) for corner in frontier.corners]
            if not (questions := [each for each in questions if self._is_open(*each)]):
                return False
            self._try(*min(questions, key=lambda each: self._progress[each[2]].steps))
        return True

    def _question(self, corner: Point) -> tuple[int, Means]:
        model, ceilings, tasks = self._model, self._ledger.ceilings(corner), len(self._beam.times)
        limits = (ceilings.get(CYCLE), model.takt)
        cycle = min([self._longest, *(model.ticks.count(Fraction(each)) for each in limits if each is not None)])
        stations = min(ceilings.get("stations", tasks), model.most_stations or tasks, model.most_working)
        most, wage = min(ceilings.get("operators", tasks), model.most_people or tasks), min(model.staff.wages or [0])
        people = []
        for cobots in range(1 + int(min(ceilings.get("cobots", tasks), model.most_cobots or 0, stations))):
            if "cost" not in ceilings:
                people.append(int(min(most, stations)))
            elif (money := ceilings["cost"] - cobots * (model.cobot_cost or 0)) >= 0:
                people.append(int(min(most, stations, money // wage if wage else most)))
        return cycle, Means(int(min(stations, max(map(sum, enumerate(people))))), tuple(people))

    def _is_open(self, corner: Point, cycle: int, means: Means) -> bool:
        """It is not once the simpler line has a plan that cannot be bettered."""
        reached = self._progress.setdefault(means, _Progress()).reached
        return reached > cycle or (CYCLE in self._ledger.names and reached > self._least(corner))

    def _least(self, corner: Point) -> int:
        least = self._ledger.frontier.least(self._ledger.names.index(CYCLE), corner)
        return -(-least // self._model.ticks.unit)

    def _try(self, corner: Point, most: int, means: Means) -> None:
        progress, run, cycle = self._progress[means], self._run, most
        if not progress.passes:
            self._bound(corner)
        if corner not in self._ledger.frontier.corners:
            return
        if CYCLE in self._ledger.names:
            if not progress.passes:
                progress.stride = max(0, most - self._least(corner)) // 2
            cycle = min(most, max(min(most, progress.reached - 1) - progress.stride, self._least(corner)))
        styles = [self._style(progress, cycle, means) for _ in range(run.limits.threads)]
        outcomes = list(self._threads.map(self._beam.run, repeat(cycle), repeat(means), styles))
        run.evaluations += sum(each.steps for each in outcomes)
        progress.steps, self._credit = progress.steps + outcomes[0].steps, self._credit - outcomes[0].steps
        if found := next((each.stations for each in outcomes if each.stations), None):
            worker = 0 if len(self._model.staff.names) == 1 else NOBODY
            stations = [Station(tuple(turns), self._model.crew_for(turns, [worker])) for turns in found]
            if worker == NOBODY or not self._ledger.offer(stations):
                self.start = stations
            progress.reached, progress.stride = cycle, progress.stride * 3 // 2 + 1
        elif any(each.is_proof for each in outcomes):
            self._refute(corner, cycle, most)
            progress.stride //= 2
        elif progress.stride:
            progress.stride //= 3
        else:
            progress.width *= _GROWTH

    def _bound(self, corner: Point) -> None:
        """On each axis, bisect for the highest value that the bounds refute by themselves."""
        frontier, model = self._ledger.frontier, self._model
        units = {CYCLE: model.ticks.unit, "cost": model.money.unit}
        for axis, name in enumerate(self._ledger.names):
            unit = units.get(name, 1)
            low = frontier.least(axis, corner) // unit
            high = min(corner[axis] // unit, max(low, 1) * _MOST_GAIN) if name != "moves" else -1
            while low <= high:
                within = changed(corner, axis, (middle := (low + high) // 2) * unit)
                if self._beam.is_hopeless(*self._question(within)):
                    frontier.learn(within)
                    low = middle + 1
                else:
                    high = middle - 1

    def _refute(self, corner: Point, cycle: int, most: int) -> None:
        if cycle < most:
            corner = changed(corner, self._ledger.names.index(CYCLE), self._model.ticks.value(cycle))
        self._ledger.frontier.learn(corner)

    def _style(self, progress: _Progress, cycle: int, means: Means) -> Style:
        rng, limits, tasks = self._run.rng, self._run.limits, len(self._beam.times)
        pools = _LEAST_POOLS + int(progress.width / 4)
        size = min(3 * pools, len(means.people) ** (1 + means.is_short_of_people))
        size *= (1 + means.stations // 2) * bytes_per_width(tasks // 64 + 1, self._beam.longest_load(cycle) + 1)
        width = max(
            1, int(min(progress.width, limits.memory_limit * 5e8 / limits.threads / size, _MOST_FLOATS // tasks))
        )
        progress.passes += 1
        # No one style suits every line, so each pass draws its own.
        return Style(
            width=width,
            pools=pools,
            steps=_LEAST_STEPS + int(_STEPS_A_WIDTH * progress.width**0.75),
            backwards=bool(progress.passes % 2),
            bulk=rng.uniform(0, 0.5),
            reach=rng.uniform(0, 0.1),
            optimism=rng.uniform(0.4, 1),
            noise=rng.uniform(1, 1.005, tasks),
        )
