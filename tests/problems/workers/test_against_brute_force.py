"""Small random lines with models, inf, zoning and pins: each method against all plans, one by one."""

import os
import random
from itertools import permutations
from operator import le

import numpy as np
import pytest

import alb
from alb.core.front import Front
from alb.line.solvers.fast.workers.archive import new_archive
from alb.line.solvers.fast.workers.arrays import Compiled
from alb.line.solvers.fast.workers.bounds import least_cost, least_cycle
from alb.line.solvers.fast.workers.branch_and_bound import advance, new_tree
from tests.problems.zoned import placements, random_rules
from tests.support import instance

LINES = int(os.environ.get("ALB_RANDOM_LINES", "60"))
GOALS = (
    {},
    {},
    {"objectives": ["cycle_time", "cost"]},
    {"objectives": ["cycle_time", "variation"]},
    {"objectives": ["variation", "cost"]},
    {"objectives": ["variation"]},
    {"objectives": ["cycle_time"]},
    {"objectives": ["cost"]},
    {"weights": {"cycle_time": 1, "variation": 20, "cost": "1e-6"}},
    {"weights": {"cost": 1}},
)


def random_line(seed, goal=None):
    rng = random.Random(seed)
    workers, models = rng.choice((1, 2, 3, 3, 3, 4)), rng.choice(("A", "AB", "ABC"))
    tasks = rng.randint(1, 4 if workers == 4 else 6)
    values = rng.choice(((0, 1, 2), range(12), ("0.1", "0.2", "0.3", "0.7"), (1, 2, 30)))
    numbers = {}
    for worker in range(workers):
        for model in models:
            numbers[f"w{worker}:{model}"] = [None if rng.random() < 0.05 else rng.choice(values) for _ in range(tasks)]
        numbers[f"cost:w{worker}"] = [rng.randint(0, 4) for _ in range(tasks)]
    arcs, zoning = random_rules(rng, tasks, workers)
    demand = {model: rng.randint(model == "A", 3) for model in models}
    return instance(numbers, arcs, demand=demand, **zoning, **(goal or rng.choice(GOALS)))


def true_front(problem):
    points = set()
    for stations in placements(problem, problem.model.most_stations):
        for line_up in permutations(problem.times.workers):
            verdict = problem.check(
                {"stations": [{"worker": w, "tasks": t} for w, t in zip(line_up, stations, strict=True)]}
            )
            if not verdict.violations:
                points.add(tuple(verdict.objectives[name] for name in problem.objectives))
    if problem.weights and points:
        return [min(points, key=lambda point: (sum(w * v for w, v in zip(problem.weights, point, strict=True)), point))]
    front = []
    for point in sorted(points):
        if not any(all(map(le, other, point)) for other in front):
            front.append(point)
    return front


def exact_points(problem, solutions):
    return [tuple(each.objectives[name] for name in problem.objectives) for each in solutions]


def enumerated_front(problem):
    """The walk on its own, in short turns, with no anneal to hide a plan that it skips."""
    compiled, front = Compiled.of(problem), Front(problem)
    archive, tree = new_archive(compiled), new_tree(compiled.arrays)
    while tree.place[0] >= 0:
        advance(compiled.arrays, tree, archive, 37, np.zeros(1, np.int64))
    for row in range(archive.size[0]):
        front.add(front.check(compiled.plan(archive.station_of[row], archive.worker_at[row])))
    return exact_points(problem, front.solutions())


@pytest.mark.parametrize("seed", range(LINES))
def test_auto_and_its_walk_give_the_true_front(seed, monkeypatch):
    if seed % 3 == 0:  # as on a large line: with the beam's plan and bound
        monkeypatch.setattr("alb.line.solvers.fast.workers.auto._SMALL", -1)
    problem = random_line(seed)
    truth = true_front(problem)
    result = alb.solve(problem, "auto", time_limit=300, threads=1 + seed % 2)
    assert exact_points(problem, result.solutions) == truth
    assert result.status == ("optimal" if truth else "infeasible")
    if problem.obstacles():
        return
    assert enumerated_front(problem) == truth
    compiled = Compiled.of(problem)
    bounds = {
        "cycle_time": least_cycle(compiled.arrays) * compiled.units[0],
        "cost": least_cost(compiled.arrays) * compiled.units[2],
    }
    assert all(bound <= each.objectives[name] for name, bound in bounds.items() for each in result.solutions)


@pytest.mark.parametrize("seed", range(LINES // 3))
def test_mip_gives_the_true_front_of_cycle_time_and_cost(seed):
    problem = random_line(seed, {"objectives": ["cycle_time", "cost"]})
    truth = true_front(problem)
    result = alb.solve(problem, "mip", start_evaluations=50 * (seed % 2))
    assert exact_points(problem, result.solutions) == truth
    assert result.status == ("optimal" if truth else "infeasible")


@pytest.mark.parametrize("name", ["bisection", "breakpoints"])
def test_an_encoding_scores_a_genome_as_the_check_scores_its_plan(name):
    valid = 0
    for seed in range(LINES):
        problem = random_line(seed)
        if problem.obstacles():
            continue
        encoding = problem.encodings[name](problem)
        genomes = encoding.sample(8, np.random.default_rng(seed))
        genomes[0], genomes[1] = 0, 1
        for genome, point, violation in zip(genomes, *encoding.evaluate(genomes), strict=True):
            if violation == 0:
                verdict, valid = problem.check(encoding.decode(genome)), valid + 1
                assert not verdict.violations
                assert point == pytest.approx([float(verdict.objectives[each]) for each in problem.objectives])
    assert valid > 2 * LINES
