"""Files become grids of the text that their user sees."""

import json
from pathlib import Path

import pytest
import xlwt

from alb.core.errors import InputError
from alb.io.decoding import decode
from alb.io.held import Held
from alb.io.tables.files.source import Source
from alb.io.tables.grid import Broken, Grid, HoursMinutes, PartlyStruck
from tests.io.tables.samples import essence, ods, read, written, xls, xlsx

CALCULATED = Path(__file__).with_name("calculated")


def grid_of(content):
    source = Source.at(Held(Path("line"), content.encode() if isinstance(content, str) else content), None)
    (sheet,) = source.book.visible
    return source.grid(sheet)


def shown(content):
    """The filled rows, with bars between cells and slashes between rows."""
    return " / ".join("|".join(row) for row in grid_of(content).rows if any(row))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("utf-8", "Café"), ("cp1252", "Heat to 80°C"), ("cp932", "カバーを取り付ける"), ("gbk", "安装外壳并拧紧螺丝")],
)
def test_one_name_shows_the_encoding(encoding, name):
    text = f"task,name,time\n1,{name},5\n2,Pack,6\n"
    assert decode(text.encode(encoding))[0] == text


def test_an_accent_far_down_the_file_counts():
    text = "1,Fit,5\n" * 40_000 + "2,Gehäuse öffnen und prüfen,6\n"
    assert decode(text.encode("cp1252"))[0] == text


def test_a_byte_order_mark_outranks_the_key_and_an_end_mark_is_dropped():
    assert decode("Säge".encode("utf-16"), "cp1250") == ("Säge", "UTF-16")
    assert decode(b"1,5\n\x1a") == ("1,5\n", "UTF-8")


@pytest.mark.parametrize(
    ("body", "edges"),
    [
        ("a -> b -> c", "ab bc"),
        ("a -> {b, c}; b, c -> d", "ab ac bd cd"),
        ("subgraph cluster_1 { subgraph { a:e -> b } } {a b} -> subgraph { c }", "ab ac bc"),
        ('a -> b; b -> a [style="dashed,invis"]; { edge [style=invis] c -> a } b -> c', "ab bc"),
        ("charset=latin1; é -> b", "éb"),
    ],
)
def test_graphviz_edges(body, edges):
    assert sorted(map("".join, grid_of(f"/* x -> y */ digraph G {{ {body} }}").rows[1:])) == edges.split()


def test_graphviz_labels_lose_their_times():
    graph = 'digraph { a [label="Fit\\n5 s"]; b [label="Glue (6)"]; c [label=<<b>Pack</b><br/>7>]; a -> b -> c -> d }'
    assert grid_of(graph).aliases == {"a": "Fit", "b": "Glue", "c": "Pack"}


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("a -> b; b ->", "cut short"),
        ("a -> b } } c -> d }", "unmatched"),
        ("a -> b } digraph { c -> d }", "not one whole"),
        ("edge [dir=back]; a -> b }", "dir=back"),
        ("OP-1 -> OP-2 }", "in quotes"),
        ("{" + "a " * 400 + "} -> {" + "b " * 400 + "}}", "limit of 100,000 edges"),
    ],
    ids=lambda text: text[:20],
)
def test_graphviz_refusals(rest, message):
    with pytest.raises(InputError, match=message):
        grid_of("digraph { " + rest)


ODS_FORMULA = b'<table:table-cell table:formula="of:=1+2"'
UNCALCULATED = {
    "XlsxWriter": written(lambda _, sheet: sheet.write_formula("A1", "=1+2")),
    "XlsxWriter, blank": written(lambda _, sheet: sheet.write_formula("A1", "=1+2", value="")),
    "openpyxl": xlsx({"Line": [["=1+2"]]}),
    "xlwt": xls({"Line": [[xlwt.Formula("1+2")]]}),
    "ods": ods({"Line": [[ODS_FORMULA + b"/>"]]}),
    "ods, zero": ods({"Line": [[ODS_FORMULA + b' office:value-type="float" office:value="0"/>']]}, program="ODFPY"),
}


@pytest.mark.parametrize("writer", UNCALCULATED)
def test_a_formula_that_was_never_calculated_is_not_its_placeholder(writer):
    assert "recalculate" in grid_of(UNCALCULATED[writer]).rows[0][0].complaint


