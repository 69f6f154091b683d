import json
import os

import numpy as np
import pytest

import alb
from alb.core.paths import CONF
from alb.core.run import Limits, Run
from alb.problems.uline.archive import ParetoArchive
from alb.problems.uline.arrays import summed
from alb.problems.uline.bounds import least_cost
from alb.problems.uline.branch_and_bound import proof
from tests.problems.uline.brute import Toy

LINES = int(os.environ.get("ALB_FUZZ_LINES", "20"))


def exact_points(solutions):
    return [(each.objectives["balance"], each.objectives["cost"]) for each in solutions]


@pytest.mark.parametrize("seed", range(LINES))
def test_auto_and_the_proof_alone_agree_with_enumeration(seed):
    toy = Toy(seed, 4 + seed % 2)
    problem, front = toy.problem(), toy.front()
    result = alb.solve(problem, time_limit=600)
    assert exact_points(result.solutions) == front
    assert result.status == ("optimal" if front else "infeasible")
    if not front:
        return
    assert least_cost(problem) <= front[-1][1]
    assert problem.balance_floor(problem.station_counts()[0]) <= front[0][0]
    # Annealing finds these small fronts by itself, which would hide a proof that prunes too much.
    run = Run(problem, Limits())
    assert any(proof(ParetoArchive(problem, run), 1e8))
    assert exact_points(run.front.solutions()) == front

    weighted = alb.solve(toy.problem(weights={"balance": 7, "cost": "0.1"}), time_limit=600)
    assert weighted.bounds["weighted"] == min(7 * balance + cost / 10 for balance, cost in front)
    assert alb.solve(toy.problem(objectives=["cost"]), time_limit=600).bounds == {"cost": front[-1][1]}


@pytest.mark.parametrize("seed", range(LINES // 2))
def test_mip_agrees_with_enumeration(seed):
    toy = Toy(1000 + seed, 4)
    result, front = alb.solve(toy.problem(), "mip", start_evaluations=seed % 2 * 3, time_limit=600), toy.front()
    assert exact_points(result.solutions) == front
    assert result.status == ("optimal" if front else "infeasible")


@pytest.mark.parametrize("seed", range(LINES // 2))
def test_every_tariff_is_a_lower_bound_for_every_balance(seed):
    toy = Toy(2000 + seed, 4)
    problem = toy.problem()
    if problem.obstacles():
        return
    archive, entries = ParetoArchive(problem, Run(problem, Limits())), []
    for stations in list(toy.balances())[::3]:
        station_of = np.array(
            [next(at for at, tasks in enumerate(stations) if task in tasks) for task in range(toy.count)]
        )
        entries.append(archive.enter(station_of))
        assert entries[-1].cost == float(toy.point(stations)[1])
    for one in entries:
        assert all(
            other.multiplier.bound(archive.arrays, *summed(archive.arrays, one.station_of)) <= one.cost + 1e-9
            for other in entries
        )


@pytest.mark.parametrize("algo", ["auto", "mip"])
def test_the_reference_of_uline5_is_found_and_proved(algo):
    reference = json.loads((CONF / "reference" / "uline5.json").read_text())["solutions"]
    result = alb.solve(alb.read("uline5"), algo, time_limit=600)
    assert result.status == "optimal"
    assert result.points == [pytest.approx(tuple(each["objectives"].values())) for each in reference]


def test_two_threads_prove_the_same_front():
    one, two = (alb.solve(alb.read("uline8"), threads=threads, time_limit=600) for threads in (1, 2))
    assert (one.status, one.points) == (two.status, two.points) == ("optimal", one.points)


@pytest.mark.parametrize("name", ["keys", "stations"])
def test_scores_are_those_of_the_decoded_plan(name):
    rng, checked = np.random.default_rng(1), 0
    for problem in (alb.read("uline20"), *(Toy(seed, 8).problem() for seed in range(25))):
        if problem.obstacles():
            continue
        encoding = problem.encodings[name](problem)
        genomes = encoding.sample(4, rng)
        objectives, violations = encoding.evaluate(genomes)
        for genome, point, violation in zip(genomes, objectives, violations, strict=True):
            verdict = problem.check(encoding.decode(genome))
            assert bool(violation) == bool(verdict.violations)
            assert [float(value) for value in verdict.objectives.values()] == pytest.approx(point)
            checked += not violation
    assert checked > 40


def test_the_repair_leaves_every_valid_chromosome_as_it_is():
    for seed in range(12):
        toy = Toy(seed)
        toy.together, toy.apart, toy.pinned = [], [], {}
        rows = [
            [next(at for at, tasks in enumerate(each) if task in tasks) for task in range(toy.count)]
            for each in toy.balances()
        ]
        problem, genomes = toy.problem(), np.array(rows)
        problem.encodings["stations"](problem).evaluate(genomes)
        assert genomes.tolist() == rows


def test_a_metaheuristic_reports_the_best_staffing_of_its_balances():
    for seed in range(8):
        toy = Toy(seed)
        for solution in alb.solve(toy.problem(), "nsga2", population=4, generations=1).solutions:
            stations = [[int(task) - 1 for task in station["tasks"]] for station in solution.plan["stations"]]
            assert exact_points([solution]) == [toy.point(stations)]


def test_scip_admits_a_valid_plan_as_its_start():
    problem = alb.read("uline10")
    keys = problem.encodings["keys"](problem)
    for genome in keys.sample(3, np.random.default_rng(1)):
        formulation, plan = problem.formulate(), keys.decode(genome)
        formulation.complete({}, lambda: None)
        solution = formulation.model.createSol()
        for variable, value in formulation.start(plan):
            formulation.model.setSolVal(solution, variable, value)
        assert formulation.model.checkSol(solution, original=True)
        for name, value in problem.check(plan).objectives.items():
            assert solution[formulation.terms[name].expression] == pytest.approx(float(value))
