"""Seeded lines in the setting of the paper's large example: a cycle time of 350 and stations at 180,000 a year."""

import random
from fractions import Fraction

from alb.core.case import Case, Table
from alb.problems.random_graph import random_predecessors

_SKILL = 0.4  # a worker's chance of being able to do a task


def generate(*, tasks: int, workers: int, seed: int = 1, name: str = "generated") -> Case:
    """Times run from 30 to 160, and a helper saves 10% to 40%. At least two workers can do each task."""
    rng = random.Random(seed)
    predecessors = random_predecessors(tasks, rng)
    times = [rng.randint(30, 160) for _ in range(tasks)]
    savings = [round(time * rng.uniform(0.1, 0.4)) for time in times]
    staff = range(1, workers + 1)
    teams = [rng.sample(staff, max(min(2, workers), sum(rng.random() < _SKILL for _ in staff))) for _ in times]
    table = Table(
        tuple(str(task) for task in range(1, tasks + 1)),
        {"predecessors": predecessors, "skilled": tuple(tuple(f"w{each}" for each in sorted(team)) for team in teams)},
        {"time": tuple(map(Fraction, times)), "saving": tuple(map(Fraction, savings))},
    )
    settings = {
        "problem": "helpers",
        "cycle_time": 350,
        "station_cost": 180_000,
        "helper_salary": 15_000,
        "max_assignments": 8,
        "salary": {f"w{each}": 1000 * rng.randint(29, 44) for each in staff},
    }
    return Case(name, table, settings, (f"Generated from seed {seed}.",))