def test_an_uncalculated_formula_is_an_error_only_where_it_is_used(tmp_path):
    def table(formula_at):
        def fill(_, sheet):
            for row, cells in enumerate([["task", "time", "predecessors", "cost"], [1, 0, "", 3], [2, 6, 1, 4]]):
                sheet.write_row(row, 0, cells)
            sheet.write_formula("B3", "=2*3", value=6)
            sheet.write_formula(formula_at, "=A2")

        return written(fill)

    assert essence(read(tmp_path, table("D3"))) == {"1": (0, set()), "2": (6, {"1"})}
    with pytest.raises(InputError, match=r"C3.*no saved result"):
        read(tmp_path, table("C3"))


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_workbook_that_libreoffice_has_calculated(suffix):
    """Row 2 has formulas that give 11, "" and 0. Rows 9 to 11 are hidden, of no height, and collapsed."""
    grid = grid_of((CALCULATED / f"libreoffice.{suffix}").read_bytes())
    assert grid.rows[1] == ["1", "11", "", "0"]
    assert [row[3] for row in grid.rows[3:9]] == ["12.5%", "15%", "1.5 min", "100%", "1:30", "15%"]
    assert isinstance(grid.rows[7][3], HoursMinutes)
    assert (grid.hidden_rows, grid.hidden_columns) == ({8, 9, 10}, {3})
    assert grid.struck == {(5, 2), (6, 0), (6, 1), (6, 2)}
    broken = {
        (r, c): type(cell) for r, row in enumerate(grid.rows) for c, cell in enumerate(row) if isinstance(cell, Broken)
    }
    assert broken == {(4, 2): PartlyStruck, (7, 2): PartlyStruck}


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (1, "0%", "100%"),
        (0.07, "0.00%", "7%"),
        (0.12345, '0%;[Red]-0%;"-"', "12.345%"),
        (15, '0"%"', "15%"),
        (15, "0\\%", "15%"),
        (15, '0" of 100%"', "15"),
        (15, "0_%", "15"),
        (1.25, '0.0 "min"', "1.25 min"),
        (12, 'General" sec/pc"', "12 sec"),
        (1500, '0.0,"s"', "1.5 s"),
        (1500, '"$"#,##0', "1500"),
    ],
)
def test_a_number_has_the_percent_or_unit_that_its_format_shows(value, number_format, text):
    new = written(lambda book, sheet: sheet.write(0, 0, value, book.add_format({"num_format": number_format})))
    old = xls({"Line": []}, lambda book: book.get_sheet(0).write(0, 0, value, xlwt.easyxf("", number_format)))
    assert shown(new) == shown(old) == text


def test_hidden_and_struck_cells_in_xlsx():
    def fill(book, sheet):
        struck = book.add_format({"font_strikeout": True})
        sheet.write_row("A1", [1, "", "x"], struck)
        sheet.write_rich_string("A2", struck, "3, ", struck, "4")
        sheet.write_column("B2", [5, 6, 7])
        sheet.set_row(2, options={"hidden": True})
        sheet.set_row(3, 0)
        sheet.set_column("B:C", options={"hidden": True})

    grid = grid_of(written(fill))
    assert (grid.hidden_rows, grid.hidden_columns, grid.struck) == ({2, 3}, {1, 2}, {(0, 0), (0, 2), (1, 0)})


def test_an_ods_cell_is_struck_by_the_parent_of_its_rows_style():
    styles = (
        '<style:style style:name="gone"><style:text-properties style:text-line-through-style="solid"/></style:style>'
        '<style:style style:name="ce1" style:parent-style-name="gone"/>'
    )
    row = (
        b'<table:table-row table:default-cell-style-name="ce1" table:visibility="filter" '
        b'table:number-rows-repeated="2">'
        b'<table:table-cell office:value-type="float" office:value="5"/></table:table-row>'
    )
    grid = grid_of(ods({"Line": [[1], row, [2]]}, styles))
    assert (grid.hidden_rows, grid.struck) == ({1, 2}, {(1, 0), (2, 0)})


def test_a_list_that_is_partly_struck_through_is_refused(tmp_path):
    def fill(book, sheet):
        for row, cells in enumerate([["task", "time", "predecessors"], [1, 5], [2, 6], [3, 7]]):
            sheet.write_row(row, 0, cells)
        sheet.write_rich_string("C4", "1, ", book.add_format({"font_strikeout": True}), "2")

    with pytest.raises(InputError, match=r"C4.*a part of '1, 2' is struck through"):
        read(tmp_path, written(fill))


def test_what_is_hidden_or_struck_moves_with_its_cells():
    marks = {"hidden_rows": frozenset({1}), "hidden_columns": frozenset({2}), "struck": frozenset({(0, 1), (1, 2)})}
    grid = Grid([["a", "b", "c"], ["d", "e", "f"]], "", **marks)
    turned = grid.transposed()
    assert (turned.hidden_rows, turned.struck) == ({2}, {(1, 0), (2, 1)})
    assert [(part.hidden_rows, part.struck) for part in grid.parted(None, [2])] == [({1}, {(1, 2)}), ({1}, {(0, 1)})]


STRAP, BODY = [{"id": 1, "time": 18}, {"id": 2, "time": 27}], [{"id": 3, "time": 42}]
BY_ID = {"x": {"1": {"time": 18}, "2": {"time": 27}}, "y": {"3": {"time": 42}}}
NESTED = {
    "subtotals": ({"sections": [{"name": "x", "time": 45, "items": STRAP}, {"name": "y", "items": BODY}]}, "section"),
    "loads": (
        {"stations": [{"id": "x", "load": 45, "tasks": STRAP}, {"tasks": []}, {"id": "y", "tasks": BODY}]},
        "station",
    ),
    "a key of the group": (
        [{"station": "x", "cycle time": 60, "work": STRAP}, {"station": "y", "work": BODY}],
        "station",
    ),
    "at the top": ({"x": STRAP, "y": BODY}, "group"),
    "mappings": ({"sections": BY_ID}, "section"),
    "mappings of times": ({"zones": {"x": {"1": 18, "2": 27}, "y": {"3": 42}}}, "zone"),
    "deep": ({"line": {"halls": [{"cells": {"x": {"operations": STRAP}}}, {"cells": {"y": BODY}}]}}, "cell"),
    "an outline": ([{"id": "x", "time": 45, "subtasks": STRAP}, {"id": "y", "subtasks": BODY}], "group"),
}


