"""The places at which each task can lie, for the exact models."""

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import NEVER, Ints
from alb.core.precedence import paths
from alb.line.model import LineModel


def places_within(model: LineModel, sizes: Ints, stations: int, room: int) -> list[list[int]]:
    """With at most `room` ticks of work in a station. On a U, place 2K - 1 - s is station s on the return leg."""
    least = sizes.min(axis=0) % NEVER
    reaches = paths(len(least), model.line.arcs) | np.eye(len(least), dtype=np.bool_)
    ends = zip(_stations_before(least, reaches.T, room), _stations_before(least, reaches, room), strict=True)
    if model.u_shaped:
        return [[*range(head, stations), *range(stations, 2 * stations - tail)] for head, tail in ends]
    return [list(range(head, stations - tail)) for head, tail in ends]


def _stations_before(sizes: Ints, needs: NDArray[np.bool_], room: int) -> list[int]:
    """How many stations each task and all that it needs fill before the task's own."""
    return [max(0, int(sizes[own].sum(axis=0).max()) - 1) // max(room, 1) for own in needs]
