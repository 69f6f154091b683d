"""Seeded random lines of any size."""

import random
from fractions import Fraction
from typing import Any

from alb.core.case import Case, Table
from alb.core.precedence import Arc, neighbours, reverse

_LONGEST = 100
_MOST_PREDECESSORS = 3


def generate(tasks: int, *, seed: int = 1, models: int = 1, width: int = 20, **settings: Any) -> Case:
    """A line with whole times from 1 to 100; with several models, each is within 20% of the task's own.

    Each task follows up to three of the `width` tasks before it, so a wider line is less constrained. Other
    keywords are the case's settings.
    """
    rng = random.Random(seed)
    ids = tuple(str(number) for number in range(1, tasks + 1))
    before = neighbours(tasks, reverse(_arcs(tasks, width, rng)))
    times = [rng.randint(1, _LONGEST) for _ in ids]
    numbers = {"time": tuple(map(Fraction, times))}
    if models > 1:
        numbers = {
            f"time:M{model}": tuple(Fraction(min(_LONGEST, round(time * rng.uniform(0.8, 1.2)))) for time in times)
            for model in range(1, models + 1)
        }
    table = Table(ids, {"predecessors": tuple(tuple(ids[task] for task in each) for each in before)}, numbers)
    return Case(f"simple{tasks}", table, {"problem": "simple", **settings}, (f"Generated from seed {seed}.",))


def _arcs(tasks: int, width: int, rng: random.Random) -> list[Arc]:
    arcs = []
    for task in range(1, tasks):
        near = range(max(0, task - width), task)
        count = min(len(near), rng.randint(0, _MOST_PREDECESSORS))
        arcs += [(other, task) for other in sorted(rng.sample(near, count))]
    return arcs
