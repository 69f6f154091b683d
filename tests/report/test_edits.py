"""A run never drops the edits to a plan without a word, and never asks about a plan that has none."""

import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest

import alb
from alb.cli.main import dispatch
from alb.io.edits.doubt import EditedPlanError
from alb.io.edits.record import RECORD_SHEET
from alb.report.audit import audit
from alb.report.files import save_result, write_reports
from tests.report.results import KINDS, hostile, sample
from tests.support import ROOT

OLD = {path.parent.name: path for path in sorted((ROOT / "tests").glob("*_release/*/plan.xlsx"))}
QUIET = ["track=false", "report=false"]


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def workbook(kind, age):
    """The release's workbook, or today's of the same result. Nothing else of its run is beside it."""
    if age == "old":
        return Path(shutil.copy(OLD[kind], "plan.xlsx"))
    write_reports(alb.load(OLD[kind].parent), Path())
    return Path("plan.xlsx")


def edit(path, *changes):
    """Each change is a sheet, a row, a header and the new value. Without a header, the row is deleted."""
    book = openpyxl.load_workbook(path)
    for name, row, header, value in changes:
        if header is None:
            book[name].delete_rows(row)
        else:
            book[name].cell(row, [cell.value for cell in book[name][1]].index(header) + 1).value = value
    book.save(path)
    return path


ages = pytest.mark.parametrize("age", ["old", "new"])


@ages
@pytest.mark.parametrize("kind", OLD)
def test_saving_sorting_and_a_column_of_remarks_are_no_edits(kind, age):
    book = openpyxl.load_workbook(path := workbook(kind, age))
    header, *rows = book["Plan"].values
    book["Plan"].delete_rows(1, len(rows) + 1)
    for row in ((*header, "remarks"), *((*row, "seen") for row in reversed(rows))):
        book["Plan"].append(row)
    book.save(path)
    assert not [note for note in alb.read(path).case.notes if "edit" in note or "lost" in note]


@ages
@pytest.mark.parametrize(
    ("kind", "changes", "words"),
    [
        *((kind, [("Plan", 2, "station", 2)], "task ") for kind in OLD),
        ("simple", [("Plan", 2, "station", None)], "task a "),
        ("simple", [("Stations", 2, "tasks", "a, b")], "Stations"),
        ("hierarchical", [("Plan", row, "worker", "II") for row in (2, 3, 4, 5)], "task 1 has worker II, but I in"),
        ("workers", [("Stations", 2, "staff", "w1")], "Stations"),
        ("workers", [("Schedule", 2, "worker", "w1")], "Schedule"),
        ("helpers", [("Plan", 2, "helped", "yes")], "task 1 has helped yes, but no in"),
        ("helpers", [("Plan", 2, "worker", "w3")], "task 1 has worker w3, but w7 in"),
        ("conveyor", [("Plan", 2, None, None)], "task 1 is not where"),
        ("conveyor", [("Sequence", 2, "Model", "B")], "Sequence"),
        ("setups", [("Plan", 2, "order", 2.5)], "has order"),
        ("multi_manned", [("Plan", 3, "operator", "R")], "task 3 has operator R, but L in"),
        ("rebalanced", [("Plan", 2, "operators", 2)], "task a has operators 2, but 1 in"),
        ("u", [("Plan", 2, "leg", "back")], "task a "),
        ("u", [("Plan", 3, "leg", "out")], "leg"),
        ("u", [("Plan", 5, "leg", "out")], "leg"),
        ("uline", [("Plan", 2, "leg", "back")], "task 1 "),
    ],
)
def test_an_edit_to_the_plan_stops_the_reading(kind, changes, words, age):
    path = edit(workbook(kind, age), *changes)
    with pytest.raises(EditedPlanError, match=words):
        alb.read(path)
    assert alb.read(path, edits="ignore").kind == alb.load(OLD[kind].parent).instance.kind


@pytest.mark.parametrize(
    ("kind", "change"), [("uline", ("Staffing", 2, "Level", 3)), ("workers", ("Front", 2, "chosen", "this one"))]
)
def test_an_edit_to_a_sheet_that_nothing_else_states_is_noticed_by_its_checksum(kind, change):
    with pytest.raises(EditedPlanError, match=f"edits on {change[0]}, but"):
        alb.read(edit(workbook(kind, "new"), change))


