"""The parts of a proof, each against a plain count of all that is possible."""

import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import alb
from alb.core.exact import NEVER
from alb.kernels.bit_sets import pack
from alb.line.solvers.fast.beam import proof
from alb.line.solvers.fast.beam.configurations import Configuration
from alb.line.solvers.fast.beam.dominance import undominated
from alb.line.solvers.fast.beam.graph import FRONT, graph_of
from alb.line.solvers.fast.beam.packing import Packing
from tests.beam.test_engine import NO_HALT, arrays_of, feasibility, random_arrays


@given(st.integers(0, 10**6), st.sampled_from([5, 63, 64, 70]), st.sampled_from([0, 2, 70]))
def test_exactly_the_dominated_states_are_dropped(seed, tasks, workers):
    rng = np.random.default_rng(seed)
    left = np.zeros((150, tasks + workers), bool)
    for columns in (rng.choice(tasks, 7), tasks + np.array([0, 1, 64, 65])[: min(workers, 4)]):
        left[:, columns] = rng.random((150, len(columns))) < 0.5
    left = np.unique(left, axis=0)
    spent = rng.integers(0, 3, len(left))
    fixed = (np.arange(tasks + workers) >= tasks) | (rng.random(tasks + workers) < seed % 2 / 4)

    def covers(a, b):
        same_crew = (left[a, fixed] == left[b, fixed]).all()
        return a != b and same_crew and spent[a] <= spent[b] and (left[a] <= left[b]).all()

    expected = [b for b in range(len(left)) if not any(covers(a, b) for a in range(len(left)))]
    assert undominated(pack(left), spent, tasks, fixed, NO_HALT).tolist() == expected


def possible_loads(arrays, worker, capacity):
    """Those that fit, and that leave out no task between two of their own."""
    after = np.eye(arrays.tasks, dtype=int)
    for tail, head in sorted(arrays.blocks.arcs, reverse=True):
        after[tail] |= after[head]
    loads = np.array(list(product([0, 1], repeat=arrays.tasks)))
    closed = (((loads @ after > 0) & (loads @ after.T > 0)) == loads).all(axis=1)
    return loads[closed & (loads @ np.minimum(arrays.times[worker], 999) <= capacity).all(axis=1)]


@pytest.mark.parametrize("seed", range(25))
def test_a_named_workers_limit_is_the_weight_of_the_heaviest_load(seed):
    rng = random.Random(seed)
    arrays = random_arrays(rng, 9, workers=3, density=rng.choice([0, 0.2, 0.5]), stations=3)
    arrays.times[rng.randrange(3), rng.randrange(9)] = NEVER
    arrays, capacity = replace(arrays, named=True, costs=np.zeros(3, np.int64)), rng.randint(20, 35)
    left = np.array([rng.random() for _ in range(12)]) if seed % 2 else None
    weights, limits = Packing(arrays, graph_of(arrays), capacity, NO_HALT).named_weights(left)
    assert weights.sum() > 0
    assert limits == pytest.approx([(possible_loads(arrays, each, capacity) @ weights).max() for each in range(3)])


def test_the_lp_sees_that_a_named_worker_stands_at_only_one_station():
    # The first worker takes 1 for each task and the second 3. In a cycle of 5 they do 5 + 1 of the 7 tasks.
    times = np.array([[1] * 7, [3] * 7]).reshape(2, 7, 1)
    arrays = replace(arrays_of(times, np.zeros(2, np.int64), [], stations=2), named=True)
    weights, limits = Packing(arrays, graph_of(arrays), 5, NO_HALT).named_weights()
    assert weights.sum() / limits.sum() == pytest.approx(7 / 6, rel=1e-3)


def proved(arrays, capacity, budget, **limits):
    asking = feasibility(arrays, **limits)
    for turn in range(40):
        balance, least = asking.prove(capacity, budget, 2**turn)
        if least > budget or (balance and balance.cost == least):
            return least
    return None


@pytest.mark.parametrize("seed", range(4))
def test_a_proof_in_small_pieces_agrees_with_one_wide_pass(seed, monkeypatch):
    monkeypatch.setattr(proof, "_FIRST_WIDTH", 1)
    monkeypatch.setattr(proof, "_DESCENDANTS", 1e4)
    arrays = random_arrays(random.Random(seed), 22, models=2, shortest=6)
    balance, optimum = feasibility(arrays).probe(33, arrays.most_cost, Configuration(FRONT, 50_000))
    assert balance.cost == optimum
    assert [proved(arrays, 33, optimum, threads=threads) for threads in (1, 2, 3)] == [optimum] * 3
    assert proved(arrays, 33, optimum - 1, threads=2) == optimum


def test_a_proof_that_outgrows_its_memory_claims_nothing():
    arrays = random_arrays(random.Random(0), 22, models=2, shortest=6)
    optimum = feasibility(arrays).probe(33, arrays.most_cost, Configuration(FRONT, 50_000))[1]
    assert proved(arrays, 33, optimum + int(arrays.costs[0]), memory_limit=1e-5) is None


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_gives_the_same_plans_again(threads):
    line = alb.read("case4", stations=3)
    first, again = (alb.solve(line, time_limit=600, threads=threads) for _ in range(2))
    assert (first.status, first.solutions, first.evaluations) == ("optimal", again.solutions, again.evaluations)
