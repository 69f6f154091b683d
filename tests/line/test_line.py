"""The one model on hand-worked lines: which problem a mix is, its timing, its moves and its numbers."""

import json
import pickle
from fractions import Fraction

import pytest

import alb
from alb.cli.main import dispatch
from alb.core.errors import InputError
from alb.report.figures import question
from tests.support import ROOT, instance

TIMES = {"time": [4, 3, 5]}
PEOPLE = {"Ana": [6, 2, 4], "Bo": [3, 4, None]}
SD = {"amounts": {"sd": [1, 1, 1]}}


@pytest.mark.parametrize(
    ("numbers", "settings", "kind", "objectives"),
    [
        (TIMES, {"cycle_time": 9, "max_parallel": 2, "layout": "u"}, "simple", ("operators",)),
        (TIMES, {"cycle_time": 9, "problem": "line"}, "line", ("operators",)),
        (TIMES, {"cycle_time": 9, "problem": "simple", "max_operators": 2}, "multi_manned", ("stations", "operators")),
        (TIMES, {"cycle_time": 9, "problem": "setups", "setups": {}, "layout": "u"}, "line", ("operators",)),
        (TIMES, {"cycle_time": 9, "setups": {}, "layout": "two_sided"}, "line", ("stations", "operators")),
        (TIMES, {"cycle_time": 9, "operator_cost": 2}, "line", ("cost",)),
        (TIMES, {"cycle_time": 9, "objectives": ["cycle_time", "stations"]}, "line", ("cycle_time", "stations")),
        (TIMES, {"operators": 2}, "line", ("cycle_time",)),
        (TIMES, {"problem": "line"}, "line", ("cycle_time", "operators")),
        (PEOPLE, {"workers": ["Ana", "Bo"]}, "workers", ("cycle_time", "variation")),
        (PEOPLE, {"workers": ["Ana", "Bo"], "stations": 1}, "line", ("cycle_time",)),
        (PEOPLE, {"workers": ["Ana", "Bo"], "cycle_time": 9}, "line", ("operators",)),
        (PEOPLE, {"worker_cost": {"Ana": 2, "Bo": 1}, "cycle_time": 9}, "hierarchical", ("cost",)),
        (PEOPLE, {"worker_cost": {"Ana": 2, "Bo": 1}}, "line", ("cycle_time", "cost")),
    ],
)
def test_a_mix_is_the_preset_that_takes_it_or_else_a_line(numbers, settings, kind, objectives):
    problem = instance(numbers, **settings)
    assert (problem.kind, problem.objectives) == (kind, objectives)
    assert alb.read(problem).fingerprint() == pickle.loads(pickle.dumps(problem)).fingerprint() == problem.fingerprint()


@pytest.mark.parametrize(
    ("settings", "names"),
    [
        ({"max_operators": 2, "layout": "u"}, "max_operators.*layout=u"),
        ({"max_operators": 2, "max_parallel": 2}, "max_operators.*max_parallel"),
        ({"layout": "two_sided", "max_parallel": 2}, "two_sided.*max_parallel"),
        ({"load": "average", "z": 1}, "load=average.*z"),
    ],
)
def test_a_pair_that_cannot_be_is_refused_by_both_names(settings, names):
    with pytest.raises(InputError, match=names):
        instance(TIMES, **SD, **settings)


def test_a_line_refuses_what_only_workers_has_until_it_is_left_out():
    with pytest.raises(InputError, match=r"costs by task \(cost:w1"):
        alb.read("workers10", layout="u")
    with pytest.raises(InputError, match="variation"):
        alb.read("workers10", layout="u", objectives=["variation"])
    assert alb.read("workers10", layout="u", objectives=["cycle_time"]).kind == "line"


def test_mip_names_cpsat_for_a_mix():
    with pytest.raises(InputError, match="algo=cpsat"):
        alb.solve(instance(TIMES, operators=2), "mip")


def test_a_setup_is_made_while_waiting_and_passes_over_a_skipped_task():
    # L does 1, 2, 3 and R does 4, for which 3 waits. Model B skips 2.
    setups = {(1, 2): (1, 0), (2, 3): (1, 0), (1, 3): (7, 0), (3, 1): (0, 2)}
    problem = instance({"time:A": [2, 1, 1, 6], "time:B": [2, 0, 1, 6]}, [(4, 3)], setups=setups, layout="two_sided")
    plan = {"stations": [{"tasks": list("1234"), "sequences": {"L": list("123"), "R": ["4"]}}]}
    (station,) = problem.view(plan).stations
    # A: 3 is ready at 5 but waits until 6, and 7 + 2 = 9. B: the setup from 1 ends at 9, and 10 + 2 = 12.
    assert [station.load(0), station.load(1), problem.check(plan).objectives["cycle_time"]] == [9, 12, 12]


def test_a_team_shares_the_units_by_speed():
    problem = instance({"Ana": [6], "Bo": [3]}, workers=["Ana", "Bo"], max_parallel=2)
    result = alb.solve(problem)
    assert (result.status, result.points) == ("optimal", [(2,)])
    (station,) = problem.view({"stations": [{"tasks": ["1"], "team": ["Ana", "Bo"], "operators": 2}]}).stations
    assert (station.staff, station.load(0), station.in_parallel) == ("Ana (33%), Bo (67%)", 4, 2)


