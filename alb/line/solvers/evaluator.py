"""The one compiled evaluator: a station's pace and how far it is from keeping the rules, with every feature.

A station is a row of whole numbers: its SIZE, its COPIES, the station of today that it WAS, its CREW, and then an entry
for each task. The entries are in one order that keeps precedence and every operator's sequence.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import starmap
from math import floor, sqrt
from typing import NamedTuple

import numpy as np

from alb.core.exact import NEVER, Floats, Ints
from alb.core.primitives import whole_numbers
from alb.core.restrictions import Restrictions
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.precedence import Precedence, links_before
from alb.kernels.station import CLOSED, IN, StationRules, empty, faults, is_allowed, tally
from alb.line.cobots import COBOT, JOINT, PERSON
from alb.line.model import EITHER, NOBODY, LineModel, Station, Turn
from alb.line.solvers.windows import reach_of

SIZE, COPIES, WAS, CREW = range(4)
SIDE, POST, ZONE, WEIGHT, EARLIEST, LATEST, MACHINES, _BUDGETS = range(8)
"""A task's traits: the one position that it can have and the one that it must keep to stay, or EITHER; its zone's row
in `Clocks.ends`, or -1; what its move counts; the first and the last place that locks and pins leave it; and a bit
for each machine that it needs. Each budget of a person then has three: the task's amount, about one task's worth, and
the limit."""
WAGE, TALLY, MOST = range(3)
"""Of a worker. A type with a stock has the MOST that can be hired, and the column of the ratings that counts them."""
_BARRED = 2  # in `Tables.unable`: not even jointly with a cobot
_CAUTION = 1 + 1e-13  # more than floating point can lose in a margin
_FREE, _FIRST, _LAST, _WORK = range(4)


class Tables(NamedTuple):
    """Times are whole ticks. Where they have to be rounded, that is upwards, so a station that fits here fits."""

    times: Ints  # [worker, task, model]. A worker who cannot do the task has the slowest time of those who can
    unable: Ints  # [worker, task]: 1 or _BARRED if so
    skips: Ints  # [worker, task, model]
    squares: Floats  # [worker, task, model]: of the task's own margin. It is empty with fixed times
    kinds: Ints  # [task]
    setups: Ints  # [forward or backward, kind before, kind after], and again for the models of a `peak`. Or empty
    traits: Ints  # [task, trait]. They share an array, because each one more slows every call of a kernel
    needs: Ints  # as in `LineModel`
    homes: Ints  # [task]: its station today, or -1. It is empty unless moves count
    keepers: Ints  # [task, worker]: 1 if the task can stay with this worker
    workers: Ints  # [worker, WAGE and so on]
    graph: Precedence
    rules: StationRules
    positions: int  # with cobots they are three, of which JOINT is no operator
    cobot: int  # its number among the workers, or 0 if the line has none
    stocks: int  # the kinds of machine, and then the worker types, of which the line has only so many
    places: int  # if the stations are given, their number
    most_copies: int
    first: int  # the column of a row's first entry
    named: bool  # there is one of each worker
    u_shaped: bool

    @classmethod
    def of(cls, model: LineModel, restrictions: Restrictions) -> "Tables":
        times, tasks, workers = (
            model.times.array if model.ticks.exact else model.times.counted(model.ticks.above),
            model.line.tasks,
            range(len(model.times.workers)),
        )
        unable, skips = times[:, :, 0] == NEVER, np.zeros(times.shape, np.int64)
        times = np.where(unable[:, :, None], np.where(times == NEVER, 0, times).max(axis=0), times)
        for worker, variant in np.ndindex(times.shape[0], times.shape[2]):
            skips[worker, list(model.skipped[worker][variant]), variant] = 1
        unable = unable.astype(np.int64)
        unable[[each for each in workers if each not in model.doers]] = _BARRED
        for task, _, keepers, _ in model.holds:
            unable[[each for each in workers[: model.worker_for(JOINT)] if keepers and each not in keepers], task] = (
                _BARRED
            )
        setups, posts = model.setup_ticks(model.ticks.above), model.posts_today
        return cls(
            times=times,
            unable=unable,
            skips=skips,
            squares=_squares(model, skips),
            kinds=setups[0].kinds if setups else np.zeros(0, np.int64),
            setups=np.array([way for each in setups for way in each[1:]]) if setups else np.zeros((0, 0, 0), np.int64),
            traits=_traits(model, restrictions),
            needs=np.minimum(np.array(model.needs, np.int64), model.most_copies or 1),
            homes=np.array(model.today.numbers if model.today else [], np.int64),
            keepers=np.array([[own is None or each in own for each in workers] for _, own in posts], np.int64, ndmin=2),
            workers=_workers(model),
            graph=Precedence.of(len(tasks), model.line.arcs),
            rules=StationRules.of(restrictions),
            positions=len(model.modes),
            cobot=model.worker_for(COBOT) if model.has_cobots else 0,
            stocks=len(stocks_of(model)),
            places=len(model.places),
            most_copies=model.hands if model.most_copies else 1,
            first=CREW + (model.hands if model.has_teams else len(model.modes)),
            named=_is_named(model),
            u_shaped=model.u_shaped,
        )

    @property
    def wages(self) -> Ints:
        return self.workers[:, WAGE]

    def new_clocks(self) -> "Clocks":
        _, tasks, models = self.times.shape
        return Clocks(
            np.zeros((self.positions, models)),
            np.zeros((self.positions, models)),
            np.zeros((max(tasks, self.traits[:, ZONE].max() + 1), 2), np.int64),
            np.zeros((self.positions, _WORK + 1), np.int64),
            np.zeros(1, np.int64),
            self.rules.new_states(1)[0],
        )

    def rows_of(self, stations: Sequence[Station], count: int, slots: int) -> Ints:
        """So many rows with room for so many tasks. The first hold the stations."""
        rows = np.zeros((count, self.first + slots), np.int64)
        rows[:, WAS : self.first] = NOBODY
        rows[: self.places, WAS] = range(min(self.places, count))
        for row, (turns, crew) in zip(rows, stations, strict=False):
            row[SIZE], row[COPIES] = len(turns), 1 if self.positions > 1 else min(len(crew), self.most_copies)
            row[CREW : CREW + min(len(crew), self.first - CREW)] = crew[: self.first - CREW]
            row[self.first : self.first + len(turns)] = [task << 7 | at << 1 | back for task, at, back in turns]
        return rows

    def station_in(self, row: Ints) -> Station:
        entries, crew = row[self.first : self.first + row[SIZE]].tolist(), row[CREW : self.first].tolist()
        if self.positions == 1:
            crew = crew[: row[COPIES]] if self.named else crew * row[COPIES]
        return Station(tuple(Turn(entry >> 7, entry >> 1 & 63, bool(entry & 1)) for entry in entries), tuple(crew))


def _is_named(model: LineModel) -> bool:
    return model.staff.named or (set(model.staff.stock) <= {0, 1} and not model.most_copies)


def _stocked_types(model: LineModel) -> dict[int, int]:
    return {} if _is_named(model) else {worker: most for worker, most in enumerate(model.staff.stock) if most}


def stocks_of(model: LineModel) -> list[int]:
    """A rating, the totals and an aim's limits all end with a column for each, which a negative index finds."""
    return [*model.machines.stock, *_stocked_types(model).values()]


