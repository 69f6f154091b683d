"""Small lines with three to eight features at once. `make fuzz` raises the number of lines."""

import os
import random
from functools import cache
from operator import le, mul

import numpy as np
import pytest

import alb
from alb.line.plans import plan_of, stations_in
from alb.line.solvers.evaluator import paces_of
from alb.line.solvers.search.search import FITTING, MENDING, Effort, search_for
from alb.line.timing import Timing
from alb.report.audit import audit
from tests.line.brute import judge, repair_of, true_front
from tests.line.random_lines import random_line, random_plan
from tests.support import example, registered

LINES = int(os.environ.get("ALB_FUZZ_MIXED_LINES", "32"))
parts = pytest.mark.parametrize("part", range(2))


@pytest.fixture(autouse=True)
def with_an_outside_rule():
    with registered(example("mean_strain").MeanStrain):
        yield


@cache
def front_of(seed):
    return true_front(random_line(seed))


def lines(part, count=LINES):
    return ((seed, line := random_line(seed), line.problem()) for seed in range(part, count, 2))


def points_of(result):
    return sorted(tuple(each.objectives[name] for name in result.instance.objectives) for each in result.solutions)


def best_of(problem, points):
    return [min(sum(map(mul, problem.weights, point)) for point in points)] if problem.weights and points else points


@parts
@pytest.mark.parametrize("algo", ["auto", "cpsat"])
def test_the_answer_is_proved_and_equals_brute_force(algo, part):
    for seed, line, problem in lines(part):
        start = {"start_evaluations": 20 * (seed % 4 < 2)} if algo == "cpsat" else {}
        result, front = alb.solve(problem, algo, time_limit=300, **start), front_of(seed)
        assert problem.objectives == tuple(line.objectives), seed
        assert best_of(problem, points_of(result)) == best_of(problem, front), seed
        assert result.status == ("optimal" if front else "infeasible"), seed


@parts
def test_without_cpsat_the_bounds_hold_and_the_search_finds_nearly_every_best_plan(part, monkeypatch):
    monkeypatch.setattr("alb.line.solvers.auto._EXACT_EFFORT", ())
    monkeypatch.setattr("alb.line.solvers.auto._Auto.seconds_left", property(lambda self: 60.0 * (self._rounds < 5)))
    reached = []
    for seed, _, problem in lines(part):
        if front := front_of(seed):
            result = alb.solve(problem, time_limit=300)
            reached.append(best_of(problem, points_of(result)) == best_of(problem, front))
            assert result.status != "infeasible", seed
            assert reached[-1] or result.status != "optimal", seed
            for name, values in zip(problem.objectives, zip(*front, strict=True), strict=True):
                assert problem.weights or result.bounds.get(name, 0) <= min(values), seed
    assert np.mean(reached) > 0.75


@parts
def test_the_check_agrees_with_the_judge_and_a_valid_plan_survives_its_table(part):
    for seed, line, problem in lines(part):
        for plan in (random_plan(line, random.Random(f"{seed} {turn}")) for turn in range(10)):
            values, verdict = judge(line, plan), problem.check(plan)
            assert len(problem.view(plan).stations) == len(plan["stations"])
            assert (None if verdict.violations else verdict.objectives) == values, (seed, plan)
            if values:
                again = problem.check(problem.plan_from(problem.rows(plan)))
                assert (again.violations, again.objectives) == ([], values), (seed, plan)


@parts
def test_the_evaluator_times_a_station_as_the_check_does(part):
    for seed, line, problem in lines(part):
        model, compared = problem.model, 0
        for plan in (random_plan(line, random.Random(f"{seed} {turn}")) for turn in range(10)):
            for station in stations_in(model, plan):
                able = all(model.times.of_task(t.task, w) for t in station.turns for w in model.timed_as(station, t))
                if station.turns and able and len(station.crew) <= max(model.hands, len(model.modes)):
                    timing = Timing(model, station)
                    (pace,) = paces_of(search_for(problem).tables, [station._replace(turns=tuple(timing.turns))])
                    exact = max(each.value for each in timing.paces) / model.ticks.unit
                    assert timing.deadlock or pace == pytest.approx(float(exact), rel=1e-9), (seed, station)
                    compared += 1
        assert compared or problem.obstacles(), seed


