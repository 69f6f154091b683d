"""Small random conveyors, and their least cost by enumeration, with lengths from the definition by runs of units."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

from tests.support import instance


class Toy:
    def __init__(self, seed):
        rng = random.Random(seed)
        units, self.count, self.stations = rng.choice(
            [(1, 5, 4), (2, 3, 3), (2, 4, 3), (3, 3, 2), (4, 2, 3), (4, 3, 2), (5, 2, 2)]
        )
        self.units = sorted(["A", *(["B"] if units > 1 else []), *rng.choices("BCD", k=max(0, units - 2))])
        tasks, models, density = range(self.count), sorted(set(self.units)), rng.choice([0, 0.4, 0.9])
        self.times = {model: [rng.choice([0, *range(1, 9)]) for _ in tasks] for model in models}
        self.times["A"][0] += 1
        order = rng.sample(tasks, self.count)
        orders = {model: order if rng.random() < 0.7 else order[::-1] for model in models}
        self.arcs = {
            model: [pair for pair in combinations(orders[model], 2) if rng.random() < density] for model in models
        }
        self.duplication = [rng.randint(0, 6) for _ in tasks]
        work = sum(sum(self.times[model]) for model in self.units)
        self.interval = Fraction(max(1, round(2 * work / units / self.stations * rng.uniform(0.95, 1.8))), 2)
        self.station_cost, self.speed = rng.choice([0, 2, 15]), rng.choice([1, Fraction(3, 2)])
        self.weights = {"length": rng.choice([0, 1, 2, 5]), "stations": 1, "duplication": rng.choice([0, 1, 1, 3])}

    def problem(self):
        def before(arcs):
            return tuple(tuple(str(a + 1) for a, b in arcs if b == task) for task in range(self.count))

        return instance(
            {f"time:{model}": times for model, times in self.times.items()} | {"duplication_cost": self.duplication},
            lists={f"predecessors:{model}": before(arcs) for model, arcs in self.arcs.items()},
            demand={model: 10 * self.units.count(model) for model in self.times},
            launch_interval=self.interval,
            speed=self.speed,
            max_stations=self.stations,
            station_cost=self.station_cost,
            weights=self.weights,
        )

    def routes(self, model):
        """Each task's station, or None. A skipped task is given a station too, so that precedence passes through it."""
        return {
            tuple(at if time else None for at, time in zip(route, self.times[model], strict=True))
            for route in product(range(self.stations), repeat=self.count)
            if all(route[a] <= route[b] for a, b in self.arcs[model])
        }

    def least_cost(self):
        count = len(self.units)

        @cache
        def length(works):
            runs = ((start, size) for start in range(count) for size in range(1, count + 1))
            return max(sum((works * 2)[start : start + size]) - (size - 1) * self.interval for start, size in runs)

        @cache
        def shortest(loads):
            orders = ((0, *rest) for rest in permutations(range(1, count)))
            return min(sum(length(tuple(works[unit] for unit in order)) for works in loads) for order in orders)

        costs = []
        for routes in product(*map(self.routes, self.units)):
            loads = [[0] * count for _ in range(self.stations)]
            for unit, route in enumerate(routes):
                for station, time in zip(route, self.times[self.units[unit]], strict=True):
                    loads[station or 0][unit] += time
            if max(map(sum, loads)) <= count * self.interval:
                used = tuple(sorted(tuple(works) for works in loads if any(works)))
                places = (len(set(column) - {None}) for column in zip(*routes, strict=True))
                copies = sum(cost * max(0, number - 1) for cost, number in zip(self.duplication, places, strict=True))
                fixed = self.station_cost * len(used) + self.weights["duplication"] * copies
                costs.append(fixed + self.weights["length"] * self.speed * shortest(used))
        return min(costs, default=None)
