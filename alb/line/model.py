"""One description of a line, with every feature that it can have, in exact numbers."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from alb.core.case import Column, Table
from alb.core.errors import InputError, raise_all
from alb.core.exact import Ticks, exact_sum, show
from alb.core.line import Line, shares_of
from alb.core.load import Load, decimal_step
from alb.core.restrictions import Restrictions
from alb.core.times import ANYONE, Times
from alb.line.cobots import COBOT, JOINT, MODES, PERSON, mode_of, told_apart, with_cobot_times
from alb.line.machines import Machines
from alb.line.options import average_unit, rates_of, with_models
from alb.line.presets import LINE, WORKERS, Preset
from alb.line.settings import LineSettings
from alb.line.setups import Setups, SetupTicks, zones_in
from alb.line.skills import efficiencies_of, skilled_times
from alb.line.staff import Staff, task_costs
from alb.line.today import TodaysLine
from alb.line.uncertainty import factor_of, variances_of
from alb.rules.locks import locked_in

EITHER = -1
"""In place of the one position at which a task must be done."""
NOBODY = -1
SIDE_WORDS = {
    word: side
    for side, words in ((0, ("l", "lh", "left")), (1, ("r", "rh", "right")), (EITHER, ("e", "either", "", "-")))
    for word in words
}


class Turn(NamedTuple):
    task: int
    position: int = 0
    back: bool = False  # on the return leg of a U


class Station(NamedTuple):
    turns: tuple[Turn, ...]  # those of one position are in working order
    crew: tuple[int, ...]  # the worker at each position, or NOBODY. With one position, the worker of each copy

    @property
    def tasks(self) -> list[int]:
        return [turn.task for turn in self.turns]


class Hold(NamedTuple):
    """What a lock or a pin asks of a task beyond its station, which the rule itself sees to."""

    task: int
    position: int  # or EITHER
    workers: frozenset[int] | None  # nobody else may do it
    wording: str  # "locked" or the like


@dataclass(frozen=True, eq=False)
class LineModel:
    preset: Preset
    line: Line
    model_times: Times  # those of the `staff`, and with cobots two further ones: see `with_cobot_times`
    shares: tuple[Fraction, ...]
    rates: tuple[Fraction, ...]  # each task's take rate, if the line has options
    averaged: bool  # the average unit has to fit, and not each model
    peak: Fraction | None  # each model has to fit so many takts too
    staff: Staff
    efficiencies: Sequence[Sequence[Fraction]]  # [person][task], if there is a skill matrix
    machines: Machines
    most_cobots: int | None
    cobot_cost: Fraction | None
    task_costs: tuple[tuple[Fraction, ...], ...] | None  # [worker][task]; only `workers` has them
    positions: tuple[str, ...]  # their names in a plan. The one position of a plan without sequences has none
    sides: tuple[int, ...]  # each task's position, or EITHER. It is empty unless the line has two sides
    u_shaped: bool
    most_copies: int | None  # of a station, where it may have parallel ones
    only_needed: bool  # a station has just the copies that its longest task needs alone
    setups: Setups | None
    z: Fraction | None
    spreads: list[tuple[Fraction, ...]]  # variances as [model][task]
    zones: Sequence[int]  # each task's, or -1. It is empty unless operators wait for each other's zones
    budgets: Mapping[str, tuple[Sequence[Fraction], Fraction]]  # by column, the tasks' amounts and one person's limit
    today: TodaysLine | None  # where moves count, or tasks are locked. In a repair it is the plan to repair
    places: Sequence[str]  # if there are any, every plan has just these stations
    is_built: bool  # the setting `places` is given, so a station without work does not count
    takt: Fraction | None  # what a pace has to fit, which `oee` has been taken from
    oee: Fraction | None
    most_stations: int | None
    most_operators: int | None
    most_moves: int | None
    holds: tuple[Hold, ...] = ()
    unrepaired: "LineModel | None" = None  # in a repair, the line itself, whose own moves may have a limit

    @classmethod
    def of(cls, table: Table, settings: LineSettings, preset: Preset) -> "LineModel":
        settings.refuse_clashes()
        line, staff, z = Line.of(table), Staff.of(settings), factor_of(settings)
        efficiencies = efficiencies_of(table, settings.skills, staff.names) if settings.skills else []
        times = skilled_times(table, staff.names, efficiencies) if efficiencies else Times.of(table, staff.names)
        times = times if settings.cobots is None else with_cobot_times(times, table)
        positions = _positions(settings, preset)
        has_setups = table.setups is not None or settings.changeover is not None or settings.walking is not None
        spreads = [] if z is None else variances_of(table, times, preset is LINE)
        if z is not None and not spreads:
            raise InputError(
                f"{'reliability' if settings.z is None else 'z'} needs a column sd or variance, or sd:MODEL for each "
                "model. If it has another name, add columns.sd=LETTER"
            )
        can_need = bool(settings.takt) and staff.identical and not has_setups
        if settings.parallel == "needed" and not can_need:
            raise InputError(
                "parallel=needed takes a cycle time, identical workers and no setups, to tell which tasks are too "
                "long. Try parallel=any"
            )
        copies = None if preset is LINE and settings.max_parallel == 1 else settings.max_parallel
        places, locked = table.places.labels, locked_in(table)
        today = TodaysLine.of(table) if settings.counts_moves or locked else None
        model = cls(
            preset=preset,
            line=line,
            model_times=times,
            shares=shares_of(times.models, settings.demand),
            rates=rates_of(table),
            averaged=settings.averages,
            peak=settings.peak,
            staff=staff,
            efficiencies=efficiencies,
            machines=Machines.of(table, settings.machines) if settings.machines else Machines(),
            most_cobots=settings.cobots,
            cobot_cost=settings.cobot_cost,
            task_costs=task_costs(table, times) if preset is WORKERS else None,
            positions=positions,
            sides=_sides(table) if settings.layout == "two_sided" else (),
            u_shaped=settings.layout == "u",
            most_copies=copies,
            only_needed=bool(copies) and can_need and settings.parallel != "any",
            setups=Setups(table, settings.changeover, settings.walking) if has_setups else None,
            z=z,
            spreads=spreads,
            zones=zones_in(table)[0] if settings.one_per_zone and len(positions) > 1 else (),
            budgets={name: (table.column(name), limit) for name, limit in (settings.operator_budgets or {}).items()},
            today=today.on(places) if today and places else today,
            places=places,
            is_built=bool(places),
            takt=settings.takt and settings.takt * (settings.oee or 1),
            oee=settings.oee,
            most_stations=min(filter(None, (settings.stations, len(places))), default=None)
            or (len(staff.names) if preset is WORKERS else None),
            most_operators=settings.operators,
            most_moves=settings.max_moves,
        )
        return model.locking(locked, model.posts_today) if locked else model

    def locking(self, tasks: Collection[int], posts: Sequence[tuple[int, frozenset[int] | None]]) -> "LineModel":
        """These tasks keep the operators and workers that `posts` has for them."""
        holds = (Hold(task, *posts[task], "locked") for task in tasks if posts[task] != (EITHER, None))
        return replace(self, holds=(*self.holds, *holds))

    @property
    def as_it_runs(self) -> "LineModel":
        """The line whose moves count from today, even in a repair."""
        return self.unrepaired or self

    @property
    def is_repair_or_locked(self) -> bool:
        """The presets' own solvers know of neither."""
        return bool(self.unrepaired or self.holds)

    def worded(self, hold: Hold) -> str:
        """Such as "locked to operator L and to Ana"."""
        operator = self.modes[hold.position] if self.sides or self.has_cobots else hold.position + 1
        people = (
            self.staff.names[each] if each != NOBODY else "someone who is gone" for each in sorted(hold.workers or ())
        )
        parts = [f"operator {operator}"] * (hold.position != EITHER) + [" or ".join(people)] * bool(hold.workers)
        return f"{hold.wording} to {' and to '.join(parts)}"

    @cached_property
    def fixed_positions(self) -> list[int]:
        """For each task, the one position at which it can be done, or EITHER. Holds that clash are an obstacle."""
        fixed = list(self.sides or [EITHER] * len(self.line.tasks))
        for task, position, _, _ in self.holds:
            if fixed[task] == EITHER and position < len(self.modes):
                fixed[task] = position
        return fixed

    @cached_property
    def tells_positions_apart(self) -> bool:
        """Otherwise a station's operators can change places."""
        posts = (*self.posts_today, *(self.unrepaired.posts_today if self.unrepaired else ()))
        positions = (*(position for position, _ in posts), *(hold.position for hold in self.holds))
        return bool(self.sides) or self.has_cobots or any(position != EITHER for position in positions)

    @property
    def has_sequences(self) -> bool:
        return self.positions != ("",)

    @property
    def has_cobots(self) -> bool:
        return self.most_cobots is not None

    @property
    def modes(self) -> tuple[str, ...]:
        """The names of the positions that a turn can have."""
        return MODES if self.has_cobots else self.positions

    def occupied_by(self, position: int) -> tuple[int, ...]:
        return (PERSON, COBOT) if position == JOINT and self.has_cobots else (position,)

    def is_personal(self, position: int) -> bool:
        """Whether a person has a hand in a task at this position."""
        return position != COBOT or not self.has_cobots

    def owner_of(self, position: int) -> int:
        """The position whose setups, budgets and machines a task at this one counts for."""
        return self.occupied_by(position)[0]

    def worker_for(self, position: int) -> int:
        """The one whose times hold at the position COBOT or JOINT."""
        return len(self.staff.names) + position - COBOT

    def crew_for(self, turns: Sequence[Turn], workers: Sequence[int]) -> tuple[int, ...]:
        """Where there are sequences. Of the workers, who are given by position, only those stay who have work."""
        working = {at for turn in turns for at in (turn.position, *self.occupied_by(turn.position))}
        crew = (workers[PERSON], *map(self.worker_for, (COBOT, JOINT))) if self.has_cobots else workers
        return tuple(worker if at in working else NOBODY for at, worker in enumerate(crew))

    def people_at(self, station: Station) -> list[int]:
        return [worker for worker in station.crew if 0 <= worker < len(self.staff.names)]

    def cobots_in(self, stations: Sequence[Station]) -> int:
        return sum(station.crew[COBOT] != NOBODY for station in stations) if self.has_cobots else 0

    def machines_in(self, stations: Sequence[Station]) -> Iterator[tuple[str, int, list[int]]]:
        """For each kind of machine that has a limit: its name, its stock, and how many each station takes."""
        machines = self.machines
        taken = [[0] * len(stations) for _ in machines.kinds]
        for number, station in enumerate(stations if taken else ()):
            copies = 1 if len(self.positions) > 1 else len(station.crew)
            needs = {(self.owner_of(at), kind) for task, at, _ in station.turns for kind in machines.of_task[task]}
            for _, kind in needs:
                taken[kind][number] += copies
        return zip(machines.kinds, machines.stock, taken, strict=True)

    @cached_property
    def doers(self) -> list[int]:
        """The workers of `times` who can be had."""
        return [*self.staff.present, *map(self.worker_for, (COBOT, JOINT) if self.most_cobots else ())]

    @property
    def is_ordered(self) -> bool:
        """Whether a load depends on the order of the work."""
        return self.has_sequences or self.setups is not None

    @property
    def has_one_order(self) -> bool:
        """Whether the order between the operators' tasks counts too, as it does for zones and for joint tasks."""
        return bool(self.zones) or self.has_cobots

    @property
    def has_teams(self) -> bool:
        return self.staff.named and self.most_copies is not None

    @property
    def skips_spreads(self) -> bool:
        """Whether a task that is skipped adds nothing to a margin. A preset takes `sd:MODEL` as it stands."""
        return self.preset is LINE

    @property
    def hands(self) -> int:
        """The most operators that a station can have."""
        return 1 if self.has_cobots else min(self.most_copies or len(self.positions), self.most_people or 10**6)

    @property
    def lanes(self) -> int:
        """The most cycles of work that a station can hold."""
        return self.hands + bool(self.most_cobots)

    @cached_property
    def most_people(self) -> int | None:
        return min(filter(None, (self.most_operators, self.staff.headcount)), default=None)

    @property
    def most_working(self) -> int:
        """Of the stations. Each has a task, and a person or a cobot."""
        return min(len(self.line.tasks), (self.most_people or len(self.line.tasks)) + (self.most_cobots or 0))

    @property
    def fixed_stations(self) -> int | None:
        """The number of stations that every plan has, empty ones included, where that is no mere limit."""
        if self.places and not self.is_built:
            return len(self.places)
        return self.most_stations if self.preset.fixed_length else None

    @property
    def plan_length(self) -> int | None:
        """The number of stations that every plan lists. Unlike `fixed_stations`, they need not all count."""
        return len(self.places) or self.fixed_stations

    @property
    def longest_line(self) -> int | None:
        return len(self.places) or self.most_stations

    @cached_property
    def move_ticks(self) -> Ticks:
        return Ticks.fitting([Fraction(cost) for cost in (self.today.costs if self.today else [1])], "move costs")

    @property
    def move_limit(self) -> int:
        """No valid plan has more moves."""
        movable = sum(home is not None for home in self.today.homes) if self.today else 0
        return movable if self.most_moves is None else min(movable, self.most_moves)

    @cached_property
    def times(self) -> Times:
        """Those that have to fit."""
        times = average_unit(self.model_times, self.shares, self.rates) if self.averaged else self.model_times
        if self.peak:
            scaled = f"with all options (divided by peak={show(100 * self.peak)}%)"
            names = ["", *(f"{name} {scaled}".strip() for name in self.model_times.models)]
            times = with_models(times, self.model_times, names, 1 / self.peak)
        scales = set(map(self.scale_of, range(len(times.models))))
        lengths = self.setups.lengths if self.setups else ()
        return replace(times, finer=tuple(length * scale for scale in scales for length in lengths))

    def scale_of(self, variant: int) -> Fraction:
        """A model that may take `peak` takts has its times and its setups shrunk so, and then has to fit one."""
        return 1 / self.peak if self.peak and variant else Fraction(1)

    def setup_ticks(self, count: Callable[[Fraction], int]) -> list[SetupTicks]:
        """Those of the first of the `times`, and with `peak` those of all the others."""
        scales = map(self.scale_of, range(2 if self.peak else 1))
        return [self.setups.in_ticks(count, scale) for scale in scales if self.setups]

    @cached_property
    def ticks(self) -> Ticks:
        """The unit in which the solvers count. Where no unit makes every time whole, they round, and it says so."""
        try:
            return self.times.ticks
        except InputError:
            return Ticks.approaching(self.times.lengths, self.takt)

    @cached_property
    def money(self) -> Ticks:
        return Ticks.fitting(
            [*(self.staff.wages or ()), self.cobot_cost, *(cost for own in self.task_costs or () for cost in own)],
            "costs",
        )

    def enough_stations(self, restrictions: Restrictions) -> int:
        """For some plan at every point of the front. Only a station before the last opening need be empty."""
        if self.plan_length:
            return self.plan_length
        enough = max(restrictions.last_opening, 0) + self.most_working
        return min(enough, self.most_stations or enough)

    @cached_property
    def skipped(self) -> list[list[frozenset[int]]]:
        """[worker][model]: the tasks whose time is 0 for this model, but not for every model."""
        if len(self.times.models) == 1 and not self.averaged:
            return [[frozenset()]] * len(self.times.workers)
        found = []
        for timed, own in zip(self.times.columns, self.model_times.columns, strict=True):
            zeros = list(map(_zeros, timed))
            nobody_does = frozenset.intersection(*(map(_zeros, own) if self.averaged else zeros))
            found.append([each - nobody_does for each in zeros])
        return found

    def variance(self, task: int, worker: int, model: int) -> Fraction:
        if self.skips_spreads and task in self.skipped[worker][model]:
            return Fraction()
        efficiency = self.efficiencies[worker][task] if worker < len(self.efficiencies) else 0
        return self.spreads[model][task] / efficiency**2 if efficiency else self.spreads[model][task]

    @cached_property
    def best_hands(self) -> "LineModel":
        """The same line with one worker, who has the least time and spread of any doer for each task and model."""
        return self if len(self.times.workers) == 1 else self._best_of(self.doers or self.staff.candidates)

    @cached_property
    def best_person(self) -> "LineModel":
        """Likewise, but with no cobot."""
        return self._best_of(self.staff.candidates)

    def _best_of(self, workers: Sequence[int]) -> "LineModel":
        tasks, spreads = range(len(self.line.tasks)), []
        for model, column in enumerate(self.spreads):
            if self.efficiencies:
                column = tuple(min(self.variance(task, each, model) for each in workers) for task in tasks)
            skipped = frozenset().union(*(self.skipped[each][model] for each in workers))
            spreads.append(tuple(Fraction() if task in skipped else column[task] for task in tasks))
        return replace(
            self,
            model_times=self.times.best_of(workers, in_ticks=self.ticks.exact),
            averaged=False,
            peak=None,
            staff=Staff((ANYONE,), False, None, (None,)),
            efficiencies=(),
            most_cobots=None,
            spreads=spreads,
        )

    def least_loads(self, tasks: Sequence[int], worker: int = 0) -> list[Load]:
        """For each model, that of one operator who does all these tasks with no setup."""
        means = self.times.loads(tasks, worker)
        if not self.z:
            return list(map(Load, means))
        variances = (exact_sum([self.variance(task, worker, model) for task in tasks]) for model in range(len(means)))
        return [Load(mean, self.z**2 * variance) for mean, variance in zip(means, variances, strict=True)]

    def fewest_copies(self, tasks: Sequence[int], worker: int = 0) -> int:
        """Those that do these tasks within the takt, leaving out setups."""
        return max(1, *(load.steps(self.takt) for load in self.least_loads(tasks, worker))) if self.takt else 1

    @cached_property
    def needs(self) -> list[int]:
        """Under parallel=needed, the copies that each task takes alone. Otherwise it is empty."""
        return [self.fewest_copies([task]) for task in range(len(self.line.tasks))] if self.only_needed else []

    @cached_property
    def resolution(self) -> Fraction | None:
        """A cycle time with a margin in it is reported as the next multiple of this."""
        return None if self.z is None else decimal_step(max(self.times.lengths, default=Fraction()), 6)

    def reported(self, pace: Load) -> Fraction:
        return pace.steps(self.resolution) * self.resolution if self.resolution else pace.mean

    @cached_property
    def posts_today(self) -> list[tuple[int, frozenset[int] | None]]:
        """For each task, the position that it must keep to stay, or EITHER, and the workers, or None for any."""
        return self.posts_in(self.today) if self.today else []

    def posts_in(self, today: TodaysLine) -> list[tuple[int, frozenset[int] | None]]:
        number = {name.casefold(): worker for worker, name in enumerate(self.staff.names)}
        posts = []
        for task, operator, workers in zip(self.line.tasks, today.operators, today.workers, strict=True):
            if self.has_cobots:
                operator, workers = told_apart(operator, workers, self.staff.spellings)
            position = self.position_of(operator) if operator and len(self.positions) > 1 else EITHER
            if position is None:
                raise InputError(f"task {task}: today's operator is '{operator}', but must be {self._operator_words}")
            names = self.staff.people_in(workers) if not self.staff.identical else []
            posts.append((position, frozenset(number.get(name.casefold(), NOBODY) for name in names) or None))
        return posts

    @property
    def _operator_words(self) -> str:
        return "L or R" if self.sides else "a number from 1. For names, use a column worker"

    def position_of(self, operator: str) -> int | None:
        """As people write it. A number may be higher than any that this line has."""
        if self.has_cobots:
            return mode_of(operator)
        if self.sides:
            return SIDE_WORDS.get(operator.lower())
        return int(operator) - 1 if operator.isdecimal() and 0 < len(operator.lstrip("0")) < 9 else None

    def timed_as(self, station: Station, turn: Turn) -> tuple[int, ...]:
        """The workers whose times hold for the task."""
        return (station.crew[turn.position],) if len(self.positions) > 1 else station.crew

    def workers_of(self, station: Station, turn: Turn) -> tuple[int, ...]:
        """All who do the task. Of a joint task, that is the person."""
        return (station.crew[self.owner_of(turn.position)],) if len(self.positions) > 1 else station.crew

    def can_keep(self, task: int, workers: Collection[int]) -> bool:
        """Whether one of these is there and can do the task, alone or with a cobot."""
        is_joint = self.most_cobots and self.times.of_task(task, self.worker_for(JOINT))
        return any(is_joint or self.times.of_task(task, each) for each in self.staff.present if each in workers)


def _zeros(column: Column) -> frozenset[int]:
    return frozenset(task for task, time in enumerate(column) if time == 0)


def _positions(settings: LineSettings, preset: Preset) -> tuple[str, ...]:
    if settings.layout == "two_sided":
        return "L", "R"
    if settings.cobots is not None:
        return MODES[:JOINT]
    if settings.max_operators is None or (preset is LINE and settings.max_operators == 1):
        return ("",)
    return tuple(str(number + 1) for number in range(settings.max_operators))


def _sides(table: Table) -> tuple[int, ...]:
    cells = table.texts.get("side", ("",) * len(table.tasks))
    odd = ((task, cell) for task, cell in zip(table.tasks, cells, strict=True) if cell.lower() not in SIDE_WORDS)
    raise_all([f"task {task}: side is '{cell}', but must be L, R, or E for either" for task, cell in odd])
    return tuple(SIDE_WORDS[cell.lower()] for cell in cells)
