"""Seeded U-lines, by the ranges in Table 3 of the paper by Rabbani, Montazeri, Farrokhi-Asl and Rafiei."""

import random
from fractions import Fraction

from alb.core.case import Case, Table

_MODELS = "ABCD"
_LEVELS = (1, 2, 3, 4)
_PERIODS = 3
_REACH = 5  # how far back a task's predecessors lie, at most


def generate(tasks: int, *, seed: int = 1, cycle_time: int = 14) -> Case:
    """A random U-line with its workforce. The same arguments always give the same case."""
    rng = random.Random(seed)

    def series(low: int, high: int) -> list[int]:
        return [rng.randint(low, high) for _ in range(_PERIODS)]

    ids = tuple(str(number) for number in range(1, tasks + 1))
    near = (range(max(0, task - _REACH), task) for task in range(tasks))
    before = [sorted(rng.sample(each, min(len(each), rng.randint(1, 2)))) for each in near]
    numbers = {"level": tuple(Fraction(rng.choice(_LEVELS)) for _ in ids)}
    numbers |= {f"time:{model}": tuple(Fraction(rng.randint(2, 5)) for _ in ids) for model in _MODELS}
    settings = {
        "problem": "uline",
        "cycle_time": cycle_time,
        "period_demand": {model: series(5, 10) for model in _MODELS},
        "regular_time": 20 * cycle_time,
        "overtime_rate": 20,
        "hired_productivity": 0.7,
        "trained_productivity": 0.85,
        "initial_workers": {level: rng.randint(0, 1 + tasks // 8) for level in _LEVELS},
        "hiring_cost": {level: series(1500, 2000) for level in _LEVELS},
        "firing_cost": {level: series(1500, 2000) for level in _LEVELS},
        "salary": {level: series(100, 500) for level in _LEVELS},
        "training_cost": {low: {high: series(50, 150) for high in _LEVELS if high > low} for low in _LEVELS[:-1]},
    }
    note = (
        f"Generated from seed {seed}. Times, demand and the workers' costs follow the ranges in the U-line paper's "
        "Table 3; all else is assumed, so the paper's figures are not comparable."
    )
    table = Table(ids, {"predecessors": tuple(tuple(ids[task] for task in each) for each in before)}, numbers)
    return Case(f"uline{tasks}", table, settings, (note,))
