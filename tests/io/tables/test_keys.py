"""The keys that say how to read a table, on numbers worked by hand."""

from fractions import Fraction

import pytest

from tests.io.tables.samples import CLEAN, HEADER, ROWS, essence, read, read_unordered, text, xlsx

STUDY = "task,Hand (s),Walk (s),Cure (min),Each,Pace\n1,10,2,0.5,3,90\n2,20,,1,2,120\n"


@pytest.mark.parametrize(
    ("keys", "times", "unit"),
    [
        ({"columns": {"time": "B+C"}}, (12, 20), "s"),
        ({"columns": {"time": "Hand (s) + Walk"}}, (12, 20), "s"),
        ({"columns": {"time": "sum(B:D)"}}, (42, 80), "s"),
        ({"columns": {"time": "mean(B,C)"}}, (6, 20), "s"),
        ({"columns": {"time": "max(Hand:Cure)"}}, (30, 60), "s"),
        ({"columns": {"time": "B*E+C"}}, (32, 40), "s"),
        ({"columns": {"time": "(B+C)*E"}}, (36, 40), "s"),
        ({"columns": {"time": "B/E"}}, (Fraction(10, 3), 10), "s"),
        ({"columns": {"time": "D*60"}}, (30, 60), ""),
        ({"columns": {"time": "D", "count": "Each"}}, (Fraction(3, 2), 2), "min"),
        ({"columns": {"time": "B"}, "rating": "110%"}, (11, 22), "s"),
        ({"columns": {"time": "B"}, "rating": 1.1, "allowance": 0.15}, (Fraction("12.65"), Fraction("25.3")), "s"),
        ({"columns": {"time": "B"}, "rating": 110, "allowance": 15}, (Fraction("12.65"), Fraction("25.3")), "s"),
        ({"columns": {"time": "B"}, "rating": "Pace", "allowance": "50%"}, (Fraction("13.5"), 36), "s"),
    ],
)
def test_a_time_is_made_from_columns(tmp_path, keys, times, unit):
    table = read_unordered(tmp_path, STUDY, **{"ignore": [] if keys.get("rating") == "Pace" else "F"} | keys).table
    assert (table.numbers, table.unit) == ({"time": times}, unit)


def test_a_part_and_a_count_apply_to_every_model(tmp_path):
    content = "task,Model A,Model B,Walk time,Frequency\n1,5,6,1,2\n2,7,8,2,1\n"
    numbers = read_unordered(tmp_path, content, columns={"time": "[B+D,C+D]", "count": "E"}).table.numbers
    assert numbers == {"time:A": (12, 9), "time:B": (14, 10)}


def test_rows_and_header_pick_one_of_two_tables(tmp_path):
    first = [HEADER, [1, "Other", 3, ""], [2, "Line", 4, 1], []]
    content = [*first, HEADER, *ROWS, ["Anything", "at all", 7, "here"]]
    assert essence(read(tmp_path, content, rows="6:12")) == CLEAN
    assert essence(read(tmp_path, content, header=5, ignore="Anything")) == CLEAN
    assert list(read(tmp_path, content, rows="2:3").table.tasks) == ["1", "2"]


def test_a_row_that_ends_the_range_or_is_kept_is_a_task(tmp_path):
    content = "task,time\nCut,5\nSew,6\nPress,8\nCycle time,9\n"
    assert len(read_unordered(tmp_path, content).table.tasks) == 3
    for keys in ({"rows": "2:5"}, {"keep": "Cycle time"}, {"keep": 5}):
        assert len(read_unordered(tmp_path, content, **keys).table.tasks) == 4


def test_direction_turns_a_matrix(tmp_path):
    content = "task,time,A,B,C\nA,5,,,1\nB,5,1,,\nC,5,,,\n"
    for direction, before in (("forward", (("B",), (), ("A",))), ("backward", (("C",), ("A",), ()))):
        assert read(tmp_path, content, direction=direction).table.lists["predecessors"] == before


def test_a_letter_is_not_taken_for_a_header_of_the_matrix(tmp_path):
    content = "task,Hand,Walk,A,B,C\nA,15,1,,1,\nB,25,2,,,1\nC,35,3,,,\n"
    table = read(tmp_path, content, columns={"time": "B:B+C:C"}).table
    assert (table.numbers["time"], table.lists["predecessors"]) == ((16, 27, 38), ((), ("A",), ("B",)))


def test_a_hidden_sheet_is_asked_about_and_never_used_unasked(tmp_path):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    book = xlsx({"Line": [row[:3] for row in (HEADER, *ROWS)], "Old": [["from", "to"], [1, 2], [2, 3]]}, hide)
    with pytest.raises(ValueError, match="precedence=Old"):
        read(tmp_path, book)
    assert not read_unordered(tmp_path, book, ignore="sheet Old").table.has_precedence


def test_a_total_that_disagrees_is_pointed_out(tmp_path):
    notes = "".join(read(tmp_path, [HEADER, *ROWS, ["Total", "", 300, ""]]).notes)
    assert "row 9 is 300, but the cells add up to 276.75" in notes


def test_in_our_own_plan_every_placed_row_is_a_task(tmp_path):
    rows = [["station", "task", "time"], [1, "Cut", 5], [1, "Sew", 6], [1, "Trim", 7], [2, "Shift hours", 18]]
    assert len(read_unordered(tmp_path, text(rows)).table.tasks) == 4


def test_lists_that_run_on_start_in_their_first_column(tmp_path):
    rows = [
        ["Työ", "Kesto", "Ennen"],
        ["A", 11],
        ["B", 12, "A"],
        ["C", 13, "A", "B"],
        ["D", 14, "A", "C"],
        ["E", 15, "A", "D"],
    ]
    lists = read(tmp_path, xlsx({"S": rows})).table.lists["predecessors"]
    assert lists == ((), ("A",), ("A", "B"), ("A", "C"), ("A", "D"))


def test_marks_for_only_some_tasks_are_asked_about(tmp_path):
    rows = [f"{task},5,{marks}" for task, marks in zip("ABCDEF", ["x,,", ",x,", ",,x", ",,", ",,", ",,"], strict=True)]
    content = "\n".join(["task,time,D,E,F", *rows])
    with pytest.raises(ValueError, match=r"(?s)precedence=C:E.*ignore=C:E"):
        read(tmp_path, content)
    assert read(tmp_path, content, precedence="C:E").table.lists["predecessors"][3:] == (("A",), ("B",), ("C",))
    assert not read_unordered(tmp_path, content, ignore="C:E").table.has_precedence


def test_a_cover_never_stands_in_for_a_table_with_unknown_headers(tmp_path):
    cover = [["Kohta", "Arvo"], *([f"Rivi {letter}", 40 + number] for number, letter in enumerate("abcdefgh"))]
    for line in ([["Työ", "Kesto"], [1, 0.5], [2, 0.7], [3, 0.2]], [["A", 20], ["B", 45], ["C", 25]]):
        with pytest.raises(ValueError, match="sheet=Linja"):
            read(tmp_path, xlsx({"Kansi": cover, "Linja": line}))


def test_a_title_may_state_the_unit(tmp_path):
    assert read_unordered(tmp_path, "All times in minutes\ntask,time\n1,0.5\n2,0.7\n").table.unit == "min"
