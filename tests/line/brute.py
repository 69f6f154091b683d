"""The problem `line` by brute force. It is written from the specification, and imports nothing from the package.

Tasks count from 0 here. In arcs, setups, settings and plans they count from 1, as in `tests.support.instance`.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, pairwise, permutations, product
from math import ceil, inf, isqrt, lcm
from operator import add, le
from typing import NamedTuple

OBJECTIVES = ("cycle_time", "stations", "operators", "cost", "cobots", "moves")
_LIMITS = {
    "cycle_time": "cycle_time",
    "stations": "stations",
    "operators": "operators",
    "cobots": "cobots",
    "moves": "max_moves",
}
PERSON, COBOT, JOINT = "1", "cobot", "joint"
_COBOT_TIMES = {COBOT: "cobot_time", JOINT: "joint_time"}
_MILLION = 10**6
_ROOT_PRECISION = 10**40


class Post(NamedTuple):
    """One position of a station. A straight station with one operator has a single post, named "".

    Joint tasks have a post of their own, with the person for a crew, and a cobot's crew is COBOT.
    """

    name: str
    sequence: tuple
    crew: tuple  # the worker of each parallel copy; identical workers are all "time"


@dataclass
class Line:
    """The arguments of `tests.support.instance`, and what they mean."""

    numbers: dict
    arcs: list = field(default_factory=list)
    texts: dict = field(default_factory=dict)
    amounts: dict = field(default_factory=dict)
    setups: dict | None = None
    settings: dict = field(default_factory=dict)
    unrepaired: "Line | None" = None  # in a repair, the line itself. Its locks and pins hold too

    @cached_property
    def tasks(self):
        return range(len(next(iter(self.numbers.values()))))

    @cached_property
    def predecessors(self):
        found = [set() for _ in self.tasks]
        for first, then in self.arcs:
            found[then - 1].add(first - 1)
        return found

    @cached_property
    def workers(self):
        stated = self.settings.get("workers") or self.settings.get("skills") or self.settings.get("worker_cost")
        return tuple(stated or dict.fromkeys(header.partition(":")[0] for header in self.own_times))

    @cached_property
    def own_times(self):
        return [header for header in self.numbers if header.partition(":")[0] not in _COBOT_TIMES.values()]

    @cached_property
    def has_cobots(self):
        return "cobots" in self.settings

    @cached_property
    def stock(self):
        """The most of each worker, and of each machine, where there is a limit."""
        people = self.settings.get("available", {}) | dict.fromkeys(self.workers if self.named else (), 1)
        people |= dict.fromkeys(self.settings.get("absent", ()), 0)
        return people | {("machine", kind): count for kind, count in self.settings.get("machines", {}).items()}

    def efficiency(self, worker, task):
        if worker not in self.settings.get("skills", ()):
            return Fraction(1)
        row = self.settings["skills"][worker]
        own = [str(task + 1)] if str(task + 1) in row else self.equipment[task]
        return min((_exact(row[each]) for each in own), default=Fraction(1))

    @cached_property
    def models(self):
        return tuple(dict.fromkeys(header.partition(":")[2] for header in self.own_times))

    @cached_property
    def identical(self):
        return self.workers == ("time",)

    @cached_property
    def named(self):
        return "workers" in self.settings or "skills" in self.settings

    @cached_property
    def u_shaped(self):
        return self.settings.get("layout") == "u"

    @cached_property
    def positions(self):
        if self.settings.get("layout") == "two_sided":
            return ("L", "R")
        if self.has_cobots:
            return (PERSON, COBOT, JOINT)
        most = self.settings.get("max_operators", 1)
        return tuple(str(number) for number in range(1, most + 1)) if most > 1 else ("",)

    @cached_property
    def several_operators(self):
        return len(self.positions) > 1

    @cached_property
    def max_parallel(self):
        return self.settings.get("max_parallel", 1)

    @cached_property
    def has_setups(self):
        return self.setups is not None or "changeover" in self.settings or "walking" in self.settings

    @cached_property
    def copies_as_needed(self):
        by_default = "cycle_time" in self.settings and self.identical and not self.has_setups
        return self.settings.get("parallel", "needed" if by_default else "any") == "needed"

    @cached_property
    def wages(self):
        """By worker; empty where none are given."""
        if "operator_cost" in self.settings:
            return dict.fromkeys(self.workers, _exact(self.settings["operator_cost"]))
        return {worker: _exact(wage) for worker, wage in self.settings.get("worker_cost", {}).items()}

    @cached_property
    def limits(self):
        limits = {name: _exact(self.settings[key]) for name, key in _LIMITS.items() if key in self.settings}
        if "cycle_time" in limits:
            limits["cycle_time"] *= _exact(self.settings.get("oee", 1))
        return limits

    @cached_property
    def locked(self):
        return [task for task, cell in enumerate(self.text("locked")) if cell not in ("", "no", "0")]

    @cached_property
    def places(self):
        """Their labels; empty where stations may open and close."""
        given = self.settings.get("places", "today" if self.locked else [])
        if given != "today":
            return given
        today = zip(
            self.text("today_station"), self.texts.get("today_label") or self.text("today_station"), strict=True
        )
        return [label for _, label in sorted({(int(number), label) for number, label in today if number})]

    def number_of(self, label):
        """Of the station that a pin or the like names, from 1."""
        label = str(label).rstrip("LR")
        return [int(place) for place in self.places].index(int(label)) + 1 if self.places else int(label)

    @cached_property
    def pinned_sides(self):
        pins = self.settings.get("pinned", {}).items()
        return {int(task) - 1: str(pin)[-1] for task, pin in pins if str(pin)[-1] in "LR"}

    @cached_property
    def move_costs(self):
        return [_exact(cost) for cost in self.amounts.get("move_cost") or [1] * len(self.tasks)]

    @cached_property
    def zones_wait(self):
        return self.settings.get("one_per_zone", False) and self.several_operators

    @cached_property
    def objectives(self):
        asked = self.settings.get("objectives")
        if asked is None:
            means = ["cost"] if self.wages else ["operators"] + ["stations"] * self.several_operators
            if self.has_cobots and not self.wages:
                means = ["operators"] + ["cobots"] * bool(self.settings["cobots"])
            if "cycle_time" in self.settings:
                asked = means
            elif self.named or self.places or "stations" in self.settings or "operators" in self.settings:
                asked = ["cycle_time"] + ["cost"] * bool(self.wages)
            else:
                asked = ["cycle_time", means[0]]
            asked += ["moves"] * self.settings.get("rebalance", False)
        return tuple(name for name in OBJECTIVES if name in asked)

    @cached_property
    def equipment(self):
        return [_names(cell) for cell in self.text("equipment")]

    @cached_property
    def homes(self):
        """Each task's station today, from 1. It is 0 for a task that has none."""
        if self.places:
            return [
                (cell and self.number_of(cell)) or 0
                for cell in self.texts.get("today_label") or self.text("today_station")
            ]
        return [int(cell or 0) for cell in self.text("today_station")]

    @cached_property
    def allowed(self):
        """The station numbers that each task is confined to, for the tasks that are."""
        if self.unrepaired:
            return self.unrepaired.allowed
        found = {}
        for task, cell in enumerate(self.text("allowed_stations")):
            for ends in (part.split("-") for part in cell.split()):
                found.setdefault(task, set()).update(range(self.number_of(ends[0]), self.number_of(ends[-1]) + 1))
        for task, number in ((task, self.number_of(pin)) for task, pin in self.settings.get("pinned", {}).items()):
            found[int(task) - 1] = found.get(int(task) - 1, {number}) & {number}
        return found

    @cached_property
    def operators_are_alike(self):
        """Only today's line tells numbered operators apart."""
        return self.positions[0] == "1" and not self.has_cobots and not any(self.text("today_operator"))

    def text(self, header):
        return self.texts.get(header) or [""] * len(self.tasks)

    def may_stand(self, task, position):
        if self.pinned_sides.get(task, position) != position:
            return False
        return position not in ("L", "R") or self.text("side")[task] in ("", "E", position)

    def cells(self, worker, task):
        """The task's time for each model; None is inf."""
        if worker in _COBOT_TIMES:
            return [self._cobot_cell(_COBOT_TIMES[worker], task, model) for model in self.models]
        header, rate = "time" if "skills" in self.settings else worker, self.efficiency(worker, task)
        cells = [self.numbers[f"{header}:{model}" if model else header][task] for model in self.models]
        if "skills" not in self.settings:
            return cells
        return [Fraction(ceil(cell / rate * 10**4), 10**4) if rate and cell is not None else None for cell in cells]

    def _cobot_cell(self, header, task, model):
        rows = [dict(zip(self.models, self.cells(worker, task), strict=True)) for worker in self.workers]
        zeros = [each for each in self.models if {row[each] for row in rows} - {None} == {0}]
        is_skipped = model in zeros and len(zeros) < len(self.models)
        if (own := self.numbers.get(f"{header}:{model}")) and not (is_skipped and own[task] is None):
            return own[task]
        return Fraction() if is_skipped else self.numbers[header][task] if header in self.numbers else None


