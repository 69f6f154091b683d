import numpy as np
import pytest
from deap import tools

import alb
from alb import problems
from alb.problems.simple.generator import generate
from experiments.benchmarks.hierarchical.plain import PlainDecoder
from tests.algorithms.questions import question
from tests.support import instance


def assert_scores_are_the_checkers(problem, encoding, genomes):
    scores = encoding.evaluate(genomes)
    for genome, objectives, violation in zip(genomes, *scores, strict=True):
        if violation == 0:
            verdict = problem.check(encoding.decode(genome))
            assert verdict.violations == []
            assert objectives.tolist() == pytest.approx(
                [float(verdict.objectives[name]) for name in problem.objectives]
            )
    return scores


@pytest.mark.parametrize("name", ["keys", "stations"])
def test_scores_are_the_checkers_and_local_search_worsens_none(name):
    rng = np.random.default_rng(1)
    for seed in range(150):
        problem, _ = question(seed)
        if not problem.obstacles():
            encoding = problem.encodings[name](problem)
            genomes = encoding.sample(5, rng)
            before = assert_scores_are_the_checkers(problem, encoding, genomes)
            encoding.improve(genomes, rng)
            after, valid = assert_scores_are_the_checkers(problem, encoding, genomes), before.violation == 0
            assert not after.violation[valid].any()
            change = after.objectives[valid] - before.objectives[valid]
            # A shorter cycle may be bought with better workers.
            bought = (change[:, 0] < 0) & (problem.objectives == ("cycle_time", "cost"))
            assert ((change <= 0).all(axis=1) | bought).all()


def test_the_repair_keeps_an_optimal_plan_optimal():
    tried = 0
    for seed in range(80):
        problem, _ = question(seed)
        for solution in alb.solve(problem, "mip", start_evaluations=50, time_limit=1e6).solutions:
            encoding, stations = problem.encodings["stations"](problem), solution.plan["stations"]
            genomes, count = encoding.sample(1, np.random.default_rng(seed)), len(problem.line.tasks)
            for number, station in enumerate(stations):
                genomes[0, [problem.line.index[task] for task in station["tasks"]]] = number
                if "worker" in station:
                    genomes[0, count + number] = problem.times.workers.index(station["worker"])
            if problem.model.most_stations is problem.cycle_time is None:
                genomes[0, -1] = len(stations) - 1
            objectives, violation = encoding.evaluate(genomes)
            assert violation[0] == 0
            best = [solution.objectives[name] for name in problem.objectives]
            assert problem.any_plan_will_do or (objectives[0] <= best).all()
            tried += 1
    assert tried > 50


def test_the_compiled_repair_equals_the_plain_one():
    problem = alb.read("case4")
    encoding, plain = problem.encodings["stations"](problem), PlainDecoder(problem)
    genomes = encoding.sample(40, np.random.default_rng(1))
    lists = genomes.tolist()
    assert encoding.evaluate(genomes).objectives.tolist() == [list(plain.refilled(genes)) for genes in lists]
    assert genomes.tolist() == lists


@pytest.mark.parametrize("name", ["keys", "stations"])
@pytest.mark.parametrize(
    "settings",
    [
        {"cycle_time": 250.5, "layout": "u", "together": [[1, 300]]},
        {"stations": 40, "load": "average", "demand": {"M1": 1, "M2": 2}},
        {"stations": 10, "pinned": {120: 4, 200: 10}, "apart": [[7, 8]]},
    ],
)
def test_random_genomes_of_a_long_line_are_valid(name, settings):
    problem = problems.build(generate(300, models=2, **settings))
    encoding = problem.encodings[name](problem)
    scores = assert_scores_are_the_checkers(problem, encoding, encoding.sample(3, np.random.default_rng(1)))
    assert not scores.violation.any()


def test_a_pin_leaves_stations_empty():
    problem = instance({"time": [2, 2]}, [(1, 2)], cycle_time=4, pinned={1: 3})
    stations = alb.solve(problem, "nsga2", generations=1).solutions[0].plan["stations"]
    assert [station["tasks"] for station in stations] == [[], [], ["1", "2"]]


def test_fragment_crossover_swaps_a_head_of_the_tasks_and_a_tail_of_the_types():
    problem = alb.read("case1")
    encoding = problem.encodings["stations"](problem)
    genomes = np.array([child for _ in range(200) for child in encoding.mate([0] * 15, [1] * 15)])
    assert (genomes[0::2] + genomes[1::2] == 1).all()
    assert (np.diff(genomes[0::2, :12]) <= 0).all()
    assert (np.diff(genomes[0::2, 12:]) >= 0).all()
    assert set(genomes[0::2, :12].sum(axis=1)) == set(range(1, 12))


@pytest.mark.parametrize("indpb", [0, 0.1, 0.7, 1])
def test_the_mutation_changes_each_gene_as_mutuniformint_does(indpb):
    problem = alb.read("case1")
    encoding = problem.encodings["stations"](problem)
    highest = encoding.highest.tolist()
    ours = np.array([encoding.mutate([0] * 15, indpb)[0] for _ in range(4000)])
    deaps = np.array([tools.mutUniformInt([0] * 15, 0, highest, indpb)[0] for _ in range(4000)])
    for value in range(4):
        assert (ours == value).mean(axis=0) == pytest.approx((deaps == value).mean(axis=0), abs=0.04)
    assert (ours > 0).sum(axis=1).std() == pytest.approx((deaps > 0).sum(axis=1).std(), rel=0.06)
