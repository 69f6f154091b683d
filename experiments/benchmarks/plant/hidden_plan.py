"""The plan that a generated mix hides: first its stations and sequences, then task times that fill its operators."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, product
from math import hypot
from statistics import fmean
from typing import Any

TAKT, LOAD, Z = 1000, 950, Fraction("1.645")
ZONES, _STEP = 8, 12  # round the product, and the walk from one to the next
AVERAGE = -1  # in place of a model
_SETUP_REACH = 100  # tasks further apart have no setup, because a full table of 2,000 tasks has four million rows


@dataclass(frozen=True)
class Mix:
    settings: dict[str, Any]
    sizes: tuple[int, ...]  # a station's operators, drawn from these
    models: Sequence[str] = ("",)
    named: bool = False
    setups: bool = False
    zoning: bool = False
    tight: bool = False  # nobody is quicker at a task than its hidden worker, every model is as full, and few wait
    built: bool = False  # it has options, and zones to walk between. If it is tight, the hidden plan never walks back

    @property
    def u_shaped(self) -> bool:
        return self.settings.get("layout") == "u"

    @property
    def two_sided(self) -> bool:
        return self.settings.get("layout") == "two_sided"

    @property
    def posts(self) -> tuple[str, ...]:
        numbered = tuple(str(number + 1) for number in range(self.settings.get("max_operators", 0)))
        return ("L", "R") if self.two_sided else numbered or ("",)


@dataclass
class Task:
    station: int
    post: str
    size: float
    shares: list[float]  # of the size, by model
    speeds: dict[str, float]  # what the time is multiplied by, for those who do it in the plan
    spread: float
    equipment: str
    start: float = 0  # roughly, from the sizes as they were first drawn
    predecessors: list[int] = field(default_factory=list)
    zone: int = 0
    rate: float = 1

    def time(self, speed: float, model: int) -> float:
        if model == AVERAGE:
            return self.rate * fmean(self.time(speed, each) for each in range(len(self.shares)))
        return max(1, round(self.size * speed * self.shares[model])) if self.shares[model] else 0

    @property
    def sd(self) -> int:
        return round(self.size * max(self.shares) * self.spread)


@dataclass
class Station:
    crews: dict[str, list[str]]  # by post, the worker of each parallel copy
    sequences: dict[str, list[int]]
    tasks: list[int] = field(default_factory=list)
    back: list[int] = field(default_factory=list)


def walk(start: int, end: int) -> int:
    return _STEP * min((start - end) % ZONES, (end - start) % ZONES)


class HiddenPlan:
    """Its tasks are numbered in the order in which a unit meets them."""

    def __init__(self, mix: Mix, count: int, width: int, rng: random.Random) -> None:
        self.mix, self.rng, self.operators = mix, rng, count // 5
        people = [f"P{number:03}" for number in range(1, round(1.1 * self.operators) + 1)]
        self.workers: list[str] = people if mix.named else list(mix.settings.get("worker_cost", ["time"]))
        self.stations = self._staffed()
        self.tasks = self._placed(count)
        for number, task in enumerate(self.tasks):
            near = [
                other for other in range(max(0, number - width), number) if self._may_precede(self.tasks[other], task)
            ]
            task.predecessors = rng.sample(near, min(len(near), rng.randint(0, 3)))
        reach = _SETUP_REACH * mix.setups
        self.setups = [
            {
                b: (rng.randint(1, 30), rng.randint(1, 30))
                for b in range(max(0, a - reach), min(count, a + reach))
                if a != b
            }
            for a in range(count)
        ]
        for sequence in (own for station in self.stations for own in station.sequences.values() if mix.built):
            first, zones = rng.randrange(ZONES), rng.choices(range(3 if mix.tight else ZONES), k=len(sequence))
            for task, zone in zip(
                map(self.tasks.__getitem__, sequence), sorted(zones) if mix.tight else zones, strict=True
            ):
                task.zone = (first + zone) % ZONES
                task.rate = rng.choice([0.2, 0.35, 0.5, 0.8]) if rng.random() < 0.2 else 1
        for station in self.stations:
            self._fill(station)

    def speed(self, slowness: float | None = None) -> float:
        return 0.75 + (self.rng.uniform(0, 0.5) if slowness is None else slowness) if len(self.workers) > 1 else 1

    def _staffed(self) -> list[Station]:
        rng, mix, stations, left = self.rng, self.mix, [], self.operators
        free = rng.sample(self.workers, len(self.workers))
        while size := min(left, rng.choice(mix.sizes)):
            crew = [free.pop() for _ in range(size)] if mix.named else [rng.choice(self.workers)] * size
            posts = sorted(rng.sample(mix.posts, size)) if mix.two_sided else mix.posts[:size]
            crews = {"": crew} if mix.posts == ("",) else {post: [crew.pop()] for post in posts}
            stations.append(Station(crews, {post: [] for post in crews}))
            left -= size
        return stations

    def _placed(self, count: int) -> list[Task]:
        rng, models, placed = self.rng, self.mix.models, []
        seats = [(at, post) for at, each in enumerate(self.stations) for post, crew in each.crews.items() for _ in crew]
        seats = seats * 3 + rng.choices(seats, k=count - 3 * len(seats))
        for at, station in enumerate(self.stations):
            kinds = rng.sample(range(6), 2)
            for post, crew in station.crews.items():
                sizes = [rng.expovariate(1) + 0.1 for _ in range(seats.count((at, post)))]
                if len(crew) > 1 and rng.random() < 0.5:  # a task of about a takt or more, as a reason for the copies
                    sizes[rng.randrange(len(sizes))] = 1.5 * sum(sizes) / len(crew)
                outward = rng.randint(0, len(sizes)) if self.mix.u_shaped else len(sizes)
                for place, (size, end) in enumerate(zip(sizes, accumulate(sizes), strict=True)):
                    shares = [1.0, *(rng.uniform(0.7, 1) * (place < 2 or rng.random() < 0.85) for _ in models[1:])]
                    rng.shuffle(shares)
                    speeds = {worker: self.speed(0 if self.mix.tight else None) for worker in crew}
                    equipment = f"kind{rng.choice(kinds)}" * (rng.random() < 0.8)
                    task = Task(at, post, LOAD * size / sum(sizes), shares, speeds, rng.uniform(0, 0.15), equipment)
                    position = at if place < outward else 2 * len(self.stations) - at
                    task.start = LOAD * (end - size) / sum(sizes)
                    placed.append((position, task))
        placed.sort(key=lambda each: (each[0], each[1].start))
        for number, (position, task) in enumerate(placed):
            station = self.stations[task.station]
            station.tasks.append(number)
            station.sequences[task.post].append(number)
            station.back += [number] * (position != task.station)
        return [task for _, task in placed]

    def _may_precede(self, first: Task, then: Task) -> bool:
        """No wait is much over a tenth of the takt, or the plan would be full of waiting and not of work."""
        alongside = first.station == then.station and first.post != then.post
        return not alongside or first.start + first.size <= then.start + (-TAKT if self.mix.tight else TAKT) / 10

    def _fill(self, station: Station) -> None:
        """Scale each operator's tasks towards the load. Waits tie the operators together, so it takes some rounds."""
        tasks = [self.tasks[number] for number in station.tasks]
        drawn, models = [list(task.shares) for task in tasks], range(len(self.mix.models))
        groups = [[model] for model in models] if self.mix.tight and not self.mix.built else [list(models)]
        for _ in range(100):
            for _ in range(60):
                paces = [self.paces(station.tasks, own) for own in groups]
                if all(LOAD - 4 <= pace <= LOAD for each in paces for pace in each.values()):
                    return
                for task, (own, each) in product(tasks, zip(groups, paces, strict=True)):
                    for model in own:
                        task.shares[model] *= ((LOAD - 2) / each[task.post]) ** 0.5
            # Someone waits too late in the cycle to end with the others: do without the last such arc.
            arcs = [(task, other) for task in tasks for other in task.predecessors if other in station.tasks]
            for task, other in [(task, other) for task, other in arcs if self.tasks[other].post != task.post][-1:]:
                task.predecessors.remove(other)
            for task, shares in zip(tasks, drawn, strict=True):
                task.shares = [share * self.rng.uniform(0.99, 1.01) for share in shares]
        raise RuntimeError("a station of the hidden plan could not be filled evenly")

    def paces(self, numbers: Sequence[int], models: Sequence[int] = ()) -> dict[str, float]:
        """Each post's highest pace over the models, if these tasks make a station."""
        crews = {
            task.post: self.stations[task.station].crews[task.post] for task in map(self.tasks.__getitem__, numbers)
        }
        paces = dict.fromkeys(crews, 0.0)
        peak = float(self.mix.settings.get("peak", 0))
        allowed = dict.fromkeys(models or range(len(self.mix.models)), peak or 1.0)
        if peak or "load" in self.mix.settings:
            allowed = {AVERAGE: 1.0} | (allowed if peak else {})
        for model, takts in allowed.items():
            copies = [
                self._loads(numbers, dict(zip(crews, each, strict=True)), model)
                for each in zip(*crews.values(), strict=True)
            ]
            for post in copies[0]:
                paces[post] = max(paces[post], 1 / sum(takts / loads[post] for loads in copies))
        return paces

    def _loads(self, numbers: Sequence[int], workers: dict[str, str], model: int) -> dict[str, float]:
        """Of the posts that have something to do for this model."""
        ends: dict[int, float] = {}
        free: dict[str, float] = {}
        done: dict[str, list[int]] = {}
        for number in numbers:
            task = self.tasks[number]
            start = max([free.get(task.post, 0), *(ends.get(other, 0) for other in task.predecessors)])
            if time := task.time(task.speeds[workers[task.post]], model):
                if own := done.setdefault(task.post, []):
                    start = max(start, ends[own[-1]] + self._setup(own[-1], number)[0])
                own.append(number)
            ends[number] = free[task.post] = start + time
        spread = hypot(*(self.tasks[number].sd for own in done.values() for number in own))
        margin = float(self.mix.settings.get("z", 0)) * spread
        return {post: ends[own[-1]] + self._setup(own[-1], own[0])[1] + margin for post, own in done.items()}

    def _setup(self, first: int, then: int) -> tuple[int, int]:
        change = self.mix.settings.get("changeover", 0) * (self.tasks[first].equipment != self.tasks[then].equipment)
        change += walk(self.tasks[first].zone, self.tasks[then].zone)
        forward, backward = self.setups[first].get(then, (0, 0))
        return forward + change, backward + change