class _Clock:
    """Times stations. It counts in ticks of one common unit, because adding fractions is slow."""

    def __init__(self, line):
        self.line, settings = line, line.settings
        self.averaged = settings.get("load") == "average" or "peak" in settings
        self.peak = _exact(settings["peak"]) if "peak" in settings else None
        self.rates = [_exact(rate) for rate in line.amounts.get("take_rate") or [1] * len(line.tasks)]
        demand = [_exact(settings.get("demand", {}).get(model, 1)) for model in line.models]
        self.shares = [units / sum(demand) for units in demand]
        self.units = range(self.averaged + len(line.models) * (not self.averaged or bool(self.peak)))
        self.z = _exact(settings.get("z", 0))
        listed = (time for pair in (line.setups or {}).values() for time in pair)
        walks = (time for ends in settings.get("walking", {}).values() for time in ends.values())
        cells = {settings.get("changeover", 0), *listed, *walks}.union(*line.numbers.values()) - {None}
        cells |= {Fraction(1, 10**4)} if "skills" in settings else set()
        self.per_unit = lcm(*(_exact(cell).denominator for cell in cells))
        self.per_unit *= lcm(*(share.denominator for share in self.shares)) * lcm(
            *(rate.denominator for rate in self.rates)
        )
        self.times, self.setup, self.margin = cache(self._times), cache(self._setup), cache(self._margin)

    def can_do(self, worker, tasks):
        return all(None not in self.line.cells(worker, task) for task in tasks)

    def _times(self, worker, task):
        """For each unit that is timed; None where it skips the task."""
        times = [_exact(cell) * self.per_unit for cell in self.line.cells(worker, task)]
        average = self.rates[task] * sum(share * time for share, time in zip(self.shares, times, strict=True))
        units = [average, *times][: len(self.units)] if self.averaged else times
        return [None if time == 0 and any(times) else int(time) for time in units]

    def _setup(self, first, then):
        """Forward and backward."""
        line = self.line
        change = _exact(line.settings.get("changeover", 0)) * (line.equipment[first] != line.equipment[then])
        if "walking" in line.settings:
            change += _exact(line.settings["walking"][line.text("zone")[first]][line.text("zone")[then]])
        listed = (line.setups or {}).get((first + 1, then + 1), (0, 0))
        return [int((_exact(time) + change) * self.per_unit) for time in listed]

    def _margin(self, unit, done):
        """In ticks. A rational root is exact, and any other is rounded down at the 40th decimal.

        A pace rises with every load, so one that equals a limit still fits it, as a team's can with irrational loads.
        Numbers as short as ours cannot exceed a limit by so little that it would go unseen.
        """
        amounts, model = self.line.amounts, self.line.models[unit]
        headers = (f"sd:{model}", f"variance:{model}", "sd", "variance")
        header = next(each for each in headers if each in amounts)
        power = 2 if header.startswith("sd") else 1
        variances = (_exact(amounts[header][task]) ** power / self.line.efficiency(by, task) ** 2 for task, by in done)
        top, bottom = sum(variances).as_integer_ratio()
        return self.z * self.per_unit * Fraction(isqrt(top * bottom * _ROOT_PRECISION**2), bottom * _ROOT_PRECISION)

    def loads(self, steps, workers, unit):
        """Each post's load without the margin, and the tasks that the unit does, each with whose time holds."""
        ends, done, everything = {}, [[] for _ in workers], set()
        for task, post, waits_for in steps:
            doer = workers[post]
            start, time = max([ends[other] for other in waits_for], default=0), self.times(doer, task)[unit]
            if time is not None:
                everything.add((task, doer))
            if time is not None and doer != COBOT:
                own = done[0 if self.line.has_cobots else post]
                if own:
                    start = max(start, ends[own[-1]] + self.setup(own[-1], task)[0])
                own.append(task)
            ends[task] = start + (time or 0)
        loads = [ends[own[-1]] + self.setup(own[-1], own[0])[1] for own in done if own]
        return [*loads, *ends.values()], frozenset(everything)

    def load(self, steps, workers, unit):
        loads, done = self.loads(steps, workers, unit)
        return (max(loads) + (self.margin(unit, done) if self.z else 0)) / (
            self.peak if self.peak and unit else Fraction(1)
        )

    def pace(self, steps, crews):
        copies = list(zip(*crews, strict=True))
        if len(set(copies)) == 1:
            return Fraction(max(self.load(steps, copies[0], unit) for unit in self.units), len(copies) * self.per_unit)
        teams = ([self.load(steps, workers, unit) for workers in copies] for unit in self.units)
        paces = (1 / sum(1 / Fraction(load) for load in loads) if all(loads) else Fraction() for loads in teams)
        return max(paces) / self.per_unit

    def copies_needed(self, tasks):
        longest = max(self.pace([(task, 0, ())], [("time",)]) for task in tasks)
        return max(1, ceil(longest / self.line.limits["cycle_time"]))


