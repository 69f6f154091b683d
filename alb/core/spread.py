"""An order of a front's points in which every beginning is a fair sample of the whole."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray


def spread_order(points: NDArray[np.float64]) -> Iterator[int]:
    """The rows of [point, objective]: each objective's best, then always the one furthest from those before."""
    if not len(points):
        return
    spans = np.ptp(points, axis=0)
    scaled = (points - points.min(axis=0)) / np.maximum(spans, 1e-300)
    ends = np.unique(scaled.argmin(axis=0)[spans > 0]).tolist()
    distance, ones = np.full(len(points), np.inf), np.ones(points.shape[1])
    for place in range(len(points)):
        row = ends[place] if place < len(ends) else int(distance.argmax())
        yield row
        np.minimum(distance, np.abs(scaled - scaled[row]) @ ones, out=distance)
        distance[row] = -1.0  # below that of a point's twin, which is still to come
