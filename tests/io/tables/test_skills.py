"""Skill matrices, stocks of machines, worker types and cobots' times, as people keep them."""

from fractions import Fraction

import openpyxl
import pandas
import pytest

import alb
from alb.cli.config import load, overrides_from
from alb.report.audit import audit

TASKS = """Op,Description,SAM,Predecessors,Machine
1,Join shoulder,0.6,,Overlock
2,Set collar,0.9,1,SNLS
3,Buttonhole,0.3,2,"BH, SNLS"
"""
TIMES = {"Ana": ["0.7059", "0.9", None], "Sam": [None, "1.8", "0.6"]}
"""0.6 / 0.85 is 0.70588, and the lower of two kinds counts."""


@pytest.fixture
def write(tmp_path):
    def written(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return str(tmp_path / name)

    return written


def times_of(problem):
    return {
        name: [time and str(float(time)) for time in own[0]]
        for name, own in zip(problem.times.workers, problem.times.columns, strict=True)
    }


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return str(path)


@pytest.mark.parametrize(
    "matrix",
    [
        "Name,Overlock,SNLS,BH\nAna,85%,100%,\nSam,,50%,110%\n",
        ",overlock,snls,bh\nAna,0.85,1,0\nSam,0,0.5,1.1\n",
        "Machine;Ana;Sam\nOverlock;0,85;-\nSNLS;1;0,5\nBH;n/a;1,1\n",
        "Skill matrix of line 3,,,\n\nOperator,1,2,3\nAna,85,100,\nSam,,50,50\n\nBlank means untrained,,,\n",
        "Op,Ana,Sam\n3,,0.5\n1,0.85,\n2,1,0.5\n",
        "Op,Description,SAM,Ana,Sam,Trained\n1,Join shoulder,0.6,85%,,1\n2,Collar,0.9,100%,50%,2\n3,Hole,0.3,,50%,1\n",
        "No.,Badge,Name,Over-lock,SNLS,BH,Flatlock,Average\n1,E17,Ana,85,100,,70,85\n2,E4,Sam,,50,110,,80\n,,Total,1,2,1,1,\n",
        "Name,join shoulder,Set collar,BUTTONHOLE\nAna,85%,100%,\nSam,,50%,50%\n",
        ",Op 1,Op 2,Op 3\n,Overlock,SNLS,BH\nAna,85%,100%,\nSam,,50%,50%\nAverage,85%,75%,50%\n",
        "Name,Overlock,SNLS,BH,3 Buttonhole\nAna,85%,100%,100%,\nSam,,50%,,50%\n",
    ],
)
def test_a_skill_matrix_gives_the_same_times_however_it_is_kept(write, matrix):
    assert times_of(alb.read(write("tasks.csv", TASKS), skills=write("skills.csv", matrix))) == TIMES


def test_a_matrix_may_be_a_frame_or_a_mapping(write):
    rates = {"Ana": {"Overlock": 0.85, "SNLS": 1}, "Sam": {"SNLS": 0.5, "BH": 1.1}}
    for skills in (rates, pandas.DataFrame(rates), pandas.DataFrame(rates).T):
        assert times_of(alb.read(write("tasks.csv", TASKS), skills=skills)) == TIMES


def test_someone_without_any_skill_is_a_person_but_a_remark_is_not(write):
    rows = "Name,Overlock,SNLS,BH\nAl,,,\nAna,80,90,70\nBo,-,,\nCy,70,,70\nDi,,,\nAs of March,,,\n\nDraft,,,\n"
    problem = alb.read(write("tasks.csv", TASKS), skills=write("skills.csv", rows))
    assert problem.model.staff.names == ("Al", "Ana", "Bo", "Cy", "Di")


def test_a_row_of_highest_values_is_nobody_but_max_is(write):
    rows = "Name,Overlock,SNLS,BH\nAna,80,90,\nBo,,50,60\nCy,70,,70\nMax,80,{},70\n"
    for cell, people in ((90, ("Ana", "Bo", "Cy")), (60, ("Ana", "Bo", "Cy", "Max"))):
        problem = alb.read(write("tasks.csv", TASKS), skills=write("skills.csv", rows.format(cell)))
        assert problem.model.staff.names == people


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ("Name,Overlock,SNLS,BH\nAna,3,4,\nSam,,1,2\n", "levels of skill"),
        ("Name,Overlock,SNLS,BH\nAna,85,100,\nSam,,0.5,110\n", "cell C3.*may be a share"),
        ("Name,Overlock,SNLS,BH\nAna,85%,x,\nSam,,50%,110%\n", "cell C2.*not a number"),
        ("Name,Overlock,SNLS,BH\nAna,850%,90%,\nSam,,50%,110%\n", "over 500%"),
        ("Name,Overlock,SNLS,Buttons\nAna,85%,100%,\nSam,,50%,110%\n", "nothing of BH, which task 3 needs.*'Buttons'"),
        ("Name,1,2\nAna,85%,100%\nSam,,50%\n", "nothing of task 3"),
        ("Name,Overlock,SNLS,BH\nAna,85%,100%,\nana,,50%,110%\n", "ana more than once"),
        ("Name,Overlock,SNLS,BH\nAna,85%,100%,\n,,50%,110%\n", "row 3 has efficiencies, but no name"),
        ("Name,Overlock,SNLS,BH\nAna,0,85,1,\nSam,,0,5,1,1\n", "cells, but the table has 4 columns"),
        (",1,2,3\n1,85%,100%,\n2,,50%,110%\n3,,50%,\n", "both of its edges"),
        ("Name,Cut,Pack\nAna,85%,100%\n", "needs people along one edge"),
    ],
)
def test_a_doubtful_matrix_is_refused_with_its_cause(write, matrix, cause):
    with pytest.raises(alb.InputError, match=cause):
        alb.read(write("tasks.csv", TASKS), skills=write("skills.csv", matrix))


