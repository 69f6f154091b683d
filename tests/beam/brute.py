"""Small random lines, and their exact fronts by trying every subset at every station. No bound, no dominance."""

from dataclasses import dataclass, field
from functools import cache
from itertools import combinations

from tests.support import instance


@dataclass
class Toy:
    times: list  # [worker][model][task]; None is inf
    arcs: list
    costs: list
    together: list = field(default_factory=list)
    apart: list = field(default_factory=list)
    pinned: dict = field(default_factory=dict)
    u_shaped: bool = False
    named: bool = False

    @property
    def tasks(self):
        return len(self.times[0][0])

    def instance(self, names, **settings):
        numbers = {
            f"{worker}:M{model}": column
            for worker, columns in zip(names, self.times, strict=True)
            for model, column in enumerate(columns)
        }
        return instance(
            numbers,
            [(a + 1, b + 1) for a, b in self.arcs],
            together=[[a + 1, b + 1] for a, b in self.together],
            apart=[[a + 1, b + 1] for a, b in self.apart],
            pinned={task + 1: station + 1 for task, station in self.pinned.items()},
            **settings,
        )


def random_toy(rng, workers=1, most_tasks=7, models=None, **kind):
    count = rng.randint(1, most_tasks) if rng.random() < 0.2 else most_tasks
    models = models or rng.choice([1, 1, 2, 3])
    longest = rng.choice([3, 9, 40])  # short ranges make the ties on which dominance rules go wrong
    base = [[rng.randint(rng.random() < 0.8, longest) for _ in range(count)] for _ in range(models)]

    def column(worker, model):
        if worker == 0 and not kind.get("named"):
            return base[model]
        if scaled:
            return [None if rng.random() < 0.12 else time * (2 + worker) // 2 for time in base[model]]
        return [None if rng.random() < 0.12 else rng.randint(0, longest) for _ in range(count)]

    scaled, density, label = rng.random() < 0.5, rng.choice([0, 0.15, 0.3, 0.6]), rng.sample(range(count), count)
    pairs = list(combinations(range(count), 2))
    toy = Toy(
        [[column(worker, model) for model in range(models)] for worker in range(workers)],
        [(label[a], label[b]) for a, b in pairs if rng.random() < density],
        sorted((rng.randint(0, 7) for _ in range(workers)), reverse=scaled),
        **kind,
    )
    if pairs and rng.random() < 0.5:
        toy.together = rng.choices(pairs, k=rng.choice([0, 0, 1, 2]))
        toy.apart = rng.choices(pairs, k=rng.choice([0, 1, 2, 3]))
        toy.pinned = {rng.randrange(count): rng.randrange(3) for _ in range(rng.choice([0, 0, 1, 2]))}
    return toy


def pareto(points):
    front = []
    for point in sorted(set(points)):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    return front


def brute_front(toy, stations=None):
    """The non-dominated (highest load, cost). With `stations`, exactly that many, each paid for."""
    last_pin = max(toy.pinned.values(), default=-1)

    @cache
    def loads(left, station):
        subsets = (frozenset(load) for size in range(len(left) + 1) for load in combinations(left, size))
        return [
            load for load in subsets if _zoned(toy, load, station) and reachable(toy.arcs, toy.u_shaped, load, left)
        ]

    @cache
    def highest(load, worker):
        columns = [[column[task] for task in load] for column in toy.times[worker]]
        return None if any(None in column for column in columns) else max(map(sum, columns))

    @cache
    def best(left, station, used):
        if station == stations or (stations is None and not left):
            return [] if left else [(0, 0)]
        # Without a fixed length, stations past the last pin are all alike, and none need be empty.
        open_ended = stations is None and station > last_pin
        return pareto(
            (max(peak, highest(load, worker)), cost + toy.costs[worker])
            for load in loads(left, min(station, last_pin + 1))
            for worker in range(len(toy.times))
            if worker not in used and highest(load, worker) is not None and (load or not open_ended)
            for peak, cost in best(left - load, station + (not open_ended), used | {worker} if toy.named else used)
        )

    return best(frozenset(range(toy.tasks)), 0, frozenset())


def _zoned(toy, load, station):
    return (
        all((a in load) == (b in load) for a, b in toy.together)
        and not any(a in load and b in load for a, b in toy.apart)
        and all(pin == station for task, pin in toy.pinned.items() if task in load)
    )


def reachable(arcs, u_shaped, load, left):
    """Whether the load can be peeled off the front of what is left or, on a U, off either end."""
    load, left = set(load), set(left)
    while load:
        waiting = {b for a, b in arcs if a in left and b in left}
        if u_shaped:
            waiting &= {a for a, b in arcs if a in left and b in left}
        if not load - waiting:
            return False
        load, left = load & waiting, left - (load - waiting)
    return True
