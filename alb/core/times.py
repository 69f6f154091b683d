"""Task times by worker and model, read from a table's columns."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from alb.core.case import Column, Table
from alb.core.errors import InputError, listing
from alb.core.exact import NEVER, Ticks, exact_sum

ANYONE = "time"
"""The one worker of a table whose times are the same for everybody."""


@dataclass(frozen=True)
class Times:
    """The exact task times, by worker and by model."""

    workers: tuple[str, ...]
    models: tuple[str, ...]  # a single unnamed model is ""
    columns: tuple[tuple[Column, ...], ...]  # [worker][model][task]
    finer: tuple[Fraction, ...] = ()  # further lengths of time that must be whole numbers of ticks

    @classmethod
    def of(cls, table: Table, workers: Iterable[str] = (ANYONE,)) -> "Times":
        """The times in these workers' columns, or else in the column `time`."""
        found = {worker: table.under(worker) for worker in workers}
        if not found:
            raise InputError("no worker is named")
        models = tuple(dict.fromkeys(model for columns in found.values() for model in columns))
        if "" in models and len(models) > 1:
            raise InputError("some time columns name a model and some do not; name it in all or in none")
        missing = [
            f"{worker}:{model}" if model else worker
            for worker, columns in found.items()
            for model in models or ("",)
            if model not in columns
        ]
        if missing:
            raise InputError(f"the table has no column {listing(missing)}; it has {listing(table.numbers)}")
        return cls(tuple(found), models, tuple(tuple(by[model] for model in models) for by in found.values()))

    def of_task(self, task: int, worker: int = 0) -> tuple[Fraction, ...] | None:
        """The time for each model, or None if the worker cannot do the task for some model."""
        return self._rows[worker][task]

    @cached_property
    def _rows(self) -> list[list[Any]]:
        return [
            [None if any(time is None for time in row) else row for row in zip(*columns, strict=True)]
            for columns in self.columns
        ]

    def loads(self, tasks: Iterable[int], worker: int = 0) -> list[Fraction]:
        """A station's load for each model. Tasks that the worker cannot do add nothing."""
        times = [time for task in tasks if (time := self.of_task(task, worker))]
        return [exact_sum([time[model] for time in times]) for model in range(len(self.models))]

    def averaged(self, shares: Sequence[Fraction]) -> "Times":
        """One model whose times are the demand-weighted ones."""

        def mean(task: int, worker: int) -> Fraction | None:
            times = self.of_task(task, worker)
            return None if times is None else sum(map(Fraction.__mul__, shares, times), Fraction())

        tasks = range(len(self.columns[0][0]))
        columns = tuple((tuple(mean(task, worker) for task in tasks),) for worker in range(len(self.workers)))
        return Times(self.workers, ("",), columns)

    def only(self, workers: Sequence[int]) -> "Times":
        """The workers are in rising order. If they are all, what has been worked out of their times is kept."""
        if len(workers) == len(self.workers):
            return self
        return Times(
            tuple(self.workers[each] for each in workers), self.models, tuple(self.columns[each] for each in workers)
        )

    def best_of(self, workers: Sequence[int], *, in_ticks: bool) -> "Times":
        """One worker, who has the least time of these for each task and model."""
        if in_ticks:  # comparing a million fractions takes seconds
            quickest = enumerate(self.array[workers].argmin(axis=0).T.tolist())
            columns = [
                tuple(self.columns[workers[each]][model][task] for task, each in enumerate(own))
                for model, own in quickest
            ]
        else:
            by_model = (zip(*each, strict=True) for each in zip(*(self.columns[own] for own in workers), strict=True))
            columns = [
                tuple(min((each for each in cells if each is not None), default=None) for cells in own)
                for own in by_model
            ]
        return Times((ANYONE,), self.models, (tuple(columns),))

    @cached_property
    def lengths(self) -> list[Fraction]:
        """Every time above zero."""
        return list(
            filter(None, [*(time for worker in self.columns for column in worker for time in column), *self.finer])
        )

    @cached_property
    def ticks(self) -> Ticks:
        return Ticks.fitting(self.lengths)

    @cached_property
    def array(self) -> NDArray[np.int64]:
        """Ticks as [worker, task, model]; NEVER in every model where the worker cannot do the task."""
        return self.counted(self.ticks.count)

    def counted(self, count: Callable[[Fraction | None], int]) -> NDArray[np.int64]:
        """As `array`, in other ticks."""
        counts = [[list(map(count, column)) for column in worker] for worker in self.columns]
        array = np.ascontiguousarray(np.array(counts, np.int64).transpose(0, 2, 1))
        array[(array == NEVER).any(axis=2)] = NEVER
        return array

    def rounded_down(self, ticks: Ticks) -> "Times":
        columns = tuple(
            tuple(tuple(time and ticks.value(ticks.count(time)) for time in column) for column in worker)
            for worker in self.columns
        )
        return Times(self.workers, self.models, columns)
