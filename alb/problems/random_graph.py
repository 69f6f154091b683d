"""Seeded precedence graphs for generated cases."""

import random

from alb.core.case import IdLists


def random_predecessors(tasks: int, rng: random.Random, *, reach: int = 6, free: float = 0.2) -> IdLists:
    """For tasks "1" to "n": none with probability `free`, else one or two of the `reach` tasks just before."""
    lists: list[tuple[str, ...]] = []
    for task in range(1, tasks + 1):
        near = range(max(1, task - reach), task)
        count = 0 if rng.random() < free else min(len(near), rng.randint(1, 2))
        lists.append(tuple(map(str, sorted(rng.sample(near, count)))))
    return tuple(lists)
