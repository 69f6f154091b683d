"""Starting points for local searches that keep precedence and pins at every step."""

import numpy as np
from numpy.typing import NDArray

from alb.core.blocks import Blocks


def within_pins(blocks: Blocks, station_of: NDArray[np.int64]) -> NDArray[np.int64]:
    """Stations that keep precedence, moved just far enough to keep the pins too."""
    moved = [station if pin < 0 else pin for station, pin in zip(station_of.tolist(), blocks.pinned, strict=True)]
    for tail, head in sorted(blocks.arcs, reverse=True):
        if blocks.pinned[tail] < 0:
            moved[tail] = min(moved[tail], moved[head])
    for tail, head in sorted(blocks.arcs):
        moved[head] = max(moved[head], moved[tail])
    return np.array(moved, np.int64)
