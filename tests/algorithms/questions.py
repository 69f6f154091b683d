"""Every kind of question on a small random line, with its answer by brute force."""

import random
from fractions import Fraction

from tests.beam.brute import brute_front, random_toy

WEIGHTS = [(1, "1e-6"), ("1e-6", 1), (1, 1), ("0.333333", "0.7"), (0, 1), (1, 0)]


def question(seed, tasks=6, stretch=1):
    """An instance, and the value of each non-dominated plan: its objectives, or its weighted sum alone.

    `stretch` multiplies the times and adds noise, so that they count many ticks.
    """
    rng = random.Random(seed)
    typed = rng.random() < 0.5
    toy = random_toy(rng, rng.choice([2, 3]) if typed else 1, tasks, u_shaped=not typed and rng.random() < 0.5)
    if stretch > 1:
        toy.times = [[[time and time * stretch + rng.randrange(3) for time in row] for row in own] for own in toy.times]
    stations, cycle = rng.randint(1, 4), None
    mode = rng.choice(["stations", "stations", "cycle_time", "both"] + ([] if typed else ["neither"]))
    names = [f"W{number}" for number in range(len(toy.times))] if typed else ["time"]
    settings = {"worker_cost": dict(zip(names, toy.costs, strict=True))} if typed else {}
    if not typed:
        toy.costs, settings["layout"] = [1], "u" if toy.u_shaped else "straight"
    if mode in ("stations", "both"):
        settings["stations"] = stations
    front = brute_front(toy, settings.get("stations") if typed else None)
    if not typed and "stations" in settings:
        front = [(peak, count) for peak, count in front if count <= stations]
    if mode in ("cycle_time", "both"):
        cycle = settings["cycle_time"] = max(1, rng.choice(front or [(9, 0)])[0] + rng.choice([-1, 0, 0, 2]))
    plans = [{"cycle_time": peak, "cost": cost, "stations": cost} for peak, cost in front if peak <= (cycle or peak)]
    offered = toy.instance(names, **settings).objectives
    if len(offered) == 2 and rng.random() < 0.5:
        if rng.random() < 0.25:
            settings["objectives"] = [rng.choice(offered)]
        else:
            settings["weights"] = dict(zip(offered, rng.choice(WEIGHTS), strict=True))
    problem = toy.instance(names, **settings)
    values = sorted(value(problem, plan) for plan in plans)
    return problem, values if values and len(values[0]) > 1 else values[:1]


def value(problem, objectives):
    point = tuple(Fraction(objectives[name]) for name in problem.objectives)
    if problem.any_plan_will_do:
        return ()
    if problem.weights is None:
        return point
    return (sum(weight * part for weight, part in zip(problem.weights, point, strict=True)),)


def answer(result):
    return [value(result.instance, solution.objectives) for solution in result.solutions]
