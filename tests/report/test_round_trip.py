"""Solve, edit the workbook, check it, repair it, and make it today's line. Labels and the user's columns go along."""

import csv
import json
import re
import shutil
from pathlib import Path

import openpyxl
import pytest

import alb
from alb.cli.main import dispatch
from tests.support import ROOT

TABLE = """Task,Time,Predecessors,Station,Part no,Qty,Remark
a,4,,{0},0042,2,=1+1
b,4,a,{0},17,1,<b>
c,4,b,{1},,1,
d,2,c,{2},9.50,3,x
"""
NUMBERS, NAMES = ("010", "020", "030"), ("Motor mounting", "Final check", "Boxing")
QUIET = ("track=false",)


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solved(labels=NUMBERS, **settings):
    Path("line.csv").write_text(TABLE.format(*labels))
    result = alb.solve(alb.read("line.csv", ignore="Qty", **settings))
    result.save("run")
    return result


def rows_of(path, sheet="Plan"):
    if str(path).endswith(".csv"):
        return list(csv.DictReader(Path(path).read_text(encoding="utf-8-sig").splitlines()))
    header, *rows = openpyxl.load_workbook(path)[sheet].values
    return [dict(zip(header, ("" if cell is None else str(cell) for cell in row), strict=True)) for row in rows]


def column(path, header):
    return {row["task"]: row[header] for row in rows_of(path) if row["task"]}


def edited(path, header="station", **cells):
    book = openpyxl.load_workbook(path)
    titles, *rows = book["Plan"].rows
    at = {cell.value: number for number, cell in enumerate(titles)}
    for row in rows:
        row[at[header]].value = cells.get(row[at["task"]].value, row[at[header]].value)
    book.save("edited.xlsx")
    return "edited.xlsx"


@pytest.mark.parametrize("labels", [NUMBERS, NAMES, ("WS1", "WS2", "WS3"), ("5", "10", "15"), ("10", "10A", "20")])
@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_plan_has_the_plants_labels_and_the_users_columns_and_is_the_next_input(labels, name):
    solved(labels, takt=4, rebalance=True)
    path, stations = Path("run", name), column(Path("run", name), "station")
    assert sorted(stations.values()) == sorted([*labels, "new 1"]) and stations["d"] == labels[2]
    assert [row["station"] for row in rows_of("run/plan.xlsx", "Stations")] == list(stations.values())
    alb.solve(alb.read(path, takt=4, rebalance=True, edits="today")).save("next")
    for own in (path, Path("next", name)):
        assert column(own, "station") == stations
        assert list(column(own, "Part no").values()) == ["0042", "17", "", "9.50"]
        assert list(column(own, "Qty").values()) == ["2", "1", "1", "3"]
        assert column(own, "Remark")["a"].lstrip("'") == "=1+1"


@pytest.mark.parametrize("labels", [NUMBERS, NAMES])
def test_the_order_of_the_stations_survives_sorting_and_another_folder(labels):
    solved(labels, takt=4, rebalance=True)
    header, *lines = Path("run/plan.csv").read_text().splitlines()
    Path("sorted.csv").write_text("\n".join([header, *reversed(lines)]))
    assert dispatch(["check", "sorted.csv", "takt=4"]) == 0


def test_a_stored_result_and_a_frame_keep_them_too():
    result = solved(takt=4, rebalance=False)
    alb.load("run").save("again")
    assert rows_of("again/plan.csv") == rows_of("run/plan.csv")
    line = alb.read(result.to_frame(), takt=4)
    assert not line.check(line.plan_from(line.case.today)).violations


def test_marks_of_models_that_were_made_into_times_are_not_read_a_second_time():
    Path("line.csv").write_text("Task,Time,Sedan,Coupe,Predecessors\na,4,x,x,\nb,5,x,,a\nc,6,,x,a\n")
    alb.solve(alb.read("line.csv", takt=10, demand={"Sedan": 1, "Coupe": 1})).save("run")
    assert column("run/plan.csv", "Coupe") == {"a": "x", "b": "", "c": "x"}
    assert [dispatch(["check", f"run/{name}"]) for name in ("plan.csv", "plan.xlsx")] == [0, 0]


def test_a_carried_column_counts_once_a_setting_asks_for_it():
    solved(takt=14)
    assert alb.solve(alb.read("run/plan.xlsx", budgets={"Qty": 3})).chosen.objectives["stations"] == 3


@pytest.mark.parametrize("typed", [20, "020"])
@pytest.mark.parametrize("settings", [{"rebalance": True}, {"places": "today", "objectives": ["moves"]}])
def test_a_typed_number_is_a_label(typed, settings, capsys):
    solved(takt=8, **settings)
    assert dispatch(["check", edited("run/plan.xlsx", d=typed)]) == 0
    assert "stations 2" in capsys.readouterr().out
    assert dispatch(["check", edited("run/plan.xlsx", a=typed)]) == 3
    assert "task b (station 010) comes before its predecessor, task a (station 020)" in capsys.readouterr().out


