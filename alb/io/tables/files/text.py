"""CSV, TSV and text in columns, as a grid."""

import csv
import io
import re
from collections import Counter
from itertools import groupby, islice, pairwise

from alb.core.errors import InputError
from alb.io.tables.grid import MOST_COLUMNS, Grid, check_extent, tidy
from alb.io.tables.headers import header_score
from alb.io.tables.numbers import looks_numeric

# In the order of preference: a file with semicolons may have a decimal comma in every row.
_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_ID_AND_TIME = re.compile(r" *[^\s,;|]+ +[0-9.]+( |$)")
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
        return Grid(_spaced(text.expandtabs().split("\n")), f"{coded}, in columns between spaces")
    rows, lines = _delimited(text, delimiter)
    return Grid(rows, f"{coded}, separated by {_DELIMITERS.get(delimiter, delimiter)}", "", delimiter, lines=lines)


def _delimiter(sample: str) -> str:
    """The one that gives a known header, or else parts the most rows. Empty for spaces."""

    def merit(delimiter: str) -> tuple[int, int]:
        try:
            rows = list(islice(csv.reader(io.StringIO(sample), delimiter=delimiter), _SAMPLE_ROWS))
        except csv.Error:
            rows = [line.split(delimiter) for line in sample.split("\n")[:_SAMPLE_ROWS]]
        rows = [row[:MOST_COLUMNS] for row in rows if any(row)]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # A header, and the row below it, are cut through: no cell is left with a row of another mark's cells.
        cut = [not any(cell.count(other) > 2 for cell in row[:2] for other in ",;\t") for row in rows] + [True]
        whole = (row for number, row in enumerate(rows) if cut[number] and cut[number + 1])
        score, regular = max(map(header_score, whole), default=0), max(widths.values(), default=0)
        usual = score > 1 or 2 * regular > len(rows) or 5 * widths.total() > 4 * len(rows)
        return score if score > 1 else 0, widths.total() if usual else 0

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS if delimiter in sample}
    best = max(merits, key=merits.__getitem__, default="")
    if not best or merits[best][0]:
        return best
    spaced = any(_names_columns(line) for line in sample.split("\n")[:_SAMPLE_ROWS] if best not in line)
    aligned = best == "," and sample.count("  ") > sample.count(",")
    # In "4 41 2,3" the mark parts a list, and not the columns.
    lines = [line for line in sample.split("\n")[:_SAMPLE_ROWS] if line.strip()]
    if best != "\t" and all(map(_ID_AND_TIME.match, lines)) and best not in lines[0]:
        return ""
    return best if merits[best][1] and not (aligned or (spaced and best == ",")) else ""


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


def _names_columns(line: str) -> bool:
    return max(header_score(_pieces(line)), header_score(line.split(maxsplit=MOST_COLUMNS))) > 1


def _pieces(line: str) -> list[str]:
    return re.split(r"\s{2,}", line.strip(), maxsplit=MOST_COLUMNS)


def _spaced(lines: list[str]) -> list[list[str]]:
    """Columns that line up are cut at their gaps, so that a blank cell stays in its place."""
    starts = [number for number, line in enumerate(lines[:_SAMPLE_ROWS]) if line.strip()]
    if not starts:
        return []
    top = max(starts, key=lambda number: (_names_columns(lines[number]), len(_pieces(lines[number])) > 2))
    check_extent(len(lines), len(lines[top].split(maxsplit=MOST_COLUMNS)))
    body = [line.rstrip() for line in lines[top:]]
    if not _names_columns(body[0]) and (bare := _without_header(lines)):
        return bare
    titles = _pieces(body[0]) if header_score(_pieces(body[0])) >= header_score(body[0].split()) else body[0].split()
    padded = any("  " in line or line[:1] == " " for line in body)  # else any gaps line up by chance
    cuts = _cuts(body) if padded and max(map(len, body)) < 1000 else []
    cuts = [start for start, end in pairwise([*cuts, None]) if start is not None and body[0][start:end].strip()]
    if len(cuts) >= max(len(titles), 2) and [body[0][a:b].strip() for a, b in pairwise([*cuts, None])] == titles:
        rows = [[line[start:end] for start, end in pairwise([0, *cuts[1:], None])] for line in body]
    elif len(titles) > 1 and titles == _pieces(body[0]):
        rows = [_pieces(line) for line in body]
    else:
        rows = [line.split(maxsplit=len(body[0].split()) - 1) for line in body]
    return [[tidy(line)] for line in lines[:top]] + [[tidy(cell) for cell in row] for row in rows]


def _without_header(lines: list[str]) -> list[list[str]]:
    """Lines that each start with an id, perhaps a name, and a number, and may go on for any length."""
    used = [number for number, line in enumerate(lines) if len(line.split(maxsplit=1)) > 1]
    data = [number for number in used[:_SAMPLE_ROWS] if any(map(looks_numeric, lines[number].split()[1:20]))]
    if not data or any(len(lines[number].split()) > 1 for number in used[: used.index(data[0])]):
        return []
    sample = [lines[number] for number in data]
    if max(map(len, sample)) < 1000 and all(len(_pieces(line)) > 1 for line in sample):
        cuts = _cuts(sample)
        if len(cuts) > 1 and all(sample[0][start:end].strip() for start, end in pairwise([*cuts, None])):
            return []  # aligned, and the first line shows every column
    coded = all(len(word := line.split()[0]) < 3 or any(map(str.isdecimal, word)) for line in sample)
    rows = []
    for line in lines:
        words = line.split(maxsplit=MOST_COLUMNS)
        row = words[:coded]
        for numeric, run in groupby(words[coded:], lambda word: word[0].isdecimal() and looks_numeric(word)):
            cells = list(run)
            row += cells if numeric else [" ".join(cells)]
        rows.append([tidy(cell) for cell in row])
        check_extent(len(rows), len(row))
    return rows


def _cuts(lines: list[str]) -> list[int]:
    """Where each band of text starts, with the header's own single spaces counted as text."""
    inked = {word.start() + 1 for word in re.finditer(r"\S(?= \S)", lines[0])} if "  " in lines[0].strip() else set()
    for start, end in {word.span() for line in lines if line.strip("-=_ ") for word in re.finditer(r"\S+", line)}:
        inked.update(range(start, end))
    return [place for place in sorted(inked) if place - 1 not in inked]
