import random

import numpy as np
import pytest

import alb
from alb import problems
from alb.algorithms.evolution.variation import redraw_keys
from alb.problems.simple.generator import generate
from experiments.benchmarks.hierarchical.reference import reference_fronts
from tests.algorithms.questions import answer, question

both = pytest.mark.parametrize("algo", ["nsga2", "moga"])


@both
@pytest.mark.parametrize("encoding", ["stations", "keys"])
def test_they_reach_the_brute_force_answer_on_small_lines(algo, encoding):
    for seed in range(40):
        problem, expected = question(seed, tasks=5)
        result = alb.solve(problem, algo, encoding=encoding, generations=21, mutation_rate=0.3)
        assert answer(result) == expected, seed
        assert result.status != "optimal"


@pytest.mark.parametrize("stations", [2, 3, 4, 5])
def test_nsga2_finds_the_fronts_of_case1(stations):
    result = alb.solve(alb.read("case1", stations=stations), "nsga2", generations=100)
    assert result.points == reference_fronts("case1")["case1", stations]


@pytest.mark.parametrize(("weights", "point"), [((1e-6, 1), (750, 650)), ((1, 1e-6), (600, 700))])
def test_moga_minimises_the_weighted_sum(weights, point):
    problem = alb.read("case1", stations=2, weights=dict(zip(("cycle_time", "cost"), weights, strict=True)))
    assert alb.solve(problem, "moga", generations=30).points == [point]


def test_without_weights_moga_reaches_both_ends():
    points = alb.solve(alb.read("case2"), "moga", generations=140).points
    assert (points[0], points[-1]) == ((340, 1400), (480, 1250))


@both
@pytest.mark.parametrize("population", [2, 5, 10, 25])
@pytest.mark.parametrize("survive", [None, "selNSGA2"])
def test_any_population_works_and_the_seed_decides(algo, population, survive):
    def plans(seed):
        result = alb.solve(alb.read("case3"), algo, seed=seed, population=population, generations=9, survive=survive)
        assert result.evaluations == 10 * population
        return [solution.plan for solution in result.solutions]

    state = random.getstate()
    assert plans(1) == plans(1) != plans(2)
    assert random.getstate() == state


@both
def test_each_stop_rule_ends_a_run(algo):
    def evaluations(**rule):
        return alb.solve(alb.read("case1"), algo, **{"population": 10, "generations": None, **rule}).evaluations

    assert evaluations(evaluations=500) == 500
    assert 60 <= evaluations(stall=5) < 1000
    assert evaluations(time_limit=0.05) >= 10
    with pytest.raises(alb.InputError, match="nothing would end"):
        evaluations()


@pytest.mark.parametrize("encoding", ["stations", "keys"])
def test_local_search_shortens_the_cycle_where_nothing_else_varies(encoding):
    problem = problems.build(generate(60, stations=20, models=3))
    still = {"population": 4, "generations": 10, "crossover_rate": 0, "mutation_rate": 0, "encoding": encoding}
    without, with_it = (
        sum(alb.solve(problem, "nsga2", seed=seed, local_search=chance, **still).points[0][0] for seed in range(5))
        for chance in (0, 1)
    )
    assert with_it < without


def test_a_population_beyond_the_memory_limit_is_refused():
    with pytest.raises(alb.InputError, match="memory_limit"):
        alb.solve(alb.read("case4"), "nsga2", population=100_000, memory_limit=0.1)


def test_the_logbook_has_a_line_for_each_generation(capsys):
    alb.solve(alb.read("case1"), "nsga2", population=10, generations=2, verbose=True)
    lines = [line.split() for line in capsys.readouterr().err.splitlines()]
    assert lines[0][:6] == ["generation", "evaluations", "valid", "archive", "cycle_time.min", "cycle_time.avg"]
    assert [line[:2] for line in lines[1:]] == [["0", "10"], ["1", "20"], ["2", "30"]]


def test_keys_are_drawn_anew_at_the_rate():
    mutants = np.array([redraw_keys([2.0] * 50, 0.1)[0] for _ in range(2000)])
    assert (mutants < 1).mean(axis=0) == pytest.approx([0.1] * 50, abs=0.025)


def test_a_long_logbook_is_thinned_evenly_and_keeps_both_ends():
    result = alb.solve(alb.read("case1"), "nsga2", population=6, generations=203)
    assert [record["generation"] for record in result.logbook] == [*range(0, 203, 4), 203]
    last = result.logbook[-1]
    assert (last["cycle_time.min"], last["cost.min"]) == (result.points[0][0], result.points[-1][1])
    assert last["cost.min"] <= last["cost.avg"] <= last["cost.max"]


def test_random_sampling_spends_exactly_its_budget():
    result = alb.solve(alb.read("case1"), "random", evaluations=1234)
    assert (result.evaluations, result.points) == (1234, reference_fronts("case1")["case1", 3])
