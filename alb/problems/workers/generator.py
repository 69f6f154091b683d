"""Seeded times and costs for a given precedence graph. The paper prints no rule beyond "more skill costs more"."""

import random
from collections.abc import Mapping, Sequence
from fractions import Fraction
from string import ascii_uppercase

from alb.core.case import Case, Column, Table

_SKIPPED = 0.1  # a model's chance of not having a task
_USUAL_COST = 75  # as in the paper's worked example


def generate(
    predecessors: Mapping[str, Sequence[str]],
    *,
    workers: int,
    demand: Sequence[Fraction],
    seed: int = 1,
    name: str = "generated",
) -> Case:
    """Tasks have sizes from 10 to 40, and each model's time is within 25% of that, or zero. These come first from
    the seed, so lines with more or fewer workers make the same products.

    A worker's pace at a task is a personal level, within 15% of the usual, times a knack for the task, within 30%.
    Times are divided by the pace, and the cost rises with its square root, give or take 5%.
    """
    rng, models = random.Random(seed), ascii_uppercase[: len(demand)]
    sizes = [rng.uniform(10, 40) for _ in predecessors]
    usual = {model: [size * rng.uniform(0.75, 1.25) * (rng.random() >= _SKIPPED) for size in sizes] for model in models}
    times: dict[str, Column] = {}
    costs: dict[str, Column] = {}
    for worker in range(1, workers + 1):
        level = rng.uniform(0.85, 1.15)
        paces = [level * rng.uniform(0.7, 1.3) for _ in sizes]
        for model, column in usual.items():
            times[f"w{worker}:{model}"] = tuple(
                Fraction(round(time / pace)) for time, pace in zip(column, paces, strict=True)
            )
        costs[f"cost:w{worker}"] = tuple(
            Fraction(round(_USUAL_COST * pace**0.5 * rng.uniform(0.95, 1.05))) for pace in paces
        )
    table = Table(tuple(predecessors), {"predecessors": tuple(map(tuple, predecessors.values()))}, times | costs)
    settings = {"problem": "workers", "demand": dict(zip(models, demand, strict=True))}
    return Case(name, table, settings, (f"The times and costs are generated from seed {seed}.",))
