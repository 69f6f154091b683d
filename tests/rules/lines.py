"""Small random lines under any rules, and their answers by a brute force that knows only the rules' plain checks."""

import random
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations
from operator import le, mul

from alb.core.primitives import StationTest
from alb.core.rule import Rule
from alb.core.schema import Count
from tests.beam.brute import reachable
from tests.support import example, instance

NUMBERED = 4  # no rule here tells later stations apart, so none of them is worth leaving empty
QUESTIONS = ("fewest", "fewest", "shortest", "both", "front", "types", "hiring", "named", "models")


def is_paired(tasks, heavy, first, station):
    count = heavy[tasks].sum()
    return count == 0 or (station >= first - 1 and count % 2 == len(tasks) % 2)


class Awkward(Rule):
    """Heavy tasks come only from some station on, with an even number of light ones. No shortcut is safe."""

    @dataclass(frozen=True)
    class Settings:
        heavy_from: Count

    name = "awkward"
    columns = {"heavy": Fraction}  # noqa: RUF012

    def violations(self, stations):
        for number, tasks in enumerate(stations, 1):
            light = [task for task in tasks if not self.table.column("heavy")[task]]
            if len(light) < len(tasks) and (number < self.settings.heavy_from or len(light) % 2):
                yield f"station {number} may not have a heavy task"

    def lower(self):
        first = self.settings.heavy_from
        return [StationTest(is_paired, self.table.column("heavy"), first, numbered=first)]

    def constrain(self, model, here, station):
        heavy = self.table.column("heavy")
        pairs, odd = model.addVar(vtype="I"), model.addVar(vtype="B")
        model.addCons(
            2 * pairs + odd == sum(there for there, is_heavy in zip(here, heavy, strict=True) if not is_heavy)
        )
        for there in (there for there, is_heavy in zip(here, heavy, strict=True) if is_heavy):
            model.addCons(there + odd <= 1 if station + 1 >= self.settings.heavy_from else there == 0)


def outside_rules():
    return example("mean_strain").MeanStrain, Awkward


def _zoning(rng, tasks):
    groups = [rng.sample(range(1, tasks + 1), rng.choice([2, 2, 3])) for _ in range(rng.randint(1, 3))]
    together = rng.random() < 0.4
    return {"together": [groups[0][:2]] * together, "apart": groups[together:]}


def _allowed(rng, tasks):
    cells = ["1", "2", "3", "1-2", "2-3", "1 3", "2 4", "1-4", "2+", "3+", "1 3+", "1-2 4+"]
    kinds = [*rng.sample(cells, 2), "", ""]
    return {"texts": {"allowed_stations": [kinds[0], *rng.choices(kinds, k=tasks - 1)]}}


def _equipment(rng, tasks):
    most = rng.choice([1, 2, 2])
    cells = [", ".join(rng.sample("abcd"[: most + 2], rng.choice([0, 1, 1, 1, most]))) for _ in range(tasks)]
    return {"texts": {"equipment": cells}, "max_equipment": most}


def _budgets(rng, tasks):
    columns = {name: rng.choices(["0", "0.1", "0.2", "0.3"], k=tasks) for name in ("load", "area")[: rng.randint(1, 2)]}
    return {"amounts": columns, "budgets": {name: rng.choice(["0.3", "0.4", "0.55"]) for name in columns}}


DRAWS = {
    "zoning": _zoning,
    "pins": lambda rng, tasks: {"pinned": {rng.randint(1, tasks): rng.randint(1, 3) for _ in range(rng.randint(1, 2))}},
    "allowed_stations": _allowed,
    "equipment": _equipment,
    "budgets": _budgets,
    "mean_strain": lambda rng, tasks: {
        "amounts": {"strain": rng.choices([0, 1, 2, 5], k=tasks)},
        "max_mean_strain": rng.choice(["2.5", 3, 4]),
    },
    "awkward": lambda rng, tasks: {
        "amounts": {"heavy": [int(rng.random() < 0.3) for _ in range(tasks)]},
        "heavy_from": rng.randint(1, 3),
    },
}


