"""Every way of saving the sample gives the sample."""

import subprocess
import sys
from datetime import time, timedelta
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from alb import problems
from tests.io.tables.samples import CLEAN, HEADER, ROWS, changed, essence, ods, read, read_unordered, text, xls, xlsx
from tests.support import ROOT

TABLE = [HEADER, *ROWS]
COMMAS = changed("time", lambda value: str(value).replace(".", ","))
AS_NUMBERS = changed("predecessors", lambda cell: float(cell.replace(",", ".")) if cell else "")
SUCCESSORS = ["2 3", "4", "4", "7", "6", "7", ""]
TITLE = [["Line 3, time study"], ["Takt", 60], []]


def clock(seconds):
    return f"{int(seconds // 60)}:{seconds % 60:05.2f}"


def aligned(rows):
    return "".join(f"{a!s:<9}{b:<22}{d:<24}{c:>9}\n" for a, b, c, d in rows)


FORMS = {
    **{name: text(TABLE).encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{name: text(TABLE).encode(name) for name in ("cp1252", "mac_roman", "cp850")},
    **{f"ends {end!r}": text(TABLE, end=end) for end in ("\r\n", "\r", "\r\r\n")},
    **{f"between {mark!r}": text(TABLE, mark) for mark in "\t;|"},
    "sep line": "sep=;\n" + text(TABLE, ";"),
    "decimal commas": text([HEADER, *COMMAS], ";"),
    "quoted decimal commas": text([HEADER, *COMMAS]),
    "aligned text": "Line 3\n\n" + aligned([["Task ID", "Name", "Time (s)", "Immediate predecessors"], *ROWS]),
    "single spaces": "task time predecessors\n" + "".join(f"{a} {c} {d.replace(',', ' ')}\n" for a, _, c, d in ROWS),
    "markdown": "".join(f"| {' | '.join(map(str, row))} |\n" for row in [HEADER, ["---"] * 4, *ROWS]),
    "title": [*TITLE, *TABLE],
    "gaps": [HEADER, [], *ROWS[:3], [""] * 4, *ROWS[3:], []],
    "total": [*TABLE, ["Total", "", 276.75, ""]],
    "total by name": [*TABLE, ["", "Grand total", 277, ""]],
    "bare total": [*TABLE, ["", "", 276.75, ""]],
    "foreign total": [*TABLE, ["Yhteensä", "", 276.75, ""]],
    "subtotals": [HEADER, *ROWS[:3], ["Subtotal", "", 117.5], *ROWS[3:], ["Subtotal", "", 159.25]],
    "footer": [*TABLE, [], ["Takt time", "", 60], ["Checked by the line leader"]],
    "headings": [HEADER, ["Body assembly"], *ROWS[:4], ["", "Lid"], *ROWS[4:]],
    "header again": [HEADER, *ROWS[:4], HEADER, *ROWS[4:]],
    "units row": [HEADER, ["", "", "(s)", ""], *ROWS],
    "extra columns": [
        ["#", "Tool", *HEADER, "Cost", "Idle time"],
        *([9 + n, "x", *r, 3, 4] for n, r in enumerate(ROWS)),
    ],
    "bare units row": [HEADER, ["-", "-", "s", "-"], *ROWS],
    "full-width digits": text(TABLE).replace("12.5", "１２．５").replace("1", "１"),
    "scientific ids": [HEADER, *changed("task", "{:.2E}".format)],
    "code fence": f"```csv\n{text(TABLE)}```\n",
    "zero padding": text(TABLE).replace("lid", "lid\0"),
    "padding": [["", *(f" {cell}\u00a0" for cell in row), ""] for row in TABLE],
    "words": [["Task ID", "Operation", "Duration (s)", "Immediate predecessors"], *ROWS],
    "garment words": [["OP NO.", "OPERATION DESCRIPTION", "SAM", "Preceded by"], *ROWS],
    "lean words": [["No.", "Work element", "Cycle time [sec]", "Must follow"], *ROWS],
    "german": text([["Nr.", "Bezeichnung", "Dauer", "Vorgänger"], *COMMAS], ";"),
    "finnish": [*TITLE, ["Tehtävä", "Kuvaus", "Kesto", "Edeltäjät"], *ROWS, ["Yhteensä", "", 276.75, ""]],
    "japanese": text([["作業", "所要時間", "先行作業"], *([a, c, d] for a, _, c, d in ROWS)]).encode("cp932"),
    "no header": ROWS,
    "ids as 7.0": [HEADER, *changed("task", float)],
    **{f"none is {word}": [HEADER, *changed("predecessors", lambda c, w=word: c or w)] for word in ("-", "None", "0")},
    **{
        f"lists with {mark!r}": [HEADER, *changed("predecessors", lambda c, m=mark: c.replace(",", m))]
        for mark in ("; ", " ", ", ", "\n", " and ", ".")
    },
    "clock": [HEADER, *changed("time", clock)],
    "units in cells": [HEADER, *changed("time", lambda value: "1.5 min" if value == 90 else f"{value} s")],
    "noise": [HEADER, *changed("time", lambda value: f"{value * (1 + 2e-16):.17g}")],
    "successors": [[*HEADER[:3], "Followed by"], *([*r[:3], s] for r, s in zip(ROWS, SUCCESSORS, strict=True))],
    "two list columns": [[*HEADER[:3], "Pred 1", "Pred 2"], *([*r[:3], *r[3].split(",")] for r in ROWS)],
    **{
        f"{save.__name__} {name}": save(sheets)
        for save in (xlsx, xls, ods)
        for name, sheets in {
            "plain": {"Line": TABLE},
            "lists as numbers": {"Line": [*TITLE, HEADER, *AS_NUMBERS]},
            "after a cover": {"Cover": [["Line 3"], ["Revision", 4], ["Shifts", 2]], "Line": TABLE, "Spare": []},
        }.items()
    },
    "durations": xlsx({"Line": [HEADER, *changed("time", lambda value: timedelta(seconds=value))]}),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_table(tmp_path, form):
    case = read(tmp_path, FORMS[form])
    assert essence(case) == CLEAN
    assert case.table.names in ((), tuple(row[1] for row in ROWS))


@given(
    st.permutations(range(4)),
    st.permutations(ROWS),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["{}", "OP0{}", "Op {}", "1.{}", "t-{}"]),
    st.booleans(),
)
def test_forms_combine(tmp_path, columns, rows, delimiter, encoding, spelling, dressed):
    def spell(cell):
        return "; ".join(map(spelling.format, filter(None, cell.split(","))))

    rows = changed("predecessors", spell, changed("task", spelling.format, rows))
    table = [[row[place] for place in columns] for row in [HEADER, *rows, *[["Total", "", 276.75, ""]] * dressed]]
    case = read(tmp_path, text(TITLE * dressed + table, delimiter).encode(encoding))
    assert essence(case) == {
        spelling.format(task): (seconds, set(map(spelling.format, before))) for task, (seconds, before) in CLEAN.items()
    }


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Установить корпус", "Закрепить крышку"]),
        ("cp1250", ["Założyć pokrywę", "Włożyć śrubę"]),
        ("cp1254", ["Kapağı tak", "Vidayı sık"]),
    ],
)
def test_a_code_page_is_guessed_aloud_or_given(tmp_path, encoding, names):
    content = text([HEADER, [1, names[0], 5, ""], [2, names[1], 6, 1]]).encode(encoding)
    guessed = read(tmp_path, content)
    assert list(guessed.table.names) == names
    assert f"taken as {encoding}" in guessed.notes[0]
    assert "taken as" not in read(tmp_path, content, encoding=encoding).notes[0]


