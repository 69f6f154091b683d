"""What could change the plan is asked about, and a printed answer reads it right. What could not is passed over."""

from contextlib import suppress

import pytest
from openpyxl.styles import Font

import alb
from alb.io.doubts import DoubtError
from alb.io.sources import nested
from alb.problems import offers
from tests.io.tables.samples import read, xlsx

CHAIN = ["", "a", "b", "c"]
TIMES = [30, 25, 45, 20]
BULLETIN = "Operation,SMV\nHem bib,0.35\nMake straps,0.62\nAttach straps,0.48\nSet pocket,0.71\nPress apron,0.3\n"


def line(**columns):
    rows = zip("abcd", CHAIN, *columns.values(), strict=True)
    return [["Task", "Predecessors", *(title.replace("_", " ") for title in columns)], *map(list, rows)]


def answers(folder, content, **settings):
    """The tables that the offered readings give."""
    with pytest.raises(DoubtError) as doubt:
        read(folder, content, **settings)
    tables = []
    for reading in doubt.value.readings:
        with suppress(alb.InputError):
            tables.append(read(folder, content, **settings | nested(reading.keys)).table)
    return tables


@pytest.mark.parametrize(
    ("columns", "settings", "numbers"),
    [
        ({"Time": TIMES, "Per_unit": [1, 4, 2, 1]}, {}, {"time": (30, 100, 90, 20)}),
        ({"Time": TIMES, "Usage": [1, 0.2, 1, 0.5]}, {}, {"time": (30, 5, 45, 10)}),
        ({"Time": TIMES, "Fitted": ["100%", "20%", "100%", "50%"]}, {}, {"time": (30, 5, 45, 10)}),
        ({"Time": TIMES, "Screw_count": [1, 24, 30, 16]}, {}, {"time": (30, 600, 1350, 320)}),
        ({"Time": TIMES, "Per_car": ["x1", "x2", "", "x3"]}, {}, {"time": (30, 50, 45, 60)}),
        ({"Time": TIMES, "Get_tools": [4, 6, "", 3]}, {}, {"time": (34, 31, 45, 23)}),
        ({"Time": TIMES, "Setup_time": [4, 4, 4, 4]}, {}, {"time": (34, 29, 49, 24)}),
        ({"Time_Pick": TIMES, "Time_Place": [31, 24, 45, 22]}, {}, {"time": (61, 49, 90, 42)}),
        ({"Time_Van": TIMES, "Time_Cab": [31, 24, 0, 22]}, {}, {"time:Van": (*TIMES,), "time:Cab": (31, 24, 0, 22)}),
        ({"Manual": TIMES, "Auto": [3, 2, 0, 9]}, {}, {"time:Manual": (*TIMES,), "time:Auto": (3, 2, 0, 9)}),
        (
            {"Time": TIMES, "Van": ["x", "x", "", "x"], "Cab": ["x", "", "x", ""]},
            {},
            {"time:Van": (30, 25, 0, 20), "time:Cab": (30, 0, 45, 0)},
        ),
        (
            {"Low": [1, 1, 0, 1], "Time": TIMES, "High": [0, 1, 1, 1]},
            {},
            {"time:Low": (30, 25, 0, 20), "time:High": (0, 25, 45, 20)},
        ),
        (
            {"Time": TIMES, "Model_A": [1, 2, 0, 1], "Model_B": ["100%", "20%", 0, 1]},
            {},
            {"time:A": (30, 50, 0, 20), "time:B": (30, 5, 0, 20)},
        ),
        ({"Reach": [0, 1, 1, 1], "Time": TIMES}, {}, {"time": (30, 26, 46, 21)}),  # as many as the predecessors
        (
            {"Time": TIMES, "Van": [1, 2, 0, 1], "Cab": [1, 0, 3, 1]},
            {"demand": {"Van": 1, "Cab": 1}},
            {"time:Van": (30, 50, 0, 20), "time:Cab": (30, 0, 135, 20)},
        ),
        (
            {"Model_A": TIMES, "Model_B": [5, 6, 7, 9], "Reach": [1, 3, 2, 2]},
            {},
            {"time:A": (31, 28, 47, 22), "time:B": (6, 9, 9, 11)},
        ),
        (
            {"SAM": [2, 3, 1, 4], "Ana": [1, 0.5, 0, 2], "Bo": [0.5, "", 1, 1]},
            {"workers": ["Ana", "Bo"]},
            {"Ana": (2, 6, None, 2), "Bo": (4, None, 1, 4)},
        ),
        (
            {"SAM": [2, 3, 1, 4], "Ana": [100, 50, 0, 200], "Bo": [50, "", 100, 100]},
            {"workers": ["Ana", "Bo"]},
            {"Ana": (2, 6, None, 2), "Bo": (4, None, 1, 4)},
        ),
        (
            {"Ana": [1, 0, 2, 3], "Bo": [2, 4, 2, 3]},
            {"workers": ["Ana", "Bo"]},
            {"Ana": (1, 0, 2, 3), "Bo": (2, 4, 2, 3)},
        ),
    ],
)
def test_a_column_that_may_bear_on_the_time_is_asked_about(tmp_path, columns, settings, numbers):
    assert numbers in [table.numbers for table in answers(tmp_path, line(**columns), **settings)]


