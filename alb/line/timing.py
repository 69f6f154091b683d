"""The one timing of a station, for the check and the reports. Plain Python and exact numbers: no kernel uses this."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from graphlib import CycleError, TopologicalSorter
from typing import Any

from alb.core.exact import exact_sum
from alb.core.load import Load
from alb.core.view import SETUP, TOGETHER, WAIT, WORK, Span
from alb.line.model import LineModel, Station, Turn
from alb.line.setups import Setups

_ZERO = Fraction()

Recall = Callable[..., Any]
"""It calls a function with some arguments, as `operator.call` does, and may remember what that returned."""


@dataclass(frozen=True)
class Work:
    """What a station's tasks are to one model, with the workers that the station has."""

    times: Mapping[int, Any]  # by task
    skipped: Collection[int]
    variances: Mapping[int, Fraction]  # empty unless the table gives spreads
    scale: Fraction  # of the setups

    def setup(self, setups: Setups, first: int, then: int) -> tuple[Fraction, Fraction]:
        forward, backward = setups.between(first, then)
        return (forward, backward) if self.scale == 1 else (forward * self.scale, backward * self.scale)


def zone_pairs(model: LineModel, tasks: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Each of a station's tasks that has to wait for its zone, after the task before it there."""
    last: dict[int, int] = {}
    for task in tasks if model.zones else ():
        if (zone := model.zones[task]) in last and zone >= 0:
            yield last[zone], task
        last[zone] = task


class Timing:
    """A station may have violations. A task that its worker cannot do then takes no time."""

    def __init__(self, model: LineModel, station: Station) -> None:
        self._model, self._station = model, station
        self.copies = 1 if len(model.positions) > 1 else max(1, len(station.crew))
        self._lanes: dict[int, dict[int, tuple[Span, ...]]] = {}
        self.deadlock: list[int] = []
        """Tasks of which each waits for the one before it, and the first for the last."""
        self.turns, self._awaited = self._in_one_order() if model.has_sequences else (station.turns, {})
        crews = [(worker,) for worker in station.crew] if model.has_teams and station.crew else [station.crew]
        self.work = [[self._work(crew, variant) for variant in range(len(model.times.models))] for crew in crews]
        """[member of a team][model]. Any other station has one row."""

    @cached_property
    def loads(self) -> list[list[Load]]:
        """As `work`."""
        return [list(map(self._load, by_model)) for by_model in self.work]

    @cached_property
    def paces(self) -> list[Load]:
        """For each model, the time from one unit to the next."""
        if len(self.loads) == 1:
            return [load.shared_by(self.copies) for load in self.loads[0]]
        values = ([load.value for load in members] for members in zip(*self.loads, strict=True))
        return [Load(1 / exact_sum([1 / value for value in own]) if all(own) else _ZERO) for own in values]

    def lanes(self, variant: int) -> dict[int, tuple[Span, ...]]:
        """The `spans` of a model, for the first row of `work`."""
        if variant not in self._lanes:
            self._lanes[variant] = self.spans(self.work[0][variant])
        return self._lanes[variant]

    @cached_property
    def pace(self) -> Fraction:
        """The highest, as it is reported."""
        return max(map(self._model.reported, self.paces))

    def _in_one_order(self) -> tuple[Sequence[Turn], dict[int, list[int]]]:
        """The turns with each after all that it waits for, and the tasks of the station that each one waits for."""
        turns = {turn.task: turn for turn in self._station.turns}
        awaited = {task: [each for each in self._model.line.predecessors[task] if each in turns] for task in turns}
        for before, task in zone_pairs(self._model, turns):
            awaited[task].append(before)
        sorter, previous = TopologicalSorter(awaited), dict[int, int]()
        for task, position, _ in self._station.turns:
            for at in self._model.occupied_by(position):
                sorter.add(task, *([previous[at]] if at in previous else []))
                previous[at] = task
        try:
            return [turns[task] for task in sorter.static_order()], awaited
        except CycleError as error:  # a report still draws such a station, without the waits
            self.deadlock = error.args[1][:-1]
            return self._station.turns, {}

    def _work(self, crew: Sequence[int], variant: int) -> Work:
        model, doers = self._model, [(turn.task, crew[turn.position]) for turn in self.turns]
        columns = model.times.columns
        return Work(
            {task: columns[worker][variant][task] or _ZERO for task, worker in doers},
            [task for task, worker in doers if model.setups and task in model.skipped[worker][variant]],
            {task: model.variance(task, worker, variant) for task, worker in doers} if model.spreads else {},
            model.scale_of(variant),
        )

    def _load(self, work: Work) -> Load:
        model = self._model
        mean = self.run_through(work)[1] if model.is_ordered else exact_sum(list(work.times.values()))
        return Load(mean, model.z**2 * exact_sum(list(work.variances.values()))) if model.z else Load(mean)

    def run_through(
        self, work: Work, later: Callable[[Any, Any], Any] = max, number: Callable[[Any], Any] = Fraction
    ) -> tuple[dict[int, Any], Any]:
        """When each task ends, and the load. With `later` and `number`, the times may be arrays of samples."""
        ends: dict[int, Any] = {}
        free: dict[int, Any] = {}  # by position, when its previous task ends
        first: dict[int, int] = {}  # likewise, of the tasks that the model does
        last: dict[int, int] = {}
        model, setups, zero = self._model, self._model.setups, number(0)
        for task, position, _ in self.turns:
            occupied = model.occupied_by(position)
            waits = (*(ends[each] for each in self._awaited.get(task, ())), *(free.get(at, zero) for at in occupied))
            start = reduce(later, waits)
            if setups and task not in work.skipped and model.is_personal(position):
                if (before := last.get(owner := occupied[0])) is not None:
                    start = later(start, ends[before] + number(work.setup(setups, before, task)[0]))
                first.setdefault(owner, task)
                last[owner] = task
            ends[task] = start + work.times[task]
            free |= dict.fromkeys(occupied, ends[task])
        returns = (ends[task] + number(work.setup(setups, task, first[at])[1]) for at, task in last.items() if setups)
        return ends, reduce(later, (*free.values(), *returns), zero)

    def spans(self, work: Work) -> dict[int, tuple[Span, ...]]:
        """By position, what the operator does in a cycle. A setup is drawn as soon as it can be made."""
        ends, sequences = self.run_through(work)[0], dict[int, list[Turn]]()
        for turn in self.turns:
            for at in self._model.occupied_by(turn.position):
                sequences.setdefault(at, []).append(turn)
        return {at: tuple(self._spans(at, sequences[at], work, ends)) for at in sorted(sequences)}

    def _spans(self, at: int, turns: list[Turn], work: Work, ends: Mapping[int, Fraction]) -> Iterator[Span]:
        clock, setups = _ZERO, self._model.setups if self._model.is_personal(at) else None
        done = [turn.task for turn in turns if turn.task not in work.skipped]
        following = dict(zip(done, [*done[1:], *done[:1]], strict=True))
        for task, position, _ in turns:
            start = max(clock, ends[task] - work.times[task])
            if start > clock:
                yield Span("", clock, start, WAIT, self._awaited_by(task, at, start, ends))
            clock = start + work.times[task]
            yield Span(self._model.line.tasks[task], start, clock, WORK if position == at else TOGETHER)
            if setups and task in following:
                forward, backward = work.setup(setups, task, following[task])
                if lost := backward if task == done[-1] else forward:
                    yield Span("", clock, clock := clock + lost, SETUP)

    def _awaited_by(self, task: int, at: int, start: Fraction, ends: Mapping[int, Fraction]) -> tuple[str, str]:
        """The other operator's task that ends last. If none does, the task is joint, and the partner is late for it."""
        model, positions = self._model, {turn.task: turn.position for turn in self.turns}
        partners = [other for other in model.occupied_by(positions[task]) if other != at]
        late = (each for each in self._awaited.get(task, ()) if ends[each] == start and positions[each] != at)
        if (last := next(late, None)) is None:
            return model.line.tasks[task], model.positions[partners[0] if partners else at]
        return model.line.tasks[last], model.positions[model.owner_of(positions[last])]
