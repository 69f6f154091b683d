"""A line that is already built, from tables as an engineer has them, with answers that were worked out by hand."""

from fractions import Fraction
from pathlib import Path

import pytest

import alb
from alb.io.case_writer import write_case
from alb.report.figures import headline
from alb.report.shown import Shown

LABELLED = "Task,Time,Predecessors,Station\na,4,,10\nb,4,a,10\nc,4,b,20\nd,4,c,30\n"
WALKS = "From/to,Front,Rear\nFront,0,4\nRear,1,0\n"


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(text, **settings):
    Path("line.csv").write_text(text, encoding="utf-8")
    return alb.read("line.csv", **settings)


def with_column(text, header, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), (header, *cells), strict=True))


def loads(result):
    return {station["place"]: "".join(station["tasks"]) for station in result.chosen.plan["stations"]}


def violations_today(line):
    return line.check(line.plan_from(line.case.today)).violations


@pytest.mark.parametrize(
    "labels", ["010L 010R 020L", "1-L 1-R 2-L", "WS1 LH,WS1 RH,WS2 LH", "L10 R10 L20", "L-WS1 R-WS1 L-WS2"]
)
def test_labels_in_pairs_are_the_two_sides_of_one_station(labels):
    left, right, later = labels.split("," if "," in labels else " ")
    table = f"Task,Time,Predecessors,Side,Station\na,50,,L,{left}\nb,50,a,R,{right}\nc,5,,L,{later}\n"
    line = read(table, takt=60, rebalance=True)
    assert line.stated_settings()["layout"] == "two_sided"
    assert "takes 100" in violations_today(line)[0]  # R waits 50 for L
    chosen = alb.solve(line).chosen
    assert chosen.objectives["moves"] == 1
    assert {task for each in chosen.plan["stations"] for task in each["sequences"]["L"]} == {"a", "c"}
    assert read(table, takt=60, layout="straight").kind == "simple"


def test_names_that_happen_to_end_in_l_and_r_are_no_sides():
    assert read("Task,Time,Predecessors,Station\na,5,,Cell A\nb,5,,Cell L\nc,5,,Cell R\n", takt=6).kind == "simple"


def test_a_move_that_is_free_is_not_made_for_nothing():
    table = "Task,Time,Predecessors,Station,move_cost\na,30,,10,0\nb,30,,10,0\nc,10,,20,\n"
    result = alb.solve(read(table, takt=50, rebalance=True))
    assert len(Shown.of(result.instance, result.chosen).changes.moves.rows) == 1


def test_pairs_of_labels_are_not_dropped_for_a_setting_that_two_sides_cannot_have():
    with pytest.raises(alb.InputError, match=r"1L and 1R.*max_parallel"):
        read("Task,Time,Predecessors,Station\na,5,,1L\nb,5,,1R\n", takt=6, max_parallel=2)


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [("Fixed", "Y", "N"), ("locked", "x", ""), ("Fixed?", "TRUE", "no"), ("LOCKED (Y/N)", "1", "0")],
)
def test_a_locked_task_stays_and_keeps_todays_stations(header, yes, no):
    result = alb.solve(
        read(
            with_column(LABELLED, header, no, yes, no, no),
            takt=8,
            objectives=["stations", "moves"],
            prefer={"stations": 1},
        )
    )
    assert result.chosen.objectives["stations"] == 2
    assert list(loads(result)) == ["10", "20", "30"] and loads(result)["10"] == "ab"
    assert read(with_column(LABELLED, header, no, no, no, no), takt=8).kind == "simple"


def test_numbers_under_fixed_are_asked_about_and_a_lock_needs_a_station():
    with pytest.raises(alb.InputError, match=r"columns\.locked=none"):
        read(with_column(LABELLED, "Fixed", 2.5, 3, "", ""), takt=8)
    with pytest.raises(alb.InputError, match="task d is locked, but has no station"):
        read(with_column(LABELLED.replace("c,30", "c,"), "Fixed", "", "", "", "Y"), takt=8)


@pytest.mark.parametrize("given", [{"pinned": {"a": 20}}, {"pinned": {"a": "020"}}, {}])
def test_a_pin_or_an_allowed_station_that_is_a_label_means_that_station(given):
    line = read(LABELLED if given else with_column(LABELLED, "allowed_stations", "20-30", "", "", ""), takt=8, **given)
    assert any("places=today" in note for note in line.case.notes)
    assert loads(alb.solve(line)) == {"10": "", "20": "ab", "30": "cd"}