@pytest.mark.parametrize(
    ("sheet", "rows"),
    [
        ("Skills", [["Op", "SAM", "Ana", "Sam"], [1, 0.6, 0.85, None], [2, 0.9, 1, 0.5], [3, 0.3, None, 0.5]]),
        ("Team", [["Name", 1, 2, 3], ["Ana", "85%", "100%", None], ["Sam", None, "50%", "50%"]]),
        ("Sheet2", [["Op", "Ana", "Bo"], [1, 0.85, None], [2, 1, 0.5], [3, None, 0.5]]),
    ],
)
def test_a_sheet_of_skills_is_offered_and_never_read_as_times(tmp_path, sheet, rows):
    tasks = [["Op", "SAM", "Predecessors"], [1, 0.6, None], [2, 0.9, 1], [3, 0.3, 2]]
    path = workbook(tmp_path / "line.xlsx", **{sheet: rows, "Line": tasks})
    plain = alb.read(path)
    assert times_of(plain) == {"time": ["0.6", "0.9", "0.3"]} and len(plain.line.arcs) == 2
    assert any(f"skills={sheet}" in note for note in plain.case.notes)
    assert list(times_of(alb.read(path, skills=sheet)).values()) == list(TIMES.values())


def test_a_workbook_with_only_skills_has_no_tasks(tmp_path):
    path = workbook(tmp_path / "line.xlsx", Skills=[["Op", "Ana", "Bo"], [1, 0.85, 0.7], [2, 1, 0.5]])
    with pytest.raises(alb.InputError, match="Skills is a skill matrix"):
        alb.read(path, workers=["Ana", "Bo"], precedence="none")


def test_an_edit_of_the_sheet_skills_counts_in_the_check(write, tmp_path):
    skills = {"Ana": {"Overlock": 1, "SNLS": "2/3", "BH": 1}}
    path = alb.solve(alb.read(write("tasks.csv", TASKS), skills=skills)).save(tmp_path / "out").with_name("plan.xlsx")
    assert audit(str(path), {}).shown.objectives["cycle_time"] == Fraction("2.4")
    book = openpyxl.load_workbook(path)
    book["Skills"]["B4"] = None
    book.save(path)
    assert audit(str(path), {}).violations == ["the worker at station 1 cannot do task 3"]


