"""Small random lines with models, both limits, zoning and pins: each method against all plans, one by one."""

import os
import random
from functools import cache
from itertools import combinations

import numpy as np
import pytest

import alb
from alb.core.exact import NEVER
from alb.problems.helpers.arrays import Compiled
from alb.problems.helpers.branch_and_bound import BranchAndBound
from tests.problems.zoned import placements, random_rules
from tests.support import instance

LINES = int(os.environ.get("ALB_RANDOM_LINES", "90"))


def random_line(seed):
    rng = random.Random(seed)
    tasks, staff = rng.randint(1, 6), [f"w{number}" for number in range(rng.choice((1, 2, 3, 3, 4, 4)))]
    headers = rng.choice((["time"], ["time"], ["time:A", "time:B"]))
    numbers = {header: [rng.randint(0, 9) for _ in range(tasks)] for header in headers}
    numbers["saving"] = [rng.randint(0, max(times)) for times in zip(*numbers.values(), strict=True)]
    skill = rng.choice((0.3, 0.6, 1))
    skilled = tuple(tuple(w for w in staff if rng.random() < skill) or (rng.choice(staff),) for _ in range(tasks))
    arcs, settings = random_rules(rng, tasks, 3)
    settings |= {
        "cycle_time": rng.choice((7, 9, "10.5", 14)),
        "station_cost": rng.choice((0, 3, 20)),
        "helper_salary": rng.choice((0, 1, "2.5", 30)),
        "salary": {worker: rng.randint(0, 9) for worker in staff},
        "max_assignments": rng.choice((None, None, None, 2, 3, 4)),
        "max_people": rng.choice((None, None, None, 1, 2, 3)),
    }
    return instance(numbers, arcs, {"skilled": skilled}, **settings)


def subsets(items):
    return [subset for size in range(len(items) + 1) for subset in combinations(items, size)]


def least_cost(problem):
    settings, line, table = problem.settings, problem.line, problem.case.table
    times = list(table.under("time").values())

    def fits(tasks, helped):
        loads = [sum(max(0, column[t] - table.numbers["saving"][t] * (t in helped)) for t in tasks) for column in times]
        return max(loads) <= settings.cycle_time and len(tasks) + len(helped) <= (settings.max_assignments or 99)

    @cache
    def staffings(names):
        tasks = [line.index[name] for name in names]
        helpers = min((len(helped) for helped in subsets(tasks) if fits(tasks, helped)), default=999)
        return [
            (set(crew), settings.station_cost + helpers * settings.helper_salary + sum(map(settings.salary.get, crew)))
            for crew in subsets(list(settings.salary))
            if len(crew) + helpers <= (settings.max_people or 99)
            and all(set(crew) & set(table.lists["skilled"][task]) for task in tasks)
        ]

    def totals(stations, hired):
        if not stations:
            yield 0
            return
        for crew, cost in staffings(tuple(stations[0])):
            if not crew & hired:
                yield from (cost + rest for rest in totals(stations[1:], hired | crew))

    last_pin = max(problem.restrictions.pinned.values(), default=0)
    counts = range(1, min(len(line.tasks), len(settings.salary)) + last_pin + 1)
    tight = (each for count in counts for each in placements(problem, count) if all(each[last_pin:]))
    return min((total for stations in tight for total in totals(stations, set())), default=None)


def walked_cost(problem):
    """The walk on its own, in short turns and with a tiny memory, with no anneal to hide a plan that it skips."""
    compiled, ceiling = Compiled.of(problem), NEVER
    exact = BranchAndBound(compiled.arrays, 500)
    while not exact.finished:
        if layout := exact.advance(ceiling, 37, np.zeros(1, np.int64))[0]:
            verdict = problem.check(compiled.plan(layout))
            assert not verdict.violations
            ceiling = int(verdict.objectives["cost"] / compiled.unit)
    return None if ceiling == NEVER else ceiling * compiled.unit


@pytest.mark.parametrize("seed", range(LINES))
def test_auto_its_walk_and_mip_find_the_least_cost(seed):
    problem = random_line(seed)
    truth = least_cost(problem)
    for algo, options in (("auto", {"threads": 1 + seed % 2}), ("mip", {"start_evaluations": 50 * (seed % 2)})):
        result = alb.solve(problem, algo, time_limit=300, **options)
        assert [each.objectives["cost"] for each in result.solutions] == ([] if truth is None else [truth]), algo
        assert result.status == ("infeasible" if truth is None else "optimal")
    if not problem.obstacles():
        assert walked_cost(problem) == truth
    if truth is not None:
        compiled = Compiled.of(problem)
        assert min(compiled.floors().values()) * compiled.unit <= truth


@pytest.mark.parametrize("name", ["crews", "keys"])
def test_an_encoding_scores_a_genome_as_the_check_scores_its_plan(name):
    valid = 0
    for seed in range(LINES):
        problem = random_line(seed)
        if problem.obstacles():
            continue
        encoding = problem.encodings[name](problem)
        genomes = encoding.sample(8, np.random.default_rng(seed))
        for genome, point, violation in zip(genomes, *encoding.evaluate(genomes), strict=True):
            if violation == 0:
                verdict, valid = problem.check(encoding.decode(genome)), valid + 1
                assert not verdict.violations
                assert point[0] == pytest.approx(float(verdict.objectives["cost"]))
    assert valid > 2 * LINES
