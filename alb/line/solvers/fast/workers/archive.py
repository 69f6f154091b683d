"""The non-dominated plans of a compiled search.

Cycle time and cost are whole numbers. Variation is irrational, so one plan covers another only where it is lower
by more than rounding could explain, or is made of the same numbers. Near ties all stay, for the exact check to settle.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.core.spread import spread_order
from alb.kernels.jit import bare_kernel, inline
from alb.line.solvers.fast.workers.arrays import Compiled

NOISE = 1e-11
_MOST_PLANS = 4096
_MOST_CELLS = 4_000_000


class Archive(NamedTuple):
    cycle: Ints
    variation: Floats
    cost: Ints
    signature: Ints
    station_of: Ints  # [plan, block]
    worker_at: Ints  # [plan, station]
    size: Ints
    lost: Ints  # 1 once a non-dominated plan was dropped for lack of room, which rules out a proof
    hint: Ints  # the plan that last covered a point; it usually covers the next one too
    active: Ints  # 1 or 0 for each objective; the others are stored as 0
    weights: Floats  # per tick; all 0 when a front is wanted
    ceiling: Floats  # the least weighted sum so far


def new_archive(compiled: Compiled) -> Archive:
    stations, blocks = compiled.arrays.costs.shape
    room = max(16, min(_MOST_PLANS, _MOST_CELLS // (stations + blocks)))
    active, weights = np.zeros(3, np.int64), np.zeros(3)
    active[compiled.columns] = 1
    for column, weight in zip(compiled.columns, compiled.problem.weights or (), strict=False):
        weights[column] = weight * compiled.units[column]

    def whole(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    plans = (whole(room), np.zeros(room), whole(room), whole(room), whole(room, blocks), whole(room, stations))
    return Archive(*plans, whole(1), whole(1), whole(1), active, weights, np.full(1, np.inf))


def points_of(archive: Archive) -> Floats:
    """[plan, objective], in ticks."""
    return np.column_stack((archive.cycle, archive.variation, archive.cost))[: archive.size[0]].astype(np.float64)


def thin(archive: Archive, count: int) -> None:
    """Keep each objective's best plan, then always the plan furthest from those kept."""
    points = points_of(archive)
    if len(points) <= count:
        return
    rows = sorted(islice(spread_order(points), count))
    for column in archive[:6]:
        column[: len(rows)] = column[rows]
    archive.size[0], archive.hint[0], archive.lost[0] = len(rows), 0, 1


@inline
def _no_higher(one: float, signature: int, other: float, other_signature: int) -> bool:
    return one <= other * (1 + NOISE if signature == other_signature else 1 - NOISE)


@inline
def _weighted(archive: Archive, cycle: int, variation: float, cost: int) -> float:
    return archive.weights[0] * cycle + archive.weights[1] * variation + archive.weights[2] * cost


@inline
def covered(archive: Archive, cycle: int, variation: float, cost: int, signature: int) -> bool:
    """Whether the archive holds a plan that is surely as good. For a lower bound, the signature is 0."""
    if _weighted(archive, cycle, variation, cost) > archive.ceiling[0] * (1 + NOISE):
        return True
    size, row = archive.size[0], archive.hint[0]
    for _ in range(size):
        row = row if row < size else 0
        if archive.cycle[row] <= cycle and archive.cost[row] <= cost:
            if _no_higher(archive.variation[row], archive.signature[row], variation, signature):
                archive.hint[0] = row
                return True
        row += 1
    return False


@inline
def _put(archive: Archive, row: int, point: tuple[int, float, int, int], station_of: Ints, worker_at: Ints) -> None:
    archive.cycle[row], archive.variation[row], archive.cost[row], archive.signature[row] = point
    for block in range(len(station_of)):
        archive.station_of[row, block] = station_of[block]
    for station in range(len(worker_at)):
        archive.worker_at[row, station] = worker_at[station]


@inline
def _point(archive: Archive, row: int) -> tuple[int, float, int, int]:
    return archive.cycle[row], archive.variation[row], archive.cost[row], archive.signature[row]


@bare_kernel
def admit(archive: Archive, point: tuple[int, float, int, int], station_of: Ints, worker_at: Ints) -> None:
    """Add a valid plan, given with its cycle time, variation, cost and signature, unless it is covered."""
    cycle, variation, cost = point[0] * archive.active[0], point[1] * archive.active[1], point[2] * archive.active[2]
    signature = point[3]
    if covered(archive, cycle, variation, cost, signature):
        return
    archive.ceiling[0] = min(archive.ceiling[0], _weighted(archive, cycle, variation, cost))
    size = archive.size[0]
    for row in range(size - 1, -1, -1):
        old = _point(archive, row)
        beaten = cycle <= old[0] and cost <= old[2] and _no_higher(variation, signature, old[1], old[3])
        if beaten or _weighted(archive, old[0], old[1], old[2]) > archive.ceiling[0] * (1 + NOISE):
            size -= 1
            _put(archive, row, _point(archive, size), archive.station_of[size], archive.worker_at[size])
    if size == len(archive.cycle):
        size -= 1
        archive.lost[0] = 1
    _put(archive, size, (cycle, variation, cost, signature), station_of, worker_at)
    archive.size[0] = size + 1


def merge(archive: Archive, other: Archive) -> None:
    for row in range(other.size[0]):
        point = (int(other.cycle[row]), float(other.variation[row]), int(other.cost[row]), int(other.signature[row]))
        admit(archive, point, other.station_of[row], other.worker_at[row])