@pytest.mark.parametrize(
    "arcs",
    [
        "from,to\n1,2\n1,3\n2,4\n3,4\n4,7\n5,6\n6,7\n",
        "1,2\n1,3\n2,4\n3,4\n4,7\n5,6\n6,7\n-1,-1\n",
        "1 2\n1 3\n2 4\n3 4\n4 7\n5 6\n6 7\n",
        "Successor;Predecessor\n2;1\n3;1\n4;2\n4;3\n7;4\n6;5\n7;6\n",
        "task,successors\n1,2 3\n2,4\n3,4\n4,7\n5,6\n6,7\n7,\n",
        'task,predecessors\n1,-\n2,1\n3,1\n4,"2,3"\n6,5\n7,4 6\n',
    ],
)
def test_arcs_come_from_a_second_file(tmp_path, arcs):
    (tmp_path / "arcs.csv").write_text(arcs)
    assert essence(read(tmp_path, [row[:3] for row in TABLE], precedence="arcs.csv")) == CLEAN


def test_arcs_come_from_a_second_sheet(tmp_path):
    arcs = [["from", "to"], *([before, task] for task in CLEAN for before in CLEAN[task][1])]
    book = xlsx({"Links": arcs, "Tasks": [row[:3] for row in TABLE]})
    assert essence(read(tmp_path, book, precedence="links")) == CLEAN


