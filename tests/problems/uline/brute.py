"""Small random U-lines, and their fronts by enumeration. Nothing here uses the product's own model of the problem."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, product

from tests.support import instance


class Toy:
    def __init__(self, seed, most_tasks=5):
        rng = random.Random(seed)
        self.count, self.periods = rng.randint(1, most_tasks), rng.randint(1, 3)
        self.levels = sorted(rng.sample(range(1, 5), rng.randint(1, 2 if self.periods == 3 else 3)))
        tasks, models = range(self.count), "AB"[: rng.randint(1, 2)]
        self.times = {model: [rng.randint(0 if task else 1, 6) for task in tasks] for model in models}
        self.level = [rng.randint(1, self.levels[-1]) for _ in tasks]
        self.arcs = [pair for pair in combinations(rng.sample(tasks, self.count), 2) if rng.random() < 0.45]
        pairs = list(combinations(tasks, 2))
        self.together, self.apart = (rng.sample(pairs, 1) if pairs and rng.random() < 0.25 else [] for _ in range(2))
        self.pinned = {rng.choice(tasks): rng.randint(0, 2)} if rng.random() < 0.25 else {}

        def series(low, high):
            return [rng.randint(low, high) for _ in range(self.periods)]

        self.settings = {
            "cycle_time": rng.randint(6, 14),
            "period_demand": {model: series(1, 6) for model in models},
            "regular_time": rng.randint(10, 50),
            "overtime_rate": rng.choice([0, 1, 3, 10]),
            "hired_productivity": {level: rng.choice(["0.5", "0.8", 1]) for level in self.levels},
            "trained_productivity": rng.choice(["0.6", "0.9"]),
            "initial_workers": {level: rng.randint(0, 2) for level in self.levels},
            **{
                key: {level: series(0, 60) for level in self.levels} for key in ("salary", "hiring_cost", "firing_cost")
            },
            "training_cost": {
                low: {high: series(0, 25) for high in self.levels if high > low and rng.random() < 0.8}
                for low in self.levels
            },
            "balance_weights": {term: rng.choice([0, 1, 1, "0.5"]) for term in ("efficiency", "idle", "stations")},
        }
        self.staffing_cost = cache(self._staffing_cost)

    def problem(self, **more):
        zoning = {key: [[a + 1, b + 1] for a, b in getattr(self, key)] for key in ("together", "apart")}
        pinned = {task + 1: station + 1 for task, station in self.pinned.items()}
        numbers = {"level": self.level} | {f"time:{model}": times for model, times in self.times.items()}
        return instance(
            numbers, [(a + 1, b + 1) for a, b in self.arcs], pinned=pinned, **zoning, **self.settings, **more
        )

    def balances(self):
        """Each valid way to put the tasks on stations, as lists of tasks."""
        for station_of in product(range(self.count), repeat=self.count):
            count = max(station_of) + 1
            stations = [[task for task, at in enumerate(station_of) if at == station] for station in range(count)]
            sizes = (sum(max(times[task] for times in self.times.values()) for task in each) for each in stations)
            if (
                all(stations)
                and max(sizes) <= self.settings["cycle_time"]
                and all(station_of[a] == station_of[b] for a, b in self.together)
                and all(station_of[a] != station_of[b] for a, b in self.apart)
                and all(station_of[task] == station for task, station in self.pinned.items())
                and any(
                    all(places[a] <= places[b] for a, b in self.arcs)
                    for places in product(*((at, 2 * count - 1 - at) for at in station_of))
                )
            ):
                yield stations

    def point(self, stations):
        demand, count = self.settings["period_demand"], len(stations)
        loads = [{model: sum(times[task] for task in each) for model, times in self.times.items()} for each in stations]
        work = Fraction(sum(sum(demand[m]) * sum(self.times[m]) for m in demand), sum(map(sum, demand.values())))
        imbalance = sum(abs(load[m] - Fraction(sum(self.times[m]), count)) for load in loads for m in demand)
        weight, room = self.settings["balance_weights"], count * self.settings["cycle_time"]
        terms = {"efficiency": room / work, "idle": room - work, "stations": count}
        needs = [tuple(sum(demand[m][at] * load[m] for m in demand) for at in range(self.periods)) for load in loads]
        posts = sorted(zip((max(self.level[task] for task in each) for each in stations), needs, strict=True))
        return imbalance + sum(Fraction(weight[term]) * terms[term] for term in terms), self.staffing_cost(tuple(posts))

    def front(self):
        points = sorted(
            {self.point(stations) for stations in {tuple(sorted(map(tuple, each))) for each in self.balances()}}
        )
        return [point for rank, point in enumerate(points) if all(other[1] > point[1] for other in points[:rank])]

    def _staffing_cost(self, posts):
        """Worker by worker, over the levels of those still to be dealt with and of those who stay."""
        given, scale = self.settings, 360  # every overtime is whole at this scale

        @cache
        def options(before, period):
            """(level after, price, pace)"""
            if before is None:
                ways = [
                    (level, given["hiring_cost"][level][period], given["hired_productivity"][level])
                    for level in self.levels
                ]
            else:
                courses = given["training_cost"][before].items()
                ways = [
                    (before, 0, 1),
                    *((level, fees[period], given["trained_productivity"]) for level, fees in courses),
                ]
            return [(level, scale * (fee + given["salary"][level][period]), pace) for level, fee, pace in ways]

        @cache
        def overtime(station, period, pace):
            return given["overtime_rate"] * int(
                scale * max(0, posts[station][1][period] / Fraction(pace) - given["regular_time"])
            )

        def less(workers, level):
            return workers if level is None else workers[: workers.index(level)] + workers[workers.index(level) + 1 :]

        @cache
        def least(period, station, waiting, staying, spare_hires):
            if period == self.periods:
                return 0
            costs = []
            if station < len(posts):
                for before in {None, *waiting}:
                    for level, price, pace in options(before, period):
                        if level >= posts[station][0]:
                            rest = least(
                                period,
                                station + 1,
                                less(waiting, before),
                                tuple(sorted((*staying, level))),
                                spare_hires,
                            )
                            costs.append(price + overtime(station, period, pace) + rest)
                return min(costs)
            if waiting:
                costs.append(
                    scale * given["firing_cost"][waiting[0]][period]
                    + least(period, station, waiting[1:], staying, spare_hires)
                )
            else:
                costs.append(least(period + 1, 0, staying, (), len(posts) if period + 2 < self.periods else 0))
            for level, price, _ in options(waiting[0] if waiting else None, period) if waiting or spare_hires else ():
                stay = tuple(sorted((*staying, level)))
                costs.append(price + least(period, station, waiting[1:], stay, spare_hires - (not waiting)))
            return min(costs)

        workers = tuple(level for level, count in given["initial_workers"].items() for _ in range(count))
        return Fraction(least(0, 0, workers, (), len(posts) if self.periods > 1 else 0), scale)
