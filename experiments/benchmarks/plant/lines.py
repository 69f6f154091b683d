"""Generated lines with a hidden plan that is nearly full, and that plan with some tasks out of place."""

import random
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from alb import problems
from alb.core.case import Case, Table
from alb.core.problem import Problem

TAKT, LOAD, STRAIN_LIMIT = 1000, 980, 100
_MOST_PREDECESSORS = 3


@dataclass(frozen=True)
class HiddenLine:
    table: Table
    station_of: tuple[int, ...]  # in the hidden plan, or today

    @classmethod
    def of(cls, stations: int, seed: int, width: int = 20, kinds: int = 6, strain: int = 90) -> "HiddenLine":
        """Five tasks a station on average. Each station has two kinds of equipment, and this much strain.

        A task follows up to three of the `width` tasks before it. The rows are shuffled, and so give nothing away.
        """
        rng, count = random.Random(seed), 5 * stations
        station_of = sorted([*range(stations)] * 3 + rng.choices(range(stations), k=2 * stations))
        times, strains, equipment = [], [], []
        for station in range(stations):
            size, own = station_of.count(station), rng.sample(range(kinds), 2)
            times += _parts(LOAD, size, rng)
            strains += _parts(strain, size, rng)
            equipment += [f"kind{rng.choice(own)}" * (rng.random() < 0.8) for _ in range(size)]
        rows = rng.sample(range(count), count)
        ids = {task: str(row + 1) for row, task in enumerate(rows)}
        near = (range(max(0, task - width), task) for task in range(count))
        before = [rng.sample(each, min(len(each), rng.randint(0, _MOST_PREDECESSORS))) for each in near]
        spreads = [Fraction(round(time * rng.uniform(0, 0.15))) for time in times]
        table = Table(
            tuple(ids.values()),
            {"predecessors": tuple(tuple(ids[other] for other in before[task]) for task in rows)},
            {"time": tuple(Fraction(times[task]) for task in rows)},
            texts={"equipment": tuple(equipment[task] for task in rows)},
            amounts={
                "strain": tuple(Fraction(strains[task]) for task in rows),
                "sd": tuple(spreads[task] for task in rows),
            },
        )
        return cls(table, tuple(station_of[task] for task in rows))

    def displaced(self, count: int, seed: int, reach: int) -> "HiddenLine":
        """So many tasks go to another station, up to `reach` stations away, where precedence allows."""
        rng, at, table = random.Random(seed), list(self.station_of), self.table
        arcs = [(table.index[a], b) for b, own in enumerate(table.lists["predecessors"]) for a in own]
        for task in rng.sample(range(len(at)), len(at)):
            first = max([0, at[task] - reach, *(at[a] for a, b in arcs if b == task)])
            last = min([max(at), at[task] + reach, *(at[b] for a, b in arcs if a == task)])
            if count and first < last:
                at[task], count = rng.choice([each for each in range(first, last + 1) if each != at[task]]), count - 1
        return replace(self, station_of=tuple(at))

    def loosened(self, stations: int) -> "HiddenLine":
        """Today's line has more stations: the tasks in the hidden plan's order, cut into parts of about equal time."""
        table, at, done = self.table, [0] * len(self.station_of), Fraction()
        line, times = self.instance(today=False).line, table.column("time")
        for task in sorted(line.order, key=self.station_of.__getitem__):
            at[task], done = int((done + times[task] / 2) * stations / sum(times)), done + times[task]
        return replace(self, station_of=tuple(at))

    def allowing(self, stations: dict[str, str]) -> "HiddenLine":
        cells = tuple(stations.get(task, "") for task in self.table.tasks)
        return replace(self, table=replace(self.table, texts={**self.table.texts, "allowed_stations": cells}))

    def instance(self, *, today: bool, **settings: Any) -> Problem:
        places = zip(self.table.tasks, self.station_of, strict=True)
        rows = tuple({"task": task, "station": str(station + 1)} for task, station in places if today)
        return problems.build(Case("hidden", self.table, settings, today=rows))


def _parts(total: int, count: int, rng: random.Random) -> list[int]:
    cuts = sorted(rng.sample(range(1, total), count - 1))
    return [end - start for start, end in pairwise([0, *cuts, total])]
