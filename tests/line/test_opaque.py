"""Objectives and rules that solvers know only as functions of a plan. `make fuzz` raises the number of lines."""

import json
import os
import random
from copy import copy
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import sqrt
from operator import le, mul

import pytest

import alb
from alb.cli.main import dispatch
from alb.core.primitives import Apart
from alb.report.audit import audit
from alb.report.shown import Shown
from tests.line.brute import true_front
from tests.line.random_lines import random_line
from tests.support import EXAMPLES, example, instance, registered

LINES = int(os.environ.get("ALB_FUZZ_OPAQUE_LINES", "3"))
GEARBOX = EXAMPLES / "gearbox.csv"


@pytest.fixture(autouse=True)
def with_the_examples():
    with registered(example("mean_strain").MeanStrain, example("spread").Spread, example("distance").Distance):
        yield


def pareto(points):
    points = set(points)
    return sorted(
        point for point in points if not any(other != point and all(map(le, other, point)) for other in points)
    )


def points_of(result):
    return sorted(tuple(each.objectives[name] for name in result.instance.objectives) for each in result.solutions)


def best_of(problem, points):
    return [min(sum(map(mul, problem.weights, point)) for point in points)] if problem.weights and points else points


def assignments(tasks, lengths):
    return ((length, numbers) for length in lengths for numbers in product(range(length), repeat=tasks))


def totals(amounts, length, numbers):
    return [sum(each for each, at in zip(amounts, numbers, strict=True) if at == number) for number in range(length)]


def own_values(strain, length, numbers):
    strains = totals(strain, length, numbers)
    return {"spread": max(strains) - min(strains), "max:strain": max(strains)}


def opaque_settings(rng, tasks, names):
    """The line's objectives with one or two of these, or a distance, or both."""
    settings = {"own": rng.sample(names, rng.choice([0, 1, 1, 1, 2]))}
    if not settings["own"] or rng.random() < 0.3:
        settings["distance"] = [*map(str, rng.sample(range(1, tasks + 1), 2)), rng.choice([1, 2, 2])]
    return settings


def keeps_distance(settings, numbers):
    one, other, least = settings.get("distance", (1, 1, 0))
    return abs(numbers[int(one) - 1] - numbers[int(other) - 1]) >= least


