"""The decoder `loads`, and local search on every line."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import alb
from alb.line.plans import stations_in
from tests.line.random_lines import random_line
from tests.support import example, instance, registered


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.sampled_from(["takt", "stations", "u", "models", "people"]))
def test_loads_are_scored_as_the_check_scores_them(seed, kind):
    rng, tasks = random.Random(seed), 1 + seed % 12
    headers = {"models": ["time:A", "time:B"], "people": ["Ana", "Bo", "Cy"]}.get(kind, ["time"])
    times = {header: [rng.randint(0, 9) for _ in range(tasks)] for header in headers}
    if kind == "people":
        times["Bo"] = [rng.choice([time, time, None]) for time in times["Bo"]]
    arcs = [(a, b) for b in range(1, tasks + 1) for a in range(1, b) if rng.random() < 0.25]
    asked = {"stations": {"stations": 3}, "people": {"workers": headers, "objectives": ["cycle_time"]}}
    line = instance(times, arcs, **asked.get(kind, {"cycle_time": 12, "layout": "u" if kind == "u" else "straight"}))
    keys = line.encodings["loads"](line)
    genomes = keys.sample(6, np.random.default_rng(seed))
    keys.improve(genomes[:2], np.random.default_rng(seed))
    objectives, violation = keys.evaluate(genomes)
    assert not violation.any()
    for genome, values in zip(genomes, objectives, strict=True):
        verdict = line.check(keys.decode(genome))
        assert (verdict.violations, [verdict.objectives[name] for name in line.objectives]) == ([], values.tolist())


def test_every_genome_finds_the_packing_that_the_longest_first_misses():
    """5 + 4 leaves a gap, and so takes three stations. 5 + 3 + 2 and 4 + 3 + 3 fill two."""
    line = instance({"time": [5, 4, 3, 3, 3, 2]}, [], cycle_time=10)
    keys = line.encodings["loads"](line)
    genomes = keys.sample(30, np.random.default_rng(0))
    genomes[:, -3:] = 0.1
    assert alb.solve(line, "lcr").points == [(3,)]
    assert set(keys.evaluate(genomes).objectives[:, 0]) == {2}


def test_each_person_gets_the_work_that_only_they_do_quickly():
    times = {"Ana": [9, 9, 1, 1, 9, 9], "Bo": [9, 9, 9, 9, 1, 1], "Cy": [1, 1, 9, 9, 9, 9]}
    line = instance(times, [(task, task + 1) for task in range(1, 6)], workers=list(times), objectives=["cycle_time"])
    result = alb.solve(line, "random", generations=1, population=2)
    assert [station["worker"] for station in result.chosen.plan["stations"]] == ["Cy", "Ana", "Bo"]
    assert result.points == [(2,)]


def test_keys_that_imitate_a_plan_nearly_always_give_one_as_good():
    as_good = []
    with registered(example("mean_strain").MeanStrain):
        for line in (random_line(seed).problem() for seed in range(12)):
            if line.obstacles() or not (best := alb.solve(line, "random", generations=2).chosen):
                continue
            keys = line.encodings["keys"](line)
            genomes = keys.sample(1, np.random.default_rng(0))
            keys._imitate(stations_in(line.model, best.plan), genomes[0])
            (values,), (violation,) = keys.evaluate(genomes)
            as_good.append(
                not violation and (values <= [best.objectives[name] + 1e-6 for name in line.objectives]).all()
            )
    assert np.mean(as_good) > 0.7


@pytest.mark.parametrize("case", ["workers35_5", "setups12", "two_sided16"])
def test_local_search_betters_random_genomes_and_worsens_none(case):
    line = alb.read(case)
    keys, rng = line.encodings["keys"](line), np.random.default_rng(0)
    before = keys.evaluate(genomes := keys.sample(12, rng))
    keys.improve(genomes, rng)
    after = keys.evaluate(genomes)
    gains = (after.objectives < before.objectives).any(axis=1) | (after.violation < before.violation)
    assert gains.any()
    assert (after.violation <= before.violation).all()
    assert (after.objectives[~gains] == before.objectives[~gains]).all()


@pytest.mark.parametrize("algo", ["gp-siff", "rkga"])
def test_the_random_key_algorithms_take_local_search(algo):
    line, budget = alb.read("workers35_5", objectives=["cycle_time"]), {"generations": 2, "population": 10}
    plain, improved = (alb.solve(line, algo, encoding="bisection", local_search=rate, **budget) for rate in (0, 0.5))
    assert improved.points < plain.points
