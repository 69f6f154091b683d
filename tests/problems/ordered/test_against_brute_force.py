"""Every solver against brute force. `make fuzz` raises the number of lines."""

import os
from dataclasses import replace
from functools import cache
from operator import mul

import numpy as np
import pytest

import alb
from alb.core.run import Limits, Run
from alb.line.plans import plan_of
from alb.line.solvers.fast.arrays import Arrays
from alb.line.solvers.fast.beam.feasibility import FeasibilityTest
from alb.line.solvers.fast.beam.relaxation import RelaxingTest
from alb.line.solvers.team import Team
from tests.problems.ordered.brute import QUESTIONS, random_line, true_front
from tests.rules.lines import covers, outside_rules, value_of
from tests.support import registered

LINES = int(os.environ.get("ALB_FUZZ_ORDERED_LINES", "56"))
PARTS = [(kind, part) for kind in QUESTIONS for part in range(2)]


@pytest.fixture(autouse=True)
def with_outside_rules():
    with registered(*outside_rules()):
        yield


@cache
def front_of(kind, seed):
    return true_front(random_line(kind, seed))


def lines(kind, part, count=LINES):
    return ((seed, random_line(kind, seed).problem, front_of(kind, seed)) for seed in range(part, count, 2))


def best_of(problem, points):
    if problem.weights is None or not points:
        return sorted(points)
    return [min(sum(map(mul, problem.weights, point)) for point in points)]


@pytest.mark.parametrize("algo", ["auto", "mip"])
@pytest.mark.parametrize(("kind", "part"), PARTS)
def test_the_answer_is_proved_and_equals_brute_force(kind, part, algo):
    slow = (algo, kind) == ("mip", "setups") and LINES < 100
    for seed, problem, front in lines(kind, part, LINES // 5 if slow else LINES):
        start = {"start_evaluations": 20 * (seed % 4 < 2)} if algo == "mip" else {}
        result = alb.solve(problem, algo, time_limit=120, **start)
        points = [value_of(problem, each.objectives) for each in result.solutions]
        assert best_of(problem, points) == best_of(problem, front), seed
        assert result.status == ("infeasible" if not front else "feasible" if problem.any_plan_will_do else "optimal")


@pytest.mark.parametrize(("kind", "part"), PARTS)
def test_a_proof_from_either_end_finds_each_best_plan_and_nothing_better(kind, part):
    """On lines this small the first passes settle everything, so the proofs and the LP are asked by themselves."""
    for seed, problem, front in lines(kind, part):
        if not front or not set(problem.objectives) & {"stations", "operators"} or problem.obstacles():
            continue
        crews = "operators" in problem.objectives
        for point in front:
            values = dict(zip(problem.objectives, point, strict=True))
            arrays = Arrays.with_crews(problem) if crews else Arrays.of(problem, [1])
            arrays = replace(arrays, stations=values.get("stations", arrays.stations)) if crews else arrays
            capacity = min(problem.times.ticks.count(values.get("cycle_time", problem.cycle_time)), arrays.most_load)
            best = values["operators" if crews else "stations"]
            test = (RelaxingTest if kind == "setups" else FeasibilityTest)(arrays, Run(problem, Limits()), Team(1))
            assert test.prove(capacity, best - 1, 10**7)[0] is None, seed
            assert test.prove(capacity, best, 10**7)[1] <= best, seed
            for proof in test._proofs(capacity, best):
                while not (outcome := proof.advance(10**6)).exhaustive:
                    pass
                assert outcome.balance.cost == best, seed
                assert problem.check(plan_of(problem.model, outcome.balance.stations(arrays))).violations == [], seed


@pytest.mark.parametrize(("kind", "part"), PARTS)
def test_keys_are_scored_as_the_check_scores_their_plans_and_mostly_reach_the_best(kind, part):
    reached = []
    for seed, problem, front in lines(kind, part):
        if problem.obstacles():
            continue
        encoding = problem.encodings["keys"](problem)
        genomes = encoding.sample(300, np.random.default_rng(seed))
        genomes[0], genomes[1] = 0, 1
        scores = encoding.evaluate(genomes)
        valid = np.flatnonzero(scores.violation == 0)
        for row in valid[:8]:
            verdict = problem.check(encoding.decode(genomes[row]))
            assert verdict.violations == [], seed
            assert [verdict.objectives[name] for name in problem.objectives] == scores.objectives[row].tolist(), seed
        reached += [any(covers(scores.objectives[row], point) for row in valid) for point in front]
    assert sum(reached) > 0.85 * len(reached)
