"""The searches that `auto` borrows for cobots and for robots, each alone against something exact."""

import os
import random
from itertools import combinations

import numpy as np
import pytest

import alb
from alb.core.exact import NEVER
from alb.line.solvers.fast.cobots.bounds import Bounds
from tests.line.brute import true_front
from tests.line.random_lines import RandomLine
from tests.line.test_against_brute_force import points_of

LINES = int(os.environ.get("ALB_FUZZ_MIXED_LINES", "48"))


def cobot_line(seed, tasks):
    rng = random.Random(f"cobots {seed}")
    longest, share, density = rng.choice([4, 12, 60]), rng.choice([0.4, 0.7, 1]), rng.choice([0.1, 0.25, 0.5])
    numbers = {"time": [rng.randint(rng.random() < 0.9, longest) for _ in range(tasks)]}
    for header, most in (("cobot_time", 2 * longest), ("joint_time", longest * 3 // 4)):
        numbers[header] = [rng.randint(0, most) if rng.random() < share else None for _ in range(tasks)]
    arcs = [pair for pair in combinations(rng.sample(range(1, tasks + 1), tasks), 2) if rng.random() < density]
    takt, size = rng.randint(longest * 2 // 3, 2 * longest), rng.randint(1, 1 + tasks // 3)
    question = rng.choice(
        [
            {"stations": size},
            {"operators": size},
            {"stations": size, "objectives": ["cycle_time", "cobots"]},
            {"cycle_time": takt},
            {"cycle_time": takt, "objectives": ["stations", "operators"]},
            {"cycle_time": takt, "operator_cost": 3, "cobot_cost": rng.randint(0, 4)},
        ]
    )
    return RandomLine(numbers, arcs, settings={"cobots": rng.randint(1, 3), **question})


@pytest.fixture
def alone(monkeypatch):
    """With no anneals and no CP-SAT."""
    monkeypatch.setattr("alb.line.solvers.auto._EXACT_EFFORT", ())
    monkeypatch.setattr("alb.line.solvers.auto._Auto._anneal", lambda *_: None)


def test_the_beam_for_cobots_proves_what_brute_force_finds(alone):
    for seed in range(LINES // 2):
        line = cobot_line(seed, 5)
        result, front = alb.solve(line.problem(), time_limit=300), true_front(line)
        assert (points_of(result), result.status) == (front, "optimal" if front else "infeasible"), seed


def test_on_longer_lines_it_agrees_with_cpsat(alone):
    for seed in range(LINES // 6):
        problem = cobot_line(seed, 9).problem()
        ours, exact = (alb.solve(problem, algo, time_limit=300) for algo in ("auto", "cpsat"))
        assert (points_of(ours), ours.status) == (points_of(exact), exact.status), seed


def test_no_load_that_fits_a_station_weighs_more_than_its_person_and_its_cobot():
    rng = np.random.default_rng(0)
    for _ in range(300):
        cycle, modes = int(rng.choice([6, 12, 60, 97])), rng.integers(3, size=12)
        times = np.where(rng.random((12, 3)) < 0.3, NEVER, rng.integers(cycle + 1, size=(12, 3)))
        busy, load = np.zeros(2, np.int64), np.zeros((1, 12), np.bool_)
        for task, mode in enumerate(modes):
            if ((more := busy + times[task, mode] * np.array([mode != 1, mode != 0])) <= cycle).all():
                busy, load[0, task] = more, True
        bounds = Bounds.of(times, cycle)
        assert (bounds.of_sets(load) <= bounds.rooms(1, 1)).all()


@pytest.mark.parametrize("stock", [1, None])
def test_the_presets_prove_a_line_of_robots(alone, stock):
    for seed in range(LINES // 8):
        rng = random.Random(f"robots {seed}")
        numbers = {name: [rng.randint(1, 30) for _ in range(7)] for name in ("a", "b", "c")}
        arcs = [pair for pair in combinations(range(1, 8), 2) if rng.random() < 0.3]
        line = RandomLine(numbers, arcs, settings={"stations": 3, "available": {"a": stock, "b": stock, "c": stock}})
        result = alb.solve(line.problem(), time_limit=300)
        line.settings["available"] = {name: most for name, most in line.settings["available"].items() if most}
        assert (points_of(result), result.status) == (true_front(line), "optimal"), seed
