"""Rows whose time is the sum of other rows' times."""

import re
from collections.abc import Iterator, Sequence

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


def sums_of_runs(times: Sequence[float], stops: Sequence[bool]) -> Iterator[tuple[int, int]]:
    """Each place whose time is the sum of the run before it, with that run's length. A stop starts a new run."""
    total, count = 0.0, 0
    for place, (time, stop) in enumerate(zip(times, stops, strict=True)):
        if stop:
            total, count = 0.0, 0
        if count > 1 and is_close(time, total):
            yield place, count
            total, count = 0.0, 0
        else:
            total, count = total + time, count + 1


def heads_of_all(times: Sequence[float]) -> list[int]:
    """If the times fall wholly into groups that each start with their sum, and two are more than a pair: the starts."""
    heads: list[int] = []
    total = 0.0
    for place, time in enumerate(times):
        if not heads or is_close(times[heads[-1]], total):
            heads.append(place)
            total = 0.0
        else:
            total += time
    sizes = [end - start - 1 for start, end in zip(heads, [*heads[1:], len(times)], strict=True)]
    return heads if is_close(times[heads[-1]], total) and sum(size > 1 for size in sizes) > 1 else []
