"""Rows whose time is the sum of other rows' times."""

import re
from collections.abc import Sequence

from alb.io.tables.precedence.ids import look


def is_close(time: float, total: float) -> bool:
    """A total is often rounded."""
    return time > 0 and abs(time - total) <= time / 500


def outline(labels: Sequence[str]) -> dict[int, list[int]]:
    """Each row that heads a group, as 2 does before 2.1 and 2.2, with the rows directly under it."""
    groups: dict[int, list[int]] = {}
    heads: list[int] = []
    for row in (row for row, label in enumerate(labels) if label):
        while heads and not _is_within(labels[row], labels[heads[-1]]):
            heads.pop()
        if heads:
            groups.setdefault(heads[-1], []).append(row)
        heads.append(row)
    return groups


def _is_within(task: str, group: str) -> bool:
    if not task.startswith(group) or not look(group):
        return False
    rest = task[len(group) :]
    return bool(re.match(r"[.\-_/]\w", rest)) or (rest[:1].isalnum() and rest[0].isdecimal() != group[-1].isdecimal())


def sums_of_runs(times: Sequence[float], counted: Sequence[bool]) -> list[int]:
    """For each time, how many of the counted ones right before it it is the sum of, or 0.

    Such a run starts at the top, after a figure that is not counted, or after another sum.
    """
    lengths, starts, total, count = [], [(0.0, 0)], 0.0, 0
    for time, counts in zip(times, counted, strict=True):
        runs = (count - before for start, before in starts[:1] + starts[-4:] if is_close(time, total - start))
        lengths.append(max(runs, default=0))
        total, count = total + time * counts, count + counts
        if time and (lengths[-1] > 1 or not counts):
            starts.append((total, count))
    return lengths
