"""Small random lines under the rules that change the question, and a brute force with its own arithmetic for them."""

import random
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import ceil

from tests.beam.brute import pareto, reachable
from tests.rules.lines import DRAWS, NUMBERED, covers, value_of
from tests.support import instance

PLANT_RULES = ("uncertain_times", "parallel", "rebalancing")
PLANT_CHOICES = [names for size in (1, 2, 3) for names in combinations(PLANT_RULES, size)]
_MILLION = 10**6


@dataclass
class PlantLine:
    problem: object
    means: list  # [model][task]
    variances: list
    settings: dict
    today: list | None  # each task's station, or None for a new task


def random_plant_line(seed, names):
    """`names` may hold earlier rules too."""
    rng = random.Random(f"{seed} {names}")
    question = rng.choice(["cycle", "cycle", "cycle", "count", "count", "both", "front", "weighted"])
    tasks = 4 if question in ("front", "weighted") and "parallel" in names else rng.choice([5, 6, 6])
    longest, density = rng.choice([3, 9, 9, 30]), rng.choice([0.15, 0.3, 0.5])
    label = rng.sample(range(1, tasks + 1), tasks)
    arcs = [(label[a], label[b]) for a, b in combinations(range(tasks), 2) if rng.random() < density]
    models = rng.choice(["A", "A", "AB"])
    means = [[rng.randint(rng.random() < 0.9, longest) for _ in range(tasks)] for _ in models]
    variances, today = [[0] * tasks for _ in models], None
    settings = {"layout": rng.choice(["straight", "straight", "u"]) if density > 0.2 else "straight", "amounts": {}}
    cycle_time = Fraction(longest + rng.randint(0, longest))
    if "uncertain_times" in names:
        # Whole sds and a z of 1 make loads that meet the cycle time exactly.
        settings["z"], header = rng.choice(["1", "1", "0.5", "1.645", "0"]), rng.choice(["sd", "variance"])
        spreads = [[Fraction(rng.randint(0, longest), rng.choice([1, 2, 4])) for _ in range(tasks)] for _ in models]
        settings["amounts"] = {f"{header}:{model}": column for model, column in zip(models, spreads, strict=True)}
        variances = [[spread**2 if header == "sd" else spread for spread in column] for column in spreads]
        cycle_time += rng.randint(0, longest)
    if "parallel" in names:
        settings["max_parallel"] = rng.choice([1, 2, 2, 3, 3])
        cycle_time = Fraction(ceil(2 * cycle_time / rng.choice([1, 2, settings["max_parallel"] + 1])), 2)
        settings |= {"parallel": "any"} if rng.random() < 0.4 else {}
    if "rebalancing" in names:
        # Mostly a line that keeps precedence, with some tasks out of place and some that are new.
        today = [None] * tasks
        for task, station in zip(label, sorted(rng.choices(range(4), k=tasks)), strict=True):
            today[task - 1] = rng.choices([station, rng.randrange(4), None], [7, 2, task != label[0]])[0]
        settings["texts"] = {"today_station": ["" if home is None else str(home + 1) for home in today]}
        limit = {"max_moves": rng.randint(0, 3)}
        settings |= rng.choice([{"rebalance": True}, {"rebalance": True}, limit, {"rebalance": True, **limit}])
    settings |= {"cycle_time": cycle_time} if question in ("cycle", "both") else {}
    if question in ("count", "both"):
        settings |= {"operators": rng.randint(3, 6)} if "parallel" in names else {"stations": rng.randint(2, 4)}
    if "parallel" in names and rng.random() < 0.3:
        settings["stations"] = rng.randint(2, 4)
    if question in ("front", "weighted"):
        settings["objectives"] = ["operators" if "parallel" in names else "stations", "cycle_time"]
        settings["objectives"] += ["moves"] * settings.get("rebalance", False)
    if question == "weighted":
        settings["weights"] = {name: rng.randint(1, 4) for name in settings["objectives"]}
    for name in (name for name in names if name not in PLANT_RULES):
        for key, value in DRAWS[name](rng, tasks).items():
            settings[key] = settings.get(key, {}) | value if key in ("texts", "amounts") else value
    numbers = {f"time:{model}": column for model, column in zip(models, means, strict=True)}
    return PlantLine(instance(numbers, arcs, **settings), means, variances, settings, today)


def fewest_moves(today, stations):
    """By trying every way to match the two lines in order."""

    @cache
    def kept(home, station):
        if home > max(each or 0 for each in today) or station == len(stations):
            return 0
        here = sum(today[task] == home for task in stations[station])
        return max(kept(home + 1, station), kept(home, station + 1), here + kept(home + 1, station + 1))

    return sum(home is not None for home in today) - kept(0, 0)


def true_plant_front(line):
    """The non-dominated values of the objectives, over every plan with any operators at each station."""
    problem, settings, points = line.problem, line.settings, set()
    cycle_time, z = settings.get("cycle_time"), Fraction(settings.get("z", 0))
    earlier = [rule for rule in problem.rules if rule.name not in PLANT_RULES]
    numbered = NUMBERED if {"pins", "allowed_stations", "awkward"} & {rule.name for rule in earlier} else 0

    @cache
    def load(tasks):
        with localcontext(prec=60):
            roots = [_decimal(sum(column[task] for task in tasks)).sqrt() for column in line.variances]
        means = [sum(column[task] for task in tasks) for column in line.means]
        return max(mean + z * Fraction(root) for mean, root in zip(means, roots, strict=True))

    @cache
    def posts(tasks):
        """Each number of operators that the station may have, and its cycle time then."""
        counts = range(1, 1 + (settings.get("max_parallel", 1) if tasks else 1))
        if cycle_time and tasks and settings.get("parallel") != "any":
            needed = max(1, *(ceil(load((task,)) / cycle_time) for task in tasks))
            counts = [count for count in counts if count == needed]
        shares = [(load(tasks) / count, count) for count in counts if load(tasks) <= count * (cycle_time or 1e9)]
        return [(Fraction(ceil(at * _MILLION), _MILLION) if "z" in settings else at, count) for at, count in shares]

    @cache
    def loads(left):
        subsets = (each for size in range(len(left) + 1) for each in combinations(sorted(left), size))
        return [
            each for each in subsets if posts(each) and reachable(problem.line.arcs, problem.model.u_shaped, each, left)
        ]

    def extend(stations, left, staffings):
        staffings = [each for each in pareto(staffings) if each[1] <= settings.get("operators", 99)]
        if not staffings or any(True for rule in earlier for _ in rule.violations(stations)):
            return
        if not left:
            moves = fewest_moves(line.today, stations) if line.today else 0
            for peak, count in staffings if moves <= settings.get("max_moves", moves) else ():
                points.add(
                    value_of(problem, {"cycle_time": peak, "moves": moves, "stations": count, "operators": count})
                )
        elif len(stations) != settings.get("stations"):
            for tasks in (each for each in loads(left) if each or len(stations) < numbered):
                longer = [(max(peak, own), count + more) for peak, count in staffings for own, more in posts(tasks)]
                extend([*stations, tasks], left.difference(tasks), longer)

    extend([], frozenset(problem.line.order), [(0, 0)])
    return sorted(each for each in points if not any(other != each and covers(other, each) for other in points))


def _decimal(number):
    number = Fraction(number)
    return Decimal(number.numerator) / number.denominator
