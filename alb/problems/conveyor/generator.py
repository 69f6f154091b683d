"""Seeded conveyors in the style of the paper's two large problems."""

import random
from collections.abc import Mapping
from fractions import Fraction

from alb.core.case import Case, Table

_REACH = 6  # how far back a task's predecessors lie, at most
_SKIPPED = 0.15
_OWN_PREDECESSORS = 0.15


def generate(
    tasks: int,
    demand: Mapping[str, int],
    *,
    seed: int = 1,
    times: tuple[int, int] = (1, 4),
    launch_interval: int = 6,
    max_stations: int | None = None,
) -> Case:
    """Each model skips a few tasks, and has predecessors of its own for a few."""
    rng = random.Random(seed)
    ids = tuple(str(number) for number in range(1, tasks + 1))

    def predecessors(task: int) -> tuple[str, ...]:
        near = range(max(0, task - _REACH), task)
        return tuple(ids[other] for other in sorted(rng.sample(near, min(len(near), rng.randint(1, 2)))))

    common = [predecessors(task) for task in range(tasks)]
    lists, numbers = {}, {}
    for model in demand:
        own = (predecessors(task) if rng.random() < _OWN_PREDECESSORS else common[task] for task in range(tasks))
        lists[f"predecessors:{model}"] = tuple(own)
        numbers[f"time:{model}"] = tuple(Fraction(0 if rng.random() < _SKIPPED else rng.randint(*times)) for _ in ids)
    numbers["duplication_cost"] = tuple(Fraction(rng.randint(7, 22)) for _ in ids)
    settings = {
        "problem": "conveyor",
        "demand": dict(demand),
        "launch_interval": launch_interval,
        "speed": 1,
        **({} if max_stations is None else {"max_stations": max_stations}),
        "station_cost": 500,
        "weights": {"length": 50, "stations": 1, "duplication": 1},
    }
    note = (
        f"Generated from seed {seed}, in the style of the conveyor paper's large problems, "
        "so the paper's figures are not comparable."
    )
    return Case(f"conveyor{tasks}", Table(ids, lists, numbers), settings, (note,))
