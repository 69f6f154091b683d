"""The moves in a SCIP model: the matching with today's stations, and the tasks that it leaves where they are."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from pyscipopt import quicksum

from alb.line.solvers.matching import NONE, matched
from alb.line.today import TodaysLine
from alb.solvers.assignment import Assignment, refuse_if_huge


class Moves:
    """`passed[station][home]` is 1 if the stations up to this one have used or skipped that station of today.

    A station is the last home that it has passed, provided that the station before it had not passed that too.
    """

    def __init__(self, assignment: Assignment, homes: TodaysLine, moves: Any, checkpoint: Callable[[], None]) -> None:
        model, stations = assignment.model, range(assignment.stations)
        self._homes, self._moves = np.array(homes.numbers), moves
        count = int(self._homes.max()) + 1
        refuse_if_huge(len(stations) * count + 2 * sum(map(len, assignment.binaries)))
        self._passed = passed = [[model.addVar(vtype="B") for _ in range(count)] for _ in stations]
        self._stays: dict[tuple[int, int], Any] = {}  # by task and station
        for station in stations:
            checkpoint()
            now, before = [*passed[station], 0], passed[station - 1] if station else [0] * count
            for home in range(count):
                model.addCons(now[home] >= now[home + 1])
                model.addCons(now[home] >= before[home])
            for task, home in enumerate(self._homes.tolist()):
                if home != NONE and assignment.can_be(task, station):
                    stays = self._stays[task, station] = model.addVar(ub=1)
                    for limit in (assignment.at(task, station), now[home] - before[home], now[home] - now[home + 1]):
                        model.addCons(stays <= limit)
        model.addCons(moves + quicksum(self._stays.values()) >= np.count_nonzero(self._homes != NONE))

    def start(self, station_of: Sequence[int]) -> Iterator[tuple[Any, float]]:
        moves, was = matched(self._homes, np.array([station_of]), max(len(self._passed), max(station_of) + 1))
        yield self._moves, float(moves[0])
        for passed, last in zip(self._passed, accumulate(was[0].tolist(), max), strict=False):
            yield from ((binary, 1.0) for binary in passed[: last + 1])
        for key in enumerate(station_of):
            if key in self._stays and was[0, key[1]] == self._homes[key[0]]:
                yield self._stays[key], 1.0