@ages
def test_the_same_edit_on_both_sheets_is_noticed_by_the_record_or_by_the_result_beside_it(age):
    if age == "old":
        shutil.copy(OLD["simple"].with_name("result.json"), ".")
    changes = [("Plan", 3, "station", 1), ("Stations", 2, "tasks", "a, b"), ("Stations", 3, "tasks", "c")]
    with pytest.raises(EditedPlanError, match="task b has station 1, but 2 in the plan that alb wrote"):
        alb.read(edit(workbook("simple", age), *changes))


@ages
def test_edited_data_is_used(age):
    path = edit(workbook("setups", age), ("Plan", 2, "time", 7), ("Plan", 3, "predecessors", "1"))
    table = alb.read(path).case.table
    assert (table.numbers["time"][0], table.lists["predecessors"][1]) == (7, ("1",))
    path = edit(workbook("u", age), ("Plan", 3, None, None), ("Plan", 6, "task", "f"), ("Plan", 6, "time", 1))
    case = alb.read(path).case
    assert sorted(case.table.tasks) == list("abcdf")
    assert case.notes[-1].endswith("left out of the line: e.")


@pytest.mark.parametrize("kind", [*KINDS, "hostile"])
def test_without_its_record_a_workbooks_sheets_agree_with_each_other(kind):
    write_reports(result := hostile(Path()) if kind == "hostile" else sample(kind), Path())
    book = openpyxl.load_workbook("plan.xlsx")
    assert book[RECORD_SHEET].sheet_state == "hidden"
    del book[RECORD_SHEET]
    book.save("bare.xlsx")
    assert alb.read("bare.xlsx").stated_settings() == result.instance.stated_settings()


def test_an_edited_csv_is_noticed_beside_its_result():
    save_result(result := alb.load(OLD["u"].parent), Path())
    write_reports(result, Path())
    assert alb.read("plan.csv", layout="u").case.today
    Path("plan.csv").write_text(Path("plan.csv").read_text().replace("3,out,b", "2,out,b"))
    with pytest.raises(alb.InputError, match="task b has station 2, but 3 in") as refusal:
        dispatch(["plan.csv", "layout=u", "takt=12"])
    assert "  alb check plan.csv layout=u takt=12\n" in str(refusal.value)


def commands_for(*words):
    with pytest.raises(alb.InputError) as refusal:
        dispatch(list(words))
    return [shlex.split(line)[1:] for line in str(refusal.value).splitlines() if line.startswith("  alb ")]


def test_each_printed_command_works_and_rebalancing_starts_from_the_edit_and_not_from_the_line_before():
    edit(workbook("rebalanced", "new"), ("Plan", 6, "station", 30))  # e joins d, which overloads the station
    check, rebalance, afresh = commands_for("plan.xlsx", "algo=random", "algo.generations=3", "out=run", *QUIET)
    assert dispatch(check) == 3
    edit(Path("plan.xlsx"), ("Plan", 6, "station", 50))
    assert dispatch(rebalance) == 0
    assert alb.load("run").instance.case.table.texts["today_label"] == ("10", "20", "20", "30", "50")
    assert dispatch(afresh) == 0
    assert alb.load("run").instance.case.table.texts["today_station"] == tuple("12233")


def test_asking_for_few_moves_needs_no_further_key_and_is_offered_on_every_line():
    path = edit(workbook("simple", "old"), ("Plan", 3, "station", 1))
    assert "moves" in alb.read(path, rebalance=True).objectives
    edit(workbook("hierarchical", "old"), ("Plan", 2, "station", 2))
    assert commands_for("-m", "plan.xlsx", "seed=1,2") == [
        ["check", "plan.xlsx"],
        ["-m", "plan.xlsx", "seed=1,2", "edits=today", "rebalance=true", "prefer.moves=1"],
        ["-m", "plan.xlsx", "seed=1,2", "edits=ignore"],
    ]


@pytest.mark.parametrize("kind", OLD)
def test_a_csv_beside_its_result_is_checked_as_its_runs_line(kind):
    (result := alb.load(OLD[kind].parent)).save(".")
    found = audit("plan.csv", {})
    assert (found.violations, found.shown.objectives) == ([], result.chosen.objectives)
    assert found.instance.stated_settings() == result.instance.stated_settings()


def test_a_csv_beside_its_workbook_keeps_its_setup_times_unless_told_otherwise():
    (result := alb.load(OLD["setups"].parent)).save(".")
    assert len(alb.read("plan.csv", cycle_time=190).case.table.setups) == len(result.instance.case.table.setups)
    assert alb.read("plan.csv", cycle_time=190, problem="simple").case.table.setups is None
