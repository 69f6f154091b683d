"""CSV, TSV and text in columns, as a grid."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from alb.core.errors import InputError
from alb.io.tables.files.spaced import names_columns, spaced_rows
from alb.io.tables.grid import MOST_COLUMNS, Grid, check_extent, tidy
from alb.io.tables.headers import header_score
from alb.io.tables.numbers import looks_numeric

# In the order of preference: a file with semicolons may have a decimal comma in every row.
_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_TASK_AND_TIME = re.compile(r"(.+) \d[\d.,:]*|((?:\S\S?|\S*\d\S*)(?: .*)?) \d[\d.,:]* .*")
_ARROW_LINES = re.compile(r"\s*+(?:[^\n;]*+\n\s*+)??(?:[^\n;]*?(?:->|=>|→)[^\n]*+(?:\s++|$)){2}")
_BRACKETED_PAIR = re.compile(r"\s*+[\[{]?\([^(),\n]{1,50},[^(),\n]{1,50}\)")
_LONGEST_CELL = 2_000_000  # a task may follow 20,000 others
_SAMPLE_ROWS = 200
_SAMPLE_LENGTH = 200_000


def read_text(text: str, coded: str) -> Grid:
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError("this is a web page or XML, not a table. Open it in a spreadsheet program and save as .xlsx")
    check_extent(text.count("\n"), 1)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text[:_SAMPLE_LENGTH])
    if (delimiter in ("", ";") and _ARROW_LINES.match(text[:2000])) or _BRACKETED_PAIR.match(text):
        return Grid([[tidy(line)] for line in text.split("\n")], f"{coded}, with an arc on each line")
    if not delimiter:
        return Grid(spaced_rows(text.expandtabs().split("\n")), f"{coded}, in columns between spaces")
    rows, lines = _delimited(text, delimiter)
    return Grid(rows, f"{coded}, separated by {_DELIMITERS.get(delimiter, delimiter)}", "", delimiter, lines=lines)


def _delimiter(sample: str) -> str:
    """The one that gives a known header, or else parts the most rows into cells that make sense. Empty for spaces."""
    lines = [line for line in sample.split("\n")[:_SAMPLE_ROWS] if line.strip()]

    def merit(delimiter: str) -> tuple[int, int]:
        try:
            rows = list(islice(csv.reader(io.StringIO(sample), delimiter=delimiter), _SAMPLE_ROWS))
        except csv.Error:
            rows = [line.split(delimiter) for line in lines]
        rows = [row[:MOST_COLUMNS] for row in rows if any(row)]
        # A header, and the row below it, are cut through: no cell is left with a row of another mark's cells.
        cut = [not any(cell.count(other) > 2 for cell in row[:2] for other in ",;\t") for row in rows] + [True]
        score = max((header_score(row) for n, row in enumerate(rows) if cut[n] and cut[n + 1]), default=0)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        usual = 2 * max(widths.values(), default=0) > len(rows) or 5 * widths.total() > 4 * len(rows)
        if (score < 2 and not usual) or (delimiter != "\t" and _hide_the_times(rows, delimiter, headed=score > 1)):
            return 0, 0
        return score if score > 1 else 0, widths.total()

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS if delimiter in sample}
    best = max(merits, key=merits.__getitem__, default="")
    if best == "," and not merits[best][0]:
        # Commas part lists and decimals too, so they give way to a header or to columns between spaces.
        if sample.count("  ") > sample.count(",") or any(names_columns(line) > 1 for line in lines if "," not in line):
            return ""
    return best if best and any(merits[best]) else ""


def _hide_the_times(rows: list[list[str]], delimiter: str, headed: bool) -> bool:
    """Whether the times are left inside other cells, as in "2 31 3 4 ; 1" or "2 ; 31 1". The ids "Op 10" are alike."""
    firsts, most = {row[0].strip()[:200] for row in rows}, max(1, 0.6 * len(rows))
    tasks = {match[1] or match[2] for match in map(_TASK_AND_TIME.fullmatch, firsts) if match}
    timed = sum(any(looks_numeric(cell.strip()) for cell in row[1:]) for row in rows) > most
    if len(tasks) > most:  # after a comma, a number may be the decimals of the one before it
        return all(task[0].isdecimal() for task in tasks) or not (headed or (timed and delimiter != ","))
    seconds = [words[0] for row in rows if len(row) == 2 and len(words := row[1].split()) > 1]
    return not timed and not headed and 2 * sum(word.isdecimal() and word not in firsts for word in seconds) > len(rows)


def _delimited(text: str, delimiter: str) -> tuple[list[list[str]], list[int]]:
    # Strict reading refuses a quote that is never closed, which would swallow the rows after it.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|\n|$)', '"', text) if '" ' in text else text
    if re.search(rf"^(?:[^\n{re.escape(delimiter)}]*+{re.escape(delimiter)}){{{8 * MOST_COLUMNS}}}", text, re.M):
        check_extent(1, 8 * MOST_COLUMNS)
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, lines, line, width = [], [], 1, 1
    try:
        for row in reader:
            if reader.line_num > line and any(_holds_rows(cell, delimiter, width) for cell in row):
                raise csv.Error("it runs on over the next rows")
            rows.append([tidy(cell) for cell in row])
            lines.append(line)
            line, width = reader.line_num + 1, max(width, len(row))
            check_extent(len(rows), width)
    except csv.Error as error:
        raise InputError(f'line {line}: a quotation mark (") is unmatched, or a cell is too long: {error}') from None
    return rows, lines


def _holds_rows(cell: str, delimiter: str, width: int) -> bool:
    return "\n" in cell and width > 2 and cell.count(delimiter) >= width - 1 and any(map(str.isdecimal, cell))