def judge(line, plan):
    """All objective values of a JSON plan, or None if it is not valid.

    `cost` is there if the line has wages, and `moves` if it has today's stations.
    """
    stations, clock, paces = plan["stations"], _Clock(line), [Fraction()]
    loads = [_indices(station["tasks"]) for station in stations]
    if line.places and len(stations) != len(line.places):
        return None
    if sorted(task for load in loads for task in load) != list(line.tasks):
        return None
    places, staffed = {}, [_posts_of(line, station) for station in stations]
    for number, (station, load, posts) in enumerate(zip(stations, loads, staffed, strict=True), 1):
        back = set(_indices(station.get("back", ())))
        if not back <= set(load if line.u_shaped else ()) or not _is_staffed_rightly(clock, load, posts):
            return None
        if load:
            waits = _inner_arcs(line, load, back) | _zone_arcs(line, load)
            if line.has_cobots:
                waits |= {pair for own in station["sequences"].values() for pair in pairwise(_indices(own))}
            steps = _steps([post.sequence for post in posts], waits)
            if not _keeps_locks(line, posts, number):
                return None
            if steps is None or not _keeps_rules(line, load) or not _is_allowed(line, load, number):
                return None
            if station.get("operators", 1) != len(posts[0].crew):
                return None
            paces.append(clock.pace(steps, _doers(posts)))
        places |= {task: 2 * len(stations) + 1 - number if task in back else number for task in load}
    if any(places[first - 1] > places[then - 1] for first, then in line.arcs):
        return None
    people, taken = [worker for posts in staffed for worker in _people(line, posts)], Counter()
    for posts in staffed:
        taken.update(_taken(line, posts))
    if any(taken[key] > most for key, most in line.stock.items()):
        return None
    values = {
        "cycle_time": max(paces),
        "stations": sum(map(bool, loads)) if line.places else len(stations),
        "operators": len(people),
    }
    if line.has_cobots:
        values["cobots"] = sum(map(_has_cobot, staffed))
    if line.wages or "cobot_cost" in line.settings:
        values["cost"] = sum(_cost(line, posts) for posts in staffed)
    if any(line.homes) and (line.locked or "moves" in (*line.objectives, *line.limits) or "rebalance" in line.settings):
        values["moves"] = _fewest_moves(line, [_staying(line, posts) for posts in staffed])
    if any(values[name] > limit for name, limit in line.limits.items()):
        return None
    return values | {"cycle_time": _reported(line, values["cycle_time"])}