def test_a_pin_that_is_a_position_stays_one_and_one_that_is_neither_is_refused():
    assert alb.solve(read(LABELLED, takt=8, pinned={"a": 2})).chosen.objectives["stations"] == 3
    with pytest.raises(alb.InputError, match="25 is no station of today"):
        read(LABELLED, takt=8, pinned={"a": 25})
    line = read(LABELLED, takt=8, pinned={"a": 20}, places="none")
    alb.solve(line).save("run")
    assert alb.load("run").chosen.objectives["stations"] == 21
    assert violations_today(alb.read("run/plan.xlsx")) == []


def test_a_pin_can_name_a_side():
    table = "Task,Time,Predecessors,Station\na,5,,010L\nb,5,,010R\n"
    plan = alb.solve(read(table, takt=6, pinned={"a": "10R"})).chosen.plan
    assert plan["stations"][0]["sequences"] == {"L": ["b"], "R": ["a"]}


def test_places_are_the_stations_in_their_order_and_must_hold_todays():
    result = alb.solve(read(LABELLED, takt=4, places=["10", "015", "20", "25", "30"], objectives=["moves"]))
    assert loads(result) == {"10": "a", "015": "b", "20": "c", "25": "", "30": "d"}
    assert result.chosen.objectives["stations"] == 4
    with pytest.raises(alb.InputError, match="station 30, which is not among the places 10, 20"):
        read(LABELLED, takt=8, places=[10, 20])


def test_the_saved_plan_has_the_fewest_moves_unless_prefer_says_otherwise():
    assert alb.solve(read(LABELLED, takt=8, rebalance=True)).chosen.objectives["moves"] == 0
    assert alb.solve(read(LABELLED, takt=8, rebalance=True, prefer={"stations": 1})).chosen.objectives["moves"] == 1


def test_a_move_counts_its_cost_and_a_blank_is_one():
    result = alb.solve(read(with_column(LABELLED, "Move cost", "", "", 5, 0.5), takt=8, rebalance=True))
    assert sorted(result.points) == [(2, 0.5), (3, 0)]


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Take rate", ("", "20%")), ("take_rate", (1, 0.2)), ("Option %", (100, 20)), ("Take rate (%)", ("-", 20))],
)
@pytest.mark.parametrize(
    ("settings", "pace"), [({}, 90), ({"load": "average"}, 50), ({"peak": "150%"}, 60), ({"peak": 2}, 50)]
)
def test_an_option_counts_by_its_take_rate(header, cells, settings, pace):
    line = read(with_column("Task,Time,Predecessors\na,40,\nb,50,a\n", header, *cells), stations=1, **settings)
    assert alb.solve(line).chosen.objectives["cycle_time"] == pace
    assert line.view(alb.solve(line).chosen.plan).tables[0].rows == ((1, 50, 90),)


@pytest.mark.parametrize("cells", [(1, 1.5), (0.2, 20), ("", "120%"), ("", "no"), ("", "-5%")])
def test_a_take_rate_that_could_be_misread_is_refused(cells):
    with pytest.raises(alb.InputError, match="Take rate"):
        read(with_column("Task,Time,Predecessors\na,40,\nb,50,a\n", "Take rate", *cells), stations=1, load="average")


def test_a_time_that_is_weighted_already_does_not_get_the_take_rate_twice():
    table = "Task,Time,Take rate,Total time,Predecessors\na,40,100%,40,\nb,50,20%,10,a\nc,10,50%,5,b\n"
    assert alb.solve(read(table, stations=1, load="average")).chosen.objectives["cycle_time"] == 55
    models = read(table.replace("Time,", "time:A,").replace("Total time", "time:B"), stations=1)
    assert models.times.models == ("A", "B")


@pytest.mark.parametrize(
    "matrix",
    [
        WALKS,
        "Front,Rear,From,Remark\n0,4,Front,round the car\n1,0,Rear,\n1,4,Total,\n",
        "Walking times\n\n;rear;FRONT\nfront;4;-\nrear;;1\n",
        "Walk (min),Front,Rear\nFront,0,1/15\nRear,1/60,0\n",
    ],
)
def test_walking_leads_from_the_rows_zone_to_the_columns(matrix):
    Path("walks.csv").write_text(matrix)
    line = read("Task,Time (s),Predecessors,Work zone\na,10,,Front\nb,10,a,rear\n", stations=1, walking="walks.csv")
    result = alb.solve(line)
    assert result.chosen.objectives["cycle_time"] == 25
    assert [span.length for span in line.view(result.chosen.plan).stations[0].lanes[0].spans[0]] == [10, 4, 10, 1]
    result.save("run")
    for again in (alb.read("run/plan.xlsx"), alb.load("run").instance, alb.read(write_case(line.case, Path("case")))):
        assert again.check(result.chosen.plan).objectives["cycle_time"] == 25


