"""`optimal` and `infeasible` are proofs, so each must agree with brute force. `make fuzz` runs many more lines."""

import os
import random
from fractions import Fraction

import pytest

import alb
from tests.beam.brute import brute_front, random_toy
from tests.beam.variety import vary_the_engine

LINES = int(os.environ.get("ALB_FUZZ_LINES", "75"))
TYPES = ["I", "II", "III", "IV"]


@pytest.fixture
def lines(monkeypatch):
    def each():
        for seed in range(LINES):
            rng = random.Random(seed)
            vary_the_engine(monkeypatch, rng)
            yield seed, rng

    return each()


def solved(instance, expected, seed):
    result = alb.solve(instance, time_limit=600)
    assert result.status == ("optimal" if expected else "infeasible"), seed
    return sorted(tuple(each.objectives[name] for name in instance.objectives) for each in result.solutions)


def a_capacity(rng, front):
    """At or just under a point of the front, where a wrong bound would show."""
    return max(1, rng.choice(front)[0] - rng.randint(0, 1)) if front else 5


@pytest.mark.parametrize("layout", ["straight", "u"])
def test_the_classic_line_in_every_mode(lines, layout):
    for seed, rng in lines:
        toy = random_toy(rng, u_shaped=layout == "u")
        toy.costs = [1]
        front = brute_front(toy)
        capacity, stations = a_capacity(rng, front), rng.randint(1, 5)
        whole = sorted((count, peak) for peak, count in front)
        fewest = [(count,) for count, peak in whole if peak <= capacity][:1]
        shortest = [(peak,) for peak, count in front if count <= stations][:1]
        for settings, expected in [({}, whole), ({"cycle_time": capacity}, fewest), ({"stations": stations}, shortest)]:
            assert solved(toy.instance(["time"], layout=layout, **settings), expected, seed) == expected, seed
        both = alb.solve(toy.instance(["time"], layout=layout, cycle_time=capacity, stations=stations), time_limit=600)
        assert both.status == ("feasible" if shortest and shortest[0][0] <= capacity else "infeasible"), seed


def test_worker_types_on_a_line_of_fixed_length(lines):
    for seed, rng in lines:
        toy, stations = random_toy(rng, workers=rng.randint(1, 3)), rng.randint(1, 4)
        names = TYPES[: len(toy.costs)]
        settings = {"worker_cost": dict(zip(names, toy.costs, strict=True)), "stations": stations}
        front = brute_front(toy, stations)
        assert solved(toy.instance(names, **settings), front, seed) == front, seed

        capacity = a_capacity(rng, front)
        cheapest = [(cost,) for peak, cost in front if peak <= capacity][-1:]
        assert solved(toy.instance(names, cycle_time=capacity, **settings), cheapest, seed) == cheapest, seed

        weights = rng.choice([(1, 1), (1, 3), (1, 0), (0, 1), (1, Fraction(1, 10**6)), (Fraction(1, 10**6), 1)])
        weighted = toy.instance(names, weights={"cycle_time": weights[0], "cost": weights[1]}, **settings)
        sums = [
            min((weights[0] * peak + weights[1] * cost for peak, cost in points), default=None)
            for points in (solved(weighted, front, seed), front)
        ]
        assert sums[0] == sums[1], seed


def test_worker_types_with_any_number_of_stations(lines):
    for seed, rng in lines:
        toy = random_toy(rng, workers=rng.randint(1, 3))
        names, front = TYPES[: len(toy.costs)], brute_front(toy)
        capacity = a_capacity(rng, front)
        cheapest = [(cost,) for peak, cost in front if peak <= capacity][-1:]
        instance = toy.instance(names, worker_cost=dict(zip(names, toy.costs, strict=True)), cycle_time=capacity)
        assert solved(instance, cheapest, seed) == cheapest, seed


def test_named_workers(lines):
    for seed, rng in lines:
        toy = random_toy(rng, workers=rng.randint(1, 4), models=1, named=True)
        names = TYPES[: len(toy.costs)]
        shortest = [(peak,) for peak, _ in brute_front(toy, len(names))][:1]
        instance = toy.instance(names, problem="workers", workers=names, objectives=["cycle_time"])
        assert solved(instance, shortest, seed) == shortest, seed