def random_line(seed, names, question=None):
    rng = random.Random(f"{seed} {names}")
    question = question or QUESTIONS[seed % len(QUESTIONS)]
    tasks = {"fewest": 7, "both": 7, "front": 5, "models": 5}.get(question, 6)
    longest, density = rng.choice([3, 9, 9, 30]), rng.choice([0.15, 0.3, 0.5])
    label = rng.sample(range(1, tasks + 1), tasks)
    arcs = [(label[a], label[b]) for a, b in combinations(range(tasks), 2) if rng.random() < density]

    def column(unable=0.0):
        return [None if rng.random() < unable else rng.randint(rng.random() < 0.9, longest) for _ in range(tasks)]

    cycle_time, stations = longest + rng.randint(0, longest), rng.randint(3, 4)
    if question in ("types", "hiring"):
        numbers = {"I": column(), "II": column(0.15)}
        settings = {"worker_cost": {"I": rng.randint(2, 6), "II": rng.randint(0, 3)}}
        settings |= {"stations": stations} if question == "types" else {"cycle_time": cycle_time}
    elif question == "named":
        numbers = {worker: column(0.1) for worker in "wxyz"[:stations]}
        settings = {"workers": list(numbers), "objectives": ["cycle_time"]}
    elif question == "models":
        numbers = {f"{worker}:{model}": column(0.03) for worker in "xyz" for model in "AB"}
        numbers |= {f"cost:{worker}": column() for worker in "xyz"}
        settings = {"objectives": ["cycle_time", "cost"]}
    else:
        numbers = {f"time:{model}": column() for model in rng.choice(["A", "A", "AB"])}
        settings = {"layout": rng.choice(["straight", "straight", "u"]) if density > 0.2 else "straight"}
        settings |= {"cycle_time": cycle_time} if question in ("fewest", "both") else {}
        settings |= {"stations": stations} if question in ("shortest", "both") else {}
    return instance(numbers, arcs, **with_rules(settings, names, rng, tasks))


def with_rules(settings, names, rng, tasks):
    for name in names:
        assert name in DRAWS, f"say here how to draw the rule {name}"
        for key, value in DRAWS[name](rng, tasks).items():
            settings[key] = settings.get(key, {}) | value if key in ("texts", "amounts") else value
    return settings


def true_front(problem):
    """The non-dominated values of the objectives over all plans. A question of yes or no has the point () or none.

    Every subset is tried at every station, with every worker. Neither a broken rule nor a load or a cost is undone by
    a later station, so a beginning is given up only if it breaks a rule, or is no better than a whole plan already.
    """
    model, times, front = problem.model, problem.times, []
    fixed, named = model.most_stations if model.preset.fixed_length else None, model.staff.named
    wages, costs = model.staff.wages or [int(not named)] * len(times.workers), model.task_costs

    @cache
    def posts(load):
        """Each worker who can do the load in time, with each model's time and the cost."""
        found = []
        for worker in range(len(times.workers)):
            peaks = tuple(map(int, times.loads(load, worker)))
            if all(times.of_task(task, worker) for task in load) and max(peaks) <= (problem.cycle_time or max(peaks)):
                by_task = costs[worker] if costs else [0] * len(problem.line.tasks)
                found.append((worker, peaks, int(wages[worker] + sum(by_task[task] for task in load))))
        return found

    @cache
    def loads(left):
        subsets = (load for size in range(len(left), -1, -1) for load in combinations(sorted(left), size))
        return [load for load in subsets if posts(load) and reachable(problem.line.arcs, model.u_shaped, load, left)]

    @cache
    def point(peaks, cost):
        cycle_time = sum(map(mul, model.shares, peaks)) if named else max(peaks)
        return value_of(problem, {"cycle_time": cycle_time, "cost": cost, "stations": cost})

    def extend(stations, left, staffings):
        staffings = {each for each in staffings if not any(covers(known, point(*each[1:])) for known in front)}
        if not staffings or any(True for rule in problem.rules for _ in rule.violations(stations)):
            return
        if not left and len(stations) == (fixed or len(stations)):
            front.extend(point(*each[1:]) for each in staffings)
        elif len(stations) != model.most_stations:
            for load in loads(left):
                if load or fixed or len(stations) < NUMBERED:
                    longer = {
                        (used | {worker} if named else used, tuple(map(max, peaks, own)), cost + more)
                        for used, peaks, cost in staffings
                        for worker, own, more in posts(load)
                        if worker not in used
                    }
                    extend([*stations, load], left.difference(load), longer)

    extend([], frozenset(problem.line.order), {(frozenset(), (0,) * len(times.models), 0)})
    return sorted({each for each in front if not any(other != each and covers(other, each) for other in front)})


def covers(one, other):
    return all(map(le, one, other))


def value_of(problem, objectives):
    return () if problem.any_plan_will_do else tuple(objectives[name] for name in problem.objectives)
