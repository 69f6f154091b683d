import pytest

import alb
from alb.io.case_writer import write_case
from alb.io.sources import CASES
from scripts.make_case5 import case5


def plan(*stations):
    return {"stations": [{"worker": worker, "tasks": tasks.split()} for worker, tasks in stations]}


TABLE_2 = plan(("I", "1 2 6"), ("I", "3 4 5 7 8 9"), ("I", "10 11 12"))


def test_the_papers_plans_have_its_figures():
    # Table 2: station 2 takes 60 + 150 + 90 + 60 + 60 for model A. Table 3: station 1 takes 450 + 150.
    problem = alb.read("case1")
    table_3 = plan(("II", "1 2"), ("II", "3 4 6 7 9"), ("I", "5 8 10 11 12"))
    verdicts = [problem.check(each) for each in (TABLE_2, table_3)]
    assert [verdict.violations for verdict in verdicts] == [[], []]
    assert verdicts[0].objectives == {"cycle_time": 420, "cost": 3 * 350}
    assert verdicts[1].objectives == {"cycle_time": 600, "cost": 2 * 300 + 350}


def test_an_empty_station_is_paid_for():
    # Model B: 240 + 90 + 60 + 120 + 60 + 120 + 120 + 90 + 120 + 150.
    verdict = alb.read("case1", stations=2).check(plan(("II", ""), ("I", "1 2 3 4 5 6 7 8 9 10 11 12")))
    assert (verdict.violations, verdict.objectives) == ([], {"cycle_time": 1170, "cost": 650})


@pytest.mark.parametrize(
    ("settings", "checked", "words"),
    [
        ({}, plan(("I", "1 2 6"), ("I", "3 4 5 7 8 9 10 11"), ("II", "12")), "II at station 3 cannot do task 12"),
        ({}, plan(("I", "1 6"), ("I", "3 2 4 5 7 8 9"), ("I", "10 11 12")), "before its predecessor, task 2"),
        ({}, plan(("I", "1 2 6"), ("I", "3 4 5 7 8 9"), ("I", "10 11")), "task 12 has no station"),
        ({}, plan(("I", "1 2 6"), ("X", "3 4 5 7 8 9"), ("I", "10 11 12")), "unknown worker 'X'"),
        ({"stations": 4}, TABLE_2, "3 stations, but the line has 4"),
        ({"cycle_time": 419}, TABLE_2, "station 2 takes 420 for model"),
        ({"together": [[2, 3]]}, TABLE_2, "must be together"),
        ({"apart": [[1, 6]]}, TABLE_2, "must be apart"),
        ({"pinned": {6: 2}}, TABLE_2, "pinned to station 2"),
    ],
)
def test_each_fault_is_named(settings, checked, words):
    violations = alb.read("case1", **settings).check(checked).violations
    assert violations
    assert all(words in violation for violation in violations)


def test_the_bound_on_useful_stations_is_the_papers():
    assert [alb.read(case).useful_stations() for case in ("case1", "case3")] == [5, 12]


def test_case5_is_what_its_generator_writes(tmp_path):
    write_case(case5(), tmp_path)
    for name in ("case5.yaml", "case5.csv"):
        assert (tmp_path / name).read_text() == (CASES / name).read_text()


def test_case5_follows_the_papers_rules():
    problem = alb.read("case5")
    times, tasks = problem.times, range(148)
    assert (len(problem.line.tasks), times.models) == (148, ("A", "B", "C", "D"))
    assert max(times.loads(tasks)) == pytest.approx(28_140, rel=0.002)
    assert [sum(times.of_task(task, worker) is None for task in tasks) for worker in range(3)] == [0, 10, 20]
    assert [5 * load for load in times.loads(tasks[20:], 2)] == [6 * load for load in times.loads(tasks[20:], 1)]
    assert problem.case.notes[0].startswith("Reconstructed")
