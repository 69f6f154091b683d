"""A line's times as whole numbers that CP-SAT can multiply. Whatever has to be rounded is rounded down."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from math import floor, isqrt, lcm

import numpy as np

from alb.core.exact import NEVER, Ints, Ticks
from alb.line.model import LineModel
from alb.line.setups import SetupTicks

_MOST_TICKS = 1 << 28  # in all the work
_FINE = 20_000  # ticks in the longest task, where a pace lies between two ticks


@dataclass(frozen=True)
class Scale:
    unit: Fraction
    exact: bool  # every time and setup is a whole number of units
    times: Ints  # [worker, task, model], or NEVER
    setups: list[SetupTicks]  # as in `LineModel.setup_ticks`
    squares: list[list[int]]  # [model][task]: of the task's own margin, with the worker for whom that is least
    longest: int  # above any load

    @classmethod
    def of(cls, line: LineModel) -> "Scale":
        tasks, workers, lengths = range(len(line.line.tasks)), range(len(line.times.workers)), line.times.lengths
        slowness = 1 / min(filter(None, chain([Fraction(1)], *line.efficiencies)))
        margins = [(line.z or 0) * slowness * (isqrt(floor(sum(column))) + 1) for column in line.spreads if any(column)]
        slowest = (
            max((max(row) for each in workers if (row := line.times.of_task(task, each))), default=0) for task in tasks
        )
        ticks, bulk = (
            line.ticks,
            [*slowest, *margins, len(tasks) * line.setups.longest if line.setups else 0],
        )
        if sum(bulk) / ticks.unit > _MOST_TICKS or (any(bulk) and not ticks.exact):
            ticks = Ticks.approaching(list(map(Fraction, bulk)), line.takt, _MOST_TICKS)
        elif lengths and (line.z or line.most_copies):
            parts = min(_FINE * ticks.unit // max(lengths), _MOST_TICKS * ticks.unit // sum(bulk))
            # Copies alone put every pace on a grid.
            parts = parts if line.z or line.has_teams else min(parts, lcm(*range(1, line.hands + 1)))
            ticks = Ticks(ticks.unit / max(1, parts))
        squares = [
            [floor(line.best_hands.variance(task, 0, model) * (line.z / ticks.unit) ** 2) for task in tasks]
            for model in range(len(line.spreads))
            if line.z
        ]
        setups = line.setup_ticks(ticks.count)
        return cls(
            ticks.unit,
            ticks.exact,
            line.times.counted(ticks.count),
            setups,
            squares,
            ticks.count(Fraction(sum(bulk))) + 1,
        )

    def time(self, worker: int, task: int, model: int) -> int:
        return int(self.times[worker, task, model] % NEVER)

    def setup(self, first: int, then: int, backward: bool, model: int) -> int:
        own = self.setups[min(model, len(self.setups) - 1)]
        return int((own.backward if backward else own.forward)[own.kinds[first], own.kinds[then]])

    def fastest(self, task: int, model: int, workers: range) -> int:
        return int(np.min(self.times[workers.start : workers.stop, task, model]) % NEVER)
