"""A quick staffing, for the metaheuristics: workers never change stations.

A station keeps its worker, trains them or replaces them by a new hire, whichever is cheapest over the periods. Who
starts where is then a transportation problem. The best staffing is seldom much cheaper, and never dearer.
"""

from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.kernels.jit import inline
from alb.problems.uline.arrays import Arrays, overtime_pay
from alb.problems.uline.staffing import Staffing, entry
from alb.problems.uline.workforce import Move, Workforce


class StaffingHeuristic(NamedTuple):
    """The prices, then what the last call of `staff` chose."""

    price: Floats  # [period, before, after]: fee and salary; inf where the move is not allowed
    slowness: Floats  # [before, after]
    initial: Ints  # [level]
    spare: Floats  # [period, level]: the least that a worker with no station costs from here on
    spare_move: Ints  # [period, level]
    next_level: Ints  # [station, period, level]; negative, as ~level, for a new hire in the worker's place
    gain: Floats  # [station, level]: its cost when it starts with such a worker, less their cost as a spare
    source: Ints  # [station]: the level that it starts with

    @classmethod
    def of(cls, workforce: Workforce, stations: int) -> "StaffingHeuristic":
        index = {level: number for number, level in enumerate((*workforce.levels, None))}
        periods, size = len(workforce.periods), len(index)
        price, slowness = np.full((periods, size, size), np.inf), np.ones((size, size))
        for move in workforce.fees:
            price[:, index[move.before], index[move.after]] = [workforce.price(move, at) for at in workforce.periods]
            slowness[index[move.before], index[move.after]] = 1 / workforce.paces.get(move, 1)
        spare, spare_move = np.zeros((periods + 1, size)), np.zeros((periods, size), np.int64)
        for period in reversed(workforce.periods):
            ways = price[period, :-1] + spare[period + 1]
            spare[period, :-1], spare_move[period, :-1] = ways.min(axis=1), ways.argmin(axis=1)
        initial = np.array([*workforce.initial.values(), stations], np.int64)
        chosen = np.zeros((stations, periods, size), np.int64), np.zeros((stations, size)), np.zeros(stations, np.int64)
        return cls(price, slowness, initial, spare, spare_move, *chosen)

    def staffing(self, workforce: Workforce, stations: int) -> Staffing:
        names, outside = (*workforce.levels, None), len(workforce.levels)
        at_work = self.source[:stations].tolist()
        spares = [level for level in range(outside) for _ in range(self.initial[level] - at_work.count(level))]
        staffing: Staffing = []
        for period in workforce.periods:
            workers = []
            for station, before in enumerate(at_work):
                after = int(self.next_level[station, period, before])
                if after < 0:
                    spares, before, after = [*spares, before], outside, ~after
                workers.append(entry(Move(names[before], names[after]), station))
                at_work[station] = after
            moves = [(level, int(self.spare_move[period, level])) for level in spares if level != outside]
            staffing.append(workers + [entry(Move(names[before], names[after]), None) for before, after in moves])
            spares = [after for _, after in moves]
        return staffing


@inline
def _plan_periods(
    arrays: Arrays, heuristic: StaffingHeuristic, amounts: Floats, station: int, needed: int, ahead: Floats
) -> None:
    periods, outside = len(arrays.regular_time), len(heuristic.initial) - 1
    for period in range(periods - 1, -1, -1):
        for before in range(outside, -1, -1):
            best, choice = np.inf, 0
            if before < outside:
                best = heuristic.spare[period, before] + ahead[period, outside]
                choice = ~heuristic.next_level[station, period, outside]
            for after in range(needed, outside):
                cost = heuristic.price[period, before, after] + ahead[period + 1, after]
                if cost < best:
                    cost += overtime_pay(arrays, amounts, station, period, heuristic.slowness[before, after])
                    if cost < best:
                        best, choice = cost, after
            ahead[period, before], heuristic.next_level[station, period, before] = best, choice
    for level in range(outside + 1):
        heuristic.gain[station, level] = ahead[0, level] - heuristic.spare[0, level]


@inline
def _seat(
    heuristic: StaffingHeuristic, station: int, free: Ints, distance: Floats, displaced: Ints, previous: Ints
) -> None:
    """Add a station by a shortest augmenting path: it takes a worker, whose station takes another, and so on."""
    sources, gain = len(free), heuristic.gain
    for level in range(sources):
        distance[level], displaced[level] = gain[station, level], station
    for _ in range(sources - 1):
        shortened = False
        for other in range(station):
            own = heuristic.source[other]
            for level in range(sources):
                through = distance[own] + (gain[other, level] - gain[other, own])
                if through < distance[level] - 1e-11 * abs(gain[other, level]) - 1e-11 * abs(distance[level]):
                    distance[level], displaced[level], previous[level], shortened = through, other, own, True
        if not shortened:
            break
    end = sources - 1
    for level in range(sources - 1):
        if free[level] and distance[level] <= distance[end]:
            end = level
    free[end] -= 1
    while displaced[end] != station:
        heuristic.source[displaced[end]] = end
        end = previous[end]
    heuristic.source[station] = end


@inline
def staff(arrays: Arrays, heuristic: StaffingHeuristic, amounts: Floats, levels: Ints, stations: int) -> float:
    """The cost of the quick staffing."""
    sources = len(heuristic.initial)
    ahead, distance = np.zeros((len(arrays.regular_time) + 1, sources)), np.zeros(sources)
    free, displaced, previous = np.zeros(sources, np.int64), np.zeros(sources, np.int64), np.zeros(sources, np.int64)
    cost = 0.0
    for level in range(sources):
        free[level] = heuristic.initial[level]
        cost += free[level] * heuristic.spare[0, level]
    for station in range(stations):
        _plan_periods(arrays, heuristic, amounts, station, levels[station], ahead)
        _seat(heuristic, station, free, distance, displaced, previous)
    for station in range(stations):
        cost += heuristic.gain[station, heuristic.source[station]]
    return cost