def _workers(model: LineModel) -> Ints:
    workers, types = np.zeros((len(model.times.workers), MOST + 1), np.int64), _stocked_types(model)
    wages = [*(model.staff.wages or [Fraction()] * len(model.staff.names)), model.cobot_cost or Fraction(), Fraction()]
    workers[:, WAGE] = list(map(model.money.above, wages[: len(workers)]))
    for column, (worker, most) in enumerate(types.items(), -len(types)):
        workers[worker, TALLY:] = column, most
    return workers


def _traits(model: LineModel, restrictions: Restrictions) -> Ints:
    traits = np.zeros((tasks := len(model.line.tasks), _BUDGETS), np.int64)
    traits[:, SIDE], traits[:, EARLIEST:MACHINES] = model.fixed_positions, reach_of(model, restrictions)
    traits[:, ZONE] = [tasks + zone if zone >= 0 else -1 for zone in model.zones] or -1
    traits[:, MACHINES] = [sum(1 << kind for kind in own) for own in model.machines.of_task] or 0
    if model.today:
        traits[:, POST] = [position for position, _ in model.posts_today]
        traits[:, WEIGHT] = [model.move_ticks.above(Fraction(cost)) for cost in model.today.costs]
    for amounts, limit in starmap(whole_numbers, model.budgets.values()):
        worth = max(1, amounts.sum() // max(1, np.count_nonzero(amounts)))
        traits = np.column_stack([traits, amounts, np.full(tasks, worth), np.full(tasks, limit)])
    return traits


def _squares(model: LineModel, skips: Ints) -> Floats:
    if not model.z:
        return np.zeros((0, 0, 0))
    exact = [[(model.z / model.ticks.unit) ** 2 * cell for cell in column] for column in model.spreads]
    whole = all(cell.denominator == 1 for column in exact for cell in column) and max(map(sum, exact)) < 1 << 52
    squares = np.array(exact, np.float64).T * (1 if whole else _CAUTION)
    factors = np.ones(skips.shape[:2])
    for worker, own in enumerate(model.efficiencies):
        factors[worker] = [1 if rate in (0, 1) else _CAUTION / float(rate**2) for rate in own]
    return np.ascontiguousarray(squares * factors[:, :, None] * (1 - skips * model.skips_spreads))


def paces_of(tables: Tables, stations: Sequence[Station]) -> Floats:
    """In ticks."""
    paces = np.zeros(len(stations))
    _paces_of(
        tables,
        tables.new_clocks(),
        tables.rows_of(stations, len(stations), max(len(each.turns) for each in stations)),
        paces,
    )
    return paces


class Clocks(NamedTuple):
    """What `pace_of` leaves behind, and its working memory."""

    paces: Floats  # [position, model]
    plain: Floats  # the same with only a third of the setups and waits, which a change of tasks may well save
    ends: Ints  # [task or zone]: a stamp, and its end. What has an earlier stamp is of another station or model
    operators: Ints  # [position]: when it is _FREE, the _FIRST and the _LAST task that it has done, and its _WORK
    stamp: Ints
    counters: Ints


@bare_kernel
def _paces_of(tables: Tables, clocks: Clocks, rows: Ints, paces: Floats) -> None:
    for number in range(len(rows)):
        paces[number] = pace_of(tables, clocks, rows[number]) if rows[number, SIZE] else 0.0


@inline
def entry_of(task: int, position: int, back: int) -> int:
    return task << 7 | position << 1 | back


@inline
def task_in(entry: int) -> int:
    return entry >> 7


@inline
def position_in(entry: int) -> int:
    return entry >> 1 & 63


@inline
def owner_of(tables: Tables, position: int) -> int:
    """As in `LineModel`."""
    return PERSON if tables.cobot and position == JOINT else position


@inline
def is_personal(tables: Tables, position: int) -> bool:
    return tables.cobot == 0 or position != COBOT


@inline
def position_for(tables: Tables, task: int, wanted: int) -> int:
    """The wanted position, unless the task cannot have that."""
    if tables.traits[task, SIDE] != EITHER:
        return int(tables.traits[task, SIDE])
    return PERSON if tables.cobot and wanted > PERSON and tables.unable[tables.cobot + wanted - COBOT, task] else wanted


@inline
def members_of(tables: Tables, row: Ints) -> int:
    """How many different workers do each task."""
    return int(row[COPIES]) if tables.named else 1


@inline
def pace_of(tables: Tables, clocks: Clocks, row: Ints) -> float:
    """For a station with a task."""
    members, highest = members_of(tables, row), 0.0
    for model in range(tables.times.shape[2]):
        product, others = 1.0, 0.0  # a team's pace is their quotient, which is exact where it can be
        for member in range(members):
            _run_through(tables, clocks, row, member, model)
            if members > 1:
                scale = 2.0**-500 if product > 1e200 else 1.0
                product, others = (
                    product * clocks.paces[0, model] * scale,
                    (others * clocks.paces[0, model] + product) * scale,
                )
        if members > 1:
            clocks.paces[0, model] = clocks.plain[0, model] = product / others if product else 0.0
        elif row[COPIES] > 1:
            clocks.paces[0, model] /= row[COPIES]
            clocks.plain[0, model] /= row[COPIES]
        for position in range(tables.positions):
            highest = max(highest, clocks.paces[position, model])
    return highest


@inline
def _run_through(tables: Tables, clocks: Clocks, row: Ints, member: int, model: int) -> None:
    """Leave each operator's load with its margin in `paces`."""
    operators, ends, setups, kinds, square = clocks.operators, clocks.ends, tables.setups, tables.kinds, 0.0
    stamp = clocks.stamp[0] = clocks.stamp[0] + 1
    forward = 2 if model > 0 and len(setups) > 2 else 0
    for position in range(tables.positions):
        operators[position, _FREE], operators[position, _LAST], operators[position, _WORK] = 0, -1, 0
    for column in range(tables.first, tables.first + row[SIZE]):
        task, position = task_in(row[column]), position_in(row[column])
        worker, owner = max(row[CREW + member + position], 0), owner_of(tables, position)
        start = operators[owner, _FREE] if owner == position else max(operators[PERSON, _FREE], operators[COBOT, _FREE])
        for link in links_before(tables.graph, task) if tables.positions > 1 else range(0):
            if ends[tables.graph.links[link], 0] == stamp:
                start = max(start, ends[tables.graph.links[link], 1])
        if len(setups) and not tables.skips[worker, task, model] and is_personal(tables, position):
            last = operators[owner, _LAST]
            if last < 0:
                operators[owner, _FIRST] = task
            else:
                start = max(start, ends[last, 1] + setups[forward, kinds[last], kinds[task]])
            operators[owner, _LAST] = task
        zone = tables.traits[task, ZONE] if tables.positions > 1 else -1
        if zone >= 0 and ends[zone, 0] == stamp:
            start = max(start, ends[zone, 1])
        ends[task, 0] = stamp
        ends[task, 1] = operators[owner, _FREE] = start + tables.times[worker, task, model]
        if zone >= 0:
            ends[zone, 0], ends[zone, 1] = stamp, ends[task, 1]
        operators[owner, _WORK] += tables.times[worker, task, model]
        if owner != position:
            operators[COBOT, _FREE] = ends[task, 1]
            operators[COBOT, _WORK] += tables.times[worker, task, model]
        if len(tables.squares):
            square += tables.squares[worker, task, model]
    margin = sqrt(square)
    for position in range(tables.positions):
        load = operators[position, _FREE]
        last = operators[position, _LAST]
        if last >= 0:
            load = max(load, ends[last, 1] + setups[forward + 1, kinds[last], kinds[operators[position, _FIRST]]])
        clocks.paces[position, model] = (load + margin) * (1.0 if margin == floor(margin) else _CAUTION)
        clocks.plain[position, model] = (load + 2 * operators[position, _WORK]) / 3 + margin


@inline
def faults_of(tables: Tables, clocks: Clocks, row: Ints, number: int, station_of: Ints) -> int:
    """After `pace_of`: about how many tasks would have to go for the station to keep the rules at this number.

    `station_of` is below 0 for the tasks that have no station yet.
    """
    rules, found = tables.rules, 0
    empty(rules, clocks.counters)
    for column in range(tables.first, tables.first + row[SIZE]):
        task, position = task_in(row[column]), position_in(row[column])
        for member in range(members_of(tables, row)):
            worker = row[CREW + member + position]
            found += worker == NOBODY or tables.unable[worker, task] > 0
        if owner_of(tables, position) != position:
            found += row[CREW] == NOBODY or tables.unable[row[CREW], task] == _BARRED
        if rules.active:
            tally(rules, clocks.counters, task, IN)
            found += not is_allowed(rules, task, number)
            for link in range(rules.lists[task], rules.lists[task + 1]):
                found += station_of[rules.links[link]] >= 0 and clocks.ends[rules.links[link], 0] != clocks.stamp[0]
    for budget in range(_BUDGETS, tables.traits.shape[1], 3):
        for position in range(tables.positions):
            unit, excess = tables.traits[0, budget + 1], -tables.traits[0, budget + 2]
            for column in range(tables.first, tables.first + row[SIZE]):
                if owner_of(tables, position_in(row[column])) == position and is_personal(tables, position):
                    excess += tables.traits[task_in(row[column]), budget]
            found += (max(excess, 0) + unit - 1) // unit
    return found + (faults(rules, clocks.counters, number, CLOSED) if rules.active else 0)


@inline
def is_reassigned(tables: Tables, row: Ints, entry: int) -> bool:
    """Whether the task has another operator or worker than today."""
    task, position = task_in(entry), position_in(entry)
    changed = tables.traits[task, POST] != EITHER and tables.traits[task, POST] != position
    for member in range(members_of(tables, row)):
        changed |= tables.keepers[task, max(row[CREW + member + owner_of(tables, position)], 0)] == 0
    return changed
