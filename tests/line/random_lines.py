"""Small random lines that mix the features of the problem `line`, and random plans for them."""

import random
import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from math import ceil

from tests.line.brute import COBOT, JOINT, OBJECTIVES, PERSON, Line
from tests.support import instance

# How often each is drawn. Those that change a station's timing meet each other more often than the plain rules do.
FEATURES = {
    **dict.fromkeys(("models", "named", "parallel", "setups", "uncertain", "rebalancing"), 6),
    **dict.fromkeys(("types", "u", "two_sided", "max_operators", "changeover"), 4),
    **dict.fromkeys(("average", "operator_cost", "pinned", "allowed_stations"), 2),
    **dict.fromkeys(("together", "apart", "max_equipment", "budgets", "mean_strain"), 1.5),
}
BUILT = {"places": 5, "locked": 4, "move_cost": 2, "take_rate": 3, "peak": 3, "one_per_zone": 3, "walking": 3}
BUILT |= {"operator_budgets": 2, "oee": 2}
"""Those of a line that is already built. Two lines in three have some."""
MEANS = {"cobots": 5, "skills": 3, "absent": 2, "available": 2, "machines": 3}
"""People, machines and robots. Half the lines have some."""
_NEVER_BOTH = (
    *product(["cobots"], ("two_sided", "max_operators", "u", "parallel")),
    *product(("two_sided", "max_operators"), ("u", "parallel")),
    ("uncertain", "average"),
    ("uncertain", "peak"),
    # These are not refused pairs, but two answers to one question.
    ("two_sided", "max_operators"),
    ("types", "named"),
    ("types", "skills"),
    ("named", "skills"),
    ("types", "operator_cost"),
)
_PEOPLE, _TYPES = ("Ana", "Bo", "Cy", "Di"), ("fast", "slow", "robot")


@dataclass
class RandomLine(Line):
    features: frozenset = frozenset()

    def problem(self):
        """With the feature `mean_strain`, call this where that rule is `registered`."""
        columns = {"texts": self.texts, "amounts": self.amounts, "setups": self.setups}
        return instance(self.numbers, self.arcs, **columns, **self.settings)


def random_line(seed):
    rng = random.Random(f"line {seed}")
    return _Draft(rng, _with_means(_features(rng), random.Random(f"means {seed}"))).line()


