"""Seeded random lines with several operators at a station."""

import random
from dataclasses import replace
from typing import Any

from alb.core.case import Case
from alb.problems.simple import generator


def generate(tasks: int, *, seed: int = 1, models: int = 1, width: int = 20, **settings: Any) -> Case:
    """The classic generator's line. Other keywords are the case's settings.

    Unless they hold `max_operators`, the line is two-sided, and each task is as likely to be L as R or E.
    """
    case, rng = generator.generate(tasks, seed=seed, models=models, width=width), random.Random(f"{seed} sides")
    if "max_operators" not in settings:
        settings = {"layout": "two_sided", **settings}
        case = replace(case, table=replace(case.table, texts={"side": tuple(rng.choices("LRE", k=tasks))}))
    return replace(case, name=f"multi_manned{tasks}", settings={"problem": "multi_manned", **settings})