@pytest.mark.parametrize("name", NESTED)
def test_nested_tasks_become_one_table(name):
    document, title = NESTED[name]
    assert shown(json.dumps(document)).removeprefix("task ") == f"id|time|{title} / 1|18|x / 2|27|x / 3|42|y"


def test_the_timed_details_of_a_task_are_no_tasks():
    tasks = [task | {"tools": [{"name": "saw", "time": 2}]} for task in STRAP]
    assert shown(json.dumps(tasks)) == "id|time|tools / 1|18|saw; 2 / 2|27|saw; 2"


def test_two_lines_in_one_json_file_stay_apart(tmp_path):
    with pytest.raises(InputError, match="sheet=L1"):
        read(tmp_path, json.dumps({"L1": STRAP, "L2": STRAP}))


def test_the_precedence_of_a_group_is_not_lost():
    with pytest.raises(InputError, match="a group has 'after'"):
        grid_of(json.dumps([{"name": "x", "tasks": STRAP}, {"name": "y", "after": ["x"], "tasks": BODY}]))


def test_single_values_stand_beside_the_table():
    document = {"product": "tote", "line": {"takt": 60, "tasks": STRAP}}
    assert grid_of(json.dumps(document)).beside == {"product": "tote", "takt": "60"}


@pytest.mark.parametrize(
    "table",
    [
        "Job|Time in seconds|Must come after / P|25|- / Q|34|P / S|41|P, Q",
        "Task No.|Task Description|Task Time (s)|Preceded By / 1|Fit 4 screws|25| / 2|Glue|34|1 / 3|Pack|9|1 2",
        "OP NO|NAME|PRECEDED BY|STD TIME / A|Sew seam 2|-|2,5 / B|Fit part A|A|3,5 / C|Pack|A, B|4,5",
        "task|name|time|predecessors / 1|Cut|25 s|- / 2|Seam 2|34 s|1 / 3|Pack|9 s|1, 2 / Total||68 s",
        "Tehtävä|Kesto (s)|Edeltävät työt / Op 10|25|- / Op 20|34|Op 10 / Op 30|9|Op 10 and Op 20",
        "Operation|Time (min)|Preceded by / Cut cloth|0.4|- / Sew side seam|1.2|Cut cloth / Hem|0.8|Sew side seam",
        "Task|Time A|Time B|Predecessors / 1|14|15|- / 2|31|30|1 / 3|22|10|1 2",
        "Task|Time|Predecessors|Station / 1|14|-|1 / 2|31|1|1 / 3|22|1, 2|2",
        "Task|Time per 100 pieces|Predecessors / A|14|- / B|31|A / C|22|A, B",
        "1|14| / 2|31|1 / 3|22|1;2",
        "A|-|12,5 / B|A|13,5 / C|A B|14,5",
    ],
)
def test_a_table_with_single_spaces_keeps_its_columns(table):
    assert shown(table.replace(" / ", "\n").replace("|", " ")) == table


@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("1 14 2 3 ;\n2 31 3 ; 1\n3 22 ; 1 2", "1|14|2 3| / 2|31|3|1 / 3|22||1 2"),
        ("id time succ ; pred\n1 14 2 ;\n2 31 3 ; 1\n3 22 ; 2", "id|time|succ|pred / 1|14|2| / 2|31|3|1 / 3|22||2"),
        ("A Fit it 14 |\nB Glue 31 | A\nC Pack 22 | A B", "A|Fit it|14| / B|Glue|31|A / C|Pack|22|A B"),
        ("1; 14\n2; 31 1\n3; 22 2", "1|14| / 2|31|1 / 3|22|2"),
        ("Op 10;14;\nOp 20;31;Op 10\nOp 30;9;Op 20", "Op 10|14| / Op 20|31|Op 10 / Op 30|9|Op 20"),
        ("Fit 4 screws,14\nGlue 2 pads,31\nPack 6 units,9", "Fit 4 screws|14 / Glue 2 pads|31 / Pack 6 units|9"),
    ],
)
def test_a_mark_is_the_separator_only_if_its_cells_make_sense(text, table):
    assert shown(text) == table


def test_a_number_that_may_be_the_name_or_the_time_is_refused():
    with pytest.raises(InputError, match="columns of '2 Seam 2 34 1'"):
        grid_of("Task Name Time Predecessors\n1 Cut 25\n2 Seam 2 34 1\n3 Pack 9 1 2")
