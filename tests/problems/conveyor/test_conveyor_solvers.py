import os
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import alb
from alb.core.exact import NEVER
from alb.problems.conveyor.arrays import Compiled, length_of
from alb.problems.conveyor.branch_and_bound import BranchAndBound, launch_orders
from alb.problems.conveyor.check import stretch
from alb.problems.conveyor.lp import total_length
from experiments.benchmarks.uline_conveyor import instance as named
from tests.problems.conveyor.brute import Toy
from tests.support import instance

LINES = int(os.environ.get("ALB_FUZZ_LINES", "30"))


@pytest.mark.parametrize("seed", range(LINES))
def test_auto_mip_and_the_proof_alone_agree_with_enumeration(seed):
    toy = Toy(seed)
    problem, least = toy.problem(), toy.least_cost()
    for algo, parameters in (("auto", {}), ("mip", {"start_evaluations": seed % 2 * 3})):
        result = alb.solve(problem, algo, time_limit=600, **parameters)
        assert [each.objectives["cost"] for each in result.solutions] == ([] if least is None else [least])
        assert result.status == ("infeasible" if least is None else "optimal")
    if least is not None:  # annealing finds these optima by itself, which would hide a proof that prunes too much
        compiled = Compiled.of(problem)
        assert compiled.floor(compiled.counts[0]) * compiled.unit <= least
        for ceiling in (NEVER, int(least / compiled.unit) + 1):
            found = BranchAndBound(compiled, 1e6).advance(ceiling, 10**8, np.zeros(1, np.int64))
            plan = problem.plan_of(found.sequence.tolist(), found.station_of.tolist())
            assert problem.check(plan).objectives["cost"] == found.cost * compiled.unit == least


@pytest.mark.parametrize(
    ("case", "cost"),
    [
        ("conveyor4", 4428),
        ("conveyor6", 829.5),
        ("conveyor4-free", 4081),
        ("conveyor6-free", 765),
        ("conveyor16", 4291),
    ],
)
def test_auto_proves_the_references(case, cost):
    result = alb.solve(named(case), time_limit=600, threads=1 + (case == "conveyor16"))
    assert (result.status, result.points) == ("optimal", [(cost,)])


def test_mip_proves_conveyor6():
    result = alb.solve(alb.read("conveyor6"), "mip", time_limit=600)
    assert (result.status, result.points) == ("optimal", [(829.5,)])


def test_a_proof_that_runs_out_of_memory_claims_nothing():
    exact = BranchAndBound(Compiled.of(alb.read("conveyor16")), memory=1000)
    exact.advance(NEVER, 10**8, np.zeros(1, np.int64))
    assert exact.hopeless
    assert not exact.finished


@pytest.mark.parametrize(
    ("models", "count"), [([0], 1), ([0, 1, 2, 3], 3), ([0, 0, 1, 2, 2], 4), ([0, 0, 0, 1, 1, 1], 3)]
)
def test_there_is_one_launch_order_for_each_bracelet(models, count):
    assert len(list(launch_orders(models))) == count


@given(st.lists(st.integers(0, 14), min_size=1, max_size=7), st.integers(1, 10))
def test_the_closed_form_equals_the_lp(works, interval):
    length = total_length([works], interval)
    assert (length is None) == (sum(works) > interval * len(works))
    if length is not None:
        problem = instance({"time": [1]}, launch_interval=interval, station_cost=0)
        assert stretch(problem, list(map(Fraction, works))).length == pytest.approx(length)
        assert length_of.py_func(works, range(len(works)), interval) == pytest.approx(length)


@pytest.mark.parametrize("name", ["keys", "segments", "segments-lp"])
def test_scores_are_those_of_the_decoded_plan_valid_or_not(name):
    rng, kinds = np.random.default_rng(1), []
    for problem in (alb.read("conveyor48"), alb.read("conveyor6"), *(Toy(seed).problem() for seed in range(20))):
        if problem.obstacles():
            continue
        encoding = problem.encodings[name](problem)
        genomes = encoding.sample(6, rng)
        for _ in range(0 if name == "keys" else 10):
            encoding.mate(genomes, 0.5, rng)
            encoding.mutate(genomes, 0.5, rng)
        for genome, (cost,), violation in zip(genomes, *encoding.evaluate(genomes), strict=True):
            verdict = problem.check(encoding.decode(genome))
            assert bool(violation) == bool(verdict.violations)
            assert all("falls ever further behind" in each for each in verdict.violations)
            assert cost == pytest.approx(float(verdict.objectives["cost"]))
            kinds.append(bool(violation))
    assert min(kinds.count(True), kinds.count(False)) > 5


def test_each_phase_allows_one_more_kind_of_duplication():
    problem, rng = alb.read("conveyor16b"), np.random.default_rng(1)
    encoding = problem.encodings["segments"](problem)
    genomes, seen = encoding.sample(20, rng), []
    for phase in range(3):
        encoding.phase = phase
        for _ in range(30):
            encoding.mate(genomes, 0.9, rng)
            encoding.mutate(genomes, 0.5, rng)
            encoding.move(genomes, rng)
        plans = [encoding.decode(genome) for genome in genomes]
        routes = [
            {
                (model, str([each["units"][unit] for each in plan["stations"]]))
                for unit, model in enumerate(plan["sequence"])
            }
            for plan in plans
        ]
        seen.append((any(problem.check(plan).figures["duplication"] for plan in plans), max(map(len, routes)) > 3))
    assert seen == [(False, False), (True, False), (True, True)]


@pytest.mark.parametrize("case", ["conveyor6", "conveyor6-free", "conveyor4-free"])
def test_scip_admits_any_valid_plan_as_its_start(case):
    problem = named(case)
    keys = problem.encodings["keys"](problem)
    genomes = keys.sample(12, np.random.default_rng(1))
    valid = genomes[keys.evaluate(genomes).violation == 0]
    assert len(valid) > 3
    formulation = problem.formulate()
    formulation.complete({}, lambda: None)
    for plan in map(keys.decode, valid):
        solution, term = formulation.model.createSol(), formulation.terms["cost"]
        for variable, value in formulation.start(plan):
            formulation.model.setSolVal(solution, variable, value)
        assert formulation.model.checkSol(solution, original=True)
        assert round(solution[term.expression]) * term.unit == problem.check(plan).objectives["cost"]
