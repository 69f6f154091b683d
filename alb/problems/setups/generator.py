"""Seeded random lines with setup times."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import Any

from alb.core.case import Case, Setup
from alb.problems.simple import generator


def generate(tasks: int, *, seed: int = 1, longest_setup: int = 20, width: int = 20, **settings: Any) -> Case:
    """The classic generator's line, on which each task lies at one of ten places round the product.

    A forward setup is the walk between two places. A backward one adds a fixed time to reach the next unit, and the
    two are `longest_setup` at most. Other keywords are the case's settings.
    """
    case, rng = generator.generate(tasks, seed=seed, width=width), random.Random(f"{seed} setups")
    place = {task: rng.randrange(10) for task in case.table.tasks}

    def setup(first: str, then: str) -> Setup:
        steps = abs(place[first] - place[then])
        walk = Fraction(min(steps, 10 - steps) * longest_setup // 10)
        return Setup(first, then, walk, walk + longest_setup // 2)

    table = replace(case.table, setups=case.table.setups_of(setup(*pair) for pair in product(place, repeat=2)))
    return replace(case, name=f"setups{tasks}", table=table, settings={"problem": "setups", **settings})
