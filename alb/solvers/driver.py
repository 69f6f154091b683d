"""`algo=auto` where the method is annealing: rounds of ever longer anneals, in turns with an exact search."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from alb.core.exact import NEVER, Number
from alb.core.result import WEIGHTED
from alb.core.run import Run
from alb.kernels.cooling import Cooling
from alb.kernels.random_numbers import stream_from

_LEAST_STEPS = 1000
_SAFETY = 0.95


class Driver(ABC):
    rounds_ahead = 2.5

    def __init__(self, run: Run) -> None:
        self.run, self.pool = run, ThreadPoolExecutor(run.limits.threads)
        self.idle = 0.0  # seconds of this round that will not come again in the next

    def solve(self) -> None:
        """Search until the answer is proved or the time is up."""
        with self.pool:
            steps = self.begin()
            while not (proved := self.is_proved()) and self.seconds_left:
                began, self.idle = self.run.clock.seconds, 0.0
                growth = self.round(steps)
                took = self.run.clock.seconds - began - self.idle
                steps = next_steps(steps, took, self.seconds_left, growth, self.rounds_ahead)
            self.finish(proved)

    @abstractmethod
    def begin(self) -> int:
        """Report bounds and find a first plan. Return the number of steps of the first anneals."""

    @abstractmethod
    def round(self, steps: int) -> float:
        """Anneal, and give the exact search its turn. Return the factor by which the next round should grow."""

    @abstractmethod
    def is_proved(self) -> bool: ...

    def finish(self, proved: bool) -> None:
        if proved:
            self.run.prove()

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.run.should_stop() else self.run.remaining

    def report_bounds(self, floors: Mapping[str, Number]) -> None:
        """Pass on a lower bound for each objective, and so for their weighted sum."""
        run = self.run
        for name in run.problem.objectives:
            run.bound(name, floors[name])
        if run.problem.weights is not None:
            run.bound(WEIGHTED, run.front.weighted(tuple(floors[name] for name in run.problem.objectives)))

    def cooling(self, hot: float, cold: float, steps: int) -> Cooling:
        return Cooling(float(hot), float(cold), steps, stream_from(self.run.rng), self.run.halt)


class Annealed(NamedTuple):
    """The best state of one anneal. With faults of NEVER, it met none that is worth keeping."""

    faults: int
    cost: int
    state: Any
    steps: int


class StationCountDriver(Driver):
    """For one cost, and an annealer that takes a fixed number of stations. That number is found by hill climbing."""

    growth = 1.5
    floors: Mapping[int, int]  # for each number of stations that the cheapest plan might have, a bound on the cost
    stations: int  # where the climb stands
    heat: tuple[float, float]
    exact: Any  # it has `finished`

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.ceiling = NEVER
        self._best: dict[int, Annealed] = {}  # by the number of stations that the anneal was given
        self._stride = 0

    @abstractmethod
    def start(self, stations: int) -> Any:
        """A state from which to anneal afresh."""

    @abstractmethod
    def anneal(self, start: Any, stations: int, cooling: Cooling) -> Annealed: ...

    @abstractmethod
    def keep(self, state: Any) -> None:
        """Offer the state's plan, and lower `ceiling` to its cost."""

    @abstractmethod
    def exact_steps(self, steps: int) -> int:
        """The exact search's share of a round whose anneals have so many steps."""

    @abstractmethod
    def advance_exact(self, steps: int) -> None: ...

    def is_proved(self) -> bool:
        return self.exact.finished or self.ceiling <= min(self.floors.values())

    def round(self, steps: int) -> float:
        """Fresh starts at this number of stations and on both sides of it, and its best plan warmed up again."""
        run, stations, (hot, cold) = self.run, self.stations, self.heat
        stride = self._stride = self._stride or 1 + stations // 12
        hopeful = [count for count, floor in self.floors.items() if floor < self.ceiling]
        near = dict.fromkeys(
            min(hopeful, key=lambda count: abs(count - stations - off)) for off in (0, -stride, stride)
        )
        tries = [(self.start(count), count, hot, steps // (1 + (count != stations))) for count in near]
        if stations in self._best and stations in hopeful:
            tries.append(
                (self._best[stations].state, stations, cold * (hot / cold) ** run.rng.uniform(0.5, 0.9), steps)
            )
        exact_steps, beside = self.exact_steps(steps), run.limits.threads > 1
        running = [
            (count, self.pool.submit(self.anneal, start, count, self.cooling(heat, cold, length)))
            for start, count, heat, length in tries * max(1, run.limits.threads - (exact_steps > steps))
        ]
        if beside:
            self.advance_exact(exact_steps)
        for count, future in running:
            found = future.result()
            run.evaluations += found.steps
            if found[:2] < self._best.get(count, (NEVER, 0))[:2]:
                self._best[count] = found
                if not found.faults:
                    self.keep(found.state)
        if not beside:
            self.advance_exact(exact_steps)
        self.stations = self._leader()
        if self.stations == stations:
            self._stride = max(1, stride // 2)
        return self.growth if self.stations == stations or not self._best else 1.0

    def _leader(self) -> int:
        """The number of stations with the best plan. While there is none, the next higher one, round and round."""
        if self._best:
            return min(self._best, key=lambda count: (*self._best[count][:2], count))
        higher = (count for count in self.floors if count >= self.stations + 2 * self._stride)
        return min(higher, default=min(self.floors))


def next_steps(steps: int, took: float, left: float, growth: float, rounds_ahead: float) -> int:
    """Grow by `growth` while the seconds left hold `rounds_ahead` such rounds. Otherwise, fill them with one.

    An anneal that is cut off while hot is wasted, so the last round is sized to be cold when the time is up.
    """
    affordable = _SAFETY * left / max(took, 1e-3)
    return max(_LEAST_STEPS, int(steps * (growth if affordable > rounds_ahead * growth else affordable)))
