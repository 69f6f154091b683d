"""Seeded times for a given precedence graph, by the rules of the paper's fifth case."""

import random
from collections.abc import Mapping, Sequence
from fractions import Fraction
from string import ascii_uppercase

from alb.core.case import Case, Column, Table

WORKER_COST = {"I": 350, "II": 300, "III": 250}
SLOWDOWN = Fraction(6, 5)  # from each type to the next
_STEP = 5  # type I times are multiples of this
_SKIPPED = 0.05  # a model's chance of not having a task


def generate(
    predecessors: Mapping[str, Sequence[str]],
    *,
    total: int,
    stations: int,
    seed: int = 1,
    models: int = 4,
    skilled: int = 10,
    name: str = "generated",
) -> Case:
    """A line whose slowest model takes type I workers about `total`.

    The first `skilled` tasks need type I, and the next `skilled` type I or II. Task sizes are log-normal, and each
    model's time is within 20% of the task's size, or zero.
    """
    rng = random.Random(seed)
    sizes = [rng.lognormvariate(0, 0.7) for _ in predecessors]
    drawn = [[size * rng.uniform(0.8, 1.2) * (rng.random() >= _SKIPPED) for size in sizes] for _ in range(models)]
    scale = total / _STEP / (max(map(sum, drawn)) or 1)
    numbers: dict[str, Column] = {}
    for level, worker in enumerate(WORKER_COST):
        for model, times in zip(ascii_uppercase[:models], drawn, strict=True):
            numbers[f"{worker}:{model}"] = tuple(
                None if task < level * skilled else _STEP * round(time * scale) * SLOWDOWN**level
                for task, time in enumerate(times)
            )
    table = Table(tuple(predecessors), {"predecessors": tuple(map(tuple, predecessors.values()))}, numbers)
    settings = {"problem": "hierarchical", "stations": stations, "worker_cost": dict(WORKER_COST)}
    return Case(name, table, settings, (f"The times are generated from seed {seed}.",))