@pytest.mark.parametrize("keys", [{"columns": {"time": "C"}}, {"ignore": "Reach"}])
def test_naming_the_time_or_ignoring_the_column_settles_it(tmp_path, keys):
    assert read(tmp_path, line(Time=TIMES, Reach=[1, 3, 2, 2]), **keys).table.numbers == {"time": (*TIMES,)}


@pytest.mark.parametrize(("yes", "no"), [(1, 0), ("x", ""), ("Y", "N"), ("TRUE", "FALSE")])
@pytest.mark.parametrize(("titles", "settings"), [("A B", {"demand": {"A": 1, "B": 2}}), ("Model_A Model_B", {})])
def test_a_model_gets_the_time_of_the_tasks_marked_for_it(tmp_path, yes, no, titles, settings):
    marks = dict(zip(titles.split(), ([yes, yes, no, yes], [yes, no, yes, yes]), strict=True))
    numbers = read(tmp_path, line(Time=TIMES, **marks), **settings).table.numbers
    assert numbers == {"time:A": (30, 25, 0, 20), "time:B": (30, 0, 45, 20)}


@pytest.mark.parametrize("title", ["Models", "Variant", "Applies to"])
@pytest.mark.parametrize("cells", [["A, B", "A", "B", "B/A"], ["All", "A", "b", ""], ["A B", "A", "B", "both"]])
def test_one_column_may_list_the_models_of_each_task(tmp_path, title, cells):
    content = [*line(Time=TIMES, **{title: cells}), ["Total", "", 120]]
    content.insert(3, ["Final assembly"])
    numbers = read(tmp_path, content, demand={"A": 1, "B": 2}).table.numbers
    assert numbers == {"time:A": (30, 25, 0, 20), "time:B": (30, 0, 45, 20)}
    by_model, alike = answers(tmp_path, content)
    assert list(by_model.numbers.values()) == list(numbers.values())
    assert alike.numbers == {"time": (*TIMES,)}


@pytest.mark.parametrize("both", ["A|B", "A und B", "A、B", "A\nB"])
def test_models_are_listed_as_tasks_are(tmp_path, both):
    content = line(Time=TIMES, Models=[both, "A", "B", both])
    numbers = read(tmp_path, content, columns={"models": "D"}).table.numbers
    assert numbers == {"time:A": (30, 25, 0, 20), "time:B": (30, 0, 45, 20)}


@pytest.mark.parametrize(("cell", "word"), [("All models", "models"), ("A only", "only")])
def test_a_phrase_about_models_is_no_further_model(tmp_path, cell, word):
    with pytest.raises(alb.InputError, match=f"names '{word}'"):
        read(tmp_path, line(Time=TIMES, Models=[cell, "A", "B", "A"]), columns={"models": "D"})


def test_a_rule_may_have_a_column_called_models(tmp_path):
    table = read(tmp_path, line(Time=TIMES, models=[1, 2, 2, 3]), budgets={"models": 4}).table
    assert (table.numbers, table.amounts) == ({"time": (*TIMES,)}, {"models": (1, 2, 2, 3)})


def test_a_listed_model_that_demand_lacks_is_named(tmp_path):
    content = line(Time=TIMES, Models=["All", "Van", "Cab", "Van"])
    with pytest.raises(alb.InputError, match="'Cab', which demand does not"):
        read(tmp_path, content, demand={"Van": 1, "Bus": 1}, columns={"models": "D"})


@pytest.mark.parametrize("columns", [{"Model": ["X1"] * 4}, {"Machine_model": ["DL-8", "DL-9", "DL-8", "OV-2"]}])
def test_a_column_that_tells_no_models_apart_is_no_question(tmp_path, columns):
    assert read(tmp_path, line(Time=TIMES, **columns)).table.numbers == {"time": (*TIMES,)}


def test_ids_with_a_space_may_be_listed_with_spaces(tmp_path):
    content = "Task,Time,Predecessors\nOp 10,9,\nOp 20,8,Op 10\nOp 30,7,Op 10\nOp 40,6,Op 20 Op 30\n"
    assert read(tmp_path, content).table.lists["predecessors"][3] == ("Op 20", "Op 30")


def test_a_weighted_time_beside_the_models_is_no_question(tmp_path):
    content = line(Time=[31, 12.5, 45, 20], Van=[30, 25, 45, 20], Cab=[32, 0, 45, 20])
    assert list(read(tmp_path, content, demand={"Van": 1, "Cab": 1}).table.numbers) == ["time:Van", "time:Cab"]


