"""Dual feasible functions of task times: in each, what fits one capacity adds up to 1 at most."""

import numpy as np

from alb.core.exact import Floats, Ints


def rounded(times: Ints, capacity: int, parts: int | Ints) -> Floats:
    """Fekete and Schepers: round down to whole parts of a station.

    With 1 and 2 parts these are the classic counts of tasks over a half and over a third.
    """
    whole, rest = np.divmod((parts + 1) * times, capacity)
    return np.where(rest == 0, times / capacity, whole / parts)


def lifted(times: Ints, capacity: int, threshold: int) -> Floats:
    """Martello and Toth: a task that leaves less than a threshold takes a whole station, and smaller ones nothing."""
    return np.where(times > capacity - threshold, 1.0, np.where(times < threshold, 0.0, times / capacity))
