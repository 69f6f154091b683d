"""Uncertain times, parallel stations and rebalancing, in every combination. `make fuzz` runs many more lines."""

import os
import random
from functools import cache
from itertools import count, islice
from operator import mul

import numpy as np
import pytest

from alb.core.errors import InputError
from alb.line.solvers.fast.beam import graph
from alb.line.solvers.fast.beam.rebalancer import Rebalancer, point_of
from tests.beam.variety import vary_the_engine
from tests.rules.lines import DRAWS, covers
from tests.rules.plant_lines import PLANT_CHOICES, PLANT_RULES, random_plant_line, true_plant_front
from tests.rules.test_against_brute_force import EXACT, SOLVERS, TEXTBOOK, solved, with_outside_rules  # noqa: F401

LINES = int(os.environ.get("ALB_FUZZ_PLANT_LINES", "8"))  # for `auto`, under each choice of rules


@cache
def answered(seed, names):
    """Most lines have one or two of the other rules too."""
    rng = random.Random(seed)
    line = random_plant_line(seed, (*names, *rng.sample(list(DRAWS), rng.choice([0, 0, 1, 1, 2]))))
    assert set(names) <= set(line.problem.kept())
    return line.problem, true_plant_front(line)


def assert_proves(problem, truth, algo, **parameters):
    result, found = solved(problem, algo, **parameters)
    if problem.weights and truth:
        found, truth = ([sum(map(mul, problem.weights, point)) for point in points] for points in (found, truth))
        truth = [min(truth)]
    status = "infeasible" if not truth else "feasible" if problem.any_plan_will_do else "optimal"
    assert (result.status, found) == (status, truth)


@pytest.fixture(autouse=True)
def answers_keep_their_limits(monkeypatch):
    """A search that returned a plan beyond its limit would claim that none lies between the two."""

    def take(self, point, answer, original=Rebalancer._take):
        assert answer[0] is None or covers(point_of(answer[0]), point)
        return original(self, point, answer)

    monkeypatch.setattr(Rebalancer, "_take", take)


@pytest.mark.parametrize("names", PLANT_CHOICES, ids="+".join)
def test_auto_equals_brute_force(names, monkeypatch):
    for seed in {*range(LINES), 851}:  # on that one, a last station draws on more homes than its bound allows for
        vary_the_engine(monkeypatch, random.Random(seed))
        assert_proves(*answered(seed, names), "auto")


@pytest.mark.parametrize("names", PLANT_CHOICES, ids="+".join)
@pytest.mark.parametrize("algo", ["mip", "cpsat"])
def test_an_exact_model_equals_brute_force(algo, names):
    for seed in range(LINES // 6):
        assert_proves(*answered(seed, names), algo, start_evaluations=seed % 2 * 40)


@pytest.mark.parametrize("algo", [name for name in SOLVERS if name not in (*EXACT, *TEXTBOOK)])
@pytest.mark.parametrize("names", PLANT_CHOICES, ids="+".join)
def test_a_metaheuristic_keeps_the_rules(names, algo):
    plans, lines = 0, (answered(seed, names) for seed in count())
    for problem, truth in islice(((problem, truth) for problem, truth in lines if truth), LINES // 6):
        result, found = solved(problem, algo)
        assert all(problem.check(each.plan).violations == [] for each in result.solutions)
        assert all(any(covers(best, point) for best in truth) for point in found)
        plans += bool(found)
    assert plans >= LINES // 12


@pytest.mark.parametrize("algo", TEXTBOOK)
@pytest.mark.parametrize("name", PLANT_RULES)
def test_the_textbook_refuses(name, algo):
    lines = (random_plant_line(seed, (name,)).problem for seed in count())
    with pytest.raises(InputError, match="do not cover"):
        solved(next(each for each in lines if each.cycle_time and not (each.model.u_shaped or each.obstacles())), algo)


def test_the_comparison_fails_when_tasks_of_different_stations_may_change_places(monkeypatch):
    monkeypatch.setattr(graph, "_dominance_classes", lambda arrays: np.zeros(arrays.tasks, np.int64))
    with pytest.raises(AssertionError):
        for seed in range(200):
            line = random_plant_line(seed, ("rebalancing",))
            assert_proves(line.problem, true_plant_front(line), "auto")