def test_a_label_that_is_not_in_the_plan_is_a_new_station_or_else_refused():
    solved(takt=8, rebalance=True)
    line = alb.read(edited("run/plan.xlsx", b=15), edits="ignore")
    assert line.labels(line.plan_from(line.case.today)) == ["010", "15", "020", "030"]
    with pytest.raises(alb.InputError, match="no station 'Boxign'"):
        dispatch(["check", edited("run/plan.xlsx", b="Boxign")])
    solved(takt=8, places="today", rebalance=True)
    with pytest.raises(alb.InputError, match="station 2, which is not among the places"):
        dispatch(["check", edited("run/plan.xlsx", b=2)])


@pytest.mark.parametrize("labels", [NUMBERS, ("1", "2", "3")])
def test_a_repair_keeps_what_was_moved_by_hand_and_still_counts_from_today(labels):
    solved(labels, takt=8, rebalance=True)
    assert dispatch(["repair", edited("run/plan.xlsx", a=labels[1]), "out=repaired"]) == 0
    # Undoing the edit would be one move. With a locked at the second station, b has to follow and c has to go on.
    assert list(column("repaired/plan.xlsx", "station").values()) == [labels[1], labels[1], labels[2], labels[2]]
    result = alb.load("repaired")
    assert (result.status, result.chosen.objectives["moves"]) == ("optimal", 2)
    assert [row["Task"] for row in rows_of("repaired/plan.xlsx", "Moved by the repair")] == ["b", "c"]
    if labels == NUMBERS:
        assert [row["Task"] for row in rows_of("repaired/plan.xlsx", "Tasks that move")] == ["a", "b", "c"]
        assert "With other labels" in Path("repaired/report.html").read_text(encoding="utf-8")
    assert result.chosen.figures["moves_from_today"] == 1  # without places, the stations can take other labels
    assert alb.read("repaired/plan.xlsx").stated_settings().keys() - {"rules"} == {"problem", "cycle_time", "rebalance"}
    assert [dispatch(["check", f"repaired/{name}"]) for name in ("plan.xlsx", "plan.csv", "result.json")] == [0, 0, 0]


def test_a_repair_says_which_move_by_hand_leaves_no_plan(capsys):
    solved(takt=8, rebalance=True)
    assert dispatch(["repair", edited("run/plan.xlsx", a="030"), "out=repaired"]) == 3
    assert "freeing task a (locked to 030)" in capsys.readouterr().err


def test_a_task_that_is_moved_by_hand_does_not_take_its_worker_along():
    Path("line.csv").write_text("Task,Ana,Bo,Predecessors,Station,Worker\na,4,4,,10,Ana\nb,4,4,,10,Ana\nc,4,4,,20,Bo\n")
    alb.solve(alb.read("line.csv", workers=["Ana", "Bo"], takt=8, rebalance=True)).save("run")
    assert dispatch(["repair", edited("run/plan.xlsx", b=20), "out=repaired"]) == 0
    assert column("repaired/plan.xlsx", "worker") == {"a": "Ana", "b": "Bo", "c": "Bo"}


@pytest.mark.parametrize("case", ["case1", "workers10", "setups12", "two_sided16"])
def test_a_presets_plan_is_repaired_as_a_plan_of_that_preset(case):
    line = alb.read(case)
    plan = alb.solve(line, "random", generations=2).chosen.plan
    assert alb.repair(line, plan).chosen.objectives["moves"] == 0
    last = plan["stations"][-1]
    for tasks in (last["tasks"], *last.get("sequences", {}).values()):
        tasks.clear()
    result = alb.repair(line, plan)
    assert result.chosen.objectives["moves"] == 0  # a task without a station is placed for free
    assert not line.check(result.chosen.plan).violations


def test_a_workbook_of_the_last_release_counts_its_stations_from_one():
    shutil.copy(ROOT / "tests" / "second_release" / "rebalanced" / "plan.xlsx", "old.xlsx")
    assert dispatch(["repair", "old.xlsx", "out=repaired"]) == 0
    assert list(column("repaired/plan.xlsx", "station").values())[:3] == ["10", "20", "20"]
    assert alb.read("old.xlsx", edits="today").case.table.texts["today_label"][:3] == ("10", "20", "20")
    with pytest.raises(alb.InputError, match="counts its stations from 1, but has today's label 20"):
        dispatch(["check", edited("old.xlsx", a=20)])


def floor_sheets(folder):
    pages = Path(folder, "floor.html").read_text(encoding="utf-8").split("<section>")[1:]
    texts = (" ".join(re.sub("<[^>]*>", " ", page).split()) for page in pages)
    return {text.partition(" Takt")[0]: text for text in texts}