@pytest.mark.parametrize(
    "columns",
    [
        {"SMV": [0.5, 0.42, 0.75, 0.33], "Cycle_time_(s)": TIMES},
        {"Seconds": TIMES, "TMU": [833, 694, 1250, 556]},
        {"Time_(mm:ss)": ["0:30", "0:25", "0:45", "0:20"], "Time_(min)": [0.5, 0.417, 0.75, 0.333]},
    ],
)
def test_one_time_in_two_units_is_read_in_seconds(tmp_path, columns):
    table = read(tmp_path, line(**columns)).table
    assert (table.numbers, table.unit) == ({"time": (*TIMES,)}, "s")


@pytest.mark.parametrize(
    ("title", "unit"),
    {"taskTimeSec": "s", "durationInMinutes": "min", "TIMESEC": "s", "min/pc": "min", "secsPerUnit": "s"}.items(),
)
def test_a_unit_may_be_joined_to_its_header(tmp_path, title, unit):
    assert read(tmp_path, line(**{title: TIMES})).table.unit == unit


@pytest.mark.parametrize("title", ["Goes into", "Next", "Before", "Link"])
def test_links_up_the_table_are_no_predecessors_unless_the_header_says_so(tmp_path, title):
    content = f"No,Part,Time,{title}\n1,Lamp,30,\n2,Head,25,1\n3,Stand,35,1\n4,Socket,20,2 3\n"
    lists = [table.lists["predecessors"] for table in answers(tmp_path, content)]
    assert sorted(lists) == [((), ("1",), ("1",), ("2", "3")), (("2", "3"), ("4",), ("4",), ())]


@pytest.mark.parametrize(
    "content",
    [
        "Nr,Teil,Zeit,Geht in\n1,Lampe,30,\n2,Kopf,25,1\n3,Fuss,35,1\n4,Fassung,20,2\n",
        "4,30,\n3,25,4\n2,35,4\n1,20,2 3\n",
    ],
)
def test_without_english_headers_the_numbering_must_show_the_direction(tmp_path, content):
    with pytest.raises(DoubtError, match=r"columns\.successors"):
        read(tmp_path, content)


def test_a_list_that_may_have_lost_its_zero_is_refused(tmp_path):
    rows = "".join(f"{task};5;\n" for task in range(1, 12))
    with pytest.raises(alb.InputError, match="'4 1' or '4 10'"):
        read(tmp_path, f"task;time;predecessors\n{rows}12;5;4,1\n")


def test_where_no_precedence_is_said_outright_there_is_no_question(tmp_path):
    assert not read(tmp_path, "task,time,predecessors\n1,5,\n2,6,\n").table.has_precedence
    (tmp_path / "bulletin.csv").write_text(BULLETIN)
    for key, arcs in (("", 0), ("precedence: none", 0), ("precedence: listed", 4)):
        (tmp_path / "case.yaml").write_text(f"tasks: bulletin.csv\n{key}\n")
        assert sum(map(len, alb.read(tmp_path / "case.yaml").case.table.lists["predecessors"])) == arcs


def test_precedence_none_never_drops_what_the_table_has(tmp_path):
    with pytest.raises(alb.InputError, match="precedence=none, but 'Predecessors' holds precedence"):
        read(tmp_path, line(Time=TIMES), precedence="none")


@pytest.mark.parametrize(
    "footer", ["BPT,0.49\nUCL,0.58", "Norm value,0.55", "Päivätuotos,0.6", "Pack size,12", "Sewing SMV,1.2"]
)
def test_last_rows_that_name_no_work_are_asked_about(tmp_path, footer):
    assert len(answers(tmp_path, BULLETIN + footer, precedence="none")[0].tasks) == 5


@pytest.mark.parametrize("times", ["8 12 20 15 6 21", "20 12 8 21 6 15", "8 12 10 30 6 21"])
def test_work_that_happens_to_be_a_sum_is_a_task(tmp_path, times):
    rows = zip(["Place tray", "Fit seal", "Fit valve", "Tighten", "Label", "Test"], times.split(), strict=True)
    assert len(read(tmp_path, [["Operation", "Time"], *rows], precedence="none").table.tasks) == 6


def test_work_of_one_name_at_two_stations_is_not_counted_once_unasked(tmp_path):
    content = "Station,Operation,Time\n1,Fit lid,9\n1,Tighten,5\n2,Fit base,8\n2,Tighten,5\n"
    assert {4, 3} <= {len(table.tasks) for table in answers(tmp_path, content, precedence="none")}


def hide(book):
    book["Line"].row_dimensions[5].hidden = True


def strike(book):
    book.worksheets[-1]["A5"].font = Font(strike=True)