@pytest.mark.parametrize(
    ("zone", "matrix", "message"),
    [
        ("", WALKS, "blank for task b"),
        ("Roof", WALKS, "no row for the zone Roof"),
        ("Rear", ",Front,Rear,Roof\nFront,0,,1\nRear,1,0,1\nRoof,1,1,0\n", "from Front to Rear is missing"),
        ("Rear", WALKS.replace("4", "far"), "'far'"),
        ("Rear", "from,to,forward\nFront,Rear,4\n", "same zones"),
        ("Rear", WALKS.replace("From/to", "To/from"), "turn it"),
        ("Rear", WALKS.replace("From/to", "Distance (m)"), "needs times"),
    ],
)
def test_walking_that_leaves_a_doubt_is_refused(zone, matrix, message):
    Path("walks.csv").write_text(matrix)
    with pytest.raises(alb.InputError, match=message):
        read(f"Task,Time,Predecessors,Zone\na,10,,Front\nb,10,a,{zone}\n", stations=1, walking="walks.csv")


def test_half_a_matrix_is_the_same_both_ways():
    Path("walks.csv").write_text(",Front,Rear\nFront,,4\nRear,,\n")
    line = read("Task,Time,Predecessors,Zone\na,10,,Front\nb,10,a,Rear\n", stations=1, walking="walks.csv")
    assert alb.solve(line).chosen.objectives["cycle_time"] == 28


def test_two_operators_take_turns_in_a_zone_in_the_order_of_the_tasks():
    line = read(
        "Task,Time,Predecessors,Side,Zone\na,5,,L,Seat\nb,3,,R,seat\nc,4,b,R,\n",
        layout="two_sided",
        one_per_zone=True,
        stations=1,
    )

    def pace(order):
        return line.check(
            {"stations": [{"tasks": list(order), "sequences": {"L": ["a"], "R": ["b", "c"]}}]}
        ).objectives["cycle_time"]

    assert (pace("abc"), pace("bac")) == (12, 8)
    alb.solve(line).save("run")
    again = alb.read("run/plan.xlsx")
    assert again.check(again.plan_from(again.case.today)).objectives["cycle_time"] == 8


def test_a_budget_holds_for_each_person():
    table = "Task,Time,Predecessors,Strain\na,1,,10\nb,1,,10\nc,1,,10\n"
    result = alb.solve(read(table, takt=9, layout="two_sided", operator_budgets={"strain": 18}))
    assert result.points == [(2, 3)]


def test_an_oee_shortens_the_takt_and_both_are_shown():
    result = alb.solve(line := read(LABELLED, takt=9, oee="85%"))
    assert result.chosen.objectives["stations"] == 4  # 8 is more than 7.65
    assert "takt time of 9, which leaves 7.65 at an OEE of 85%" in headline(Shown.of(line, result.chosen).figures)
    assert "raise the takt to 5" in alb.solve(read(LABELLED, takt=4, oee=0.8)).reasons[0]
    assert read(LABELLED, takt=9, oee=85).settings.oee == Fraction(17, 20)


@pytest.mark.parametrize(
    "given",
    [
        {"oee": 0},
        {"oee": "120%"},
        {"peak": "90%"},
        {"peak": "high"},
        {"places": []},
        {"places": [10, "010"]},
        {"peak": 1.3, "z": 1},
    ],
)
def test_a_bad_setting_is_named(given):
    with pytest.raises(alb.InputError, match=next(iter(given))):
        read(LABELLED, takt=9, **given)


def test_without_a_plan_it_names_the_lock_to_lift_and_where_to_add_a_place():
    table = "Task,Time,Predecessors,Station,Fixed\na,4,,10,\nb,4,a,10,Y\nc,4,b,20,\nd,1,c,30,Y\n"
    result = alb.solve(read(table, takt=5))
    assert result.status == "infeasible"
    assert "freeing task b (locked to 10) would allow a plan" in result.reasons
    assert result.reasons[-1].endswith(
        'one more place would allow a plan: before 10, as in "places=[new 1, 10, 20, 30]"'
    )
    assert alb.solve(read(table, takt=5, places=["new 1", 10, 20, 30])).solutions


def test_it_names_the_pin_to_lift():
    result = alb.solve(read(LABELLED, takt=8, places="today", pinned={"a": 30, "d": 30}))
    assert "freeing task a (pinned to 30) would allow a plan" in result.reasons