def true_front(line):
    """The non-dominated values of `line.objectives` over all plans, sorted. It is empty if there is no plan."""
    clock, limits = _Clock(line), line.limits
    # Whatever is neither asked nor limited is held at 0, which keeps the partial fronts small.
    counted = [name in line.objectives or name in limits for name in OBJECTIVES]
    most_stations, most_operators = (int(limits[name]) if name in limits else inf for name in OBJECTIVES[1:3])
    # Beyond the last station that a rule names, all are alike, and an empty one serves no purpose.
    numbered = max((number for numbers in line.allowed.values() for number in numbers), default=0)
    numbered = len(line.places) + 1 if line.places else numbered

    nobody = (0,) * len(line.stock)

    @cache
    def options(load, arcs):
        """By the stock that it takes and today's station that it is (0: none), the best points of one station."""
        found = defaultdict(set)
        for posts, pace in _staffings(clock, load, arcs):
            crew, cost, taken = _people(line, posts), _cost(line, posts), _taken(line, posts)
            people = tuple(taken[key] for key in line.stock)
            pace = _reported(line, pace) if "cycle_time" in line.objectives else 0
            staying = _staying(line, posts)
            for home in range(1, len(line.places) + 1) if line.places else [0, *(staying if counted[5] else ())]:
                kept = staying[home] * counted[5]
                if not _keeps_locks(line, posts, home):
                    continue
                found[people, home].add(
                    (pace, counted[1], len(crew) * counted[2], cost * counted[3], int(_has_cobot(posts)), -kept)
                )
        return {key: _pareto(points) for key, points in found.items()}

    @cache
    def next_stations(left):
        found = set()
        for load in filter(None, _subsets(left)):
            for back in _subsets(load) if line.u_shaped else [frozenset()]:
                front, rest = load - back, left - load
                waits = any(line.predecessors[task] & (rest | back) for task in front)
                if not waits and not any(line.predecessors[task] & back for task in rest):
                    found.add((load, _inner_arcs(line, load, back)))
        return [(load, arcs) for load, arcs in found if _keeps_rules(line, load)]

    @cache
    def endings(left, number, busy, last_home):
        """The best points of the line from this station on. The last value is minus the tasks that stay."""
        if not left:
            return [(0, 0, 0, 0, 0, 0)]
        if line.places and number > len(line.places):
            return []
        points, following = set(), min(number, numbered) + 1
        choices = [(load, options(load, arcs)) for load, arcs in next_stations(left) if _is_allowed(line, load, number)]
        if number < numbered:
            choices.append(
                (
                    frozenset(),
                    {(nobody, number * bool(line.places)): [(0, counted[1] and not line.places, 0, 0, 0, 0)]},
                )
            )
        for load, ways in choices:
            for (people, home), own in ways.items():
                taken = tuple(map(add, busy, people))
                if all(map(le, taken, line.stock.values())) and (
                    home == number if line.places else not 0 < home <= last_home
                ):
                    later = endings(left - load, following, taken, home or last_home)
                    points.update((max(a[0], b[0]), *map(add, a[1:], b[1:])) for a, b in product(own, later))
        within = (point for point in points if point[1] <= most_stations and point[2] <= most_operators)
        return _pareto(point for point in within if point[4] <= limits.get("cobots", 0))

    homed, found = _cost_of_all(line), set()
    for point in endings(frozenset(line.tasks), 1, nobody, 0):
        values = dict(zip(OBJECTIVES, (*point[:5], homed + point[5]), strict=True))
        if values["moves"] <= limits.get("moves", inf):
            found.add(tuple(values[name] for name in line.objectives))
    return _pareto(found)


