"""The places at which each task can lie, for the exact models and the search."""

import numpy as np
from numpy.typing import NDArray

from alb.core.blocks import Blocks
from alb.core.exact import NEVER, Ints
from alb.core.precedence import paths
from alb.core.restrictions import Restrictions
from alb.line.model import LineModel


def places_within(model: LineModel, sizes: Ints, stations: int, room: int) -> list[list[int]]:
    """With at most `room` ticks of work in a station. On a U, place 2K - 1 - s is station s on the return leg."""
    least = sizes.min(axis=0) % NEVER
    reaches = paths(len(least), model.line.arcs) | np.eye(len(least), dtype=np.bool_)
    ends = zip(_stations_before(least, reaches.T, room), _stations_before(least, reaches, room), strict=True)
    if model.u_shaped:
        return [[*range(head, stations), *range(stations, 2 * stations - tail)] for head, tail in ends]
    return [list(range(head, stations - tail)) for head, tail in ends]


def reach_of(model: LineModel, restrictions: Restrictions) -> Ints:
    """[task]: the first and the last place that its own rules, and those of the tasks before and after it, leave it.

    There are no such limits on a U, or where stations can open and close and so change their numbers.
    """
    if model.places and not model.u_shaped:
        blocks = Blocks.single(restrictions)
        reach = np.column_stack([blocks.earliest(), blocks.latest(len(model.places))])[list(blocks.block_of)]
        if (reach[:, 0] <= reach[:, 1]).all():  # or else there is no plan
            return reach
    return np.tile([0, NEVER], (len(model.line.tasks), 1))


def _stations_before(sizes: Ints, needs: NDArray[np.bool_], room: int) -> list[int]:
    """How many stations each task and all that it needs fill before the task's own."""
    return [max(0, int(sizes[own].sum(axis=0).max()) - 1) // max(room, 1) for own in needs]