def test_a_violation_points_at_its_tasks_and_its_station():
    problem = instance(PEOPLE, [(1, 2)], workers=["Ana", "Bo"], cycle_time=7, apart=[[2, 3]])
    plan = {"stations": [{"tasks": ["2", "3"], "worker": "Bo"}, {"tasks": ["1"], "worker": "Ana"}]}
    assert [(each.tasks, each.station) for each in problem.check(plan).violations] == [
        (("2", "1"), 1),
        (("2", "3"), 1),
        (("3",), 1),
    ]
    assert problem.check(plan).violations[2].sentence == "worker Bo at station 1 cannot do task 3"


def test_operators_who_wait_get_a_simulated_chance():
    # Two independent halves, each of which keeps the takt half of the time.
    problem = instance({"time": [10, 10]}, amounts={"sd": [1, 1]}, max_operators=2, cycle_time=10, z=0)
    (station,) = problem.view({"stations": [{"tasks": ["1", "2"], "sequences": {"1": ["1"], "2": ["2"]}}]}).stations
    assert station.chance == pytest.approx(0.25, abs=0.01)


TODAY = """task,predecessors,side,equipment,Ana:A,Ana:B,Bo:A,Bo:B,Cy:A,Cy:B,station,operator,worker
a,,L,gun,4,4,5,5,5,5,1,L,Ana
b,,E,gun,3,0,3,0,3,0,1,L,Ana
c,,R,gun,2,2,2,2,2,2,1,R,Bo
d,a,E,press,4,3,4,3,4,3,2,L,Cy
"""


def test_a_mixed_line_goes_from_a_table_to_a_workbook_and_passes_its_check_there(tmp_path, capsys):
    (table := tmp_path / "line.csv").write_text(TODAY)
    keys = ["cycle_time=6", "layout=two_sided", "changeover=1", "rebalance=true", "prefer.moves=1", "track=false"]
    assert dispatch([str(table), *keys, f"out={tmp_path / 'run'}"]) == 0
    said, result = capsys.readouterr().out, alb.load(tmp_path / "run")
    # Ana cannot keep a and b, and b stays in the station but goes to Bo.
    assert (result.instance.kind, result.status, result.points) == ("line", "optimal", [(2, 3, 1)])
    assert "1 (L, Ana)" in said
    assert "1 (R, Bo)" in said
    assert question(result.instance) in said
    for name in ("plan.xlsx", "plan.csv"):
        assert dispatch(["check", str(tmp_path / "run" / name)]) == 0
        assert "stations 2, operators 3, moves 1" in capsys.readouterr().out


@pytest.mark.parametrize("algo", ["nsga2", "moga", "gp-siff", "rkga", "mopso", "sa", "random"])
def test_a_metaheuristic_finds_the_best_plan_of_a_small_mix(algo, tmp_path):
    (table := tmp_path / "line.csv").write_text(TODAY)
    problem = alb.read(table, cycle_time=6, layout="two_sided", changeover=1, max_moves=3)
    assert alb.solve(problem, algo, generations=20).points == [(2, 3)]


def test_a_question_is_put_in_words():
    assert question(instance(TIMES, cycle_time=9, operators=2)) == (
        "Which plan has the fewest operators within a cycle time of 9 and 2 operators?"
    )


def test_many_parallel_copies_are_no_reason_to_refuse():
    problem = alb.read(ROOT / "examples" / "line.csv", operators=60, max_parallel=50)
    work, result = sum(problem.case.table.numbers["time"]), alb.solve(problem, time_limit=1)
    assert (problem.kind, result.bounds["cycle_time"]) == ("simple", work / 60)
    assert result.chosen.objectives["operators"] <= 60


@pytest.mark.parametrize("algo", ["auto", "cpsat", "nsga2", "lcr"])
def test_times_typed_as_fractions_fit_exactly(algo):
    # Each pair fills the takt to the last digit, and the denominators have no common unit that a word can count.
    parts = [Fraction(2200, rate) for rate in range(79, 99)]
    problem = instance({"time": [each for part in parts for each in (part, 60 - part)]}, cycle_time=60)
    assert not problem.model.ticks.exact
    result = alb.solve(problem, algo, time_limit=60, **({"generations": 3} if algo == "nsga2" else {}))
    assert (result.status, result.points) == ("optimal", [(20,)]) or (algo in ("nsga2", "lcr") and result.solutions)


@pytest.mark.parametrize("scale", [1, Fraction(1, 10**8), 10**9])
def test_a_margin_has_as_many_digits_at_any_scale(scale):
    # 3 and 1 give 4 + sqrt(2), and 2 and 2 have no spread. Any other split has 5 or more with a margin of 1.
    times, spreads = ([scale * each for each in column] for column in ([3, 1, 2, 2], [1, 1, 0, 0]))
    result = alb.solve(instance({"time": times}, amounts={"sd": spreads}, z=1, stations=2), time_limit=60)
    assert result.points[0][0] / scale == pytest.approx(4 + 2**0.5, rel=1e-5)


def test_a_stored_proof_on_tiny_times_opens_as_a_plan_that_is_only_valid(tmp_path):
    problem = instance({"time": ["3e-8", "1e-8"]}, amounts={"sd": ["3e-8", "4e-8"]}, z=1, stations=1)
    stored = json.loads((path := alb.solve(problem).save(tmp_path)).read_text())
    stored["solutions"][0]["objectives"]["cycle_time"] = stored["bounds"]["cycle_time"] = 1e-6
    path.write_text(json.dumps(stored))
    result = alb.load(path)
    assert (result.status, result.bounds, result.points) == ("feasible", {}, [(9e-8,)])