def repair_of(line, plan, locked):
    """The line whose only objective is the moves from this plan. It leaves out the line's own `max_moves`."""
    texts = {
        header: [""] * len(line.tasks)
        for header in ("today_station", "today_label", "today_operator", "today_worker", "locked")
    }
    for number, station in enumerate(plan["stations"], 1):
        for name, sequence, crew in _posts_of(line, station):
            for task in sequence:
                cells = (str(number), str(number), name, ", ".join(crew) * (name != COBOT), "x" * (task in locked))
                for column, cell in zip(texts.values(), cells, strict=True):
                    column[task] = cell
    settings = {key: value for key, value in line.settings.items() if key not in ("max_moves", "weights")}
    settings |= {"places": [str(number + 1) for number in range(len(plan["stations"]))], "objectives": ["moves"]}
    return Line(line.numbers, line.arcs, line.texts | texts, line.amounts, line.setups, settings, line)


def _staffings(clock, load, arcs):
    """Every way to work the tasks in one station within the takt: its posts and its pace."""
    line, tasks = clock.line, sorted(load)
    takt = line.limits.get("cycle_time")
    order_matters = line.has_setups or line.several_operators
    listings = {_zone_arcs(line, order) for order in (permutations(tasks) if line.zones_wait else [tasks])}
    for chosen in product(*([name for name in line.positions if line.may_stand(task, name)] for task in tasks)):
        names = tuple(dict.fromkeys(chosen))
        if line.operators_are_alike and names != line.positions[: len(names)]:
            continue
        shares = [[task for task, at in zip(tasks, chosen, strict=True) if at == name] for name in names]
        if line.has_cobots:
            staffs = [[(COBOT if name == COBOT else person,) for name in names] for person in line.workers]
        else:
            staffs = product(*(_crews(clock, share) for share in shares))
        staffs = [crews for crews in staffs if _is_staffed_rightly(clock, tasks, list(map(Post, names, shares, crews)))]
        if not staffs:
            continue
        if line.has_cobots:
            orders = [(shares, arcs | waits) for waits in _turns_with_a_cobot(tasks, chosen, arcs)]
        else:
            orders = [(own, arcs) for own in product(*(_orders(frozenset(share), arcs) for share in shares))]
        timetables = [
            (sequences, _steps(sequences, own | waits, in_order=not line.has_cobots))
            for sequences, own in (orders if order_matters else orders[:1])
            for waits in listings
        ]
        timetables = [(sequences, steps) for sequences, steps in timetables if steps is not None]
        for crews in staffs:
            # The order changes nothing but the pace.
            pace, sequences = min(
                (clock.pace(steps, _doers(map(Post, names, shares, crews))), sequences)
                for sequences, steps in timetables
            )
            if takt is None or pace <= takt:
                yield list(map(Post, names, sequences, crews)), pace