def test_the_floor_gets_the_order_what_is_new_and_what_has_left():
    solved(takt=8, rebalance=True, prefer={"stations": 1})
    sheets = floor_sheets("run")
    stays, closes = sorted(("Station 020", "Station 030"), key=lambda title: "no more work" in sheets[title])
    assert "1 a 4 2 b 4" in sheets["Station 010"] and "No task has left" in sheets["Station 010"]
    assert f"NEW from {closes[-3:]}" in sheets[stays]
    assert re.search(f"Tasks that have left Task Goes to [cd] {stays[-3:]}", sheets[closes])


def test_the_round_trip_on_the_trim_line(capsys):
    assert dispatch([str(ROOT / "examples" / "trim.yaml"), "takt=74s", "time_limit=2", "out=run", *QUIET]) == 0
    today = {row["Task"]: row for row in rows_of(ROOT / "examples" / "trim.csv")}
    by_hand = {"T34": "080", "T43": "040", "T73": "090"}
    assert dispatch(["check", edited("run/plan.xlsx", **by_hand)]) in (0, 3)
    assert dispatch(["repair", "edited.xlsx", "out=repaired"]) == 0
    assert by_hand.items() <= column("repaired/plan.xlsx", "station").items()
    assert dispatch(["repaired/plan.xlsx", "edits=today", "takt=72s", "time_limit=2", "out=next", *QUIET]) == 0
    assert column("next/plan.xlsx", "today_label") == column("repaired/plan.xlsx", "station")
    assert dispatch(["check", "next/plan.xlsx"]) == 0
    for row in rows_of("next/plan.xlsx"):
        own = today[row["task"]]
        assert (row["Work instruction"], row["zone"], row["locked"]) == (
            own["Work instruction"],
            own["Work zone"],
            own["Fixed"],
        )
        assert own["Side"] in ("E", row["operator"])
        assert not own["Fixed"] or row["station"] + row["operator"] == own["Station"]
    assert "Station 040, operator L" in floor_sheets("next")
    assert not re.search(r"[Ss]tation [0-9]\b", capsys.readouterr().out)


@pytest.mark.parametrize("labels", [("5", "6", "7"), ("WS7", "WS8", "WS9"), ("WS1", "WS3", "WS5"), ("1", "10", "20")])
def test_numbers_that_do_not_count_from_one_are_labels_and_leave_no_station_empty(labels):
    assert solved(labels, takt=8, rebalance=True).chosen.objectives["stations"] == 3
    assert list(column("run/plan.xlsx", "station").values()) == [labels[0], *labels]


@pytest.mark.parametrize("labels", [NUMBERS, ("1", "2", "3")])
def test_a_station_that_an_edit_empties_is_still_there_for_the_repair(labels):
    Path("line.csv").write_text("task,time,predecessors,station\na,30,,{}\nb,40,a,{}\nc,30,a,{}\n".format(*labels))
    alb.solve(alb.read("line.csv", takt=45, rebalance=True)).save("run")
    assert dispatch(["repair", edited("run/plan.xlsx", c=labels[1]), "out=repaired"]) == 0
    assert column("repaired/plan.xlsx", "station") == {"a": labels[0], "c": labels[1], "b": labels[2]}


@pytest.mark.parametrize("settings", [{"workers": ["Ana", "Bo"]}, {"workers": ["Ana", "Bo"], "changeover": 1}])
def test_a_task_that_only_got_another_station_is_judged_and_not_refused(settings):
    Path("line.csv").write_text("Task,Ana,Bo,Predecessors,Equipment\na,4,4,,x\nb,4,4,a,x\nc,4,4,b,x\nd,4,4,c,x\n")
    alb.solve(alb.read("line.csv", takt=8, **settings)).save("run")
    assert dispatch(["check", edited("run/plan.xlsx", c=1)]) == 3


def test_the_people_beside_labels_with_sides_are_carried_along():
    Path("line.csv").write_text("task,time,predecessors,station,operator\na,20,,010L,Ana\nb,20,,010R,Bo\n")
    alb.solve(alb.read("line.csv", takt=25, rebalance=True)).save("run")
    assert column("run/plan.xlsx", "operator (original)") == {"a": "Ana", "b": "Bo"}


def test_a_result_that_does_not_say_which_plan_it_chose_took_the_compromise():
    result = solved(takt=8, rebalance=True)
    stored = json.loads(Path("run/result.json").read_text())
    assert result.solutions[stored.pop("chosen")].objectives["moves"] == alb.load("run").chosen.objectives["moves"] == 0
    Path("run/result.json").write_text(json.dumps(stored))
    assert alb.load("run").chosen.objectives["moves"] == 1