def classic(seed):
    """A line with one worker a station, and its front by trying every station for every task."""
    rng = random.Random(f"classic {seed}")
    tasks, most, layout = rng.choice([4, 5, 6]), rng.choice([3, 4]), rng.choice(["straight", "straight", "u"])
    times, strain = ([Fraction(rng.randint(least, 9)) for _ in range(tasks)] for least in (1, 0))
    arcs = [(a, b) for b in range(1, tasks + 1) for a in range(1, b) if rng.random() < 0.3]
    settings = opaque_settings(rng, tasks, ["spread", "max:strain", "smoothness"])
    own, takt = settings.pop("own"), rng.choice([None, max(*times, sum(times) // 2)])
    names = rng.choice([["stations"], ["cycle_time"], ["stations", "cycle_time"], [] if own else ["stations"]]) + own
    settings |= {"stations": most, "cycle_time": takt, "layout": layout, "objectives": names}
    if takt and names == ["cycle_time"]:  # a preset would take this for the question whether any plan exists
        settings["problem"] = "line"
    if rng.random() < 0.25:
        settings["weights"] = {name: rng.randint(name == names[-1], 3) for name in names}
    problem, points = instance({"time": times}, arcs, amounts={"strain": strain}, **settings), []
    for length, numbers in assignments(tasks, range(1, most + 1)):
        places = []
        for task, number in enumerate(numbers, 1):
            latest = max((places[a - 1] for a, b in arcs if b == task), default=0)
            legs = (number, 2 * length - 1 - number) if layout == "u" else (number,)
            places.append(next((place for place in legs if place >= latest), 99))
        loads = totals(times, length, numbers)
        if 99 not in places and max(loads) <= (takt or 99) and keeps_distance(settings, numbers):
            values = {"stations": length, "cycle_time": max(loads), **own_values(strain, length, numbers)}
            values["smoothness"] = sqrt(sum((max(loads) - load) ** 2 for load in loads))
            points.append(tuple(values[name] for name in problem.objectives))
    return problem, pareto(points)


def mixed(seed):
    """A line with several features on at most three stations, and its front from those of all its pinned forms."""
    rng, line = random.Random(f"mixed {seed}"), random_line(seed)
    strain = line.amounts.get("strain") or [Fraction(rng.randint(0, 9)) for _ in line.tasks]
    most = len(line.places) or min(3, line.settings.get("stations") or 3)
    limits = {"objectives": list(line.objectives)} | ({} if line.places else {"stations": most})
    line = replace(line, amounts=line.amounts | {"strain": strain}, settings=line.settings | limits)
    if most ** len(line.tasks) > 300 or "weights" in line.settings:
        return None
    settings = opaque_settings(rng, len(line.tasks), ["spread", "max:strain"])
    settings["objectives"] = [*line.objectives, *settings.pop("own")]
    problem, points = replace(line, settings=line.settings | settings).problem(), []
    for length, numbers in assignments(len(line.tasks), [most] if line.places else range(1, most + 1)):
        pinned = copy(line)
        pinned.allowed = {task: {at + 1} & set(line.allowed.get(task, [at + 1])) for task, at in enumerate(numbers)}
        for point in true_front(pinned) if keeps_distance(settings, numbers) and all(pinned.allowed.values()) else ():
            values = dict(zip(line.objectives, point, strict=True)) | own_values(strain, length, numbers)
            values |= {} if line.places else {"stations": length}
            points.append(tuple(values[name] for name in problem.objectives))
    return problem, pareto(points)


@pytest.mark.parametrize("algo", ["auto", "cpsat"])
@pytest.mark.parametrize("draw", [classic, mixed])
def test_the_front_is_proved_and_equals_brute_force(draw, algo):
    for seed in range(LINES):
        if drawn := draw(seed):
            (problem, front), result = drawn, alb.solve(drawn[0], algo, time_limit=300)
            assert best_of(problem, points_of(result)) == best_of(problem, front), seed
            assert result.status == ("optimal" if front else "infeasible"), seed


@pytest.mark.parametrize("draw", [classic, mixed])
def test_without_the_list_the_search_finds_most_fronts_and_proves_no_wrong_one(draw, monkeypatch):
    rounds = []
    monkeypatch.setattr("alb.line.solvers.opaque.auto.MOST_TASKS", 0)
    monkeypatch.setattr("alb.line.solvers.opaque.auto._GROWTH", 1.0)
    monkeypatch.setattr("alb.line.solvers.opaque.auto._FIRST_STEPS", 10_000)
    left = property(lambda self: rounds.append(self) or 60.0 * (rounds.count(self) < 12))
    monkeypatch.setattr("alb.line.solvers.opaque.auto._Auto.seconds_left", left)
    reached = []
    for seed in range(LINES):
        if drawn := draw(seed):
            (problem, front), result = drawn, alb.solve(drawn[0], time_limit=300)
            reached.append(best_of(problem, points_of(result)) == best_of(problem, front))
            assert reached[-1] or result.status in ("feasible", "unknown"), seed
            for name, values in zip(problem.objectives, zip(*front, strict=True), strict=False):
                assert problem.weights or result.bounds.get(name, 0) <= min(values), seed
    assert sum(reached) > 0.7 * len(reached)


def chain(**settings):
    """Four tasks in a row, with the times 4, 4, 1, 1 and the strains 5, 1, 1, 5."""
    strain = {"strain": list(map(Fraction, [5, 1, 1, 5]))}
    return instance({"time": [4, 4, 1, 1]}, [(1, 2), (2, 3), (3, 4)], amounts=strain, **settings)


@pytest.mark.parametrize("algo", ["auto", "nsga2", "moga", "gp-siff", "rkga", "mopso", "sa", "random"])
def test_every_search_finds_a_front_that_was_worked_by_hand(algo):
    """Two stations can have the strains 6 and 6, and only three can have 5, 2 and 5. A takt of 10 allows one."""
    budget = {} if algo == "auto" else {"generations": 7, "population": 30}
    result = alb.solve(chain(cycle_time=10, objectives=["stations", "max:strain"]), algo, **budget)
    assert points_of(result) == [(1, 12), (2, 6), (3, 5)]
    assert result.status == ("optimal" if algo == "auto" else "feasible")


def test_smoothness_is_the_root_of_the_squared_shortfalls():
    """At a takt of 6, the loads 4 and 6 give 2, and 4, 4, 2 no less. Only 4, 4, 1, 1 is left, with √18."""
    result = alb.solve(chain(cycle_time=6, objectives=["stations", "smoothness"]))
    assert (points_of(result), result.status) == ([(2, 2.0)], "optimal")
    assert "smoothness" not in result.chosen.figures


def test_the_cycle_time_is_lowered_within_a_takt_too():
    """Three stations fit the takt of 10 in many ways. The loads 4, 4, 2 have the strains 5, 1, 6."""
    result = alb.solve(chain(cycle_time=10, stations=3, objectives=["cycle_time", "max:strain"]))
    assert (points_of(result), result.status) == ([(4, 6), (5, 5)], "optimal")


def test_a_rule_can_need_empty_stations_and_more_of_them_than_there_are_tasks():
    result = alb.solve(chain(cycle_time=10, distance=["1", "4", 5]))
    assert (points_of(result), result.status) == ([(6,)], "optimal")
    assert alb.solve(chain(cycle_time=10, stations=5, distance=["1", "4", 5])).status == "infeasible"


class Mean(alb.Objective):
    name = "mean"

    def value(self, stations):
        return -Fraction(max(sum(tasks) / len(tasks) for tasks in stations))


class Thin(alb.Objective):
    name = "thin"

    def value(self, stations):
        return Fraction(1, len(stations))


def test_nothing_is_proved_where_a_longer_line_might_be_better():
    with registered(Thin):
        endless = alb.solve(chain(cycle_time=10, objectives=["stations", "thin"]), time_limit=300)
        limited = alb.solve(chain(cycle_time=10, stations=6, objectives=["thin"]), time_limit=300)
    assert (endless.status, "thin" in endless.bounds) == ("feasible", False)
    assert (points_of(limited), limited.status) == ([(Fraction(1, 6),)], "optimal")


@pytest.mark.parametrize("algo", ["auto", "moga", "rkga"])
def test_a_value_may_be_negative_and_undefined_for_an_empty_station(algo):
    """The last task alone has the highest mean row, which is 3."""
    with registered(Mean):
        line = chain(cycle_time=10, stations=3, objectives=["mean"])
        assert points_of(alb.solve(line, algo, **({} if algo == "auto" else {"generations": 3}))) == [(-3,)]
        gap = {"stations": [{"tasks": ["1", "2", "3", "4"]}, {"tasks": []}]}
        assert line.check(gap).violations == ["the objective mean has no value with an empty station"]


@pytest.mark.parametrize("case", ["case1", "workers10", "setups12", "two_sided16"])
def test_each_preset_takes_smoothness_in_a_genetic_algorithm(case):
    objectives = [*alb.read(case).objectives, "smoothness"]
    result = alb.solve(alb.read(case, objectives=objectives), "nsga2", generations=2, population=20, local_search=0.1)
    assert result.instance.kind == alb.read(case).kind
    assert result.history[-1].best["smoothness"] == pytest.approx(min(point[-1] for point in result.points))


def test_a_run_is_stored_reported_and_checked_with_its_objectives(tmp_path, capsys):
    words = [str(GEARBOX), "takt=60", "objectives=[stations,spread,max:strain]", "distance=[g,h,2]", "algo=nsga2"]
    assert dispatch([*words, "algo.generations=2", f"out={tmp_path}", "track=false"]) == 0
    stored = json.loads((tmp_path / "result.json").read_text())
    strain = dict(zip("abcdefghijkl", [7, 5, 4, 6, 5, 1, 1, 4, 1, 2, 1, 0], strict=True))
    for plan in stored["solutions"]:
        sums = [sum(map(strain.get, station["tasks"])) for station in plan["stations"]]
        assert (plan["objectives"]["max:strain"], plan["objectives"]["spread"]) == (max(sums), max(sums) - min(sums))
    shown = alb.load(tmp_path / "result.json")
    (sheet,) = Shown.of(shown.instance, shown.chosen).rule_sheets()
    assert max(row[sheet.header.index("strain")] for row in sheet.rows) == shown.chosen.objectives["max:strain"]
    assert "Max strain" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert [dispatch(["check", str(tmp_path / name)]) for name in ("result.json", "plan.xlsx", "plan.csv")] == [0] * 3
    stored["solutions"][0]["objectives"]["spread"] += 1
    (tmp_path / "result.json").write_text(json.dumps(stored))
    assert "it states spread" in audit(str(tmp_path / "result.json"), {}).violations[0]


class Halfway(alb.Rule):
    name = "halfway"
    columns = {"strain": Fraction}  # noqa: RUF012

    def violations(self, stations):
        return ["the line is too short"] * (len(stations) < 3)

    def lower(self):
        return [Apart([0, 3])]


class Wordy(alb.Objective):
    name = "wordy"

    def value(self, stations):
        return "low"


class Cost(Thin):
    name = "cost"


@pytest.mark.parametrize(
    ("kinds", "settings", "algo", "message"),
    [
        ([], {"objectives": ["spred"]}, "auto", "Did you mean spread.*plugins="),
        ([], {"objectives": ["max:"]}, "auto", "needs a column, as in max:strain"),
        ([], {"objectives": ["max:noise"]}, "auto", "without a column noise"),
        ([], {"objectives": ["spread"]}, "mip", "no SCIP model of the objective spread"),
        ([], {"distance": ["1", "4", 2]}, "rpw", "do not cover the rule distance"),
        ([Halfway], {}, "auto", "lower allows a plan in which the line is too short.*remove lower"),
        ([Wordy], {"objectives": ["wordy"]}, "auto", "must return a finite number, but returned 'low'"),
        ([Cost], {}, "auto", "alb has its own objective called cost"),
    ],
)
def test_what_cannot_work_is_named(kinds, settings, algo, message):
    with pytest.raises(alb.InputError, match=message), registered(*kinds):
        alb.solve(chain(cycle_time=10, **settings), algo)