def _turns_with_a_cobot(tasks, modes, arcs):
    """Each pair of an order for the person and one for the cobot, as the waits that it brings."""
    lanes = (frozenset(task for task, at in zip(tasks, modes, strict=True) if at != other) for other in (COBOT, PERSON))
    return [{*pairwise(one), *pairwise(other)} for one, other in product(*(_orders(lane, arcs) for lane in lanes))]


def _doers(posts):
    """For each post, whose times hold."""
    return [(post.name,) if post.name in _COBOT_TIMES else post.crew for post in posts]


def _shares(line, posts):
    """Each crew with the tasks that count for it. Joint ones count for the person."""
    if not line.has_cobots:
        return [(post.crew, post.sequence) for post in posts]
    found = defaultdict(list)
    for _, sequence, crew in posts:
        found[crew] += sequence
    return list(found.items())


def _people(line, posts):
    return [worker for crew, _ in _shares(line, posts) for worker in crew if worker != COBOT]


def _has_cobot(posts):
    return any(post.name in _COBOT_TIMES for post in posts)


def _cost(line, posts):
    wages = sum(line.wages.get(worker, 0) for worker in _people(line, posts))
    return wages + _has_cobot(posts) * _exact(line.settings.get("cobot_cost", 0))


def _taken(line, posts):
    taken = Counter(_people(line, posts))
    for crew, tasks in _shares(line, posts):
        taken.update({("machine", kind): len(crew) for task in tasks for kind in line.equipment[task]})
    return taken


