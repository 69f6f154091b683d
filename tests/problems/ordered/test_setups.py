"""Setup times: hand-worked loads, the ways to give them, and plans as tables."""

import json
from fractions import Fraction

import openpyxl
import pandas
import pytest

import alb
from alb.core.errors import InputError
from alb.io.case_writer import write_case
from alb.io.sources import CASES
from alb.report.audit import audit
from scripts.make_ordered_cases import cases
from tests.support import instance

TASKS = "task,time (s),predecessors,equipment\na,4,,Press\nb,3,a,drill\nc,5,,press\nd,2,c,\n"
SETUPS = "from,to,forward,backward\na,b,1,0\nb,a,0,2\nb,c,3,0\nc,a,0,7\nd,d,0,0.5\n"
TAGGED = (
    "<number of tasks>\n2\n<cycle time>\n9\n<task times>\n1 3\n2 4\n<precedence relations>\n1,2\n"
    "<setup times forward>\n1,2:1\n<setup times backward>\n2,1:2\n2,2:1\n<end>\n<optimal SALBP-1 value>\n1\n"
)


def plan(*stations):
    return {"stations": [{"tasks": list(tasks)} for tasks in stations]}


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "line.csv").write_text(TASKS)
    (tmp_path / "setups.csv").write_text(SETUPS)
    return tmp_path


def with_setups(files, text, **settings):
    (files / "other.csv").write_text(text)
    return alb.read("line.csv", setups="other.csv", **settings)


def test_a_load_is_the_times_the_forward_setups_and_the_way_back(files):
    line = alb.read("line.csv", setups="setups.csv", cycle_time=22)
    verdict = line.check(plan("abc", "d"))  # 4 + 1 + 3 + 3 + 5 + 7, and 2 + 0.5
    assert verdict.violations == ["station 1 takes 23, more than the cycle time of 22"]
    assert (verdict.objectives["cycle_time"], verdict.figures["setup_time"]) == (23, Fraction("11.5"))
    assert line.check(plan("cab", "d")).objectives["cycle_time"] == 13  # only a to b takes time
    assert "comes before its predecessor" in line.check(plan("bac", "d")).violations[0]


def test_a_changeover_falls_wherever_the_equipment_differs_and_blank_is_a_kind(files):
    line = alb.read("line.csv", changeover="0:02")
    assert line.check(plan("ac", "b", "d")).figures["setup_time"] == 0
    assert line.check(plan("abcd")).figures["setup_time"] == 8
    assert alb.solve(alb.read("line.csv", changeover=2, stations=1)).points == [(14 + 6,)]  # a c b d


@pytest.mark.parametrize("algo", ["auto", "mip", "nsga2"])
def test_a_task_that_does_not_fit_alone_can_fit_with_another(algo):
    line = instance({"time": [5, 1]}, setups={(1, 1): (0, 9)}, cycle_time=6)
    assert alb.solve(line, algo, **({"generations": 2} if algo == "nsga2" else {})).points == [(1,)]


def test_a_short_task_may_have_to_wait_though_it_fits():
    # Only task 2 can bridge 3 and 4, so a first station that is filled to the brim leaves three in all.
    line = instance({"time": [8, 1, 4, 4]}, [(1, 3), (3, 4)], setups={(3, 4): (9, 9)}, cycle_time=9)
    result = alb.solve(line)
    assert (result.status, result.chosen.plan) == ("optimal", plan("1", "324"))


def test_a_task_too_long_with_its_own_setup_is_named():
    result = alb.solve(instance({"time": [5, 4]}, setups={(1, 1): (0, 2)}, cycle_time=6))
    assert result.status == "infeasible"
    assert "task 1 takes 7 with its backward setup" in result.reasons[0]


def test_more_tasks_than_are_studied_one_by_one_keep_a_valid_bound():
    kinds = ["ab"[task % 2] for task in range(400)]
    result = alb.solve(instance({"time": [5] * 400}, texts={"equipment": kinds}, changeover=1, cycle_time=20))
    assert (result.status, result.points) == ("optimal", [(100,)])


@pytest.mark.parametrize(
    "text",
    [
        "Setups\n\nTo task;From task;Backward setup;Forward setup (s);Note\n"
        "B;A;;1;x\na;b;2;0;\nc;b;0;3;\na;c;7;0;\nd;d;0,5;0;\n",
        SETUPS + "a,b,1,0\nc,d,0,0\n",
        SETUPS.replace("3,0", "0.05 min,0"),
    ],
)
def test_the_same_setups_in_another_form_are_the_same_line(files, text):
    assert with_setups(files, text).fingerprint() == alb.read("line.csv", setups="setups.csv").fingerprint()


def test_without_a_backward_column_it_equals_the_forward_one(files):
    assert with_setups(files, "from,to,setup time\na,c,2\n").model.setups.between(0, 2) == (2, 2)