def test_a_count_of_tools_is_no_list_of_predecessors(tmp_path):
    assert read_unordered(tmp_path, "task,time,tools\n1,5,0\n2,6,1\n").table.lists["predecessors"] == ((), ())


def test_zero_is_a_task_where_there_is_one(tmp_path):
    assert essence(read(tmp_path, "task,time,predecessors\n0,5,\n1,6,0\n"))["1"] == (6, {"0"})


def test_ids_keep_their_spelling(tmp_path):
    case = read(tmp_path, "task,time,predecessors\n010,5,\na,6,10\nNone,7,A\nmax,1,None\n")
    assert essence(case) == {"010": (5, set()), "a": (6, {"010"}), "None": (7, {"a"}), "max": (1, {"None"})}


def test_a_row_counter_does_not_pass_for_the_ids(tmp_path):
    case = read(tmp_path, "#,Task ID,Time,Predecessors\n1,3,5,\n2,1,6,3\n3,2,7,1\n")
    assert essence(case) == {"3": (5, set()), "1": (6, {"3"}), "2": (7, {"1"})}


def test_a_dropped_zero_is_restored_where_only_one_list_fits(tmp_path):
    rows = [[task, 5, ""] for task in (2, 4, 10, 11, 12, 20)]
    rows[3][2], rows[4][2] = 4.1, 4.2  # there is no task 1, and task 20 comes later
    rows[2][2] = 2
    found = essence(read(tmp_path, xlsx({"Line": [["task", "time", "predecessors"], *rows]})))
    assert (found["11"][1], found["12"][1]) == ({"4", "10"}, {"4", "2"})


def test_minutes_and_seconds_typed_into_a_spreadsheet_are_read_as_shown(tmp_path):
    def as_typed(book):
        for cell in book["Line"]["B"]:
            cell.number_format = "h:mm"

    rows = [["task", "time"], [1, time(1, 30)], [2, time(0, 45)]]
    assert read_unordered(tmp_path, xlsx({"Line": rows}, as_typed)).table.numbers["time"] == (90, 45)
    assert read_unordered(tmp_path, xlsx({"Line": rows})).table.numbers["time"] == (5400, 2700)


def test_long_decimals_are_rounded_only_with_a_note(tmp_path):
    thirds = read_unordered(tmp_path, xlsx({"Line": [["task", "time"], [1, 2 / 3], [2, 0.1 + 0.2]]}))
    assert thirds.table.numbers["time"] == (Fraction(2, 3), Fraction(3, 10))
    assert "rounded" not in "".join(thirds.notes)
    rated = read_unordered(tmp_path, xlsx({"Line": [["task", "time"], [1, 10 / 0.85]]}))
    assert rated.table.numbers["time"] == (Fraction("11.764706"),)
    assert "rounded to 6 places" in "".join(rated.notes)


@pytest.mark.parametrize(
    ("cells", "settings", "first"),
    [(("1.234", "2,5"), {}, "1234"), (("1,234", "2,5"), {}, "1.234"), (("1,234", "2"), {"decimal": "point"}, "1234")],
)
def test_other_cells_or_the_user_settle_the_decimal_mark(tmp_path, cells, settings, first):
    case = read_unordered(tmp_path, "task;time\n1;{}\n2;{}\n".format(*cells), **settings)
    assert case.table.numbers["time"][0] == Fraction(first)


