"""Several operators on one unit: hand-worked schedules, named violations, and plans as tables."""

import openpyxl
import pytest

import alb
from alb import problems
from alb.core.errors import InputError
from alb.io.doubts import DoubtError
from alb.problems.multi_manned.generator import generate
from alb.report.audit import audit
from alb.report.shown import Shown
from tests.support import instance

TASKS = "task,time,predecessors,side\na,4,,LH\nb,3,a,right\nc,2,,\nd,1,c,E\n"
TAGGED = (
    "<number of tasks>\n2\n<cycle time>\n4\n<task times>\n1 3\n2 4\n<task directions>\n1 L\n2 E\n"
    "<precedence relations>\n<end>"
)


def station(**sequences):
    named = {operator.lstrip("_"): list(tasks) for operator, tasks in sequences.items()}
    return {"tasks": sorted({task for tasks in named.values() for task in tasks}), "sequences": named}


def plan(*stations):
    return {"stations": list(stations)}


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "line.csv").write_text(TASKS)
    return path


@pytest.fixture
def line(table):
    return alb.read(table, layout="two_sided", cycle_time=7)


def test_a_task_waits_for_its_predecessor_on_the_other_side(line):
    solution = alb.solve(line).chosen
    assert solution.objectives == {"stations": 1, "operators": 2, "cycle_time": 7}
    shown = Shown.of(line, type(solution)(solution.objectives, plan(station(L="ad", R="cb"))))
    assert shown.panels()[-1].rows == (
        (1, "L", "task", "a", 0, 4, 4, ""),
        (1, "L", "task", "d", 4, 5, 1, ""),
        (1, "R", "task", "c", 0, 2, 2, ""),
        (1, "R", "wait", "", 2, 4, 2, "task a of operator L"),
        (1, "R", "task", "b", 4, 7, 3, ""),
    )
    assert (shown.figures.idle, shown.figures.peaks) == (2 * 7 - 10, [7])


def test_a_predecessor_at_an_earlier_station_is_no_wait_and_idle_operators_do_not_count(line):
    verdict = line.check(plan(station(L="a", R=""), station(R="bcd")))
    assert (verdict.violations, verdict.objectives) == ([], {"stations": 2, "operators": 2, "cycle_time": 6})


def test_each_model_is_timed_by_itself_and_a_skipped_task_keeps_its_place():
    line = instance({"time:A": [5, 0, 1], "time:B": [1, 2, 1]}, [(1, 2)], max_operators=2)
    # Model A skips task 2, which still holds task 3 back until task 1 has ended.
    assert line.check(plan(station(_1="1", _2="23"))).objectives["cycle_time"] == 6
    assert line.check(plan(station(_1="1", _2="32"))).objectives["cycle_time"] == 5


def test_operators_who_wait_for_each_other_for_ever_are_named(table):
    line = alb.read(table, max_operators=2)
    stuck = plan(station(_1="da", _2="bc"))
    (violation,) = line.check(stuck).violations
    assert violation.startswith("at station 1, operators 1, 2 would wait for each other for ever (a deadlock): ")
    assert "task b of 2 needs task a of 1" in violation
    assert "task d of 1 needs task c of 2" in violation
    assert line.view(stuck).stations[0].load(0) == 5


@pytest.mark.parametrize(
    ("broken", "violation"),
    [
        (station(R="abcd"), "operator R has task a, of side L"),
        (station(L="adc", R="b"), "operator L has a task before its predecessor"),
        (station(L="a", R="b", M="cd"), "there is no operator 'M'"),
        (station(L="acd", R="cb"), "task c comes 2 times"),
        (station(L="ac", R="b") | {"tasks": list("abcd")}, "task d has no operator"),
        (station(L="acd", R="b") | {"tasks": list("abc")}, "task d is in a sequence, but not among the tasks"),
        (station(L="cda", R="b"), "station 1 takes 10, more than the cycle time of 7"),
    ],
)
def test_each_fault_is_named(line, broken, violation):
    assert any(violation in each for each in line.check(plan(broken)).violations)


@pytest.mark.parametrize(
    ("settings", "objectives", "points"),
    [
        ({"cycle_time": 5}, ("stations", "operators"), [(2, 3)]),
        ({"stations": 1}, ("cycle_time",), [(7,)]),
        ({"stations": 1, "cycle_time": 7}, ("operators",), [(2,)]),
        ({}, ("stations", "cycle_time"), [(1, 7), (2, 4)]),
    ],
)
def test_the_settings_put_the_question(table, settings, objectives, points):
    result = alb.solve(alb.read(table, max_operators=3, **settings))
    assert (result.instance.objectives, result.points, result.status) == (objectives, points, "optimal")


def test_a_station_that_a_pin_leaves_empty_has_no_operator(table, tmp_path):
    result = alb.solve(alb.read(table, max_operators=2, cycle_time=10, pinned={"a": 3, "c": 3}))
    assert result.points == [(3, 1)]
    result.save(tmp_path / "run")
    assert audit(str(tmp_path / "run/plan.xlsx"), {}).shown.objectives == result.chosen.objectives