class _Draft:
    def __init__(self, rng, features):
        self.rng, self.features = rng, features
        self.numbers, self.texts, self.amounts, self.setup_table = {}, {}, {}, None
        self.settings = {"problem": "line"}
        self.count = self._task_count()
        self.ids = range(1, self.count + 1)
        self.order, density = rng.sample(self.ids, self.count), rng.choice([0.15, 0.3, 0.5, 0.7])
        self.arcs = [pair for pair in combinations(self.order, 2) if rng.random() < density]
        self.longest = rng.choice([3, 3, 5, 9, 9, 30])
        self.unit = rng.choices([Fraction(1), Fraction(1, 10), Fraction(1, 4), Fraction(100, 79)], [15, 2, 1, 1])[0]
        if "skills" in features and self.unit.denominator > 10:  # four decimals more would be too many for a proof
            self.unit = Fraction(1)
        self.longest *= max(1, ceil(1 / self.unit / 3))
        self.models = rng.choice(["AB", "AB", "ABC"]) if "models" in self.features else [""]

    def line(self):
        self._times()
        # Some draws look at those before them.
        for draw in (
            *(self.machines, self.skills, self.absent, self.available, self.cobots),
            *(self.average, self.operator_cost, self.u, self.two_sided, self.max_operators, self.parallel),
            *(self.setups, self.changeover, self.uncertain, self.rebalancing, self.together, self.apart),
            *(self.locked, self.places, self.move_cost, self.take_rate, self.peak, self.one_per_zone, self.walking),
            *(self.operator_budgets, self.oee),
            *(self.pinned, self.allowed_stations, self.max_equipment, self.budgets, self.mean_strain),
        ):
            if draw.__name__ in self.features:
                draw()
        self._limits()
        self._goals()
        return self._so_far()

    def _so_far(self):
        columns = self.numbers, self.arcs, self.texts, self.amounts, self.setup_table
        return RandomLine(*columns, self.settings, features=frozenset(self.features))

    def _task_count(self):
        """Fewer tasks where a station can be worked in more ways."""
        ways = {"two_sided": 1, "max_operators": 2, "named": 1, "types": 1, "setups": 1, "changeover": 1, "u": 1}
        ways |= {"parallel": 0.5, "rebalancing": 0.5, "walking": 1, "one_per_zone": 1, "cobots": 2, "skills": 1}
        effort = sum(ways.get(name, 0) for name in self.features)
        return self.rng.choice([4, 5, 6, 6, 6] if effort < 2.5 else [3, 4, 5, 5, 5, 6] if effort < 4 else [3, 4, 5])

    def _time(self, least, most):
        return self.rng.randint(least, max(least, most)) * self.unit

    def _times(self):
        rng, workers = self.rng, ["time"]
        if "named" in self.features:
            workers = self.settings["workers"] = list(_PEOPLE[: rng.choice([2, 3, 3, 4])])
        if "types" in self.features:
            workers = _TYPES[: rng.choice([2, 2, 3])]
        if "types" in self.features or (
            len(workers) > 1 and "operator_cost" not in self.features and rng.random() < 0.4
        ):
            wages = [rng.randint(2, 6), *rng.choices([0, 1, 2, 2, 3, 4, Fraction(5, 2)], k=len(workers) - 1)]
            self.settings["worker_cost"] = dict(zip(workers, wages, strict=True))
        own_skips, unable = rng.random() < 0.3, rng.choice([0, 0.1, 0.2])
        for task in range(self.count):
            # One task takes every worker 1 or more, so that a cycle time is rounded at six decimals.
            least = ceil(1 / self.unit) if task == self.order[0] - 1 else 1
            may_skip = task != self.order[0] - 1
            is_free, able = may_skip and rng.random() < 0.06, rng.choice(workers)
            for worker in workers:
                if own_skips or worker == workers[0]:
                    skips = [may_skip and len(self.models) > 1 and rng.random() < 0.25 for _ in self.models]
                cannot = worker != able and rng.random() < unable
                for model, skipped in zip(self.models, skips, strict=True):
                    time = Fraction() if is_free or skipped else self._time(least, self.longest)
                    header = f"{worker}:{model}" if model else worker
                    self.numbers.setdefault(header, []).append(None if cannot else time)

    def machines(self):
        self.texts["equipment"] = self._equipment(2)
        kinds = self.rng.sample("abc", self.rng.randint(1, 3))
        self.settings["machines"] = {kind: self.rng.choices([0, 1, 2, 3], [1, 20, 12, 3])[0] for kind in kinds}

    def skills(self):
        rng, people = self.rng, _PEOPLE[: self.rng.choice([2, 3, 3, 4])]
        self.texts.setdefault("equipment", self._equipment(2))
        edge, rates = rng.choice(["abc", list(map(str, self.ids))]), ["0", "0.5", "0.7", "0.85", "1", "1", "1"]
        self.settings["skills"] = {name: {work: Fraction(rng.choice(rates)) for work in edge} for name in people}
        self.settings["skills"][people[0]][edge[0]] = Fraction("1.2")
        if "operator_cost" not in self.features and rng.random() < 0.25:
            self.settings["worker_cost"] = {name: rng.randint(1, 4) for name in people}

    def absent(self):
        people = self._so_far().workers
        self.settings["absent"] = self.rng.sample(people, self.rng.choices([1, 2], [5, 1])[0])

    def available(self):
        rng, types = self.rng, self._so_far().workers
        limited = rng.sample(types, rng.randint(1, len(types)))
        self.settings["available"] = {name: rng.choices([0, 1, 2], [1, 6, 3])[0] for name in limited}
        if rng.random() < 0.5:
            del self.settings["worker_cost"]

    def cobots(self):
        rng, line = self.rng, self._so_far()
        self.settings["cobots"] = rng.choices([0, 1, 2, 3], [1, 6, 4, 1])[0]
        if rng.random() < 0.4:
            self.settings["cobot_cost"] = rng.choice([1, 2, Fraction(1, 2)])
        for header, most in rng.sample([("cobot_time", 2), ("joint_time", 0.7)], rng.choice([1, 2, 2, 2])):
            can = [rng.random() < 0.6 for _ in self.ids]
            by_model = len(self.models) > 1 and rng.random() < 0.4
            for name in [f"{header}:{model}" for model in self.models] if by_model else [header]:
                self.numbers[name] = [self._time(1, ceil(most * self.longest)) if each else None for each in can]
        if rng.random() < 0.2:  # no person can do it alone
            task = rng.choice(self.order[1:]) - 1
            for header in line.own_times:
                self.numbers[header][task] = None

    def average(self):
        self.settings |= {"load": "average", "demand": {model: self.rng.randint(1, 4) for model in self.models}}

    def operator_cost(self):
        self.settings["operator_cost"] = self.rng.choice([1, 3, Fraction(5, 2)])

    def u(self):
        self.settings["layout"] = "u"

    def two_sided(self):
        self.settings["layout"] = "two_sided"
        self.texts["side"] = self.rng.choices(["L", "R", "E", ""], [3, 3, 3, 1], k=self.count)

    def max_operators(self):
        self.settings["max_operators"] = (
            self.rng.choice([2, 2, 3]) if self.count < 6 - ("named" in self.features) else 2
        )

    def parallel(self):
        self.settings["max_parallel"] = self.rng.choice([2, 2, 3])

    def changeover(self):
        self.settings["changeover"] = self._time(1, self.longest // 2)
        self.texts.setdefault("equipment", self._equipment(2))

    def max_equipment(self):
        most = self.settings["max_equipment"] = self.rng.choice([1, 2, 2])
        self.texts["equipment"] = (
            self.texts["equipment"] if self.features & {"machines", "skills"} else self._equipment(most)
        )

    def _equipment(self, most):
        sizes = [1, *self.rng.choices([0, 1, 1, 1, most], k=self.count - 1)]
        return [", ".join(self.rng.sample("abc", size)) for size in sizes]

    def setups(self):
        """Drawn pair by pair, so a detour is often shorter than the direct way."""
        rng, most = self.rng, self.rng.choice([1, self.longest // 2, self.longest])
        density, same = rng.choice([0.3, 0.6, 1]), rng.random() < 0.3
        self.setup_table = {}
        for first, then in product(self.ids, repeat=2):
            if rng.random() < density / (1 + (first == then)):
                forward = self._time(0, most)
                self.setup_table[first, then] = forward, forward if same else self._time(0, most)
        self.setup_table[tuple(rng.sample(self.ids, 2))] = (self._time(1, most),) * 2

    def uncertain(self):
        # Whole spreads and a z of 1 make loads that meet the cycle time exactly.
        rng, header = self.rng, self.rng.choice(["sd", "sd", "variance"])
        self.settings["z"] = Fraction(rng.choice(["1", "1", "1", "0.5", "2", "1.645", "1.645", "0"]))
        by_model = len(self.models) > 1 and rng.random() < 0.7
        for name in [f"{header}:{model}" for model in self.models] if by_model else [header]:
            self.amounts[name] = [self._time(0, self.longest // 2) / rng.choice([1, 1, 2]) for _ in self.ids]

    def rebalancing(self):
        limit = {"max_moves": self.rng.randint(self.rng.random() < 0.8, self.count - 1)}
        self.settings |= self.rng.choice(
            [{"rebalance": True}, {"rebalance": True}, limit, {"rebalance": True, **limit}]
        )
        self._today()

    def _today(self):
        """Mostly a line that keeps precedence, with some tasks out of place and some that are new."""
        rng, line, homes = self.rng, self._so_far(), {}
        for task, home in zip(self.order, sorted(rng.choices(range(1, 4), k=self.count)), strict=True):
            homes[task] = rng.choices([home, rng.randint(1, 4), 0], [7, 2, bool(homes)])[0]
        # Without gaps, a pin cannot be taken for one of today's labels.
        numbers = {home: str(number) for number, home in enumerate(sorted(set(homes.values()) - {0}), 1)}
        stations = self.texts["today_station"] = [numbers.get(homes[task], "") for task in self.ids]
        positions = [rng.choice(line.positions) if line.several_operators else "1" for _ in self.ids]
        crews, people = {}, ["1"] * self.count if line.has_cobots else positions
        for post in zip(stations, people, strict=True):
            size = rng.randint(1, min(line.max_parallel, len(line.workers))) if line.named else 1
            crews.setdefault(post, ", ".join(rng.sample(_PEOPLE if line.identical else line.workers, size)))
        workers = [crews[post] for post in zip(stations, people, strict=True)]
        for header, cells, counts in (
            ("today_operator", positions, line.several_operators),
            ("today_worker", workers, not line.identical),
        ):
            if rng.random() < (0.7 if counts else 0.1):
                given = rng.choice([1, 0.7])
                self.texts[header] = [
                    cell if home and rng.random() < given else "" for home, cell in zip(stations, cells, strict=True)
                ]

    def locked(self):
        if "today_station" not in self.texts:
            self._today()
        placed = [task for task, home in enumerate(self.texts["today_station"]) if home]
        marked = self.rng.sample(placed, min(len(placed), self.rng.choice([1, 1, 2])))
        self.texts["locked"] = [
            "x" if task in marked else self.rng.choice(["", "no", "0"]) for task in range(self.count)
        ]

    def places(self):
        """Today's stations are 020, 040 and so on, and there may be others between them."""
        rng, today = self.rng, self.texts.get("today_station")
        taken = {20 * int(cell) for cell in today or () if cell}
        further = rng.sample(range(10, 100, 20), rng.randint(0, 2) if today else rng.randint(2, 4))
        self.settings["places"] = [f"{label:03}" for label in sorted({*taken, *further})] if further else "today"
        if today:
            self.texts["today_label"] = [cell and f"{20 * int(cell):03}" for cell in today]

    def move_cost(self):
        self.amounts["move_cost"] = self.rng.choices([0, 1, 1, 1, 2, 5, Fraction(1, 2)], k=self.count)

    def take_rate(self):
        rates = [1, 1, 1, 0, Fraction(1, 5), Fraction(1, 2), Fraction(3, 4)]
        self.amounts["take_rate"] = self.rng.choices(rates, k=self.count)
        if "uncertain" not in self.features and self.rng.random() < 0.7:
            self.settings["load"] = "average"

    def peak(self):
        self.settings["peak"] = Fraction(self.rng.choice(["1", "1.1", "1.3", "1.5"]))

    def one_per_zone(self):
        self.settings["one_per_zone"] = True
        self.texts["zone"] = self.rng.choices(["front", "front", "rear", ""], k=self.count)

    def walking(self):
        zones = ("front", "rear", "roof")
        self.texts["zone"] = self.rng.choices(zones, [3, 2, 1], k=self.count)
        self.settings["walking"] = {
            start: {end: self._time(0, self.longest // (8 if start == end else 2)) for end in zones} for start in zones
        }

    def operator_budgets(self):
        self.amounts["lifts"] = self.rng.choices([0, 1, 2, Fraction(5, 2)], k=self.count)
        self.settings["operator_budgets"] = {"lifts": Fraction(self.rng.choice(["2.5", "3", "4"]))}

    def oee(self):
        self.settings["oee"] = Fraction(self.rng.choice(["0.85", "0.9", "1"]))

    def _label(self, number):
        """On a line with places, leading zeros may be left out."""
        if not (places := self._so_far().places):
            return number
        label = places[min(number, len(places)) - 1]
        return self.rng.choice([label, label.lstrip("0")])

    def together(self):
        self.settings["together"] = [self.rng.sample(self.ids, 2)]

    def apart(self):
        bound = set(*self.settings.get("together", [()]))
        groups = [self.rng.sample(self.ids, self.rng.choice([2, 2, 2, 3])) for _ in range(self.rng.randint(1, 2))]
        groups = [group for group in groups if len(bound.intersection(group)) < 2]
        self.settings["apart"] = groups or [[min(bound), min(set(self.ids) - bound)]]

    def pinned(self):
        tasks = sorted(self.rng.sample(self.order, self.rng.choice([1, 1, 2])), key=self.order.index)
        pins = map(self._label, sorted(self.rng.choices([1, 2, 3], k=len(tasks))))
        if "two_sided" in self.features and self._so_far().places:
            pins = (pin + self.rng.choice(["", "L", "R"]) for pin in pins)
        self.settings["pinned"] = dict(zip(tasks, pins, strict=True))

    def allowed_stations(self):
        cells = [""] * self.count
        for task in self.rng.sample(range(self.count), self.rng.randint(1, 2)):
            cells[task] = self.rng.choice(["1", "2", "3", "1-2", "2-3", "1 3", "2 4", "1-2 4", "2-4"])
        self.texts["allowed_stations"] = [
            re.sub("[0-9]", lambda at: str(self._label(int(at[0]))), cell) for cell in cells
        ]

    def budgets(self):
        names, tenths = ("weight", "floor")[: self.rng.randint(1, 2)], [Fraction(tenths, 10) for tenths in range(4)]
        self.amounts |= {name: self.rng.choices(tenths, k=self.count) for name in names}
        self.settings["budgets"] = {name: Fraction(self.rng.choice(["0.3", "0.4", "0.55"])) for name in names}

    def mean_strain(self):
        self.amounts["strain"] = self.rng.choices([0, 1, 2, 5], k=self.count)
        self.settings["max_mean_strain"] = Fraction(self.rng.choice(["2.5", "3", "4"]))

    def _limits(self):
        rng, settings = self.rng, self.settings
        if rng.random() < 0.55:
            slack = (
                1
                + sum(
                    name in self.features
                    for name in ("setups", "changeover", "uncertain", "named", "walking", "locked", "oee")
                )
                / 3
            )
            takt = rng.uniform(0.9, 1.8) * slack * self.longest / rng.randint(1, settings.get("max_parallel", 1))
            settings["cycle_time"] = ceil(takt) * self.unit
            if rng.random() < 0.1:  # an available time over a number of units
                settings["cycle_time"] = Fraction(ceil(takt * self.unit * 79), 79)
        if rng.random() < 0.35:
            settings["stations"] = max(
                [rng.randint(2, 4), *(pin for pin in settings.get("pinned", {}).values() if isinstance(pin, int))]
            )
        if rng.random() < 0.3:
            settings["operators"] = rng.randint(2, 5)
        if "parallel" in self.features and rng.random() < 0.4:
            may_be_needed = self._so_far().copies_as_needed
            settings["parallel"] = rng.choice(["any", "any", "needed"]) if may_be_needed else "any"

    def _goals(self):
        rng, line = self.rng, self._so_far()
        if rng.random() < 0.3:
            absent = ["cost"] * (not line.wages) + ["moves"] * ("rebalancing" not in self.features)
            absent += ["cobots"] * (not line.has_cobots)
            names = [name for name in OBJECTIVES if name not in absent]
            chosen = rng.sample(names, rng.choice([1, 2, 2, 3]))
            self.settings["objectives"] = [name for name in names if name in chosen]
        objectives = self._so_far().objectives
        if len(objectives) > 1 and rng.random() < 0.15:
            self.settings["weights"] = {name: rng.randint(1, 4) for name in objectives}


def _features(rng):
    built = rng.choice([0, 0, 1, 2, 3, 4])
    while True:
        drawn = set(rng.choices(list(FEATURES), list(FEATURES.values()), k=rng.randint(3, 7)))
        drawn |= {"models"} if "average" in drawn else set()
        is_usual = 3 <= len(drawn) <= 6
        drawn |= set(rng.choices(list(BUILT), list(BUILT.values()), k=built))
        drawn |= {"rebalancing"} if "move_cost" in drawn else set()
        if "one_per_zone" in drawn and rng.random() < 0.9 and "max_operators" not in drawn:
            drawn.add("two_sided")
        if is_usual and len(drawn) <= 8 and not any(drawn.issuperset(pair) for pair in _NEVER_BOTH):
            return drawn


def _with_means(features, rng):
    """Those that were drawn before give way where they cannot be combined."""
    drawn = set(rng.choices(list(MEANS), list(MEANS.values()), k=rng.choice([0, 0, 0, 1, 2, 3])))
    drawn -= {"available"} if drawn & {"skills", "absent"} else set()
    drawn |= {"types"} if "available" in drawn else {"named"} if "absent" in drawn and "skills" not in drawn else set()
    return drawn | {
        each for each in features if not any({each, new} == set(pair) for new in drawn for pair in _NEVER_BOTH)
    }


def random_plan(line, rng):
    """A well-formed JSON plan. Most of its choices are sensible, so that a fault is often the only one."""
    order = []
    while len(order) < len(line.tasks):
        left = [task for task in line.tasks if task not in order]
        ready = [task for task in left if line.predecessors[task].issubset(order)]
        order.append(rng.choice(left if _slips(rng) else ready))
    if _slips(rng):
        order.pop(rng.randrange(len(order)))
    count = rng.randint(1, min(len(line.tasks), line.settings.get("stations", 4)) + _slips(rng))
    count = len(line.places) + _slips(rng) if line.places else count
    places = sorted(rng.choices(range(count * (1 + line.u_shaped)), k=len(order)))
    free = rng.sample(line.workers, len(line.workers))

    def hire(tasks):
        pool = free if line.named and free and not _slips(rng) else line.workers
        able = [worker for worker in pool if all(None not in line.cells(worker, task) for task in tasks)]
        worker = rng.choice(pool if _slips(rng) or not able else able)
        if worker in free:
            free.remove(worker)
        return worker

    def leg(place):
        return [task for task, at in zip(order, places, strict=True) if at == place]

    return {"stations": [_station(line, rng, leg(at), leg(2 * count - 1 - at), hire) for at in range(count)]}


def _station(line, rng, front, back, hire):
    turns = [iter(front)] * len(front) + [iter(back)] * len(back)
    tasks = [next(leg) for leg in rng.sample(turns, len(turns))]
    station = {"tasks": _ids(tasks)} | ({"back": _ids(back)} if line.u_shaped else {})
    if line.has_cobots:
        sequences = {}
        for task in tasks:
            able = [mode for mode in (COBOT, JOINT) if None not in line.cells(mode, task) or _slips(rng)]
            mode = rng.choice([PERSON, PERSON, *able])
            for name in (PERSON, COBOT) if mode == JOINT else [mode]:
                sequences.setdefault(name, []).append(task)
        if COBOT in sequences and rng.random() < 0.15:
            rng.shuffle(sequences[COBOT])
        station["sequences"] = {name: _ids(sequences[name]) for name in sorted(sequences)}
        if PERSON in sequences and not line.identical:
            station["worker"] = hire(sequences[PERSON])
    elif line.several_operators:
        sequences = {}
        for task in tasks:
            names = [name for name in line.positions if line.may_stand(task, name) or _slips(rng)] or ["L"]
            sequences.setdefault(rng.choice(names), []).append(task)
        for sequence in sequences.values():
            if rng.random() < 0.15:  # operators may then wait for each other in a circle
                rng.shuffle(sequence)
        station["sequences"] = {name: _ids(sequences[name]) for name in sorted(sequences)}
        if tasks and not line.identical:
            station["workers"] = {name: hire(sequences[name]) for name in sorted(sequences)}
    elif tasks:
        copies = rng.choice([1, rng.randint(1, line.max_parallel)])
        if line.max_parallel > 1:
            station["operators"] = copies = copies + _slips(rng)
        if line.named and line.max_parallel > 1:
            station["team"] = [hire(tasks) for _ in range(copies)]
        elif not line.identical:
            station["worker"] = hire(tasks)
    return station


def _slips(rng):
    return rng.random() < 0.03


def _ids(tasks):
    return [str(task + 1) for task in tasks]