@pytest.mark.parametrize(
    ("header", "settings"),
    [
        ([["task", "time:A", "time:B"]], {}),
        ([["Task", "Model A", "Model B"]], {}),
        ([["Task", "Time A (s)", "Time B (s)"]], {}),
        ([["Task", "Duration (A)", "Duration (B)"]], {}),
        ([["Task", "time_A", "time_B"]], {}),
        ([["Task", "Time (s)", ""], ["", "A", "B"]], {}),
        ([["Task", "a", "b"]], {"demand": {"A": 1, "B": 2}}),
        ([["Task", "A", "B"]], {"columns": {"time": "A,B"}}),
    ],
)
def test_a_column_for_each_model(tmp_path, header, settings):
    case = read_unordered(tmp_path, [*header, [1, 5, 6], [2, 7, ""]], **settings)
    assert case.table.numbers == {"time:A": (5, 7), "time:B": (6, 0)}


@pytest.mark.parametrize(
    ("header", "settings", "problem"),
    [
        ("Ann:A,Bo:A", {}, "workers"),
        ("Worker 1,Worker 2", {}, "workers"),
        ("Ann,Bo", {"workers": ["Ann", "Bo"]}, "workers"),
        ("Ann,cost:Ann", {}, "workers"),
        ("I (s),II (s)", {"worker_cost": {"I": 2, "II": 1}, "stations": 2}, "hierarchical"),
        ("Time,Level", {}, "simple"),
    ],
)
def test_the_problem_follows_from_the_columns(tmp_path, header, settings, problem):
    assert problems.build(read_unordered(tmp_path, f"task,{header}\n1,5,6\n2,7,8\n", **settings)).kind == problem


def test_skilled_workers_may_have_spaces_in_their_names(tmp_path):
    case = read_unordered(
        tmp_path, 'task,time,saving,skilled\n1,5,,"Ann Lee, Bo"\n2,6,1,Bo\n', salary={"Ann Lee": 1, "Bo": 2}
    )
    assert case.table.lists["skilled"] == (("Ann Lee", "Bo"), ("Bo",))
    assert case.table.numbers["saving"] == (0, 1)


@pytest.mark.parametrize(
    ("labels", "numbers"),
    [
        ("1 1 3", "1 1 3"),
        ("WS1 ws2 WS2", "1 2 2"),
        ("20 10 30", "2 1 3"),
        ("B A B", "2 1 2"),
        ("Weld Pack Weld", "1 2 1"),
    ],
)
def test_stations_are_numbered_in_line_order(tmp_path, labels, numbers):
    rows = [[task, 5, label] for task, label in enumerate(labels.split(), 1)]
    today = read_unordered(tmp_path, [["task", "time", "Work station"], *rows]).today
    assert [row["station"] for row in today] == numbers.split()


def test_a_merged_station_cell_covers_its_rows(tmp_path):
    rows = [["station", "task", "time"], [1, 1, 5], ["", 2, 5], [2, 3, 5]]
    book = xlsx({"Line": rows}, lambda book: book["Line"].merge_cells("A2:A3"))
    assert [row["station"] for row in read_unordered(tmp_path, book).today] == ["1", "1", "2"]


def test_the_notes_say_how_the_file_was_read(tmp_path):
    notes = "\n".join(read(tmp_path, FORMS["finnish"]).notes)
    for part in ("UTF-8", "commas", "7 tasks", "row 4", "time = 'Kesto' (by its contents)", "Yhteensä"):
        assert part in notes
    assert "Not used: '#', 'Tool', 'Cost', 'Idle time'" in "".join(read(tmp_path, FORMS["extra columns"]).notes)


def test_a_plain_csv_loads_nothing_heavy():
    heavy = {"pandas", "python_calamine", "xlrd", "pygraphviz", "plotly", "jinja2", "xlsxwriter"}
    code = f"import sys, alb, alb.report.terminal; alb.read('examples/line.csv'); print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"
