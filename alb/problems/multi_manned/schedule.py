"""When each task of one station starts and ends. Plain Python and exact numbers: no kernel uses this."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter

from alb.core.checks import known
from alb.core.line import Line
from alb.core.times import Times
from alb.core.view import WAIT, Lane, Span


class Schedule:
    """A task starts when its operator's previous task and its predecessors in the station have ended."""

    def __init__(self, line: Line, times: Times, sequences: Mapping[str, Sequence[str]]) -> None:
        self._line, self._models = line, range(len(times.models))
        self.operator_of: dict[int, str] = {}
        self._sequences: dict[str, list[int]] = {}
        for operator, ids in sequences.items():  # a task that is listed twice counts where it comes first
            tasks = [task for task in dict.fromkeys(known(line, ids)) if task not in self.operator_of]
            self._sequences[operator] = tasks
            self.operator_of |= dict.fromkeys(tasks, operator)
        previous = {task: own[max(at - 1, 0) : at] for own in self._sequences.values() for at, task in enumerate(own)}
        awaited = {
            task: [*own, *filter(previous.__contains__, line.predecessors[task])] for task, own in previous.items()
        }
        self.deadlock: list[int] = []
        """Tasks of which each waits for the one before it, and the first for the last."""
        try:
            self._order = list(TopologicalSorter(awaited).static_order())
        except CycleError as error:  # a report still draws such a station, without the waits
            self.deadlock, self._order, awaited = error.args[1][:-1], list(previous), previous
        nothing = (Fraction(),) * len(times.models)
        self._starts: dict[int, Sequence[Fraction]] = {}
        self._ends: dict[int, Sequence[Fraction]] = {}
        for task in self._order:
            starts = self._starts[task] = list(map(max, nothing, nothing, *map(self._ends.__getitem__, awaited[task])))
            self._ends[task] = [
                start + time for start, time in zip(starts, times.of_task(task) or nothing, strict=True)
            ]

    def by_start(self) -> list[int]:
        """The tasks in an order that keeps precedence and every sequence."""
        return sorted(self._order, key=lambda task: (sum(self._starts[task]), sum(self._ends[task])))

    def lanes(self) -> tuple[Lane, ...]:
        """Of the operators who have a task."""
        return tuple(
            Lane(operator, tuple(tuple(self._spans(tasks, model)) for model in self._models))
            for operator, tasks in self._sequences.items()
            if tasks
        )

    def _spans(self, tasks: list[int], model: int) -> Iterator[Span]:
        clock = Fraction()
        for task in tasks:
            if (start := self._starts[task][model]) > clock:
                yield Span("", clock, start, WAIT)
            yield Span(self._line.tasks[task], start, clock := self._ends[task][model])