def _crews(clock, tasks):
    line = clock.line
    able, sizes = [worker for worker in line.workers if clock.can_do(worker, tasks)], range(1, line.max_parallel + 1)
    if line.named:
        return [team for size in sizes for team in combinations(able, size)]
    if able and line.max_parallel > 1 and line.copies_as_needed:
        sizes = [size for size in sizes if size == clock.copies_needed(tasks)]
    return [(worker,) * size for worker in able for size in sizes]


def _orders(tasks, arcs):
    own = [(first, then) for first, then in arcs if first in tasks and then in tasks]
    return [order for order in permutations(tasks) if all(order.index(a) < order.index(b) for a, b in own)]


def _steps(sequences, arcs, in_order=True):
    """(task, post, what it waits for) in an order in which they can be timed; None if they wait in a circle."""
    post_of = {task: post for post, sequence in enumerate(sequences) for task in sequence}
    waits = {task: list(each[:place][-1:]) * in_order for each in sequences for place, task in enumerate(each)}
    for first, then in arcs:
        waits[then].append(first)
    try:
        return [(task, post_of[task], waits[task]) for task in TopologicalSorter(waits).static_order()]
    except CycleError:
        return None


def _inner_arcs(line, load, back):
    """Those that bind the order of a station. The two legs of a U hold different units."""
    arcs = ((first, then) for then in load for first in line.predecessors[then] if first in load)
    return frozenset((first, then) for first, then in arcs if (first in back) == (then in back))


def _posts_of(line, station):
    """An operator with no task does not exist."""
    if line.has_cobots:
        person, cobot = (_indices(station["sequences"].get(name, ())) for name in (PERSON, COBOT))
        crew = ("time" if line.identical else station.get("worker"),)
        posts = (
            Post(PERSON, tuple(task for task in person if task not in cobot), crew),
            Post(COBOT, tuple(task for task in cobot if task not in person), (COBOT,)),
            Post(JOINT, tuple(task for task in person if task in cobot), crew),
        )
        return [post for post in posts if post.sequence]
    if line.several_operators:
        workers = dict.fromkeys(station["sequences"], "time") if line.identical else station.get("workers", {})
        return [Post(name, _indices(own), (workers.get(name),)) for name, own in station["sequences"].items() if own]
    crew = station.get("team") or ["time" if line.identical else station.get("worker")] * station.get("operators", 1)
    return [Post("", _indices(station["tasks"]), tuple(crew))] if station["tasks"] else []


