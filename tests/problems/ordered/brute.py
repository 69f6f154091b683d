"""Small random lines on which the order matters, and their answers from every order of every station's tasks.

It times a station by itself, from the drawn numbers, and asks the product only for the rules' plain checks.
"""

import random
from dataclasses import dataclass
from functools import cache
from itertools import combinations, permutations, product

from tests.rules.lines import DRAWS, NUMBERED, covers, value_of, with_rules
from tests.support import instance

QUESTIONS = {
    "setups": ("takt", "takt", "stations", "both", "front"),
    "multi_manned": ("takt", "fewest", "stations", "both", "front", "operators", "weighted"),
}


@dataclass
class Drawn:
    problem: object
    times: list  # [model][task]
    arcs: list  # from 0
    setups: dict
    able: list  # each task's operators

    def posts(self, load):
        """Each (operators, load) that some way of doing these tasks at one station has."""
        orders = [
            order
            for order in permutations(load)
            if all(order.index(a) < order.index(b) for a, b in self.arcs if a in load and b in load)
        ]
        if self.problem.kind == "setups":
            return {(1, min(map(self._tour, orders)))}
        best = {}
        for operators in product(*(self.able[task] for task in load)):
            firsts = list(dict.fromkeys(operators))
            if self.problem.model.sides or firsts == list(range(len(firsts))):
                doer = dict(zip(load, operators, strict=True))
                ends = (max(self._end(order, doer, times) for times in self.times) for order in orders)
                best[len(firsts)] = min(best.get(len(firsts), 10**9), *ends)
        return set(best.items())

    def _tour(self, order):
        steps = [self.setups.get((a + 1, b + 1), (0, 0)) for a, b in zip(order, order[1:] + order[:1], strict=True)]
        lost = sum(forth for forth, _ in steps[:-1]) + sum(back for _, back in steps[-1:])
        return lost + sum(self.times[0][task] for task in order)

    def _end(self, order, doer, times):
        free, done = {}, {}
        for task in order:
            start = max([free.get(doer[task], 0), *(done[a] for a, b in self.arcs if b == task and a in done)])
            free[doer[task]] = done[task] = start + times[task]
        return max(done.values(), default=0)


def random_line(kind, seed):
    rng = random.Random(f"{kind} {seed}")
    question, ruled = QUESTIONS[kind][seed % len(QUESTIONS[kind])], rng.random() < 0.5
    tasks = rng.randint(3, 7 if kind == "setups" and not ruled else 6 if kind == "setups" or not ruled else 5)
    longest, density = rng.choice([3, 9, 9, 30]), rng.choice([0.15, 0.3, 0.5])
    label = rng.sample(range(tasks), tasks)
    arcs = [(label[a], label[b]) for a, b in combinations(range(tasks), 2) if rng.random() < density]
    models = "A" if kind == "setups" else rng.choice(["A", "A", "AB"])
    times = [[rng.randint(rng.random() < 0.85, longest) for _ in range(tasks)] for _ in models]
    settings, setups, able = {}, None, []
    if kind == "setups":  # long setups beside none at all break the triangle inequality
        pairs, least, zeros = product(range(1, tasks + 1), repeat=2), rng.choice([0, 0, 1]), rng.choice([0, 0.3, 0.7])
        most = rng.choice([1 + longest // 4, longest, 2 * longest])
        setups = {pair: [least + rng.randint(0, most) * (rng.random() > zeros) for _ in range(2)] for pair in pairs}
    elif rng.random() < 0.5:
        sides = rng.choices("LRE", k=tasks)
        settings, able = (
            {"layout": "two_sided", "texts": {"side": sides}},
            [{"L": [0], "R": [1], "E": [0, 1]}[s] for s in sides],
        )
    else:
        settings = {"max_operators": rng.choice([1, 2, 2, 3, 3])}
        able = [range(settings["max_operators"])] * tasks
    if question not in ("stations", "front"):
        settings["cycle_time"] = longest + rng.randint(0, longest * (3 if setups else 1))
    if question in ("stations", "both"):
        settings["stations"] = rng.randint(1 + ruled, 4)
    settings |= {
        "fewest": {"objectives": ["stations"]},
        "operators": {"objectives": ["operators"]},
        "weighted": {"weights": {"stations": rng.randint(1, 3), "operators": rng.randint(1, 3)}},
    }.get(question, {})
    settings = with_rules(settings, rng.sample(sorted(DRAWS), rng.randint(1, 2) * ruled), rng, tasks)
    numbers = {f"time:{model}": column for model, column in zip(models, times, strict=True)}
    problem = instance(numbers, [(a + 1, b + 1) for a, b in arcs], setups=setups, **settings)
    return Drawn(problem, times, arcs, setups, able)


def true_front(drawn):
    problem, posts = drawn.problem, cache(drawn.posts)

    @cache
    def onward(left, number):
        """The non-dominated (stations, operators, cycle time) with which the tasks left can be done from here on."""
        if not left:
            return [(0, 0, 0)]
        found = set()
        for size in range(
            number >= NUMBERED or not problem.rules, 0 if number == problem.model.most_stations else len(left) + 1
        ):
            for load in combinations(sorted(left), size):
                rest = left.difference(load)
                if not any(a in rest and b in load for a, b in drawn.arcs) and keeps_rules(load, rest, number):
                    found |= {
                        (stations + 1, operators + hands, max(cycle, time))
                        for hands, time in posts(load)
                        if time <= (problem.cycle_time or time)
                        for stations, operators, cycle in onward(rest, number + 1)
                    }
        return undominated(found)

    def keeps_rules(load, rest, number):
        parted = any({a, b} <= {*load, *rest} and (a in load) != (b in load) for a, b in problem.restrictions.together)
        return not parted and not any(True for rule in problem.rules for _ in rule.violations([*[()] * number, load]))

    names = ("stations", "operators", "cycle_time")
    points = {
        value_of(problem, dict(zip(names, each, strict=True))) for each in onward(frozenset(problem.line.order), 0)
    }
    return undominated(points)


def undominated(points):
    return sorted(each for each in points if not any(other != each and covers(other, each) for other in points))