@parts
@pytest.mark.parametrize("manner", [FITTING, MENDING._replace(split=0.2)], ids=["fitting", "splitting"])
def test_the_search_mends_a_broken_plan_and_calls_none_valid_that_is_not(manner, part):
    mended = []
    for seed, line, problem in lines(part):
        if front_of(seed):
            rng = random.Random(seed)
            start = stations_in(problem.model, random_plan(line, rng))
            start = [
                each._replace(turns=tuple(rng.sample(each.turns, len(each.turns))[seed % 3 == 0 :])) for each in start
            ]
            found = search_for(problem).improved(start, {}, None, Effort(manner, 20_000, np.random.default_rng(seed)))
            mended.append(found.best is not None)
            assert found.best is None or judge(line, plan_of(problem.model, found.best)), seed
    assert np.mean(mended) > 0.85


@parts
def test_keys_are_scored_as_the_judge_scores_their_plans_and_mostly_reach_the_best(part):
    reached = []
    for seed, line, problem in lines(part):
        if not front_of(seed):
            continue
        encoding = problem.encodings["keys"](problem)
        genomes = encoding.sample(400, np.random.default_rng(seed))
        genomes[0], genomes[1] = 0, 1
        scores = encoding.evaluate(genomes)
        valid = np.flatnonzero(scores.violation == 0)
        for row in valid[:8]:
            values = judge(line, encoding.decode(genomes[row]))
            assert [float(values[name]) for name in problem.objectives] == pytest.approx(scores.objectives[row]), seed
        reached += [
            any(all(map(le, scores.objectives[row] - 1e-9, point)) for row in valid) for point in front_of(seed)
        ]
    assert np.mean(reached) > 0.7


@parts
def test_a_saved_plan_has_the_same_values_when_its_files_are_checked(part, tmp_path):
    for seed in (11, 32, 93, 421, 492, 640, *range(12))[part::2]:  # the first are those that a reader once misjudged
        if (result := alb.solve(random_line(seed).problem(), time_limit=300)).chosen:
            folder = result.save(tmp_path / str(seed)).parent
            for found in (audit(str(folder / name), {}) for name in ("plan.xlsx", "plan.csv")):
                assert (found.violations, found.shown.objectives) == ([], result.chosen.objectives), seed


def check_repair(seed, line, problem):
    """Return whether the plan could be repaired."""
    rng = random.Random(f"repair {seed}")
    plan = random_plan(line, rng)
    plan["stations"] = plan["stations"][: len(line.places) or line.settings.get("stations")]
    placed = [task for station in plan["stations"] for task in station["tasks"]]
    locked = rng.sample(placed, min(len(placed), rng.choice([0, 0, 1, 2])))
    draft = repair_of(line, plan, [int(task) - 1 for task in locked])
    result, fewest = alb.repair(problem, plan, locked, time_limit=300), true_front(draft)
    assert result.status == ("optimal" if result.solutions else "infeasible"), seed
    if "max_moves" not in line.settings:
        assert points_of(result) == fewest, seed
    for solution in result.solutions:
        assert judge(line, solution.plan), seed
        assert judge(draft, solution.plan)["moves"] == solution.objectives["moves"] >= fewest[0][0], seed
    return bool(result.solutions)


@parts
def test_a_repair_is_valid_has_the_fewest_moves_and_keeps_its_locks(part, monkeypatch):
    monkeypatch.setattr("alb.diagnosis.remedies", lambda *_: [])
    assert np.mean([check_repair(*each) for each in lines(part)]) > 0.25
