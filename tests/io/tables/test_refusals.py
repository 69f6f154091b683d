"""A file that cannot be read with certainty gives a message that names the cell and the cause."""

import contextlib
import io
import zipfile
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from alb.core.errors import InputError
from tests.io.tables.samples import CLEAN, HEADER, ROWS, essence, ods, read, text, xls, xlsx, zipped

TABLE = [HEADER, *ROWS]
TOP = "task,time,predecessors\n"
TWELVE = [[task, "", 5, ""] for task in range(1, 12)]
ODS_ERROR = b'<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error"/>'


def last(cell):
    return {"Line": [*TABLE, [8, "Pack", 5, cell]]}


def parts_of(book):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


REFUSED = {
    "empty": ("", "it is empty"),
    "header only": (TOP, "no tasks"),
    "binary": (bytes(range(256)), "neither text nor a workbook"),
    "web page": ("<html><table>", "web page"),
    "word for a time": (TOP + "1,5,\n2,abc,1\n", r"line 3, cell B3 \(time\): 'abc' is not a number"),
    "negative": (TOP + "1,-5,\n", "B2.*negative"),
    "no time": (TOP + "1,5,\n2,,1\n", "B3.*time is missing"),
    "no time, lettered": (TOP + "a,5,\nb,6,a\nc,,\n", "B4.*time is missing"),
    "no id": (TOP + "1,5,\n,6,1\n2,7,1\n", "A3.*no id"),
    "twice": (TOP + "1,5,\n1.0,6,\n", "A3.*listed already, in row 2"),
    "unknown": (TOP + "1,5,\n2,6,9\n", "C3.*no task '9'"),
    "itself": (TOP + "1,5,\n2,6,2\n", "C3.*before itself"),
    "range": (TOP + "1,5,\n2,5,\n3,5,\n4,6,1-3\n", "C5.*list each task"),
    "cycle": (TOP + "1,5,2\n2,6,1\n", "cycle: 1 -> 2 -> 1"),
    "unquoted list": (TOP + "1,5,\n2,5,\n3,6,1,2\n", "line 4 has 4 cells"),
    "unquoted decimal": (TOP + "1,5,\n2,5,1\n3,6,1,\n", "line 4 has 4 cells"),
    "open quote": (TOP + '1,5,"\n2,6,1\n', "line 2: a quotation mark"),
    "two stray quotes": ('task,time,name\n1,5,"\n2,6,x\n3,7,"\n', "line 2: a quotation mark"),
    "thousands or decimals": ("task;time\n1;1,234\n2;5\n", "B2.*decimal=comma"),
    "clock among numbers": (TOP + "1,1:30,\n2,2,1\n", "B2.*has a unit.*B3"),
    "clock turned to hours": (TOP + "1,12:30,\n2,25:30:00,1\n", "B3.*has hours"),
    "blank for a worker": ("task,Ann:A,Bo:A\n1,5,\n2,5,6\n", "C2.*write inf"),
    "stray figure": (TOP + "1,5,\n2,6,1\n\nPallets,48,\n", "A5.*stands apart"),
    "two times": ("task,Time (s),SAM\n1,6,0.1\n", r"(?s)'Time \(s\)', 'SAM' could each.*columns.time=B"),
    "a model called Standard": ("task,Time Standard,Time Deluxe\n1,6,7\n", "could each hold the times"),
    "stopwatch": ("task,Time 1,Time 2\n1,6,7\n", "could each hold the times"),
    "parts of a time": ("task,Manual time,Machine time\n1,6,7\n", "could each hold the times"),
    "cost is no time": ("task,cost,predecessors\n1,6,\n", "no column holds the tasks' times"),
    "two id columns": ("ID,Task,time,predecessors\n1,2,5,\n2,1,5,2\n", "could each hold the tasks' ids"),
    "foreign, two numbers": ("Työ,Kesto,Hinta,Edeltäjät\n1,15,33,\n2,16,44,1\n", "(?s)Kesto.*Hinta.*columns.time=B"),
    "foreign, leading down": ("Työ,Kesto,Jälkeen\n1,15,2\n2,16,\n", "columns.predecessors="),
    "unknown header, typo": ("task,time,Ennen\n1,15,\n2,16,1\n3,7,2\n4,7,9\n", "may list predecessors"),
    "spilled list": (xlsx({"Line": [*TABLE, [8, "", 5, "", 7]]}), r"columns.predecessors=\[D,E\]"),
    "4,1 or 4,10": (xlsx({"Line": [HEADER, *TWELVE, [12, "", 5, 4.1]]}), "D13.*4,1 or 4,10"),
    "task or list": (xlsx({"Line": [*TABLE, [4.6, "", 5, ""], [8, "", 5, 4.6]]}), "D10.*that one task"),
    "date": (xlsx(last(date(2024, 4, 6))), "sheet Line: cell D9.*the date 2024-04-06"),
    "unsaved formula": (xlsx(last("=A8")), "D9.*no saved result"),
    "xlsx error": (xlsx(last("#REF!")), "D9.*#REF!"),
    "ods error": (ods(last(ODS_ERROR)), "D9.*error"),
    "xls error": (xls(last(""), lambda book: book.get_sheet(0).row(8).set_cell_error(3, "#REF!")), "D9.*#REF!"),
    "two lines": (xlsx({"L1": TABLE, "L2": TABLE}), "(?s)sheets L1, L2.*sheet=L1"),
    "arcs left unread": (xlsx({"L": [row[:3] for row in TABLE], "Precedence": [["see", "plan"]]}), "ignore=Precedence"),
    "a group with links": (TOP + "1,9,\n1.1,4,\n1.2,5,\n2,6,1\n", "A2.*subtotal, and yet has precedence"),
    "a first task that is missing": (TOP + "2,5,1\n3,6,2\n", "C2.*no task '1'"),
    "not yet known": (TOP + "1,5,tbd\n2,6,1\n3,6,tbd\n", "C2.*no task 'tbd'"),
    "or": (TOP + "A,5,\nB,5,\nC,6,A or B\n", "C4.*no task 'or'"),
    "a Spanish range": (TOP + "1,5,\n2,5,\n3,5,\n4,6,1 a 3\n", "C5.*no task 'a'"),
    "a mark that is none": ("task,time,A,B,C\nA,5,,1,\nB,5,,,?\nC,5,,,\n", "'\\?' is no mark|holds more than marks"),
    "a summary with better headers": (
        "Työ,Kesto\nA,15\nB,16\nC,17\nD,18\n\nStation,Time\n1,31\n2,35\n",
        "(?s)4 rows above it hold numbers.*rows=2:5",
    ),
    "no table of tasks": ("file,lb,ub\nx,1,3\nx,2,4\nx,2,9\n", "nothing shows that this is a table of tasks"),
    "an unknown unit": ("task,time,unit\n1,5,s\n2,6,days\n", "C3.*'days' is no unit"),
    "damaged JSON": ('[{"id": 1, "time": 5}, {"id": 2', "not valid JSON"),
    "JSON with a comment": ('// line 3\n[{"id": 1, "time": 5}]', "not valid JSON"),
    "a JSON key twice": ('{"A": 5, "B": 6, "A": 7}', "'A' comes twice"),
    "deep JSON": ("[" * 100_000, "not valid JSON"),
    "cut short": (xlsx({"Line": TABLE})[:900], "may be damaged"),
    "too many tasks": (lambda: TOP + "".join(f"{task},1,\n" for task in range(20_001)), "limit of 20,000 tasks"),
    "too many columns": ("task,time" + "," * 50_000, "past the limit"),
    "far cell": (xlsx({"Line": TABLE}, lambda book: book["Line"].cell(10**6, 16_000, 1)), "past the limit"),
    "swollen": (lambda: zipped({"xl/workbook.xml": b" " * 50_000_001}), "50 MB when unpacked"),
    "repeated cell": (
        ods(last(b'<table:table-cell table:number-columns-repeated="99999999" office:value-type="float"/>')),
        "past the limit",
    ),
    "swollen spaces": (ods(last(b'<table:table-cell><text:s text:c="60000000"/></table:table-cell>')), "50 MB"),
    "entities": (zipped({"content.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}), "entities"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_the_message_names_the_cause(tmp_path, name):
    content, message = REFUSED[name]
    with pytest.raises(InputError, match=message):
        read(tmp_path, content() if callable(content) else content)


def test_all_errors_come_at_once(tmp_path):
    with pytest.raises(InputError, match="4 errors") as error:
        read(tmp_path, TOP + "1,x,\n2,5,9\n2,5,\n3,-1,\n")
    assert all(cell in str(error.value) for cell in ("B2", "C3", "A4", "B5"))


def test_one_long_shared_string_cannot_swell_a_workbook(tmp_path):
    parts = parts_of(xlsx({"Line": [["word"] * 60]}))
    row = '<c t="s"><v>0</v></c>' * 60
    parts["xl/sharedStrings.xml"] = f"<sst><si><t>{'x' * 10**6}</t></si></sst>"
    parts["xl/worksheets/sheet1.xml"] = f"<worksheet><sheetData><row>{row}</row></sheetData></worksheet>"
    with pytest.raises(InputError, match="50 MB when unpacked"):
        read(tmp_path, zipped(parts))


def test_the_suggested_keys_settle_the_doubt(tmp_path):
    table = [["Työ", "Hinta", "Kesto", "Ennen"], *([task, 99, seconds, before] for task, _, seconds, before in ROWS)]
    assert essence(read(tmp_path, table, columns={"task": "työ", "time": "C", "predecessors": "Ennen"})) == CLEAN
    assert essence(read(tmp_path, xlsx({"L1": TABLE[:3], "L2": TABLE}), sheet="l2")) == CLEAN


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"columns": {"time": "Seconds"}}, "no such column"),
        ({"columns": {"tim": "C"}}, "Did you mean columns.time"),
        ({"sheet": "L1"}, "has no sheets"),
        ({"encoding": "klingon"}, "no such encoding"),
        ({"encoding": "ascii"}, "line 2 is not ASCII"),
        ({"decimal": "dot"}, "point"),
        ({"rows": "9:2"}, "first and last row"),
        ({"rows": "50:60"}, "leave no row"),
        ({"header": 99}, "that row is empty"),
        ({"ignore": "Remarks"}, "no sheet, column or row"),
        ({"keep": "Pack"}, "no such row"),
        ({"words": {"or": "ou"}}, "words.or"),
        ({"columns": {"time": "C+Z"}}, "no such column"),
        ({"columns": {"time": "__import__('os')"}}, "no such column"),
        ({"columns": {"time": "C-100"}}, "C2.*is negative"),
        ({"columns": {"time": "C/0"}}, "divides by zero"),
        ({"rating": 10}, "110% or 1.1"),
        ({"allowance": 1.15}, "15% or 0.15"),
        ({"allowance": "lots"}, "or a column"),
        ({"time_unit": "days"}, "unit of time"),
        ({"precedence": "absent.csv"}, "precedence=absent.csv: cannot be read"),
    ],
)
def test_a_bad_reading_key_is_named(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, TABLE, **keys)


CELLS = st.sampled_from(
    [
        *(*HEADER, "station", "a:b", "", "", "1", "2", "3", "1.2", "1,2", "1:30", "-", "Total", "²", '"', "0", "x"),
        *("A", "B", "from", "to", "A -> B", "min", "Max", "Qty", "Rating", "Obs 1", "Obs 2", "Pcs/hr", "inf", "(1,2)"),
    ]
)


@settings(max_examples=400)
@given(st.lists(st.lists(CELLS, max_size=5), max_size=6), st.sampled_from([[], [HEADER]]), st.sampled_from(",;\t "))
def test_no_table_gives_a_traceback(tmp_path, rows, header, delimiter):
    with contextlib.suppress(InputError):
        table = read(tmp_path, text(header + rows, delimiter)).table
        assert table.tasks and all(len(column) == len(table.tasks) for column in table.numbers.values())