def test_tasks_that_must_be_together_may_take_longer_than_one_operator_has(table):
    result = alb.solve(alb.read(table, max_operators=2, cycle_time=4, together=[["a", "c"]], objectives=["stations"]))
    assert (result.status, result.points) == ("optimal", [(2,)])


def test_a_long_line_under_rules_gets_a_plan_with_two_threads():
    ties = [[str(task), str(task + 1)] for task in range(5, 120, 25)]
    line = problems.build(generate(120, cycle_time=250, together=ties, pinned={60: 8}))
    assert alb.solve(line, time_limit=1, threads=2).solutions


def test_an_edited_workbook_is_checked_in_its_own_order(line, tmp_path):
    alb.solve(line).save(tmp_path)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")

    def checked(**turns):
        for row in book["Plan"].iter_rows(min_row=2):
            row[1].value, row[2].value = turns[row[3].value]
        book.save(tmp_path / "edited.xlsx")
        return audit(str(tmp_path / "edited.xlsx"), {}).violations

    assert checked(a=("left", 1), d=("L", 2), c=("r", 1), b=(None, 2)) == []
    assert "deadlock" in checked(a=("L", 2), d=("L", 1), c=("R", 2), b=("R", 1))[0]
    assert checked(a=("L", 1), d=(None, 2), c=("R", 1), b=("R", 2)) == ["at station 1, task d has no operator"]


def test_a_station_column_alone_is_no_plan(table):
    table.write_text("task,time,station,predecessors\na,1,1\nb,2,1\n")
    with pytest.raises(InputError, match="add a column operator"):
        audit(str(table), {"max_operators": 2})


def test_the_sides_count_only_on_a_two_sided_line(table):
    assert problems.offers(alb.read(table)) == ["The column side limits nothing; layout=two_sided makes it count."]
    assert alb.read(table, max_operators=2).model.sides == ()
    both = alb.read(table, layout="two_sided")
    table.write_text(TASKS.replace("right", "L"))
    assert alb.read(table, layout="two_sided").fingerprint() != both.fingerprint()
    table.write_text(TASKS.replace("right", "front"))
    with pytest.raises(InputError, match="task b: side is 'front'"):
        alb.read(table, layout="two_sided")


def test_sides_under_another_header_are_asked_about(table, line):
    table.write_text(TASKS.replace("side", "Direction"))
    with pytest.raises(DoubtError, match="'Direction' looks like it"):
        alb.read(table, layout="two_sided")
    assert alb.read(table, layout="two_sided", columns={"side": "Direction"}).model.sides == line.model.sides
    assert "no column side" in alb.read(table, layout="two_sided", columns={"side": "none"}).advice()[0]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"problem": "multi_manned"}, "needs max_operators=N or layout=two_sided"),
        ({"layout": "two_sided", "max_operators": 3}, "leave max_operators out"),
        ({"max_operators": 0}, "max_operators=0"),
    ],
)
def test_settings_that_cannot_be_honoured_are_refused(table, settings, cause):
    with pytest.raises(InputError, match=cause):
        alb.read(table, **settings)


def test_the_benchmark_format_gives_the_sides(tmp_path):
    (path := tmp_path / "P2.txt").write_text(TAGGED)
    assert (alb.read(path).model.sides, alb.solve(alb.read(path)).points) == ((0, -1), [(1, 2)])
    for wrong, cause in (("2 X", "side L, R or E"), ("1 R", "a further task"), ("", "1 rows for 2 tasks")):
        path.write_text(TAGGED.replace("2 E", wrong))
        with pytest.raises(InputError, match=cause):
            alb.read(path)


@pytest.mark.parametrize(("pinned", "stations"), [({}, 1), ({"a": 2}, 2)])
def test_the_last_pass_hires_nobody_for_an_empty_station(table, pinned, stations):
    line = alb.read(table, max_operators=2, cycle_time=10, objectives=["operators"], pinned=pinned)
    found = plan(station(), station(_1="abcd"), station(), station())
    assert line.check(line.polish(found)).objectives == {"stations": stations, "operators": 1, "cycle_time": 10}


def test_a_misspelt_layout_is_set_right(table):
    with pytest.raises(InputError, match="Did you mean two_sided"):
        alb.read(table, layout="two-sided")


@pytest.mark.parametrize(("case", "key"), [("two_sided16", "max_operators=N"), ("setups12", "setups=FILE")])
def test_a_plan_that_is_read_as_a_classic_one_says_what_makes_its_order_count(tmp_path, case, key):
    alb.solve(alb.read(case)).save(tmp_path)
    table = (tmp_path / "plan.csv").rename(tmp_path / "line.csv")  # as plan.csv, it would get its run's setup times
    offers = "\n".join(problems.offers(alb.read(table, cycle_time=200)))
    assert key in offers
    assert "budget" not in offers
