"""Random keys for any line."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from alb.core.blocks import Blocks
from alb.core.checks import Plan
from alb.core.encoding import Genomes, Keys, Scores, Segment
from alb.core.exact import Floats, Ints
from alb.line.check import matching_of
from alb.line.instance import LineInstance
from alb.line.model import EITHER, Station
from alb.line.plans import plan_of
from alb.line.solvers.decoder import BROKEN, CYCLE, Fillings, Requests, fill_all
from alb.line.solvers.evaluator import POST, WEIGHT, paces_of
from alb.line.solvers.matching import matched
from alb.line.solvers.search.search import FITTING, TOTALS, Effort, manner_for, search_for
from alb.line.solvers.search.state import COST, MOVES, OPERATORS, STATIONS, new_state
from alb.solvers.sequence import Sequencer

_FREE_CHOICE = 0.7  # the share of a key's range that leaves a position to the decoder, or today's work with its worker
_MOST_CELLS = 1 << 24
_STEPS_PER_TASK, _MOST_STEPS = 200, 30_000


class LineKeys(Keys):
    """A task has a key for its priority, and one for whether it opens a station although it might fit an earlier one.

    Where the line has such choices, further keys give a task its position, a station its number of operators and its
    types, the named people their order of hiring, and the line its cycle time. Where moves count, the tasks are taken
    by their stations of today, and a task's second key says whether it leaves that, and for where. One key for the
    whole line says how readily tasks do either, so that most genomes give full stations or stay near today's line.
    """

    usual_local_search = 0.002  # it takes as long as some hundreds of evaluations
    is_loose = False  # stations may be filled to less than they could hold, although the cycle time is no objective

    def __init__(self, problem: LineInstance) -> None:
        self._problem, self._model, self._search = problem, problem.model, search_for(problem)
        model, tables, stations = self._model, self._search.tables, self._search.most_stations
        workers, tasks = len(model.staff.present), len(model.line.tasks)
        self._blocks = (Blocks.single if model.u_shaped else Blocks.of)(problem.restrictions)
        self._groups = np.array(self._blocks.block_of)
        self._sequencer = Sequencer(len(self._blocks.members), self._blocks.arcs, u_shaped=model.u_shaped)
        self._deadlines = np.minimum(self._blocks.latest()[self._groups], tables.rules.horizon)
        self._state = new_state(tables, model.staff, [], stations, min(tasks, _MOST_CELLS // stations))
        self._aim = self._search.aim({}, None, FITTING._replace(thrift=1e-3, evenness=1e-3))
        counted = model.most_people or model.has_cobots or {"operators", "cost"} & set(problem.objectives)
        sizes = (
            *(tasks, workers * tables.named, tasks, tasks * (tables.positions > 1)),
            stations * bool(counted and model.lanes > 1 and not model.needs),
            stations * tables.positions * (workers > 1 and (not tables.named or bool(model.today))),
            2,
        )
        self._cuts = np.cumsum(sizes[:-1])
        parts = (Segment("priority", tasks), Segment("permutation", sizes[1]), Segment("value", sum(sizes[2:])))
        self.segments = tuple(part for part in parts if part.size)

    def evaluate(self, genomes: Genomes) -> Scores:
        figures, unit, model = self._filled(genomes)[1], self._model.ticks.unit, self._model
        figures[:, CYCLE] = figures[:, CYCLE] * float(unit.numerator) / float(unit.denominator)
        if model.resolution:
            figures[:, CYCLE] = np.ceil(figures[:, CYCLE] / float(model.resolution) - 1e-4) / float(
                1 / model.resolution
            )
        for total, own in ((COST, model.money.unit), (MOVES, model.move_ticks.unit)):
            figures[:, total] = figures[:, total] * own.numerator / own.denominator
        columns = [TOTALS.index(name) if name in TOTALS else CYCLE for name in self._problem.objectives]
        return Scores(np.ascontiguousarray(figures[:, columns]), figures[:, BROKEN] / len(self._groups))

    def decode(self, genome: Genomes) -> Plan:
        return plan_of(self._model, next(self.stations_of(genome[None])))

    def stations_of(self, genomes: Genomes) -> Iterator[list[Station]]:
        """The plans need not be valid."""
        hurried = self._filled(genomes)[0] if self._problem.rules else np.zeros(len(genomes), np.int64)
        requests, tables, state, out = self._requests(genomes, hurried), self._search.tables, self._state, self._out(1)
        for row in range(len(genomes)):
            fill_all(
                tables, self._aim, state, self._groups, Requests._make(part[row : row + 1] for part in requests), out
            )
            yield list(map(tables.station_in, state.rows[: int(state.totals[STATIONS])]))

    def best_samples(self, count: int, rng: np.random.Generator) -> list[list[Station]]:
        """Of so many random genomes, the best in each objective, or else the one that is nearest to valid."""
        objectives, violation = self.evaluate(genomes := self.sample(count, rng))
        rows = {int(np.lexsort((column, violation))[0]) for column in objectives.T}
        return list(self.stations_of(genomes[sorted(rows)]))

    def improve(self, genomes: Genomes, rng: np.random.Generator) -> None:
        """A short run of the general search mends a broken plan, or lowers one objective and raises no other."""
        problem, search, tried = self._problem, self._search, genomes.copy()
        steps = min(_STEPS_PER_TASK * len(self._groups), _MOST_STEPS)
        for genome, stations in zip(tried, list(self.stations_of(genomes)), strict=True):
            verdict, ceilings, name = problem.check(plan_of(self._model, stations)), {}, None
            if not verdict.violations:
                ceilings = {name: verdict.objectives[name] for name in problem.objectives}
                name = problem.objectives[rng.integers(len(problem.objectives))]
                ceilings[name] = search.just_under(name, ceilings[name])
            if found := search.improved(stations, ceilings, name, Effort(manner_for(name), steps, rng)).best:
                self._imitate(found, genome)
        self.adopt_gains(genomes, tried)

    def _imitate(self, stations: list[Station], genome: Genomes) -> None:
        """Set the keys so that they ask for this plan. The decoder may still depart from it here and there."""
        model, tables, present = self._model, self._search.tables, self._model.staff.candidates
        priorities, people, departures, places, sizes, types, last = np.split(genome, self._cuts)
        hired: list[int] = []
        order: list[int] = []
        for number, (turns, crew) in enumerate(stations):
            own = [turn for turn in turns if not turn.back] + [turn for turn in turns[::-1] if turn.back]
            for turn in own:
                departures[turn.task] = _key(0.5, is_high=turn is own[0] and not model.today)
                if places.size:
                    places[turn.task] = _key((turn.position + 0.5) / tables.positions)
                hired += model.workers_of(stations[number], turn)
                order.append(turn.task)
            if sizes.size and turns:
                count = model.lanes if model.cobots_in([stations[number]]) else len(model.people_at(stations[number]))
                sizes[number] = ((count - 0.5) / model.lanes) ** (1 if places.size else 0.5)
            for position, worker in enumerate(crew[: tables.positions] if types.size else ()):
                if worker in present:
                    types[number * tables.positions + position] = _key((present.index(worker) + 0.5) / len(present))
        priorities[order] = np.linspace(1, 0, len(order))
        if people.size:
            ranking = [present.index(each) for each in dict.fromkeys([*hired, *present]) if each in present]
            people[ranking] = np.linspace(0, 1, len(people))
        if model.today:
            self._imitate_moves(stations, departures)
        (low, high), pace = self._paces(), paces_of(tables, stations).max()
        last[:] = 0.5, np.clip(np.log(max(pace, low) / low) / np.log(high / low) + 1e-9, 0, 1) if high > low else 0

    def _imitate_moves(self, stations: list[Station], departures: Floats) -> None:
        """The inverse of `_targets`. A new station counts as the one of today before it."""
        model, homes, target = self._model, self._search.tables.homes, 0
        assert model.today
        for station, was in zip(stations, matching_of(model, model.today, stations).was, strict=True):
            target = target if was is None else was
            for task in station.tasks:
                if homes[task] < 0:
                    departures[task] = _key((target + 0.5) / (max(homes.max(), len(model.places) - 1) + 1))
                elif away := target - homes[task]:
                    departures[task] = _key(0.5 + np.arctan(2 * away - np.sign(away)) / (np.pi * 0.999))

    def _out(self, count: int) -> Fillings:
        return Fillings(np.zeros((count, BROKEN + 1)), *np.zeros((2, count, len(self._groups)), np.int64))

    def _filled(self, genomes: Genomes) -> tuple[Ints, Floats]:
        """A broken row gets a second try, with first what is due first. Return which rows took it, and the figures."""
        hurried = np.zeros(len(genomes), np.int64)
        figures = self._fill(genomes, hurried)
        if len(failed := np.flatnonzero(figures[:, BROKEN])) and self._problem.rules:
            again = self._fill(genomes[failed], hurried[failed] + 1)
            better = again[:, BROKEN] < figures[failed, BROKEN]
            figures[failed[better]], hurried[failed[better]] = again[better], 1
        return hurried, figures

    def _fill(self, genomes: Genomes, hurried: Ints) -> Floats:
        model, tables, count = self._model, self._search.tables, len(genomes)
        fill_all(
            tables, self._aim, self._state, self._groups, self._requests(genomes, hurried), out := self._out(count)
        )
        figures = out.figures
        if model.is_built:
            figures[:, STATIONS] = [len(set(row)) for row in out.station_of.tolist()]
            figures[:, BROKEN] += np.maximum(0, figures[:, STATIONS] - (model.most_stations or np.inf))
        if model.preset.staffs_empty:
            length = model.fixed_stations or figures[:, STATIONS]
            idle = length - np.array([len(set(row)) for row in out.station_of.tolist()])
            figures[:, OPERATORS] += idle
            figures[:, COST] += idle * tables.wages.min()
            figures[:, BROKEN] += np.maximum(0, figures[:, OPERATORS] - (model.most_operators or np.inf))
        weights = np.ascontiguousarray(tables.traits[:, WEIGHT])
        for row in range(count) if model.today else ():
            homes = np.where(out.stays[row], tables.homes, -1)
            if model.places:
                figures[row, MOVES] = weights[(tables.homes >= 0) & (homes != out.station_of[row])].sum()
            else:
                moves = matched(homes, out.station_of[row, None], len(self._state.row_at), weights)[0][0]
                figures[row, MOVES] = moves + weights[homes != tables.homes].sum()
        if model.most_moves is not None:
            excess = figures[:, MOVES] - model.move_ticks.count(Fraction(model.most_moves))
            figures[:, BROKEN] += np.maximum(0, excess) / len(self._groups)
        return figures

    def _requests(self, genomes: Genomes, hurried: Ints) -> Requests:
        model, tables, count, stations = self._model, self._search.tables, len(genomes), len(self._state.row_at)
        priorities, people, departures, places, sizes, types, (boldness, pace) = (
            *np.split(genomes, self._cuts, axis=1)[:-1],
            genomes[:, -2:].T[:, :, None],
        )
        breaks, positions = departures > 1 - boldness**4 / 2, np.full(priorities.shape, EITHER)
        if places.size:
            usual = np.minimum(tables.traits[:, POST], tables.positions - 1) if model.today else EITHER
            positions = np.where(places > 1 - (1 - _FREE_CHOICE) * boldness, _spread(places, tables.positions), usual)
        if model.today:
            targets = self._targets(departures, boldness)
            priorities = (0.5 * priorities - targets) / (max(tables.homes.max(), 0) + 1)
        sequences, back = self._sequences(priorities - 2 * self._deadlines * hurried[:, None])
        earliest = np.zeros(priorities.shape)
        if model.today and model.places:
            earliest, breaks = targets * (_spread(departures, 1000) >= 1000 * boldness**8), np.zeros_like(breaks)
        elif model.today:  # a station opens where the sequence first comes to a later one of today
            reached = np.maximum.accumulate(np.take_along_axis(targets, sequences, 1), axis=1)
            np.put_along_axis(breaks, sequences, np.diff(reached, prepend=0) > 0, 1)
            breaks &= _spread(departures, 1000) >= 1000 * boldness**8
        present = np.array(model.staff.candidates)
        starts = np.zeros((count, stations * tables.positions), np.int64)
        if types.size:
            starts = _spread(types, 1 if tables.named else len(present))
            starts = np.where((types < 1 - boldness**2) & bool(model.today), -1 - starts, starts)
        low, high = self._paces()
        parts = (
            *(sequences, back, breaks, earliest, positions),
            1 + (sizes ** (1 if places.size else 2) * model.lanes * (1 - 1e-9))
            if sizes.size
            else np.full((count, stations), model.lanes),
            starts.reshape(count, stations, -1),
            present[people.argsort(axis=1)] if people.size else np.tile(present, (count, 1)),
        )
        wholes: list[Any] = [np.ascontiguousarray(part, np.int64) for part in parts]
        return Requests._make([*wholes, low * (high / low) ** pace[:, 0]])

    def _targets(self, departures: Floats, boldness: Floats) -> Ints:
        """Most tasks keep their station of today. Of those that leave, most go to a neighbour and a few go far."""
        homes = self._search.tables.homes
        last = max(homes.max(), len(self._model.places) - 1)
        slope = np.tan(np.pi * 0.999 * (_spread(departures, 1000) / 1000 - 0.5))
        away = np.where(slope < 0, -1, 1) * (1 + (0.5 * np.abs(slope)).astype(np.int64))
        targets = np.clip(homes + away * (departures > 1 - boldness**4), 0, last)
        return np.where(homes < 0, _spread(departures, last + 1), targets)

    def _sequences(self, priorities: Floats) -> tuple[Ints, Ints]:
        """Tasks that must share a station follow each other, and go by the highest of their priorities."""
        members = self._blocks.members
        highest = np.full((len(members), len(priorities)), -np.inf)
        np.maximum.at(highest, self._groups, priorities.T)
        order, back = self._sequencer.with_legs(highest.T)
        tasks = np.concatenate(members)
        return tasks[order.argsort(axis=1)[:, self._groups[tasks]].argsort(axis=1, kind="stable")], back[
            :, self._groups
        ]

    def _paces(self) -> tuple[float, float]:
        """The range of the key for the capacity. It is a single value unless the cycle time has to be traded."""
        model, tables, objectives, most = self._model, self._search.tables, self._problem.objectives, self._aim.ceiling
        if "cycle_time" not in objectives and not self.is_loose:
            return max(most, 1e-3), max(most, 1e-3)
        fastest, people = (
            tables.times.min(axis=0),
            min(model.most_people or np.inf, len(self._state.row_at) * model.hands) + (model.most_cobots or 0),
        )
        least = min(max(fastest.max() / tables.most_copies, fastest.sum(axis=0).max() / people, 1e-3), max(most, 1e-3))
        if self.is_loose and model.takt:  # half of the keys then mean the takt itself, which the shortest line may need
            return least, max(least, most) ** 2 / least
        return least, max(least, most) if len(objectives) > 1 or self.is_loose else least


def _spread(keys: Floats, choices: int) -> Ints:
    """A choice from a key's later digits, which leaves its size free to decide something else."""
    return (keys * 64 % 1 * choices).astype(np.int64)


def _key(digits: float, *, is_high: bool = True) -> float:
    """The key whose `_spread` is this share. At a boldness of 0.5 a high one departs from the usual, and no other."""
    return ((63 if is_high else 16) + digits) / 64