@pytest.mark.parametrize(("adjust", "words"), [(hide, "A5.*hidden"), (strike, "A5.*struck through")])
def test_concealed_rows_are_asked_about(tmp_path, adjust, words):
    book = xlsx({"Line": line(Time=TIMES)}, adjust)
    assert ["".join(table.tasks) for table in answers(tmp_path, book)] == ["abc", "abcd"]
    with pytest.raises(DoubtError, match=words):
        read(tmp_path, book)


@pytest.mark.parametrize("title", ["Per unit", "Qty", "Rating", "Allowance", "Standard time"])
def test_formulas_with_no_result_do_not_hide_their_column(tmp_path, title):
    with pytest.raises(alb.InputError, match=title):
        read(tmp_path, xlsx({"Line": line(Observed_time=TIMES, **{title: ["=1+1"] * 4})}))


def test_an_arc_that_is_struck_through_is_not_used(tmp_path):
    arcs = [["From", "To"], *map(list, ("ab", "bc", "cd", "ad"))]
    with pytest.raises(alb.InputError, match="A5: it is struck through"):
        read(tmp_path, xlsx({"Line": [["Task", "Time"], *zip("abcd", TIMES, strict=True)], "Arcs": arcs}, strike))


@pytest.mark.parametrize(
    ("above", "below", "settings", "takt"),
    [
        ([["Takt time (s)", 60]], [], {}, 60),
        ([["Line 3 - takt 1.5 min"]], [], {}, 90),
        ([["Style 12", "Takt:", 1, "min"]], [], {}, 60),
        ([["Demand", "Takt time"], [450, 64], []], [], {}, 64),
        ([], [["Cycle time", "", 50]], {}, 50),
        ([], [["Cycle time", "", 120]], {}, None),  # the sum of the times
        ([["Takt", 60]], [["Cycle time", "", 50]], {}, 60),
        ([["Takt 1"]], [], {}, None),  # a station
        ([["Takt", 60]], [], {"takt": 70}, 70),
        ([["Takt", 60]], [], {"stations": 3}, None),
        ([["Takt", 60]], [], {"cycle_time": None}, None),
    ],
)
def test_the_files_takt_is_used_unless_something_else_is_asked(tmp_path, above, below, settings, takt):
    read(tmp_path, [*above, *line(Seconds=TIMES), *below])
    assert alb.read(tmp_path / "line.csv", **settings).cycle_time == takt


def test_a_takt_may_be_on_another_sheet_but_the_stations_cycle_times_are_none(tmp_path):
    sheets = {"Line": line(Time=TIMES), "Today": [["Station", "Cycle time"], [1, 55], [2, 65]]}
    assert "cycle_time" not in read(tmp_path, xlsx(sheets)).settings
    assert read(tmp_path, xlsx(sheets | {"Cover": [["Line 3"], ["Takt time", 70]]})).settings["cycle_time"] == "70"


def test_a_sheet_of_setup_times_is_not_passed_over(tmp_path):
    book = xlsx({"Line": line(Time=TIMES), "Changes": [["From", "To", "Setup time"], ["a", "c", 4], ["c", "a", 2]]})
    assert [table.setups and len(table.setups) for table in answers(tmp_path, book)] == [2, None]


def test_of_two_takts_neither_is_chosen(tmp_path):
    with pytest.raises(DoubtError, match=r"(?s)cycle_time=60\b.*cycle_time=50\b.*cycle_time=null"):
        read(tmp_path, [["Takt", 60], ["Takt", 50], *line(Time=TIMES)])


def test_a_column_like_that_of_allowed_stations_is_asked_about(tmp_path):
    tables = answers(tmp_path, line(Time=TIMES, Permitted_stations=["1", "", "2-3", ""]))
    assert [table.texts.get("allowed_stations") for table in tables] == [("1", "", "2-3", ""), None]


def test_an_allowance_of_one_is_a_factor_only_among_factors(tmp_path):
    factors = read(tmp_path, line(Time=TIMES, Allowance=[1, 1.2, 1.2, 1.5]), allowance="D")
    assert factors.table.numbers == {"time": (30, 30, 54, 30)}
    with pytest.raises(alb.InputError, match=r"D2.*write it as 15%"):
        read(tmp_path, line(Time=TIMES, Allowance=[1, 0.2, 0.2, 0.5]), allowance="D")


def test_a_budget_is_offered_only_for_amounts(tmp_path):
    read(tmp_path, line(Time=TIMES, Serial=[1001, 1007, 1003, 1004], Takt=[60] * 4, Weight=[2, 3, 1, 2]))
    assert [each for each in offers(alb.read(tmp_path / "line.csv")) if "budget" in each] == [
        'To limit a station\'s sum of Weight, add a budget, as in "budgets={Weight: N}".'
    ]
