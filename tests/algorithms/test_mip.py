import os
from fractions import Fraction

import pytest

import alb
from alb import problems
from alb.algorithms.epsilon.scip import Solver
from alb.core.run import Limits, Run
from alb.problems.simple.generator import generate
from experiments.benchmarks.hierarchical.reference import reference_fronts
from tests.algorithms.questions import answer, question
from tests.support import instance


def exactly(problem, **parameters):
    return alb.solve(problem, "mip", **{"time_limit": 1e6, "start_evaluations": 100, **parameters})


@pytest.mark.parametrize("seed", range(150))
def test_it_agrees_with_brute_force(seed):
    problem, expected = question(seed)
    result = exactly(problem, start_evaluations=[0, 2, 100][seed % 3])
    assert answer(result) == expected
    proved = "feasible" if problem.any_plan_will_do else "optimal"
    assert result.status == (proved if expected else "infeasible")


@pytest.mark.parametrize("stretch", [10**4, 10**6, 10**10])
def test_with_many_ticks_it_claims_nothing_false(stretch):
    for seed in range(15):
        problem, expected = question(seed, stretch=stretch)
        result = exactly(problem, start_evaluations=2)
        if result.status in ("optimal", "infeasible"):
            assert answer(result) == expected
        if expected and not problem.any_plan_will_do:
            names = ["weighted"] if problem.weights else problem.objectives
            for name, values in zip(names, zip(*expected, strict=True), strict=True):
                assert result.bounds[name] <= min(values)


def test_ticks_beyond_scips_tolerance_give_plans_but_no_proof():
    result = exactly(instance({"time": [3 * 10**10 + 1, 3 * 10**10, 3 * 10**10 + 2]}, stations=2))
    assert (result.status, result.points) == ("feasible", [(6 * 10**10 + 1,)])
    assert 5.9e10 < result.bounds["cycle_time"] < 6e10


@pytest.mark.parametrize(("case", "stations"), [*reference_fronts("case1"), ("case2", 4), ("case2", 9)])
def test_it_proves_the_reference_front(case, stations):
    result = exactly(alb.read(case, stations=stations))
    assert (result.status, result.points) == ("optimal", reference_fronts(case)[case, stations])


@pytest.mark.parametrize("start", [0, 100])
def test_a_weight_below_the_solvers_tolerance_still_counts(start):
    result = exactly(alb.read("case1", stations=2, weights={"cycle_time": 1e-6, "cost": 1}), start_evaluations=start)
    assert (result.status, result.points) == ("optimal", [(750, 650)])
    assert result.bounds["weighted"] == Fraction("650.00075")


def test_average_load_lets_models_make_up_for_each_other():
    # Model A needs 8 + 8 in one station, but 3 in 4 units are B: (16 + 3 * 4) / 4 = 7.
    times, settings = {"time:A": [8, 8], "time:B": [2, 2]}, {"cycle_time": 8, "demand": {"A": 1, "B": 3}}
    assert exactly(instance(times, **settings)).points == [(2,)]
    assert exactly(instance(times, load="average", **settings)).points == [(1,)]


def test_stopped_after_one_node_it_has_plans_and_true_bounds(monkeypatch):
    def one_node(solver):
        solver._model.setParams({"limits/nodes": 1, "separating/maxroundsroot": 0})
        solver._model.optimize()
        solver._run.stop()

    monkeypatch.setattr(Solver, "_optimise", one_node)
    result = exactly(alb.read("case4"))
    assert result.status == "feasible"
    assert 2600 <= result.bounds["cycle_time"] <= 2670
    assert 1500 <= result.bounds["cost"] <= 1600


def test_a_start_that_breaks_the_model_is_not_used():
    problem = instance({"time": [3, 3, 3, 3]}, stations=2)
    formulation, found = problem.formulate(), []
    formulation.complete({}, lambda: None)
    lacking = {"stations": [{"tasks": ["1"]}, {"tasks": ["2"]}]}
    solver = Solver(formulation, Run(problem, Limits()), verbose=False)
    solver.minimise(formulation.terms["cycle_time"].expression, lacking, 1e6, False, found.append)
    assert [len(station["tasks"]) for station in found[-1]["stations"]] == [2, 2]


def test_an_objective_without_a_term_is_reported_but_not_proved(monkeypatch):
    problem = alb.read("case1")
    formulate = problem.formulate

    def without_cycle_time():
        formulation = formulate()
        del formulation.terms["cycle_time"]
        return formulation

    monkeypatch.setattr(problem, "formulate", without_cycle_time)
    result = exactly(problem)
    assert (result.status, result.bounds, result.points[-1][1]) == ("feasible", {"cost": 950}, 950)


@pytest.mark.parametrize(("tasks", "settings"), [(2500, {"cycle_time": 100}), (900, {"cycle_time": 100})])
def test_a_huge_model_is_refused(tasks, settings):
    with pytest.raises(alb.InputError, match="algo=auto"):
        exactly(problems.build(generate(tasks, width=500, **settings)))


def test_costs_of_ten_million_are_proved_without_a_word_from_soplex(capfd):
    line = alb.read("case2", worker_cost={"I": 9999991, "II": 7654321}, weights={"cost": 1, "cycle_time": 1})
    result = alb.solve(line, "mip")
    assert (result.status, result.points) == ("optimal", [(480, 9999991 + 3 * 7654321)])
    os.write(2, b"heard again")
    assert capfd.readouterr().err == "heard again"