@pytest.mark.parametrize(
    "stock",
    [
        "SNLS,2\nBH,1\n",
        "Machine,Count\nsnls,2\nbh,1.0\nTotal,3\n",
        "Machines on the floor;;\n\nNo.;Type;Qty;Year\n1;SNLS;2;2019\n2;B-H;1;2021\n3;Flatlock;4;2020\n",
        "SNLS,BH\n2,1\n",
        "2,SNLS\n1,BH\n",
    ],
)
def test_a_stock_of_machines_is_read_however_it_is_kept(write, stock):
    machines = alb.read(write("tasks.csv", TASKS), machines=write("stock.csv", stock)).model.machines
    assert dict(zip(machines.kinds, machines.stock, strict=True)) == {"SNLS": 2, "BH": 1}


@pytest.mark.parametrize(
    ("stock", "cause"),
    [
        ("Kind,Count\nSNLS,2\nBH,\nOverlock,1\n", "must be the number of BH"),
        ("SNLS,2\nBH,1.5\n", "must be the number of BH"),
        ("SNLS,2\nsnls,1\n", "comes twice"),
        ("Kind,Good,Broken\nSNLS,2,1\nBH,1,0\n", "'Good', 'Broken' could each"),
        ("Press,2\n", "kinds of equipment"),
    ],
)
def test_a_doubtful_stock_is_refused_with_its_cause(write, stock, cause):
    with pytest.raises(alb.InputError, match=cause):
        alb.read(write("tasks.csv", TASKS), machines=write("stock.csv", stock))


@pytest.mark.parametrize("person", ["Human", "Manual", "time"])
def test_a_type_that_available_does_not_list_has_no_limit(write, person):
    path = write("types.csv", f"task,{person},Robot,weight,predecessors\na,4,2,7,\nb,6,inf,3,a\n")
    problem = alb.read(path, available={"Robot": 1}, cycle_time=6)
    assert (problem.model.staff.names, problem.model.staff.stock) == ((person, "Robot"), (None, 1))
    assert problem.objectives == ("operators",)


def test_a_standard_time_beside_limited_types_is_asked_about(write):
    with pytest.raises(alb.InputError, match="may bear on"):
        alb.read(write("t.csv", "task,time,Senior,predecessors\na,4,0.9,\nb,6,1.2,a\n"), available={"Senior": 1})


@pytest.mark.parametrize(
    "table",
    [
        "task,time,cobot_time,joint_time,predecessors\na,30,60,,\nb,12,n/a,6,a\n",
        "Task,Robot time (min),Human time (s),Collaboration time (s),Predecessors\na,1,30,-,\nb,inf,12,6,a\n",
        "task,time,Cobot,Joint,predecessors\na,30,60,,\nb,12,,6,a\n",
    ],
)
def test_a_cobots_times_are_read_in_the_tasks_unit(write, table):
    problem = alb.read(write("line.csv", table), cobots=1)
    assert times_of(problem) == {"time": ["30.0", "12.0"], "cobot": ["60.0", None], "joint": [None, "6.0"]}


def test_a_cobot_has_no_allowance_and_its_columns_are_idle_without_one(write):
    path = write("line.csv", "task,time,cobot_time,predecessors\na,30,60,\nb,10,25,a\n")
    assert times_of(alb.read(path, cobots=1, allowance="10%"))["cobot"] == ["60.0", "25.0"]
    plain = alb.read(path)
    assert times_of(plain) == {"time": ["30.0", "10.0"]} and any("cobots=Q" in note for note in plain.case.notes)


def test_a_zero_in_a_cobots_column_is_not_taken_for_free_work(write):
    with pytest.raises(alb.InputError, match=r"cell C3.*leave the cell blank"):
        alb.read(write("line.csv", "task,time,cobot_time,predecessors\na,30,60,\nb,10,0,a\n"), cobots=1)


def test_the_command_line_takes_names_and_files_as_they_are_typed():
    words = ["absent=[José, Ana Maria, O'Neil, 007]", "skills=my skills (2).xlsx", "machines={button sewer: 1}"]
    config = load(overrides_from(words))
    assert config["absent"] == ["José", "Ana Maria", "O'Neil", "007"]
    assert (config["skills"], config["machines"]) == ("my skills (2).xlsx", {"button sewer": 1})