def test_setups_may_be_a_sheet_or_a_frame_and_change_the_hash(files):
    with pandas.ExcelWriter("book.xlsx") as book:
        pandas.read_csv("setups.csv").to_excel(book, sheet_name="Walks", index=False)
        pandas.read_csv("line.csv").to_excel(book, sheet_name="Tasks", index=False)
    line = alb.read("line.csv", setups="setups.csv")
    assert alb.read("book.xlsx", setups="walks").fingerprint() == line.fingerprint()
    assert alb.read(alb.read("line.csv").case, setups=pandas.read_csv("setups.csv")).fingerprint() == line.fingerprint()
    assert with_setups(files, SETUPS.replace("7", "8")).fingerprint() != line.fingerprint()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SETUPS + "a,x,1,1\n", r"line 7, cell B7 \(to\): there is no task 'x'"),
        (SETUPS + ",b,1,1\n", "a task is missing"),
        (SETUPS + "a,b,2,0\n", "from a to b differs from that in row 2"),
        (SETUPS + "a,c,-1,0\n", "negative"),
        (SETUPS + "a,c,n/a,0\n", "'n/a' is not a number"),
        (SETUPS + "a,c,inf,0\n", "finite"),
        (SETUPS + "a,c,1,5,2\n", "has 5 cells"),
        ("from,to,forward,return\na,b,1,2\n", "'return' holds numbers"),
        ("from,to,forward,backward\na,b,1,\n", "backward is empty"),
        (",a,b\na,0,1\nb,2,0\n", "needs a row for each pair"),
    ],
)
def test_a_doubtful_table_of_setups_is_refused(files, text, cause):
    with pytest.raises(InputError, match=cause):
        with_setups(files, text)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"problem": "setups"}, "either setups=FILE, or changeover"),
        ({"changeover": 1, "columns": {"equipment": "none"}}, "needs a column equipment"),
        ({"setups": 5}, "use changeover=5"),
    ],
)
def test_settings_that_cannot_be_honoured_are_refused(files, settings, cause):
    with pytest.raises(InputError, match=cause):
        alb.read("line.csv", **settings)


def test_a_table_of_setups_and_a_changeover_add_up():
    line = instance({"time": [1, 1]}, setups={(1, 2): (2, 0)}, texts={"equipment": ["gun", "press"]}, changeover=3)
    assert (line.kind, line.check({"stations": [{"tasks": ["1", "2"]}]}).objectives["cycle_time"]) == ("line", 10)


def test_the_benchmark_format_is_read_up_to_its_end(files):
    (files / "two.alb").write_text(TAGGED)
    line = alb.read("two.alb")
    assert (
        line.kind,
        line.model.setups.between(0, 1),
        line.model.setups.between(1, 0),
        line.model.setups.between(1, 1),
    ) == ("setups", (1, 0), (0, 2), (0, 1))
    assert alb.solve(line).points == [(2,)]
    assert alb.solve(alb.read("two.alb", setups="none")).points == [(1,)]
    for wrong, cause in (("1,3:1", "not a setup"), ("1,2:1\n1,2:1", "comes twice"), ("1,2:-1", "negative")):
        (files / "two.alb").write_text(TAGGED.replace("1,2:1", wrong))
        with pytest.raises(InputError, match=cause):
            alb.read("two.alb")


def test_a_result_and_its_workbook_hold_the_whole_line_and_an_edited_order_counts(files):
    line = alb.read("line.csv", setups="setups.csv", stations=1)
    alb.solve(line).save("run")
    (files / "setups.csv").unlink()
    assert alb.load("run/result.json").instance.fingerprint() == line.fingerprint()
    assert set(alb.read("run/plan.xlsx").case.table.setups) == set(line.case.table.setups)
    book = openpyxl.load_workbook("run/plan.xlsx")

    def checked(**orders):
        for row in book["Plan"].iter_rows(min_row=2):
            row[1].value = orders[row[2].value]
        book.save("edited.xlsx")
        return audit("edited.xlsx", {})

    assert checked(a=1, b=2, c=2.5, d=10).shown.objectives["cycle_time"] == 14 + 1 + 3
    assert checked(c=1, d=2, a=3, b=4).shown.objectives["cycle_time"] == 14 + 1
    assert "comes before its predecessor" in checked(a=2, b=1, c=3, d=4).violations[0]
    with pytest.raises(InputError, match="at order 2"):
        checked(a=1, b=2, c=2, d=4)
    with pytest.raises(InputError, match="task d: order is ''"):
        checked(a=1, b=2, c=3, d=None)
    stored = json.loads((files / "run/result.json").read_text())
    stored["instance"]["setups"][0][0] = "x"
    (files / "run/result.json").write_text(json.dumps(stored))
    with pytest.raises(InputError, match="damaged"):
        alb.load("run/result.json")


def test_without_an_order_column_the_rows_are_the_order(files):
    (files / "today.csv").write_text("task,time,station,predecessors\nb,3,1\nc,5,1\na,4,1\nd,2,2\n")
    assert audit("today.csv", {"setups": "setups.csv"}).shown.plan == plan("bca", "d")


def test_a_column_order_stays_unread_on_a_classic_line(files):
    (files / "today.csv").write_text("task,time,station,order,predecessors\na,3,1,PO-7\nb,5,1,PO-7\n")
    assert "order" in alb.read("today.csv").case.unused


def test_the_built_in_cases_come_from_their_generators(tmp_path):
    for case in cases():
        write_case(case, tmp_path)
    written = list(tmp_path.iterdir())
    assert len(written) == 5
    for path in written:
        assert path.read_text() == (CASES / path.name).read_text()
