"""How a front grew, in few enough rows to store with every result."""

from collections.abc import Mapping, Sequence

import numpy as np

Growth = list[list[float]]
"""A row for each point that joined the front, in order of time: the seconds, the evaluations, and its objectives."""

MOST_ROWS = 1000  # besides those of the final front


def growth_of(found: Mapping[tuple[float, ...], tuple[float, int]], final: Sequence[tuple[float, ...]]) -> Growth:
    """From the seconds and evaluations at which each point was first seen. The final points must be among them.

    Of too many points, only the first in each cell of a grid is kept, so the record can only understate a front.
    """
    rows = [[round(seconds, 6), evaluations, *point] for point, (seconds, evaluations) in found.items()]
    if len(rows) <= MOST_ROWS:
        return rows
    points = np.array(list(found))
    # Cells widen with the distance from the final front, where detail no longer adds to any indicator.
    spans = np.maximum(np.ptp(final, axis=0), 0.01 * np.ptp(points, axis=0))
    places = np.log1p((points - points.min(axis=0)) / np.where(spans > 0, spans, 1))
    kept, cells = np.arange(len(points)), 1024.0
    while len(kept) > MOST_ROWS:
        kept = kept[np.sort(np.unique(np.floor(places[kept] * cells), axis=0, return_index=True)[1])]
        cells /= 1.25
    # A search adds up in floats, so its value of a final point differs from the checked one in the last digits.
    ends = set(map(tuple, np.array(final, np.float32).tolist()))
    first_seen: dict[tuple[float, ...], int] = {}
    for row, point in enumerate(map(tuple, points.astype(np.float32).tolist())):
        if point in ends:
            first_seen.setdefault(point, row)
    return [rows[row] for row in sorted({*kept.tolist(), *first_seen.values()})]