def _is_staffed_rightly(clock, load, posts):
    line = clock.line
    if sorted(task for post in posts for task in post.sequence) != sorted(load):
        return False
    if not all(crew == (COBOT,) or _is_bearable(line, tasks) for crew, tasks in _shares(line, posts)):
        return False
    for (name, sequence, crew), doers in zip(posts, _doers(posts), strict=True):
        if name not in line.positions or not all(line.may_stand(task, name) for task in sequence):
            return False
        if not (name == COBOT or set(crew) <= set(line.workers)) or not all(clock.can_do(by, sequence) for by in doers):
            return False
        if not 1 <= len(crew) <= line.max_parallel:
            return False
        if line.max_parallel > 1 and line.copies_as_needed and len(crew) != clock.copies_needed(sequence):
            return False
    return True


def _keeps_rules(line, load):
    """Those that look only at which tasks share a station."""
    settings, load = line.settings, set(load)

    def total(header):
        return sum(_exact(line.amounts[header][task]) for task in load)

    return (
        all(len(load.intersection(_indices(group))) in (0, len(group)) for group in settings.get("together", ()))
        and all(len(load.intersection(_indices(group))) <= 1 for group in settings.get("apart", ()))
        and len(set().union(*(line.equipment[task] for task in load))) <= settings.get("max_equipment", inf)
        and all(total(header) <= _exact(limit) for header, limit in settings.get("budgets", {}).items())
        and ("max_mean_strain" not in settings or total("strain") <= _exact(settings["max_mean_strain"]) * len(load))
    )


def _is_allowed(line, load, number):
    return all(number in line.allowed.get(task, [number]) for task in load)


def _zone_arcs(line, listed):
    """Each task waits for every task of its zone that is listed before it."""
    zones = line.text("zone")
    return frozenset((a, b) for a, b in combinations(listed, 2) if line.zones_wait and zones[a] == zones[b] != "")


def _is_bearable(line, tasks):
    budgets = line.settings.get("operator_budgets", {}).items()
    return all(sum(_exact(line.amounts[header][task]) for task in tasks) <= _exact(limit) for header, limit in budgets)


def _with_todays_post(line, posts):
    """The tasks that stay if this station is the match of theirs."""
    operators, workers = line.text("today_operator"), line.text("today_worker")
    return [
        task
        for name, sequence, crew in posts
        for task in sequence
        if line.homes[task]
        and (not line.several_operators or operators[task] in ("", name))
        and (
            line.identical
            or not workers[task]
            or operators[task] == COBOT == name
            or _names(workers[task]).issuperset(crew)
        )
    ]


def _keeps_locks(line, posts, number):
    if line.unrepaired and not _keeps_locks(line.unrepaired, posts, number):
        return False
    here = [task for post in posts for task in post.sequence if task in line.locked]
    return all(line.homes[task] == number and task in _with_todays_post(line, posts) for task in here)


def _staying(line, posts):
    """For each of today's stations, what stays if this station is its match."""
    staying = Counter()
    for task in _with_todays_post(line, posts):
        staying[line.homes[task]] += line.move_costs[task]
    return staying


def _cost_of_all(line):
    return sum(cost for cost, home in zip(line.move_costs, line.homes, strict=True) if home)


def _fewest_moves(line, staying):
    if line.places:
        return _cost_of_all(line) - sum(here[number] for number, here in enumerate(staying, 1))
    kept = [0] * (max(line.homes) + 1)  # by the stations so far, among today's up to each number
    for here in staying:
        before, kept = kept, [0]
        for home in range(1, len(before)):
            kept.append(max(kept[-1], before[home], before[home - 1] + here[home]))
    return _cost_of_all(line) - kept[-1]


def _reported(line, pace):
    return Fraction(ceil(pace * _MILLION), _MILLION) if "z" in line.settings else pace


def _pareto(points):
    front = []
    for point in sorted(points):
        if not any(all(map(le, other, point)) for other in front):
            front.append(point)
    return front


def _subsets(tasks):
    return [frozenset(each) for size in range(len(tasks) + 1) for each in combinations(tasks, size)]


def _indices(ids):
    return tuple(int(task) - 1 for task in ids)


def _names(cell):
    return frozenset(name.strip() for name in cell.split(",") if name.strip())


def _exact(number):
    return Fraction(str(number))
