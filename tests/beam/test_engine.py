import csv
import random
from itertools import combinations

import numpy as np
import pytest

import alb
from alb import problems
from alb.core.blocks import Blocks
from alb.core.line import Line
from alb.core.paths import CONF
from alb.core.restrictions import Restrictions
from alb.core.run import Limits, Run
from alb.line.solvers.fast.arrays import Arrays
from alb.line.solvers.fast.beam import capacity_bounds
from alb.line.solvers.fast.beam.bounds import Bounds
from alb.line.solvers.fast.beam.configurations import Configuration
from alb.line.solvers.fast.beam.feasibility import FeasibilityTest
from alb.line.solvers.fast.beam.graph import FRONT, graph_of
from alb.line.solvers.fast.beam.packing import Packing
from alb.line.solvers.team import Team
from alb.problems.simple.generator import generate

NO_HALT = np.zeros(1, np.int64)


def arrays_of(times, costs, arcs, stations=None):
    count = times.shape[1]
    restrictions = Restrictions(Line(tuple(map(str, range(count))), tuple(arcs), tuple(range(count))))
    return Arrays(times, costs, restrictions, Blocks.single(restrictions), stations)


def random_arrays(rng, count, workers=1, models=1, density=0.1, stations=None, shortest=0):
    times = np.array(
        [[[rng.randint(shortest, 20) for _ in range(models)] for _ in range(count)] for _ in range(workers)]
    )
    arcs = [arc for arc in combinations(range(count), 2) if rng.random() < density]
    costs = np.array([rng.randint(1, 50) for _ in range(workers)])
    return arrays_of(times, costs - (costs.min() if stations else 0), arcs, stations=stations)


def feasibility(arrays, **limits):
    run = Run(alb.read("case1"), Limits(**limits))
    return FeasibilityTest(arrays, run, Team(run.limits.threads))


@pytest.mark.parametrize("case", ["case1", "case2"])
def test_the_proven_fronts_are_found_and_proved(case):
    with (CONF / "reference/hierarchical_fronts.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["case"] == case and row["status"] == "proven"]
    assert rows
    for stations in {row["stations"] for row in rows}:
        front = sorted((int(row["cycle_time"]), int(row["cost"])) for row in rows if row["stations"] == stations)
        result = alb.solve(alb.read(case, stations=stations), time_limit=600)
        assert (result.status, result.points) == ("optimal", front)


@pytest.mark.parametrize("seed", range(25))
def test_no_station_can_hold_more_weight_than_its_price(seed):
    rng = random.Random(seed)
    arrays, capacity = random_arrays(rng, 8, rng.randint(1, 3), rng.randint(1, 2), density=0), rng.randint(20, 45)
    space = capacity_bounds.CapacityBounds.of(arrays)
    bounds = Bounds.of(arrays, space, capacity)
    for price_list, prices in enumerate(space.prices):
        packing = Packing(arrays, graph_of(arrays), capacity, NO_HALT)
        bounds = bounds.plus(packing.weights(prices), price_list)
    loads = np.array([[subset >> task & 1 for task in range(8)] for subset in range(256)])
    for worker, times in enumerate(arrays.times):
        heaviest = (loads[(loads @ times <= capacity).all(axis=1)] @ bounds.weights.T).max(axis=0)
        assert (heaviest <= space.prices[bounds.price_of, worker] + 1e-9).all()


def test_the_packing_lp_sees_that_precedence_keeps_tasks_apart():
    # In the chain 3, 8, 3, 8, 3 the short tasks fit one station of 10, but a long one always lies between them.
    chain = [(0, 1), (1, 2), (2, 3), (3, 4)]
    arrays = arrays_of(np.array([3, 8, 3, 8, 3]).reshape(1, 5, 1), np.ones(1, np.int64), chain)
    weights = Packing(arrays, graph_of(arrays), 10, NO_HALT).weights(np.ones(1))
    assert weights.sum() == pytest.approx(5)


@pytest.mark.parametrize("stations", [None, 4])
def test_a_coarse_grid_of_costs_never_understates_the_room(monkeypatch, stations):
    arrays = random_arrays(random.Random(3), 6, workers=3, stations=stations)
    fine = capacity_bounds.CapacityBounds.of(arrays)
    monkeypatch.setattr(capacity_bounds, "_MOST_CELLS", 30)
    coarse = capacity_bounds.CapacityBounds.of(arrays)
    assert fine.grid == 1 < coarse.grid
    assert (coarse.table[:, :, np.arange(arrays.most_cost + 1) // coarse.grid] >= fine.table - 1e-9).all()


@pytest.mark.parametrize("seed", range(4))
def test_two_threads_prove_the_same_optimum_and_little_memory_proves_nothing(seed):
    arrays, wide = random_arrays(random.Random(seed), 22, models=2, shortest=6), Configuration(FRONT, 50_000)
    outcomes = []
    for limits in ({}, {"threads": 2}, {"memory_limit": 1e-5}):
        asking = feasibility(arrays, **limits)
        balance, least = asking.probe(33, arrays.most_cost, wide)
        outcomes.append((balance.cost, least))
    optimum = outcomes[0][0]
    assert outcomes[:2] == [(optimum, optimum)] * 2
    assert outcomes[2][0] >= optimum >= outcomes[2][1] == asking.least_budget(33)


def test_sets_of_several_words_work():
    # 150 tasks in a line that was cut from 30 full stations.
    rng = random.Random(1)
    cuts = [[0, *sorted(rng.sample(range(1, 100), 4)), 100] for _ in range(30)]
    times = np.diff(cuts).reshape(1, 150, 1)
    arcs = [(task, task + step) for task in range(140) for step in (2, 7) if rng.random() < 0.7]
    arrays = arrays_of(times, np.ones(1, np.int64), arcs)
    balance, least = feasibility(arrays).probe(100, 30, Configuration(FRONT, 500, early_first=0.03))
    assert (balance.cost, least, balance.peak) == (30, 30, 100)
    assert all(balance.station_of[a] <= balance.station_of[b] for a, b in arcs)


@pytest.mark.parametrize(
    "settings", [{"cycle_time": 130}, {"stations": 4, "models": 2}, {"cycle_time": 150, "layout": "u"}]
)
def test_the_exact_model_agrees_on_lines_too_long_for_brute_force(settings):
    instance = problems.build(generate(14, seed=2, width=4, apart=[[3, 5]], pinned={6: 3}, **settings))
    ours, exact = (alb.solve(instance, algo, time_limit=600) for algo in ("auto", "mip"))
    assert (ours.status, exact.status, ours.points) == ("optimal", "optimal", exact.points)
